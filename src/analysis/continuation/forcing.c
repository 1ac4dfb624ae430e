/* The period of a forced equation. Each sin, cos, tan, mod or floor of an argument linear in t
 * suggests one. The least common multiple of these, or a fraction of it, is then tried on the
 * equations themselves, at random states and times. */
#include "analysis/continuation/forcing.h"

#include "engine/formulas.h"
#include "expr/algebra.h"
#include "expr/derivative.h"

#include <math.h>

enum {
    LARGEST_MULTIPLE = 24,
    LARGEST_DIVISOR = 12,
    TRIALS = 96,
    FARTHEST_PERIOD = 10000,
    SCAN_POINTS = 1024,
};

/* The rates, and the lags that they use. */
static GArray *list_roots(const TlModel *model) {
    GArray *roots = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    for (size_t i = 0; i < model->state_count; i++)
        g_array_append_val(roots, model->states[i].rate);
    for (size_t d = 0; d < model->delay_count; d++)
        if (model->delays[d].in_equations)
            g_array_append_val(roots, model->delays[d].lag);
    return roots;
}

static bool *find_used(const TlModel *model) {
    g_autoptr(GArray) roots = list_roots(model);
    return tl_graph_reachable(model->graph, &g_array_index(roots, TlNodeId, 0), roots->len);
}

static bool is_of_time_alone(TlNode node) {
    return (node.uses & ~(unsigned)TL_USES_PARAMETER) == TL_USES_TIME;
}

/* The period that one operation suggests, or TL_NO_NODE. */
static TlNodeId period_of_node(TlGraph *graph, TlNode node) {
    TlNodeId span = TL_NO_NODE, slope = TL_NO_NODE;
    if (node.op == TL_OP_SIN || node.op == TL_OP_COS || node.op == TL_OP_TAN)
        span = tl_graph_constant(graph, 2 * G_PI);
    else if (node.op == TL_OP_FLOOR || node.op == TL_OP_CEIL)
        span = tl_graph_constant(graph, 1);
    else if (node.op == TL_OP_MOD)
        span = node.args[1];
    else
        return TL_NO_NODE;
    const TlSeed seed = {tl_graph_time(graph), tl_graph_constant(graph, 1)};
    tl_derive(graph, node.args, 1, &seed, 1, &slope);
    const TlNodeId period = tl_graph_unary(graph, TL_OP_ABS, tl_quotient(graph, span, slope));
    const bool is_fixed = !(tl_graph_node(graph, period).uses & ~(unsigned)TL_USES_PARAMETER);
    return is_fixed && !tl_is_constant(graph, slope, 0) ? period : TL_NO_NODE;
}

/* The past values are those of the present, a little apart, whatever their times. */
typedef struct {
    TlPastReader reader;
    const double *states;
} FixedPast;

static double read_fixed(TlPastReader *self, TlNodeId node, size_t state,
                         double time G_GNUC_UNUSED) {
    return ((const FixedPast *)self)->states[state] * (1 + 0.1 * sin(node));
}

static bool repeats(const TlExperiment *experiment, const double *parameters, double period) {
    const size_t n = experiment->model->state_count;
    g_autoptr(GArray) roots = list_roots(experiment->model);
    g_auto(TlFormulas) formulas = tl_formulas_of(
        experiment->model->graph, &g_array_index(roots, TlNodeId, 0), roots->len, parameters);
    g_autofree double *states = g_new0(double, n + 4 * (size_t)roots->len);
    double *now = states + n, *later = now + roots->len;
    double *sizes = later + roots->len, *differences = sizes + roots->len;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    FixedPast past = {{read_fixed}, states};
    const double in_run = fmin((experiment->end - experiment->start) / period, FARTHEST_PERIOD);
    for (int trial = 0; trial < TRIALS; trial++) {
        for (size_t i = 0; i < n; i++)
            states[i] = g_rand_double_range(random, 0.1, 0.9);
        /* Each time is compared with the first period, so that a forcing that ends is seen, even
         * after the run. */
        const double time = experiment->start + period * (trial + g_rand_double(random)) / TRIALS;
        const double turns =
            1 + floor(g_rand_double(random) * (double[]){0, in_run, FARTHEST_PERIOD}[trial % 3]);
        tl_evaluator_run(formulas.evaluator, time, states, &past.reader, now);
        tl_evaluator_run(formulas.evaluator, time + turns * period, states, &past.reader, later);
        for (size_t i = 0; i < roots->len; i++) {
            sizes[i] = fmax(sizes[i], fabs(now[i]));
            differences[i] = fmax(differences[i], fabs(later[i] - now[i]));
        }
    }
    for (size_t i = 0; i < roots->len; i++)
        if (differences[i] > 1e-9 * sizes[i])
            return false;
    return isfinite(period) && period > 0;
}

/* The least whole number of times `first` that is a whole number of times `second`; else 1. */
static double common_multiple(double first, double second) {
    for (int multiple = 1; multiple <= LARGEST_MULTIPLE; multiple++) {
        const double ratio = multiple * first / second;
        if (fabs(ratio - round(ratio)) < 1e-10 * ratio)
            return multiple;
    }
    return 1;
}

TlNodeId tl_forcing_period(const TlExperiment *experiment, const double *other_parameters,
                           TlGraph *graph) {
    const TlModel *model = experiment->model;
    g_autofree bool *is_used = find_used(model);
    TlNodeId first = TL_NO_NODE;
    double unit = 0, multiple = 1;
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        const TlNodeId period =
            is_used[id] && node.uses & TL_USES_TIME ? period_of_node(graph, node) : TL_NO_NODE;
        const double value =
            period == TL_NO_NODE ? NAN : tl_evaluate_once(graph, period, 0, experiment->parameters);
        if (isfinite(value) && first == TL_NO_NODE) {
            first = period;
            unit = value;
        } else if (isfinite(value)) {
            multiple *= common_multiple(multiple * unit, value);
        }
    }
    if (first == TL_NO_NODE)
        return TL_NO_NODE;
    const double other_unit = tl_evaluate_once(graph, first, 0, other_parameters);
    /* sin² has half the period of sin, and mod(floor(t), 2) twice that of floor. */
    for (int step = 1 - LARGEST_DIVISOR; step < LARGEST_MULTIPLE; step++) {
        const double factor = step < 0 ? multiple / (1 - step) : multiple * (1 + step);
        if (repeats(experiment, experiment->parameters, factor * unit) &&
            repeats(experiment, other_parameters, factor * other_unit))
            return tl_product(graph, tl_graph_constant(graph, factor), first);
    }
    return TL_NO_NODE;
}

/* Which piece of its definition a switch is on. */
static TlNodeId piece_of(TlGraph *graph, TlNodeId id, TlNode node) {
    switch (node.op) {
    case TL_OP_MOD:
        return tl_graph_unary(graph, TL_OP_FLOOR, tl_quotient(graph, node.args[0], node.args[1]));
    case TL_OP_ABS:
        return tl_graph_unary(graph, TL_OP_HEAV, node.args[0]);
    case TL_OP_MIN:
    case TL_OP_MAX:
        return tl_graph_binary(graph, TL_OP_LESS, node.args[0], node.args[1]);
    default:
        return id;
    }
}

TlTape *tl_forcing_switches(const TlModel *model) {
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    g_autofree bool *is_used = find_used(model);
    const TlNodeId zero = tl_graph_constant(graph, 0);
    TlNodeId sum = zero;
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        if (is_used[id] && is_of_time_alone(node) && node.op != TL_OP_SELECT &&
            tl_op_has(node.op, TL_TRAIT_JUMP | TL_TRAIT_KINK))
            sum = tl_sum(graph, sum,
                         tl_product(graph, tl_graph_constant(graph, 2 + sin(id)),
                                    piece_of(graph, id, node)));
    }
    return sum == zero ? NULL : tl_tape_new(graph, &sum, 1);
}

static double piece_at(TlEvaluator *evaluator, double time) {
    double piece = 0;
    tl_evaluator_run(evaluator, time, NULL, NULL, &piece);
    return piece;
}

GArray *tl_forcing_breaks(const TlTape *switches, const double *parameters, double start,
                          double period) {
    GArray *breaks = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(switches, parameters);
    const double margin = 1e-9;
    double low = margin, piece = piece_at(evaluator, start + period * low);
    while (low < 1 - margin && breaks->len < SCAN_POINTS / 4) {
        double high = fmin(low + 1.0 / SCAN_POINTS, 1 - margin);
        if (piece_at(evaluator, start + period * high) == piece) {
            low = high;
            continue;
        }
        while (high - low > 1e-14) {
            const double middle = (low + high) / 2;
            *(piece_at(evaluator, start + period * middle) == piece ? &low : &high) = middle;
        }
        g_array_append_val(breaks, high);
        low = high + margin;
        piece = piece_at(evaluator, start + period * low);
    }
    return breaks;
}
