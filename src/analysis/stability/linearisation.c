/* ∂f/∂y and ∂f/∂y(α) at a point of a trajectory, by symbolic derivatives. */
#include "analysis/stability/linearisation.h"

#include "numerics/eigenvalues.h"

#include <math.h>

typedef struct {
    TlPastReader reader;
    const TlTrajectory *track;
    size_t point;
    size_t delay; /* where the last search ended: reads mostly come in order */
} StoredPast;

static double read_stored(TlPastReader *self, TlNodeId node, size_t state G_GNUC_UNUSED,
                          double time G_GNUC_UNUSED) {
    StoredPast *past = (StoredPast *)self;
    const TlModel *model = past->track->model;
    for (size_t tried = 0; tried < model->delay_count; tried++) {
        past->delay = (past->delay + 1) % model->delay_count;
        if (model->delays[past->delay].value == node)
            return past->track->columns[model->state_count + past->delay][past->point];
    }
    return NAN;
}

void tl_trajectory_linearise(const TlTrajectory *track, size_t point, TlJacobian *jacobian,
                             double *by_state, double *by_delay) {
    g_autofree double *states = g_new(double, track->model->state_count);
    for (size_t i = 0; i < track->model->state_count; i++)
        states[i] = track->columns[i][point];
    StoredPast past = {{read_stored}, track, point, 0};
    tl_jacobian_evaluate(jacobian, track->times[point], states, &past.reader, by_state, by_delay);
}

bool tl_trajectory_eigenvalues(const TlTrajectory *track, size_t point, const double *lags,
                               TlJacobian *jacobian, double complex *values) {
    const TlModel *model = track->model;
    const size_t n = model->state_count;
    g_autofree double *matrix = g_new(double, n *(n + model->delay_count));
    tl_trajectory_linearise(track, point, jacobian, matrix, matrix + n * n);
    for (size_t d = 0; d < model->delay_count; d++)
        for (size_t i = 0; lags[d] == 0 && i < n; i++)
            matrix[i + n * model->delays[d].state] += matrix[i + n * (n + d)];
    return tl_eigenvalues(matrix, n, values);
}
