#include "analysis/ensemble/ensemble.h"
#include "analysis/error/columns.h"
#include "analysis/error/pulse.h"
#include "base/error.h"
#include "base/i18n.h"
#include "cli/console.h"
#include "cli/row-options.h"
#include "solver/grid.h"

#include <gsl/gsl_sort_double.h>

enum {
    DEFAULT_PATHS = 1000,
    /* A longer table is made in parts, each of which runs the paths from the start. */
    MOST_CELLS = 1 << 19,
};

static const TlOption options[] = {
    {"paths", "N", N_("How many paths of the noise (default: 1000)")},
    TL_ROW_OPTIONS,
    TL_THREADS_OPTION,
    {0},
};

typedef struct {
    TlInvocation *invocation;
    uint64_t path_count, thread_count;
    size_t quantity_count;
} EnsembleRequest;

static void write_header(const EnsembleRequest *request) {
    const TlModel *model = request->invocation->experiment->model;
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_ptr_array_add(names, g_strdup("t"));
    for (size_t i = 0; i < request->quantity_count; i++) {
        g_ptr_array_add(names, g_strdup_printf("mean(%s)", model->quantities[i].name));
        g_ptr_array_add(names, g_strdup_printf("var(%s)", model->quantities[i].name));
    }
    g_autoptr(GString) csv = g_string_new(NULL);
    tl_csv_append_header(csv, (const char *const *)names->pdata);
    tl_output_write(request->invocation->output, csv->str, csv->len);
}

/* In the order of `times`, as far as every path gets. */
static bool write_moments(const EnsembleRequest *request, const double *times, size_t count,
                          GError **error) {
    const size_t n = request->quantity_count;
    g_autofree size_t *order = g_new(size_t, count), *places = g_new(size_t, count);
    g_autofree double *rising = g_new(double, count);
    gsl_sort_index(order, times, 1, count);
    for (size_t i = 0; i < count; i++) {
        rising[i] = times[order[i]];
        places[order[i]] = i;
    }
    g_autofree size_t *quantities = tl_first_quantities(n);
    g_autoptr(TlEnsemble) ensemble =
        tl_ensemble_new(request->invocation->experiment, quantities, n, rising, count);
    tl_ensemble_extend(ensemble, request->path_count, request->thread_count,
                       request->invocation->monitor);

    g_autoptr(GString) csv = g_string_new(NULL);
    g_autofree double *cells = g_new(double, 1 + 2 * n);
    for (size_t row = 0; row < count; row++) {
        if (places[row] >= ensemble->count)
            continue;
        cells[0] = times[row];
        for (size_t i = 0; i < n; i++) {
            cells[1 + 2 * i] = tl_ensemble_mean(ensemble, places[row], i);
            cells[2 + 2 * i] = tl_ensemble_variance(ensemble, places[row], i);
        }
        tl_csv_append_row(csv, cells, 1 + 2 * n);
    }
    g_autofree char *stop = tl_ensemble_describe_stop(ensemble);
    if (stop)
        g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED, stop);
    return tl_output_write(request->invocation->output, csv->str, csv->len) && !stop;
}

static void write_nodes(const EnsembleRequest *request, uint64_t every, GError **error) {
    const TlGrid grid = tl_grid_of(request->invocation->experiment);
    const uint64_t row_count = (grid.step_count + every - 1) / every + 1;
    const size_t most = MIN(MAX(MOST_CELLS / request->quantity_count, 1), row_count);
    g_autofree double *times = g_new(double, most);
    for (uint64_t first = 0; first < row_count; first += most) {
        const size_t count = MIN(most, row_count - first);
        for (size_t row = 0; row < count; row++)
            times[row] = tl_grid_time(&grid, (first + row) * every);
        if (!write_moments(request, times, count, error))
            return;
    }
}

static bool run_ensemble(TlInvocation *invocation, GError **error) {
    const TlExperiment *experiment = invocation->experiment;
    const TlModel *model = experiment->model;
    EnsembleRequest request = {invocation, DEFAULT_PATHS, 0,
                               model->state_count + model->output_count};
    g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
    uint64_t every = 1;
    if (!tl_options_count(invocation->options, "paths", 1, TL_MAX_PATHS, &request.path_count,
                          error) ||
        !tl_options_count(invocation->options, "threads", 1, TL_MAX_THREADS, &request.thread_count,
                          error) ||
        !tl_read_row_options(invocation, &every, times, error) ||
        !tl_experiment_check_steps(experiment, error))
        return false;
    if (model->noise_term_count == 0) {
        tl_console_warn(_("The model has no noise, so all its paths are the same."));
        request.path_count = MIN(request.path_count, 2);
    }
    g_autofree char *pulse = tl_pulse_warning(experiment);
    tl_console_warn(pulse);
    write_header(&request);
    if (times->len > 0)
        write_moments(&request, (const double *)times->data, times->len, error);
    else
        write_nodes(&request, every, error);
    return !*error; /* the frame reports a failed write */
}

const TlCommand tl_ensemble_command = {
    .name = "ensemble",
    .summary = N_("Write the mean and variance over many paths of the noise as CSV"),
    .details =
        N_("The columns are t, then mean(x) and var(x) for each state and output. They depend\n"
           "on --seed, and not on the threads. The first path is the one that solve writes."),
    .options = options,
    .run = run_ensemble,
};
