/* Samples the two intervals about a doubtful maximum finely, by dense output, and interpolates
 * again. That reads forwards only, which a search would not. */
#include "analysis/oscillation/spikes.h"

#include "solver/trajectory.h"

#include <math.h>

enum {
    FEW_INTERVALS = 32,
    MANY_INTERVALS = 1024,
};

/* Errors of interpolation, as shares of the swing. */
static const double DOUBTFUL = 2e-5, UNRESOLVED = 2e-3;

void tl_spikes_clear(TlSpikes *spikes) {
    g_clear_pointer(&spikes->solver, tl_solver_free);
}

void tl_spikes_refine(TlSpikes *spikes, TlPeak *peak, TlMonitor *monitor) {
    const TlExperiment *experiment = spikes->experiment;
    if (tl_method_has_step(&experiment->method) || !(peak->error > DOUBTFUL * peak->swing))
        return;
    if (!spikes->solver)
        spikes->solver = tl_solver_new(experiment, &spikes->quantity, 1);
    const size_t intervals =
        peak->error > UNRESOLVED * peak->swing ? MANY_INTERVALS : FEW_INTERVALS;
    const double first = round(peak->node) - 1, from = spikes->start + first * spikes->spacing;
    double times[MANY_INTERVALS + 1], values[MANY_INTERVALS + 1];
    tl_even_times(from, fmin(from + 2 * spikes->spacing, experiment->end), intervals, times);
    const size_t count =
        tl_solver_sample(spikes->solver, times, intervals + 1, (double *[]){values}, monitor);
    g_autoptr(GArray) finer = tl_peaks_of_series(values, count);
    const TlPeak *top = NULL;
    for (guint i = 0; i < finer->len; i++)
        if (!top || g_array_index(finer, TlPeak, i).value > top->value)
            top = &g_array_index(finer, TlPeak, i);
    if (top)
        *peak = (TlPeak){top->value, first + 2 * top->node / (double)intervals,
                         peak->swing + top->value - peak->value, top->error};
}
