/* Pseudo-arclength continuation with a second-order predictor. The step is limited after the
 * correction, by the distance covered and by the angle through which the tangent has turned. */
#include "analysis/continuation/tracer.h"

#include "analysis/continuation/between.h"
#include "analysis/continuation/defining-system.h"
#include "analysis/continuation/locate.h"

#include <math.h>

enum {
    MOST_STEPS = 600,
};

/* In the metric of tl_equations_metric, in which a parameter's range is 1. */
static const double FIRST_STEP = 0.004, SHORTEST_STEP = 1e-6, LONGEST_STEP = 0.1;
static const double LONGEST_PARAMETER_STEP = 0.025;
static const double WANTED_ANGLE = 0.15, LARGEST_ANGLE = 0.4;

void tl_tracer_begin(TlTracer *tracer, const TlProfile *direction, double sign) {
    tl_tracer_clear(tracer);
    tracer->start = tl_tracer_last(tracer);
    tracer->direction = tl_profile_resample_like(direction, tracer->start->profile);
    tl_profile_scale(tracer->direction, sign);
    g_autofree double *metric = tl_equations_metric(tracer->path.equations, tracer->start->profile);
    tl_metric_normalise(metric, tracer->direction);
    tracer->step = FIRST_STEP;
    tracer->steps = tracer->stalled = 0;
    tracer->path.tolerance = TL_MESH_TOLERANCE;
}

void tl_tracer_clear(TlTracer *tracer) {
    g_clear_pointer(&tracer->direction, tl_profile_free);
    g_clear_pointer(&tracer->bend, tl_profile_free);
}

static bool varies(const TlTracer *tracer, size_t parameter) {
    return tracer->path.type != TL_POINT_REGULAR || parameter == tracer->path.parameter;
}

/* Shortens the way from the last point to `guess`, so that it ends where it first meets the mark or
 * the end of a range. Returns that parameter, or TL_NOT_FOUND. */
static size_t stop_at_limit(const TlTracer *tracer, TlProfile *guess) {
    g_autoptr(TlProfile) last = tl_profile_resample_like(tl_tracer_last(tracer)->profile, guess);
    size_t fixed = TL_NOT_FOUND;
    double fraction = 1, value = 0;
    for (size_t k = 0; k < 6; k++) {
        const size_t parameter = k / 3;
        const TlParameterRange *range = &tracer->path.equations->ranges[parameter];
        const double limit = (double[]){range->low, range->high, tracer->mark}[k % 3];
        const double from = last->parameters[parameter];
        const double share = (limit - from) / (guess->parameters[parameter] - from);
        if (varies(tracer, parameter) && share > 0 && share < fraction) {
            fraction = share;
            fixed = parameter;
            value = limit;
        }
    }
    if (fixed != TL_NOT_FOUND) {
        const double other = last->parameters[1 - fixed];
        tl_profile_scale(guess, fraction);
        tl_profile_add(guess, 1 - fraction, last);
        guess->parameters[fixed] = value;
        if (!varies(tracer, 1 - fixed))
            guess->parameters[1 - fixed] = other;
    }
    return fixed;
}

static double parameter_distance(const TlTracer *tracer, const TlProfile *a, const TlProfile *b) {
    return hypot((a->parameters[0] - b->parameters[0]) / tl_tracer_width(tracer, 0),
                 (a->parameters[1] - b->parameters[1]) / tl_tracer_width(tracer, 1));
}

/* By the secant, or a Hopf curve would change over to another pair of roots that passes near. */
static double predict_frequency(const TlTracer *tracer, const TlProfile *guess) {
    const TlCurvePoint *last = tl_tracer_last(tracer), *before = tl_tracer_before_last(tracer);
    const double frequency = cimag(last->critical);
    if (!before)
        return frequency;
    const double change = (frequency - cimag(before->critical)) *
                          parameter_distance(tracer, guess, last->profile) /
                          parameter_distance(tracer, last->profile, before->profile);
    return fabs(change) < frequency / 4 ? frequency + change : frequency;
}

static TlCurvePoint *predict_and_correct(TlTracer *tracer, double step) {
    const TlCurvePoint *last = tl_tracer_last(tracer);
    g_autoptr(TlProfile) guess = tl_profile_copy(last->profile);
    tl_profile_add(guess, step, tracer->direction);
    if (tracer->bend)
        tl_profile_add(guess, step * step / 2, tracer->bend);
    if (tracer->path.type == TL_POINT_REGULAR)
        guess->parameters[1 - tracer->path.parameter] =
            last->profile->parameters[1 - tracer->path.parameter];
    tracer->path.slope = last->slope;
    TlGuess where = {guess, tracer->direction, last->tangents[0], stop_at_limit(tracer, guess)};
    tracer->path.frequency = predict_frequency(tracer, guess);
    g_autoptr(TlCurvePoint) point = tl_solution_path_solve_adaptively(&tracer->path, &where);
    if (!point)
        return NULL;
    where.profile = point->profile;
    where.fixed = stop_at_limit(tracer, point->profile);
    return where.fixed == TL_NOT_FOUND ? g_steal_pointer(&point)
                                       : tl_solution_path_solve_adaptively(&tracer->path, &where);
}

/* How a step has gone. */
typedef struct {
    TlProfile *direction, *bend;
    double length, angle;
} Turn;

static void clear_turn(Turn *turn) {
    g_clear_pointer(&turn->direction, tl_profile_free);
    g_clear_pointer(&turn->bend, tl_profile_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Turn, clear_turn)

/* A curve's own tangent is not known, and the chord stands for it. */
static Turn measure_turn(const TlTracer *tracer, const TlCurvePoint *next) {
    const TlProfile *profile = next->profile;
    g_autofree double *metric = tl_equations_metric(tracer->path.equations, profile);
    g_autoptr(TlProfile) chord = tl_profile_chord(tl_tracer_last(tracer)->profile, profile);
    Turn turn = {.length = sqrt(tl_metric_dot(metric, chord, chord))};
    tl_metric_normalise(metric, chord);
    const bool is_curve = tracer->path.type != TL_POINT_REGULAR;
    turn.direction = tl_profile_copy(is_curve ? chord : next->tangents[0]);
    turn.bend = tl_profile_resample_like(tracer->direction, profile);
    tl_metric_normalise(metric, turn.bend);
    const double cosine = fmin(tl_metric_dot(metric, turn.bend, turn.direction),
                               tl_metric_dot(metric, turn.bend, chord));
    turn.angle = acos(fmin(cosine, 1));
    tl_profile_add(turn.bend, -1, turn.direction);
    tl_profile_scale(turn.bend, turn.angle > LARGEST_ANGLE ? 0 : -1 / turn.length);
    return turn;
}

/* Whether the step has passed through the point at which these orbits are born. */
static bool passes_birth(const TlTracer *tracer, const TlCurvePoint *next) {
    const TlProfile *last = tl_tracer_last(tracer)->profile;
    if (last->interval_count == 0 || last->cycles % 2 == 1 ||
        (tracer->is_born && tracer->steps == 0))
        return false;
    return tl_odd_part_product(tracer->path.equations, last, next->profile) <
           0.1 * tl_odd_part_product(tracer->path.equations, last, last);
}

static TlBranchEnd kind_of_birth(const TlCurvePoint *point) {
    double amplitude = 0;
    for (size_t i = tl_signature_size(point) - point->profile->state_count;
         i < tl_signature_size(point); i++)
        amplitude = hypot(amplitude, point->signature[i]);
    return amplitude < 2 * point->signature[3] && point->profile->cycles == 0 ? TL_END_HOPF
                                                                              : TL_END_HALVING;
}

static TlBranchEnd explain_failure(const TlTracer *tracer) {
    const TlCurvePoint *last = tl_tracer_last(tracer);
    if (tracer->path.type == TL_POINT_HOPF &&
        cimag(last->critical) < 0.05 * cimag(tracer->start->critical))
        return TL_END_FREQUENCY;
    return TL_END_NEWTON;
}

/* The next point, with the step shortened until it is a good one. */
static TlBranchEnd find_next(TlTracer *tracer, TlCurvePoint **found, Turn *turn) {
    const bool is_first = tracer->steps == 0;
    for (int halvings = 0; !tracer->path.is_cancelled; halvings++) {
        const double step = ldexp(tracer->step, -halvings);
        if (step < SHORTEST_STEP)
            return explain_failure(tracer);
        g_autoptr(TlCurvePoint) next = predict_and_correct(tracer, step);
        if (!next)
            continue;
        if (passes_birth(tracer, next)) {
            if (step < FIRST_STEP / 2)
                return kind_of_birth(tl_tracer_last(tracer));
            continue;
        }
        clear_turn(turn);
        *turn = measure_turn(tracer, next);
        /* A corner, as a kink of the equations makes, stays one however short the step. */
        const bool may_turn = (is_first && tracer->is_born) || step < 100 * SHORTEST_STEP;
        if (may_turn ? turn->length < 30 * step
                     : turn->angle <= LARGEST_ANGLE && turn->length <= 1.5 * step &&
                           !tl_crossings_may_cancel(tl_tracer_before_last(tracer),
                                                    tl_tracer_last(tracer), next)) {
            tracer->step = step;
            *found = g_steal_pointer(&next);
            break;
        }
    }
    return TL_END_OPEN;
}

static void adapt_step(TlTracer *tracer, double angle) {
    tracer->step *= CLAMP(WANTED_ANGLE / angle, 0.6, 2);
    tracer->step = CLAMP(tracer->step, 2 * SHORTEST_STEP, LONGEST_STEP);
    for (size_t parameter = 0; parameter < 2; parameter++)
        tracer->step =
            fmin(tracer->step, LONGEST_PARAMETER_STEP * tl_tracer_width(tracer, parameter) /
                                   fabs(tracer->direction->parameters[parameter]));
}

static bool leaves_range(const TlTracer *tracer) {
    const double *values = tl_tracer_last(tracer)->profile->parameters;
    for (size_t parameter = 0; parameter < 2; parameter++) {
        const TlParameterRange *range = &tracer->path.equations->ranges[parameter];
        const double rate = tracer->direction->parameters[parameter];
        if (varies(tracer, parameter) && (rate > 0 ? values[parameter] >= range->high
                                                   : rate < 0 && values[parameter] <= range->low))
            return true;
    }
    return false;
}

static bool has_negative_delay(const TlEquations *equations, const TlCurvePoint *point) {
    if (point->eigenvalues)
        return false;
    g_autoptr(TlDefiningJacobian) jacobian = tl_defining_jacobian_new(equations, point->profile);
    return jacobian && jacobian->reads_future;
}

/* Counts mean something only where the eigenvalues are accurate, and not yet at a birth, where a
 * second multiplier is 1. */
static bool can_compare(const TlTracer *tracer, const TlCurvePoint *next) {
    return !tracer->is_born && tl_curve_point_is_accurate(tl_tracer_last(tracer)) &&
           tl_curve_point_is_accurate(next);
}

TlBranchEnd tl_tracer_step(TlTracer *tracer) {
    TlSolutionPath *path = &tracer->path;
    if (leaves_range(tracer) && !(tracer->is_born && tracer->steps == 0))
        return TL_END_RANGE;
    if (tracer->steps >= MOST_STEPS)
        return TL_END_LENGTH;
    g_autoptr(TlCurvePoint) next = NULL;
    g_auto(Turn) turn = {0};
    const TlBranchEnd end = find_next(tracer, &next, &turn);
    if (!next)
        return path->is_cancelled ? TL_END_OPEN : end;
    if (has_negative_delay(path->equations, next))
        return TL_END_DELAY;

    const TlCurvePoint *last = tl_tracer_last(tracer);
    const bool closes =
        tracer->steps > 4 && tl_solution_path_passes(path, last, next, tracer->start);
    g_autoptr(GPtrArray) found =
        g_ptr_array_new_with_free_func((GDestroyNotify)tl_curve_point_free);
    const size_t unverified =
        can_compare(tracer, next) ? tl_locate_bifurcations(path, last, next, found) : 0;
    if (path->is_cancelled)
        return TL_END_OPEN;

    tracer->branch->unverified += unverified;
    tracer->is_born &= !next->is_decided;
    g_ptr_array_extend_and_steal(tracer->branch->points, g_steal_pointer(&found));
    g_ptr_array_add(tracer->branch->points, g_steal_pointer(&next));
    tl_tracer_clear(tracer);
    tracer->direction = g_steal_pointer(&turn.direction);
    tracer->bend = g_steal_pointer(&turn.bend);
    tracer->steps++;
    adapt_step(tracer, turn.angle);
    return closes ? TL_END_CLOSED : tl_tracer_check_progress(tracer);
}
