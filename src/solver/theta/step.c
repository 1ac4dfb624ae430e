/* One step of a θ-method as a loop of the engine: NIM's fixed number of iterations v ← G(v), or
 * Newton's method on v − G(v) = 0 for the implicit method. */
#include "solver/theta/step.h"

#include "expr/algebra.h"
#include "expr/derivative.h"
#include "solver/theta/equation.h"

#include <math.h>
#include <string.h>

/* Newton's method squares the error, so after a correction this small only rounding is left. */
static const double LAST_CORRECTION = 1e-10;
/* In steps, and more than the rounding of t: an event so soon after a node may belong to it. */
static const double JUST_AFTER = 1e-6;

/* These two return whether the step is solved. */
static TlNodeId iterate_nim(TlEquation *step) {
    for (size_t i = 0; i < step->n; i++) {
        step->next[i] = step->image[i];
        add_update(step->loop.iterates, step->v[i], step->v1[i], step->next[i]);
    }
    return constant(step, 1);
}

/* v ← v − r′(v)⁻¹ r(v), from yₙ, which unlike v₁ is a sane guess on a stiff problem. A lane that
 * has settled stays as it is while the others go on. */
static TlNodeId iterate_newton(TlEquation *step) {
    TlGraph *graph = step->graph;
    const size_t n = step->n;
    const TlNodeId zero = constant(step, 0);
    g_autofree TlNodeId *correction = tl_equation_new_residual(step);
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
            tl_sum(graph, magnitude(step, step->v[i]), tl_own_rounding(graph, step->y[i]));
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
                              tl_builder_parameter(&step->builder, TL_RUN_ALIVE));
    if (step->end_status != zero)
        step->end_status = tl_graph_select(graph, settled, zero, step->end_status);
    return is_solved;
}

/* The gravest status of any iteration. */
static TlNodeId gather_status(TlEquation *step) {
    if (tl_is_constant(step->graph, step->end_status, 0))
        return step->end_status;
    const TlNodeId earlier = new_variable(step);
    const TlNodeId gravest = binary(step, TL_OP_MAX, earlier, step->end_status);
    add_update(step->loop.iterates, earlier, constant(step, 0), gravest);
    return gravest;
}

/* Adds the quantities to the results, then their status joined with the given one, and returns it.
 */
static TlNodeId write_quantities(TlEquation *step, TlMoment moment, const TlNodeId *states,
                                 TlNodeId status) {
    TlGraphBuilder *builder = &step->builder;
    const TlScheme *scheme = builder->scheme;
    g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    for (size_t i = 0; i < scheme->quantity_count; i++)
        if (scheme->quantities[i] != TL_TIME_QUANTITY)
            g_array_append_val(roots, scheme->model->quantities[scheme->quantities[i]].value);
    g_autofree TlNodeId *map = tl_stage_new_map(builder);
    status = tl_status_join(
        step->graph, status,
        tl_stage_evaluate(builder, moment, states, (TlNodeId *)roots->data, roots->len, map));
    for (size_t i = 0, root = 0; i < scheme->quantity_count; i++) {
        const TlNodeId value = scheme->quantities[i] == TL_TIME_QUANTITY
                                   ? tl_builder_time(builder, moment)
                                   : map[tl_id_at(roots, root++)];
        const TlNodeId output = tl_graph_select(
            step->graph, tl_builder_parameter(builder, TL_RUN_ALIVE), value, constant(step, NAN));
        add_results(step, &output, 1);
    }
    add_results(step, &status, 1);
    return status;
}

/* Keeps each guard in the ring, and returns whether one may have changed sides: at the new node, or
 * between the nodes, where it rises above them by an eighth of its second difference. */
static TlNodeId watch_guards(TlEquation *step) {
    TlGraph *graph = step->graph;
    const TlScheme *scheme = step->builder.scheme;
    const TlModel *model = scheme->model;
    const TlNodeId zero = constant(step, 0);
    g_autoptr(GArray) guards = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    for (size_t i = 0; i < model->event_count; i++)
        if (model->events[i].trigger != TL_TRIGGER_TIME)
            g_array_append_val(guards, model->events[i].guard);
    g_autofree TlNodeId *map = tl_stage_new_map(&step->builder);
    TlNodeId alarm = tl_stage_evaluate(&step->builder, TL_MOMENT_ARRIVAL, step->next,
                                       (TlNodeId *)guards->data, guards->len, map);
    for (size_t i = 0; i < guards->len; i++) {
        const size_t slot = scheme->first_guard_slot + i;
        const TlNodeId guard = g_array_index(step->loop.kept, TlNodeId, slot) =
            map[tl_id_at(guards, i)];
        const TlNodeId side =
            tl_builder_parameter(&step->builder, (TlRunParameter)(TL_RUN_COUNT + i));
        const TlNodeId after = tl_product(graph, side, guard), before = new_variable(step);
        const TlNodeId rise = tl_difference(graph, after, before), last_rise = new_variable(step);
        const TlNodeId newest = tl_product(graph, side, tl_graph_past(graph, slot, zero));
        const TlNodeId earlier =
            tl_product(graph, side, tl_graph_past(graph, slot, constant(step, 1)));
        add_update(step->loop.carried, before, newest, after);
        add_update(step->loop.carried, last_rise, tl_difference(graph, newest, earlier), rise);
        const TlNodeId peak =
            tl_sum(graph, binary(step, TL_OP_MAX, before, after),
                   tl_product(graph, constant(step, 0.25), tl_difference(graph, last_rise, rise)));
        const TlNodeId soon =
            tl_sum(graph, after, tl_product(graph, constant(step, JUST_AFTER), rise));
        const TlNodeId top = binary(step, TL_OP_MAX, peak, soon);
        const TlNodeId is_resting = binary(step, TL_OP_AND, binary(step, TL_OP_EQUAL, before, zero),
                                           binary(step, TL_OP_EQUAL, after, zero));
        alarm = binary(step, TL_OP_OR, alarm,
                       negation(step, binary(step, TL_OP_OR, binary(step, TL_OP_LESS, top, zero),
                                             is_resting)));
    }
    return alarm;
}

static void write_step(TlEquation *step) {
    const TlScheme *scheme = step->builder.scheme;
    TlLoop *loop = &step->loop;
    tl_equation_write_stages(step);
    TlNodeId is_solved = constant(step, 0), status = step->begin_status;
    if (!scheme->is_implicit || step->builder.kernel == TL_KERNEL_NIM_STEP)
        is_solved = iterate_nim(step);
    else if (scheme->iterates_newton)
        is_solved = iterate_newton(step);
    if (loop->iterates->len > 0)
        status = tl_status_join(step->graph, status, gather_status(step));
    else
        memcpy(step->next, step->y, step->n * sizeof(TlNodeId));

    /* The quantities of an unsolved step mean nothing, and neither does their status. */
    const TlNodeId arrival = write_quantities(step, TL_MOMENT_ARRIVAL, step->next, status);
    status = arrival == status ? status : tl_graph_select(step->graph, is_solved, arrival, status);
    g_array_index(loop->results, TlNodeId, scheme->quantity_count) = status;
    loop->output_count = scheme->quantity_count;
    if (!tl_builder_is_late(&step->builder)) {
        add_results(step, &is_solved, 1);
        add_results(step, step->next, step->n);
        add_results(step, step->v1, step->n);
        add_results(step, step->f, step->n);
    }

    g_array_append_vals(loop->states, step->next, (guint)step->n);
    g_array_set_size(loop->kept, (guint)scheme->slot_count);
    for (size_t i = 0; i < step->n; i++)
        if (scheme->slots[i] != TL_NOT_FOUND)
            g_array_index(loop->kept, TlNodeId, scheme->slots[i]) = step->next[i];
    const TlNodeId sum = tl_sum_of(step->graph, step->next, step->n);
    const TlNodeId is_good = binary(step, TL_OP_AND, is_solved, is_finite(step, sum));
    if (scheme->slot_count > scheme->first_guard_slot)
        status = binary(step, TL_OP_OR, status, watch_guards(step));
    loop->alarm = binary(step, TL_OP_AND, binary(step, TL_OP_OR, status, negation(step, is_good)),
                         tl_builder_parameter(&step->builder, TL_RUN_ALIVE));
}

static void write_start(TlEquation *step) {
    TlGraphBuilder *builder = &step->builder;
    const TlScheme *scheme = builder->scheme;
    write_quantities(step, TL_MOMENT_BEGIN, step->y, constant(step, 0));
    TlNodeId *initial = step->next;
    for (size_t i = 0; i < step->n; i++)
        initial[i] = scheme->model->states[i].initial;
    g_autofree TlNodeId *map = tl_stage_new_map(builder);
    tl_stage_evaluate(builder, TL_MOMENT_BEGIN, step->y, initial, step->n, map);
    for (size_t i = 0; i < step->n; i++)
        add_results(step, &map[initial[i]], 1);
    for (size_t i = 0; i < scheme->delay_count; i++) {
        if (scheme->delays[i]->kind == TL_DELAY_CONSTANT) {
            const TlNodeId lag = tl_builder_lag(builder, scheme->delays[i]);
            add_results(step, &lag, 1);
        }
    }
}

TlProgram *tl_step_program(const TlScheme *scheme, TlKernel kernel) {
    TlEquation step;
    tl_equation_init(&step, scheme, kernel);
    bool fits = true;
    if (kernel == TL_KERNEL_START)
        write_start(&step);
    else if (kernel == TL_KERNEL_ARRIVAL)
        write_quantities(&step, TL_MOMENT_ARRIVAL, step.v, constant(&step, 0));
    else if (kernel >= TL_KERNEL_RESIDUAL)
        fits = tl_equation_write_for_newton(&step, kernel >= TL_KERNEL_HELD_RESIDUAL,
                                            kernel == TL_KERNEL_SLOPE ||
                                                kernel == TL_KERNEL_HELD_SLOPE);
    else
        write_step(&step);
    fits &= !tl_builder_too_large(&step.builder, 1);
    TlProgram *program = fits ? tl_program_new(step.graph, &step.loop, false) : NULL;
    tl_equation_clear(&step);
    return program;
}
