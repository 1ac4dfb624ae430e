/* Event location. A trial step of the θ-method itself gives the guards at any time in the step, and
 * the secant method, kept inside a bracket by bisection, narrows the first crossing down to
 * rounding. A pair of crossings inside one step shows in the parabola through three values of a
 * guard. */
#include "solver/theta/split/guards.h"

enum {
    MOST_PROBES = 200,
    SECANT_PROBES = 10, /* after these every other probe bisects */
    PROBE_RATIO = 8,
    /* A solution that only touches an edge takes a step for each order of contact to leave it. */
    EDGE_STEPS = 3,
};

/* A guard counts as on its edge while it is this small beside its value a step later. */
static const double EDGE_SHARE = 1e-3;

static void add_guard(GArray *guards, size_t source, size_t event, double sign, bool is_equality) {
    const TlGuard guard = {source, event, sign, is_equality, false, -INFINITY};
    g_array_append_val(guards, guard);
}

void tl_guards_init(TlGuards *guards, TlSubstep *step, const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    GArray *list = g_array_new(FALSE, FALSE, sizeof(TlGuard));
    for (size_t i = 0; i < model->event_count; i++) {
        const TlModelEvent *event = &model->events[i];
        if (event->trigger == TL_TRIGGER_TIME)
            continue;
        add_guard(list, roots->len, i, 1, event->trigger == TL_TRIGGER_CROSSING);
        if (event->trigger == TL_TRIGGER_CROSSING)
            add_guard(list, roots->len, i, -1, true);
        g_array_append_val(roots, event->guard);
        g_array_append_val(roots, event->condition);
    }
    *guards =
        (TlGuards){.step = step, .condition_count = roots->len / 2, .event_guard_count = list->len};
    for (size_t i = 0; i < step->reader->varying_count; i++) {
        add_guard(list, roots->len, TL_NOT_FOUND, 1, false);
        add_guard(list, roots->len, TL_NOT_FOUND, -1, false);
        const TlNodeId time = tl_graph_node(model->graph, step->reader->reads[i].node).args[0];
        g_array_append_val(roots, time);
    }
    if (roots->len > 0)
        guards->formulas = tl_formulas_of(model->graph, (TlNodeId *)roots->data, roots->len,
                                          experiment->parameters);
    guards->results = g_new0(double, roots->len + 1);
    guards->count = list->len;
    guards->guards = (TlGuard *)g_array_free(list, FALSE);
    TlGuardPoint *points[] = {&guards->earlier, &guards->newest, &guards->front, &guards->lower,
                              &guards->upper};
    for (size_t i = 0; i < G_N_ELEMENTS(points); i++)
        *points[i] =
            (TlGuardPoint){NAN, g_new0(double, guards->count), g_new0(bool, guards->count)};
}

void tl_guards_clear(TlGuards *guards) {
    TlGuardPoint *points[] = {&guards->earlier, &guards->newest, &guards->front, &guards->lower,
                              &guards->upper};
    for (size_t i = 0; i < G_N_ELEMENTS(points); i++) {
        g_free(points[i]->values);
        g_free(points[i]->holds);
    }
    tl_formulas_clear(&guards->formulas);
    g_free(guards->results);
    g_free(guards->guards);
}

static void copy_point(const TlGuards *guards, TlGuardPoint *to, const TlGuardPoint *from) {
    to->time = from->time;
    for (size_t i = 0; i < guards->count; i++) {
        to->values[i] = from->values[i];
        to->holds[i] = from->holds[i];
    }
}

/* A delay has left its interval once no rounding can put it back. */
static void measure_delays(TlGuards *guards, TlGuardPoint *point) {
    for (size_t i = guards->event_guard_count; i < guards->count; i++) {
        const TlGuard *guard = &guards->guards[i];
        const TlMeshRead *read = &guards->step->reader->reads[(i - guards->event_guard_count) / 2];
        const double time = guards->results[guard->source];
        point->values[i] = (guard->sign > 0 ? time - read->after : read->before - time) -
                           2 * tl_mesh_rounding(guards->step->mesh, time);
        point->holds[i] = point->values[i] > 0;
    }
}

void tl_guards_look(TlGuards *guards) {
    TlSubstep *step = guards->step;
    TlGuardPoint *front = &guards->front;
    front->time = step->mesh->front_time;
    if (guards->count == 0)
        return;
    tl_evaluator_run(guards->formulas.evaluator, front->time, step->front, &step->reader->base,
                     guards->results);
    for (size_t i = 0; i < guards->event_guard_count; i++) {
        const TlGuard *guard = &guards->guards[i];
        front->values[i] = guard->sign * guards->results[guard->source];
        front->holds[i] =
            guard->is_equality ? front->values[i] >= 0 : guards->results[guard->source + 1] != 0;
    }
    measure_delays(guards, front);
}

static bool probe(TlGuards *guards, double time) {
    if (!tl_substep_try(guards->step, time))
        return false;
    tl_guards_look(guards);
    return true;
}

static bool is_on_edge(const TlGuards *guards, size_t index) {
    return guards->newest.time < guards->guards[index].edge_until;
}

static bool fires_at(const TlGuards *guards, const TlGuardPoint *point, size_t index) {
    return point->holds[index] && !guards->guards[index].holds && !is_on_edge(guards, index);
}

bool tl_guards_fires(const TlGuards *guards, size_t index) {
    return fires_at(guards, &guards->front, index);
}

static bool any_fires(const TlGuards *guards) {
    for (size_t i = 0; i < guards->count; i++)
        if (tl_guards_fires(guards, i))
            return true;
    return false;
}

/* The earliest zero of the lines through two points, among the guards that fire at the upper end.
 * NaN if there is none to go by. */
static double secant_zero(const TlGuards *guards, const TlGuardPoint *a, const TlGuardPoint *b) {
    double first = INFINITY;
    for (size_t i = 0; i < guards->count; i++) {
        if (!fires_at(guards, &guards->upper, i))
            continue;
        const double slope = (b->values[i] - a->values[i]) / (b->time - a->time);
        if (!(slope > 0))
            return NAN;
        first = MIN(first, b->time - b->values[i] / slope);
    }
    return first;
}

/* The crossing lies before `end`, where the front is unless the method failed there. A failure
 * counts as beyond it: the equations need not hold past an event that guards them. */
static bool locate(TlGuards *guards, double end, bool has_failed) {
    TlGuardPoint *lower = &guards->lower, *upper = &guards->upper;
    const double rounding = tl_mesh_rounding(guards->step->mesh, end);
    copy_point(guards, lower, &guards->newest);
    copy_point(guards, upper, &guards->front);
    upper->time = end;
    double guess = has_failed ? NAN : secant_zero(guards, lower, upper);
    bool is_at_upper = true;
    for (int i = 0; i < MOST_PROBES && upper->time - lower->time > rounding; i++) {
        if (!has_failed && fabs(upper->time - guess) <= rounding)
            break;
        const bool is_inside = guess > lower->time - rounding && guess < upper->time;
        double time = is_inside && (i < SECANT_PROBES || i % 2 == 1)
                          ? guess + rounding / 2
                          : (lower->time + upper->time) / 2;
        time = CLAMP(time, lower->time + rounding / 2, upper->time - rounding / 2);
        const bool is_good = probe(guards, time);
        is_at_upper = !is_good || any_fires(guards);
        guards->front.time = time;
        /* The end that gives way is the other point of the next secant, if it is the nearer. */
        TlGuardPoint *moved = is_at_upper ? upper : lower, *kept = is_at_upper ? lower : upper;
        const bool is_nearer = fabs(moved->time - time) < fabs(kept->time - time);
        guess = has_failed || !is_good
                    ? NAN
                    : secant_zero(guards, is_nearer ? moved : kept, &guards->front);
        has_failed = is_at_upper ? !is_good : has_failed;
        copy_point(guards, moved, &guards->front);
    }
    if (end - upper->time <= 2 * rounding && upper->time < end && probe(guards, end) &&
        any_fires(guards))
        return true;
    return (is_at_upper && !has_failed && guards->step->mesh->front_time == upper->time) ||
           probe(guards, upper->time);
}

/* A condition that holds at the step's end may have been false just after the edge, as in a short
 * flight of a ball. Returns such a time, or NaN. */
static double search_after_edge(TlGuards *guards, size_t index, double end) {
    const double now = guards->newest.time, first = guards->newest.values[index];
    const double rounding = tl_mesh_rounding(guards->step->mesh, now);
    double last_rise = guards->upper.values[index] - first, length = (end - now) / PROBE_RATIO;
    while (length > 2 * rounding && probe(guards, now + length)) {
        if (guards->front.values[index] < 0)
            return now + length;
        /* It rises in proportion to the time, and so from the edge on. */
        const double rise = guards->front.values[index] - first;
        if (rise > 0 && fabs(last_rise / rise - PROBE_RATIO) < 1)
            return NAN;
        last_rise = rise;
        length /= PROBE_RATIO;
    }
    return NAN;
}

/* Where the guard's parabola through `third`, the newest point and the step's end turns, if that
 * is inside the step and may lie across 0; else NaN. */
static double turning_time(const TlGuards *guards, const TlGuardPoint *third, size_t index) {
    const TlGuardPoint *begin = &guards->newest, *end = &guards->upper;
    const double sign = guards->guards[index].holds ? -1 : 1;
    const double u0 = sign * begin->values[index], u1 = sign * end->values[index];
    const double length = end->time - begin->time, offset = third->time - begin->time;
    const double slope = (u1 - u0) / length;
    const double bend = (slope - (sign * third->values[index] - u0) / offset) / (length - offset);
    if (!(fabs(slope) < -bend * length))
        return NAN;
    const double turn = (length - slope / bend) / 2;
    const double peak = u0 + turn * (slope + bend * (turn - length));
    return 2 * peak - MAX(u0, u1) > 0 ? begin->time + turn : NAN;
}

/* The earliest time found at which a guard differs from what it is at both ends; else `end`. */
static double search_inside(TlGuards *guards, double end) {
    copy_point(guards, &guards->upper, &guards->front);
    const TlGuardPoint *third = isnan(guards->earlier.time) ? &guards->lower : &guards->earlier;
    const double now = guards->newest.time;
    double first = end;
    for (size_t i = 0; i < guards->event_guard_count; i++) {
        const TlGuard *guard = &guards->guards[i];
        const bool is_quiet = guard->holds || is_on_edge(guards, i);
        if (guards->upper.holds[i] != is_quiet)
            continue;
        if (is_quiet && fabs(guards->newest.values[i]) < EDGE_SHARE * guards->upper.values[i]) {
            first = fmin(first, search_after_edge(guards, i, end));
            continue;
        }
        const double turn = turning_time(guards, third, i);
        const double margin = 4 * tl_mesh_rounding(guards->step->mesh, end);
        if (turn > now + margin && turn < first - margin && probe(guards, turn) &&
            guards->front.holds[i] != is_quiet)
            first = turn;
    }
    return first;
}

static bool is_about_to_fire(const TlGuards *guards, size_t index, double margin) {
    const TlGuardPoint *begin = &guards->newest, *end = &guards->front;
    return !guards->guards[index].holds && !end->holds[index] &&
           -end->values[index] * (end->time - begin->time) <
               (end->values[index] - begin->values[index]) * margin;
}

/* An event that comes within rounding after the front fires there, as `when t > 5` does at t = 5.
 * So a row has the value after it, as in the reference. */
static bool take_imminent(TlGuards *guards) {
    const double end = guards->front.time, margin = 2 * tl_mesh_rounding(guards->step->mesh, end);
    bool any = false;
    for (size_t i = 0; i < guards->event_guard_count; i++)
        any |= is_about_to_fire(guards, i, margin);
    if (!any || end == guards->step->mesh->grid.end)
        return true;
    const bool has_looked = probe(guards, end + margin);
    copy_point(guards, &guards->upper, &guards->front);
    if (!probe(guards, end))
        return false;
    for (size_t i = 0; has_looked && i < guards->event_guard_count; i++)
        guards->front.holds[i] |= guards->upper.holds[i] && is_about_to_fire(guards, i, margin);
    return true;
}

bool tl_guards_step(TlGuards *guards, double end) {
    /* After a jump the step's middle is the parabola's third point. */
    if (guards->event_guard_count > 0 && isnan(guards->earlier.time)) {
        guards->lower.time = NAN;
        if (probe(guards, (guards->newest.time + end) / 2))
            copy_point(guards, &guards->lower, &guards->front);
    }
    if (!probe(guards, end))
        return guards->event_guard_count > 0 && locate(guards, end, true);
    if (guards->event_guard_count > 0) {
        end = search_inside(guards, end);
        if (guards->step->mesh->front_time != end && !probe(guards, end))
            return false;
    }
    return (!any_fires(guards) || locate(guards, end, false)) && take_imminent(guards);
}

void tl_guards_arrive(TlGuards *guards, unsigned *due) {
    for (size_t i = 0; i < guards->event_guard_count; i++) {
        TlGuard *guard = &guards->guards[i];
        due[guard->event] += tl_guards_fires(guards, i);
        guard->holds = guards->front.holds[i];
        if (guard->holds || guards->front.values[i] < 0)
            guard->edge_until = -INFINITY;
    }
    const TlGuardPoint oldest = guards->earlier;
    guards->earlier = guards->newest;
    guards->newest = oldest;
    copy_point(guards, &guards->newest, &guards->front);
}

static void put_on_edge(const TlGuards *guards, TlGuard *guard, bool is_on) {
    guard->edge_until =
        is_on ? guards->front.time + EDGE_STEPS * guards->step->mesh->grid.step : -INFINITY;
}

/* An equality fires by a jump only if that lands on it. Having fired, it is on its edge for the
 * way back too. */
void tl_guards_jump(TlGuards *guards, size_t cause, unsigned *due) {
    for (size_t i = 0; i < guards->event_guard_count; i++) {
        TlGuard *guard = &guards->guards[i];
        const double value = guards->front.values[i];
        const bool has_moved = value != guards->newest.values[i];
        if (!guard->holds && guards->front.holds[i] && (!guard->is_equality || value == 0))
            due[guard->event]++;
        guard->holds = guards->front.holds[i];
        if (has_moved || cause == guard->event)
            put_on_edge(guards, guard, !guard->holds && (value == 0 || !has_moved));
    }
    guards->earlier.time = NAN;
    copy_point(guards, &guards->newest, &guards->front);
}

void tl_guards_begin(TlGuards *guards) {
    for (size_t i = 0; i < guards->event_guard_count; i++) {
        TlGuard *guard = &guards->guards[i];
        guard->holds = guards->front.holds[i];
        put_on_edge(guards, guard, !guard->holds && guards->front.values[i] == 0);
    }
    copy_point(guards, &guards->newest, &guards->front);
}

void tl_guards_follow_delays(TlGuards *guards) {
    measure_delays(guards, &guards->newest);
}
