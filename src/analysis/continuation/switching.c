/* Branch switching. At a Hopf point the new branch starts along the critical oscillation. At a
 * branch point it starts along the null vector of the Jacobian that is orthogonal to the old
 * branch, and a period doubling is a branch point of the orbit gone round twice. */
#include "analysis/continuation/switching.h"

#include "analysis/continuation/corrector.h"
#include "analysis/continuation/normal-form.h"

#include <math.h>

/* One step of inverse iteration, a hair beside the point if the matrix is singular to the last bit.
 */
static TlProfile *null_vector(const TlEquations *equations, const TlProfile *profile,
                              const TlProfile *tangent, size_t parameter) {
    const TlHyperplane planes[] = {{tangent, 0}, {NULL, 1 - parameter}};
    g_autoptr(TlProfile) beside = tl_profile_copy(profile);
    g_autoptr(TlBordered) bordered = tl_bordered_new(equations, beside, planes);
    if (!bordered) {
        tl_profile_add(beside, 1e-9, tangent);
        bordered = tl_bordered_new(equations, beside, planes);
    }
    if (!bordered)
        return NULL;
    TlProfile *vector = g_steal_pointer(&beside);
    tl_profile_scale(vector, 0);
    const size_t n = profile->state_count;
    for (size_t node = 0; node < profile->node_count; node++) {
        const double phase = tl_profile_node_phase(profile, node);
        for (size_t i = 0; i < n; i++)
            vector->values[i + n * node] =
                equations->scales[i] * (0.3 + sin(1 + (double)(i * i) + 17 * phase * phase));
    }
    tl_bordered_solve(bordered, vector->values);
    return vector;
}

TlCurvePoint *tl_switch_branch(const TlEquations *equations, const TlCurvePoint *bifurcation,
                               size_t parameter) {
    /* All that a linear equation has there is a family of solutions at one parameter value. */
    if (equations->is_linear)
        return NULL;
    g_autoptr(TlProfile) profile = NULL;
    TlProfile *direction = NULL;
    if (bifurcation->type == TL_POINT_HOPF) {
        profile = tl_hopf_orbit(equations, bifurcation->profile, cimag(bifurcation->critical),
                                &direction);
    } else if (bifurcation->type == TL_POINT_BRANCH) {
        profile = tl_profile_copy(bifurcation->profile);
        direction = null_vector(equations, profile, bifurcation->tangents[0], parameter);
    } else if (bifurcation->type == TL_POINT_DOUBLING) {
        profile = tl_profile_doubled(bifurcation->profile);
        g_autoptr(TlProfile) tangent = tl_profile_doubled(bifurcation->tangents[0]);
        direction = null_vector(equations, profile, tangent, parameter);
    }
    if (!direction)
        return NULL;
    TlCurvePoint *start = tl_curve_point_new(equations, g_steal_pointer(&profile));
    start->tangents[0] = direction;
    return start;
}
