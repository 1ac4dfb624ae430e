#pragma once

#include "analysis/continuation/equations.h"
#include "base/table.h"

/* An orbit's Floquet multipliers, as they are shown. */
typedef struct {
    double period, error;
    TlTable *table; /* period,re,im; largest first, with both of a pair */
    size_t unstable;
    bool is_decided;
} TlMultipliers;

void tl_multipliers_clear(TlMultipliers *result);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlMultipliers, tl_multipliers_clear)

/* Those of the orbit that the run approaches, or of a forced equation's periodic solution, to about
 * ten decimals. Fails with TL_ERROR_OPTION, saying why, or with TL_ERROR_CANCELLED. */
bool tl_multipliers_of_run(const TlExperiment *experiment, TlMultipliers *result,
                           TlMonitor *monitor, GError **error);

/* The same for an orbit that is known. False if the multipliers cannot be computed. */
bool tl_multipliers_of_orbit(const TlEquations *equations, const TlProfile *orbit,
                             TlMultipliers *result);

/* The verdict and its accuracy, as two sentences. Free with g_free. */
char *tl_multipliers_describe(const TlMultipliers *result);
