#pragma once

#include "boards/bifurcations/study.h"
#include "boards/publisher.h"

/* The tangent model of the job's model, kept in the cache so that it is compiled only once.
 * TL_ERROR_OPTION if the study can have no exponents. */
const TlModel *tl_job_tangent(TlJob *job, const TlStudy *study, size_t count, GError **error);

/* Fills a scene's summary and warnings from the sweep that it shows, which may be NULL. */
void tl_scene_describe_sweep(TlScene *scene, const TlNestedSweep *nested);
