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
    /* Bit i is set if slot i still has the plot of the settings before, which a preview may hold
     * for a moment, so that it does not blink under a slider. */
    unsigned stale_slots;
    bool looks_complete; /* a preview that lacks nothing which the eye would miss for a moment */
    char *summary;       /* for the status bar: "50 000 steps · largest error 2.1e−3"; or NULL */
    char *warning;       /* something to know about the result, or NULL; see tl_scene_warn */
    char *stop;          /* when and why the run ended early, or NULL */
    /* For Play: rising times, and the delayed time that the first delay reads at each; or NULL. */
    GArray *instants, *delayed_instants;
} TlScene;

/* The experiment is copied. The scene starts with the warning of tl_view_warning, if any. */
TlScene *tl_scene_new(const TlBoard *board, const TlExperiment *experiment);
/* For a caller that goes on to change it. The plots are shared. */
TlScene *tl_scene_copy(const TlScene *scene);
TlScene *tl_scene_ref(TlScene *scene);
void tl_scene_unref(TlScene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlScene, tl_scene_unref)

/* Adds a line to the scene's warning. NULL adds nothing. */
void tl_scene_warn(TlScene *scene, const char *warning);
