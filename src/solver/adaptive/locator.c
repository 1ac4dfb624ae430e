/* Locates discontinuities: the zeros of the switching functions, and the times at which a varying
 * delayed time passes a breaking point. Those that depend on t alone are found before a step, the
 * others on its dense output. */
#include "solver/adaptive/locator.h"

#include "engine/rounding.h"
#include "solver/adaptive/scan.h"

#include <math.h>
#include <string.h>

enum {
    MOST_ROUNDS = 256 /* of settling; more than switches can be nested */
};

static const double SHARE_ROUNDING = 1e-14;

typedef enum {
    WATCH_TIME,
    WATCH_SWITCHES,
    WATCH_DELAYS,
    WATCH_KINDS,
} WatchKind;

/* Guards that are scanned together: those of some switches, then some delayed times. */
typedef struct {
    TlScanner scanner;
    TlSystem *system;
    TlFormulas guards;
    TlRounding *rounding;
    size_t *sources; /* the switch or delay of each guard */
    size_t switch_count;
    double *values, *end_values;
    double *rounding_errors;
    const TlSegment *segment; /* gives the states; NULL for those of the system's point */
    double *spare_rates;
} Watch;

struct TlLocator {
    TlSystem *system;
    Watch watches[WATCH_KINDS];
    double *old_modes, *jumps; /* as in TlModeChange */
    bool has_settled, has_guards_before_jump;
};

static bool slides(const Watch *watch, size_t guard, double *share) {
    return guard < watch->switch_count && watch->system->sliding &&
           tl_sliding_share(watch->system->sliding, watch->sources[guard], share);
}

/* In place of the guard of a switch that slides stands its share, which must stay in [0, 1]. */
static void measure(TlScanner *scanner, double time, double *guards) {
    Watch *watch = (Watch *)scanner;
    TlSystem *system = watch->system;
    if (watch->segment)
        tl_system_move_along(system, watch->segment, time);
    TlPastReader *reader = tl_system_reader(system, time);
    system->measurements++;
    tl_evaluator_run(watch->guards.evaluator, time, system->point, reader, guards);
    if (watch->spare_rates &&
        tl_sliding_rates(system->sliding, time, system->point, reader, watch->spare_rates))
        for (size_t k = 0; k < watch->switch_count; k++)
            slides(watch, k, &guards[k]);
}

static void watch_init(Watch *watch, TlSystem *system, WatchKind kind) {
    const TlExperiment *experiment = system->experiment;
    const TlDelays *delays = &system->delays;
    TlLocked *locked = &system->locked;
    g_autofree TlNodeId *guards = g_new(TlNodeId, locked->switch_count + delays->count);
    watch->system = system;
    watch->sources = g_new(size_t, locked->switch_count + delays->count);
    size_t count = 0;
    for (size_t k = 0; k < locked->switch_count; k++) {
        if (kind != (locked->switches[k].uses == TL_USES_TIME ? WATCH_TIME : WATCH_SWITCHES))
            continue;
        watch->sources[count] = k;
        guards[count++] = locked->switches[k].watched;
    }
    watch->switch_count = count;
    for (size_t d = 0; d < delays->count; d++) {
        const TlLag *lag = &delays->lags[d];
        if (lag->time == TL_NO_NODE || lag->kind == TL_DELAY_CONSTANT ||
            kind != (lag->kind == TL_DELAY_TIME_DEPENDENT ? WATCH_TIME : WATCH_DELAYS))
            continue;
        watch->sources[count] = d;
        guards[count++] = lag->watched;
    }
    tl_scanner_init(&watch->scanner, measure, count, experiment->end - experiment->start);
    if (count == 0)
        return;
    watch->guards = tl_formulas_of(locked->graph, guards, count, experiment->parameters);
    watch->values = g_new0(double, count);
    watch->end_values = g_new0(double, count);
    watch->rounding_errors = g_new0(double, count);
    if (kind != WATCH_TIME)
        watch->rounding = tl_rounding_new(locked->graph, guards, count, experiment->parameters);
    if (kind == WATCH_SWITCHES && system->sliding)
        watch->spare_rates = g_new(double, system->state_count);
}

TlLocator *tl_locator_new(TlSystem *system) {
    TlLocator *locator = g_new0(TlLocator, 1);
    locator->system = system;
    locator->jumps = g_new0(double, system->locked.switch_count + 1);
    locator->old_modes = g_new0(double, system->locked.switch_count + 1);
    for (WatchKind kind = 0; kind < WATCH_KINDS; kind++)
        watch_init(&locator->watches[kind], system, kind);
    return locator;
}

void tl_locator_free(TlLocator *locator) {
    for (WatchKind kind = 0; kind < WATCH_KINDS; kind++) {
        Watch *watch = &locator->watches[kind];
        tl_scanner_clear(&watch->scanner);
        tl_formulas_clear(&watch->guards);
        g_clear_pointer(&watch->rounding, tl_rounding_free);
        g_free(watch->sources);
        g_free(watch->values);
        g_free(watch->end_values);
        g_free(watch->rounding_errors);
        g_free(watch->spare_rates);
    }
    g_free(locator->old_modes);
    g_free(locator->jumps);
    g_free(locator);
}

/* A state that leaves 0 like t³ may first dip below it by a sliver of its error. That is no event.
 */
static void allow_for_error(Watch *watch, double end) {
    const double tolerance = watch->system->experiment->method.tolerance;
    measure(&watch->scanner, watch->segment->start, watch->values);
    measure(&watch->scanner, end, watch->end_values);
    for (size_t k = 0; k < watch->scanner.count; k++) {
        const double change = fabs(watch->end_values[k] - watch->values[k]);
        double share;
        watch->scanner.rounding[k] =
            (slides(watch, k, &share) ? SHARE_ROUNDING : watch->rounding_errors[k]) +
            (isfinite(change) ? 0.01 * tolerance * change : 0);
    }
}

G_NO_INLINE static bool scan(TlLocator *locator, WatchKind kind, const TlSegment *segment,
                             double *end) {
    Watch *watch = &locator->watches[kind];
    TlDelays *delays = &watch->system->delays;
    /* A break may have been added since the pieces were chosen. */
    for (size_t k = watch->switch_count; k < watch->scanner.count; k++) {
        const TlLag *lag = &delays->lags[watch->sources[k]];
        watch->scanner.ranges[k].low = lag->low;
        watch->scanner.ranges[k].high = nextafter(lag->high, -INFINITY);
    }
    const TlSegment *guess = delays->guess;
    watch->segment = segment;
    delays->guess = segment ? segment : guess;
    if (segment)
        allow_for_error(watch, *end);
    const bool found =
        tl_scanner_find(&watch->scanner, delays->step_start, end, delays->resolution);
    delays->guess = guess;
    watch->segment = NULL;
    return found;
}

static bool find(TlLocator *locator, WatchKind kind, const TlSegment *segment, double *end) {
    return locator->watches[kind].scanner.count > 0 && scan(locator, kind, segment, end);
}

bool tl_locator_find_ahead(TlLocator *locator, double *end) {
    return find(locator, WATCH_TIME, NULL, end);
}

bool tl_locator_find_switch(TlLocator *locator, const TlSegment *segment, double *end) {
    return find(locator, WATCH_SWITCHES, segment, end);
}

bool tl_locator_find_delayed_break(TlLocator *locator, const TlSegment *segment, double *end) {
    return find(locator, WATCH_DELAYS, segment, end);
}

bool tl_locator_watch_delays(const TlLocator *locator) {
    return locator->watches[WATCH_DELAYS].scanner.count > 0;
}

static bool follow_guards(Watch *watch) {
    TlSystem *system = watch->system;
    if (watch->scanner.count == 0)
        return false;
    measure(&watch->scanner, system->delays.step_start, watch->values);
    bool changed = false;
    for (size_t k = 0; k < watch->scanner.count; k++) {
        const size_t source = watch->sources[k];
        double share;
        if (k >= watch->switch_count)
            changed |= tl_delays_move(&system->delays, source, watch->values[k]);
        else if (!slides(watch, k, &share))
            changed |= tl_switch_follow(&system->locked.switches[source], watch->values[k],
                                        &system->point[system->state_count + source]);
    }
    return changed;
}

/* A switch that has just stopped sliding is on its side only to within the error, so its range
 * stretches to where its guard is. */
static void set_ranges(Watch *watch) {
    TlSystem *system = watch->system;
    if (watch->spare_rates)
        measure(&watch->scanner, system->delays.step_start, watch->values);
    for (size_t k = 0; k < watch->scanner.count; k++) {
        TlGuardRange *range = &watch->scanner.ranges[k];
        const double guard = watch->values[k];
        double share;
        if (k >= watch->switch_count || isnan(guard)) {
            *range = (TlGuardRange){-INFINITY, INFINITY, isnan(guard)};
        } else if (slides(watch, k, &share)) {
            *range = (TlGuardRange){0, 1, false};
        } else {
            const size_t source = watch->sources[k];
            *range = tl_guard_range_of_mode(system->locked.switches[source].op,
                                            system->point[system->state_count + source]);
            range->low = fmin(range->low, guard);
            range->high = fmax(range->high, guard);
        }
    }
}

static void follow_all(TlLocator *locator) {
    bool changed = true;
    for (size_t round = 0; changed && round < MOST_ROUNDS; round++) {
        changed = tl_delays_move_constant(&locator->system->delays);
        for (WatchKind kind = 0; kind < WATCH_KINDS; kind++)
            changed |= follow_guards(&locator->watches[kind]);
    }
}

void tl_locator_expect_jump(TlLocator *locator) {
    TlSystem *system = locator->system;
    Watch *watch = &locator->watches[WATCH_SWITCHES];
    const double time = system->delays.step_start;
    if (system->sliding)
        tl_evaluator_run(watch->guards.evaluator, time, system->point,
                         tl_system_reader(system, time), watch->end_values);
    locator->has_guards_before_jump = true;
}

/* A guard that jumps when a mode or piece changes is not on its switch, so it cannot slide. */
static void follow_and_slide(TlLocator *locator) {
    TlSystem *system = locator->system;
    Watch *watch = &locator->watches[WATCH_SWITCHES];
    const double time = system->delays.step_start;
    TlPastReader *reader = tl_system_reader(system, time);
    if (!locator->has_guards_before_jump)
        tl_locator_expect_jump(locator);
    locator->has_guards_before_jump = false;
    follow_all(locator);
    tl_evaluator_run(watch->guards.evaluator, time, system->point, reader, watch->values);
    for (size_t k = 0; k < watch->switch_count; k++)
        locator->jumps[watch->sources[k]] =
            fabs(watch->values[k] - watch->end_values[k]) - 16 * watch->rounding_errors[k];
    const TlModeChange event = {time, system->delays.resolution, locator->old_modes,
                                locator->jumps};
    if (tl_sliding_update(system->sliding, &event, system->point, reader))
        follow_all(locator);
    system->delays.slides_on_past = tl_sliding_uses_past(system->sliding);
}

void tl_locator_settle(TlLocator *locator) {
    TlSystem *system = locator->system;
    const double *modes = system->point + system->state_count;
    memcpy(locator->old_modes, modes, system->locked.switch_count * sizeof(double));
    if (system->sliding && locator->has_settled)
        follow_and_slide(locator);
    else
        follow_all(locator);
    for (size_t k = 0; k < system->locked.switch_count; k++)
        if (fabs(modes[k] - locator->old_modes[k]) > 0)
            tl_delays_add_break(&system->delays, system->locked.switches[k].order);
    for (WatchKind kind = 0; kind < WATCH_KINDS; kind++)
        set_ranges(&locator->watches[kind]);
    locator->has_settled = true;
}

void tl_locator_measure_rounding(TlLocator *locator, double time_error,
                                 const double *state_errors) {
    TlSystem *system = locator->system;
    const double time = system->delays.step_start;
    for (WatchKind kind = 0; kind < WATCH_KINDS; kind++) {
        Watch *watch = &locator->watches[kind];
        if (!watch->rounding)
            continue;
        tl_rounding_bound(watch->rounding, time, time_error, system->point, state_errors,
                          tl_system_reader(system, time), watch->rounding_errors);
    }
}
