#pragma once

#include "analysis/stability/chain.h"
#include "base/monitor.h"
#include "base/table.h"

/* Enough operations for a final answer; see solver/cost.h. */
#define TL_ROOTS_FULL_WORK 3e9

typedef enum {
    TL_STABILITY_STABLE,
    TL_STABILITY_UNSTABLE,
    TL_STABILITY_MARGINAL, /* the rightmost root lies on the axis, to within rounding */
    TL_STABILITY_UNKNOWN,  /* no root was found on the right, but the search was cut short; or
                            * the equilibrium lies on a switch */
} TlStability;

typedef struct {
    /* re,im, rightmost first; multiple roots repeat, and both of a pair are there. Without delays
     * these are all; else the ten rightmost pairs or real roots, and every unstable one found. The
     * zero roots of a family of equilibria are left out, unless there are no others. */
    TlTable *table;
    TlStability verdict;
    size_t unstable_count;
    size_t set_aside; /* zero roots */
    bool is_on_switch;
    /* Infinite if provably no root to the right of the last is missing. Else the work ran out, and
     * roots with a larger |Im λ| than this were not looked for. */
    double searched_frequency;
    double complete_from; /* no root to the right of this line is missing */
    TlChain chain;
} TlRoots;

void tl_roots_clear(TlRoots *roots);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlRoots, tl_roots_clear)

/* The rightmost characteristic roots, in about `work` operations at most. Fails with
 * TL_ERROR_OPTION if that is too few for the system, or TL_ERROR_CANCELLED. */
bool tl_find_roots(const TlLinearSystem *system, double work, TlRoots *roots, TlMonitor *monitor,
                   GError **error);

/* The same, many times quicker, for just the unstable roots and the next `stable` pairs or
 * real roots. The rightmost is always there. */
bool tl_find_leading_roots(const TlLinearSystem *system, size_t stable, double work, TlRoots *roots,
                           GError **error);

/* The work that the coarsest search needs. */
double tl_roots_least_work(const TlLinearSystem *system);

/* Whether a chain lies right of the axis by more than rounding. */
bool tl_roots_have_unstable_chain(const TlRoots *roots);

/* The verdict as a sentence, and a warning if the search was cut short or else NULL. g_free them.
 */
char *tl_roots_describe(const TlRoots *roots);
char *tl_roots_warning(const TlRoots *roots);
