/* Samples a solution at the times of the measurements, and gives the misfit: the root mean square
 * of the weighted residuals. */
#include "analysis/fit/measurements.h"

#include "analysis/error/columns.h"
#include "base/doubles.h"
#include "model/data/data.h"
#include "solver/cost.h"

#include <math.h>

typedef struct {
    TlMonitor monitor;
    TlMonitor *outer;
    const TlSolver *solver;
    uint64_t most_evaluations;
} SampleBudget;

TlDataPoints tl_data_points_of(const TlExperiment *experiment, size_t most) {
    const size_t observation_count = tl_model_observation_count(experiment->model);
    TlDataPoints data = {.has_uncertainties = observation_count > 0};
    GArray *points = g_array_new(FALSE, FALSE, sizeof(TlDataPoint));
    for (size_t k = 0; k < observation_count; k++) {
        const TlObservation *observation = tl_model_observation(experiment->model, k);
        const double *times = (const double *)observation->times->data;
        size_t first = 0, end = observation->times->len;
        while (first < end && times[first] < experiment->start)
            first++;
        while (first < end && times[end - 1] > experiment->end)
            end--;
        data.left_out += observation->times->len - (end - first);
        data.has_uncertainties &= observation->uncertainties != NULL;
        const double stride = MAX(1, (double)(end - first) / (double)most);
        for (size_t i = 0, row = first; row < end; row = first + (size_t)((double)++i * stride)) {
            const GArray *sigmas = observation->uncertainties;
            const TlDataPoint point = {times[row], g_array_index(observation->values, double, row),
                                       sigmas ? 1 / g_array_index(sigmas, double, row) : 1, k};
            g_array_append_val(points, point);
        }
    }
    if (observation_count > 1)
        g_array_sort(points, tl_compare_doubles);
    data.count = points->len;
    data.points = (TlDataPoint *)g_array_free(points, FALSE);
    return data;
}

void tl_data_points_clear(TlDataPoints *data) {
    g_clear_pointer(&data->points, g_free);
}

static bool is_within_budget(TlMonitor *monitor, double fraction_done) {
    const SampleBudget *budget = (SampleBudget *)monitor;
    return tl_solver_evaluations(budget->solver) <= budget->most_evaluations &&
           tl_monitor_continue(budget->outer, fraction_done);
}

TlPrediction tl_predict(const TlExperiment *experiment, const TlDataPoints *data, size_t count,
                        uint64_t most_evaluations, double *values, TlMonitor *monitor) {
    const size_t column_count = tl_model_observation_count(experiment->model);
    g_autofree size_t *quantities = g_new(size_t, column_count);
    for (size_t k = 0; k < column_count; k++)
        quantities[k] = tl_model_observation(experiment->model, k)->quantity;
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, quantities, column_count);
    g_auto(TlColumns) block =
        tl_columns_make(column_count + 1, MIN(count, tl_columns_capacity(column_count + 1)));
    double *times = block.columns[column_count];
    SampleBudget budget = {{is_within_budget}, monitor, solver, most_evaluations};

    TlPrediction prediction = {0};
    for (size_t wanted = 0, rows = 0; rows == wanted && prediction.reached < count;) {
        const TlDataPoint *points = data->points + prediction.reached;
        wanted = MIN(block.capacity, count - prediction.reached);
        for (size_t row = 0; row < wanted; row++)
            times[row] = points[row].time;
        rows = tl_solver_sample(solver, times, wanted, block.columns, &budget.monitor);
        for (size_t row = 0; row < rows; row++)
            values[prediction.reached++] = block.columns[points[row].observation][row];
    }
    /* Naming the cause of a stop takes further runs, which only an unlimited one is worth. */
    if (prediction.reached < count && most_evaluations == UINT64_MAX)
        prediction.outcome = tl_solver_outcome(solver);
    prediction.evaluations = tl_solver_evaluations(solver);
    return prediction;
}

double tl_misfit(const TlExperiment *experiment, double work) {
    const uint64_t evaluations = (uint64_t)(work / tl_evaluation_work(experiment->model));
    g_auto(TlDataPoints) data = tl_data_points_of(experiment, SIZE_MAX);
    g_autofree double *values = g_new(double, data.count);
    if (data.count == 0 ||
        tl_predict(experiment, &data, data.count, evaluations, values, NULL).reached < data.count)
        return NAN;
    double sum = 0;
    for (size_t i = 0; i < data.count; i++)
        sum += pow((values[i] - data.points[i].value) * data.points[i].weight, 2);
    return sqrt(sum / (double)data.count);
}
