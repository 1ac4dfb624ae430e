#pragma once

#include "model/experiment.h"

/* The events of a run that fire at set times: `at` and `every`. */
typedef struct TlSchedule TlSchedule;

TlSchedule *tl_schedule_new(const TlExperiment *experiment);
void tl_schedule_free(TlSchedule *schedule);

/* An event whose times are undefined or too many to take, or TL_NOT_FOUND. The run must then end at
 * once, with TL_STOP_SCHEDULE. */
size_t tl_schedule_fault(const TlSchedule *schedule);

/* The earliest time that has not been taken; INFINITY if there is none. Rounding may put it just
 * outside the run. */
double tl_schedule_next(const TlSchedule *schedule);
/* Takes the first event in the text that is due by `time`, to within rounding. TL_NOT_FOUND if none
 * is. */
size_t tl_schedule_take(TlSchedule *schedule, double time);
