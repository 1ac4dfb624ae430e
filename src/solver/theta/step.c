/*  v₁ = yₙ + h(1−θ) f(tₙ, yₙ, νₙ)        G(v) = v₁ + hθ f(tₙ₊₁, v, νₙ₊₁)
 *
 * NIM iterates vⱼ₊₁ = G(vⱼ). The classical method solves r(v) = v − G(v) = 0. */
#include "solver/theta/step.h"

#include "engine/algebra.h"
#include "engine/derivative.h"
#include "solver/theta/stage.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Newton's method squares the error, so after a correction this small only rounding is left. */
static const double LAST_CORRECTION = 1e-10;

enum {
    /* By so much, at most, derivatives and bounds make a graph grow. */
    DERIVATIVE_GROWTH = 4,
};

typedef struct {
    TlDraft draft;
    TlLoop loop;
    TlGraph *graph;
    size_t n;
    size_t variable_count;
    /* One node for each state. */
    TlNodeId *rates; /* in the model's graph */
    TlNodeId *y, *v, *f, *v1, *image, *next;
    TlNodeId begin_concern, end_concern;
} Step;

static void step_init(Step *step, const TlScheme *scheme, TlPart part) {
    const size_t n = scheme->model->state_count;
    *step = (Step){.n = n, .variable_count = 3 * n, .rates = g_new(TlNodeId, 7 * n)};
    tl_draft_init(&step->draft, scheme, part);
    tl_loop_init(&step->loop);
    step->graph = step->draft.graph;
    TlNodeId **arrays[] = {&step->y, &step->v, &step->f, &step->v1, &step->image, &step->next};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        *arrays[i] = step->rates + (i + 1) * n;
    for (size_t i = 0; i < n; i++) {
        step->rates[i] = scheme->model->states[i].rate;
        step->y[i] = tl_graph_state(step->graph, i);
        step->v[i] = tl_graph_state(step->graph, n + i);
    }
}

static void step_clear(Step *step) {
    tl_loop_clear(&step->loop);
    tl_draft_clear(&step->draft);
    g_free(step->rates);
}

static TlNodeId constant(const Step *step, double value) {
    return tl_graph_constant(step->graph, value);
}

static TlNodeId binary(const Step *step, TlOp op, TlNodeId a, TlNodeId b) {
    return tl_graph_binary(step->graph, op, a, b);
}

static TlNodeId magnitude(const Step *step, TlNodeId a) {
    return tl_graph_unary(step->graph, TL_OP_ABS, a);
}

static TlNodeId negation(const Step *step, TlNodeId test) {
    return tl_graph_unary(step->graph, TL_OP_NOT, test);
}

static TlNodeId is_finite(const Step *step, TlNodeId a) {
    return binary(step, TL_OP_LESS_EQUAL, magnitude(step, a), constant(step, DBL_MAX));
}

static TlNodeId new_variable(Step *step) {
    return tl_graph_state(step->graph, step->variable_count++);
}

static void add_update(GArray *updates, TlNodeId variable, TlNodeId first, TlNodeId next) {
    const TlUpdate update = {variable, first, next};
    g_array_append_val(updates, update);
}

static void add_results(Step *step, const TlNodeId *results, size_t count) {
    g_array_append_vals(step->loop.results, results, (guint)count);
}

/* weight·f. With θ = 0 or 1 the method never looks at one of its two f, which may then be
 * undefined. A late step leaves that case to its alarm, and saves the test. */
static TlNodeId weigh(const Step *step, TlNodeId weight, TlNodeId f) {
    const TlNodeId term = binary(step, TL_OP_MULTIPLY, weight, f);
    if (tl_draft_is_late(&step->draft))
        return term;
    return tl_graph_select(step->graph, binary(step, TL_OP_OR, weight, is_finite(step, f)), term,
                           constant(step, 0));
}

/* A term of t and of long-past values is the same at the end of one step and at the beginning of
 * the next, so it is carried over. Returns a map that holds the largest such terms. */
static TlNodeId *carry_known_terms(Step *step, const TlNodeId *begin, const TlNodeId *end) {
    const TlScheme *scheme = step->draft.scheme;
    const size_t size = step->draft.model_size;
    g_autofree bool *is_open = g_new0(bool, size), *is_wanted = g_new0(bool, size);
    for (size_t i = 0; i < scheme->delay_count; i++)
        is_open[scheme->delays[i]->value] = scheme->delays[i]->kind != TL_DELAY_CONSTANT ||
                                            step->draft.part != TL_PART_LATE_LONG_STEP;
    for (size_t i = 0; i < step->n; i++)
        is_wanted[step->rates[i]] = true;
    for (TlNodeId id = 0; id < size; id++) {
        const TlNode node = tl_graph_node(scheme->model->graph, id);
        is_open[id] |= node.op == TL_OP_STATE;
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            is_open[id] |= is_open[node.args[i]];
        for (size_t i = 0; is_open[id] && end[id] != TL_NO_NODE && i < tl_op_arity(node.op); i++)
            is_wanted[node.args[i]] = true;
    }
    TlNodeId *map = tl_stage_new_map(&step->draft);
    for (TlNodeId id = 0; id < size; id++) {
        const TlNode node = tl_graph_node(scheme->model->graph, id);
        if (is_wanted[id] && !is_open[id] && map[id] == TL_NO_NODE && node.op != TL_OP_TIME) {
            map[id] = new_variable(step);
            add_update(step->loop.carried, map[id], begin[id], end[id]);
        }
    }
    return map;
}

/* Writes f, v₁ and G(v). */
static void write_stages(Step *step) {
    TlDraft *draft = &step->draft;
    TlGraph *graph = step->graph;
    g_autofree TlNodeId *begin = tl_stage_new_map(draft), *end = tl_stage_new_map(draft);
    step->begin_concern =
        tl_stage_evaluate(draft, TL_MOMENT_BEGIN, step->y, step->rates, step->n, begin);
    step->end_concern = tl_stage_evaluate(draft, TL_MOMENT_END, step->v, step->rates, step->n, end);
    if (tl_draft_is_late(draft)) {
        TlNodeId *carried = carry_known_terms(step, begin, end);
        g_free(begin);
        begin = carried;
        step->begin_concern =
            tl_stage_evaluate(draft, TL_MOMENT_BEGIN, step->y, step->rates, step->n, begin);
    }

    const TlNodeId h = tl_draft_step_length(draft), theta = tl_draft_knob(draft, TL_KNOB_THETA);
    const TlNodeId begin_weight =
        tl_product(graph, h, tl_difference(graph, constant(step, 1), theta));
    const TlNodeId end_weight = tl_product(graph, h, theta);
    for (size_t i = 0; i < step->n; i++) {
        step->f[i] = begin[step->rates[i]];
        step->v1[i] = tl_sum(graph, step->y[i], weigh(step, begin_weight, step->f[i]));
        step->image[i] = tl_sum(graph, step->v1[i], weigh(step, end_weight, end[step->rates[i]]));
    }
}

static TlNodeId *new_residual(const Step *step) {
    TlNodeId *residual = g_new(TlNodeId, step->n);
    for (size_t i = 0; i < step->n; i++)
        residual[i] = tl_difference(step->graph, step->v[i], step->image[i]);
    return residual;
}

/* These two return whether the step is solved. */
static TlNodeId iterate_nim(Step *step) {
    for (size_t i = 0; i < step->n; i++) {
        step->next[i] = step->image[i];
        add_update(step->loop.iterates, step->v[i], step->v1[i], step->next[i]);
    }
    return constant(step, 1);
}

/* v ← v − r′(v)⁻¹ r(v), from yₙ, which unlike v₁ is a sane guess on a stiff problem. A lane that
 * has settled stays as it is while the others go on. */
static TlNodeId iterate_newton(Step *step) {
    TlGraph *graph = step->graph;
    const size_t n = step->n;
    const TlNodeId zero = constant(step, 0);
    g_autofree TlNodeId *correction = new_residual(step);
    g_autofree TlNodeId *matrix = g_new(TlNodeId, n * n);
    for (size_t j = 0; j < n; j++)
        tl_derive(graph, correction, n, &(TlSeed){step->v[j], constant(step, 1)}, 1,
                  matrix + n * j);
    const TlNodeId determinant = tl_eliminate(graph, n, matrix, correction);

    /* A root beyond a fold of r is not the one that continues the solution. */
    const TlNodeId earlier = new_variable(step), settled = new_variable(step);
    const TlNodeId first = tl_graph_select(graph, earlier, earlier, determinant);
    const TlNodeId is_beyond_fold = binary(step, TL_OP_AND, binary(step, TL_OP_LESS, zero, first),
                                           binary(step, TL_OP_LESS, determinant, zero));
    TlNodeId is_last =
        binary(step, TL_OP_AND, is_finite(step, determinant), negation(step, is_beyond_fold));
    for (size_t i = 0; i < n; i++) {
        const TlNodeId size =
            tl_sum(graph, magnitude(step, step->v[i]), magnitude(step, step->y[i]));
        const TlNodeId is_small = binary(step, TL_OP_LESS_EQUAL, magnitude(step, correction[i]),
                                         tl_product(graph, size, constant(step, LAST_CORRECTION)));
        is_last = binary(step, TL_OP_AND, is_last, is_small);
        step->next[i] = tl_graph_select(graph, settled, step->v[i],
                                        binary(step, TL_OP_SUBTRACT, step->v[i], correction[i]));
        add_update(step->loop.iterates, step->v[i], step->y[i], step->next[i]);
    }
    const TlNodeId is_solved = binary(step, TL_OP_OR, settled, is_last);
    add_update(step->loop.iterates, earlier, zero, first);
    add_update(step->loop.iterates, settled, zero, is_solved);
    step->loop.again = binary(step, TL_OP_AND, negation(step, is_solved),
                              tl_draft_knob(&step->draft, TL_KNOB_ALIVE));
    if (step->end_concern != zero)
        step->end_concern = tl_graph_select(graph, settled, zero, step->end_concern);
    return is_solved;
}

/* The gravest concern of any iteration. */
static TlNodeId gather_concern(Step *step) {
    if (tl_is_constant(step->graph, step->end_concern, 0))
        return step->end_concern;
    const TlNodeId earlier = new_variable(step);
    const TlNodeId gravest = binary(step, TL_OP_MAX, earlier, step->end_concern);
    add_update(step->loop.iterates, earlier, constant(step, 0), gravest);
    return gravest;
}

/* Adds the quantities to the results, then their concern joined with the given one, and returns it.
 */
static TlNodeId write_quantities(Step *step, TlMoment moment, const TlNodeId *states,
                                 TlNodeId concern) {
    TlDraft *draft = &step->draft;
    const TlScheme *scheme = draft->scheme;
    g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    for (size_t i = 0; i < scheme->quantity_count; i++)
        if (scheme->quantities[i] != TL_TIME_QUANTITY)
            g_array_append_val(roots, scheme->model->quantities[scheme->quantities[i]].value);
    g_autofree TlNodeId *map = tl_stage_new_map(draft);
    concern = tl_concern_join(
        step->graph, concern,
        tl_stage_evaluate(draft, moment, states, (TlNodeId *)roots->data, roots->len, map));
    for (size_t i = 0, root = 0; i < scheme->quantity_count; i++) {
        const TlNodeId value = scheme->quantities[i] == TL_TIME_QUANTITY
                                   ? tl_draft_time(draft, moment)
                                   : map[tl_id_at(roots, root++)];
        const TlNodeId output = tl_graph_select(step->graph, tl_draft_knob(draft, TL_KNOB_ALIVE),
                                                value, constant(step, NAN));
        add_results(step, &output, 1);
    }
    add_results(step, &concern, 1);
    return concern;
}

static void write_step(Step *step) {
    const TlScheme *scheme = step->draft.scheme;
    TlLoop *loop = &step->loop;
    write_stages(step);
    TlNodeId is_solved = constant(step, 0), concern = step->begin_concern;
    if (!scheme->is_implicit || step->draft.part == TL_PART_NIM_STEP)
        is_solved = iterate_nim(step);
    else if (scheme->iterates_newton)
        is_solved = iterate_newton(step);
    if (loop->iterates->len > 0)
        concern = tl_concern_join(step->graph, concern, gather_concern(step));
    else
        memcpy(step->next, step->y, step->n * sizeof(TlNodeId));

    /* The quantities of an unsolved step mean nothing, and neither does their concern. */
    const TlNodeId arrival = write_quantities(step, TL_MOMENT_ARRIVAL, step->next, concern);
    concern =
        arrival == concern ? concern : tl_graph_select(step->graph, is_solved, arrival, concern);
    g_array_index(loop->results, TlNodeId, scheme->quantity_count) = concern;
    loop->output_count = scheme->quantity_count;
    if (!tl_draft_is_late(&step->draft)) {
        add_results(step, &is_solved, 1);
        add_results(step, step->next, step->n);
        add_results(step, step->v1, step->n);
        add_results(step, step->f, step->n);
    }

    g_array_append_vals(loop->states, step->next, (guint)step->n);
    g_array_set_size(loop->kept, (guint)scheme->slot_count);
    TlNodeId sum = constant(step, 0);
    for (size_t i = 0; i < step->n; i++) {
        sum = tl_sum(step->graph, sum, step->next[i]);
        if (scheme->slots[i] != TL_NOT_FOUND)
            g_array_index(loop->kept, TlNodeId, scheme->slots[i]) = step->next[i];
    }
    const TlNodeId is_good = binary(step, TL_OP_AND, is_solved, is_finite(step, sum));
    loop->alarm = binary(step, TL_OP_AND, binary(step, TL_OP_OR, concern, negation(step, is_good)),
                         tl_draft_knob(&step->draft, TL_KNOB_ALIVE));
}

static void write_start(Step *step) {
    TlDraft *draft = &step->draft;
    const TlScheme *scheme = draft->scheme;
    write_quantities(step, TL_MOMENT_BEGIN, step->y, constant(step, 0));
    TlNodeId *initial = step->next;
    for (size_t i = 0; i < step->n; i++)
        initial[i] = scheme->model->states[i].initial;
    g_autofree TlNodeId *map = tl_stage_new_map(draft);
    tl_stage_evaluate(draft, TL_MOMENT_BEGIN, step->y, initial, step->n, map);
    for (size_t i = 0; i < step->n; i++)
        add_results(step, &map[initial[i]], 1);
    for (size_t i = 0; i < scheme->delay_count; i++) {
        if (scheme->delays[i]->kind == TL_DELAY_CONSTANT) {
            const TlNodeId lag = tl_draft_lag(draft, scheme->delays[i]);
            add_results(step, &lag, 1);
        }
    }
}

static bool is_switch(TlOp op) {
    return op == TL_OP_NOT || (op >= TL_OP_SIGN && op <= TL_OP_HEAV) ||
           (op >= TL_OP_LESS && op <= TL_OP_OR);
}

/* Rewrites G so that every operation that jumps has the value that it has for v = yₙ. */
static void hold_switches(Step *step) {
    const size_t size = tl_graph_size(step->graph);
    g_autofree TlNodeId *at_y = g_new(TlNodeId, size), *held = g_new(TlNodeId, size);
    for (TlNodeId id = 0; id < size; id++) {
        TlNode node_at_y = tl_graph_node(step->graph, id), held_node = node_at_y;
        if (node_at_y.op == TL_OP_STATE)
            node_at_y.index %= (uint32_t)step->n;
        for (size_t i = 0; i < tl_op_arity(held_node.op); i++) {
            node_at_y.args[i] = at_y[node_at_y.args[i]];
            held_node.args[i] = held[held_node.args[i]];
        }
        at_y[id] = tl_graph_add(step->graph, node_at_y);
        held[id] = is_switch(held_node.op) ? at_y[id] : tl_graph_add(step->graph, held_node);
    }
    for (size_t i = 0; i < step->n; i++)
        step->image[i] = held[step->image[i]];
    step->end_concern = held[step->end_concern];
}

static bool write_equation(Step *step, bool is_held, bool is_slope) {
    const size_t n = step->n;
    write_stages(step);
    if (tl_draft_too_large(&step->draft, DERIVATIVE_GROWTH))
        return false;
    if (is_held)
        hold_switches(step);
    g_autofree TlNodeId *residual = new_residual(step);
    g_autofree TlSeed *seeds = g_new(TlSeed, n);
    for (size_t i = 0; i < n; i++)
        seeds[i] = (TlSeed){step->v[i], is_slope ? tl_graph_state(step->graph, 2 * n + i)
                                                 : magnitude(step, step->v[i])};
    (is_slope ? tl_derive : tl_bound_rounding)(step->graph, residual, n, seeds, n, step->next);
    const TlNodeId concern = is_slope ? constant(step, 0) : step->end_concern;
    add_results(step, &concern, 1);
    if (!is_slope)
        add_results(step, residual, n);
    add_results(step, step->next, n);
    step->loop.output_count = step->loop.results->len;
    return true;
}

TlProgram *tl_step_program(const TlScheme *scheme, TlPart part) {
    Step step;
    step_init(&step, scheme, part);
    bool fits = true;
    if (part == TL_PART_START)
        write_start(&step);
    else if (part == TL_PART_ARRIVAL)
        write_quantities(&step, TL_MOMENT_ARRIVAL, step.v, constant(&step, 0));
    else if (part >= TL_PART_RESIDUAL)
        fits = write_equation(&step, part >= TL_PART_HELD_RESIDUAL,
                              part == TL_PART_SLOPE || part == TL_PART_HELD_SLOPE);
    else
        write_step(&step);
    fits &= !tl_draft_too_large(&step.draft, 1);
    TlProgram *program = fits ? tl_program_new(step.graph, &step.loop, false) : NULL;
    step_clear(&step);
    return program;
}
