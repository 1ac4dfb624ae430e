/* Assembles the Newton matrix of an implicit θ-step from directional derivatives. For a sparse
 * one, columns that share no row take one direction (Curtis, Powell and Reid). */
#include "solver/theta/newton-matrix.h"

#include "expr/dependence.h"

#include <math.h>

enum {
    LARGEST_DENSE = 128,
    BYTES_TO_FIND_AN_ENTRY = 64,
};

/* A delayed value depends on the iterate only where it can lie inside the step. */
TlPattern *tl_newton_matrix_pattern(const TlScheme *scheme, bool has_short_delay,
                                    size_t most_bytes) {
    const TlModel *model = scheme->model;
    g_autofree bool *is_present = g_new(bool, tl_graph_size(model->graph));
    memset(is_present, true, tl_graph_size(model->graph));
    for (size_t i = 0; i < scheme->delay_count; i++)
        is_present[scheme->delays[i]->value] =
            has_short_delay || scheme->delays[i]->kind != TL_DELAY_CONSTANT;
    g_autoptr(GArray) rates = tl_model_dynamics(model);
    return tl_jacobian_pattern(model->graph, (const TlNodeId *)rates->data, model->state_count,
                               is_present, most_bytes / BYTES_TO_FIND_AN_ENTRY);
}

bool tl_newton_matrix_init(TlNewtonMatrix *matrix, const TlScheme *scheme, bool has_short_delay,
                           size_t most_bytes) {
    const size_t n = scheme->model->state_count;
    *matrix = (TlNewtonMatrix){.n = n, .direction_count = n, .colours = g_new(size_t, n)};
    if (n > LARGEST_DENSE)
        matrix->pattern = tl_newton_matrix_pattern(scheme, has_short_delay, most_bytes);
    if (matrix->pattern) {
        matrix->direction_count = tl_pattern_colour(matrix->pattern, matrix->colours);
        matrix->lu = tl_lu_new_sparse(matrix->pattern, TL_REAL, most_bytes);
    } else {
        for (size_t j = 0; j < n; j++)
            matrix->colours[j] = j;
        matrix->lu = tl_lu_new(n, TL_REAL, most_bytes);
    }
    return matrix->lu;
}

void tl_newton_matrix_clear(TlNewtonMatrix *matrix) {
    g_clear_pointer(&matrix->lu, tl_lu_free);
    g_clear_pointer(&matrix->pattern, tl_pattern_free);
    g_free(matrix->colours);
}

void tl_newton_matrix_direction(const TlNewtonMatrix *matrix, size_t index, double *direction) {
    for (size_t j = 0; j < matrix->n; j++)
        direction[j] = matrix->colours[j] == index;
}

/* Where a derivative is infinite, as that of √y at 0, the iteration does without it. */
void tl_newton_matrix_enter(TlNewtonMatrix *matrix, size_t index, const double *derivative) {
    const TlPattern *pattern = matrix->pattern;
    const size_t n = matrix->n;
    double *entries = tl_lu_matrix(matrix->lu);
    for (size_t j = 0; j < n; j++) {
        if (matrix->colours[j] != index)
            continue;
        const size_t first = pattern ? (size_t)pattern->starts[j] : n * j;
        const size_t end = pattern ? (size_t)pattern->starts[j + 1] : first + n;
        for (size_t k = first; k < end; k++) {
            const size_t i = pattern ? (size_t)pattern->rows[k] : k - first;
            entries[k] = isfinite(derivative[i]) ? derivative[i] : i == j;
        }
    }
}
