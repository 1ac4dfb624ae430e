#pragma once

#include "model/method.h"

/* The stability of the test equation y′ = ay + by(t − τ), with τ > 0, and of a θ-method on it. */

/* The equation is stable for b between this and −a. The interval is empty for aτ ≥ 1. */
double tl_lowest_stable_b(double a, double lag);

/* Whether every solution of the method's recurrence decays. The time it takes does not depend on
 * τ/h, which need not be a whole number. */
bool tl_method_is_stable(const TlMethod *method, double lag, double a, double b);
