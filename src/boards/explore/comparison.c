/* The global error of each compared method: its distance from the true solution at the nodes. The
 * true solution is sampled a block at a time, and each method then catches up with it. */
#include "boards/explore/comparison.h"

#include <math.h>

static void start_compared(TlComparison *comparison, const TlTrace *trace, GArray *times) {
    const TlMeasured measured = comparison->selection.measured;
    const bool trace_has_values = trace->is_finished && trace->times && measured.count == 1 &&
                                  measured.first == trace->selection.wave &&
                                  trace->span.first == comparison->span.first;
    comparison->compared_count = tl_compared_count(trace->experiment);
    for (TlComparedMethod i = 0; i < comparison->compared_count; i++) {
        TlComparedRun *which = &comparison->compared[i];
        which->errors = tl_time_series_new(&comparison->span, times);
        which->next_node = comparison->span.first;
        if (trace_has_values && i == tl_compared_own(trace->experiment)) {
            which->known = tl_time_series_curve(trace->wave);
            which->outcome = trace->outcome;
        } else {
            which->solution = tl_compared_solution(trace->experiment, i, measured);
        }
    }
}

TlComparison *tl_comparison_new(const TlTrace *trace, const TlSelection *selection,
                                const TlNodeRange *span, bool has_compared) {
    const TlMeasured measured = has_compared ? selection->measured : (TlMeasured){0, 0};
    const bool is_wave_measured =
        selection->wave >= measured.first && selection->wave < measured.first + measured.count;
    const size_t column_count = measured.count + (is_wave_measured ? 0 : 1);
    const size_t capacity = tl_columns_capacity(column_count);
    TlComparison *comparison = g_new(TlComparison, 1);
    *comparison = (TlComparison){
        .experiment = tl_experiment_copy(trace->experiment),
        .selection = *selection,
        .span = *span,
        .next_node = span->first,
        .status.reliable_until = INFINITY,
        .quantities = g_new(size_t, column_count),
        .wave_column = is_wave_measured ? selection->wave - measured.first : measured.count,
        .true_values = tl_columns_make(column_count, capacity),
        .values = tl_columns_make(measured.count, capacity),
        .scratch = g_new(double, capacity),
    };
    for (size_t i = 0; i < column_count; i++)
        comparison->quantities[i] = i < measured.count ? measured.first + i : selection->wave;

    g_autoptr(GArray) times = trace->times && tl_node_range_equal(&trace->span, span)
                                  ? g_array_ref(trace->times)
                                  : tl_node_range_times(span);
    comparison->wave = tl_time_series_new(span, times);
    if (has_compared)
        start_compared(comparison, trace, times);
    return comparison;
}

void tl_comparison_free(TlComparison *comparison) {
    for (size_t i = 0; i < comparison->compared_count; i++) {
        tl_time_series_free(comparison->compared[i].errors);
        g_clear_pointer(&comparison->compared[i].solution, tl_solver_free);
        tl_curve_clear(&comparison->compared[i].known);
    }
    tl_time_series_free(comparison->wave);
    tl_curve_clear(&comparison->uncertainty);
    tl_columns_clear(&comparison->true_values);
    tl_columns_clear(&comparison->values);
    tl_experiment_free(comparison->experiment);
    g_free(comparison->quantities);
    g_free(comparison->scratch);
    g_free(comparison);
}

bool tl_comparison_serves(const TlComparison *comparison, const TlExperiment *experiment,
                          const TlSelection *selection, const TlNodeRange *span,
                          bool has_compared) {
    const TlMeasured measured = comparison->selection.measured;
    return tl_experiment_same_run(comparison->experiment, experiment) &&
           tl_node_range_equal(&comparison->span, span) &&
           comparison->selection.wave == selection->wave &&
           has_compared == (comparison->compared_count > 0) &&
           measured.first == selection->measured.first &&
           measured.count == selection->measured.count;
}

static TlCurve uncertainty_of(const TlComparison *comparison, const TlTrueSolution *true_solution) {
    const int samples = 64;
    const TlGrid *grid = &comparison->span.grid;
    const double until = fmin(tl_true_solution_reliable_until(true_solution),
                              tl_grid_time(grid, comparison->next_node));
    TlCurve curve = {tl_doubles_new((size_t)samples), tl_doubles_new((size_t)samples)};
    for (int sample = 1; sample <= samples && until > grid->start; sample++) {
        const double time = grid->start + (until - grid->start) * sample / samples;
        double largest = 0;
        for (size_t i = 0; i < comparison->values.column_count; i++)
            largest = fmax(largest, tl_true_solution_uncertainty(true_solution,
                                                                 comparison->quantities[i], time));
        g_array_append_val(curve.times, time);
        g_array_append_val(curve.values, largest);
    }
    return curve;
}

static void sample_true_solution(TlComparison *comparison, TlTrueSolution *true_solution,
                                 TlMonitor *monitor) {
    const TlNodeRange *span = &comparison->span;
    const TlColumns *true_values = &comparison->true_values;
    /* The true solution checks itself where a block ends, so pauses must not move those ends. */
    const size_t rest_of_block =
        true_values->capacity - comparison->next_node % true_values->capacity;
    const size_t wanted = (size_t)MIN(rest_of_block, span->end - comparison->next_node);
    tl_grid_fill_times(&span->grid, comparison->next_node, wanted, comparison->scratch);
    const size_t count =
        tl_true_solution_sample(true_solution, comparison->scratch, wanted, comparison->quantities,
                                true_values->column_count, true_values->columns, monitor);
    comparison->true_solution_rows = count;
    comparison->is_finished =
        count == 0 && tl_outcome_is_failure(tl_true_solution_outcome(true_solution));
    tl_time_series_append(comparison->wave, true_values->columns[comparison->wave_column], count);

    double size = comparison->size;
    for (size_t i = 0; i < comparison->values.column_count; i++)
        for (size_t row = 0; row < count; row++)
            if (G_UNLIKELY(fabs(true_values->columns[i][row]) > size))
                size = fabs(true_values->columns[i][row]);
    comparison->size = size;
}

/* Takes a compared method through the block. False if the monitor said to pause before its end. */
static bool catch_up(TlComparison *comparison, TlComparedRun *which, TlMonitor *monitor) {
    const uint64_t end = comparison->next_node + comparison->true_solution_rows;
    const size_t behind = (size_t)(which->next_node - comparison->span.first);
    size_t count = (size_t)(end - which->next_node);
    double *known = NULL;
    if (which->solution && count > 0) {
        count = tl_solver_read_nodes(which->solution, which->next_node, count,
                                     comparison->values.columns, monitor);
    } else if (count > 0 && behind < tl_curve_length(&which->known)) {
        count = MIN(count, tl_curve_length(&which->known) - behind);
        known = &g_array_index(which->known.values, double, behind);
    } else {
        return true;
    }
    tl_measure_errors(known ? &known : comparison->values.columns, comparison->true_values.columns,
                      comparison->values.column_count,
                      (size_t)(which->next_node - comparison->next_node), count,
                      comparison->scratch);
    tl_time_series_append(which->errors, comparison->scratch, count);
    which->next_node += count;
    if (known || which->next_node == end)
        return true;

    const TlOutcome outcome = tl_solver_outcome(which->solution);
    if (count > 0 || !tl_outcome_is_failure(outcome))
        return false;
    which->outcome = outcome;
    g_clear_pointer(&which->solution, tl_solver_free);
    return true;
}

static void work_on_block(TlComparison *comparison, TlTrueSolution *true_solution,
                          TlMonitor *monitor) {
    if (comparison->true_solution_rows == 0)
        sample_true_solution(comparison, true_solution, monitor);
    for (size_t i = 0; i < comparison->compared_count; i++)
        if (!catch_up(comparison, &comparison->compared[i], monitor))
            return;
    comparison->next_node += comparison->true_solution_rows;
    comparison->true_solution_rows = 0;
    comparison->is_finished |= comparison->next_node == comparison->span.end;
}

void tl_comparison_advance(TlComparison *comparison, TlTrueSolution *true_solution,
                           TlMonitor *monitor) {
    if (comparison->is_finished)
        return;
    do
        work_on_block(comparison, true_solution, monitor);
    while (!comparison->is_finished &&
           tl_monitor_continue(monitor,
                               tl_node_range_fraction(&comparison->span, comparison->next_node)));
    comparison->status = tl_true_solution_status(true_solution);
    tl_curve_clear(&comparison->uncertainty);
    comparison->uncertainty = uncertainty_of(comparison, true_solution);
    for (size_t i = 0; comparison->is_finished && i < comparison->compared_count; i++)
        g_clear_pointer(&comparison->compared[i].solution, tl_solver_free);
}
