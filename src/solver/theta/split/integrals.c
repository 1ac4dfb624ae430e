/* Integrals over a mesh, split at its jumps. Over the computed past a convolution takes the product
 * trapezoidal rule, and anything else two Gauss points in each cell; both have order 2, from the
 * straight lines between nodes. The history is a formula, and takes adaptive quadrature. Beyond its
 * kernel's extent a tail is summed in stretches until the integrand no longer adds to it. */
#include "solver/theta/split/integrals.h"

#include "solver/theta/split/product-rule.h"

enum {
    SINGULAR_CELLS = 32, /* so near a singular limit, two points are too few */
    MOST_STRETCHES = 100,
    MOST_LOOSE_CELLS = 1 << 16,
};

static const double STRETCH = 1.25, NEGLIGIBLE = 1e-13;
/* A kernel is sampled from this share of a step, and up to so many lengths of the run. */
static const double FINEST = 1e-6, FARTHEST = 1e3;

typedef struct Integral Integral;

typedef struct {
    TlIntegrand base; /* the body */
    Integral *integral;
    TlFormulas body;
    TlProductRule rule; /* without a kernel, only its shape is used */
    bool reads_present;
    /* The part that lies behind the step being taken is the same for all of its iterates. */
    double settled, settled_time, settled_lower, settled_upper;
    bool knows_poles, has_lower_pole, has_upper_pole;
} Term;

struct Integral {
    TlIntegrals *all;
    const TlIntegral *source;
    TlFormulas formulas; /* the limits, each read's shift, and each term's factor */
    double *values;
    Term *terms;
    size_t term_count;
    bool has_shifts;
    double lower, upper, least_shift; /* at the front, in rising order */
};

struct TlIntegrals {
    TlMeshReader *reader;
    TlPastReader *past; /* that reader, but for the sampling of a kernel */
    TlMesh *mesh;
    double *variables;
    TlQags *qags;
    Integral *integrals; /* by their place in the model */
    bool has_diverged;
};

static double body_at(TlIntegrand *base, double s) {
    const Term *term = (Term *)base;
    const TlIntegrals *all = term->integral->all;
    double value;
    all->variables[all->mesh->scheme->model->state_count] = s;
    tl_evaluator_run(term->body.evaluator, all->mesh->front_time, all->variables, all->past,
                     &value);
    return value;
}

static double adaptively(Term *term, double a, double b) {
    TlIntegrals *all = term->integral->all;
    return tl_qags_integrate(all->qags, &term->base, a, b, &term->rule.shape, &all->has_diverged);
}

static bool is_rough(Term *term, double a, double b) {
    const Integral *integral = term->integral;
    const TlKernelShape *shape = &term->rule.shape;
    const double near = SINGULAR_CELLS * integral->all->mesh->grid.step;
    if (!term->knows_poles) {
        term->has_lower_pole = !isfinite(body_at(&term->base, integral->lower));
        term->has_upper_pole =
            isfinite(integral->upper) && !isfinite(body_at(&term->base, integral->upper));
        term->knows_poles = true;
    }
    for (size_t i = 0; i + 1 < shape->cut_count; i += 2)
        if (shape->cuts[i] < b && shape->cuts[i + 1] > a &&
            shape->cuts[i + 1] < shape->cuts[i] + near)
            return true;
    return shape->extent < integral->lower + near ||
           (term->has_lower_pole && a < integral->lower + near) ||
           (term->has_upper_pole && b > integral->upper - near);
}

/* Inside one cell. */
static double over_piece(Term *term, double a, double b) {
    const TlMesh *mesh = term->integral->all->mesh;
    if (b - a <= tl_mesh_rounding(mesh, mesh->front_time))
        return 0;
    if (is_rough(term, a, b))
        return adaptively(term, a, b);
    const double half = (b - a) / 2, offset = half * sqrt(1.0 / 3);
    return half *
           (body_at(&term->base, a + half - offset) + body_at(&term->base, a + half + offset));
}

/* The lag of the last node before the front. */
static double lag_of_last_node(const TlMesh *mesh) {
    const TlGrid *grid = &mesh->grid;
    if (mesh->front_time == grid->end)
        return tl_grid_last_step(grid);
    const uint64_t node = mesh->ring->frame->pass;
    const double lag = mesh->front_time - tl_grid_time(grid, node);
    return lag == 0 || mesh->front_time == tl_grid_time(grid, node + 1) ? grid->step : lag;
}

/* Where nothing jumps. */
static double over_smooth(Term *term, double a, double b) {
    TlIntegrals *all = term->integral->all;
    const TlMesh *mesh = all->mesh;
    const double step = mesh->grid.step, phase = lag_of_last_node(mesh);
    if (term->rule.kernel.tape && phase == step && a >= 0 && term->integral->least_shift >= 0) {
        const double slack = tl_mesh_rounding(mesh, mesh->front_time);
        const double first = ceil((a - slack) / step), end = floor((b + slack) / step);
        if (first < end) {
            const uint64_t node = (uint64_t)round((mesh->front_time - mesh->grid.start) / step);
            const double sum =
                tl_product_rule_sum(&term->rule, node, (uint64_t)first, (uint64_t)end);
            all->has_diverged |= isnan(sum) && term->rule.has_divergent_cell;
            return over_piece(term, a, first * step) + sum + over_piece(term, end * step, b);
        }
    }
    /* Such lags need not be times at all, so the run does not bound them. */
    if (!term->integral->has_shifts && (b - a) / step > MOST_LOOSE_CELLS)
        return adaptively(term, a, b);
    double sum = 0;
    for (int64_t cell = (int64_t)floor((a - phase) / step) + 1; a < b; cell++) {
        const double next = MIN(phase + (double)cell * step, b);
        sum += over_piece(term, a, next);
        a = next;
    }
    return sum;
}

/* The least lag beyond `a` at which a read comes to a jump. */
static double next_jump(const Integral *integral, double a) {
    const TlMeshReader *reader = integral->all->reader;
    const double time = reader->mesh->front_time;
    double least = INFINITY;
    for (size_t i = 0; integral->has_shifts && i < integral->source->read_count; i++) {
        const size_t slot = reader->reads[reader->read_of[integral->source->reads[i].value]].slot;
        const double origin = time - integral->values[2 + i];
        const double slack = 2 * tl_mesh_rounding(reader->mesh, fabs(time) + fabs(origin));
        double before, after;
        tl_mesh_jumps_around(reader->mesh, slot, origin - a - slack, &before, &after);
        least = MIN(least, origin - before);
    }
    return least;
}

static double over_span(Term *term, double a, double b) {
    const Integral *integral = term->integral;
    const TlMesh *mesh = integral->all->mesh;
    double computed = mesh->front_time - mesh->grid.start - integral->least_shift;
    if (!integral->has_shifts && isfinite(b))
        computed = b;
    double sum = 0;
    while (a < MIN(b, computed)) {
        const double next = fmin(next_jump(integral, a), MIN(b, computed));
        sum += over_smooth(term, a, next);
        a = next;
    }
    return b - a > tl_mesh_rounding(mesh, mesh->front_time) ? sum + adaptively(term, a, b) : sum;
}

static double with_tail(Term *term, double a, double b) {
    TlIntegrals *all = term->integral->all;
    const double step = all->mesh->grid.step;
    double end = MIN(ceil(MAX(term->rule.shape.extent, a) / step) * step, b);
    double sum = over_span(term, a, end);
    for (int i = 0; end < b && isfinite(sum); i++) {
        a = end;
        end = MIN(ceil(MAX(STRETCH * a, step) / step) * step, b);
        const double stretch = over_span(term, a, end);
        sum += stretch;
        if (fabs(stretch) <= NEGLIGIBLE * fabs(sum) && isfinite(sum))
            break;
        if (isinf(b) && (i == MOST_STRETCHES || !isfinite(sum))) {
            all->has_diverged = true;
            return NAN;
        }
    }
    return sum;
}

static double integrate_term(Term *term) {
    const Integral *integral = term->integral;
    const TlMesh *mesh = integral->all->mesh;
    const double a = integral->lower, b = integral->upper;
    term->knows_poles = false;
    if (integral->source->read_count == 0 || isinf(a))
        return adaptively(term, a, b);
    if (term->reads_present || !integral->has_shifts || integral->least_shift < 0)
        return with_tail(term, a, b);
    const double edge = CLAMP(lag_of_last_node(mesh), a, b);
    if (term->settled_time != mesh->front_time || term->settled_lower != edge ||
        term->settled_upper != b) {
        term->settled = with_tail(term, edge, b);
        term->settled_time = mesh->front_time;
        term->settled_lower = edge;
        term->settled_upper = b;
    }
    return over_span(term, a, edge) + term->settled;
}

static void find_limits(Integral *integral) {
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
    Integral *integral = &all->integrals[index];
    find_limits(integral);
    const double *values = integral->values, *factors = values + 2 + integral->source->read_count;
    if (isnan(values[1] - values[0] + integral->least_shift) ||
        (isinf(values[0]) && isinf(values[1])))
        return NAN;
    double sum = 0;
    for (size_t i = 0; i < integral->term_count && values[0] != values[1]; i++)
        sum += factors[i] * integrate_term(&integral->terms[i]);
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
static double survey(Integral *integral, const TlGraph *graph, const GArray *terms) {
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
        Term *term = &integral->terms[i];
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
static double prepare(Integral *integral, TlGraph *graph, const double *parameters) {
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
    integral->terms = g_new(Term, terms->len);
    for (guint i = 0; i < terms->len; i++) {
        const TlIntegrandTerm *factors = &g_array_index(terms, TlIntegrandTerm, i);
        roots[2 + source->read_count + i] = factors->factor;
        integral->terms[i] = (Term){
            .base = {body_at},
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
    return survey(integral, graph, terms);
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
    all->integrals = g_new0(Integral, model->integral_count);
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    for (size_t i = 0; i < mesh->scheme->integral_count; i++) {
        const TlIntegral *source = mesh->scheme->integrals[i];
        Integral *integral = &all->integrals[source - model->integrals];
        *integral = (Integral){.all = all, .source = source};
        mesh->reach = fmax(mesh->reach, prepare(integral, graph, experiment->parameters));
    }
}

void tl_integrals_free(TlIntegrals *integrals) {
    for (size_t i = 0; i < integrals->mesh->scheme->model->integral_count; i++) {
        Integral *integral = &integrals->integrals[i];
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
