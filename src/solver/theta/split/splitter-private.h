#pragma once

#include "solver/theta/split/firing.h"
#include "solver/theta/split/splitter.h"

struct TlSplitter {
    TlStepper *stepper;
    TlExperiment *experiment;
    TlMesh mesh;
    TlMeshReader reader;
    TlSubstep step;
    TlGuards guards;
    TlFiringState firing;
    TlFormulas quantities; /* the scheme's, with the time as it is */
    double *row;
    bool can_hand_over;
    uint64_t node;         /* the last that it reached itself */
    uint64_t step_count;   /* of its own */
    double next_crossing;  /* of a constant delay */
    size_t crossing_count; /* in this step */
    size_t future;         /* a state whose future the newest rates needed, or TL_NOT_FOUND */
};

/* Makes room for the constant delays, and tells the kernels of them if they can take any step. */
bool tl_splitter_reserve_ring(TlSplitter *splitter);
/* Gives the kernels the newest node to go on from. */
void tl_splitter_share_node(TlSplitter *splitter);
/* After the kernels have taken steps, in which no guard changed its side. */
void tl_splitter_resume(TlSplitter *splitter);
