/* Writes the k-term NIM θ-method as an explicit Runge–Kutta method of k stages. */
#include "analysis/accuracy/tableau.h"

/* Stage j + 1 is f(tₙ₊₁, vⱼ), where v₁ = yₙ + h(1−θ)k₁ and vⱼ = v₁ + hθkⱼ; the result is vₖ. */
TlTableau tl_tableau_of(double theta, int terms) {
    TlTableau tableau = {.stages = terms};
    for (int stage = 1; stage < terms; stage++) {
        tableau.c[stage] = 1;
        tableau.a[stage][0] = 1 - theta;
        if (stage > 1)
            tableau.a[stage][stage - 1] = theta;
        for (int earlier = 0; earlier < stage; earlier++)
            tableau.row_sums[stage] += tableau.a[stage][earlier];
    }
    tableau.b[0] = 1 - theta;
    tableau.b[terms - 1] = theta;
    return tableau;
}
