#pragma once

#include "boards/control.h"
#include "boards/job.h"
#include "plot/layout/figure.h"

/* A board is a few plots that are computed and shown together. It turns an experiment into plain
 * data, so the window, the command line and the tests all show the same thing. */

typedef enum {
    TL_PAGE_EXPLORE,
    TL_PAGE_ACCURACY,
    TL_PAGE_STABILITY,
    TL_PAGE_BIFURCATIONS,
    TL_PAGE_COUNT,
} TlPage;

typedef struct {
    const char *name;  /* for --figure and view.zoom.NAME */
    const char *title; /* marked with N_() */
    TlCell cell;
} TlSlot;

struct TlBoard {
    const char *name;  /* for --figure and view.board */
    const char *title; /* marked with N_() */
    TlPage page;
    TlSlot slots[TL_MAX_PANELS];
    size_t slot_count;

    /* Publishes scenes to the job, the last one complete, unless the job is cancelled first. The
     * experiment has passed tl_experiment_check. Runs on any thread. */
    void (*compute)(TlJob *job);
    /* Where a slot goes, if that depends on the experiment. May be NULL. */
    TlCell (*place)(const TlExperiment *experiment, size_t slot);
    /* Adds the TlControls that choose what this board shows. Quick. May be NULL. */
    void (*list_controls)(const TlExperiment *experiment, GPtrArray *controls);
    /* Writes all the numbers behind the board as CSV. If NULL, they are those of its plots. */
    bool (*write_data)(const TlExperiment *experiment, TlOutput *output, TlMonitor *monitor,
                       GError **error);
};

/* All boards, page by page. Ends with NULL. */
const TlBoard *const *tl_boards(void);

/* The board that the view names, else the explorer. */
const TlBoard *tl_board_of(const TlExperiment *experiment);

/* Finds a board, or one slot, by name, with the slots it means as bits. TL_ERROR_OPTION lists the
 * names if it is neither. */
const TlBoard *tl_board_find(const char *name, unsigned *slots, GError **error);

/* The same for a list such as "plane, map-waveform", whose names must all be of one board. */
const TlBoard *tl_board_find_several(const char *names, unsigned *slots, GError **error);

/* The names that tl_board_find takes, an indented line to a board. Free with g_free. */
char *tl_boards_list_names(void);

static inline unsigned tl_board_all_slots(const TlBoard *board) {
    return (1U << board->slot_count) - 1;
}

/* Without width, if the experiment has no use for the slot: its plot is then NULL. */
TlCell tl_board_cell(const TlBoard *board, const TlExperiment *experiment, size_t slot);
/* The slots that have a cell. */
unsigned tl_board_placed_slots(const TlBoard *board, const TlExperiment *experiment);

/* The complete scene, or NULL if the monitor cancelled. */
TlScene *tl_board_compute(const TlBoard *board, const TlExperiment *experiment, unsigned slots,
                          TlMonitor *monitor);

/* The same, as one of a series that shares a cache. */
TlScene *tl_board_compute_cached(const TlBoard *board, const TlExperiment *experiment,
                                 unsigned slots, TlJobCache *cache, TlMonitor *monitor);

/* A slot's zoom lives in the view, so files and figures keep it. NULL `zoom` fits the data again.
 */
bool tl_view_get_zoom(const TlView *view, const char *slot, TlBounds *zoom);
void tl_view_set_zoom(TlView *view, const char *slot, const TlBounds *zoom);

/* view.turn and view.tilt. NULL restores the defaults. */
TlCamera tl_view_camera(const TlView *view);
void tl_view_set_camera(TlView *view, const TlCamera *camera);

/* The scene with the zooms, camera and figure options of `view`, which need no computing. */
TlScene *tl_scene_with_view(const TlScene *scene, const TlView *view);

/* Hides the layers whose keys view.hide lists. */
void tl_plot_hide_listed(TlPlot *plot, const TlView *view);
/* The value of view.hide that hides or shows the layers of one key, and leaves the rest of the
 * scene as it is. Free with g_free. */
char *tl_scene_toggle_hidden(const TlScene *scene, const char *key);

/* The time up to which the run is a transient: view.transient, within the run; else its start. */
double tl_view_transient(const TlExperiment *experiment);
/* What a sweep drops: view.transient if it lies within the run, else the first half. */
double tl_default_skip(const TlExperiment *experiment);

/* A warning about keys of the view that no board reads and values that none can use, else NULL.
 * Boards make their keys known through list_controls; a control's key also stands for the keys that
 * go on from it after a dot or a hyphen. Free with g_free. */
char *tl_view_warning(const TlExperiment *experiment);

/* Arranges some slots of a scene, with the view's zooms, for export. */
void tl_scene_to_figure(const TlScene *scene, unsigned slots, TlFigure *figure);
