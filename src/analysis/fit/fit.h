#pragma once

#include "base/monitor.h"
#include "base/table.h"
#include "model/experiment.h"

/* Least-squares estimates of parameters, delays and start values from a model's measurements. */

enum {
    TL_MOST_FREE = 40,
};

typedef struct {
    size_t parameter;
    double value;
    double standard_error; /* NaN on a bound, or where the data do not determine the value */
} TlEstimate;

typedef struct {
    TlEstimate estimates[TL_MOST_FREE];
    size_t count;
    double sum_of_squares; /* of the weighted residuals */
    char *summary;         /* a sentence on the residuals */
    GPtrArray *warnings;   /* of sentences */
} TlFitResult;

void tl_fit_result_clear(TlFitResult *fit);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlFitResult, tl_fit_result_clear)

/* Hears of each better point, on the caller's thread, with a value for each free parameter. A
 * listener with state embeds this struct as its first member. */
typedef struct TlFitListener TlFitListener;
struct TlFitListener {
    void (*improved)(TlFitListener *self, const double *values);
};

/* Fits the parameters `free` within their sliders' ranges, by the experiment's own method, or the
 * reference if they move a switch. Fails
 * with TL_ERROR_OPTION if the fit is not posed, TL_ERROR_STOPPED if no run reaches the
 * measurements, or TL_ERROR_CANCELLED. `listener` may be NULL. */
bool tl_fit(const TlExperiment *experiment, const size_t *free, size_t free_count, TlFitResult *fit,
            TlFitListener *listener, TlMonitor *monitor, GError **error);

/* quantity,t,measured,model,residual for each measurement within the run, as CSV. NULL if the
 * monitor cancelled. Free with g_free. */
char *tl_residuals_to_csv(const TlExperiment *experiment, TlMonitor *monitor);
