/* Writes a run and its errors as CSV, a block of rows at a time. */
#include "analysis/error/rows.h"

#include "analysis/error/notices.h"
#include "analysis/error/pulse.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/table.h"
#include "solver/grid.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    TlMonitor monitor; /* passes on a progress that never goes back */
    TlMonitor *watcher;
    double fraction_done;
    bool is_cancelled;
    TlWarn *warn;
    bool has_told_stiff;

    const TlExperiment *experiment;
    const TlRowPlan *plan;
    size_t value_count, error_count, compared_count, capacity;
    size_t *quantities;
    TlSolver *solution, *compared[TL_COMPARED_COUNT];
    TlTrueSolution *true_solution;
    TlColumns values, true_values, compared_values, compared_errors;
    /* How many rows of the present block each has. */
    size_t true_solution_rows, compared_rows[TL_COMPARED_COUNT];
    double *row;
    bool has_rows;
    double last_time; /* of the rows so far */
} RowWriter;

static void warn_and_free(const RowWriter *writer, char *notice) {
    if (notice && writer->warn)
        writer->warn(notice);
    g_free(notice);
}

static void tell_if_stiff(RowWriter *writer) {
    const bool is_stiff = tl_solver_is_stiff(writer->solution) ||
                          (writer->true_solution &&
                           tl_true_solution_kind(writer->true_solution) == TL_TRUE_STIFF_REFERENCE);
    if (is_stiff && !writer->has_told_stiff)
        warn_and_free(writer, g_strdup(tl_stiff_notice()));
    writer->has_told_stiff |= is_stiff;
}

static bool report_progress(TlMonitor *self, double fraction_done) {
    RowWriter *writer = (RowWriter *)self;
    tell_if_stiff(writer);
    writer->fraction_done = fmax(writer->fraction_done, fraction_done);
    writer->is_cancelled |= !tl_monitor_continue(writer->watcher, writer->fraction_done);
    return !writer->is_cancelled;
}

/* The reference's own error shows only against a tighter one. */
static TlTrueSolution *make_true_solution(const TlExperiment *experiment) {
    g_autoptr(TlExperiment) tighter = tl_experiment_copy(experiment);
    if (!tl_method_has_step(&experiment->method))
        tighter->method.tolerance = CLAMP(experiment->method.tolerance / 100, 1e-13, 1e-10);
    return tl_true_solution_new(tighter, TL_KEEP_NEEDED);
}

static RowWriter make_writer(const TlExperiment *experiment, const TlRowPlan *plan, TlWarn *warn,
                             TlMonitor *monitor) {
    const TlModel *model = experiment->model;
    const size_t quantity_count = model->state_count + (plan->has_values ? model->output_count : 0);
    RowWriter writer = {
        .experiment = experiment,
        .plan = plan,
        .monitor = {report_progress},
        .watcher = monitor,
        .warn = warn,
        .value_count = plan->has_values ? quantity_count : 0,
        .error_count = plan->has_errors ? model->state_count : 0,
        .compared_count = plan->compared_in.count > 0 ? tl_compared_count(experiment) : 0,
        .capacity = tl_columns_capacity(quantity_count),
        .quantities = tl_first_quantities(quantity_count),
        .true_solution = plan->has_errors ? make_true_solution(experiment) : NULL,
        .last_time = experiment->start,
    };
    /* Rows that lie far apart should appear as they come. */
    if (plan->time_count == 0)
        writer.capacity = (size_t)CLAMP((1 << 18) / plan->every, 1, writer.capacity);
    writer.solution = tl_solver_new(experiment, writer.quantities, quantity_count);
    for (TlComparedMethod which = 0; which < writer.compared_count; which++)
        writer.compared[which] = tl_compared_solution(experiment, which, plan->compared_in);
    writer.values = tl_columns_make(quantity_count, writer.capacity);
    writer.true_values = tl_columns_make(writer.error_count, writer.capacity);
    writer.compared_values = tl_columns_make(plan->compared_in.count, writer.capacity);
    writer.compared_errors = tl_columns_make(writer.compared_count, writer.capacity);
    writer.row = g_new(double, 1 + writer.value_count + writer.error_count + writer.compared_count);
    return writer;
}

static void clear_writer(RowWriter *writer) {
    tl_solver_free(writer->solution);
    for (size_t i = 0; i < writer->compared_count; i++)
        tl_solver_free(writer->compared[i]);
    g_clear_pointer(&writer->true_solution, tl_true_solution_free);
    tl_columns_clear(&writer->values);
    tl_columns_clear(&writer->true_values);
    tl_columns_clear(&writer->compared_values);
    tl_columns_clear(&writer->compared_errors);
    g_free(writer->quantities);
    g_free(writer->row);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RowWriter, clear_writer)

static void append_header(const RowWriter *writer, GString *csv) {
    const TlQuantity *quantities = writer->experiment->model->quantities;
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_ptr_array_add(names, g_strdup("t"));
    for (size_t i = 0; i < writer->value_count; i++)
        g_ptr_array_add(names, g_strdup(quantities[i].name));
    for (size_t i = 0; i < writer->error_count; i++)
        g_ptr_array_add(
            names, g_strconcat(writer->plan->has_values ? "error_" : "", quantities[i].name, NULL));
    for (TlComparedMethod which = 0; which < writer->compared_count; which++) {
        const TlMethod method = tl_compared_method(writer->experiment, which);
        g_ptr_array_add(names, which == TL_COMPARED_IMPLICIT
                                   ? g_strdup("e_implicit")
                                   : g_strdup_printf("e_nim%d", method.terms));
    }
    tl_csv_append_header(csv, (const char *const *)names->pdata);
}

static double fraction_at(const RowWriter *writer, double time) {
    const TlExperiment *experiment = writer->experiment;
    return (time - experiment->start) / (experiment->end - experiment->start);
}

/* Computes the rows at some rising times, and returns how many there are. The true solution takes
 * the longest, so where there is one it alone moves the progress. */
static size_t compute_block(RowWriter *writer, const double *times, size_t count) {
    TlMonitorPart silent = tl_monitor_part(&writer->monitor, 0, 0);
    count = tl_solver_sample(writer->solution, times, count, writer->values.columns,
                             writer->true_solution ? &silent.monitor : &writer->monitor);
    if (count > 0 && writer->true_solution) {
        TlMonitorPart block = tl_monitor_part(&writer->monitor, writer->fraction_done,
                                              fraction_at(writer, times[count - 1]));
        writer->true_solution_rows = tl_true_solution_sample(
            writer->true_solution, times, count, writer->quantities, writer->error_count,
            writer->true_values.columns, &block.monitor);
        if (!writer->plan->has_values)
            count = writer->true_solution_rows;
    }
    const TlMeasured measured = writer->plan->compared_in;
    for (size_t i = 0; count > 0 && i < writer->compared_count; i++) {
        writer->compared_rows[i] =
            tl_solver_sample(writer->compared[i], times, writer->true_solution_rows,
                             writer->compared_values.columns, &silent.monitor);
        tl_measure_errors(writer->compared_values.columns,
                          writer->true_values.columns + measured.first, measured.count, 0,
                          writer->compared_rows[i], writer->compared_errors.columns[i]);
    }
    if (count == 0)
        return 0;
    writer->last_time = times[count - 1];
    writer->has_rows = true;
    return report_progress(&writer->monitor, fraction_at(writer, writer->last_time)) ? count : 0;
}

static void append_row(const RowWriter *writer, double time, size_t row, GString *csv) {
    double *cell = writer->row;
    *cell++ = time;
    for (size_t i = 0; i < writer->value_count; i++)
        *cell++ = writer->values.columns[i][row];
    for (size_t i = 0; i < writer->error_count; i++)
        *cell++ = row < writer->true_solution_rows
                      ? fabs(writer->values.columns[i][row] - writer->true_values.columns[i][row])
                      : NAN;
    for (size_t i = 0; i < writer->compared_count; i++)
        *cell++ = row < writer->compared_rows[i] ? writer->compared_errors.columns[i][row] : NAN;
    tl_csv_append_row(csv, writer->row, (size_t)(cell - writer->row));
}

/* These two return whether no row is missing for want of a solution. */
static bool write_nodes(RowWriter *writer, TlOutput *output) {
    const TlGrid grid = tl_grid_of(writer->experiment);
    const uint64_t every = writer->plan->every;
    const uint64_t row_count = (grid.step_count + every - 1) / every + 1;
    g_autofree double *times = g_new(double, writer->capacity);
    g_autoptr(GString) csv = g_string_new(NULL);
    for (uint64_t first = 0; first < row_count; first += writer->capacity) {
        const size_t wanted = (size_t)MIN(writer->capacity, row_count - first);
        for (size_t row = 0; row < wanted; row++)
            times[row] = tl_grid_time(&grid, (first + row) * every);
        const size_t count = compute_block(writer, times, wanted);
        g_string_truncate(csv, 0);
        for (size_t row = 0; row < count; row++)
            append_row(writer, times[row], row, csv);
        if (!tl_output_write(output, csv->str, csv->len))
            return true;
        if (count < wanted)
            return false;
    }
    return true;
}

static int compare_pointed_times(const void *a, const void *b) {
    const double first = **(const double *const *)a, second = **(const double *const *)b;
    return (first > second) - (first < second);
}

static bool write_times(RowWriter *writer, TlOutput *output) {
    const TlRowPlan *plan = writer->plan;
    g_autofree const double **rising = g_new(const double *, plan->time_count);
    for (size_t i = 0; i < plan->time_count; i++)
        rising[i] = &plan->times[i];
    qsort(rising, plan->time_count, sizeof *rising, compare_pointed_times);

    g_autofree GString **lines = g_new0(GString *, plan->time_count);
    size_t reached = 0;
    for (; reached < plan->time_count && compute_block(writer, rising[reached], 1); reached++) {
        GString *line = lines[rising[reached] - plan->times] = g_string_new(NULL);
        append_row(writer, *rising[reached], 0, line);
    }
    tl_monitor_continue(writer->watcher, 1);
    for (size_t i = 0; i < plan->time_count; i++) {
        if (!lines[i])
            continue;
        tl_output_write(output, lines[i]->str, lines[i]->len);
        g_string_free(lines[i], TRUE);
    }
    return reached == plan->time_count;
}

/* A run that an event stops is whole once it has a row there. Errors end where the true solution
 * stops, which may be a little sooner. */
static bool write_stop(RowWriter *writer, TlOutput *output) {
    TlOutcome outcome = tl_solver_outcome(writer->solution);
    const bool has_stopped = outcome.stop == TL_STOP_EVENT;
    if (!has_stopped && writer->true_solution && !writer->plan->has_values)
        outcome = tl_true_solution_outcome(writer->true_solution);
    if (outcome.stop != TL_STOP_EVENT || writer->is_cancelled)
        return false;
    if (has_stopped && !(writer->has_rows && writer->last_time >= outcome.time) &&
        compute_block(writer, &outcome.time, 1)) {
        g_autoptr(GString) line = g_string_new(NULL);
        append_row(writer, outcome.time, 0, line);
        tl_output_write(output, line->str, line->len);
    }
    warn_and_free(writer, tl_outcome_describe(&outcome, writer->experiment));
    return true;
}

static void tell_of_true_solution(const RowWriter *writer) {
    const TlTrueSolutionStatus status = tl_true_solution_status(writer->true_solution);
    warn_and_free(writer, tl_unreliable_notice(&status, writer->last_time));
    if (writer->plan->has_values)
        warn_and_free(writer, tl_true_solution_stop_notice(&status, writer->experiment));
}

static void explain_missing_rows(const RowWriter *writer, GError **error) {
    if (writer->is_cancelled) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_CANCELLED, _("The table was not finished."));
        return;
    }
    g_autofree char *cause = NULL;
    if (writer->true_solution && !writer->plan->has_values) {
        const TlTrueSolutionStatus status = tl_true_solution_status(writer->true_solution);
        cause = tl_true_solution_stop_notice(&status, writer->experiment);
    }
    const TlOutcome outcome = tl_solver_outcome(writer->solution);
    if (!cause)
        cause = tl_outcome_describe(&outcome, writer->experiment);
    g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED, cause);
}

bool tl_rows_write(const TlExperiment *experiment, const TlRowPlan *plan, TlOutput *output,
                   TlWarn *warn, TlMonitor *monitor, GError **error) {
    if (plan->time_count == 0 && !tl_experiment_check_steps(experiment, error))
        return false;
    g_auto(RowWriter) writer = make_writer(experiment, plan, warn, monitor);
    if (warn)
        warn_and_free(&writer, tl_pulse_warning(experiment));
    if (warn && writer.true_solution &&
        tl_true_solution_kind(writer.true_solution) == TL_TRUE_REFINED)
        warn(_("With noise the errors are measured against a step of h/100 on the same path."));
    if (warn && writer.true_solution)
        warn_and_free(&writer, tl_exact_warning(experiment));
    g_autoptr(GString) header = g_string_new(NULL);
    append_header(&writer, header);
    tl_output_write(output, header->str, header->len);
    const bool is_whole =
        (plan->time_count > 0 ? write_times(&writer, output) : write_nodes(&writer, output)) ||
        write_stop(&writer, output);
    tell_if_stiff(&writer);
    if (writer.true_solution)
        tell_of_true_solution(&writer);
    else
        warn_and_free(&writer, tl_instability_notice(tl_solver_unstable_from(writer.solution),
                                                     writer.last_time));
    if (!is_whole)
        explain_missing_rows(&writer, error);
    return is_whole;
}
