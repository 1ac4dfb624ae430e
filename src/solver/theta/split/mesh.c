/* The piecewise linear interpolant of a run whose steps are split at breaking points, with one-
 * sided values at jumps. */
#include "solver/theta/split/mesh.h"

#include "expr/derivative.h"

#include <string.h>

/* A rate that changes by less than this share is taken as continuous, so that the jumps which a
 * neutral term damps are not followed for ever. */
static const double LEAST_RATE_JUMP = 1e-9;

enum {
    BREAKS_BETWEEN_PRUNINGS = 256,
};

static TlFormulas history_of(const TlScheme *scheme, const double *parameters, size_t width) {
    const TlModel *model = scheme->model;
    const size_t n = model->state_count;
    g_autoptr(TlGraph) graph = tl_graph_copy(model->graph);
    g_autofree TlNodeId *values = g_new0(TlNodeId, 2 * n), *row = g_new(TlNodeId, width + 1);
    for (size_t i = 0; i < n; i++)
        values[i] = model->states[i].history;
    if (width > scheme->first_rate_slot)
        tl_derive(graph, values, n, &(TlSeed){tl_graph_time(graph), tl_graph_constant(graph, 1)}, 1,
                  values + n);
    for (size_t i = 0; i < 2 * n; i++)
        if (scheme->slots[i] != TL_NOT_FOUND)
            row[scheme->slots[i]] = values[i];
    return tl_formulas_of(graph, row, width, parameters);
}

void tl_mesh_init(TlMesh *mesh, const TlScheme *scheme, const TlExperiment *experiment,
                  TlRing *ring) {
    const size_t width = scheme->first_guard_slot;
    *mesh = (TlMesh){
        .scheme = scheme,
        .grid = tl_grid_of(experiment),
        .ring = ring,
        .width = width,
        .now = experiment->start,
        .row = g_new0(double, 3 * width + 1),
        .front_time = experiment->start,
        .breaks = g_array_new(FALSE, FALSE, (guint)((1 + 2 * width) * sizeof(double))),
        .jumps = g_new(GArray *, width),
        .history = history_of(scheme, experiment->parameters, width),
        .history_time = NAN,
    };
    mesh->front_row = mesh->row + width;
    mesh->history_row = mesh->row + 2 * width;
    for (size_t slot = 0; slot < width; slot++)
        mesh->jumps[slot] = g_array_new(FALSE, FALSE, sizeof(double));
}

void tl_mesh_clear(TlMesh *mesh) {
    for (size_t slot = 0; slot < mesh->width; slot++)
        g_array_unref(mesh->jumps[slot]);
    g_free(mesh->jumps);
    g_array_unref(mesh->breaks);
    tl_formulas_clear(&mesh->history);
    g_free(mesh->row);
}

const double *tl_mesh_history(TlMesh *mesh, double time) {
    if (time != mesh->history_time)
        tl_evaluator_run(mesh->history.evaluator, time, NULL, NULL, mesh->history_row);
    mesh->history_time = time;
    return mesh->history_row;
}

/* How many of the list's records, each of which starts with a time, are not later than `time`. */
static guint count_up_to(const GArray *records, size_t stride, double time) {
    const double *times = (const double *)records->data;
    guint low = 0, high = records->len;
    if (high == 0 || times[(high - 1) * stride] <= time)
        return high;
    while (low < high) {
        const guint middle = low + (high - low) / 2;
        if (times[middle * stride] <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static size_t break_stride(const TlMesh *mesh) {
    return 1 + 2 * mesh->width;
}

static double *break_at(const TlMesh *mesh, guint index) {
    return (double *)mesh->breaks->data + index * break_stride(mesh);
}

/* The cell is that on which `place` lies, between the start and the newest point. */
static double stored_value(TlMesh *mesh, size_t slot, double time, double place) {
    const TlGrid *grid = &mesh->grid;
    const uint64_t newest = mesh->ring->frame->pass;
    uint64_t node = MIN((uint64_t)(int64_t)((place - grid->start) / grid->step), newest);
    node -= node > 0 && tl_grid_time(grid, node) > place;
    node += node < newest && tl_grid_time(grid, node + 1) <= place;
    if (newest - node > tl_ring_depth(mesh->ring)) {
        mesh->has_lost = true;
        return NAN;
    }
    TlMeshCell *cell = &mesh->cell;
    *cell =
        (TlMeshCell){tl_grid_time(grid, node), tl_grid_time(grid, node + 1),
                     tl_ring_at(mesh->ring, node, 0, 0), tl_ring_at(mesh->ring, node + 1, 0, 0)};
    const guint next = count_up_to(mesh->breaks, break_stride(mesh), place);
    if (next > 0 && *break_at(mesh, next - 1) > cell->from) {
        cell->from = *break_at(mesh, next - 1);
        cell->first = break_at(mesh, next - 1) + 1 + mesh->width;
    }
    if (next < mesh->breaks->len && *break_at(mesh, next) <= cell->to) {
        cell->to = *break_at(mesh, next);
        cell->last = break_at(mesh, next) + 1;
    }
    return tl_mesh_cell_value(cell, slot, time);
}

double tl_mesh_search(TlMesh *mesh, size_t slot, double time, double place) {
    if (place >= mesh->now) {
        mesh->has_read_front_rate |= slot >= mesh->scheme->first_rate_slot;
        const TlMeshCell step = {mesh->now, mesh->front_time, mesh->row, mesh->front_row};
        return step.to == step.from ? mesh->front_row[slot] : tl_mesh_cell_value(&step, slot, time);
    }
    if (place >= mesh->grid.start)
        return stored_value(mesh, slot, time, place);
    return isnan(time) ? NAN : tl_mesh_history(mesh, MIN(time, mesh->grid.start))[slot];
}

void tl_mesh_jumps_around(const TlMesh *mesh, size_t slot, double time, double *before,
                          double *after) {
    const GArray *jumps = mesh->jumps[slot];
    const guint count = count_up_to(jumps, 1, time);
    *before = count > 0 ? g_array_index(jumps, double, count - 1) : -INFINITY;
    *after = count < jumps->len ? g_array_index(jumps, double, count) : INFINITY;
}

static void store_row(TlMesh *mesh, bool is_node) {
    double *node = tl_ring_at(mesh->ring, mesh->ring->frame->pass, 0, 0);
    memcpy(mesh->row, mesh->front_row, mesh->width * sizeof(double));
    if (is_node)
        memcpy(node, mesh->row, mesh->width * sizeof(double));
    mesh->cell = (TlMeshCell){0};
}

/* Where nothing bounds the reach, the ring keeps all that fits. */
bool tl_mesh_accept_front(TlMesh *mesh, bool is_node) {
    TlLoopFrame *frame = mesh->ring->frame;
    const uint64_t capacity = frame->ring_mask + 1;
    if (is_node && isinf(mesh->reach) && frame->pass + TL_SPARE_NODES >= capacity &&
        capacity < tl_ring_largest(mesh->ring) && !tl_ring_reserve(mesh->ring, 2 * capacity))
        return false;
    frame->pass += is_node;
    mesh->now = mesh->front_time;
    store_row(mesh, is_node);
    return true;
}

/* Each list is moved only once half of it is out of reach. */
static void prune_list(GArray *records, size_t stride, double oldest) {
    const guint count = count_up_to(records, stride, oldest);
    if (2 * count > records->len)
        g_array_remove_range(records, 0, count);
}

static void prune(TlMesh *mesh) {
    const double step = mesh->grid.step;
    const double oldest = mesh->now - TL_SPARE_NODES * step -
                          fmin(mesh->reach, (double)tl_ring_depth(mesh->ring) * step);
    prune_list(mesh->breaks, break_stride(mesh), oldest);
    for (size_t slot = 0; slot < mesh->width; slot++)
        prune_list(mesh->jumps[slot], 1, oldest);
}

bool tl_mesh_break(TlMesh *mesh) {
    if (mesh->breaks->len % BREAKS_BETWEEN_PRUNINGS == BREAKS_BETWEEN_PRUNINGS - 1)
        prune(mesh);
    if (mesh->breaks->len * break_stride(mesh) * sizeof(double) > mesh->ring->most_bytes)
        return false;
    mesh->cell = (TlMeshCell){0};
    g_array_set_size(mesh->breaks, mesh->breaks->len + 1);
    double *record = break_at(mesh, mesh->breaks->len - 1);
    record[0] = mesh->now;
    for (size_t slot = 0; slot < mesh->width; slot++)
        record[1 + slot] = record[1 + mesh->width + slot] = mesh->row[slot];
    return true;
}

void tl_mesh_close_break(TlMesh *mesh) {
    double *left = break_at(mesh, mesh->breaks->len - 1) + 1, *right = left + mesh->width;
    store_row(mesh, mesh->now == tl_grid_time(&mesh->grid, mesh->ring->frame->pass));
    for (size_t slot = 0; slot < mesh->width; slot++) {
        right[slot] = mesh->row[slot];
        const double least = slot < mesh->scheme->first_rate_slot ? 0 : LEAST_RATE_JUMP;
        if (!(fabs(right[slot] - left[slot]) <= least * fabs(right[slot])))
            g_array_append_val(mesh->jumps[slot], mesh->now);
    }
}

void tl_mesh_resume(TlMesh *mesh) {
    const uint64_t node = mesh->ring->frame->pass;
    mesh->cell = (TlMeshCell){0};
    mesh->now = mesh->front_time = tl_grid_time(&mesh->grid, node);
    memcpy(mesh->row, tl_ring_at(mesh->ring, node, 0, 0), mesh->width * sizeof(double));
}
