/* The θ-method on a grid whose steps are split at every event, and wherever a delayed time comes to
 * a jump of the value or rate that it reads. Between those the solution is smooth enough for
 * θ = ½ to keep order 2. */
#include "solver/theta/split/splitter.h"

#include "solver/theta/split/firing.h"
#include "solver/theta/split/integrals.h"

#include <string.h>

enum {
    SPARE_NODES = 4,
    /* Where jumps crowd, the rest of a step passes over them. One more for each delay. */
    MOST_CROSSINGS_IN_A_STEP = 16,
};

struct TlSplitter {
    TlStepper *stepper;
    TlExperiment *experiment;
    TlMesh mesh;
    TlMeshReader reader;
    TlSubstep step;
    TlGuards guards;
    TlFiringState firing;
    TlFormulas quantities; /* the scheme's, with the time as it is */
    double *row;
    bool can_hand_over;
    uint64_t node;         /* the last that it reached itself */
    uint64_t step_count;   /* of its own */
    double next_crossing;  /* of a constant delay */
    size_t crossing_count; /* in this step */
    size_t future;         /* a state whose future the newest rates needed, or TL_NOT_FOUND */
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

/* The kernels go on from these. */
static void share_node(TlSplitter *splitter) {
    TlStepper *stepper = splitter->stepper;
    splitter->node = stepper->frame.pass;
    if (!splitter->can_hand_over)
        return;
    for (size_t i = 0; i < splitter->step.n; i++)
        stepper->frame.variables[i] = splitter->step.y[i];
    double *guards = tl_ring_at(&stepper->ring, splitter->node, splitter->mesh.width, 0);
    for (size_t i = 0; i < splitter->guards.condition_count; i++)
        guards[i] = splitter->guards.results[2 * i];
}

/* Makes room for the constant delays, and tells the kernels of them if they can take any step. */
static bool reserve_ring(TlSplitter *splitter) {
    TlStepper *stepper = splitter->stepper;
    const TlScheme *scheme = stepper->scheme;
    const TlMesh *mesh = &splitter->mesh;
    TlLane *lane = &stepper->lanes[0];
    const double nodes = fmin(mesh->reach / mesh->grid.step, (double)mesh->grid.step_count);
    const bool fits = nodes + SPARE_NODES <= (double)tl_ring_largest(&stepper->ring);
    splitter->can_hand_over = fits && !scheme->has_varying_delay && scheme->integral_count == 0 &&
                              mesh->width == scheme->first_rate_slot &&
                              (!scheme->is_implicit || scheme->iterates_newton);
    lane->shortest_lag = INFINITY;
    lane->longest_lag = mesh->reach / mesh->grid.step;
    for (size_t i = 0; i < splitter->reader.read_count; i++) {
        splitter->can_hand_over &= splitter->reader.reads[i].lag >= 0;
        lane->shortest_lag =
            fmin(lane->shortest_lag, splitter->reader.reads[i].lag / mesh->grid.step);
    }
    return tl_stepper_reserve(stepper,
                              (fits && !isinf(mesh->reach) ? (uint64_t)nodes : 0) + SPARE_NODES);
}

static bool set_start_values(TlSplitter *splitter) {
    const TlModel *model = splitter->experiment->model;
    TlSubstep *step = &splitter->step;
    g_autofree TlNodeId *roots = g_new(TlNodeId, step->n);
    for (size_t i = 0; i < step->n; i++)
        roots[i] = model->states[i].initial;
    g_auto(TlFormulas) initial =
        tl_formulas_of(model->graph, roots, step->n, splitter->experiment->parameters);
    tl_evaluator_run(initial.evaluator, splitter->mesh.now, NULL, NULL, step->y);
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
    if (!reserve_ring(splitter) || !tl_mesh_break(mesh)) {
        end_run(splitter, TL_STOP_MEMORY, TL_NOT_FOUND);
        return;
    }
    tl_guards_look(&splitter->guards);
    tl_guards_begin(&splitter->guards);
    if (!cross_break(splitter))
        return;
    tl_substep_settle(&splitter->step);
    share_node(splitter);
    write_row(splitter);
}

/* After the kernels have taken steps, in which no guard changed its side. */
static void resume(TlSplitter *splitter) {
    TlStepper *stepper = splitter->stepper;
    TlGuards *guards = &splitter->guards;
    const uint64_t node = stepper->frame.pass;
    if (node == splitter->node)
        return;
    splitter->node = node;
    tl_mesh_resume(&splitter->mesh);
    tl_substep_set_front(&splitter->step, splitter->mesh.now, stepper->frame.variables);
    tl_substep_find_rates(&splitter->step);
    tl_substep_settle(&splitter->step);
    for (uint64_t back = 0; back < 2; back++) {
        TlGuardPoint *point = back == 0 ? &guards->newest : &guards->earlier;
        const double *values = tl_ring_at(&stepper->ring, node - back, splitter->mesh.width, 0);
        point->time = tl_grid_time(&splitter->mesh.grid, node - back);
        for (size_t i = 0; i < guards->count; i++)
            point->values[i] = guards->guards[i].sign * values[guards->guards[i].source / 2];
    }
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
    resume(splitter);
    tl_event_log_empty(splitter->firing.log);
    splitter->firing.in_step = 0;
    const double node_time = tl_grid_time(&splitter->mesh.grid, stepper->frame.pass + 1);
    while (stepper->frame.pass == splitter->node)
        if (!take_part(splitter, node_time))
            return;
    splitter->step_count++;
    share_node(splitter);
    write_row(splitter);
}

/* The kernels read the line between two nodes, so they keep a step away from every jump. */
uint64_t tl_splitter_hand_over(TlSplitter *splitter) {
    const TlStepper *stepper = splitter->stepper;
    const TlGuards *guards = &splitter->guards;
    const TlGrid *grid = &splitter->mesh.grid;
    const uint64_t node = stepper->frame.pass;
    if (!splitter->can_hand_over)
        return 0;
    const double now = tl_grid_time(grid, node);
    if (node == splitter->node) {
        if (guards->count > 0 && isnan(guards->earlier.time))
            return 0;
        for (size_t i = 0; i < splitter->reader.confined_count; i++)
            if (now - splitter->reader.reads[i].lag < splitter->reader.reads[i].before + grid->step)
                return 0;
        for (size_t i = 0; i < guards->count; i++) {
            const TlGuard *guard = &guards->guards[i];
            if (now < guard->edge_until || (guard->is_equality && guards->newest.values[i] == 0))
                return 0;
            /* After a split step the guard's last slope stands in for its value a step ago. */
            const double rise = guards->newest.values[i] - guards->earlier.values[i];
            *tl_ring_at(&stepper->ring, node - 1, splitter->mesh.width + guard->source / 2, 0) =
                guard->sign *
                (guards->newest.values[i] - rise * grid->step / (now - guards->earlier.time));
            *tl_stepper_guard_side(stepper, guard->source / 2) =
                guard->holds ? -guard->sign : guard->sign;
        }
    }
    const double until =
        MIN(splitter->next_crossing - grid->step, tl_schedule_next(splitter->firing.schedule));
    const double steps = (until - 2 * tl_mesh_rounding(&splitter->mesh, until) - now) / grid->step;
    return isinf(until) ? UINT64_MAX : steps > 0 ? (uint64_t)MIN(steps, 0x1p62) : 0;
}

double tl_splitter_preview(TlSplitter *splitter, const TlMethod *method, size_t state) {
    TlSubstep *step = &splitter->step;
    resume(splitter);
    const TlMethod own = step->method;
    step->method = *method;
    draw_noise(splitter);
    const bool is_good =
        tl_substep_try(step, tl_grid_time(&splitter->mesh.grid, splitter->node + 1));
    step->method = own;
    return is_good ? step->front[state] : NAN;
}
