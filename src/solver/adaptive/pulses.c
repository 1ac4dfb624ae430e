/* Interval branch and bound. A few samples give each subexpression a band in which it seems to
 * stay. Where its enclosure leaves the band, the interval is bisected until a point outside the
 * band shows a pulse, or the excess turns out to be the enclosure's own overestimate. */
#include "solver/adaptive/pulses.h"

#include "engine/formulas.h"
#include "expr/interval.h"

enum {
    MOST_DEPTH = 44,
    MOST_BISECTIONS = 300,
    UNBOUNDED_DEPTH = 4, /* an enclosure that is still infinite in both halves tells nothing */
};

/* Two sets, so that a pulse which one sample happens to hit still stands out from the other set. */
static const double SAMPLES[2][2] = {{0.27, 0.62}, {0.41, 0.79}};
static const double LEAST_HEIGHT = 1e-3; /* of the value */

typedef enum {
    CURVED = 1 << 0,  /* not linear in what varies */
    SHIFTED = 1 << 1, /* holds a sum, so that it may pass 0 where the states do not */
    FOLDED = 1 << 2,  /* may have an extremum in such a place */
} Shape;

struct TlPulseFinder {
    TlEnclosure *enclosure;
    GArray *watched; /* of TlNodeId */
    /* For pulses of states: each watched function's argument, whether its size is its scale, and
     * its values at three points. */
    TlFormulas arguments;
    bool *is_relative;
    double *point, *samples;
    size_t state_count;
    TlInterval *states, *bands;
    double *excesses; /* of the watched nodes' enclosures, for both halves at each depth */

    double from, to;
    const double *first, *last;
    int bisections;
};

static bool varies(const TlGraph *graph, TlNodeId id) {
    return tl_graph_node(graph, id).uses > TL_USES_PARAMETER;
}

static bool is_function(const TlGraph *graph, const TlNode *node) {
    if (node->op == TL_OP_DIVIDE)
        return varies(graph, node->args[1]);
    return node->op != TL_OP_ADD && node->op != TL_OP_SUBTRACT && node->op != TL_OP_NEGATE &&
           node->op != TL_OP_MULTIPLY && node->op != TL_OP_SELECT &&
           !tl_op_traits[node->op].reads && !tl_op_has(node->op, TL_TRAIT_TEST);
}

static unsigned shape_of(const TlGraph *graph, const TlNode *node, unsigned inner) {
    const bool is_square = node->op == TL_OP_MULTIPLY && node->args[0] == node->args[1];
    const bool is_product =
        node->op == TL_OP_MULTIPLY && varies(graph, node->args[0]) && varies(graph, node->args[1]);
    const bool folds = node->op == TL_OP_SIN || node->op == TL_OP_COS ||
                       (inner & SHIFTED && (is_square || node->op == TL_OP_POWER ||
                                            node->op == TL_OP_COSH || node->op == TL_OP_ABS));
    return inner | (is_product || is_function(graph, node) ? CURVED : 0) | (folds ? FOLDED : 0) |
           (node->op == TL_OP_ADD || node->op == TL_OP_SUBTRACT ? SHIFTED : 0);
}

/* Every curved expression of t is watched. Of the states only a function of a folded expression is,
 * such as exp(−(x − c)²), so that most models pay nothing. */
static void choose_nodes(TlPulseFinder *finder, TlPulseKind kind, const TlGraph *graph,
                         const bool *reached) {
    g_autofree unsigned *shapes = g_new0(unsigned, tl_graph_size(graph));
    for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
        const TlNode node = tl_graph_node(graph, id);
        if (!reached[id] || !varies(graph, id) || node.uses & (TL_USES_PAST | TL_USES_VARIABLE))
            continue;
        unsigned inner = 0;
        for (size_t i = node.op == TL_OP_DIVIDE && is_function(graph, &node);
             i < tl_op_arity(node.op); i++)
            inner |= shapes[node.args[i]];
        shapes[id] = shape_of(graph, &node, inner);
        const bool of_time =
            node.uses & TL_USES_TIME &&
            (node.uses & TL_USES_STATE ? is_function(graph, &node) : shapes[id] & CURVED);
        const bool of_states =
            inner & FOLDED && is_function(graph, &node) && !(node.uses & TL_USES_TIME);
        if (kind == TL_PULSE_OF_TIME ? of_time : of_states)
            g_array_append_val(finder->watched, id);
    }
}

static void watch_arguments(TlPulseFinder *finder, const TlGraph *graph, const double *parameters) {
    const size_t count = finder->watched->len;
    g_autofree TlNodeId *arguments = g_new(TlNodeId, count);
    finder->is_relative = g_new(bool, count);
    for (size_t k = 0; k < count; k++) {
        const TlNode node = tl_graph_node(graph, g_array_index(finder->watched, TlNodeId, k));
        const bool is_second = node.op == TL_OP_DIVIDE || !varies(graph, node.args[0]);
        arguments[k] = node.args[is_second];
        finder->is_relative[k] = node.op == TL_OP_DIVIDE || node.op == TL_OP_SQRT ||
                                 node.op == TL_OP_LOG || (node.op == TL_OP_POWER && !is_second);
    }
    finder->arguments = tl_formulas_of(graph, arguments, count, parameters);
    finder->point = g_new(double, finder->state_count);
    finder->samples = g_new(double, 3 * count);
}

TlPulseFinder *tl_pulse_finder_new(TlPulseKind kind, const TlGraph *graph, const TlNodeId *roots,
                                   size_t root_count, size_t state_count,
                                   const double *parameters) {
    TlPulseFinder finder = {.watched = g_array_new(FALSE, FALSE, sizeof(TlNodeId)),
                            .state_count = state_count};
    g_autofree bool *reached = tl_graph_reachable(graph, roots, root_count);
    choose_nodes(&finder, kind, graph, reached);
    const size_t count = finder.watched->len;
    if (count == 0) {
        g_array_unref(finder.watched);
        return NULL;
    }
    finder.enclosure =
        tl_enclosure_new(graph, (const TlNodeId *)finder.watched->data, count, parameters);
    if (kind == TL_PULSE_OF_STATES)
        watch_arguments(&finder, graph, parameters);
    finder.states = g_new(TlInterval, state_count);
    finder.bands = g_new(TlInterval, 2 * count);
    finder.excesses = g_new(double, count * 2 * (MOST_DEPTH + 2));
    return g_memdup2(&finder, sizeof finder);
}

void tl_pulse_finder_free(TlPulseFinder *finder) {
    tl_enclosure_free(finder->enclosure);
    g_array_unref(finder->watched);
    tl_formulas_clear(&finder->arguments);
    g_free(finder->is_relative);
    g_free(finder->point);
    g_free(finder->samples);
    g_free(finder->states);
    g_free(finder->bands);
    g_free(finder->excesses);
    g_free(finder);
}

/* A function has no pulse while its argument is nearly straight. Most steps end here, for the price
 * of three evaluations in native code. */
static bool any_argument_bends(TlPulseFinder *finder) {
    const size_t count = finder->watched->len;
    for (size_t j = 0; j < 3; j++) {
        for (size_t i = 0; i < finder->state_count; i++)
            finder->point[i] =
                finder->first[i] + 0.5 * (double)j * (finder->last[i] - finder->first[i]);
        tl_evaluator_run(finder->arguments.evaluator, 0, finder->point, NULL,
                         finder->samples + j * count);
    }
    for (size_t k = 0; k < count; k++) {
        const double first = finder->samples[k], middle = finder->samples[count + k],
                     last = finder->samples[2 * count + k];
        const double scale = finder->is_relative[k] ? MAX(fabs(first), fabs(last)) : 1;
        if (!(fabs(first - 2 * middle + last) <= 0.3 * scale))
            return true;
    }
    return false;
}

/* Between these fractions of the interval. */
static const TlInterval *enclose(TlPulseFinder *finder, double low, double high) {
    for (size_t i = 0; i < finder->state_count; i++) {
        const double first = finder->first[i], change = finder->last[i] - first;
        finder->states[i] = change > 0 ? (TlInterval){first + low * change, first + high * change}
                                       : (TlInterval){first + high * change, first + low * change};
    }
    const double length = finder->to - finder->from;
    return tl_enclosure_run(finder->enclosure,
                            (TlInterval){finder->from + low * length, finder->from + high * length},
                            finder->states);
}

static TlInterval watched_value(const TlPulseFinder *finder, const TlInterval *values, size_t k) {
    return values[g_array_index(finder->watched, TlNodeId, k)];
}

static void add_sample(TlPulseFinder *finder, double fraction, size_t first_set, size_t end_set) {
    const size_t count = finder->watched->len;
    const TlInterval *values = enclose(finder, fraction, fraction);
    for (size_t k = first_set * count; k < end_set * count; k++)
        finder->bands[k] =
            tl_interval_hull(finder->bands[k], watched_value(finder, values, k % count));
}

static void find_bands(TlPulseFinder *finder) {
    const size_t count = finder->watched->len;
    for (size_t k = 0; k < 2 * count; k++)
        finder->bands[k] = tl_interval_point(NAN);
    for (size_t set = 0; set < 2; set++) {
        add_sample(finder, (double)set, 0, 2);
        add_sample(finder, SAMPLES[set][0], set, set + 1);
        add_sample(finder, SAMPLES[set][1], set, set + 1);
    }
    for (size_t k = 0; k < count; k++) {
        const TlInterval a = tl_interval_band(finder->bands[k], LEAST_HEIGHT),
                         b = tl_interval_band(finder->bands[count + k], LEAST_HEIGHT);
        finder->bands[k] = (TlInterval){MAX(a.low, b.low), MIN(a.high, b.high)};
    }
}

static double excess_of(const TlPulseFinder *finder, const TlInterval *values, size_t k) {
    const TlInterval value = watched_value(finder, values, k), band = finder->bands[k];
    return fmax(fmax(value.high - band.high, band.low - value.low), 0);
}

static void measure_excesses(TlPulseFinder *finder, double low, double high, double *excesses) {
    const TlInterval *values = enclose(finder, low, high);
    for (size_t k = 0; k < finder->watched->len; k++)
        excesses[k] = excess_of(finder, values, k);
}

/* An overestimate shrinks in both halves alike, while a pulse keeps its height in one of them. */
static bool is_overestimate(double whole, double left, double right, size_t depth) {
    if (isinf(left) && isinf(right))
        return depth >= UNBOUNDED_DEPTH;
    return fmax(left, right) <= 0.75 * whole && fmin(left, right) >= 0.1 * whole;
}

static double search(TlPulseFinder *finder, double low, double high, const double *excesses,
                     size_t depth) {
    const size_t count = finder->watched->len;
    bool is_suspect = false;
    for (size_t k = 0; k < count; k++)
        is_suspect |= excesses[k] > 0;
    if (!is_suspect || depth > MOST_DEPTH || finder->bisections++ >= MOST_BISECTIONS)
        return NAN;
    const double middle = (low + high) / 2;
    double *left = finder->excesses + 2 * (depth + 1) * count, *right = left + count;
    measure_excesses(finder, middle, middle, left);
    bool is_in_pulse = false;
    for (size_t k = 0; k < count; k++)
        is_in_pulse |= excesses[k] > 0 && left[k] > 0.1 * excesses[k];
    if (is_in_pulse)
        return middle;
    measure_excesses(finder, low, middle, left);
    measure_excesses(finder, middle, high, right);
    for (size_t k = 0; k < count; k++) {
        if (excesses[k] == 0 || is_overestimate(excesses[k], left[k], right[k], depth))
            left[k] = right[k] = 0;
        /* This half has only the foot of a pulse, where a step would still not notice it. */
        if (isfinite(right[k]) && left[k] < 0.1 * right[k])
            left[k] = 0;
    }
    const double found = search(finder, low, middle, left, depth + 1);
    return isnan(found) ? search(finder, middle, high, right, depth + 1) : found;
}

double tl_pulse_finder_find(TlPulseFinder *finder, double from, double to, const double *first,
                            const double *last) {
    finder->from = from;
    finder->to = to;
    finder->first = first;
    finder->last = last;
    finder->bisections = 0;
    if (finder->arguments.tape && !any_argument_bends(finder))
        return NAN;
    find_bands(finder);
    measure_excesses(finder, 0, 1, finder->excesses);
    return from + (to - from) * search(finder, 0, 1, finder->excesses, 0);
}
