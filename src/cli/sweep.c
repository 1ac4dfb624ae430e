#include "analysis/sweep/sweep.h"
#include "analysis/lyapunov/tangent.h"
#include "analysis/oscillation/peaks.h"
#include "analysis/sweep/ranges.h"
#include "analysis/sweep/step-check.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/board.h"
#include "cli/command.h"
#include "cli/console.h"

#include <math.h>

enum {
    DESCRIBED_STOPS = 3,
};

static const TlOption options[] = {
    {"over", "NAME=LO:HI:N",
     N_("N values of a parameter, method.theta or method.h; once or twice")},
    {"measure", "KIND", N_("maxima (the default), period, lyapunov or growth")},
    {"var", "NAME", N_("The quantity whose maxima count (default: the first state)")},
    {"near", "NAME=VALUE", N_("For growth: choose the equilibrium as in roots (repeatable)")},
    {"skip", "T", N_("Drop each run up to this time (default: the model’s transient, else half)")},
    {"uncertainty", NULL,
     N_("For lyapunov: repeat every run at h/2, and add a column for the error")},
    TL_THREADS_OPTION,
    {"shard", "I/N", N_("Do only the Ith of N stretches of the sweep")},
    {0},
};

static bool read_axis(const TlModel *model, const char *text, TlSweepAxis *axis, GError **error) {
    g_autofree char *name =
        tl_option_parse_over(text, TL_MAX_SWEEP_SIZE, &axis->low, &axis->high, &axis->count, error);
    return name && tl_setting_find(model, name, &axis->setting, error);
}

static bool read_axes(const TlOptions *given, TlSweep *sweep, GError **error) {
    const char *const *texts = tl_options_texts(given, "over");
    if (!texts[0] || g_strv_length((char **)texts) > TL_MAX_AXES)
        return TL_REFUSE(error, _("Give --over NAME=LO:HI:N once or twice."));
    for (; *texts; texts++) {
        if (!read_axis(sweep->experiment->model, *texts, &sweep->axes[sweep->axis_count++], error))
            return false;
    }
    return true;
}

static bool read_measure(const TlOptions *given, TlSweep *sweep, GError **error) {
    TlMeasure *measure = &sweep->measure;
    const char *kind = tl_options_text(given, "measure");
    if (kind && !tl_measure_kind_parse(kind, &measure->kind))
        return TL_REFUSE(
            error, _("--measure: choose maxima, period, lyapunov or growth, not “%s”."), kind);
    measure->checks_step = tl_options_has(given, "uncertainty");
    if (measure->checks_step && measure->kind != TL_MEASURE_LYAPUNOV)
        return TL_REFUSE(error, _("--uncertainty needs --measure lyapunov."));
    measure->skip = tl_default_skip(sweep->experiment);
    return tl_options_number(given, "skip", &measure->skip, error);
}

static bool read_shard(const TlOptions *given, const TlSweep *sweep, TlSweepPart *part,
                       GError **error) {
    const char *text = tl_options_text(given, "shard");
    g_auto(GStrv) numbers = g_strsplit(text ? text : "1/1", "/", 0);
    if (g_strv_length(numbers) != 2)
        return TL_REFUSE(error, _("--shard: write I/N, as in 3/8, not “%s”."), text);
    uint64_t shard = 0;
    uint64_t count = 0;
    if (!tl_option_parse_count("shard", numbers[1], 1, TL_MAX_SWEEP_SIZE, &count, error) ||
        !tl_option_parse_count("shard", numbers[0], 1, count, &shard, error))
        return false;
    *part = tl_sweep_shard(sweep, (uint32_t)shard - 1, (uint32_t)count);
    return true;
}

typedef struct {
    TlSweepSink sink;
    const TlSweep *sweep;
    TlOutput *output;
    GString *place; /* the cells that all rows of the run at hand begin with */
    GString *rows;
    GError *failure;
    uint64_t stopped, unbounded, undecided; /* counts of runs */
} SweepWriter;

static void add_row(SweepWriter *writer, const double *cells, size_t count) {
    g_string_append_len(writer->rows, writer->place->str, (gssize)writer->place->len);
    tl_csv_append_row(writer->rows, cells, count);
}

static bool flush_rows(SweepWriter *writer) {
    const bool is_written = tl_output_write(writer->output, writer->rows->str, writer->rows->len);
    g_string_truncate(writer->rows, 0);
    return is_written;
}

static bool add_maxima(SweepWriter *writer, const TlSweepRun *run) {
    double page[TL_SPILL_PAGE];
    for (size_t position = 0; tl_spill_file_read(run->spill, run->lane, &position, page);) {
        for (size_t i = 0; i < TL_SPILL_PAGE; i++)
            add_row(writer, &page[i], 1);
        if (!flush_rows(writer))
            return false;
    }
    const GArray *latest = run->measurement->peaks;
    for (guint i = 0; i < latest->len; i++)
        add_row(writer, &g_array_index(latest, TlPeak, i).value, 1);
    return tl_spill_file_check(run->spill, &writer->failure);
}

static bool write_run(TlSweepSink *self, const TlSweepRun *run) {
    SweepWriter *writer = (SweepWriter *)self;
    g_string_truncate(writer->place, 0);
    for (size_t i = 0; i < writer->sweep->axis_count; i++) {
        const double value = tl_setting_get(run->experiment, writer->sweep->axes[i].setting);
        g_string_append_c(g_string_append(writer->place, tl_number_exact(value).text), ',');
    }

    const TlMeasurement *found = run->measurement;
    if (found->outcome.stop == TL_STOP_NONE) {
        writer->undecided += isnan(found->value) && !(self->wants_all_maxima && found->peak_count);
    } else if ((found->outcome.stop == TL_STOP_UNBOUNDED ? writer->unbounded++
                                                         : writer->stopped++) < DESCRIBED_STOPS) {
        g_autofree char *stop = tl_sweep_describe_stop(writer->sweep, run);
        tl_console_warn(stop);
    }

    if (!self->wants_all_maxima || found->peak_count == 0)
        add_row(writer, (double[]){found->value, found->uncertainty},
                writer->sweep->measure.checks_step ? 2 : 1);
    else if (!add_maxima(writer, run))
        return false;
    return flush_rows(writer);
}

static void add_header(SweepWriter *writer) {
    const TlSweep *sweep = writer->sweep;
    const char *names[TL_MAX_AXES + 3] = {0};
    for (size_t i = 0; i < sweep->axis_count; i++)
        names[i] = tl_setting_name(sweep->experiment->model, sweep->axes[i].setting);
    names[sweep->axis_count] = tl_measure_kind_name(sweep->measure.kind);
    names[sweep->axis_count + 1] = sweep->measure.checks_step ? "uncertainty" : NULL;
    tl_csv_append_header(writer->rows, names);
}

/* A run that stops is a finding like any other; only a whole sweep with nothing else has failed, so
 * that a batch system does not take one such shard for a failure. */
static bool report_gaps(const SweepWriter *writer, uint64_t run_count, GError **error) {
    if (writer->undecided > 0) {
        g_autofree char *text = g_strdup_printf(
            writer->sweep->measure.kind == TL_MEASURE_GROWTH
                ? _("Points without an equilibrium whose roots decide: %s of %s. Their last cell "
                    "is empty.")
                : _("Runs that gave no result, most likely because they are too short: %s of %s. "
                    "Their last cell is empty."),
            tl_number_count(writer->undecided).text, tl_number_count(run_count).text);
        tl_console_warn(text);
    }
    if (writer->unbounded > 0) {
        g_autofree char *text = g_strdup_printf(
            _("Runs that grow without bound: %s of %s. Their last cell is empty."),
            tl_number_count(writer->unbounded).text, tl_number_count(run_count).text);
        tl_console_warn(text);
    }
    if (writer->stopped == 0)
        return true;
    g_autofree char *text =
        g_strdup_printf(_("Runs that stopped early: %s of %s. Their last cell is empty."),
                        tl_number_count(writer->stopped).text, tl_number_count(run_count).text);
    const bool has_result = writer->stopped < tl_sweep_size(writer->sweep);
    if (has_result)
        tl_console_warn(text);
    else
        g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED, text);
    return has_result;
}

static bool write_sweep(TlInvocation *invocation, const TlSweep *sweep, TlSweepPart part,
                        GError **error) {
    g_autoptr(GString) place = g_string_new(NULL);
    g_autoptr(GString) rows = g_string_new(NULL);
    SweepWriter writer = {
        .sink = {write_run, sweep->measure.kind == TL_MEASURE_MAXIMA},
        .sweep = sweep,
        .output = invocation->output,
        .place = place,
        .rows = rows,
    };
    add_header(&writer);
    if (flush_rows(&writer) && tl_sweep_run(sweep, part, &writer.sink, invocation->monitor))
        return report_gaps(&writer, part.count, error);
    if (!writer.failure)
        return true; /* the frame reports the failed write */
    g_propagate_error(error, writer.failure);
    return false;
}

static bool write_growth(TlInvocation *invocation, TlSweep sweep, TlSweepPart part,
                         GError **error) {
    const TlModel *model = sweep.experiment->model;
    g_autofree double *near = NULL;
    TlParameterRange ranges[TL_MAX_AXES];
    if (!tl_invocation_read_near(invocation, &near, error) ||
        !tl_sweep_parameter_ranges(model, sweep.axes, sweep.axis_count, ranges, error))
        return false;
    g_autoptr(TlGrowthRate) growth =
        tl_growth_rate_new(sweep.experiment, ranges, sweep.axis_count, near, error);
    sweep.measure.growth = growth;
    return growth && write_sweep(invocation, &sweep, part, error);
}

static bool run_sweep(TlInvocation *invocation, GError **error) {
    const TlOptions *given = invocation->options;
    TlSweep sweep = {.experiment = invocation->experiment};
    uint64_t thread_count = 0;
    TlSweepPart part;
    if (!read_axes(given, &sweep, error) || !read_measure(given, &sweep, error) ||
        !tl_invocation_read_var(invocation, &sweep.measure.quantity, error) ||
        !tl_options_count(given, "threads", 1, TL_MAX_THREADS, &thread_count, error) ||
        !tl_sweep_check(&sweep, error) || !read_shard(given, &sweep, &part, error))
        return false;
    sweep.thread_count = thread_count;
    if (sweep.measure.kind == TL_MEASURE_GROWTH)
        return write_growth(invocation, sweep, part, error);

    g_autoptr(TlConstModel) tangent = NULL;
    if (sweep.measure.kind == TL_MEASURE_LYAPUNOV) {
        tangent = tl_tangent_model_new(sweep.experiment->model, 1, error);
        if (!tangent)
            return false;
        sweep.measure.tangent = tangent;
    }
    g_autofree char *pulse = tl_sweep_pulse_warning(&sweep);
    tl_console_warn(pulse);
    TlMonitorPart aside = tl_monitor_part(invocation->monitor, 0, 0);
    g_autofree char *step = tangent && !sweep.measure.checks_step
                                ? tl_sweep_step_warning(&sweep, part, &aside.monitor)
                                : NULL;
    tl_console_warn(step);
    return write_sweep(invocation, &sweep, part, error);
}

const TlCommand tl_sweep_command = {
    .name = "sweep",
    .summary = N_("Write maxima, period, exponent or growth rate over a sweep as CSV"),
    .details = N_("A run without a maximum gives its last value. The period is 0 without an\n"
                  "oscillation and inf if the maxima do not repeat. A run that stops early or\n"
                  "grows without bound has an empty last cell. The growth rate is the real part\n"
                  "of the equilibrium’s rightmost root, or with periodic coefficients ln |μ| over\n"
                  "the period for the largest multiplier."),
    .options = options,
    .run = run_sweep,
};
