/* Distributed delays as discrete ones, by composite Gauss–Legendre quadrature. The panels are short
 * enough for e^(−λs) up to some frequency, and are halved further where the kernel asks for it. An
 * infinite tail is cut where the kernel has fallen by e⁻¹⁰⁰, which e^(−λs) makes up for only left
 * of a line just short of the kernel's own rate of decay. */
#include "analysis/stability/discretise.h"

#include "base/error.h"
#include "base/i18n.h"
#include "engine/formulas.h"
#include "expr/algebra.h"
#include "numerics/qags.h"
#include "numerics/quadrature.h"

#include <math.h>

enum {
    POINTS = 16, /* in a panel, which then resolves as many radians */
    WINDOW_PANELS = 24,
    TAIL_PANELS = 48,
    FEWEST_PANELS = 4,
    MOST_DELAYS = 1900,
    MOST_HALVINGS = 45,
};

/* In powers of e: how far a kernel falls before its cut, and how much of that a root may undo. */
static const double TAIL_FALL = 100, UNDONE_FALL = 80;
static const double TOLERANCE = 1e-11;

typedef struct {
    double lag, weight;
} Sample;

/* An integrand on a constant past. Past and present differ, and neither is a special value. */
typedef struct {
    TlIntegrand base;
    TlPastReader reader;
    const TlModel *model;
    TlFormulas integrand;
    double *variables, *levels;
    double lower, upper, size; /* the last is ∫|integrand| */
    double nodes[POINTS], weights[POINTS];
    GArray *samples;
    size_t most_samples;
} Kernel;

static double read_level(TlPastReader *reader, TlNodeId node G_GNUC_UNUSED, size_t state,
                         double time G_GNUC_UNUSED) {
    return ((const Kernel *)((char *)reader - offsetof(Kernel, reader)))->levels[state];
}

static double kernel_at(TlIntegrand *base, double s) {
    Kernel *kernel = (Kernel *)base;
    double value;
    kernel->variables[kernel->model->state_count] = s;
    tl_evaluator_run(kernel->integrand.evaluator, 0, kernel->variables, &kernel->reader, &value);
    return value;
}

/* Towards a pole at a limit the points crowd as squares, which removes an inverse square root. */
static double sample_panel(Kernel *kernel, double a, double b, Sample *samples) {
    const bool is_lower = a == kernel->lower && !isfinite(kernel_at(&kernel->base, a));
    const bool is_upper = b == kernel->upper && !isfinite(kernel_at(&kernel->base, b));
    double sum = 0;
    for (size_t i = 0; i < POINTS; i++) {
        const double u = kernel->nodes[i], length = b - a;
        samples[i].lag = is_lower   ? a + length * u * u
                         : is_upper ? b - length * u * u
                                    : a + length * u;
        samples[i].weight = length * kernel->weights[i] * (is_lower || is_upper ? 2 * u : 1);
        const double value = kernel_at(&kernel->base, samples[i].lag);
        sum += samples[i].weight * value;
        if (value == 0)
            samples[i].weight = 0;
    }
    return sum;
}

static bool add_panel(Kernel *kernel, double a, double b, int halvings) {
    Sample samples[POINTS];
    const double middle = (a + b) / 2;
    const double halves =
        sample_panel(kernel, a, middle, samples) + sample_panel(kernel, middle, b, samples);
    if (!(fabs(sample_panel(kernel, a, b, samples) - halves) <= TOLERANCE * kernel->size))
        return halvings < MOST_HALVINGS && add_panel(kernel, a, middle, halvings + 1) &&
               add_panel(kernel, middle, b, halvings + 1);
    for (size_t i = 0; i < POINTS; i++)
        if (samples[i].weight != 0)
            g_array_append_val(kernel->samples, samples[i]);
    return kernel->samples->len <= kernel->most_samples;
}

static bool add_panels(Kernel *kernel, size_t count, const TlKernelShape *shape) {
    const double width = (kernel->upper - kernel->lower) / (double)count;
    g_autoptr(GArray) edges = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0, cut = 0; i <= count; i++) {
        const double edge = i < count ? kernel->lower + (double)i * width : kernel->upper;
        for (; cut < shape->cut_count && shape->cuts[cut] < edge; cut++)
            g_array_append_val(edges, shape->cuts[cut]);
        g_array_append_val(edges, edge);
    }
    const double *at = (const double *)edges->data;
    kernel->size = 0;
    for (guint i = 1; i < edges->len; i++)
        kernel->size += fabs(sample_panel(kernel, at[i - 1], at[i], (Sample[POINTS]){0}));
    bool fits = kernel->size > 0 && isfinite(kernel->size);
    for (guint i = 1; fits && i < edges->len; i++)
        fits = add_panel(kernel, at[i - 1], at[i], 0);
    return fits;
}

/* The logarithm of the kernel's largest size over the last eighth of a distance. */
static double height_at(Kernel *kernel, double distance) {
    double largest = 0;
    for (int i = 0; i < 32; i++)
        largest = fmax(largest,
                       fabs(kernel_at(&kernel->base, kernel->lower + distance * (1 - i / 256.0))));
    return log(largest);
}

/* Sets the upper limit. An exponential has fallen so far within a few times its extent, and a power
 * has not. */
static bool cut_tail(Kernel *kernel, double extent) {
    double peak = -INFINITY;
    for (int i = 16; i <= 1024; i += 4)
        peak = fmax(peak, height_at(kernel, extent * i / 1024));
    for (int quarters = 4; quarters <= 24; quarters++) {
        kernel->upper = kernel->lower + extent * quarters / 4;
        if (height_at(kernel, extent * quarters / 4) <= peak - TAIL_FALL)
            return true;
    }
    return false;
}

static const char *sample_kernel(Kernel *kernel, double duration, TlValidity *validity) {
    const bool is_endless = isinf(kernel->upper);
    const double span = is_endless ? 1e6 * duration : kernel->upper - kernel->lower;
    const TlKernelShape shape = tl_kernel_shape(&kernel->base, kernel->lower, kernel->lower + span,
                                                span * (is_endless ? 1e-16 : 1e-8));
    if (is_endless && (isinf(shape.extent) || !cut_tail(kernel, shape.extent - kernel->lower)))
        return _("Characteristic roots need an integral to infinity to have a kernel that decays "
                 "exponentially.");
    const size_t count =
        MIN(is_endless ? TAIL_PANELS : WINDOW_PANELS, kernel->most_samples / POINTS * 3 / 4);
    if (count < FEWEST_PANELS || !add_panels(kernel, count, &shape))
        return _("The integrals are too many, or a kernel is too rough or undefined, for "
                 "characteristic roots to be computed.");
    const double length = kernel->upper - kernel->lower;
    validity->frequency = fmin(validity->frequency, POINTS * (double)count / length);
    validity->left =
        fmax(validity->left, is_endless ? -UNDONE_FALL / length : -validity->frequency);
    return NULL;
}

static TlNodeId sum_samples(TlGraph *graph, const TlIntegral *integral, const GArray *samples,
                            double sign) {
    g_autoptr(GArray) nodes = tl_nodes_using(graph, integral->integrand, TL_USES_VARIABLE);
    g_autofree TlNodeId *images = g_new(TlNodeId, integral->integrand + 1);
    g_autofree TlNodeId *terms = g_new(TlNodeId, samples->len);
    for (guint k = 0; k < samples->len; k++) {
        const Sample sample = g_array_index(samples, Sample, k);
        images[integral->integrand] = integral->integrand;
        for (guint i = 0; i < nodes->len; i++) {
            const TlNodeId id = g_array_index(nodes, TlNodeId, i);
            TlNode node = tl_graph_node(graph, id);
            for (size_t j = 0; j < tl_op_arity(node.op); j++)
                if (tl_graph_node(graph, node.args[j]).uses & TL_USES_VARIABLE)
                    node.args[j] = images[node.args[j]];
            images[id] = node.op == TL_OP_VARIABLE ? tl_graph_constant(graph, sample.lag)
                                                   : tl_graph_add(graph, node);
        }
        terms[k] = tl_product(graph, tl_graph_constant(graph, sign * sample.weight),
                              images[integral->integrand]);
    }
    return tl_sum_of(graph, terms, samples->len);
}

/* Returns why it cannot be done, or NULL. */
static const char *discretise(Kernel *kernel, const TlExperiment *experiment,
                              const TlIntegral *integral, TlGraph *graph, TlValidity *validity,
                              TlNodeId *sum) {
    if ((tl_graph_node(graph, integral->lower).uses | tl_graph_node(graph, integral->upper).uses) >
        TL_USES_PARAMETER)
        return _("Characteristic roots need an integral’s window to be fixed, and this one moves "
                 "with the state.");
    for (size_t i = 0; i < integral->read_count; i++)
        if (tl_graph_node(graph, integral->reads[i].value).order > 0)
            return _(
                "Characteristic roots cannot be computed for a derivative inside an integral.");
    const double from = tl_evaluate_once(graph, integral->lower, 0, experiment->parameters);
    const double to = tl_evaluate_once(graph, integral->upper, 0, experiment->parameters);
    if (!isfinite(fmin(from, to)) || isnan(from - to))
        return _("A delay is negative or undefined, so there are no characteristic roots.");
    g_autoptr(GArray) samples = kernel->samples = g_array_new(FALSE, FALSE, sizeof(Sample));
    kernel->lower = fmin(from, to);
    kernel->upper = fmax(from, to);
    kernel->integrand = tl_formulas_of(graph, &integral->integrand, 1, experiment->parameters);
    const char *fault =
        from == to ? NULL : sample_kernel(kernel, experiment->end - experiment->start, validity);
    tl_formulas_clear(&kernel->integrand);
    if (!fault)
        *sum = sum_samples(graph, integral, samples, from < to ? 1 : -1);
    return fault;
}

static void set_levels(Kernel *kernel, const TlExperiment *experiment, const double *states) {
    const TlModel *model = experiment->model;
    for (size_t i = 0; i < model->state_count; i++) {
        const double level = states ? states[i]
                                    : tl_evaluate_once(model->graph, model->states[i].initial,
                                                       experiment->start, experiment->parameters);
        kernel->variables[i] = level != 0 ? 0.987 * level : 0.0123;
        kernel->levels[i] = level != 0 ? (states ? 1 : 0.971) * level : 0.0317;
    }
}

static TlExperiment *with_sums(const TlExperiment *experiment, TlGraph *graph,
                               const TlNodeId *sums) {
    const TlModel *model = experiment->model;
    const size_t size = tl_graph_size(model->graph);
    g_autofree TlNodeId *images = g_new0(TlNodeId, size);
    for (TlNodeId id = 0; id < size; id++) {
        TlNode node = tl_graph_node(graph, id);
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            node.args[i] = images[node.args[i]];
        const bool is_replaced = node.op == TL_OP_INTEGRAL && node.index < model->integral_count &&
                                 model->integrals[node.index].in_equations;
        images[id] = is_replaced ? sums[node.index] : tl_graph_add(graph, node);
    }
    g_autofree TlState *states = g_memdup2(model->states, model->state_count * sizeof(TlState));
    for (size_t i = 0; i < model->state_count; i++)
        states[i].rate = images[states[i].rate];
    g_autoptr(TlConstModel) variant =
        tl_model_new_variant(model, graph, states, model->state_count);
    return tl_experiment_copy_for(experiment, variant);
}

TlExperiment *tl_discretise_integrals(const TlExperiment *experiment, const double *states,
                                      TlValidity *validity, GError **error) {
    const TlModel *model = experiment->model;
    *validity = TL_VALID_EVERYWHERE;
    size_t read_count = 0;
    for (size_t i = 0; i < model->integral_count; i++)
        read_count += model->integrals[i].in_equations ? MAX(model->integrals[i].read_count, 1) : 0;
    if (read_count == 0)
        return tl_experiment_copy(experiment);

    g_autofree double *numbers = g_new(double, 2 * model->state_count + 1);
    Kernel kernel = {.base = {kernel_at},
                     .reader = {read_level},
                     .model = model,
                     .levels = numbers,
                     .variables = numbers + model->state_count,
                     .most_samples = MOST_DELAYS / read_count};
    tl_gauss_legendre(POINTS, kernel.nodes, kernel.weights);
    set_levels(&kernel, experiment, states);
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    g_autofree TlNodeId *sums = g_new0(TlNodeId, model->integral_count);
    for (size_t i = 0; i < model->integral_count; i++) {
        const char *fault =
            model->integrals[i].in_equations
                ? discretise(&kernel, experiment, &model->integrals[i], graph, validity, &sums[i])
                : NULL;
        if (fault) {
            g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION, fault);
            return NULL;
        }
    }
    return with_sums(experiment, g_steal_pointer(&graph), sums);
}
