/* The matrix of the simplified Newton iteration in an implicit step, which is also the
 * characteristic matrix of the linearised equation. The Jacobians are exact and sparse: one
 * directional derivative gives all columns of a colour (Curtis, Powell and Reid). Rows and columns
 * are scaled by the states' sizes, so that pivoting never computes a tiny state from a large one.
 */
#include "solver/adaptive/iteration-matrix.h"

#include "expr/algebra.h"
#include "expr/dependence.h"
#include "expr/derivative.h"

#include <math.h>
#include <string.h>

enum {
    MOST_TERMS = 5, /* further delays share a term with the nearest one */
    MOST_ENTRIES = 2 << 20,
    MOST_LU_BYTES = 40 << 20,
};

/* At a delay beyond this part of the step, e^(−λτ) is too small to matter. */
static const double SHORT_DELAY = 0.5;

/* The first term is J, which has no delay. */
typedef struct {
    double lag;
    int order;
} MatrixTerm;

/* What depends on whether the delays have their entries. */
typedef struct {
    TlPattern *pattern;
    size_t *colours, colour_count;
    size_t *mirrors; /* the entry across the diagonal, or SIZE_MAX */
    double *values;  /* the entries of each term in turn */
    TlLu **lus;
} Structure;

struct TlIterationMatrix {
    TlSystem *system;
    size_t lu_count;
    Structure structure;
    bool has_tried_delays, has_delays;
    bool has_varying_delay; /* whose length only an evaluation shows */
    MatrixTerm terms[MOST_TERMS];
    size_t term_count, *term_of; /* by delay; MOST_TERMS for none */
    TlFormulas derivative;
    /* The system's point, the direction, and a weight for the present and for each delay. */
    double *inputs, *direction, *weights;
    double *column;
};

static void structure_clear(Structure *structure, size_t lu_count) {
    for (size_t i = 0; structure->lus && i < lu_count; i++)
        g_clear_pointer(&structure->lus[i], tl_lu_free);
    g_free(structure->lus);
    g_clear_pointer(&structure->pattern, tl_pattern_free);
    g_free(structure->colours);
    g_free(structure->mirrors);
    g_free(structure->values);
}

static size_t *find_mirrors(const TlPattern *pattern) {
    size_t *mirrors = g_new(size_t, tl_pattern_count(pattern));
    for (size_t j = 0; j < pattern->size; j++) {
        for (int k = pattern->starts[j]; k < pattern->starts[j + 1]; k++) {
            const size_t near = tl_pattern_find(pattern, j, (size_t)pattern->rows[k]);
            mirrors[k] = (size_t)pattern->rows[near] == j ? near : SIZE_MAX;
        }
    }
    return mirrors;
}

static bool find_structure(TlIterationMatrix *matrix, bool with_delays) {
    const TlSystem *system = matrix->system;
    const size_t n = system->state_count;
    g_autofree bool *is_present = g_new0(bool, tl_graph_size(system->locked.graph));
    for (size_t d = 0; with_delays && d < system->delays.count; d++)
        if (system->delays.lags[d].value != TL_NO_NODE)
            is_present[system->delays.lags[d].value] = true;
    Structure found = {.pattern = tl_jacobian_pattern(system->locked.graph, system->locked_rates, n,
                                                      is_present, MOST_ENTRIES),
                       .lus = g_new0(TlLu *, matrix->lu_count)};
    for (size_t i = 0; i < matrix->lu_count; i++) {
        if (found.pattern)
            found.lus[i] =
                tl_lu_new_sparse(found.pattern, i == 0 ? TL_REAL : TL_COMPLEX, MOST_LU_BYTES);
        if (!found.lus[i]) {
            structure_clear(&found, matrix->lu_count);
            return false;
        }
    }
    found.mirrors = find_mirrors(found.pattern);
    found.colours = g_new(size_t, n);
    found.colour_count = tl_pattern_colour(found.pattern, found.colours);
    found.values = g_new(double, (with_delays ? MOST_TERMS : 1) * tl_pattern_count(found.pattern));
    structure_clear(&matrix->structure, matrix->lu_count);
    matrix->structure = found;
    return true;
}

static void derive(TlIterationMatrix *matrix) {
    const TlSystem *system = matrix->system;
    const size_t n = system->state_count, width = n + system->locked.switch_count;
    g_autoptr(TlGraph) graph = tl_graph_copy(system->locked.graph);
    g_autofree TlSeed *seeds = g_new(TlSeed, n + system->delays.count);
    size_t count = 0;
    for (size_t j = 0; j < n + system->delays.count; j++) {
        const TlNodeId input = j < n ? tl_graph_state(graph, j) : system->delays.lags[j - n].value;
        if (input == TL_NO_NODE || (j >= n && tl_graph_node(graph, input).op != TL_OP_PAST))
            continue;
        const TlNodeId direction = tl_graph_state(graph, width + tl_graph_node(graph, input).index);
        const TlNodeId weight = tl_graph_state(graph, width + (j < n ? n : j + 1));
        seeds[count++] = (TlSeed){input, tl_product(graph, direction, weight)};
    }
    g_autofree TlNodeId *rates = g_new(TlNodeId, n);
    tl_derive(graph, system->locked_rates, n, seeds, count, rates);
    matrix->derivative = tl_formulas_of(graph, rates, n, system->experiment->parameters);
    matrix->inputs = g_new0(double, width + n + 1 + system->delays.count);
    matrix->direction = matrix->inputs + width;
    matrix->weights = matrix->direction + n;
}

TlIterationMatrix *tl_iteration_matrix_new(TlSystem *system, size_t lu_count) {
    TlIterationMatrix *matrix = g_new(TlIterationMatrix, 1);
    *matrix = (TlIterationMatrix){.system = system,
                                  .lu_count = lu_count,
                                  .term_of = g_new(size_t, system->delays.count),
                                  .column = g_new(double, system->state_count)};
    for (size_t d = 0; d < system->delays.count; d++)
        matrix->has_varying_delay |= system->delays.lags[d].value != TL_NO_NODE &&
                                     system->delays.lags[d].kind != TL_DELAY_CONSTANT;
    if (find_structure(matrix, false))
        derive(matrix);
    else
        g_clear_pointer(&matrix, tl_iteration_matrix_free);
    return matrix;
}

void tl_iteration_matrix_free(TlIterationMatrix *matrix) {
    structure_clear(&matrix->structure, matrix->lu_count);
    tl_formulas_clear(&matrix->derivative);
    g_free(matrix->term_of);
    g_free(matrix->inputs);
    g_free(matrix->column);

    g_free(matrix);
}

static size_t term_for(TlIterationMatrix *matrix, MatrixTerm term) {
    size_t nearest = MOST_TERMS;
    double least = INFINITY;
    for (size_t k = 1; k < matrix->term_count; k++) {
        const double distance = fabs(matrix->terms[k].lag - term.lag);
        if (matrix->terms[k].order == term.order && distance < least) {
            nearest = k;
            least = distance;
        }
    }
    if (least == 0 || matrix->term_count == MOST_TERMS)
        return nearest;
    matrix->terms[matrix->term_count] = term;
    return matrix->term_count++;
}

static void choose_terms(TlIterationMatrix *matrix, double length) {
    const TlDelays *delays = &matrix->system->delays;
    matrix->term_count = 1;
    for (size_t d = 0; d < delays->count; d++) {
        const TlLag *lag = &delays->lags[d];
        const bool is_short = lag->value != TL_NO_NODE && (lag->constant != 0 || lag->order > 0) &&
                              !lag->in_history && lag->lag < SHORT_DELAY * length;
        if (is_short && !matrix->has_tried_delays) {
            matrix->has_tried_delays = true;
            matrix->has_delays = find_structure(matrix, true);
        }
        matrix->term_of[d] = is_short && matrix->has_delays
                                 ? term_for(matrix, (MatrixTerm){fmax(lag->lag, 0), lag->order})
                                 : MOST_TERMS;
    }
}

static double *values_of(const TlIterationMatrix *matrix, size_t term) {
    return matrix->structure.values + term * tl_pattern_count(matrix->structure.pattern);
}

/* Where a derivative is infinite, as that of √y at 0, the iteration does without it. */
static void evaluate_term(TlIterationMatrix *matrix, size_t term, double time,
                          const double *scales) {
    TlSystem *system = matrix->system;
    const Structure *structure = &matrix->structure;
    const TlPattern *pattern = structure->pattern;
    double *values = values_of(matrix, term);
    matrix->weights[0] = term == 0;
    for (size_t d = 0; d < system->delays.count; d++)
        matrix->weights[1 + d] = matrix->term_of[d] == term;
    for (size_t colour = 0; colour < structure->colour_count; colour++) {
        for (size_t j = 0; j < pattern->size; j++)
            matrix->direction[j] = structure->colours[j] == colour;
        tl_evaluator_run(matrix->derivative.evaluator, time, matrix->inputs,
                         tl_system_reader(system, time), matrix->column);
        system->evaluations++;
        for (size_t j = 0; j < pattern->size; j++) {
            if (structure->colours[j] != colour)
                continue;
            for (int k = pattern->starts[j]; k < pattern->starts[j + 1]; k++) {
                const int i = pattern->rows[k];
                const double value = matrix->column[i] * (scales[j] / scales[i]);
                values[k] = isfinite(value) ? value : 0;
            }
        }
    }
}

void tl_iteration_matrix_update(TlIterationMatrix *matrix, double time, double length,
                                const double *scales, double *damping) {
    TlSystem *system = matrix->system;
    memcpy(matrix->inputs, system->point,
           (size_t)(matrix->direction - matrix->inputs) * sizeof(double));
    if (matrix->has_varying_delay)
        tl_system_run(system, time, matrix->column);
    choose_terms(matrix, length);
    system->delays.holds_integrals = true;
    for (size_t term = 0; term < matrix->term_count; term++)
        evaluate_term(matrix, term, time, scales);
    system->delays.holds_integrals = false;
    for (size_t i = 0; i < system->state_count; i++) {
        const size_t diagonal = tl_pattern_find(matrix->structure.pattern, i, i);
        damping[i] = 0;
        for (size_t term = 0; term < matrix->term_count; term++)
            damping[i] -= matrix->terms[term].order == 0 ? values_of(matrix, term)[diagonal] : 0;
    }
}

void tl_iteration_matrix_leave_out(TlIterationMatrix *matrix, size_t state) {
    const TlPattern *pattern = matrix->structure.pattern;
    for (size_t term = 0; term < matrix->term_count; term++)
        for (int k = pattern->starts[state]; k < pattern->starts[state + 1]; k++)
            values_of(matrix, term)[k] = 0;
}

const TlLu *tl_iteration_matrix_factorise(TlIterationMatrix *matrix, size_t which,
                                          double complex lambda) {
    const TlPattern *pattern = matrix->structure.pattern;
    const size_t count = tl_pattern_count(pattern), parts = which == 0 ? TL_REAL : TL_COMPLEX;
    TlLu *lu = matrix->structure.lus[which];
    double *entries = tl_lu_matrix(lu);
    memset(entries, 0, parts * count * sizeof(double));
    for (size_t j = 0; j < pattern->size; j++) {
        for (size_t k = (size_t)pattern->starts[j]; k < (size_t)pattern->starts[j + 1]; k++) {
            const bool is_diagonal = (size_t)pattern->rows[k] == j;
            entries[parts * k + parts - 1] = is_diagonal ? cimag(lambda) : 0;
            entries[parts * k] = (is_diagonal ? creal(lambda) : 0) - values_of(matrix, 0)[k];
        }
    }
    for (size_t term = 1; term < matrix->term_count; term++) {
        const double *values = values_of(matrix, term);
        const double complex weight =
            cexp(-lambda * matrix->terms[term].lag) * (matrix->terms[term].order ? lambda : 1);
        for (size_t k = 0; k < count; k++) {
            entries[parts * k + parts - 1] -= cimag(weight) * values[k];
            entries[parts * k] -= creal(weight) * values[k];
        }
    }
    return tl_lu_factorise(lu) ? lu : NULL;
}

void tl_iteration_matrix_derivative(const TlIterationMatrix *matrix, double complex lambda,
                                    const double complex *vector, double complex *product) {
    const TlPattern *pattern = matrix->structure.pattern;
    memcpy(product, vector, pattern->size * sizeof *vector);
    for (size_t term = 1; term < matrix->term_count; term++) {
        const double lag = matrix->terms[term].lag, *values = values_of(matrix, term);
        const double complex weight =
            cexp(-lambda * lag) * (matrix->terms[term].order ? lag * lambda - 1 : lag);
        for (size_t j = 0; j < pattern->size; j++) {
            const double complex weighted = weight * vector[j];
            for (int k = pattern->starts[j]; k < pattern->starts[j + 1]; k++)
                product[pattern->rows[k]] += values[k] * weighted;
        }
    }
}

static double coupling(const TlIterationMatrix *matrix, size_t entry) {
    double sum = 0;
    for (size_t term = 0; term < matrix->term_count; term++)
        sum += matrix->terms[term].order == 0 ? fabs(values_of(matrix, term)[entry]) : 0;
    return sum;
}

/* Gershgorin's bound with each entry replaced by √|JᵢⱼJⱼᵢ|, which no scaling changes. */
double tl_iteration_matrix_radius(const TlIterationMatrix *matrix) {
    const Structure *structure = &matrix->structure;
    const TlPattern *pattern = structure->pattern;
    double radius = 0;
    for (size_t j = 0; j < pattern->size; j++) {
        double sum = 0;
        for (size_t k = (size_t)pattern->starts[j]; k < (size_t)pattern->starts[j + 1]; k++)
            if (structure->mirrors[k] != SIZE_MAX)
                sum += sqrt(coupling(matrix, k) * coupling(matrix, structure->mirrors[k]));
        radius = MAX(radius, sum);
    }
    return radius;
}

double tl_iteration_matrix_work(const TlIterationMatrix *matrix) {
    const double count = (double)tl_pattern_count(matrix->structure.pattern);
    return count * count / (double)matrix->structure.pattern->size;
}
