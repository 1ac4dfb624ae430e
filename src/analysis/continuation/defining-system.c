/* Gauss collocation for periodic orbits: u′(s) = T·(f(u(s), u(s − τ/T), …) + Σ λₖcₖ) at each Gauss
 * point, with exact derivatives, also through delays that depend on the state. An equilibrium is
 * the case of one point and no slope. Each conserved quantity Qₖ makes one equation redundant, so
 * its mean is held at the run's value, and an unfolding parameter λₖ, which comes out as 0, keeps
 * the system square. */
#include "analysis/continuation/defining-system.h"

#include "numerics/eigenvalues.h"

#include <math.h>

static double time_factor(const TlProfile *profile) {
    return profile->interval_count > 0 ? *profile->period : 1;
}

static double unfolding_direction(const TlEquations *equations, size_t quantity, size_t state) {
    return equations->conserved->weights[state + equations->state_count * quantity] *
           equations->scales[state] * equations->scales[state];
}

/* Q at the start of the period, less the run's. */
static void conserved_excess(const TlEquations *equations, const TlProfile *profile,
                             double *excess) {
    const TlConserved *conserved = equations->conserved;
    g_autofree double *parameters = tl_equations_parameters(equations, profile->parameters);
    tl_conserved_difference(conserved, parameters, profile->values, NULL, excess);
    if (profile->interval_count == 0)
        return;
    g_autofree double *own = g_new0(double, conserved->count);
    TlProfileReader past = tl_profile_reader(profile, equations->experiment->start);
    tl_conserved_difference(conserved, parameters, profile->values, &past.reader, own);
    for (size_t k = 0; k < conserved->count; k++)
        excess[k] -= own[k];
}

/* Along any path Q changes at the rate c·(u′ − Tf), which takes Q at the start to its mean. */
static void add_mean_drift(const TlEquations *equations, const TlProfile *profile, double *column) {
    const size_t n = equations->state_count;
    double *means = column + n * profile->node_count;
    for (size_t point = 0; profile->interval_count > 0 && point < profile->node_count; point++) {
        double weight = 0;
        const double phase = tl_profile_gauss_point(profile, point, &weight);
        for (size_t k = 0; k < equations->conserved->count; k++)
            for (size_t i = 0; i < n; i++)
                means[k] += weight * (1 - phase) * equations->conserved->weights[i + n * k] *
                            column[i + n * point];
    }
}

typedef struct {
    double phase, weight;
    TlStencil stencil;
} Site;

/* Runs a tape at a Gauss point. */
static void evaluate(const TlEquations *equations, const TlProfile *profile, TlEvaluator *evaluator,
                     size_t point, Site *site, double *states, double *results) {
    TlProfileReader past = tl_profile_reader(profile, equations->experiment->start);
    site->phase = tl_profile_gauss_point(profile, point, &site->weight);
    tl_profile_stencil(profile, site->phase, &site->stencil);
    for (size_t i = 0; i < profile->state_count; i++)
        states[i] = tl_stencil_value(&site->stencil, profile, i);
    tl_evaluator_run(evaluator, past.start + site->phase * *profile->period, states, &past.reader,
                     results);
    for (size_t k = 0; k < equations->conserved->count; k++)
        for (size_t i = 0; i < profile->state_count; i++)
            results[i] += profile->unfolding[k] * unfolding_direction(equations, k, i);
}

bool tl_defining_residual(const TlEquations *equations, const TlProfile *profile,
                          double *residual) {
    const size_t n = equations->state_count;
    if (!(time_factor(profile) > 0))
        return false;
    g_autoptr(TlEvaluator) evaluator =
        tl_equations_evaluator(equations, equations->rates, profile->parameters);
    g_autofree double *states = g_new0(double, n);
    for (size_t point = 0; point < profile->node_count; point++) {
        Site site;
        double *rows = residual + n * point;
        evaluate(equations, profile, evaluator, point, &site, states, rows);
        for (size_t i = 0; i < n; i++)
            rows[i] = tl_stencil_slope(&site.stencil, profile, i) - time_factor(profile) * rows[i];
    }
    if (equations->conserved->count > 0) {
        conserved_excess(equations, profile, residual + n * profile->node_count);
        add_mean_drift(equations, profile, residual);
    }
    return tl_all_finite(residual, profile->size - 3);
}

typedef struct {
    const TlEquations *equations;
    const TlProfile *profile;
    TlDefiningJacobian *jacobian;
    size_t point;
    Site site;
    size_t width;       /* of the partials */
    double *partials;   /* row after row */
    double *results;    /* of the tape */
    TlStencil *delayed; /* for each delay */
    double *slopes;     /* of each delayed value, by the phase */
} Assembly;

static void add_stencil(const Assembly *assembly, size_t row, const TlStencil *stencil,
                        size_t state, double by_value, double by_slope) {
    GArray *entries = assembly->jacobian->entries;
    const ptrdiff_t n = (ptrdiff_t)assembly->equations->state_count;
    TlDefiningEntry added[TL_DEGREE + 1];
    for (size_t j = 0; j < stencil->count; j++)
        added[j] =
            (TlDefiningEntry){(int)row, (int)((stencil->first + (ptrdiff_t)j) * n) + (int)state,
                              by_value * stencil->basis[j] + by_slope * stencil->slopes[j]};
    g_array_append_vals(entries, added, (guint)stencil->count);
}

/* The mean of Q changes by that of c·δu + Σ τ·c·(∂f/∂ν)·δν. */
static void add_to_conserved(const Assembly *assembly, size_t equation, const TlStencil *stencil,
                             size_t state, double factor) {
    const TlConserved *conserved = assembly->equations->conserved;
    const size_t n = assembly->equations->state_count;
    for (size_t k = 0; k < conserved->count; k++) {
        double *row = assembly->jacobian->conserved + k * n * assembly->profile->node_count;
        for (size_t j = 0; j < stencil->count; j++)
            row[state + n * stencil->nodes[j]] += assembly->site.weight * factor *
                                                  conserved->weights[equation + n * k] *
                                                  stencil->basis[j];
    }
}

/* A delayed value also changes as its time moves. A lag may read earlier delayed values, so the
 * chain rule runs from the last to the first. */
static void add_row(const Assembly *assembly, size_t i) {
    const TlEquations *equations = assembly->equations;
    const size_t n = equations->state_count, m = equations->delay_count;
    const size_t row = i + n * assembly->point, rows = assembly->jacobian->row_count;
    const double period = time_factor(assembly->profile), *lags = assembly->results + n;
    double *by = assembly->partials + assembly->width * i, by_period = 0;
    for (size_t d = m; d-- > 0;) {
        if (by[n + d] == 0)
            continue;
        const size_t state = equations->experiment->model->delays[d].state;
        const double by_lag = -by[n + d] * assembly->slopes[d] / period;
        by_period -= by_lag * lags[d] / period;
        for (size_t j = 0; j < assembly->width; j++)
            by[j] += by_lag * assembly->partials[j + assembly->width * (n + d)];
        add_stencil(assembly, row, &assembly->delayed[d], state, -period * by[n + d], 0);
        add_to_conserved(assembly, i, &assembly->delayed[d], state, lags[d] * by[n + d]);
    }
    for (size_t j = 0; j < n; j++)
        if (by[j] != 0 || j == i)
            add_stencil(assembly, row, &assembly->site.stencil, j, -period * by[j], j == i);
    add_to_conserved(assembly, i, &assembly->site.stencil, i, 1);

    double *border = assembly->jacobian->border + row;
    for (size_t k = 0; k < equations->conserved->count; k++, border += rows)
        *border = -period * unfolding_direction(equations, k, i);
    if (assembly->profile->interval_count > 0)
        border[0] = -assembly->results[i] - period * (by_period + by[n + m] * assembly->site.phase);
    border[rows] = -period * by[n + m + 1];
    border[2 * rows] = -period * by[n + m + 2];
}

static void add_point(Assembly *assembly) {
    const TlEquations *equations = assembly->equations;
    const TlProfile *profile = assembly->profile;
    const size_t n = equations->state_count, m = equations->delay_count;
    memset(assembly->partials, 0, n * assembly->width * sizeof(double));
    for (size_t k = 0; k < equations->partial_count; k++) {
        const TlPartial place = equations->partials[k];
        assembly->partials[place.column + assembly->width * place.row] =
            assembly->results[n + m + k];
    }
    for (size_t d = 0; d < m; d++) {
        const double back = assembly->results[n + d] / time_factor(profile);
        assembly->jacobian->reads_future |= back < -1e-9;
        tl_profile_stencil(profile, assembly->site.phase - back, &assembly->delayed[d]);
        assembly->slopes[d] = tl_stencil_slope(&assembly->delayed[d], profile,
                                               equations->experiment->model->delays[d].state);
    }
    for (size_t i = 0; i < n; i++)
        add_row(assembly, i);
}

/* The history and the integrals depend on the period and the parameters in ways that only
 * differences can follow. */
static void finish_conserved_rows(const TlEquations *equations, const TlProfile *profile,
                                  TlDefiningJacobian *jacobian) {
    const size_t count = equations->conserved->count, rows = jacobian->row_count;
    g_autoptr(TlProfile) moved = tl_profile_copy(profile);
    g_autofree double *excess = g_new0(double, count);
    conserved_excess(equations, profile, excess);
    for (size_t which = profile->interval_count == 0; which <= equations->range_count; which++) {
        const TlParameterRange *range = &equations->ranges[which > 0 ? which - 1 : 0];
        const double step = 1e-7 * (which == 0 ? *profile->period : range->high - range->low);
        double *slopes = jacobian->border + rows * (count + which + 1) - count;
        moved->period[which] += step;
        conserved_excess(equations, moved, slopes);
        moved->period[which] = profile->period[which];
        for (size_t k = 0; k < count; k++)
            slopes[k] = (slopes[k] - excess[k]) / step;
    }
    for (size_t column = 0; column < jacobian->border_count; column++)
        add_mean_drift(equations, profile, jacobian->border + rows * column);
}

TlDefiningJacobian *tl_defining_jacobian_new(const TlEquations *equations,
                                             const TlProfile *profile) {
    const size_t n = equations->state_count, m = equations->delay_count;
    const size_t conserved = equations->conserved->count, width = n + m + 3;
    const size_t result_count = n + m + equations->partial_count;
    g_autoptr(TlDefiningJacobian) jacobian = g_new0(TlDefiningJacobian, 1);
    jacobian->entries = g_array_sized_new(FALSE, FALSE, sizeof(TlDefiningEntry),
                                          (guint)(profile->size * 3 * (TL_DEGREE + 1)));
    jacobian->row_count = profile->size - 3;
    jacobian->border_count = conserved + 3;
    jacobian->border = g_new0(double, jacobian->row_count *(2 * conserved + 3));
    jacobian->conserved = jacobian->border + jacobian->row_count * jacobian->border_count;

    g_autoptr(TlEvaluator) evaluator =
        tl_equations_evaluator(equations, equations->derivatives, profile->parameters);
    g_autofree TlStencil *delayed = g_new0(TlStencil, m + 1);
    g_autofree double *states = g_new0(double, (n + m) * (width + 1) + result_count);
    Assembly assembly = {equations, profile, jacobian, .width = width, .delayed = delayed};
    assembly.slopes = states + n;
    assembly.results = assembly.slopes + m;
    assembly.partials = assembly.results + result_count;
    for (; assembly.point < profile->node_count; assembly.point++) {
        evaluate(equations, profile, evaluator, assembly.point, &assembly.site, states,
                 assembly.results);
        if (!tl_all_finite(assembly.results, result_count))
            return NULL;
        add_point(&assembly);
    }
    if (conserved > 0)
        finish_conserved_rows(equations, profile, jacobian);
    return g_steal_pointer(&jacobian);
}

void tl_defining_jacobian_free(TlDefiningJacobian *jacobian) {
    g_array_unref(jacobian->entries);
    g_free(jacobian->border);
    g_free(jacobian);
}

TlLinearSystem *tl_defining_linear_system(const TlEquations *equations, const TlProfile *profile) {
    const size_t n = equations->state_count, m = equations->delay_count;
    g_autoptr(TlEvaluator) evaluator =
        tl_equations_evaluator(equations, equations->derivatives, profile->parameters);
    g_autofree double *states = g_new0(double, 2 * n + m + equations->partial_count);
    double *results = states + n;
    Site site;
    evaluate(equations, profile, evaluator, 0, &site, states, results);
    g_autoptr(TlLinearSystem) system = tl_linear_system_new(n, m);
    system->family_dimension = equations->conserved->count;
    for (size_t k = 0; k < equations->partial_count; k++) {
        const TlPartial place = equations->partials[k];
        if (place.row < n && place.column < n + m)
            system->present[place.row + n * place.column] = results[n + m + k];
    }
    for (size_t d = 0; d < m; d++) {
        system->states[d] = equations->experiment->model->delays[d].state;
        system->lags[d] = results[n + d];
        if (!(system->lags[d] >= 0 && isfinite(system->lags[d])))
            return NULL;
    }
    return tl_all_finite(system->present, n * (n + m)) ? g_steal_pointer(&system) : NULL;
}
