/* The product trapezoidal rule: ∫ K(s) G(t − s) ds ≈ Σ wⱼ G(t − jh), where G is a straight line
 * between nodes and the wⱼ are exact integrals of K against the hat functions. For a constant K
 * that is the trapezoidal rule; it has order 2 however narrow or singular K is. Each weight and
 * each G is computed once, so a step costs one dot product. */
#include "solver/theta/split/product-rule.h"

/* Where Simpson's rule, which sees a jump near an end, agrees so far, Gauss's is exact enough. */
static const double AGREEMENT = 1e-7;

static double kernel_at(TlIntegrand *base, double s) {
    TlProductRule *rule = (TlProductRule *)base;
    double value;
    rule->variables[rule->reader->mesh->scheme->model->state_count] = s;
    tl_evaluator_run(rule->kernel.evaluator, 0, rule->variables, NULL, &value);
    return value;
}

void tl_product_rule_init(TlProductRule *rule, const TlGraph *graph, const TlIntegrandTerm *term,
                          const double *parameters) {
    rule->base.at = kernel_at;
    rule->kernel = tl_formulas_of(graph, &term->kernel, 1, parameters);
    rule->signal = tl_formulas_of(graph, &term->signal, 1, parameters);
    rule->half_weights = g_array_new(FALSE, FALSE, sizeof(double));
    rule->weights = g_array_new(FALSE, FALSE, sizeof(double));
}

void tl_product_rule_clear(TlProductRule *rule) {
    tl_formulas_clear(&rule->kernel);
    tl_formulas_clear(&rule->signal);
    g_clear_pointer(&rule->half_weights, g_array_unref);
    g_clear_pointer(&rule->weights, g_array_unref);
    g_free(rule->signals);
}

/* The kernel times the line that is 0 at `foot` and 1 a step from there. */
typedef struct {
    TlIntegrand base;
    TlProductRule *rule;
    double foot;
} Moment;

static double moment_at(TlIntegrand *base, double s) {
    const Moment *moment = (Moment *)base;
    return kernel_at(&moment->rule->base, s) * fabs(s - moment->foot) /
           moment->rule->reader->mesh->grid.step;
}

static bool weigh_by_gauss(TlProductRule *rule, double a, double b, double *newer, double *older) {
    for (size_t i = 0; i < rule->shape.cut_count; i++)
        if (rule->shape.cuts[i] > a && rule->shape.cuts[i] < b)
            return false;
    const double half = rule->reader->mesh->grid.step / 2, middle = a + half;
    const double outer = sqrt(0.6), edge = 1 - 1e-9;
    const double left = kernel_at(&rule->base, middle - outer * half);
    const double right = kernel_at(&rule->base, middle + outer * half);
    const double centre = kernel_at(&rule->base, middle);
    const double mean = (5 * (left + right) + 8 * centre) / 18;
    const double tilt = 5 * outer * (right - left) / 18;
    const double ends =
        kernel_at(&rule->base, middle - edge * half) + kernel_at(&rule->base, middle + edge * half);
    const double check = (ends + 4 * centre) / 6;
    *newer = half * (mean - tilt);
    *older = half * (mean + tilt);
    return fabs(check - mean) <= AGREEMENT * (fabs(left) + fabs(right));
}

static void add_cell(TlProductRule *rule) {
    const guint cell = rule->weights->len;
    const double step = rule->reader->mesh->grid.step, a = cell * step, b = (cell + 1) * step;
    double newer, older;
    if (!weigh_by_gauss(rule, a, b, &newer, &older)) {
        Moment falling = {{moment_at}, rule, b}, rising = {{moment_at}, rule, a};
        newer = tl_qags_integrate(rule->qags, &falling.base, a, b, &rule->shape,
                                  &rule->has_divergent_cell);
        older = tl_qags_integrate(rule->qags, &rising.base, a, b, &rule->shape,
                                  &rule->has_divergent_cell);
    }
    /* Subnormal numbers are slow. */
    const double weights[] = {fabs(older) < 1e-290 ? 0 : older, fabs(newer) < 1e-290 ? 0 : newer};
    const double whole =
        weights[1] + (cell > 0 ? g_array_index(rule->half_weights, double, 2 * cell - 2) : 0);
    rule->empty_cells += rule->empty_cells == cell && weights[0] == 0 && weights[1] == 0;
    g_array_append_vals(rule->half_weights, weights, 2);
    g_array_append_val(rule->weights, whole);
}

static double signal_at(TlProductRule *rule, uint64_t node, TlSide side) {
    TlMeshReader *reader = rule->reader;
    double value;
    rule->variables[reader->mesh->scheme->model->state_count] = 0;
    reader->side = side;
    tl_evaluator_run(rule->signal.evaluator, tl_grid_time(&reader->mesh->grid, node),
                     rule->variables, &reader->base, &value);
    reader->side = TL_SIDE_RIGHT;
    return value;
}

static double *signals_from(const TlProductRule *rule, uint64_t node) {
    return rule->signals + (~node & (rule->capacity - 1));
}

static void store_signal(TlProductRule *rule, uint64_t node) {
    double *place = signals_from(rule, node);
    place[0] = place[rule->capacity] = signal_at(rule, node, TL_SIDE_RIGHT);
}

/* Brings in the nodes from `oldest` up to `end`, all of which lie behind the front. */
static void cover(TlProductRule *rule, uint64_t oldest, uint64_t end) {
    const uint64_t needed = MAX(end, rule->end) - oldest;
    if (needed > rule->capacity) {
        rule->capacity = UINT64_C(2) << g_bit_storage(needed);
        rule->signals = g_renew(double, rule->signals, 2 * rule->capacity);
        rule->first = rule->end = oldest;
    } else if (oldest > rule->end) {
        rule->first = rule->end = oldest;
    }
    while (rule->end < end)
        store_signal(rule, rule->end++);
    rule->first = MAX(rule->first + rule->capacity, rule->end) - rule->capacity;
    while (rule->first > oldest)
        store_signal(rule, --rule->first);
}

/* The sums are independent, so that they fill vector lanes, in an order that is the same on every
 * processor. */
static double dot(const double *a, const double *b, size_t count) {
    enum {
        SUMS = 8
    };
    double sums[SUMS] = {0}, total = 0;
    size_t i = 0;
    for (; i + SUMS <= count; i += SUMS)
#pragma GCC unroll 8
        for (size_t j = 0; j < SUMS; j++)
            sums[j] += a[i + j] * b[i + j];
    for (; i < count; i++)
        total += a[i] * b[i];
    for (size_t j = 0; j < SUMS; j++)
        total += sums[j];
    return total;
}

double tl_product_rule_sum(TlProductRule *rule, uint64_t node, uint64_t first, uint64_t end) {
    if (end > tl_ring_largest(rule->reader->mesh->ring)) {
        rule->reader->mesh->has_lost = true;
        return NAN;
    }
    while (rule->weights->len < end)
        add_cell(rule);
    first = CLAMP(rule->empty_cells, first, end - 1);
    cover(rule, node - end, node - first);
    const double *halves = (const double *)rule->half_weights->data;
    const double *signals = signals_from(rule, node - first - 1);
    const size_t inner = end - first - 1;
    return halves[2 * first + 1] * signal_at(rule, node - first, TL_SIDE_LEFT) +
           dot((const double *)rule->weights->data + first + 1, signals, inner) +
           halves[2 * end - 2] * signals[inner];
}
