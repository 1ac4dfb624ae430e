/* Standard errors are √(s² diag (JᵀJ)⁻¹), with s² = ‖r‖²/(n − p). Given uncertainties, s² is at
 * least 1: the data are taken to be no better than they claim, and worse if the residuals say so.
 */

#include "analysis/fit/assess.h"

#include "analysis/fit/search.h"
#include "base/i18n.h"
#include "base/number.h"
#include "model/data/data.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

static const double STRONG_CORRELATION = 0.9995;
static const double SMALL_BESIDE_MISFIT = 0.1, UNEQUAL_SCATTER = 3;
/* Relative to the data: what is below this is the solver's own error, and no sign of anything. */
static const double NEGLIGIBLE = 1e-8, NEGLIGIBLE_IN_SEARCH = 1e-4;

static const char *name_of(const TlFitProblem *problem, size_t j) {
    return problem->experiment->model->parameters[problem->free[j]].name;
}

G_GNUC_PRINTF(2, 3)
static void warn(TlFitResult *fit, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(fit->warnings, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

static void warn_of_estimates(const TlMinimum *minimum, TlFitResult *fit) {
    const TlFitProblem *problem = minimum->objective->problem;
    const TlCovariance *covariance = &minimum->covariance;
    g_autoptr(GString) confounded = g_string_new(NULL);
    for (size_t j = 0; j < fit->count; j++) {
        const char *name = name_of(problem, j);
        if (covariance->kinds[j] == TL_PARAMETER_IS_ON_BOUND)
            warn(fit,
                 _("%s ends on its bound, %s, and so has no standard error. Widen its range if "
                   "values beyond that make sense."),
                 name, tl_number_shown(minimum->x[j], 6).text);
        else if (covariance->kinds[j] == TL_PARAMETER_HAS_NO_EFFECT)
            warn(fit, _("%s cannot be determined: the measured values do not depend on it."), name);
        else if (covariance->kinds[j] == TL_PARAMETER_IS_CONFOUNDED)
            g_string_append_printf(confounded, "%s%s", confounded->len > 0 ? ", " : "", name);
        else if (fit->estimates[j].standard_error > problem->high[j] - problem->low[j])
            warn(fit, _("%s is hardly determined: its standard error exceeds its range."), name);
        for (size_t l = 0; covariance->kinds[j] == TL_PARAMETER_IS_DETERMINED && l < j; l++) {
            const double correlation = covariance->matrix[j][l] /
                                       sqrt(covariance->matrix[j][j] * covariance->matrix[l][l]);
            if (covariance->kinds[l] == TL_PARAMETER_IS_DETERMINED &&
                fabs(correlation) > STRONG_CORRELATION)
                warn(fit, _("%s and %s can hardly be told apart: their correlation is %s."),
                     name_of(problem, l), name, tl_number_shown(correlation, 6).text);
        }
    }
    if (confounded->len > 0)
        warn(fit,
             _("These parameters cannot be told apart: %s. The data determine only a combination "
               "of them, so hold one fixed."),
             confounded->str);
}

/* Another minimum matters if it is within two standard deviations in χ², and well apart. */
static void warn_of_second_minimum(const TlMinimum *minimum, TlFitResult *fit) {
    const TlFitProblem *problem = minimum->objective->problem;
    const TlCandidate *minima = (const TlCandidate *)minimum->minima->data;
    const double count = (double)minimum->searched_count;
    const double floor = pow(NEGLIGIBLE_IN_SEARCH * minimum->objective->least_squares.size, 2) *
                         count / (double)problem->data->count;
    const double as_good =
        minima[0].sum_of_squares * (1 + 4 / MAX(1, count - (double)fit->count)) + floor;
    for (guint i = 1; i < minimum->minima->len && minima[i].sum_of_squares <= as_good; i++) {
        for (size_t j = 0; j < fit->count; j++) {
            const double apart = fabs(minima[i].x[j] - minimum->x[j]);
            if (!(apart > 6 * fit->estimates[j].standard_error &&
                  apart > 0.02 * (problem->high[j] - problem->low[j])))
                continue;
            warn(fit, _("The fit is not unique: one with %s = %s is about as good."),
                 name_of(problem, j), tl_number_shown(minima[i].x[j], 3).text);
            return;
        }
    }
}

static void warn_of_method_error(const TlMinimum *minimum, TlFitResult *fit) {
    const TlObjective *fitted = minimum->objective;
    const size_t count = fitted->problem->data->count;
    TlFitProblem problem = *fitted->problem;
    problem.most_evaluations = UINT64_MAX;
    g_auto(TlObjective) check = tl_objective_make(&problem, TL_FIT_FINAL, count, fitted->monitor);
    check.trial->method = tl_method_as(problem.experiment, TL_METHOD_REFERENCE);
    check.trial->method.tolerance = tl_method_default().tolerance;
    g_autofree double *errors = g_new(double, count);
    if (!tl_objective_evaluate(&check, minimum->x, errors)) {
        warn(fit, _("The method's own error is not known, since the reference solver does not "
                    "reach the last measurement."));
        return;
    }
    for (size_t i = 0; i < count; i++)
        errors[i] -= minimum->residuals[i];
    const double error = sqrt(tl_sum_of_squares(errors, count));
    if (error <= MAX(SMALL_BESIDE_MISFIT * sqrt(fit->sum_of_squares),
                     NEGLIGIBLE * fitted->least_squares.size))
        return;
    const TlNumberText shown = tl_number_shown(error / sqrt((double)count), 2);
    if (tl_solver_type(&problem.experiment->method)->sample)
        warn(fit,
             _("The method's own error, %s, is not small beside the misfit. The solution is too "
               "sensitive over this span: fit a shorter one."),
             shown.text);
    else
        warn(fit,
             _("The method's own error, %s, is not small beside the misfit, and biases the "
               "values. Take a smaller step, or the reference method."),
             shown.text);
}

/* Von Neumann's test for serial correlation, within each observed quantity. */
static bool has_trend(const TlMinimum *minimum, double sum_of_squares) {
    const TlDataPoints *data = minimum->objective->problem->data;
    g_autoptr(GHashTable) previous = g_hash_table_new(NULL, NULL);
    double products = 0;
    for (size_t i = 0; i < data->count; i++) {
        const gpointer key = GSIZE_TO_POINTER(data->points[i].observation);
        const double *before = g_hash_table_lookup(previous, key);
        products += before ? *before * minimum->residuals[i] : 0;
        g_hash_table_insert(previous, key, &minimum->residuals[i]);
    }
    return products / sum_of_squares > MAX(0.5, 3.3 / sqrt((double)data->count));
}

/* One variance serves all quantities. The F-test sets the two that scatter most and least against
 * each other. */
static void warn_of_unequal_scatter(const TlMinimum *minimum, TlFitResult *fit) {
    const TlDataPoints *data = minimum->objective->problem->data;
    const TlModel *model = minimum->objective->problem->experiment->model;
    const size_t count = tl_model_observation_count(model);
    g_autofree double *counts = g_new0(double, 2 * count);
    double *variances = counts + count;
    for (size_t i = 0; i < data->count; i++) {
        const size_t k = data->points[i].observation;
        variances[k] += (pow(minimum->residuals[i], 2) - variances[k]) / ++counts[k];
    }
    size_t most = TL_NOT_FOUND, least = TL_NOT_FOUND;
    for (size_t k = 0; k < count; k++) {
        if (counts[k] <= (double)fit->count)
            continue;
        most = most == TL_NOT_FOUND || variances[k] > variances[most] ? k : most;
        least = least == TL_NOT_FOUND || variances[k] < variances[least] ? k : least;
    }
    if (most == least)
        return;
    const double ratio = variances[most] / variances[least];
    const double chance = gsl_cdf_fdist_Q(fmin(ratio, 1e30), counts[most] - (double)fit->count,
                                          counts[least] - (double)fit->count);
    if (ratio > UNEQUAL_SCATTER * UNEQUAL_SCATTER && chance * (double)(count * count) < 4e-3)
        warn(fit,
             _("The residuals of %s are far larger than those of %s but count alike, so the "
               "standard errors are unreliable. Give each quantity a column of uncertainties."),
             model->quantities[tl_model_observation(model, most)->quantity].name,
             model->quantities[tl_model_observation(model, least)->quantity].name);
}

static void describe_residuals(const TlMinimum *minimum, double freedom, TlFitResult *fit) {
    const TlDataPoints *data = minimum->objective->problem->data;
    const TlNumberText count = tl_number_count(data->count);
    const TlNumberText sum = tl_number_shown(fit->sum_of_squares, 6);
    const TlNumberText misfit = tl_number_shown(sqrt(fit->sum_of_squares / (double)data->count), 3);
    fit->summary = g_strdup_printf(
        data->has_uncertainties
            ? _("Measurements: %s. Root mean square of the weighted residuals: %s. χ²: %s.")
            : _("Measurements: %s. Root mean square of the residuals: %s. Sum of squares: %s."),
        count.text, misfit.text, sum.text);
    if (data->left_out > 0)
        warn(fit, _("Measurements outside the run's time are left out: %s."),
             tl_number_count(data->left_out).text);
    if (freedom == 0)
        warn(fit,
             _("There are no more measurements than free parameters, so nothing tests the fit."));
    else if (data->has_uncertainties && gsl_cdf_chisq_Q(fit->sum_of_squares, freedom) < 1e-3)
        warn(fit,
             _("The residuals are larger than the uncertainties allow, and the standard errors "
               "are enlarged to match."));
    const double size = minimum->objective->least_squares.size;
    if (!data->has_uncertainties && sqrt(fit->sum_of_squares) > NEGLIGIBLE * size)
        warn_of_unequal_scatter(minimum, fit);
    if (sqrt(fit->sum_of_squares) > NEGLIGIBLE_IN_SEARCH * size &&
        has_trend(minimum, fit->sum_of_squares))
        warn(fit, _("The residuals follow a trend, so the standard errors are too small. The model "
                    "may not suit the data, or a better fit may lie outside the ranges."));
}

void tl_fit_assess(const TlMinimum *minimum, TlFitResult *fit) {
    const TlFitProblem *problem = minimum->objective->problem;
    const TlCovariance *covariance = &minimum->covariance;
    *fit =
        (TlFitResult){.count = problem->free_count,
                      .sum_of_squares = tl_sum_of_squares(minimum->residuals, problem->data->count),
                      .warnings = g_ptr_array_new_with_free_func(g_free)};
    const double freedom = (double)(problem->data->count - covariance->rank);
    double variance = freedom > 0 ? fit->sum_of_squares / freedom : NAN;
    if (problem->data->has_uncertainties)
        variance = fmax(variance, 1);
    for (size_t j = 0; j < fit->count; j++)
        fit->estimates[j] = (TlEstimate){problem->free[j], minimum->x[j],
                                         covariance->kinds[j] == TL_PARAMETER_IS_DETERMINED
                                             ? sqrt(variance * covariance->matrix[j][j])
                                             : NAN};
    if (!minimum->has_converged)
        warn(fit, _("The fit has not converged. Fit again from here, or free fewer parameters."));
    warn_of_estimates(minimum, fit);
    warn_of_second_minimum(minimum, fit);
    warn_of_method_error(minimum, fit);
    describe_residuals(minimum, freedom, fit);
}
