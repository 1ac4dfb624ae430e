#include "boards/explore/comparison.h"

#include <math.h>

static void start_rivals(TlComparison *comparison, const TlTrace *trace, GArray *times) {
    const TlMeasured measured = comparison->choice.measured;
    const bool trace_has_values = trace->is_finished && trace->times && measured.count == 1 &&
                                  measured.first == trace->choice.wave &&
                                  trace->span.first == comparison->span.first;
    comparison->rival_count = tl_rival_count(trace->experiment);
    for (TlRival i = 0; i < comparison->rival_count; i++) {
        TlRivalRun *rival = &comparison->rivals[i];
        rival->errors = tl_series_new(&comparison->span, times);
        rival->next_node = comparison->span.first;
        if (trace_has_values && i == tl_rival_own(trace->experiment)) {
            rival->known = tl_series_curve(trace->wave);
            rival->outcome = trace->outcome;
        } else {
            rival->solution = tl_rival_solution(trace->experiment, i, measured);
        }
    }
}

TlComparison *tl_comparison_new(const TlTrace *trace, const TlChoice *choice, const TlSpan *span,
                                bool has_rivals) {
    const TlMeasured measured = has_rivals ? choice->measured : (TlMeasured){0, 0};
    const bool is_wave_measured =
        choice->wave >= measured.first && choice->wave < measured.first + measured.count;
    const size_t column_count = measured.count + (is_wave_measured ? 0 : 1);
    const size_t capacity = tl_columns_capacity(column_count);
    TlComparison *comparison = g_new(TlComparison, 1);
    *comparison = (TlComparison){
        .experiment = tl_experiment_copy(trace->experiment),
        .choice = *choice,
        .span = *span,
        .next_node = span->first,
        .standing.reliable_until = INFINITY,
        .quantities = g_new(size_t, column_count),
        .wave_column = is_wave_measured ? choice->wave - measured.first : measured.count,
        .truths = tl_columns_make(column_count, capacity),
        .values = tl_columns_make(measured.count, capacity),
        .scratch = g_new(double, capacity),
    };
    for (size_t i = 0; i < column_count; i++)
        comparison->quantities[i] = i < measured.count ? measured.first + i : choice->wave;

    g_autoptr(GArray) times = trace->times && tl_span_equal(&trace->span, span)
                                  ? g_array_ref(trace->times)
                                  : tl_span_times(span);
    comparison->wave = tl_series_new(span, times);
    if (has_rivals)
        start_rivals(comparison, trace, times);
    return comparison;
}

void tl_comparison_free(TlComparison *comparison) {
    for (size_t i = 0; i < comparison->rival_count; i++) {
        tl_series_free(comparison->rivals[i].errors);
        g_clear_pointer(&comparison->rivals[i].solution, tl_solution_free);
        tl_curve_clear(&comparison->rivals[i].known);
    }
    tl_series_free(comparison->wave);
    tl_curve_clear(&comparison->uncertainty);
    tl_columns_clear(&comparison->truths);
    tl_columns_clear(&comparison->values);
    tl_experiment_free(comparison->experiment);
    g_free(comparison->quantities);
    g_free(comparison->scratch);
    g_free(comparison);
}

bool tl_comparison_serves(const TlComparison *comparison, const TlExperiment *experiment,
                          const TlChoice *choice, const TlSpan *span, bool has_rivals) {
    const TlMeasured measured = comparison->choice.measured;
    return tl_experiment_same_run(comparison->experiment, experiment) &&
           tl_span_equal(&comparison->span, span) && comparison->choice.wave == choice->wave &&
           has_rivals == (comparison->rival_count > 0) &&
           measured.first == choice->measured.first && measured.count == choice->measured.count;
}

static TlCurve uncertainty_of(const TlComparison *comparison, const TlTruth *truth) {
    const int samples = 64;
    const TlGrid *grid = &comparison->span.grid;
    const double until =
        fmin(tl_truth_reliable_until(truth), tl_grid_time(grid, comparison->next_node));
    TlCurve curve = {tl_doubles_new((size_t)samples), tl_doubles_new((size_t)samples)};
    for (int sample = 1; sample <= samples && until > grid->start; sample++) {
        const double time = grid->start + (until - grid->start) * sample / samples;
        double largest = 0;
        for (size_t i = 0; i < comparison->values.column_count; i++)
            largest = fmax(largest, tl_truth_uncertainty(truth, comparison->quantities[i], time));
        g_array_append_val(curve.times, time);
        g_array_append_val(curve.values, largest);
    }
    return curve;
}

static void sample_truth(TlComparison *comparison, TlTruth *truth, TlMonitor *monitor) {
    const TlSpan *span = &comparison->span;
    const TlColumns *truths = &comparison->truths;
    /* The truth checks itself where a block ends, so pauses must not move those ends. */
    const size_t rest_of_block = truths->capacity - comparison->next_node % truths->capacity;
    const size_t wanted = (size_t)MIN(rest_of_block, span->end - comparison->next_node);
    tl_grid_fill_times(&span->grid, comparison->next_node, wanted, comparison->scratch);
    const size_t count = tl_truth_sample(truth, comparison->scratch, wanted, comparison->quantities,
                                         truths->column_count, truths->columns, monitor);
    comparison->truth_rows = count;
    comparison->is_finished = count == 0 && tl_outcome_is_failure(tl_truth_outcome(truth));
    tl_series_append(comparison->wave, truths->columns[comparison->wave_column], count);

    double size = comparison->size;
    for (size_t i = 0; i < comparison->values.column_count; i++)
        for (size_t row = 0; row < count; row++)
            if (G_UNLIKELY(fabs(truths->columns[i][row]) > size))
                size = fabs(truths->columns[i][row]);
    comparison->size = size;
}

/* Takes a rival through the block. False if the monitor said to pause before its end. */
static bool catch_up(TlComparison *comparison, TlRivalRun *rival, TlMonitor *monitor) {
    const uint64_t end = comparison->next_node + comparison->truth_rows;
    const size_t behind = (size_t)(rival->next_node - comparison->span.first);
    size_t count = (size_t)(end - rival->next_node);
    double *known = NULL;
    if (rival->solution && count > 0) {
        count = tl_solution_read_nodes(rival->solution, rival->next_node, count,
                                       comparison->values.columns, monitor);
    } else if (count > 0 && behind < tl_curve_length(&rival->known)) {
        count = MIN(count, tl_curve_length(&rival->known) - behind);
        known = &g_array_index(rival->known.values, double, behind);
    } else {
        return true;
    }
    tl_measure_errors(known ? &known : comparison->values.columns, comparison->truths.columns,
                      comparison->values.column_count,
                      (size_t)(rival->next_node - comparison->next_node), count,
                      comparison->scratch);
    tl_series_append(rival->errors, comparison->scratch, count);
    rival->next_node += count;
    if (known || rival->next_node == end)
        return true;

    const TlOutcome outcome = tl_solution_outcome(rival->solution);
    if (count > 0 || !tl_outcome_is_failure(outcome))
        return false;
    rival->outcome = outcome;
    g_clear_pointer(&rival->solution, tl_solution_free);
    return true;
}

static void work_on_block(TlComparison *comparison, TlTruth *truth, TlMonitor *monitor) {
    if (comparison->truth_rows == 0)
        sample_truth(comparison, truth, monitor);
    for (size_t i = 0; i < comparison->rival_count; i++)
        if (!catch_up(comparison, &comparison->rivals[i], monitor))
            return;
    comparison->next_node += comparison->truth_rows;
    comparison->truth_rows = 0;
    comparison->is_finished |= comparison->next_node == comparison->span.end;
}

void tl_comparison_advance(TlComparison *comparison, TlTruth *truth, TlMonitor *monitor) {
    if (comparison->is_finished)
        return;
    do
        work_on_block(comparison, truth, monitor);
    while (
        !comparison->is_finished &&
        tl_monitor_continue(monitor, tl_span_fraction(&comparison->span, comparison->next_node)));
    comparison->standing = tl_truth_standing(truth);
    tl_curve_clear(&comparison->uncertainty);
    comparison->uncertainty = uncertainty_of(comparison, truth);
    for (size_t i = 0; comparison->is_finished && i < comparison->rival_count; i++)
        g_clear_pointer(&comparison->rivals[i].solution, tl_solution_free);
}
