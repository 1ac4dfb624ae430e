#include "plot/drawing/path.h"

#include "plot/data/extremes.h"

void tl_path_clear(TlPath *path) {
    g_free(path->points);
    *path = (TlPath){0};
}

static inline void add(TlPath *path, TlPoint point) {
    if (G_UNLIKELY(path->count == path->capacity)) {
        path->capacity = MAX(256, 2 * path->capacity);
        path->points = g_renew(TlPoint, path->points, path->capacity);
    }
    path->points[path->count++] = point;
}

void tl_path_add(TlPath *path, TlPoint point) {
    add(path, point);
}

static bool is_lift(TlPoint point) {
    return isnan(point.x);
}

void tl_path_lift(TlPath *path) {
    if (path->count > 0 && !is_lift(path->points[path->count - 1]))
        add(path, (TlPoint){NAN, NAN});
}

static TlPath path_with_room(size_t capacity) {
    return (TlPath){.points = g_new(TlPoint, capacity), .capacity = capacity};
}

TlSeries tl_series_of_layer(const TlLayer *layer, const TlFrame *frame) {
    return (TlSeries){tl_layer_values(layer, layer->x), tl_layer_values(layer, layer->y),
                      layer->count, tl_scale_of_x(frame), tl_scale_of_y(frame)};
}

/* The index after the finite points that follow `first` in its strip. */
static size_t end_of_strip(const TlSeries *series, size_t first, TlRange strip) {
    const double *x = series->x, *y = series->y;
    size_t end = first + 1;
#ifdef __SSE2__
    const __m128d low = _mm_set1_pd(strip.low), high = _mm_set1_pd(strip.high);
    for (; end + 4 <= series->count; end += 4) {
        int inside = 0;
        for (int half = 0; half < 4; half += 2) {
            /* x + 0·y is x, or NaN if y is not finite. */
            const __m128d two = _mm_loadu_pd(x + end + half) + 0.0 * _mm_loadu_pd(y + end + half);
            inside |= _mm_movemask_pd(_mm_and_pd(_mm_cmpge_pd(two, low), _mm_cmple_pd(two, high)))
                      << half;
        }
        if (inside != 15)
            return end + (size_t)__builtin_ctz(~(unsigned)inside);
    }
#endif
    while (end < series->count && x[end] >= strip.low && x[end] <= strip.high && isfinite(y[end]))
        end++;
    return end;
}

/* On a smooth curve it is mostly at an end. */
static size_t index_of(const double *values, size_t first, size_t last, double value) {
    if (values[last] == value && values[first] != value)
        return last;
    while (values[first] != value)
        first++;
    return first;
}

/* Places the strip that starts at `first`, and returns the index after it. It compares values, not
 * positions, which saves a logarithm for every point that is dropped. */
static size_t project_strip(TlPath *path, const TlSeries *series, size_t first, TlRange strip) {
    const size_t end = end_of_strip(series, first, strip);
    const TlRange range = tl_values_extremes(series->y + first, end - first);
    const size_t lowest = index_of(series->y, first, end - 1, range.low);
    const size_t highest = index_of(series->y, first, end - 1, range.high);
    const size_t kept[] = {first, MIN(lowest, highest), MAX(lowest, highest), end - 1};
    for (size_t i = 1; i < G_N_ELEMENTS(kept); i++)
        if (kept[i] != kept[i - 1])
            add(path, tl_series_position(series, kept[i]));
    return end;
}

/* The values of x in the strip around a position. */
static TlRange strip_around(const TlScale *horizontal, double position, TlBox box, double width) {
    double from = box.left + floor((position - box.left) / width) * width, to = from + width;
    if (position < box.left) {
        from = -INFINITY;
        to = box.left;
    } else if (position > box.right) {
        from = box.right;
        to = INFINITY;
    }
    from = tl_scale_value(horizontal, from);
    to = tl_scale_value(horizontal, to);
    return (TlRange){MIN(from, to), MAX(from, to)};
}

TlPath tl_path_project(const TlSeries *series, TlBox box, double strip_width) {
    TlPath path = path_with_room(series->count);
    for (size_t i = 0; i < series->count;) {
        if (!isfinite(series->x[i]) || !isfinite(series->y[i])) {
            tl_path_lift(&path);
            i++;
            continue;
        }
        const TlPoint point = tl_series_position(series, i);
        add(&path, point);
        /* A strip of fewer than five points has nothing to drop. */
        const bool is_crowded = i + 4 < series->count &&
                                (point.x < box.left || point.x > box.right ||
                                 fabs(tl_scale_position(&series->horizontal, series->x[i + 4]) -
                                      point.x) <= strip_width);
        i = is_crowded ? project_strip(&path, series, i,
                                       strip_around(&series->horizontal, point.x, box, strip_width))
                       : i + 1;
    }
    return path;
}

typedef enum {
    SIDE_LEFT,
    SIDE_RIGHT,
    SIDE_TOP,
    SIDE_BOTTOM,
    SIDE_COUNT
} Side;

static double edge_of(TlBox box, Side side) {
    return (double[]){box.left, box.right, box.top, box.bottom}[side];
}

static bool is_beyond(TlPoint point, TlBox box, Side side) {
    const double along = side <= SIDE_RIGHT ? point.x : point.y;
    return side == SIDE_LEFT || side == SIDE_TOP ? along < edge_of(box, side)
                                                 : along > edge_of(box, side);
}

/* v where u = edge, measured from the nearer end: the other may be 1e300 away. */
static double interpolate(double u0, double v0, double u1, double v1, double edge) {
    return fabs(edge - u0) <= fabs(edge - u1) ? v0 + (edge - u0) / (u1 - u0) * (v1 - v0)
                                              : v1 + (edge - u1) / (u0 - u1) * (v0 - v1);
}

static TlPoint crossing(TlPoint from, TlPoint to, TlBox box, Side side) {
    const double edge = edge_of(box, side);
    return side <= SIDE_RIGHT ? (TlPoint){edge, interpolate(from.x, from.y, to.x, to.y, edge)}
                              : (TlPoint){interpolate(from.y, from.x, to.y, to.x, edge), edge};
}

static bool clip_segment(TlPoint *from, TlPoint *to, TlBox box) {
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const bool starts_beyond = is_beyond(*from, box, side);
        const bool ends_beyond = is_beyond(*to, box, side);
        if (starts_beyond && ends_beyond)
            return false;
        if (starts_beyond || ends_beyond)
            *(starts_beyond ? from : to) = crossing(*from, *to, box, side);
    }
    return true;
}

TlPath tl_path_clip(const TlPath *path, TlBox box) {
    TlPath clipped = path_with_room(path->count);
    bool was_inside = false;
    for (size_t i = 0; i < path->count; i++) {
        TlPoint to = path->points[i];
        const bool ends_inside = tl_box_contains(box, to);
        if (ends_inside && (was_inside || i == 0 || is_lift(path->points[i - 1]))) {
            add(&clipped, to);
        } else if (i > 0 && !is_lift(to) && !is_lift(path->points[i - 1])) {
            TlPoint from = path->points[i - 1];
            if (clip_segment(&from, &to, box)) {
                if (!was_inside)
                    add(&clipped, from);
                add(&clipped, to);
            }
        }
        if (!ends_inside)
            tl_path_lift(&clipped);
        was_inside = ends_inside;
    }
    return clipped;
}

/* Sutherland and Hodgman's method: one side after another. */
TlPath tl_path_clip_polygon(const TlPath *polygon, TlBox box) {
    TlPath clipped = {0};
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const TlPath *source = side == 0 ? polygon : &clipped;
        TlPath rest = path_with_room(source->count);
        for (size_t i = 0; i < source->count; i++) {
            const TlPoint from = source->points[(i > 0 ? i : source->count) - 1];
            const TlPoint to = source->points[i];
            if (is_beyond(from, box, side) != is_beyond(to, box, side))
                add(&rest, crossing(from, to, box, side));
            if (!is_beyond(to, box, side))
                add(&rest, to);
        }
        tl_path_clear(&clipped);
        clipped = rest;
    }
    return clipped;
}

/* The last point of the run that leaves `start` along its first segment. A lift ends it, since
 * every comparison with NaN fails. */
static size_t end_of_run(const TlPath *path, size_t start, double tolerance) {
    const TlPoint *points = path->points, origin = points[start];
    size_t end = start + 1;
    const double run = points[end].x - origin.x, rise = points[end].y - origin.y;
    const double limit = tolerance * tolerance * (run * run + rise * rise);
    const double sign_x = copysign(1, run), sign_y = copysign(1, rise);
    for (; end + 1 < path->count; end++) {
        const TlPoint next = points[end + 1];
        const double aside = (next.x - origin.x) * rise - (next.y - origin.y) * run;
        if (!(aside * aside < limit && (next.x - points[end].x) * sign_x >= 0 &&
              (next.y - points[end].y) * sign_y >= 0))
            break;
    }
    return end;
}

TlPath tl_path_thin(const TlPath *path, double tolerance) {
    TlPath thinned = {0};
    for (size_t i = 0; i < path->count;
         i = i + 1 < path->count ? end_of_run(path, i, tolerance) : i + 1)
        add(&thinned, path->points[i]);
    return thinned;
}

TlPath tl_path_crests(const TlPath *path, double strip_width, bool wants_troughs) {
    TlPath crests = {0};
    double strip_end = -INFINITY, previous_x = -INFINITY;
    for (size_t i = 0; i < path->count; i++) {
        const TlPoint point = path->points[i];
        if (is_lift(point))
            continue;
        if (i > 0 && is_lift(path->points[i - 1]) && point.x - previous_x > strip_width)
            tl_path_lift(&crests);
        if (crests.count == 0 || point.x >= strip_end || is_lift(crests.points[crests.count - 1])) {
            add(&crests, point);
            strip_end = (floor(point.x / strip_width) + 1) * strip_width;
        }
        TlPoint *crest = &crests.points[crests.count - 1];
        if (wants_troughs ? point.y > crest->y : point.y < crest->y)
            *crest = point;
        previous_x = point.x;
    }
    return crests;
}

TlPath tl_path_dash(const TlPath *path, const double pattern[4]) {
    TlPath dashed = {0};
    size_t phase = 0;
    double left = pattern[0]; /* of the current dash or gap */
    for (size_t i = 0; i < path->count; i++) {
        const TlPoint to = path->points[i];
        if (is_lift(to)) {
            tl_path_lift(&dashed);
            phase = 0;
            left = pattern[0];
            continue;
        }
        const TlPoint from = i > 0 && !is_lift(path->points[i - 1]) ? path->points[i - 1] : to;
        const double run = to.x - from.x, rise = to.y - from.y;
        const double length = sqrt(run * run + rise * rise);
        while (left < length) {
            add(&dashed, (TlPoint){from.x + left / length * run, from.y + left / length * rise});
            if (phase % 2 == 0)
                tl_path_lift(&dashed);
            phase = (phase + 1) % 4;
            left += pattern[phase];
        }
        left -= length;
        if (phase % 2 == 0)
            add(&dashed, to);
    }
    return dashed;
}

void tl_path_trace(const TlPath *path, cairo_t *cr) {
    for (size_t i = 0; i < path->count; i++) {
        const TlPoint point = path->points[i];
        if (is_lift(point))
            continue;
        const bool is_first = i == 0 || is_lift(path->points[i - 1]);
        if (is_first)
            cairo_move_to(cr, point.x, point.y);
        if (!is_first || i + 1 == path->count || is_lift(path->points[i + 1]))
            cairo_line_to(cr, point.x, point.y);
    }
}
