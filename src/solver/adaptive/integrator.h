#pragma once

#include "solver/adaptive/step.h"

/* Takes steps with the method that suits the problem at present, and iterates a step in which a
 * delay reads the step itself. */
typedef struct TlIntegrator TlIntegrator;

/* Both must outlive it. */
TlIntegrator *tl_integrator_new(TlSystem *system, TlErrorControl *control);
void tl_integrator_free(TlIntegrator *integrator);

/* Lets the delays read `states` for every time inside the next step; if they read slopes, the line
 * through them with these `rates`. */
void tl_integrator_guess_simply(TlIntegrator *integrator, const double *states,
                                const double *rates);

/* `is_smooth` says that no break lies at the start, so that the last segment can be continued. A
 * step that fails has an infinite error. */
void tl_integrator_attempt(TlIntegrator *integrator, TlStep *step, bool is_smooth);

/* Hears of an accepted step with this much time still to go, and may change the method. False if
 * the problem is too stiff for one method and too large for the other. */
bool tl_integrator_review(TlIntegrator *integrator, const TlStep *step, double time_left);

/* Hears of a rejected step, and returns whether it has changed the method. */
bool tl_integrator_review_rejected(TlIntegrator *integrator, const TlStep *step);

bool tl_integrator_is_implicit(const TlIntegrator *integrator);
/* Of a step, in explicit ones. */
double tl_integrator_cost(const TlIntegrator *integrator);
