/* Damped Newton's method: x ← x − 2⁻ᵏ J⁻¹r(x), with the least k that lowers the residual's norm.
 * An old Jacobian is tried first (simplified Newton), and serves while it contracts well. */
#include "numerics/newton.h"

#include <math.h>

static const double GOOD_CONTRACTION = 0.03;

static bool line_search(TlNewtonSystem *system, int halvings, double limit) {
    double *point = system->point, *trial = system->trial;
    for (int halved = 0; halved <= halvings && !isnan(limit); halved++) {
        for (size_t i = 0; i < system->size; i++)
            trial[i] = point[i] - ldexp(system->correction[i], -halved);
        const double norm = system->measure(system);
        if (norm == 0 || norm < limit) {
            system->point = trial;
            system->trial = point;
            return true;
        }
    }
    return false;
}

TlNewtonEnd tl_newton_iterate(TlNewtonSystem *system) {
    for (int i = 0; i < system->most_iterations; i++) {
        if (system->is_solved(system))
            return TL_NEWTON_SOLVED;
        if (line_search(system, 0, GOOD_CONTRACTION * system->correct(system, false)))
            continue;
        const double limit = system->correct(system, true);
        if (!line_search(system, system->most_halvings, limit))
            return isnan(limit) ? TL_NEWTON_FAILED : TL_NEWTON_STALLED;
    }
    return TL_NEWTON_FAILED;
}
