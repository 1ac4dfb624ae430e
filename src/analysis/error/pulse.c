/* Finds pulses that are shorter than the step. With the states frozen, a right-hand side is a
 * function g(t), and it has such a pulse at t if g(t) stands out from both g(t − h/2) and
 * g(t + h/2) by most of what g does nearby. Branch and bound with interval arithmetic on g, g′ and
 * g″ rules out long stretches at once, so it does not matter how a pulse is spelled. */
#include "analysis/error/pulse.h"

#include "base/i18n.h"
#include "base/number.h"
#include "expr/derivative.h"
#include "expr/interval.h"
#include "solver/lags.h"
#include "solver/problem.h"

enum {
    FIRST_PIECES = 16,
    HALVINGS = 40,
    STEPS_IN_PULSE = 20,
    MOST_ROUNDS = 4,
    /* In operations: some milliseconds, and more for a run that takes longer itself. */
    LEAST_WORK = 2000000,
    MOST_WORK = 50000000,
    WORK_FOR_A_STEP = 2, /* and for each node of the model */
};

/* As shares of the range of g near the pulse, and in the stretch being searched. */
static const double PROMINENT = 0.55, NEGLIGIBLE = 0.02;
/* Any decay stands out at the start, so there it must be all but over within half a step. */
static const double PROMINENT_AT_START = 0.9;
/* In steps: just short of a half, so that a pulse as long as h passes. */
static const double REACH = 0.49;

typedef struct {
    const TlExperiment *experiment;
    double step, work;    /* that is left */
    GHashTable *searched; /* of GBytes: the formulas of this round, which many states may share */
    double stopped_at;    /* where the work ran out; else NaN */

    TlGraph *graph;
    TlNodeId g, slope, curvature;
    GArray *switches; /* of TlNodeId: what is constant wherever g is smooth */
    TlEnclosure *alone, *with_derivatives;
    double first; /* g is not read before this time */

    size_t state; /* the shortest pulse so far */
    double time, width;
} PulseSearch;

static TlInterval enclose(PulseSearch *search, double from, double to) {
    search->work -= (double)tl_graph_size(search->graph) / 4;
    const TlInterval times = {fmax(from, search->first), fmax(to, search->first)};
    return tl_enclosure_run(search->alone, times, NULL)[search->g];
}

static double value_at(PulseSearch *search, double time) {
    return enclose(search, time, time).low;
}

static double sampled_range(PulseSearch *search, double from, double to, double also) {
    TlInterval hull = tl_interval_point(also);
    for (int i = 0; i <= 4; i++)
        hull = tl_interval_hull(
            hull, tl_interval_point(value_at(search, from + (to - from) * sqrt(i / 4.0))));
    return hull.high - hull.low;
}

/* The greatest that sign·g can be. */
static double upper_bound(PulseSearch *search, double sign, double from, double to) {
    const TlInterval range = enclose(search, from, to);
    return sign > 0 ? range.high : -range.low;
}

/* Where sign·g is about greatest, by following the half with the higher bound. */
static double climb(PulseSearch *search, double sign, double from, double to) {
    const double ends[] = {sign * value_at(search, from), sign * value_at(search, to)};
    double top = ends[0] > ends[1] ? from : to, best = fmax(ends[0], ends[1]);
    for (int i = 0; i < HALVINGS; i++) {
        const double middle = from / 2 + to / 2, value = sign * value_at(search, middle);
        top = value > best ? middle : top;
        best = fmax(best, value);
        const double left = upper_bound(search, sign, from, middle),
                     right = upper_bound(search, sign, middle, to);
        if (!(fmax(left, right) > best + NEGLIGIBLE * (best - fmin(ends[0], ends[1]))))
            break;
        *(left > right ? &to : &from) = middle;
    }
    return top;
}

/* How far from `top`, towards `outside`, sign·g stays above `level`. */
static double half_width(PulseSearch *search, double sign, double level, double top,
                         double outside) {
    double inside = top;
    /* The nearest fall, as a train of pulses has many. */
    for (int i = HALVINGS; i > 0 && sign * value_at(search, inside) > level; i--)
        inside = top + ldexp(outside - top, 1 - i);
    outside = inside;
    inside = top;
    for (int i = 0; i < HALVINGS / 2; i++) {
        const double middle = inside / 2 + outside / 2;
        *(sign * value_at(search, middle) > level ? &inside : &outside) = middle;
    }
    return fabs(fmax(outside, search->first) - top);
}

static bool find_in_step(PulseSearch *search, double sign, double from, double to) {
    const double h = search->step, top = climb(search, sign, from, to);
    const double height = sign * value_at(search, top),
                 after = sign * value_at(search, top + REACH * h);
    const double before = top > search->first ? sign * value_at(search, top - REACH * h) : after;
    const double prominence = height - fmax(before, after);
    const double least = top > search->first ? PROMINENT : PROMINENT_AT_START;
    if (!(prominence > 1e-9 * fabs(height)) ||
        !(prominence > least * sampled_range(search, top - 2 * h, top + 2 * h, sign * height)))
        return false;
    const double level = height - prominence / 2;
    const double width = half_width(search, sign, level, top, top - REACH * h) +
                         half_width(search, sign, level, top, top + REACH * h);
    /* A single point, as where a switch falls on the start, is no pulse. */
    if (!(width > 1e-9 * h + 1e-14 * fabs(top)))
        return false;
    search->time = top;
    search->width = width;
    return true;
}

static bool is_ruled_out(PulseSearch *search, double from, double to) {
    const double h = search->step;
    const double negligible = NEGLIGIBLE * sampled_range(search, from - h, to + h, NAN);
    search->work -= (double)tl_graph_size(search->graph);
    const TlInterval *values =
        tl_enclosure_run(search->with_derivatives,
                         (TlInterval){fmax(from - h / 2, search->first), to + h / 2}, NULL);
    if (!(values[search->g].high - values[search->g].low > negligible))
        return true;
    for (guint i = 0; i < search->switches->len; i++) {
        const TlInterval value = values[g_array_index(search->switches, TlNodeId, i)];
        if (value.low != value.high)
            return false;
    }
    const bool is_monotone = values[search->slope].low >= 0 || values[search->slope].high <= 0;
    return (is_monotone && from > search->first) ||
           tl_interval_magnitude(values[search->curvature]) * h * h / 8 <= negligible;
}

/* From left to right, in stretches that double while they can be ruled out. */
static bool find_between(PulseSearch *search, double from, double to) {
    const double longest = (to - from) / FIRST_PIECES;
    for (double length = longest; from < to;) {
        if (search->work <= 0) {
            search->stopped_at = from;
            return false;
        }
        const double end = fmin(from + length, to);
        if (is_ruled_out(search, from, end)) {
            length = fmin(2 * length, longest);
        } else if (length > search->step) {
            length /= 2;
            continue;
        } else if (find_in_step(search, 1, from, end) || find_in_step(search, -1, from, end)) {
            return true;
        }
        from = end;
    }
    return false;
}

/* A copy of `root` with numbers of no special meaning for the states, and with every test of a
 * state giving `test`. With true, whole terms of the states become such numbers too. So no pulse
 * hides behind a condition or a factor that is 0 just there. */
static TlNodeId freeze(const TlGraph *model, TlNodeId root, bool test, TlGraph *graph) {
    g_autofree bool *reached = tl_graph_reachable(model, &root, 1);
    g_autofree TlNodeId *copies = g_new0(TlNodeId, (size_t)root + 1);
    g_autofree bool *is_forced = g_new0(bool, (size_t)root + 1);
    for (TlNodeId id = 0; id <= root; id++) {
        if (!reached[id])
            continue;
        TlNode node = tl_graph_node(model, id);
        const unsigned moving = TL_USES_STATE | TL_USES_PAST;
        const bool moves = (node.uses & moving) != 0;
        const bool is_test = tl_op_has(node.op, TL_TRAIT_JUMP) &&
                             (tl_op_has(node.op, TL_TRAIT_TEST) || node.op == TL_OP_HEAV);
        const bool is_read = (tl_op_traits[node.op].reads & moving) != 0;
        is_forced[id] = node.op == TL_OP_TIME;
        for (size_t i = 0; i < tl_op_arity(node.op); i++) {
            is_forced[id] |= is_forced[node.args[i]] && !is_read;
            node.args[i] = copies[node.args[i]];
        }
        if (is_read || (test && moves && !is_forced[id] && !is_test))
            copies[id] = tl_graph_constant(graph, 0.3 + 0.5 * fmod(id * G_SQRT2, 1));
        else if (is_test && moves)
            copies[id] = tl_graph_constant(graph, test);
        else
            copies[id] = tl_graph_add(graph, node);
    }
    return copies[root];
}

static GArray *list_switches(TlGraph *graph, const TlNodeId *roots, size_t count) {
    GArray *switches = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    const size_t size = tl_graph_size(graph);
    g_autofree bool *reached = tl_graph_reachable(graph, roots, count);
    for (TlNodeId id = 0; id < size; id++) {
        const TlNode node = tl_graph_node(graph, id);
        if (!reached[id] || !tl_op_has(node.op, TL_TRAIT_JUMP))
            continue;
        TlNodeId guard = id;
        if (node.op == TL_OP_MOD)
            guard =
                tl_graph_unary(graph, TL_OP_FLOOR,
                               tl_graph_binary(graph, TL_OP_DIVIDE, node.args[0], node.args[1]));
        g_array_append_val(switches, guard);
    }
    return switches;
}

static bool is_new(PulseSearch *search, TlInterval times) {
    GByteArray *bytes =
        g_byte_array_append(g_byte_array_new(), (const guint8 *)&times, sizeof times);
    for (TlNodeId id = 0; id < tl_graph_size(search->graph); id++) {
        const TlNode node = tl_graph_node(search->graph, id);
        g_byte_array_append(bytes, (const guint8 *)&node, sizeof node);
    }
    return g_hash_table_add(search->searched, g_byte_array_free_to_bytes(bytes));
}

static bool find_in_formula(PulseSearch *search, TlNodeId root, bool test, TlInterval times) {
    const TlGraph *model = search->experiment->model->graph;
    if (!isnan(search->stopped_at) || !(tl_graph_node(model, root).uses & TL_USES_TIME))
        return false;
    g_autoptr(GArray) origins = NULL;
    g_autoptr(TlGraph) part = tl_graph_extract(model, &root, 1, SIZE_MAX, &origins);
    search->work -= (double)tl_graph_size(part);
    g_autoptr(TlGraph) graph = search->graph = tl_graph_new();
    search->g = freeze(part, root, test, graph);
    if (!(tl_graph_node(graph, search->g).uses & TL_USES_TIME) || !is_new(search, times))
        return false;
    const TlSeed seed = {tl_graph_time(graph), tl_graph_constant(graph, 1)};
    tl_derive(graph, &search->g, 1, &seed, 1, &search->slope);
    tl_derive(graph, &search->slope, 1, &seed, 1, &search->curvature);
    const TlNodeId formulas[] = {search->g, search->slope, search->curvature};
    g_autoptr(GArray) switches = search->switches = list_switches(graph, formulas, 3);
    g_autoptr(GArray) roots = g_array_append_vals(g_array_copy(switches), formulas, 3);
    const double *parameters = search->experiment->parameters;
    g_autoptr(TlEnclosure) alone = search->alone = tl_enclosure_new(graph, formulas, 1, parameters);
    g_autoptr(TlEnclosure) whole = search->with_derivatives =
        tl_enclosure_new(graph, (const TlNodeId *)roots->data, roots->len, parameters);
    search->first = times.low;
    return find_between(search, times.low, times.high);
}

static bool find_in_model(PulseSearch *search) {
    const TlExperiment *experiment = search->experiment;
    const TlModel *model = experiment->model;
    const TlInterval run = {experiment->start, experiment->end};
    g_autofree double *reaches = g_new0(double, model->state_count);
    g_autofree double *lags = tl_constant_lags(experiment);
    for (size_t i = 0; i < model->delay_count; i++)
        reaches[model->delays[i].state] = fmax(reaches[model->delays[i].state], lags[i]);
    g_autoptr(GHashTable) searched = search->searched =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    const bool is_forced = tl_problem_features(experiment, TL_FEATURE_FORCING);
    for (size_t i = 0; i < model->state_count; i++) {
        const TlState *state = &model->states[i];
        if ((is_forced && (find_in_formula(search, state->rate, true, run) ||
                           find_in_formula(search, state->rate, false, run))) ||
            find_in_formula(search, state->history, true,
                            (TlInterval){run.low - reaches[i], run.low - search->step / 2})) {
            search->state = i;
            return true;
        }
        if (!isnan(search->stopped_at)) {
            search->state = search->width > 0 ? search->state : i;
            break;
        }
    }
    return false;
}

char *tl_pulse_warning(const TlExperiment *experiment) {
    if (!tl_method_has_step(&experiment->method))
        return NULL;
    const double step = experiment->method.step;
    const double steps = (experiment->end - experiment->start) / step;
    const double work =
        CLAMP(WORK_FOR_A_STEP * steps * (double)tl_graph_size(experiment->model->graph), LEAST_WORK,
              MOST_WORK);
    PulseSearch search = {.experiment = experiment, .step = step, .work = work, .stopped_at = NAN};
    /* The step that is suggested must not fail on a still shorter pulse. */
    for (int round = 0; round < MOST_ROUNDS && find_in_model(&search); round++) {
        search.step = tl_number_round_down(1.001 * search.width / STEPS_IN_PULSE);
        search.work = LEAST_WORK;
    }
    const char *symbol = experiment->model->quantities[search.state].symbol;
    if (search.width == 0)
        return isnan(search.stopped_at)
                   ? NULL
                   : g_strdup_printf(_("The forcing changes so often that the search for pulses "
                                       "shorter than h = %s ended at t = %s, in the equation or "
                                       "history of %s. Check the result with a smaller step."),
                                     tl_number_shown(step, 4).text,
                                     tl_number_shown(search.stopped_at, 4).text, symbol);
    return g_strdup_printf(
        _("Near t = %s the equation or history of %s has a pulse or switch that lasts about %s. "
          "The step h = %s misses or stretches it, so the result may be far off. Use h = %s or "
          "less."),
        tl_number_shown(search.time, 6).text, symbol, tl_number_shown(search.width, 2).text,
        tl_number_shown(step, 4).text, tl_number_shown(search.step, 1).text);
}
