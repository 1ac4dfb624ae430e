/* The firing times of `at` and `every` events, taken in rising order. */
#include "solver/schedule.h"

#include "engine/formulas.h"

#include <float.h>
#include <math.h>

static const double MOST_FIRINGS = 1e8;

/* The times are first + k·period, never a running sum. */
typedef struct {
    size_t event;
    double first, period, last;
    double taken, next;
} Series;

struct TlSchedule {
    Series *series;
    size_t count, fault;
    double start, next;
};

static double rounding(const TlSchedule *schedule, const Series *series, double time) {
    return 8 * DBL_EPSILON * (fabs(time) + fabs(schedule->start) + fabs(series->first));
}

static void move_on(const TlSchedule *schedule, Series *series) {
    const double time = series->first + series->taken * series->period;
    const bool is_over = (series->period == 0 && series->taken > 0) ||
                         time > series->last + rounding(schedule, series, time);
    series->next = is_over ? INFINITY : time;
}

static void find_next(TlSchedule *schedule) {
    schedule->next = INFINITY;
    for (size_t i = 0; i < schedule->count; i++)
        schedule->next = MIN(schedule->next, schedule->series[i].next);
}

/* False if its times cannot be taken. */
static bool begin_series(const TlSchedule *schedule, Series *series, bool repeats) {
    const double early = schedule->start - rounding(schedule, series, schedule->start);
    if (!isfinite(series->first) || isnan(series->last) ||
        (repeats && !(series->period > 0 && isfinite(series->period))))
        return false;
    if (series->first < early)
        series->taken = repeats ? ceil((early - series->first) / series->period) : 1;
    move_on(schedule, series);
    return !repeats || isinf(series->next) ||
           ((series->last - series->next) / series->period <= MOST_FIRINGS &&
            series->period > 4 * rounding(schedule, series, series->last));
}

/* First, period and last of each event; what an event lacks is left as it is. */
static void evaluate_times(const TlExperiment *experiment, TlSchedule *schedule) {
    const TlModel *model = experiment->model;
    g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    g_autoptr(GPtrArray) places = g_ptr_array_new();
    for (size_t i = 0; i < schedule->count; i++) {
        Series *series = &schedule->series[i];
        const TlModelEvent *event = &model->events[series->event];
        const TlNodeId parts[] = {event->first, event->period, event->last};
        double *const values[] = {&series->first, &series->period, &series->last};
        for (size_t j = 0; j < G_N_ELEMENTS(parts); j++) {
            if (parts[j] != TL_NO_NODE) {
                g_array_append_val(nodes, parts[j]);
                g_ptr_array_add(places, values[j]);
            }
        }
    }
    if (nodes->len == 0)
        return;
    g_auto(TlFormulas) formulas = tl_formulas_of(model->graph, (const TlNodeId *)nodes->data,
                                                 nodes->len, experiment->parameters);
    g_autofree double *results = g_new(double, nodes->len);
    tl_evaluator_run(formulas.evaluator, 0, NULL, NULL, results);
    for (guint i = 0; i < nodes->len; i++)
        *(double *)places->pdata[i] = results[i];
}

TlSchedule *tl_schedule_new(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    TlSchedule *schedule = g_new(TlSchedule, 1);
    *schedule = (TlSchedule){.series = g_new(Series, model->event_count),
                             .fault = TL_NOT_FOUND,
                             .start = experiment->start};
    for (size_t i = 0; i < model->event_count; i++)
        if (model->events[i].trigger == TL_TRIGGER_TIME)
            schedule->series[schedule->count++] =
                (Series){.event = i, .first = experiment->start, .last = experiment->end};
    evaluate_times(experiment, schedule);
    for (size_t i = schedule->count; i-- > 0;) {
        Series *series = &schedule->series[i];
        if (series->last > experiment->end)
            series->last = experiment->end;
        if (!begin_series(schedule, series, model->events[series->event].period != TL_NO_NODE))
            schedule->fault = series->event;
    }
    find_next(schedule);
    return schedule;
}

void tl_schedule_free(TlSchedule *schedule) {
    g_free(schedule->series);
    g_free(schedule);
}

size_t tl_schedule_fault(const TlSchedule *schedule) {
    return schedule->fault;
}

double tl_schedule_next(const TlSchedule *schedule) {
    return schedule->next;
}

size_t tl_schedule_take(TlSchedule *schedule, double time) {
    for (size_t i = 0; i < schedule->count; i++) {
        Series *series = &schedule->series[i];
        if (series->next > time + rounding(schedule, series, time))
            continue;
        series->taken++;
        move_on(schedule, series);
        find_next(schedule);
        return series->event;
    }
    return TL_NOT_FOUND;
}
