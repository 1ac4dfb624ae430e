/* Integrals over a mesh, split at its jumps. Over the computed past a convolution takes the product
 * trapezoidal rule, and anything else two Gauss points in each cell; both have order 2, from the
 * straight lines between nodes. The history is a formula, and takes adaptive quadrature. Beyond its
 * kernel's extent a tail is summed in stretches until the integrand no longer adds to it. */
#include "solver/theta/split/mesh-quadrature.h"

enum {
    SINGULAR_CELLS = 32, /* so near a singular limit, two points are too few */
    MOST_STRETCHES = 100,
    MOST_LOOSE_CELLS = 1 << 16,
};

static const double STRETCH = 1.25, NEGLIGIBLE = 1e-13;

double tl_mesh_term_at(TlIntegrand *base, double s) {
    const TlMeshTerm *term = (TlMeshTerm *)base;
    const TlIntegrals *all = term->integral->all;
    double value;
    all->variables[all->mesh->scheme->model->state_count] = s;
    tl_evaluator_run(term->body.evaluator, all->mesh->front_time, all->variables, all->past,
                     &value);
    return value;
}

static double adaptively(TlMeshTerm *term, double a, double b) {
    TlIntegrals *all = term->integral->all;
    return tl_qags_integrate(all->qags, &term->base, a, b, &term->rule.shape, &all->has_diverged);
}

static bool is_rough(TlMeshTerm *term, double a, double b) {
    const TlMeshIntegral *integral = term->integral;
    const TlKernelShape *shape = &term->rule.shape;
    const double near = SINGULAR_CELLS * integral->all->mesh->grid.step;
    if (!term->knows_poles) {
        term->has_lower_pole = !isfinite(tl_mesh_term_at(&term->base, integral->lower));
        term->has_upper_pole =
            isfinite(integral->upper) && !isfinite(tl_mesh_term_at(&term->base, integral->upper));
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
static double over_piece(TlMeshTerm *term, double a, double b) {
    const TlMesh *mesh = term->integral->all->mesh;
    if (b - a <= tl_mesh_rounding(mesh, mesh->front_time))
        return 0;
    if (is_rough(term, a, b))
        return adaptively(term, a, b);
    const double half = (b - a) / 2, offset = half * sqrt(1.0 / 3);
    return half * (tl_mesh_term_at(&term->base, a + half - offset) +
                   tl_mesh_term_at(&term->base, a + half + offset));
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
static double over_smooth(TlMeshTerm *term, double a, double b) {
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
static double next_jump(const TlMeshIntegral *integral, double a) {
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

static double over_span(TlMeshTerm *term, double a, double b) {
    const TlMeshIntegral *integral = term->integral;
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

static double with_tail(TlMeshTerm *term, double a, double b) {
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

double tl_mesh_term_integrate(TlMeshTerm *term) {
    const TlMeshIntegral *integral = term->integral;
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
