/* The global error of each compared method: its distance from the true solution at the nodes. The
 * true solution is sampled a block at a time, and each method then catches up with it. */
#include "boards/explore/comparison.h"

#include "plot/data/scale.h"

#include <math.h>

/* The trace's column with the one measured state at every node, else TL_NOT_FOUND. */
static size_t find_known_column(const TlComparison *comparison, const TlTrace *trace) {
    const TlMeasured measured = comparison->selection.measured;
    if (!trace->is_finished || !trace->times || measured.count > 1 ||
        trace->span.first != comparison->span.first)
        return TL_NOT_FOUND;
    for (size_t i = 0; i < trace->traced.wave_count; i++)
        if (trace->traced.waves[i] == measured.first)
            return i;
    return TL_NOT_FOUND;
}

static void start_compared(TlComparison *comparison, const TlTrace *trace, GArray *times) {
    const size_t known = find_known_column(comparison, trace);
    comparison->compared_count = tl_compared_count(trace->experiment);
    for (TlComparedMethod i = 0; i < comparison->compared_count; i++) {
        TlComparedRun *which = &comparison->compared[i];
        const bool is_own = i == tl_compared_own(trace->experiment);
        which->next_node = comparison->span.first;
        if (comparison->selection.spares_errors && !is_own)
            continue;
        which->errors = tl_time_series_new(&comparison->span, times);
        if (is_own && known != TL_NOT_FOUND) {
            which->known = tl_time_series_curve(trace->series[known]);
            which->outcome = trace->outcome;
        } else {
            which->solution =
                tl_compared_solution(trace->experiment, i, comparison->selection.measured);
        }
    }
}

static void start_finer_run(TlComparison *comparison) {
    TlMethod method = comparison->experiment->method;
    method.step /= TL_FINER_RUN_STEPS;
    g_autoptr(TlExperiment) finer =
        tl_experiment_with(comparison->experiment, &method, comparison->experiment->end);
    comparison->is_against_finer_run = true;
    comparison->is_finished = !tl_experiment_check(finer, NULL);
    if (!comparison->is_finished)
        comparison->finer_run =
            tl_solver_new(finer, comparison->quantities, comparison->true_values.column_count);
}

/* Returns how many columns there are. */
static size_t list_quantities(TlComparison *comparison, TlMeasured measured) {
    const TlTraced *traced = &comparison->selection.traced;
    comparison->quantities = g_new(size_t, measured.count + traced->wave_count);
    size_t count = 0;
    for (; count < measured.count; count++)
        comparison->quantities[count] = measured.first + count;
    for (size_t i = 0; i < traced->wave_count; i++) {
        const size_t wave = traced->waves[i];
        const bool is_measured = wave >= measured.first && wave < measured.first + measured.count;
        comparison->wave_columns[i] = is_measured ? wave - measured.first : count;
        if (!is_measured)
            comparison->quantities[count++] = wave;
    }
    return count;
}

TlComparison *tl_comparison_new(const TlTrace *trace, const TlSelection *selection,
                                const TlNodeRange *span, bool has_compared) {
    const TlMeasured measured = has_compared ? selection->measured : (TlMeasured){0, 0};
    TlComparison *comparison = g_new(TlComparison, 1);
    *comparison = (TlComparison){
        .experiment = tl_experiment_copy(trace->experiment),
        .selection = *selection,
        .span = *span,
        .next_node = span->first,
        .checked_node = span->first,
        .status = {.kind = TL_TRUE_REFERENCE,
                   .reliable_until = INFINITY,
                   .unstable_from = INFINITY},
    };
    const size_t column_count = list_quantities(comparison, measured);
    const size_t capacity = tl_columns_capacity(column_count);
    comparison->true_values = tl_columns_make(column_count, capacity);
    comparison->values = tl_columns_make(measured.count, capacity);
    comparison->scratch = g_new(double, capacity);

    g_autoptr(GArray) times = trace->times && tl_node_range_equal(&trace->span, span)
                                  ? g_array_ref(trace->times)
                                  : tl_node_range_times(span);
    for (size_t i = 0; i < selection->traced.wave_count; i++)
        comparison->waves[i] = tl_time_series_new(span, times);
    if (has_compared)
        start_compared(comparison, trace, times);
    if (selection->spares_errors && !tl_model_has_exact(trace->experiment->model))
        start_finer_run(comparison);
    return comparison;
}

static void free_solvers(TlComparison *comparison) {
    g_clear_pointer(&comparison->finer_run, tl_solver_free);
    for (size_t i = 0; i < comparison->compared_count; i++)
        g_clear_pointer(&comparison->compared[i].solution, tl_solver_free);
}

void tl_comparison_free(TlComparison *comparison) {
    free_solvers(comparison);
    for (size_t i = 0; i < comparison->compared_count; i++) {
        g_clear_pointer(&comparison->compared[i].errors, tl_time_series_free);
        tl_curve_clear(&comparison->compared[i].known);
    }
    for (size_t i = 0; i < comparison->selection.traced.wave_count; i++)
        tl_time_series_free(comparison->waves[i]);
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
           tl_traced_same_waves(&comparison->selection.traced, &selection->traced) &&
           comparison->selection.is_signed == selection->is_signed &&
           comparison->selection.spares_errors == selection->spares_errors &&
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

/* Returns how many rows of the block from `node` on it has got. */
static size_t sample_block(TlComparison *comparison, uint64_t node, TlTrueSolution *true_solution,
                           TlMonitor *monitor) {
    const TlNodeRange *span = &comparison->span;
    const TlColumns *true_values = &comparison->true_values;
    /* The true solution checks itself where a block ends, so pauses must not move those ends. */
    const size_t rest_of_block = true_values->capacity - node % true_values->capacity;
    const size_t wanted = (size_t)MIN(rest_of_block, span->end - node);
    tl_grid_fill_times(&span->grid, node, wanted, comparison->scratch);
    TlSolver *finer = comparison->finer_run;
    return finer
               ? tl_solver_sample(finer, comparison->scratch, wanted, true_values->columns, monitor)
               : tl_true_solution_sample(true_solution, comparison->scratch, wanted,
                                         comparison->quantities, true_values->column_count,
                                         true_values->columns, monitor);
}

static void sample_true_solution(TlComparison *comparison, TlTrueSolution *true_solution,
                                 TlMonitor *monitor) {
    const TlColumns *true_values = &comparison->true_values;
    TlSolver *finer = comparison->finer_run;
    const size_t count = sample_block(comparison, comparison->next_node, true_solution, monitor);
    comparison->true_solution_rows = count;
    comparison->is_finished =
        count == 0 && tl_outcome_is_failure(finer ? tl_solver_outcome(finer)
                                                  : tl_true_solution_outcome(true_solution));
    for (size_t i = 0; i < comparison->selection.traced.wave_count; i++)
        tl_time_series_append(comparison->waves[i],
                              true_values->columns[comparison->wave_columns[i]], count);

    for (size_t i = 0; i < comparison->values.column_count; i++) {
        const TlRange range = tl_values_range(true_values->columns[i], count);
        comparison->size = fmax(comparison->size, fmax(-range.low, range.high));
    }
}

/* Gives each error in the scratch the sign of the difference that it measures. */
static void restore_signs(TlComparison *comparison, double *const *values, size_t first_row,
                          size_t count) {
    for (size_t i = 0; i < comparison->values.column_count; i++) {
        for (size_t row = 0; row < count; row++) {
            const double difference =
                values[i][row] - comparison->true_values.columns[i][first_row + row];
            if (difference == -comparison->scratch[row])
                comparison->scratch[row] = difference;
        }
    }
}

/* Takes a compared method through the block. False if the monitor said to pause before its end. */
static bool catch_up(TlComparison *comparison, TlComparedRun *which, TlMonitor *monitor) {
    const uint64_t end = comparison->next_node + comparison->true_solution_rows;
    const size_t behind = (size_t)(which->next_node - comparison->span.first);
    size_t count = (size_t)(end - which->next_node);
    double *known = NULL;
    if (count > 0 && behind < tl_curve_length(&which->known)) {
        count = MIN(count, tl_curve_length(&which->known) - behind);
        known = &g_array_index(which->known.values, double, behind);
    } else if (which->solution && count > 0) {
        count = tl_solver_read_nodes(which->solution, which->next_node, count,
                                     comparison->values.columns, monitor);
    } else {
        return true;
    }
    double *const *values = known ? &known : comparison->values.columns;
    const size_t first_row = (size_t)(which->next_node - comparison->next_node);
    tl_measure_errors(values, comparison->true_values.columns, comparison->values.column_count,
                      first_row, count, comparison->scratch);
    if (comparison->selection.is_signed)
        restore_signs(comparison, values, first_row, count);
    tl_time_series_append(which->errors, comparison->scratch, count);
    which->next_node += count;
    if (known || which->next_node == end)
        return which->next_node == end || !which->solution;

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

/* Sampling the same blocks again costs little, and checks at the very same times. */
static void check_block(TlComparison *comparison, TlTrueSolution *true_solution,
                        TlMonitor *monitor) {
    const size_t count = sample_block(comparison, comparison->checked_node, true_solution, monitor);
    comparison->checked_node += count;
    comparison->is_finished =
        comparison->checked_node == comparison->span.end ||
        (count == 0 && tl_outcome_is_failure(tl_true_solution_outcome(true_solution)));
    comparison->awaits_check = !comparison->is_finished;
}

void tl_comparison_advance(TlComparison *comparison, TlTrueSolution *true_solution,
                           TlMonitor *monitor) {
    if (comparison->is_finished)
        return;
    const bool is_checking = comparison->awaits_check;
    const bool is_put_off = comparison->puts_off_check && !is_checking &&
                            tl_true_solution_put_off_check(true_solution, true);
    do
        (is_checking ? check_block : work_on_block)(comparison, true_solution, monitor);
    while (!comparison->is_finished &&
           tl_monitor_continue(monitor,
                               tl_node_range_fraction(&comparison->span, comparison->next_node)));
    if (comparison->is_finished)
        free_solvers(comparison);
    if (comparison->is_against_finer_run)
        return;
    if (is_put_off) {
        tl_true_solution_put_off_check(true_solution, false);
        comparison->awaits_check = comparison->is_finished;
        comparison->is_finished = false;
    }
    comparison->status = tl_true_solution_status(true_solution);
    tl_curve_clear(&comparison->uncertainty);
    if (!is_put_off)
        comparison->uncertainty = uncertainty_of(comparison, true_solution);
}
