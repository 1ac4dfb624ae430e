#pragma once

#include "model/experiment.h"
#include "plot/layout/figure.h"

typedef struct TlBoard TlBoard;

/* What a board shows for one experiment. It never changes once published. Its sentences go
 * through tl_translate to be shown. */
typedef struct {
    const TlBoard *board;
    TlExperiment *experiment;
    TlPlot *plots[TL_MAX_PANELS]; /* by slot, referenced; NULL if not wanted or not there yet */
    bool is_complete;
    char *summary; /* for the status bar: "50 000 steps · largest error 2.1e−3"; or NULL */
    char *warning; /* something to know about the result, or NULL; see tl_scene_warn */
    char *stop;    /* when and why the run ended early, or NULL */
    /* For Play: rising times, and the delayed time that the first delay reads at each; or NULL. */
    GArray *instants, *delayed_instants;
} TlScene;

/* The experiment is copied. The scene starts with the warning of tl_view_warning, if any. */
TlScene *tl_scene_new(const TlBoard *board, const TlExperiment *experiment);
TlScene *tl_scene_ref(TlScene *scene);
void tl_scene_unref(TlScene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlScene, tl_scene_unref)

/* Adds a line to the scene's warning. NULL adds nothing. */
void tl_scene_warn(TlScene *scene, const char *warning);
