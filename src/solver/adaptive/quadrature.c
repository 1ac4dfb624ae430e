/* Adaptive Gauss–Legendre quadrature with 16 points. Panels end where the solution's steps do, and
 * are bisected while their last Legendre coefficients are large or interval arithmetic shows
 * something between the points. At an end where the integrand goes like dᵅ, the substitution d = wᵖ
 * removes the singularity. Product rules come from the Legendre moments of the signal. */
#include "solver/adaptive/quadrature.h"

#include <float.h>
#include <pthread.h>

enum {
    POINTS = TL_GAUSS_POINTS,
    MOST_DEPTH = 50,
    MOST_SAMPLES = 4 << 20,
};

/* What the narrowest panel may leave out, beside the integral's size. */
static const double SINGULAR_ERROR = 1e-6;

typedef double Values[POINTS];

/* On [0, 1]; `polynomials` holds each Legendre polynomial's values at the points. */
static struct { Values points, weights, polynomials[POINTS]; } gauss;

/* The distance from `end` is length·wᵖ. Nearer than `least`, the power law stands in. */
typedef struct {
    TlAbscissa end;
    double length; /* negative towards smaller lags */
    double power, exponent, least;
} Grading;

typedef struct {
    TlAbscissa near, far;
    bool may_be_singular[2];
    bool is_smooth;         /* it holds no split */
    const Grading *grading; /* or NULL; with one, the lags stand for w */
    int depth;
} Panel;

typedef struct {
    TlQuadrature *quadrature;
    TlSampledFormula *formula;
    double scale;
    TlQuadratureSum *sum;
    double *moments; /* or NULL; from u = `high` down to `low` */
    double low, high;
} Task;

static void legendre(double fraction, double *values, size_t count) {
    const double x = 2 * fraction - 1;
    values[0] = 1;
    values[1] = x;
    for (size_t k = 2; k < count; k++)
        values[k] =
            ((double)(2 * k - 1) * x * values[k - 1] - (double)(k - 1) * values[k - 2]) / (double)k;
}

static void find_points(void) {
    for (size_t j = 0; j < POINTS; j++) {
        double x = -cos(G_PI * ((double)j + 0.75) / (POINTS + 0.5)), slope = 1, values[POINTS + 1];
        for (int round = 0; round < 8; round++) {
            legendre((1 + x) / 2, values, POINTS + 1);
            slope = POINTS * (x * values[POINTS] - values[POINTS - 1]) / (x * x - 1);
            x -= values[POINTS] / slope;
        }
        gauss.points[j] = (1 + x) / 2;
        gauss.weights[j] = 1 / ((1 - x * x) * slope * slope);
        for (size_t k = 0; k < POINTS; k++)
            gauss.polynomials[k][j] = values[k];
    }
}

static double read_source(TlPastReader *reader, TlNodeId node, size_t state, double time) {
    const TlQuadrature *quadrature = (TlQuadrature *)reader;
    return tl_integral_source_read(quadrature->source, state,
                                   tl_graph_node(quadrature->graph, node).order, time);
}

void tl_quadrature_begin(TlQuadrature *quadrature, double now) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_points);
    quadrature->reader.read = read_source;
    quadrature->now = now;
    quadrature->samples = 0;
    quadrature->has_diverged = false;
}

double tl_quadrature_split(const TlQuadrature *quadrature, double low, double high) {
    const TlGraph *graph = quadrature->source->experiment->model->graph;
    const double margin = 4 * DBL_EPSILON * fmax(fabs(low), fabs(high));
    for (size_t j = 0; j < quadrature->shift_count; j++) {
        const double shift = quadrature->shifts[j];
        const size_t state = tl_graph_node(graph, quadrature->reads[j].value).index;
        const double split =
            isnan(shift)
                ? NAN
                : tl_integral_source_split(quadrature->source, state, low - shift, high - shift,
                                           margin + 4 * DBL_EPSILON * fabs(shift));
        if (!isnan(split))
            return split + shift;
    }
    return NAN;
}

static double length_of(TlAbscissa near, TlAbscissa far) {
    return fabs(near.lag) + fabs(far.lag) < fabs(near.time) + fabs(far.time) ? far.lag - near.lag
                                                                             : near.time - far.time;
}

static TlAbscissa moved(TlAbscissa from, double distance) {
    return (TlAbscissa){from.lag + distance, from.time - distance};
}

/* Returns how fast s changes with the fraction. */
static double place(const Panel *panel, double fraction, TlAbscissa *at) {
    const Grading *grading = panel->grading;
    const double length = length_of(panel->near, panel->far);
    *at = fraction < 0.5 ? moved(panel->near, fraction * length)
                         : moved(panel->far, (fraction - 1) * length);
    if (!grading)
        return length;
    const double w = at->lag, whole = fabs(grading->length);
    double distance = whole * pow(w, grading->power);
    *at = moved(grading->end, copysign(MAX(distance, grading->least), grading->length));
    if (distance < grading->least)
        distance = grading->least * exp((grading->exponent + 1) *
                                        (grading->power * log(w) + log(whole / grading->least)));
    return length * grading->power * distance / w;
}

static double sample(TlQuadrature *quadrature, TlSampledFormula *formula, TlAbscissa at,
                     bool is_first) {
    quadrature->states[0] = at.lag;
    quadrature->samples++;
    return tl_sampled_formula_at(formula, at.time, quadrature->states, &quadrature->reader,
                                 is_first);
}

/* How far the values are from a polynomial of degree 13, beyond their own rounding. */
static double roughness(const Values values) {
    double even = 0, odd = 0, size = 0;
    for (size_t j = 0; j < POINTS; j++) {
        even += gauss.weights[j] * gauss.polynomials[POINTS - 2][j] * values[j];
        odd += gauss.weights[j] * gauss.polynomials[POINTS - 1][j] * values[j];
        size += gauss.weights[j] * fabs(values[j]);
    }
    return 5 * (fabs(even) + fabs(odd)) - 32 * DBL_EPSILON * size;
}

static void add_moments(double *moments, double fraction, double weight) {
    Values values;
    legendre(fraction, values, POINTS);
    for (size_t k = 0; k < POINTS; k++)
        moments[k] += weight * values[k];
}

static void integrate(const Task *task, Panel panel);

static void divide(const Task *task, Panel panel, TlAbscissa middle) {
    Panel first = panel, second = panel;
    first.far = second.near = middle;
    first.may_be_singular[1] = second.may_be_singular[0] = false;
    integrate(task, first);
    integrate(task, second);
}

/* Integrates the panel if one of its ends is singular. */
static bool grade(const Task *task, Panel *panel) {
    const bool is_far = panel->may_be_singular[1];
    if (panel->may_be_singular[0] == is_far)
        return false;
    panel->may_be_singular[is_far] = false;
    const double length = length_of(panel->near, panel->far);
    Grading grading = {.end = is_far ? panel->far : panel->near,
                       .length = is_far ? -length : length};
    grading.least =
        fmax(1e-8 * fmin(fabs(grading.end.lag), fabs(grading.end.time)), 1e-100 * length);
    const double step = copysign(grading.least, grading.length);
    grading.exponent =
        log2(fabs(sample(task->quadrature, task->formula, moved(grading.end, 2 * step), true) /
                  sample(task->quadrature, task->formula, moved(grading.end, step), true)));
    if (!isfinite(grading.exponent) || grading.least > 1e-3 * length ||
        (grading.exponent > -0.5 && fabs(grading.exponent - round(grading.exponent)) < 1e-3))
        return false;
    if (grading.exponent < -0.999)
        return task->quadrature->has_diverged = true;
    const bool is_square_root = fabs(2 * grading.exponent - round(2 * grading.exponent)) < 1e-6;
    grading.power = is_square_root ? 2 : fmax(3, 3 / (grading.exponent + 1));
    integrate(task, (Panel){.near = {0, 2}, .far = {1, 1}, .is_smooth = true, .grading = &grading});
    return true;
}

/* How much the samples may have missed. */
static double hidden_part(const Task *task, const Panel *panel) {
    if (panel->grading || tl_sampled_formula_is_plain(task->formula))
        return 0;
    const double bound = tl_sampled_formula_bound(
        task->formula, (TlInterval){panel->far.time, panel->near.time},
        (TlInterval){panel->near.lag, panel->far.lag}, task->quadrature->states);
    return tl_sampled_formula_hides(task->formula) ? bound * length_of(panel->near, panel->far) : 0;
}

static void integrate(const Task *task, Panel panel) {
    TlQuadrature *quadrature = task->quadrature;
    quadrature->has_diverged |= quadrature->samples > MOST_SAMPLES;
    if (quadrature->has_diverged || isnan(task->sum->value))
        return;
    const double split =
        panel.is_smooth ? NAN : tl_quadrature_split(quadrature, panel.far.time, panel.near.time);
    if (!isnan(split)) {
        divide(task, panel, (TlAbscissa){quadrature->now - split, split});
        return;
    }
    panel.is_smooth = true;
    Values values;
    TlAbscissa at[POINTS];
    double value = 0, magnitude = 0, middle_speed = 0;
    for (size_t j = 0; j < POINTS; j++) {
        const double speed = place(&panel, gauss.points[j], &at[j]);
        middle_speed = j == POINTS / 2 ? speed : middle_speed;
        values[j] = speed * sample(quadrature, task->formula, at[j], j == 0);
        value += gauss.weights[j] * values[j];
        magnitude += gauss.weights[j] * fabs(values[j]);
    }
    const double size = MAX(task->scale, task->sum->magnitude + magnitude);
    const double allowed = quadrature->tolerance * size + 1e-300;
    const double hidden = hidden_part(task, &panel), error = roughness(values);
    double rounding = 0;
    if (error > allowed) {
        quadrature->states[0] = at[POINTS / 2].lag;
        rounding =
            middle_speed * tl_sampled_formula_rounding(task->formula, at[POINTS / 2].time,
                                                       quadrature->states, &quadrature->reader);
    }
    const bool is_narrowest = panel.depth >= MOST_DEPTH ||
                              length_of(panel.near, panel.far) < 1e-13 * fabs(panel.near.lag);
    if ((error > allowed + 4 * rounding || hidden > allowed) && !is_narrowest) {
        panel.depth++;
        if (!grade(task, &panel))
            divide(task, panel, moved(panel.near, length_of(panel.near, panel.far) / 2));
        return;
    }
    quadrature->has_diverged |=
        isinf(magnitude) || (panel.depth > MOST_DEPTH / 5 && error > SINGULAR_ERROR * size);
    *task->sum = (TlQuadratureSum){task->sum->value + value, task->sum->magnitude + magnitude,
                                   task->sum->rounding + rounding};
    for (size_t j = 0; task->moments && j < POINTS; j++)
        add_moments(task->moments, (task->high - at[j].time) / (task->high - task->low),
                    gauss.weights[j] * values[j]);
}

void tl_quadrature_add(TlQuadrature *quadrature, TlSampledFormula *formula, TlAbscissa near,
                       TlAbscissa far, double scale, TlQuadratureSum *sum) {
    const Task task = {.quadrature = quadrature, .formula = formula, .scale = scale, .sum = sum};
    if (length_of(near, far) > 0)
        integrate(&task, (Panel){.near = near, .far = far, .may_be_singular = {true, true}});
}

static TlSignalRule rule_of_moments(const Values moments, double mass, double rounding) {
    TlSignalRule rule = {.mass = mass, .rounding = rounding};
    for (size_t k = 0; k < POINTS; k++)
        for (size_t j = 0; j < POINTS; j++)
            rule.weights[j] +=
                (double)(2 * k + 1) * moments[k] * gauss.polynomials[k][j] * gauss.weights[j];
    return rule;
}

/* The lags are made up, so that the rule does not depend on t. */
TlSignalRule tl_signal_rule_of(TlQuadrature *quadrature, TlSampledFormula *signal, double low,
                               double high) {
    Values moments = {0};
    TlQuadratureSum sum = {0};
    const Task task = {quadrature, signal, 0, &sum, moments, low, high};
    const double now = quadrature->now;
    const double origin = 4 * (fabs(low) + fabs(high));
    quadrature->now = origin;
    integrate(&task, (Panel){.near = {origin - high, high},
                             .far = {origin - low, low},
                             .may_be_singular = {true, true}});
    quadrature->now = now;
    return rule_of_moments(moments, isnan(sum.value) ? NAN : sum.magnitude, sum.rounding);
}

TlSignalRule tl_signal_rule_join(const TlSignalRule *earlier, const TlSignalRule *later) {
    Values moments = {0};
    for (size_t j = 0; j < POINTS; j++) {
        add_moments(moments, gauss.points[j] / 2, later->weights[j]);
        add_moments(moments, (1 + gauss.points[j]) / 2, earlier->weights[j]);
    }
    return rule_of_moments(moments, earlier->mass + later->mass,
                           earlier->rounding + later->rounding);
}

bool tl_signal_rule_add(const TlSignalRule *rule, TlQuadrature *quadrature,
                        TlSampledFormula *kernel, TlAbscissa near, TlAbscissa far, double scale,
                        TlQuadratureSum *sum) {
    const double length = length_of(near, far);
    Values values;
    double value = 0, least = INFINITY, most = 0, magnitude = 0;
    for (size_t j = 0; j < POINTS; j++) {
        values[j] = sample(quadrature, kernel, moved(near, gauss.points[j] * length), j == 0);
        value += rule->weights[j] * values[j];
        magnitude += fabs(rule->weights[j] * values[j]);
        least = MIN(least, fabs(values[j]));
        most = MAX(most, fabs(values[j]));
    }
    magnitude = MAX(magnitude, least * rule->mass);
    const double allowed = quadrature->tolerance * MAX(scale, sum->magnitude + magnitude);
    if (roughness(values) * rule->mass > allowed || tl_sampled_formula_hides(kernel))
        return false;
    *sum = (TlQuadratureSum){sum->value + value, sum->magnitude + magnitude,
                             sum->rounding + most * rule->rounding};
    return true;
}
