#include "analysis/error/rows.h"

#include "analysis/error/notices.h"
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
    size_t value_count, error_count, rival_count, capacity;
    size_t *quantities;
    TlSolution *solution, *rivals[TL_RIVAL_COUNT];
    TlTruth *truth;
    TlColumns values, truths, rival_values, rival_errors;
    /* How many rows of the present block each has. */
    size_t truth_rows, rival_rows[TL_RIVAL_COUNT];
    double *row;
    double last_time; /* of the rows so far */
} Writer;

static void warn_and_free(const Writer *writer, char *notice) {
    if (notice && writer->warn)
        writer->warn(notice);
    g_free(notice);
}

static void tell_if_stiff(Writer *writer) {
    const bool is_stiff =
        tl_solution_is_stiff(writer->solution) ||
        (writer->truth && tl_truth_kind(writer->truth) == TL_TRUTH_STIFF_REFERENCE);
    if (is_stiff && !writer->has_told_stiff)
        warn_and_free(writer, g_strdup(tl_stiff_notice()));
    writer->has_told_stiff |= is_stiff;
}

static bool report_progress(TlMonitor *self, double fraction_done) {
    Writer *writer = (Writer *)self;
    tell_if_stiff(writer);
    writer->fraction_done = fmax(writer->fraction_done, fraction_done);
    writer->is_cancelled |= !tl_monitor_continue(writer->watcher, writer->fraction_done);
    return !writer->is_cancelled;
}

/* The reference's own error shows only against a tighter one. */
static TlTruth *make_truth(const TlExperiment *experiment) {
    g_autoptr(TlExperiment) tighter = tl_experiment_copy(experiment);
    if (experiment->method.kind == TL_METHOD_REFERENCE)
        tighter->method.tolerance = CLAMP(experiment->method.tolerance / 100, 1e-13, 1e-10);
    return tl_truth_new(tighter, TL_KEEP_NEEDED);
}

static Writer make_writer(const TlExperiment *experiment, const TlRowPlan *plan, TlWarn *warn,
                          TlMonitor *monitor) {
    const TlModel *model = experiment->model;
    const size_t quantity_count = model->state_count + (plan->has_values ? model->output_count : 0);
    Writer writer = {
        .experiment = experiment,
        .plan = plan,
        .monitor = {report_progress},
        .watcher = monitor,
        .warn = warn,
        .value_count = plan->has_values ? quantity_count : 0,
        .error_count = plan->has_errors ? model->state_count : 0,
        .rival_count = plan->rivals_in.count > 0 ? tl_rival_count(experiment) : 0,
        .capacity = tl_columns_capacity(quantity_count),
        .quantities = tl_first_quantities(quantity_count),
        .truth = plan->has_errors ? make_truth(experiment) : NULL,
        .last_time = experiment->start,
    };
    /* Rows that lie far apart should appear as they come. */
    if (plan->time_count == 0)
        writer.capacity = (size_t)CLAMP((1 << 18) / plan->every, 1, writer.capacity);
    writer.solution = tl_solution_new(experiment, writer.quantities, quantity_count);
    for (TlRival rival = 0; rival < writer.rival_count; rival++)
        writer.rivals[rival] = tl_rival_solution(experiment, rival, plan->rivals_in);
    writer.values = tl_columns_make(quantity_count, writer.capacity);
    writer.truths = tl_columns_make(writer.error_count, writer.capacity);
    writer.rival_values = tl_columns_make(plan->rivals_in.count, writer.capacity);
    writer.rival_errors = tl_columns_make(writer.rival_count, writer.capacity);
    writer.row = g_new(double, 1 + writer.value_count + writer.error_count + writer.rival_count);
    return writer;
}

static void clear_writer(Writer *writer) {
    tl_solution_free(writer->solution);
    for (size_t i = 0; i < writer->rival_count; i++)
        tl_solution_free(writer->rivals[i]);
    g_clear_pointer(&writer->truth, tl_truth_free);
    tl_columns_clear(&writer->values);
    tl_columns_clear(&writer->truths);
    tl_columns_clear(&writer->rival_values);
    tl_columns_clear(&writer->rival_errors);
    g_free(writer->quantities);
    g_free(writer->row);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Writer, clear_writer)

static void append_header(const Writer *writer, GString *csv) {
    const TlQuantity *quantities = writer->experiment->model->quantities;
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_ptr_array_add(names, g_strdup("t"));
    for (size_t i = 0; i < writer->value_count; i++)
        g_ptr_array_add(names, g_strdup(quantities[i].name));
    for (size_t i = 0; i < writer->error_count; i++)
        g_ptr_array_add(
            names, g_strconcat(writer->plan->has_values ? "error_" : "", quantities[i].name, NULL));
    for (TlRival rival = 0; rival < writer->rival_count; rival++) {
        const TlMethod method = tl_rival_method(writer->experiment, rival);
        g_ptr_array_add(names, rival == TL_RIVAL_IMPLICIT
                                   ? g_strdup("e_implicit")
                                   : g_strdup_printf("e_nim%d", method.terms));
    }
    tl_csv_append_header(csv, (const char *const *)names->pdata);
}

static double fraction_at(const Writer *writer, double time) {
    const TlExperiment *experiment = writer->experiment;
    return (time - experiment->start) / (experiment->end - experiment->start);
}

/* Computes the rows at some rising times, and returns how many there are. The truth takes the
 * longest, so where there is one it alone moves the progress. */
static size_t compute_block(Writer *writer, const double *times, size_t count) {
    TlMonitorPart silent = tl_monitor_part(&writer->monitor, 0, 0);
    count = tl_solution_read_times(writer->solution, times, count, writer->values.columns,
                                   writer->truth ? &silent.monitor : &writer->monitor);
    if (count > 0 && writer->truth) {
        TlMonitorPart block = tl_monitor_part(&writer->monitor, writer->fraction_done,
                                              fraction_at(writer, times[count - 1]));
        writer->truth_rows =
            tl_truth_sample(writer->truth, times, count, writer->quantities, writer->error_count,
                            writer->truths.columns, &block.monitor);
        if (!writer->plan->has_values)
            count = writer->truth_rows;
    }
    const TlMeasured measured = writer->plan->rivals_in;
    for (size_t i = 0; count > 0 && i < writer->rival_count; i++) {
        writer->rival_rows[i] =
            tl_solution_read_times(writer->rivals[i], times, writer->truth_rows,
                                   writer->rival_values.columns, &silent.monitor);
        tl_measure_errors(writer->rival_values.columns, writer->truths.columns + measured.first,
                          measured.count, 0, writer->rival_rows[i],
                          writer->rival_errors.columns[i]);
    }
    if (count == 0)
        return 0;
    writer->last_time = times[count - 1];
    return report_progress(&writer->monitor, fraction_at(writer, writer->last_time)) ? count : 0;
}

static void append_row(const Writer *writer, double time, size_t row, GString *csv) {
    double *cell = writer->row;
    *cell++ = time;
    for (size_t i = 0; i < writer->value_count; i++)
        *cell++ = writer->values.columns[i][row];
    for (size_t i = 0; i < writer->error_count; i++)
        *cell++ = row < writer->truth_rows
                      ? fabs(writer->values.columns[i][row] - writer->truths.columns[i][row])
                      : NAN;
    for (size_t i = 0; i < writer->rival_count; i++)
        *cell++ = row < writer->rival_rows[i] ? writer->rival_errors.columns[i][row] : NAN;
    tl_csv_append_row(csv, writer->row, (size_t)(cell - writer->row));
}

/* These two return whether no row is missing for want of a solution. */
static bool write_nodes(Writer *writer, TlOutput *output) {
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

static bool write_times(Writer *writer, TlOutput *output) {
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

static void tell_of_truth(const Writer *writer) {
    const TlTruthStanding standing = tl_truth_standing(writer->truth);
    warn_and_free(writer, tl_unreliable_notice(&standing, writer->last_time));
    if (writer->plan->has_values)
        warn_and_free(writer, tl_truth_stop_notice(&standing, writer->experiment));
}

static void explain_missing_rows(const Writer *writer, GError **error) {
    if (writer->is_cancelled) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_CANCELLED, _("The table was not finished."));
        return;
    }
    g_autofree char *cause = NULL;
    if (writer->truth && !writer->plan->has_values) {
        const TlTruthStanding standing = tl_truth_standing(writer->truth);
        cause = tl_truth_stop_notice(&standing, writer->experiment);
    }
    const TlOutcome outcome = tl_solution_outcome(writer->solution);
    if (!cause)
        cause = tl_outcome_describe(&outcome, writer->experiment);
    g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED, cause);
}

bool tl_rows_write(const TlExperiment *experiment, const TlRowPlan *plan, TlOutput *output,
                   TlWarn *warn, TlMonitor *monitor, GError **error) {
    if (plan->time_count == 0 && !tl_experiment_check_steps(experiment, error))
        return false;
    g_auto(Writer) writer = make_writer(experiment, plan, warn, monitor);
    if (warn && writer.truth)
        warn_and_free(&writer, tl_exact_complaint(experiment));
    g_autoptr(GString) header = g_string_new(NULL);
    append_header(&writer, header);
    tl_output_write(output, header->str, header->len);
    const bool is_whole =
        plan->time_count > 0 ? write_times(&writer, output) : write_nodes(&writer, output);
    tell_if_stiff(&writer);
    if (writer.truth)
        tell_of_truth(&writer);
    if (!is_whole)
        explain_missing_rows(&writer, error);
    return is_whole;
}
