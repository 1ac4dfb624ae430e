/* Gronwall-type bounds on the error and on a perturbation, with the Lipschitz constant L and M =
 * max ‖y″‖ estimated along the true solution. */
#include "analysis/accuracy/theorems.h"

#include "analysis/stability/linearisation.h"
#include "base/number.h"
#include "solver/cost.h"
#include "solver/trajectory.h"

#include <float.h>
#include <math.h>

enum {
    MOST_INTERVALS = 1024,
    ESTIMATE_INTERVALS = 512,
    FEWEST_STEPS = 10,
    MOST_STEPS = 100000,
};

static const double estimate_work = 1e7;
static const double largest_exponent = 12; /* of e^(Lt) at the end of the span */

/* The largest sum along a row of `columns` columns. */
static double norm(const double *matrix, size_t rows, size_t columns) {
    double largest = 0;
    for (size_t i = 0; i < rows; i++) {
        double sum = 0;
        for (size_t j = 0; j < columns; j++)
            sum += fabs(matrix[i + rows * j]);
        largest = fmax(largest, sum);
    }
    return largest;
}

static double estimate_lipschitz(const TlExperiment *experiment, const TlTrajectory *trajectory) {
    const size_t n = experiment->model->state_count, delays = experiment->model->delay_count;
    g_autoptr(TlJacobian) jacobian = tl_jacobian_new(experiment);
    g_autofree double *matrix = g_new(double, n *(n + delays));
    double present = 0, past = 0;
    for (size_t point = 0; point < trajectory->count; point++) {
        tl_trajectory_linearise(trajectory, point, jacobian, matrix, matrix + n * n);
        present = fmax(present, norm(matrix, n, n));
        past = fmax(past, norm(matrix + n * n, n, delays));
    }
    return present + past;
}

/* y″ from y′ at two times just after each point: the points themselves are round numbers, where y′
 * likes to jump. */
static bool estimate_curvature(const TlTrajectory *trajectory, TlTrueSolution *true_solution,
                               double *curvature, TlMonitor *monitor) {
    *curvature = 0;
    if (trajectory->count < 2)
        return true;
    const size_t pairs = trajectory->count;
    const double gap = (trajectory->times[1] - trajectory->times[0]) / 1024;
    g_autofree double *times = g_new(double, 2 * pairs);
    for (size_t i = 0; i < pairs; i++) {
        times[2 * i] = trajectory->times[i] + (i + 1 < pairs ? gap : -2 * gap);
        times[2 * i + 1] = times[2 * i] + gap;
    }
    g_autoptr(TlTrajectory) rates =
        tl_true_solution_trajectory(true_solution, TL_TRAJECTORY_RATES, times, 2 * pairs, monitor);
    for (size_t i = 0; rates && i + 1 < rates->count; i += 2)
        for (size_t state = 0; state < rates->column_count; state++) {
            const double change = rates->columns[state][i + 1] - rates->columns[state][i];
            *curvature = fmax(*curvature, fabs(change) / (times[i + 1] - times[i]));
        }
    return rates != NULL;
}

bool tl_estimate_constants(const TlExperiment *experiment, TlTrueSolution *true_solution,
                           double end, TlConstants *constants, TlMonitor *monitor) {
    const TlModel *model = experiment->model;
    const double point_work =
        tl_evaluation_work(model) * (double)(model->state_count + model->delay_count);
    const size_t intervals = (size_t)CLAMP(estimate_work / point_work, 8, ESTIMATE_INTERVALS);
    double times[ESTIMATE_INTERVALS + 1];
    tl_even_times(experiment->start, end, intervals, times);
    g_autoptr(TlTrajectory) trajectory = tl_true_solution_trajectory(
        true_solution, TL_TRAJECTORY_ARGUMENTS, times, intervals + 1, monitor);
    if (!trajectory)
        return false;
    constants->end = times[MAX(trajectory->count, 1) - 1];
    constants->lipschitz = estimate_lipschitz(experiment, trajectory);
    return estimate_curvature(trajectory, true_solution, &constants->curvature, monitor);
}

bool tl_estimate_constants_and_span(const TlExperiment *experiment, TlTrueSolution *true_solution,
                                    TlConstants *constants, TlMonitor *monitor) {
    const double start = experiment->start, step = experiment->method.step;
    const double shortest = fmin(FEWEST_STEPS * step, experiment->end - start);
    if (!tl_estimate_constants(experiment, true_solution, start + shortest, constants, monitor))
        return false;
    /* L only grows with the span, so each estimate limits the next span. */
    double length = fmin(experiment->end - start, MOST_STEPS * step);
    for (TlConstants latest = *constants;; length = tl_number_round_down(length / 2)) {
        if (latest.lipschitz * length > largest_exponent && latest.end == constants->end)
            length = tl_number_round_down(fmax(largest_exponent / latest.lipschitz, shortest / 2));
        if (!(length > shortest))
            return true;
        if (!tl_estimate_constants(experiment, true_solution, start + length, &latest, monitor))
            return false;
        if (latest.end == start + length &&
            latest.lipschitz * length <= largest_exponent * (1 + 1e-9)) {
            *constants = latest;
            return true;
        }
    }
}

static TlExperiment *trial_for(const TlExperiment *experiment, const TlConstants *constants) {
    const TlMethod method = tl_fixed_step_method(experiment);
    return tl_experiment_with(experiment, &method, constants->end);
}

TlTable *tl_test_error_bound(const TlExperiment *experiment, TlTrueSolution *true_solution,
                             const TlConstants *constants, TlMonitor *monitor) {
    g_autoptr(TlExperiment) trial = trial_for(experiment, constants);
    g_autoptr(TlTrajectory) run =
        tl_trajectory_run(trial, TL_TRAJECTORY_STATES, MOST_INTERVALS, monitor);
    g_autoptr(TlTrajectory) true_values =
        run ? tl_true_solution_trajectory(true_solution, TL_TRAJECTORY_STATES, run->times,
                                          run->count, monitor)
            : NULL;
    if (!true_values)
        return NULL;
    TlTable *table = tl_table_new((const char *[]){"t", "error", "bound", NULL});
    const double lipschitz = constants->lipschitz;
    for (size_t point = 0; point < true_values->count; point++) {
        const double elapsed = run->times[point] - trial->start;
        const double growth = lipschitz > 0 ? expm1(lipschitz * elapsed) / lipschitz : elapsed;
        tl_table_add_row(table, (double[]){run->times[point],
                                           tl_trajectory_distance(run, true_values, point),
                                           growth * trial->method.step * constants->curvature / 2});
    }
    return table;
}

/* The size of a start value; if that is next to nothing, of where the first step takes it. */
static double start_size(const TlTrajectory *run, size_t state) {
    const double *values = run->columns[state];
    return fmax(fabs(values[0]), run->count > 1 ? 1e-2 * fabs(values[1]) : 0);
}

/* Each start value moves by a ten-millionth of its size; the history stays. */
static TlExperiment *perturb(const TlExperiment *experiment, const TlTrajectory *run) {
    const TlModel *model = experiment->model;
    TlGraph *graph = tl_graph_copy(model->graph);
    g_autofree TlState *states = g_memdup2(model->states, model->state_count * sizeof(TlState));
    double largest = 0;
    for (size_t i = 0; i < model->state_count; i++)
        largest = fmax(largest, start_size(run, i));
    for (size_t i = 0; i < model->state_count; i++) {
        const double shift = 1e-7 * (largest > 0 ? start_size(run, i) : 1);
        states[i].initial =
            tl_graph_binary(graph, TL_OP_ADD, states[i].initial, tl_graph_constant(graph, shift));
    }
    g_autoptr(TlConstModel) variant =
        tl_model_new_variant(model, graph, states, model->state_count);
    return tl_experiment_copy_for(experiment, variant);
}

TlTable *tl_test_perturbation(const TlExperiment *experiment, const TlConstants *constants,
                              TlMonitor *monitor) {
    g_autoptr(TlExperiment) trial = trial_for(experiment, constants);
    g_autoptr(TlTrajectory) run =
        tl_trajectory_run(trial, TL_TRAJECTORY_STATES, MOST_INTERVALS, monitor);
    if (!run)
        return NULL;
    g_autoptr(TlExperiment) moved = perturb(trial, run);
    g_autoptr(TlTrajectory) other =
        tl_trajectory_run(moved, TL_TRAJECTORY_STATES, MOST_INTERVALS, monitor);
    if (!other)
        return NULL;
    TlTable *table = tl_table_new((const char *[]){"t", "growth", "bound", NULL});
    const double epsilon = tl_trajectory_distance(run, other, 0);
    for (size_t point = 0;
         point < MIN(run->count, other->count) && run->times[point] == other->times[point];
         point++) {
        double size = 0;
        for (size_t i = 0; i < run->column_count; i++)
            size = fmax(size, fabs(run->columns[i][point]));
        const double distance = tl_trajectory_distance(run, other, point);
        tl_table_add_row(
            table, (double[]){run->times[point],
                              distance > 100 * DBL_EPSILON * size ? distance / epsilon : NAN,
                              exp(constants->lipschitz * (run->times[point] - trial->start))});
    }
    return table;
}

double tl_theorem_tightness(const TlTable *test) {
    double tightness = NAN;
    for (size_t i = 1; i < test->row_count; i++) {
        const double *row = tl_table_row(test, i);
        if (row[TL_THEOREM_BOUND] > 0)
            tightness = fmax(tightness, row[TL_THEOREM_MEASURED] / row[TL_THEOREM_BOUND]);
    }
    return tightness;
}
