#pragma once

#include "boards/explore/band.h"
#include "boards/explore/comparison.h"
#include "boards/explore/equilibria.h"
#include "boards/explore/runaway.h"
#include "boards/explore/starts.h"
#include "boards/look.h"
#include "boards/scene.h"

/* All that the explorer has computed so far, and the plots and words made of it. */
typedef struct {
    const TlExperiment *experiment;
    TlSelection selection;
    TlTrace *trace;
    /* These are NULL where not wanted or not yet begun. */
    TlComparison *comparison;
    /* Has the true solution for the waveform: that comparison, or while it is unfinished an earlier
     * one of the same problem. */
    const TlComparison *true_solution;
    bool wants_true_solution, wants_errors;
    const TlEquilibriumMarks *equilibria;
    const TlEnsemble *band;
    TlTrace *orbits[TL_MAX_ORBITS]; /* from other starts; with gaps for faulty ones */
    bool has_controls; /* it is shown in the window, where the bar offers what is left out */
    bool is_lone_run;  /* for another board: the portrait has nothing but the run */
    /* For the zoomed times of a thinned run, and the true solution between a coarse run's nodes. */
    TlTrace *wave_detail;
    TlComparison *true_solution_detail, *error_detail;
} TlExploration;

TlPlot *tl_exploration_waveform(const TlExploration *exploration);
TlPlot *tl_exploration_phase(const TlExploration *exploration);
TlPlot *tl_exploration_errors(const TlExploration *exploration);
TlPlot *tl_exploration_space_time(const TlExploration *exploration);

/* Why the run broke down, else NULL: an event that stops it is a normal end. Free with g_free. */
char *tl_exploration_failure(const TlExploration *exploration);
/* Fills in the scene's summary, warning and stop. */
void tl_exploration_describe(const TlExploration *exploration, TlScene *scene);

/* What the plots share. */

/* Adds the history of a wave, if it is a state, in the look of its curve; `wave` is that curve.
 * Widens the time axis to show it. */
void tl_plot_add_history(TlPlot *plot, const TlExploration *exploration, size_t quantity,
                         const TlCurve *wave, const TlLayer *look);

/* Adds the measurements of a wave, and says in the subtitle how far the run is from all of them. */
void tl_plot_add_measurements(TlPlot *plot, const TlModel *model, size_t quantity,
                              const TlLayer *look);
void tl_plot_add_misfit(TlPlot *plot, const TlExploration *exploration);

/* "3-term NIM", … Free with g_free. */
char *tl_compared_label(const TlExperiment *experiment, TlComparedMethod which);
/* As tl_runaway_time, of the waveform. */
double tl_exploration_runaway_time(const TlExploration *exploration);
/* The times that a plot against time shows when it is not zoomed. */
TlRange tl_exploration_times(const TlExploration *exploration);
/* A plot against time, with marks where the run stopped and the reference is not reliable. */
TlPlot *tl_exploration_time_plot(const TlExploration *exploration, const char *title);
/* Infinite if the true solution is reliable throughout, or not known. */
double tl_exploration_reliable_until(const TlExploration *exploration);
/* A compared method's largest error while the true solution is reliable; negative if it has none
 * yet. */
double tl_exploration_largest_error(const TlExploration *exploration, TlComparedMethod which);
/* Dots on the nodes, if they are few enough to be told apart. */
TlMarker tl_exploration_marker(const TlExploration *exploration);
