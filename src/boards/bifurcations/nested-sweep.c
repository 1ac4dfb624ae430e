#include "boards/bifurcations/nested-sweep.h"

#include "analysis/oscillation/peaks.h"
#include "base/i18n.h"
#include "base/number.h"

#include <math.h>

enum {
    FEWEST_POINTS = 32, /* of a level: fewer would not fill the lanes, nor show much */
    KEPT_MAXIMA = 256,
};

struct TlNestedSweep {
    TlSweepSink sink;
    TlSweep sweep;
    size_t full_side;
    uint64_t *order; /* the points, level by level */
    size_t done;     /* how many of those */
    TlSweepPoint *points;
    double *positions[TL_MAX_AXES];
    char *first_stop;
};

static size_t size_of_level(const TlNestedSweep *nested, size_t side) {
    return nested->sweep.axis_count == 2 ? side * side : side;
}

static size_t coarsest_side(const TlNestedSweep *nested) {
    size_t side = 1;
    while (side < nested->full_side && size_of_level(nested, side) < FEWEST_POINTS)
        side *= 2;
    return side;
}

static size_t in_finest_level(const TlNestedSweep *nested, size_t side, size_t point) {
    g_assert(side > 0);
    const size_t stride = nested->full_side / side;
    return (point / side * nested->full_side + point % side) * stride;
}

/* Within a level neighbours stay together, because alike runs suit one set of lanes best. */
static void order_points(TlNestedSweep *nested) {
    size_t count = 0;
    for (size_t side = coarsest_side(nested); side <= nested->full_side; side *= 2) {
        const bool is_coarsest = count == 0;
        for (size_t point = 0; point < size_of_level(nested, side); point++) {
            if (is_coarsest || point % 2 || point / side % 2)
                nested->order[count++] = in_finest_level(nested, side, point);
        }
    }
}

static bool keep_run(TlSweepSink *self, const TlSweepRun *run) {
    TlNestedSweep *nested = (TlNestedSweep *)self;
    const TlMeasurement *found = run->measurement;
    TlSweepPoint *point = &nested->points[run->point];
    *point = (TlSweepPoint){
        .has_stopped = found->outcome.stop != TL_STOP_NONE,
        .value = found->value,
        .uncertainty = found->uncertainty,
        .peak_count = found->peak_count,
    };
    if (nested->sweep.measure.kind == TL_MEASURE_MAXIMA && nested->sweep.axis_count == 2) {
        const guint count = found->peaks->len;
        for (guint i = count / 2; i < count; i++)
            point->value = fmax(point->value, g_array_index(found->peaks, TlPeak, i).value);
    } else if (nested->sweep.measure.kind == TL_MEASURE_MAXIMA) {
        point->maximum_count = MIN(found->peaks->len, KEPT_MAXIMA);
        point->maxima = g_new(double, point->maximum_count);
        const size_t first = found->peaks->len - point->maximum_count;
        for (size_t i = 0; i < point->maximum_count; i++)
            point->maxima[i] = g_array_index(found->peaks, TlPeak, first + i).value;
    }
    for (size_t axis = nested->sweep.axis_count, rest = run->point; axis-- > 0;) {
        nested->positions[axis][rest % nested->full_side] =
            tl_setting_get(run->experiment, nested->sweep.axes[axis].setting);
        rest /= nested->full_side;
    }
    if (point->has_stopped && !nested->first_stop)
        nested->first_stop = tl_sweep_describe_stop(&nested->sweep, run);
    nested->done++;
    return true;
}

TlNestedSweep *tl_nested_sweep_new(const TlSweep *sweep, size_t side) {
    TlNestedSweep *nested = g_new0(TlNestedSweep, 1);
    nested->sink.take = keep_run;
    nested->sweep = *sweep;
    nested->full_side = sweep->axis_count > 0 ? side : 1;
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        nested->sweep.axes[axis].count = side;
        nested->positions[axis] = g_new(double, side);
    }
    const size_t size = size_of_level(nested, nested->full_side);
    nested->order = g_new(uint64_t, size);
    nested->points = g_new0(TlSweepPoint, size);
    order_points(nested);
    return nested;
}

void tl_nested_sweep_free(TlNestedSweep *nested) {
    for (size_t i = 0; i < nested->done; i++)
        g_free(nested->points[nested->order[i]].maxima);
    for (size_t axis = 0; axis < TL_MAX_AXES; axis++)
        g_free(nested->positions[axis]);
    g_free(nested->order);
    g_free(nested->points);
    g_free(nested->first_stop);
    g_free(nested);
}

bool tl_nested_sweep_refine(TlNestedSweep *nested, size_t side, TlMonitor *monitor) {
    const size_t size =
        size_of_level(nested, CLAMP(side, coarsest_side(nested), nested->full_side));
    if (size <= nested->done)
        return true;
    const TlSweepPart rest = {nested->done, size - nested->done, nested->order};
    TlMonitorPart part = tl_monitor_part(monitor, (double)nested->done / (double)size, 1);
    return tl_sweep_run(&nested->sweep, rest, &nested->sink, &part.monitor);
}

const TlSweep *tl_nested_sweep_sweep(const TlNestedSweep *nested) {
    return &nested->sweep;
}

bool tl_nested_sweep_is_finished(const TlNestedSweep *nested) {
    return nested->done == size_of_level(nested, nested->full_side);
}

size_t tl_nested_sweep_side(const TlNestedSweep *nested) {
    size_t side = nested->full_side;
    while (size_of_level(nested, side) > nested->done)
        side /= 2;
    return side == nested->full_side || size_of_level(nested, side) >= FEWEST_POINTS ? side : 0;
}

size_t tl_nested_sweep_size(const TlNestedSweep *nested) {
    return size_of_level(nested, tl_nested_sweep_side(nested));
}

const TlSweepPoint *tl_nested_sweep_point(const TlNestedSweep *nested, size_t point) {
    return &nested->points[in_finest_level(nested, tl_nested_sweep_side(nested), point)];
}

double tl_nested_sweep_position(const TlNestedSweep *nested, size_t axis, size_t index) {
    return nested->positions[axis][in_finest_level(nested, tl_nested_sweep_side(nested), index)];
}

char *tl_nested_sweep_describe_stops(const TlNestedSweep *nested) {
    size_t stopped = 0;
    for (size_t point = 0; nested->first_stop && point < tl_nested_sweep_size(nested); point++)
        stopped += tl_nested_sweep_point(nested, point)->has_stopped;
    if (stopped == 0)
        return NULL;
    /* Translators: the last is a sentence about one of those runs. */
    return g_strdup_printf(_("Runs that stopped early or ran away: %s of %s. %s"),
                           tl_number_count(stopped).text,
                           tl_number_count(tl_nested_sweep_size(nested)).text, nested->first_stop);
}
