#include "boards/bifurcations/survey.h"

#include "analysis/oscillation/peaks.h"
#include "base/i18n.h"
#include "base/number.h"

enum {
    FEWEST_POINTS = 32, /* of a level: fewer would not fill the lanes, nor show much */
    KEPT_MAXIMA = 256,
};

struct TlSurvey {
    TlSweepSink sink;
    TlSweep sweep;
    size_t full_side;
    uint64_t *order; /* the points, level by level */
    size_t done;     /* how many of those */
    TlSurveyPoint *points;
    double *positions[TL_MAX_AXES];
    char *first_stop;
};

static size_t size_of_level(const TlSurvey *survey, size_t side) {
    return survey->sweep.axis_count == 2 ? side * side : side;
}

static size_t coarsest_side(const TlSurvey *survey) {
    size_t side = 1;
    while (side < survey->full_side && size_of_level(survey, side) < FEWEST_POINTS)
        side *= 2;
    return side;
}

static size_t in_finest_level(const TlSurvey *survey, size_t side, size_t point) {
    g_assert(side > 0);
    const size_t stride = survey->full_side / side;
    return (point / side * survey->full_side + point % side) * stride;
}

/* Within a level neighbours stay together, because alike runs suit one set of lanes best. */
static void order_points(TlSurvey *survey) {
    size_t count = 0;
    for (size_t side = coarsest_side(survey); side <= survey->full_side; side *= 2) {
        const bool is_coarsest = count == 0;
        for (size_t point = 0; point < size_of_level(survey, side); point++) {
            if (is_coarsest || point % 2 || point / side % 2)
                survey->order[count++] = in_finest_level(survey, side, point);
        }
    }
}

static bool keep_run(TlSweepSink *self, const TlSweepRun *run) {
    TlSurvey *survey = (TlSurvey *)self;
    const TlMeasurement *found = run->measurement;
    TlSurveyPoint *point = &survey->points[run->point];
    *point = (TlSurveyPoint){
        .has_stopped = found->outcome.stop != TL_STOP_NONE,
        .value = found->value,
        .uncertainty = found->uncertainty,
        .peak_count = found->peak_count,
    };
    if (survey->sweep.measure.kind == TL_MEASURE_MAXIMA) {
        point->maximum_count = MIN(found->peaks->len, KEPT_MAXIMA);
        point->maxima = g_new(double, point->maximum_count);
        const size_t first = found->peaks->len - point->maximum_count;
        for (size_t i = 0; i < point->maximum_count; i++)
            point->maxima[i] = g_array_index(found->peaks, TlPeak, first + i).value;
    }
    for (size_t axis = survey->sweep.axis_count, rest = run->point; axis-- > 0;) {
        survey->positions[axis][rest % survey->full_side] =
            tl_setting_get(run->experiment, survey->sweep.axes[axis].setting);
        rest /= survey->full_side;
    }
    if (point->has_stopped && !survey->first_stop)
        survey->first_stop = tl_sweep_describe_stop(&survey->sweep, run);
    survey->done++;
    return true;
}

TlSurvey *tl_survey_new(const TlSweep *sweep, size_t side) {
    TlSurvey *survey = g_new0(TlSurvey, 1);
    survey->sink.take = keep_run;
    survey->sweep = *sweep;
    survey->full_side = sweep->axis_count > 0 ? side : 1;
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        survey->sweep.axes[axis].count = side;
        survey->positions[axis] = g_new(double, side);
    }
    const size_t size = size_of_level(survey, survey->full_side);
    survey->order = g_new(uint64_t, size);
    survey->points = g_new0(TlSurveyPoint, size);
    order_points(survey);
    return survey;
}

void tl_survey_free(TlSurvey *survey) {
    for (size_t i = 0; i < survey->done; i++)
        g_free(survey->points[survey->order[i]].maxima);
    for (size_t axis = 0; axis < TL_MAX_AXES; axis++)
        g_free(survey->positions[axis]);
    g_free(survey->order);
    g_free(survey->points);
    g_free(survey->first_stop);
    g_free(survey);
}

bool tl_survey_refine(TlSurvey *survey, size_t side, TlMonitor *monitor) {
    const size_t size =
        size_of_level(survey, CLAMP(side, coarsest_side(survey), survey->full_side));
    if (size <= survey->done)
        return true;
    const TlSweepPart rest = {survey->done, size - survey->done, survey->order};
    TlMonitorPart part = tl_monitor_part(monitor, (double)survey->done / (double)size, 1);
    return tl_sweep_run(&survey->sweep, rest, &survey->sink, &part.monitor);
}

const TlSweep *tl_survey_sweep(const TlSurvey *survey) {
    return &survey->sweep;
}

bool tl_survey_is_finished(const TlSurvey *survey) {
    return survey->done == size_of_level(survey, survey->full_side);
}

size_t tl_survey_side(const TlSurvey *survey) {
    size_t side = survey->full_side;
    while (size_of_level(survey, side) > survey->done)
        side /= 2;
    return side == survey->full_side || size_of_level(survey, side) >= FEWEST_POINTS ? side : 0;
}

size_t tl_survey_size(const TlSurvey *survey) {
    return size_of_level(survey, tl_survey_side(survey));
}

const TlSurveyPoint *tl_survey_point(const TlSurvey *survey, size_t point) {
    return &survey->points[in_finest_level(survey, tl_survey_side(survey), point)];
}

double tl_survey_position(const TlSurvey *survey, size_t axis, size_t index) {
    return survey->positions[axis][in_finest_level(survey, tl_survey_side(survey), index)];
}

char *tl_survey_describe_stops(const TlSurvey *survey) {
    size_t stopped = 0;
    for (size_t point = 0; survey->first_stop && point < tl_survey_size(survey); point++)
        stopped += tl_survey_point(survey, point)->has_stopped;
    if (stopped == 0)
        return NULL;
    /* Translators: the last is a sentence about one of those runs. */
    return g_strdup_printf(_("Runs that stopped early: %s of %s. %s"),
                           tl_number_count(stopped).text,
                           tl_number_count(tl_survey_size(survey)).text, survey->first_stop);
}
