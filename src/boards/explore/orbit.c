/* Online polyline simplification: a point is kept where the curve leaves a strip about its tangent
 * (Reumann–Witkam). Whole arcs are then dropped, judged on an occupancy grid, to bound the memory.
 */
#include "boards/explore/orbit.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum {
    ARC_POINTS = 128,
    MAX_ARCS = 512,
    FINEST_CELLS = 256, /* along each side, when judging where arcs go */
};

/* How far the curve may leave its tangent before a point is kept; lengths are shares of its size.
 */
static const double greatest_offset = 1e-3;
static const double least_offset = 1e-7;
static const double greatest_turn = 0.03; /* radians */

typedef struct {
    double time, x, y, z;
} OrbitPoint;

/* An arc begins on the last point of the one before it. */
typedef struct {
    uint64_t serial;
    size_t count;
    OrbitPoint points[ARC_POINTS];
} Arc;

struct TlOrbit {
    double longest_gap;
    TlBounds bounds;
    TlRange depths;
    double x_scale, y_scale, z_scale;

    OrbitPoint anchor; /* the last point kept */
    OrbitPoint latest; /* the last point seen */
    OrbitPoint ahead;  /* gives the tangent at the anchor */
    bool has_tangent;
    double tangent_x, tangent_y, tangent_z; /* of length 1, in scaled coordinates */
    double reach;                           /* of the latest point along it */

    Arc *arcs;
    size_t arc_count;
    uint64_t spacing; /* arcs whose serial is a multiple of this stay */
    bool *is_visited;
};

TlOrbit *tl_orbit_new(double longest_gap) {
    TlOrbit *orbit = g_new(TlOrbit, 1);
    *orbit = (TlOrbit){
        .longest_gap = longest_gap,
        .bounds = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}},
        .depths = {INFINITY, -INFINITY},
        .anchor = {-INFINITY, NAN, NAN, NAN},
        .latest = {-INFINITY, NAN, NAN, NAN},
        .arcs = g_new0(Arc, MAX_ARCS),
        .arc_count = 1,
        .spacing = 1,
        .is_visited = g_new(bool, (size_t)FINEST_CELLS *FINEST_CELLS),
    };
    return orbit;
}

void tl_orbit_free(TlOrbit *orbit) {
    g_free(orbit->arcs);
    g_free(orbit->is_visited);
    g_free(orbit);
}

bool tl_orbit_has_dropped_arcs(const TlOrbit *orbit) {
    return orbit->spacing > 1;
}

static size_t cell_of(double share, size_t cells) {
    return share > 0 ? (size_t)(fmin(share, 1) * ((double)cells - 0.5)) : 0;
}

/* Marks the cells that an arc passes, and tells whether it was the first in one. */
static bool visit(TlOrbit *orbit, const Arc *arc, size_t cells) {
    bool is_first = false;
    for (size_t i = 0; i < arc->count; i++) {
        const OrbitPoint *point = &arc->points[i];
        const size_t column = cell_of((point->x - orbit->bounds.x.low) * orbit->x_scale, cells);
        const size_t row = cell_of((point->y - orbit->bounds.y.low) * orbit->y_scale, cells);
        is_first |= !orbit->is_visited[row * cells + column];
        orbit->is_visited[row * cells + column] = true;
    }
    return is_first;
}

static void choose_extremes(const TlOrbit *orbit, bool *is_kept) {
    double best[] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY};
    size_t holders[G_N_ELEMENTS(best)] = {0};
    for (size_t i = 0; i < orbit->arc_count; i++) {
        for (size_t j = 0; j < orbit->arcs[i].count; j++) {
            const OrbitPoint *point = &orbit->arcs[i].points[j];
            const double scores[] = {point->x, -point->x, point->y, -point->y, point->z, -point->z};
            for (size_t side = 0; side < G_N_ELEMENTS(best); side++) {
                if (G_UNLIKELY(scores[side] > best[side])) {
                    best[side] = scores[side];
                    holders[side] = i;
                }
            }
        }
    }
    for (size_t side = 0; side < G_N_ELEMENTS(best); side++)
        is_kept[holders[side]] = true;
}

static size_t choose_arcs(TlOrbit *orbit, size_t cells, bool *is_kept) {
    for (size_t i = 0; i < orbit->arc_count; i++)
        is_kept[i] = orbit->arcs[i].serial % orbit->spacing == 0 || i + 1 == orbit->arc_count;
    choose_extremes(orbit, is_kept);
    memset(orbit->is_visited, 0, cells * cells * sizeof *orbit->is_visited);
    for (size_t i = 0; i < orbit->arc_count; i++)
        if (is_kept[i])
            visit(orbit, &orbit->arcs[i], cells);
    size_t count = 0;
    for (size_t i = 0; i < orbit->arc_count; i++) {
        is_kept[i] = is_kept[i] || visit(orbit, &orbit->arcs[i], cells);
        count += is_kept[i];
    }
    return count;
}

static void drop_arcs(TlOrbit *orbit) {
    while (orbit->arcs[orbit->arc_count - 1].serial / orbit->spacing >= MAX_ARCS / 2)
        orbit->spacing *= 2;
    bool is_kept[MAX_ARCS];
    size_t cells = FINEST_CELLS;
    while (choose_arcs(orbit, cells, is_kept) > MAX_ARCS * 3 / 4)
        cells /= 2;
    const size_t count = orbit->arc_count;
    orbit->arc_count = 0;
    for (size_t i = 0; i < count; i++)
        if (is_kept[i] && orbit->arc_count++ != i)
            orbit->arcs[orbit->arc_count - 1] = orbit->arcs[i];
}

static void keep(TlOrbit *orbit, OrbitPoint point) {
    if (point.time <= orbit->anchor.time)
        return;
    Arc *arc = &orbit->arcs[orbit->arc_count - 1];
    if (arc->count == ARC_POINTS) {
        const uint64_t serial = arc->serial + 1;
        if (orbit->arc_count == MAX_ARCS)
            drop_arcs(orbit);
        arc = &orbit->arcs[orbit->arc_count++];
        arc->serial = serial;
        arc->points[0] = orbit->anchor;
        arc->count = 1;
    }
    arc->points[arc->count++] = point;
    orbit->anchor = point;
    orbit->has_tangent = false;
}

static void aim(TlOrbit *orbit, OrbitPoint ahead) {
    const double x = (ahead.x - orbit->anchor.x) * orbit->x_scale;
    const double y = (ahead.y - orbit->anchor.y) * orbit->y_scale;
    const double z = (ahead.z - orbit->anchor.z) * orbit->z_scale;
    const double length = sqrt(x * x + y * y + z * z);
    orbit->has_tangent = length > least_offset;
    if (!orbit->has_tangent)
        return;
    orbit->ahead = ahead;
    orbit->tangent_x = x / length;
    orbit->tangent_y = y / length;
    orbit->tangent_z = z / length;
    orbit->reach = length;
}

static double widen(TlRange *range, double value) {
    range->low = MIN(range->low, value);
    range->high = MAX(range->high, value);
    const double scale = 1 / (range->high - range->low);
    return isfinite(scale) ? scale : 0;
}

static bool turns_at(TlOrbit *orbit, OrbitPoint point) {
    const double x = (point.x - orbit->anchor.x) * orbit->x_scale;
    const double y = (point.y - orbit->anchor.y) * orbit->y_scale;
    const double z = (point.z - orbit->anchor.z) * orbit->z_scale;
    const double along = x * orbit->tangent_x + y * orbit->tangent_y + z * orbit->tangent_z;
    const double aside[] = {x - along * orbit->tangent_x, y - along * orbit->tangent_y,
                            z - along * orbit->tangent_z};
    const double offset = sqrt(aside[0] * aside[0] + aside[1] * aside[1] + aside[2] * aside[2]);
    const bool goes_back = along < orbit->reach - least_offset;
    orbit->reach = MAX(orbit->reach, along);
    return goes_back || offset > CLAMP(greatest_turn * along, least_offset, greatest_offset);
}

static void follow(TlOrbit *orbit, OrbitPoint point) {
    const TlBounds *bounds = &orbit->bounds;
    if (G_UNLIKELY(point.x < bounds->x.low || point.x > bounds->x.high || point.y < bounds->y.low ||
                   point.y > bounds->y.high || point.z < orbit->depths.low ||
                   point.z > orbit->depths.high)) {
        orbit->z_scale = widen(&orbit->depths, point.z);
        orbit->x_scale = widen(&orbit->bounds.x, point.x);
        orbit->y_scale = widen(&orbit->bounds.y, point.y);
        if (orbit->has_tangent)
            aim(orbit, orbit->ahead);
    }
    if (isnan(orbit->anchor.x))
        keep(orbit, point);
    else if ((orbit->has_tangent && turns_at(orbit, point)) ||
             point.time - orbit->anchor.time > orbit->longest_gap)
        keep(orbit, orbit->latest);
    if (!orbit->has_tangent)
        aim(orbit, point);
    orbit->latest = point;
}

void tl_orbit_append(TlOrbit *orbit, const double *times, const double *x, const double *y,
                     const double *z, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const double depth = z ? z[i] : 0;
        if (isfinite(x[i]) && isfinite(y[i]) && isfinite(depth)) {
            follow(orbit, (OrbitPoint){times[i], x[i], y[i], depth});
        } else if (!isnan(orbit->anchor.x)) {
            keep(orbit, orbit->latest);
            keep(orbit, (OrbitPoint){times[i], NAN, NAN, NAN});
        }
    }
}

static void append_point(TlCurve curves[3], OrbitPoint point) {
    g_array_append_val(curves[0].times, point.time);
    g_array_append_val(curves[0].values, point.x);
    g_array_append_val(curves[1].values, point.y);
    g_array_append_val(curves[2].values, point.z);
}

void tl_orbit_curves(const TlOrbit *orbit, TlCurve curves[3]) {
    const size_t room = orbit->arc_count * (ARC_POINTS + 1) + 1;
    for (size_t i = 0; i < 3; i++)
        curves[i] = (TlCurve){i == 0 ? tl_doubles_new(room) : g_array_ref(curves[0].times),
                              tl_doubles_new(room)};
    for (size_t i = 0; i < orbit->arc_count; i++) {
        const Arc *arc = &orbit->arcs[i];
        const bool is_joined = i > 0 && arc[-1].serial + 1 == arc->serial;
        if (i > 0 && !is_joined)
            append_point(curves,
                         (OrbitPoint){nextafter(arc->points[0].time, -INFINITY), NAN, NAN, NAN});
        for (size_t j = is_joined ? 1 : 0; j < arc->count; j++)
            append_point(curves, arc->points[j]);
    }
    if (orbit->latest.time > orbit->anchor.time)
        append_point(curves, orbit->latest);
}
