/* What the characteristic roots say, in words. */
#include "analysis/stability/roots.h"
#include "base/i18n.h"
#include "base/number.h"

static char *describe_verdict(const TlRoots *roots) {
    const size_t count = roots->unstable_count;
    if (roots->is_on_switch)
        return g_strdup(_("Undecided: the equilibrium lies on a switch or kink of the equations. "
                          "The roots are those of the side on which the run starts."));
    if (tl_roots_have_unstable_chain(roots))
        return g_strdup_printf(_("Unstable: infinitely many roots lie right of the axis, in a "
                                 "chain along Re λ = %s."),
                               tl_number_shown(roots->chain.least, 3).text);
    if (roots->verdict == TL_STABILITY_STABLE && isfinite(roots->chain.most))
        return g_strdup_printf(_("Stable: all roots lie left of the axis, and their endless "
                                 "chains no further right than Re λ = %s."),
                               tl_number_shown(roots->chain.most, 3).text);
    if (roots->verdict == TL_STABILITY_UNKNOWN && isfinite(roots->chain.most))
        return g_strdup(_("Undecided: no root was found right of the axis, but an endless chain "
                          "of them may reach it, if only after a tiny change of a delay."));
    if (roots->verdict == TL_STABILITY_UNSTABLE && roots->chain.most >= 0)
        return g_strdup(_("Unstable: roots lie right of the axis, perhaps infinitely many."));
    switch (roots->verdict) {
    case TL_STABILITY_STABLE:
        return g_strdup(_("Stable: all roots lie left of the axis."));
    case TL_STABILITY_UNSTABLE:
        return g_strdup_printf(ngettext("Unstable: %s root lies right of the axis.",
                                        "Unstable: %s roots lie right of the axis.", count),
                               tl_number_count(count).text);
    case TL_STABILITY_MARGINAL:
        return g_strdup(
            _("Marginal: a root lies on the imaginary axis, so the roots do not decide."));
    case TL_STABILITY_UNKNOWN:
        break;
    }
    return g_strdup(_("Undecided: no root was found right of the axis, but there may be one."));
}

char *tl_roots_describe(const TlRoots *roots) {
    g_autofree char *verdict = describe_verdict(roots);
    if (roots->set_aside == 0)
        return g_steal_pointer(&verdict);
    return g_strdup_printf(
        ngettext("%s Set aside: %s zero root, since the equilibria form a family.",
                 "%s Set aside: %s zero roots, since the equilibria form a family.",
                 roots->set_aside),
        verdict, tl_number_count(roots->set_aside).text);
}

char *tl_roots_warning(const TlRoots *roots) {
    if (isinf(roots->searched_frequency))
        return NULL;
    if (roots->complete_from < 0)
        return g_strdup_printf(_("Roots with an imaginary part beyond ±%s are not listed. None of "
                                 "them lies right of Re λ = %s."),
                               tl_number_shown(roots->searched_frequency, 3).text,
                               tl_number_shown(roots->complete_from, 3).text);
    return g_strdup_printf(_("Roots with an imaginary part beyond ±%s were not looked for, and "
                             "some of them may lie further right."),
                           tl_number_shown(roots->searched_frequency, 3).text);
}
