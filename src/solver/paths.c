/* Monte Carlo paths of a stochastic equation, run as a batch and read at common times. */
#include "solver/paths.h"

#include "base/pace.h"
#include "solver/grid.h"
#include "solver/lanes.h"

#include <math.h>

struct TlPaths {
    TlGrid grid;
    size_t count, quantity_count, set_count;
    TlLanes *sets[TL_BATCH_PATHS];
    uint64_t next_node;
    TlPace pace;
    size_t until_report;
    /* Until all of a set have stopped, and without events, a path that has a value is running. */
    bool stops_show_as_nan;
    double *pair; /* for each set, its rows at the last two nodes */
};

TlPaths *tl_paths_new(const TlExperiment *experiment, uint32_t first, size_t count,
                      const size_t *quantities, size_t quantity_count) {
    TlPaths *paths = g_new(TlPaths, 1);
    *paths = (TlPaths){.grid = tl_grid_of(experiment),
                       .count = count,
                       .quantity_count = quantity_count,
                       .stops_show_as_nan = quantity_count > 0 &&
                                            experiment->model->noise_term_count > 0 &&
                                            experiment->model->event_count == 0,
                       .pair = g_new0(double, 2 * quantity_count * TL_BATCH_PATHS)};
    TlExperiment copies[TL_BATCH_PATHS];
    const TlExperiment *runs[TL_BATCH_PATHS] = {0};
    for (size_t i = 0; i < count; i++) {
        copies[i] = *experiment;
        copies[i].path = first + (uint32_t)i;
        runs[i] = &copies[i];
    }
    for (size_t i = 0; i < count; i += tl_lanes_width())
        paths->sets[paths->set_count++] = tl_lanes_new_with(
            runs + i, MIN(count - i, tl_lanes_width()), quantities, quantity_count);
    return paths;
}

void tl_paths_free(TlPaths *paths) {
    for (size_t i = 0; i < paths->set_count; i++)
        tl_lanes_free(paths->sets[i]);
    g_free(paths->pair);
    g_free(paths);
}

static double *row_of(const TlPaths *paths, size_t set, uint64_t node) {
    return paths->pair + (2 * set + node % 2) * paths->quantity_count * tl_lanes_width();
}

/* Takes the nodes up to `node`, and keeps the last two. False if the monitor cancelled. */
static bool move_to(TlPaths *paths, uint64_t node, TlMonitor *monitor) {
    while (paths->next_node <= node) {
        if (paths->until_report == 0) {
            if (!tl_monitor_continue(monitor, (double)paths->next_node /
                                                  (double)(paths->grid.step_count + 1)))
                return false;
            paths->until_report = tl_pace_next(&paths->pace);
        }
        const bool is_kept = paths->next_node + 1 >= node;
        const size_t count = is_kept ? 1 : MIN(node - 1 - paths->next_node, paths->until_report);
        for (size_t i = 0; i < paths->set_count; i++)
            paths->stops_show_as_nan &=
                tl_lanes_advance(paths->sets[i], count,
                                 is_kept ? row_of(paths, i, paths->next_node) : NULL,
                                 NULL) == count;
        paths->next_node += count;
        paths->until_report -= count;
    }
    return true;
}

static void note_stop(TlOutcome *first, TlOutcome outcome) {
    if (outcome.stop != TL_STOP_NONE && (first->stop == TL_STOP_NONE || outcome.time < first->time))
        *first = outcome;
}

TlOutcome tl_paths_read(TlPaths *paths, double time, double *values, TlMonitor *monitor) {
    double backwards = 0;
    const uint64_t node = tl_grid_locate(&paths->grid, time, &backwards);
    TlOutcome first_stop = {TL_STOP_NONE, time, TL_NOT_FOUND};
    if (!move_to(paths, node, monitor))
        return (TlOutcome){TL_STOP_CANCELLED, time, TL_NOT_FOUND};
    const size_t width = tl_lanes_width();
    for (size_t set = 0; set < paths->set_count; set++) {
        const double *before = row_of(paths, set, node + 1), *after = row_of(paths, set, node);
        for (size_t lane = 0; lane < MIN(width, paths->count - set * width); lane++) {
            if (!paths->stops_show_as_nan || isnan(after[lane]))
                note_stop(&first_stop, tl_lanes_outcome(paths->sets[set], lane));
            for (size_t i = 0, at = lane; i < paths->quantity_count; i++, at += width)
                values[i * TL_BATCH_PATHS + set * width + lane] =
                    backwards > 0 ? backwards * before[at] + (1 - backwards) * after[at]
                                  : after[at];
        }
    }
    return first_stop;
}
