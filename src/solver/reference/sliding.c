#include "solver/reference/sliding.h"

#include "engine/derivative.h"
#include "solver/reference/formulas.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

enum {
    MOST_SURFACES = 16,
    NO_SURFACE = -1,
};

struct TlSliding {
    const TlFrozen *frozen;
    TlFormulas formulas; /* the rates, then how fast each switch's guard changes */
    size_t width;        /* of those results */
    double *results;     /* with every surface on its first side, then with each on its other */

    /* Switches that compare the same things slide together, as one surface. */
    int surface_count;
    size_t leaders[MOST_SURFACES]; /* one switch of each */
    double shares[MOST_SURFACES];
    int *surface_of;
    double *other_modes; /* of each switch; the point holds the mode of the first side */
};

static bool can_slide(const TlSwitch *held) {
    return (held->uses & TL_USES_STATE) && !(held->uses & TL_USES_PAST);
}

TlSliding *tl_sliding_new(TlFrozen *frozen, const TlNodeId *rates, const double *parameters) {
    TlGraph *graph = frozen->graph;
    const size_t n = frozen->first_mode, count = frozen->switch_count;
    g_autofree TlNodeId *results = g_new(TlNodeId, n + count);
    bool any = false;
    for (size_t k = 0; k < count; k++) {
        const TlSwitch *held = &frozen->switches[k];
        results[n + k] = can_slide(held) ? held->guard : tl_graph_constant(graph, 0);
        any |= can_slide(held);
    }
    if (!any)
        return NULL;
    g_autofree TlSeed *seeds = g_new(TlSeed, n + 1);
    for (size_t i = 0; i < n; i++) {
        seeds[i] = (TlSeed){tl_graph_state(graph, i), rates[i]};
        results[i] = rates[i];
    }
    seeds[n] = (TlSeed){tl_graph_time(graph), tl_graph_constant(graph, 1)};
    tl_derive(graph, results + n, count, seeds, n + 1, results + n);

    TlSliding *sliding = g_new0(TlSliding, 1);
    sliding->frozen = frozen;
    sliding->width = n + count;
    sliding->formulas = tl_formulas_of(graph, results, sliding->width, parameters);
    sliding->results = g_new0(double, (MOST_SURFACES + 1) * sliding->width);
    sliding->other_modes = g_new0(double, count);
    sliding->surface_of = g_new(int, count);
    for (size_t k = 0; k < count; k++)
        sliding->surface_of[k] = NO_SURFACE;
    return sliding;
}

void tl_sliding_free(TlSliding *sliding) {
    tl_formulas_clear(&sliding->formulas);
    g_free(sliding->results);
    g_free(sliding->other_modes);
    g_free(sliding->surface_of);
    g_free(sliding);
}

static void swap_sides(TlSliding *sliding, int surface, double *point) {
    double *modes = point + sliding->frozen->first_mode;
    for (size_t k = 0; k < sliding->frozen->switch_count; k++) {
        if (sliding->surface_of[k] != surface)
            continue;
        const double mode = modes[k];
        modes[k] = sliding->other_modes[k];
        sliding->other_modes[k] = mode;
    }
}

static double *other_side(const TlSliding *sliding, int surface) {
    return sliding->results + (size_t)(surface + 1) * sliding->width;
}

/* Solves ġ + Σ λⱼ(ġⱼ − ġ) = 0 for the leaders' guards g, where j marks the other side of surface j.
 */
static void find_shares(TlSliding *sliding, double time, double *point, TlPastReader *past) {
    const int count = sliding->surface_count;
    const size_t n = sliding->frozen->first_mode;
    double matrix[MOST_SURFACES * MOST_SURFACES];
    lapack_int pivots[MOST_SURFACES];
    tl_evaluator_run(sliding->formulas.evaluator, time, point, past, sliding->results);
    for (int j = 0; j < count; j++) {
        swap_sides(sliding, j, point);
        tl_evaluator_run(sliding->formulas.evaluator, time, point, past, other_side(sliding, j));
        swap_sides(sliding, j, point);
        for (int i = 0; i < count; i++) {
            const size_t slope = n + sliding->leaders[i];
            matrix[i + count * j] = other_side(sliding, j)[slope] - sliding->results[slope];
        }
        sliding->shares[j] = -sliding->results[n + sliding->leaders[j]];
    }
    if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, count, 1, matrix, count, pivots, sliding->shares,
                           count) != 0)
        for (int j = 0; j < count; j++)
            sliding->shares[j] = NAN;
}

bool tl_sliding_rates(TlSliding *sliding, double time, double *point, TlPastReader *past,
                      double *rates) {
    if (sliding->surface_count == 0)
        return false;
    find_shares(sliding, time, point, past);
    for (size_t i = 0; i < sliding->frozen->first_mode; i++) {
        rates[i] = sliding->results[i];
        for (int j = 0; j < sliding->surface_count; j++)
            rates[i] += sliding->shares[j] * (other_side(sliding, j)[i] - sliding->results[i]);
    }
    return true;
}

bool tl_sliding_share(const TlSliding *sliding, size_t switch_index, double *share) {
    const int surface = sliding->surface_of[switch_index];
    if (surface != NO_SURFACE)
        *share = sliding->shares[surface];
    return surface != NO_SURFACE;
}

static void remove_surface(TlSliding *sliding, int surface) {
    const int last = --sliding->surface_count;
    sliding->leaders[surface] = sliding->leaders[last];
    for (size_t k = 0; k < sliding->frozen->switch_count; k++) {
        if (sliding->surface_of[k] == surface)
            sliding->surface_of[k] = NO_SURFACE;
        else if (sliding->surface_of[k] == last)
            sliding->surface_of[k] = surface;
    }
}

/* Whether the surface has two sides that both push towards it. */
static bool attracts(const TlSliding *sliding, int surface, const double *point) {
    const size_t n = sliding->frozen->first_mode, leader = sliding->leaders[surface];
    const bool other_mode_is_higher = sliding->other_modes[leader] > point[n + leader];
    const bool other_side_is_above =
        other_mode_is_higher != (sliding->frozen->switches[leader].op == TL_OP_LESS);
    const double change = other_side(sliding, surface)[n + leader] - sliding->results[n + leader];
    const double share = sliding->shares[surface];
    return share >= 0 && share <= 1 && (other_side_is_above ? change < 0 : change > 0);
}

static void add_surface(TlSliding *sliding, size_t leader, const double *modes,
                        const double *old_modes) {
    const TlSwitch *switches = sliding->frozen->switches;
    const int surface = sliding->surface_count++;
    sliding->leaders[surface] = leader;
    for (size_t k = 0; k < sliding->frozen->switch_count; k++) {
        if (modes[k] == old_modes[k] || sliding->surface_of[k] != NO_SURFACE ||
            memcmp(switches[k].surface, switches[leader].surface, sizeof switches[k].surface) != 0)
            continue;
        sliding->surface_of[k] = surface;
        sliding->other_modes[k] = old_modes[k];
    }
}

void tl_sliding_update(TlSliding *sliding, double time, double *point, const double *old_modes,
                       TlPastReader *past) {
    const double *modes = point + sliding->frozen->first_mode;
    for (size_t k = 0; k < sliding->frozen->switch_count; k++) {
        if (!(fabs(modes[k] - old_modes[k]) > 0) || !can_slide(&sliding->frozen->switches[k]) ||
            sliding->surface_of[k] != NO_SURFACE || sliding->surface_count == MOST_SURFACES)
            continue;
        add_surface(sliding, k, modes, old_modes);
        find_shares(sliding, time, point, past);
        if (!attracts(sliding, sliding->surface_count - 1, point))
            remove_surface(sliding, sliding->surface_count - 1);
    }
    for (int surface = sliding->surface_count; surface-- > 0;) {
        find_shares(sliding, time, point, past);
        if (attracts(sliding, surface, point))
            continue;
        if (sliding->shares[surface] > 1)
            swap_sides(sliding, surface, point);
        remove_surface(sliding, surface);
    }
}
