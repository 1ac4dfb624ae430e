/* The θ-method on a grid whose steps are split at every event, and wherever a delayed time comes to
 * a jump of the value or rate that it reads. Between those the solution is smooth enough for
 * θ = ½ to keep order 2. */
#include "solver/model-formulas.h"
#include "solver/theta/split/integrals.h"
#include "solver/theta/split/splitter-private.h"

#include <string.h>

enum {
    /* Where jumps crowd, the rest of a step passes over them. One more for each delay. */
    MOST_CROSSINGS_IN_A_STEP = 16,
};

static TlFormulas quantities_of(const TlScheme *scheme, const double *parameters) {
    const TlModel *model = scheme->model;
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    g_autofree TlNodeId *roots = g_new(TlNodeId, scheme->quantity_count);
    for (size_t i = 0; i < scheme->quantity_count; i++)
        roots[i] = scheme->quantities[i] == TL_TIME_QUANTITY
                       ? tl_graph_time(graph)
                       : model->quantities[scheme->quantities[i]].value;
    return tl_formulas_of(graph, roots, scheme->quantity_count, parameters);
}

TlSplitter *tl_splitter_new(TlStepper *stepper, const TlExperiment *experiment) {
    const TlScheme *scheme = stepper->scheme;
    TlSplitter *splitter = g_new0(TlSplitter, 1);
    splitter->stepper = stepper;
    experiment = splitter->experiment = tl_experiment_copy(experiment);
    splitter->quantities = quantities_of(scheme, experiment->parameters);
    splitter->row = g_new(double, scheme->quantity_count);
    tl_mesh_init(&splitter->mesh, scheme, experiment, &stepper->ring);
    tl_mesh_reader_init(&splitter->reader, &splitter->mesh, experiment);
    tl_substep_init(&splitter->step, &splitter->reader, experiment);
    tl_guards_init(&splitter->guards, &splitter->step, experiment);
    tl_firing_init(&splitter->firing, &splitter->guards, experiment, &splitter->quantities,
                   scheme->quantity_count);
    return splitter;
}

void tl_splitter_free(TlSplitter *splitter) {
    g_clear_pointer(&splitter->reader.integrals, tl_integrals_free);
    tl_firing_clear(&splitter->firing);
    tl_guards_clear(&splitter->guards);
    tl_substep_clear(&splitter->step);
    tl_mesh_reader_clear(&splitter->reader);
    tl_mesh_clear(&splitter->mesh);
    tl_formulas_clear(&splitter->quantities);
    tl_experiment_free(splitter->experiment);
    g_free(splitter->row);
    g_free(splitter);
}

const TlEventLog *tl_splitter_firings(const TlSplitter *splitter) {
    return splitter->firing.log;
}

uint64_t tl_splitter_evaluations(const TlSplitter *splitter) {
    return splitter->step.evaluations - splitter->step_count;
}

/* Returns false. What is undefined may only be the sign of a deeper cause. */
static bool end_run(TlSplitter *splitter, TlStop stop, size_t state) {
    if (stop < TL_STOP_EVENT && splitter->mesh.has_lost)
        stop = TL_STOP_MEMORY;
    else if (stop < TL_STOP_EVENT && splitter->reader.integrals &&
             tl_integrals_have_diverged(splitter->reader.integrals))
        stop = TL_STOP_INTEGRAL;
    tl_stepper_end_lane(splitter->stepper, 0, stop, state);
    splitter->stepper->lanes[0].outcome.time = splitter->mesh.now;
    return false;
}

static bool end_as_step_failed(TlSplitter *splitter) {
    return end_run(splitter, splitter->step.failure.stop, splitter->step.failure.state);
}

static bool write_row(TlSplitter *splitter) {
    TlStepper *stepper = splitter->stepper;
    TlMeshReader *reader = &splitter->reader;
    tl_mesh_reader_take_future(reader, NULL);
    tl_evaluator_run(splitter->quantities.evaluator, splitter->mesh.now, splitter->step.front,
                     &reader->base, splitter->row);
    const size_t future = tl_mesh_reader_take_future(reader, splitter->quantities.evaluator);
    if (future != TL_NOT_FOUND || splitter->mesh.has_lost ||
        (reader->integrals && tl_integrals_have_diverged(reader->integrals)))
        return end_run(splitter, TL_STOP_FUTURE, future);
    for (size_t i = 0; i < stepper->scheme->quantity_count; i++)
        *stepper->frame.outputs[i].values = splitter->row[i];
    stepper->row_count++;
    return true;
}

static bool find_rates(TlSplitter *splitter) {
    tl_mesh_reader_take_future(&splitter->reader, NULL);
    if (!tl_substep_find_rates(&splitter->step))
        return end_as_step_failed(splitter);
    splitter->future =
        tl_mesh_reader_take_future(&splitter->reader, splitter->step.rates.evaluator);
    return true;
}

static bool look_at_guards(TlSplitter *splitter) {
    tl_mesh_reader_take_future(&splitter->reader, NULL);
    tl_guards_look(&splitter->guards);
    const size_t future =
        tl_mesh_reader_take_future(&splitter->reader, splitter->guards.formulas.evaluator);
    return future == TL_NOT_FOUND || end_run(splitter, TL_STOP_FUTURE, future);
}

static bool is_crowded(const TlSplitter *splitter) {
    const TlMesh *mesh = &splitter->mesh;
    return splitter->crossing_count > MOST_CROSSINGS_IN_A_STEP + splitter->reader.confined_count &&
           (splitter->reader.varying_count > 0 || mesh->width > mesh->scheme->first_rate_slot);
}

/* From the left side of the newest point, which is a breaking point, to its right side. */
static bool cross_break(TlSplitter *splitter) {
    if (!look_at_guards(splitter))
        return false;
    tl_guards_jump(&splitter->guards, TL_NOT_FOUND, splitter->firing.due);
    const TlOutcome outcome = tl_firing_run(&splitter->firing);
    if (outcome.stop == TL_STOP_EVENT && !write_row(splitter))
        return false;
    if (outcome.stop != TL_STOP_NONE)
        return end_run(splitter, outcome.stop, outcome.state);
    if (!find_rates(splitter))
        return false;
    tl_mesh_close_break(&splitter->mesh);
    splitter->next_crossing =
        tl_mesh_reader_confine(&splitter->reader, tl_guards_delayed_times(&splitter->guards));
    if (is_crowded(splitter)) {
        tl_mesh_reader_release(&splitter->reader);
        splitter->next_crossing = INFINITY;
    }
    tl_guards_follow_delays(&splitter->guards);
    return true;
}

static bool set_start_values(TlSplitter *splitter) {
    TlSubstep *step = &splitter->step;
    tl_initial_states(splitter->experiment, step->y);
    for (size_t i = 0; i < step->n; i++)
        if (!isfinite(step->y[i]))
            return end_run(splitter, TL_STOP_UNDEFINED, i);
    tl_substep_set_front(step, splitter->mesh.now, step->y);
    return true;
}

void tl_splitter_begin(TlSplitter *splitter) {
    TlMesh *mesh = &splitter->mesh;
    const size_t fault = tl_schedule_fault(splitter->firing.schedule);
    if (fault != TL_NOT_FOUND) {
        end_run(splitter, TL_STOP_SCHEDULE, fault);
        return;
    }
    memcpy(mesh->row, tl_mesh_history(mesh, mesh->now), mesh->width * sizeof(double));
    memcpy(mesh->front_row, mesh->row, mesh->width * sizeof(double));
    if (!set_start_values(splitter))
        return;
    if (mesh->scheme->integral_count > 0)
        tl_integrals_attach(&splitter->reader, splitter->step.front, splitter->experiment);
    if (!tl_splitter_reserve_ring(splitter) || !tl_mesh_break(mesh)) {
        end_run(splitter, TL_STOP_MEMORY, TL_NOT_FOUND);
        return;
    }
    tl_guards_look(&splitter->guards);
    tl_guards_begin(&splitter->guards);
    if (!cross_break(splitter))
        return;
    tl_substep_settle(&splitter->step);
    tl_splitter_share_node(splitter);
    write_row(splitter);
}

static bool is_break_due(const TlSplitter *splitter, bool is_node) {
    const TlMesh *mesh = &splitter->mesh;
    const double latest = mesh->front_time + tl_mesh_rounding(mesh, mesh->front_time);
    bool is_due = !is_node || splitter->next_crossing <= latest || is_crowded(splitter) ||
                  tl_schedule_next(splitter->firing.schedule) <= latest;
    for (size_t i = 0; i < splitter->guards.count; i++)
        is_due |= tl_guards_fires(&splitter->guards, i);
    return is_due;
}

/* The front becomes the newest point. */
static bool arrive(TlSplitter *splitter, bool is_node) {
    TlMesh *mesh = &splitter->mesh;
    const bool is_break = is_break_due(splitter, is_node);
    const bool has_rates = mesh->width > mesh->scheme->first_rate_slot;
    tl_guards_arrive(&splitter->guards, splitter->firing.due);
    if ((has_rates || !is_break) && !find_rates(splitter))
        return false;
    splitter->reader.is_confined = false;
    splitter->crossing_count = is_node ? 0 : splitter->crossing_count + 1;
    if (!tl_mesh_accept_front(mesh, is_node) || (is_break && !tl_mesh_break(mesh)))
        return end_run(splitter, TL_STOP_MEMORY, TL_NOT_FOUND);
    if (is_break && !cross_break(splitter))
        return false;
    tl_substep_settle(&splitter->step);
    return true;
}

/* The increment of the Brownian path is spread evenly over the parts of a step. */
static void draw_noise(TlSplitter *splitter) {
    const TlStepper *stepper = splitter->stepper;
    const TlModel *model = stepper->scheme->model;
    TlSubstep *step = &splitter->step;
    if (model->noise_term_count == 0)
        return;
    tl_evaluator_run(step->noise_factors.evaluator, splitter->mesh.now, step->y,
                     &splitter->reader.base, step->scratch);
    memset(step->noise, 0, step->n * sizeof(double));
    for (size_t i = 0; i < model->noise_term_count; i++)
        step->noise[model->noise_terms[i].state] +=
            step->scratch[i] *
            tl_noise_rate(stepper->noise, &stepper->ring, model->noise_terms[i].channel);
}

static bool take_part(TlSplitter *splitter, double node_time) {
    TlMesh *mesh = &splitter->mesh;
    if (splitter->future != TL_NOT_FOUND)
        return end_run(splitter, TL_STOP_FUTURE, splitter->future);
    const double rounding = tl_mesh_rounding(mesh, node_time);
    double end = MIN(splitter->next_crossing, tl_schedule_next(splitter->firing.schedule));
    end = MAX(end, mesh->now + rounding);
    draw_noise(splitter);
    splitter->reader.is_confined = true;
    if (!tl_guards_step(&splitter->guards, end < node_time - rounding ? end : node_time))
        return end_as_step_failed(splitter);
    const size_t lost = tl_firing_find_lost(&splitter->firing);
    if (lost != TL_NOT_FOUND)
        return end_run(splitter, TL_STOP_ZENO, lost);
    return arrive(splitter, mesh->front_time == node_time);
}

void tl_splitter_step(TlSplitter *splitter) {
    TlStepper *stepper = splitter->stepper;
    tl_splitter_resume(splitter);
    tl_event_log_empty(splitter->firing.log);
    splitter->firing.in_step = 0;
    const double node_time = tl_grid_time(&splitter->mesh.grid, stepper->frame.pass + 1);
    while (stepper->frame.pass == splitter->node)
        if (!take_part(splitter, node_time))
            return;
    splitter->step_count++;
    tl_splitter_share_node(splitter);
    write_row(splitter);
}

double tl_splitter_preview(TlSplitter *splitter, const TlMethod *method, size_t state) {
    TlSubstep *step = &splitter->step;
    tl_splitter_resume(splitter);
    const TlMethod own = step->method;
    step->method = *method;
    draw_noise(splitter);
    const bool is_good =
        tl_substep_try(step, tl_grid_time(&splitter->mesh.grid, splitter->node + 1));
    step->method = own;
    return is_good ? step->front[state] : NAN;
}
