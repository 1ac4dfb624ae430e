#pragma once

#include "analysis/sweep/sweep.h"

/* A sweep that is computed from coarse to fine, and goes on where it was stopped. Each axis has
 * `side` points, a power of two. A coarser level has every second, fourth, … of them. */
typedef struct TlSurvey TlSurvey;

typedef struct {
    bool has_stopped;
    double value, uncertainty; /* as in TlMeasurement */
    uint64_t peak_count;
    double *maxima; /* the latest few hundred, if they are the measure */
    size_t maximum_count;
} TlSurveyPoint;

/* The sweep is checked, and what it points to outlives the survey. */
TlSurvey *tl_survey_new(const TlSweep *sweep, size_t side);
void tl_survey_free(TlSurvey *survey);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSurvey, tl_survey_free)

/* Completes the level with this side, or the finest. False if the monitor cancelled. */
bool tl_survey_refine(TlSurvey *survey, size_t side, TlMonitor *monitor);

const TlSweep *tl_survey_sweep(const TlSurvey *survey);
bool tl_survey_is_finished(const TlSurvey *survey);

/* These speak of the finest complete level, and count its points as a sweep does. */
size_t tl_survey_side(const TlSurvey *survey); /* 0 before the first */
size_t tl_survey_size(const TlSurvey *survey);
const TlSurveyPoint *tl_survey_point(const TlSurvey *survey, size_t point);
double tl_survey_position(const TlSurvey *survey, size_t axis, size_t index);

/* How many runs stopped early and why one of them did, or NULL. Free with g_free. */
char *tl_survey_describe_stops(const TlSurvey *survey);
