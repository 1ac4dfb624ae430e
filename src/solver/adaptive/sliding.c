/* Sliding modes by Filippov’s convex combination of the right-hand sides on both sides of a switch.
 */
#include "solver/adaptive/sliding.h"

#include "engine/formulas.h"
#include "expr/algebra.h"
#include "expr/derivative.h"
#include "numerics/lu.h"

#include <math.h>
#include <string.h>

enum {
    MOST_SURFACES = 16,
    NO_SURFACE = -1,
};

struct TlSliding {
    const TlLocked *locked;
    TlFormulas formulas; /* the rates, then how fast each switch's guard changes */
    size_t width;        /* of those results */
    double *results;     /* with every surface on its first side, then with each on its other */

    /* Switches that compare the same things slide together, as one surface. */
    int surface_count;
    size_t leaders[MOST_SURFACES]; /* one switch of each */
    double shares[MOST_SURFACES];
    TlLu *lus[MOST_SURFACES]; /* for 1, 2, … surfaces, made when first needed */
    int *surface_of;
    double *other_modes; /* of each switch; the point holds the mode of the first side */
};

static bool can_slide(const TlSwitch *held) {
    return held->uses & TL_USES_STATE && !(held->uses & TL_USES_INTEGRAL) && held->order < INT_MAX;
}

static void add_seed(GArray *seeds, TlNodeId input, TlNodeId rate) {
    const TlSeed seed = {input, rate};
    g_array_append_val(seeds, seed);
}

/* Replaces guards by how fast they change. A past value y(α) changes at y′(α)α′, and the past
 * values inside α come before it in the graph. */
static void derive_along_solution(TlGraph *graph, const TlNodeId *rates, size_t state_count,
                                  TlNodeId *guards, size_t count) {
    g_autoptr(GArray) seeds = g_array_new(FALSE, FALSE, sizeof(TlSeed));
    add_seed(seeds, tl_graph_time(graph), tl_graph_constant(graph, 1));
    for (size_t i = 0; i < state_count; i++)
        add_seed(seeds, tl_graph_state(graph, i), rates[i]);
    const size_t size = tl_graph_size(graph);
    g_autofree bool *reached = tl_graph_reachable(graph, guards, count);
    TlNodeId time = TL_NO_NODE, speed = TL_NO_NODE;
    for (TlNodeId id = 0; id < size; id++) {
        const TlNode node = tl_graph_node(graph, id);
        if (!reached[id] || node.op != TL_OP_PAST)
            continue;
        if (node.args[0] != time)
            tl_derive(graph, node.args, 1, (const TlSeed *)seeds->data, seeds->len, &speed);
        time = node.args[0];
        add_seed(seeds, id,
                 tl_product(graph,
                            tl_graph_past_derivative(graph, node.index, node.order + 1, time),
                            speed));
    }
    tl_derive(graph, guards, count, (const TlSeed *)seeds->data, seeds->len, guards);
}

TlSliding *tl_sliding_new(TlLocked *locked, const TlNodeId *rates, const double *parameters) {
    TlGraph *graph = locked->graph;
    const size_t n = locked->first_mode, count = locked->switch_count;
    g_autofree TlNodeId *results = g_new(TlNodeId, n + count);
    bool any = false;
    for (size_t k = 0; k < count; k++) {
        const TlSwitch *held = &locked->switches[k];
        results[n + k] = can_slide(held) ? held->guard : tl_graph_constant(graph, 0);
        any |= can_slide(held);
    }
    if (!any)
        return NULL;
    memcpy(results, rates, n * sizeof *rates);
    derive_along_solution(graph, rates, n, results + n, count);

    TlSliding *sliding = g_new0(TlSliding, 1);
    sliding->locked = locked;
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
    for (size_t i = 0; i < MOST_SURFACES; i++)
        g_clear_pointer(&sliding->lus[i], tl_lu_free);
    g_free(sliding->results);
    g_free(sliding->other_modes);
    g_free(sliding->surface_of);
    g_free(sliding);
}

static void swap_sides(TlSliding *sliding, int surface, double *point) {
    double *modes = point + sliding->locked->first_mode;
    for (size_t k = 0; k < sliding->locked->switch_count; k++) {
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
    const size_t n = sliding->locked->first_mode;
    TlLu **lu = &sliding->lus[count - 1];
    *lu = *lu ? *lu : tl_lu_new((size_t)count, TL_REAL, SIZE_MAX);
    double *matrix = tl_lu_matrix(*lu);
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
    if (tl_lu_factorise(*lu))
        tl_lu_solve(*lu, sliding->shares);
    else
        for (int j = 0; j < count; j++)
            sliding->shares[j] = NAN;
}

bool tl_sliding_rates(TlSliding *sliding, double time, double *point, TlPastReader *past,
                      double *rates) {
    if (sliding->surface_count == 0)
        return false;
    find_shares(sliding, time, point, past);
    for (size_t i = 0; i < sliding->locked->first_mode; i++) {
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

bool tl_sliding_uses_past(const TlSliding *sliding) {
    for (int surface = 0; surface < sliding->surface_count; surface++)
        if (sliding->locked->switches[sliding->leaders[surface]].uses & TL_USES_PAST)
            return true;
    return false;
}

static void remove_surface(TlSliding *sliding, int surface) {
    const int last = --sliding->surface_count;
    sliding->leaders[surface] = sliding->leaders[last];
    for (size_t k = 0; k < sliding->locked->switch_count; k++) {
        if (sliding->surface_of[k] == surface)
            sliding->surface_of[k] = NO_SURFACE;
        else if (sliding->surface_of[k] == last)
            sliding->surface_of[k] = surface;
    }
}

/* Whether the surface has two sides that both push towards it. */
static bool attracts(const TlSliding *sliding, int surface, const double *point) {
    const size_t n = sliding->locked->first_mode, leader = sliding->leaders[surface];
    const bool other_mode_is_higher = sliding->other_modes[leader] > point[n + leader];
    const bool other_side_is_above =
        other_mode_is_higher != (sliding->locked->switches[leader].op == TL_OP_LESS);
    const double change = other_side(sliding, surface)[n + leader] - sliding->results[n + leader];
    const double share = sliding->shares[surface];
    return share >= 0 && share <= 1 && (other_side_is_above ? change < 0 : change > 0);
}

/* Whether its guard has jumped further than it moves in the time that an event is uncertain by. */
static bool has_jumped(const TlSliding *sliding, int surface, const TlModeChange *event) {
    const size_t leader = sliding->leaders[surface], slope = sliding->locked->first_mode + leader;
    const double speed = fabs(sliding->results[slope]) + fabs(other_side(sliding, surface)[slope]);
    return event->jumps[leader] > 16 * event->resolution * speed;
}

static void add_surface(TlSliding *sliding, size_t leader, const double *modes,
                        const double *old_modes) {
    const TlSwitch *switches = sliding->locked->switches;
    const int surface = sliding->surface_count++;
    sliding->leaders[surface] = leader;
    for (size_t k = 0; k < sliding->locked->switch_count; k++) {
        if (modes[k] == old_modes[k] || sliding->surface_of[k] != NO_SURFACE ||
            memcmp(switches[k].surface, switches[leader].surface, sizeof switches[k].surface) != 0)
            continue;
        sliding->surface_of[k] = surface;
        sliding->other_modes[k] = old_modes[k];
    }
}

bool tl_sliding_update(TlSliding *sliding, const TlModeChange *event, double *point,
                       TlPastReader *past) {
    const double *modes = point + sliding->locked->first_mode;
    for (size_t k = 0; k < sliding->locked->switch_count; k++) {
        if (!(fabs(modes[k] - event->old_modes[k]) > 0) ||
            !can_slide(&sliding->locked->switches[k]) || sliding->surface_of[k] != NO_SURFACE ||
            sliding->surface_count == MOST_SURFACES)
            continue;
        const int surface = sliding->surface_count;
        add_surface(sliding, k, modes, event->old_modes);
        find_shares(sliding, event->time, point, past);
        if (has_jumped(sliding, surface, event) || !attracts(sliding, surface, point))
            remove_surface(sliding, surface);
    }
    bool any_jumped = false;
    for (int surface = sliding->surface_count; surface-- > 0;) {
        find_shares(sliding, event->time, point, past);
        const bool jumped = has_jumped(sliding, surface, event);
        if (!jumped && attracts(sliding, surface, point))
            continue;
        if (sliding->shares[surface] > 1)
            swap_sides(sliding, surface, point);
        remove_surface(sliding, surface);
        any_jumped |= jumped;
    }
    return any_jumped;
}
