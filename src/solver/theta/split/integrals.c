/* A model's integrals as sums of terms, each with its tapes and the shape of its kernel. */
#include "solver/theta/split/integrals.h"

#include "solver/theta/split/mesh-quadrature.h"

/* A kernel is sampled from this share of a step, and up to so many lengths of the run. */
static const double FINEST = 1e-6, FARTHEST = 1e3;

static void find_limits(TlMeshIntegral *integral) {
    const TlIntegrals *all = integral->all;
    const double *values = integral->values;
    tl_evaluator_run(integral->formulas.evaluator, all->mesh->front_time, all->variables,
                     &all->reader->base, integral->values);
    integral->lower = MIN(values[0], values[1]);
    integral->upper = MAX(values[0], values[1]);
    integral->least_shift = integral->source->read_count > 0 ? values[2] : 0;
    for (size_t i = 1; i < integral->source->read_count; i++)
        integral->least_shift = MIN(integral->least_shift, values[2 + i]);
}

static double integrate(TlIntegrals *all, size_t index) {
    TlMeshIntegral *integral = &all->integrals[index];
    find_limits(integral);
    const double *values = integral->values, *factors = values + 2 + integral->source->read_count;
    if (isnan(values[1] - values[0] + integral->least_shift) ||
        (isinf(values[0]) && isinf(values[1])))
        return NAN;
    double sum = 0;
    for (size_t i = 0; i < integral->term_count && values[0] != values[1]; i++)
        sum += factors[i] * tl_mesh_term_integrate(&integral->terms[i]);
    return values[0] <= values[1] ? sum : -sum;
}

/* Whether the body takes anything but t and parameters from outside the integral. */
static bool reads_present(const TlGraph *graph, TlNodeId body) {
    g_autoptr(GArray) nodes = tl_nodes_using(graph, body, TL_USES_STATE | TL_USES_PAST);
    for (guint i = 0; i < nodes->len; i++)
        if (!(tl_graph_node(graph, g_array_index(nodes, TlNodeId, i)).uses & TL_USES_VARIABLE))
            return true;
    return false;
}

/* A past that is the same throughout, and no special value, shows the kernel of any integrand. */
static double read_level(TlPastReader *self G_GNUC_UNUSED, TlNodeId node G_GNUC_UNUSED,
                         size_t state G_GNUC_UNUSED, double time G_GNUC_UNUSED) {
    return G_LN2;
}

/* Returns how far back it reads. */
static double find_reach(TlMeshIntegral *integral, const TlGraph *graph, const GArray *terms) {
    TlIntegrals *all = integral->all;
    const TlIntegral *source = integral->source;
    const TlGrid *grid = &all->mesh->grid;
    TlPastReader level = {read_level};
    const unsigned uses =
        tl_graph_node(graph, source->lower).uses | tl_graph_node(graph, source->upper).uses;
    const bool is_fixed = uses <= TL_USES_PARAMETER;
    const double from = is_fixed ? integral->lower : 0;
    const double far = fabs(from) + FARTHEST * (grid->end - grid->start);
    for (size_t i = 0; i < integral->term_count; i++) {
        TlMeshTerm *term = &integral->terms[i];
        const TlNodeId kernel = g_array_index(terms, TlIntegrandTerm, i).kernel;
        term->rule.shape.extent = INFINITY;
        if (kernel != TL_NO_NODE ? !(tl_graph_node(graph, kernel).uses & TL_USES_VARIABLE)
                                 : !isinf(integral->upper))
            continue;
        all->past = &level;
        term->rule.shape = tl_kernel_shape(
            kernel != TL_NO_NODE ? &term->rule.base : &term->base, from,
            is_fixed && isfinite(integral->upper) ? integral->upper : far, FINEST * grid->step);
        all->past = &all->reader->base;
    }
    double reach = 0;
    for (size_t i = 0; i < source->read_count; i++) {
        const bool is_bounded =
            is_fixed && integral->has_shifts &&
            tl_graph_node(graph, source->reads[i].shift).uses <= TL_USES_PARAMETER;
        reach = fmax(reach, is_bounded ? integral->upper + integral->values[2 + i] : INFINITY);
    }
    return reach;
}

/* Returns how far back it reads. */
static double prepare(TlMeshIntegral *integral, TlGraph *graph, const double *parameters) {
    TlIntegrals *all = integral->all;
    const TlIntegral *source = integral->source;
    g_autoptr(GArray) terms = tl_integrand_terms(graph, source);
    const size_t count = 2 + source->read_count + terms->len;
    g_autofree TlNodeId *roots = g_new(TlNodeId, count);
    roots[0] = source->lower;
    roots[1] = source->upper;
    integral->has_shifts = true;
    for (size_t i = 0; i < source->read_count; i++) {
        const TlNodeId shift = source->reads[i].shift;
        integral->has_shifts &= shift != TL_NO_NODE;
        roots[2 + i] = shift != TL_NO_NODE ? shift : tl_graph_constant(graph, 0);
    }
    integral->term_count = terms->len;
    integral->terms = g_new(TlMeshTerm, terms->len);
    for (guint i = 0; i < terms->len; i++) {
        const TlIntegrandTerm *factors = &g_array_index(terms, TlIntegrandTerm, i);
        roots[2 + source->read_count + i] = factors->factor;
        integral->terms[i] = (TlMeshTerm){
            .base = {tl_mesh_term_at},
            .integral = integral,
            .body = tl_formulas_of(graph, &factors->body, 1, parameters),
            .rule = {.reader = all->reader, .variables = all->variables, .qags = all->qags},
            .reads_present = reads_present(graph, factors->body),
            .settled_time = NAN,
        };
        if (factors->kernel != TL_NO_NODE)
            tl_product_rule_init(&integral->terms[i].rule, graph, factors, parameters);
    }
    integral->formulas = tl_formulas_of(graph, roots, count, parameters);
    integral->values = g_new(double, count);
    find_limits(integral);
    return find_reach(integral, graph, terms);
}

void tl_integrals_attach(TlMeshReader *reader, double *variables, const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    TlMesh *mesh = reader->mesh;
    TlIntegrals *all = reader->integrals = g_new0(TlIntegrals, 1);
    reader->integrate = integrate;
    all->reader = reader;
    all->past = &reader->base;
    all->mesh = mesh;
    all->variables = variables;
    all->qags = tl_qags_new();
    all->integrals = g_new0(TlMeshIntegral, model->integral_count);
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    for (size_t i = 0; i < mesh->scheme->integral_count; i++) {
        const TlIntegral *source = mesh->scheme->integrals[i];
        TlMeshIntegral *integral = &all->integrals[source - model->integrals];
        *integral = (TlMeshIntegral){.all = all, .source = source};
        mesh->reach = fmax(mesh->reach, prepare(integral, graph, experiment->parameters));
    }
}

void tl_integrals_free(TlIntegrals *integrals) {
    for (size_t i = 0; i < integrals->mesh->scheme->model->integral_count; i++) {
        TlMeshIntegral *integral = &integrals->integrals[i];
        for (size_t j = 0; j < integral->term_count; j++) {
            tl_formulas_clear(&integral->terms[j].body);
            tl_product_rule_clear(&integral->terms[j].rule);
        }
        tl_formulas_clear(&integral->formulas);
        g_free(integral->terms);
        g_free(integral->values);
    }
    tl_qags_free(integrals->qags);
    g_free(integrals->integrals);
    g_free(integrals);
}

bool tl_integrals_have_diverged(const TlIntegrals *integrals) {
    return integrals->has_diverged;
}
