/* Between events the compiled loop takes the steps. It shares the ring with the splitter, and
 * raises its alarm at a step in which a guard may change sides. */
#include "solver/theta/split/splitter-private.h"

void tl_splitter_share_node(TlSplitter *splitter) {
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

bool tl_splitter_reserve_ring(TlSplitter *splitter) {
    TlStepper *stepper = splitter->stepper;
    const TlScheme *scheme = stepper->scheme;
    const TlMesh *mesh = &splitter->mesh;
    TlLane *lane = &stepper->lanes[0];
    const double nodes = fmin(mesh->reach / mesh->grid.step, (double)mesh->grid.step_count);
    const bool fits = nodes + TL_SPARE_NODES <= (double)tl_ring_largest(&stepper->ring);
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
                              (fits && !isinf(mesh->reach) ? (uint64_t)nodes : 0) + TL_SPARE_NODES);
}

void tl_splitter_resume(TlSplitter *splitter) {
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
