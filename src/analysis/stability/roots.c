/* The rightmost roots of det Δ(λ) = 0, by Chebyshev collocation and Newton's method. A
 * discretisation is right only near its centre, so the search covers the upper half plane with
 * tiles, from the real axis up, until a bound shows that no root higher up matters. A neutral
 * equation has roots at every height, so there the bound need only come near to their chain. */
#include "analysis/stability/roots.h"

#include "analysis/stability/collocation.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

#include <math.h>

enum {
    WANTED = 10, /* pairs or real roots */
    FEWEST_NODES = 4,
    USUAL_NODES = 10,
    LEADING_NODES = 12,
    MOST_NODES = 32,
    COMFORTABLE_SIZE = 100,
    MOST_STRIPS = 48,
    MOST_CHAIN_TILES = 400,
    MOST_DOUBTS = 6, /* roots near the axis that turn out to lie off it */
};

typedef struct {
    GArray *found;        /* of double complex with Im λ ≥ 0, rightmost first */
    double complete_from; /* no root to the right of it is missing */
    double frequency;     /* the lowest at which a search was cut short */
    double work, used;    /* in operations */
    TlMonitor *monitor;
    size_t wanted;
    bool wants_stable; /* the unstable roots come on top of those wanted */
    size_t most_nodes;
    TlChain chain; /* the rightmost of any block */
} Search;

/* An irreducible diagonal block of the system. */
typedef struct {
    const TlLinearSystem *system;
    size_t nodes, size;
    double lag;                 /* the longest */
    double half_height, extent; /* of a tile; the extent is from its centre to its left edge */
    double work;                /* up to which the search may go for this block */
    /* Roots are ruled out only right of this line, and shown up to this height in any case. */
    double beyond_chain, least_height;
} Block;

static double eigenvalue_work(size_t size, bool is_complex) {
    return (is_complex ? 12 : 5) * pow((double)size, 3) + 1e3;
}

static int rightmost_first(gconstpointer first, gconstpointer second) {
    const double complex a = *(const double complex *)first, b = *(const double complex *)second;
    if (creal(a) != creal(b))
        return creal(a) > creal(b) ? -1 : 1;
    return (cimag(a) > cimag(b)) - (cimag(a) < cimag(b));
}

static double complex found_root(const Search *search, size_t index) {
    return g_array_index(search->found, double complex, index);
}

/* Roots to the left of it are of no interest. */
static double cutoff(const Search *search) {
    size_t last = 0;
    while (search->wants_stable && last < search->found->len && creal(found_root(search, last)) > 0)
        last++;
    last += search->wanted - 1;
    return last >= search->found->len ? -INFINITY : fmin(creal(found_root(search, last)), 0);
}

static void add_root(Search *search, double complex root) {
    size_t place = search->found->len;
    while (place > 0 && creal(found_root(search, place - 1)) < creal(root))
        place--;
    g_array_insert_val(search->found, (guint)place, root);
}

static bool keep_going(const Search *search, GError **error) {
    return tl_monitor_continue(search->monitor, fmin(search->used / search->work, 1)) ||
           tl_set_cancelled(error);
}

/* A root belongs to the tile in which it lies after refinement, so none is counted twice. */
static bool search_tile(Search *search, const Block *block, double complex centre, GError **error) {
    g_autofree double complex *values = g_new(double complex, block->size);
    search->used += eigenvalue_work(block->size, cimag(centre) != 0);
    if (!tl_collocation_eigenvalues(block->system, block->nodes, centre, values))
        return TL_REFUSE(error, _("The roots cannot be computed: the numbers are too large."));
    qsort(values, block->size, sizeof *values, rightmost_first);
    g_autofree double complex *factors = g_new0(double complex, block->system->delay_count);
    const bool has_delay = block->system->delay_count > 0;
    const double reach = 0.3 / block->lag,
                 left = fmax(creal(centre) - block->extent, block->system->validity.left);
    for (size_t i = 0; i < block->size; i++) {
        double complex root = values[i];
        if (cimag(root) < 0)
            continue;
        if (!has_delay) {
            add_root(search, root);
            continue;
        }
        if (creal(root) + reach < fmax(left, cutoff(search)) ||
            fabs(cimag(root - centre)) > block->half_height + reach)
            continue;
        if (!keep_going(search, error))
            return false;
        search->used += 8 * pow((double)block->system->size, 3);
        tl_collocation_factors(block->system, block->nodes, centre, root, factors);
        /* Newton's method need not converge at a root of high multiplicity. */
        if ((tl_refine_root(block->system, &root, factors, reach) ||
             tl_is_root_within_rounding(block->system, root)) &&
            creal(root) >= left && fabs(cimag(root)) <= block->system->validity.frequency &&
            fabs(cimag(root - centre)) <= block->half_height)
            add_root(search, creal(root) + I * fabs(cimag(root)));
    }
    return keep_going(search, error);
}

/* The leftmost line, from `low` on, beyond which the bound rules out roots above `height`. */
static double provable_line(const Block *block, double low, double height) {
    double width = 1 / block->lag;
    for (int i = 0; i < 200 && !tl_no_roots_beyond(block->system, low + width, height); i++)
        width *= 2;
    double high = low + width;
    for (int halving = 0; halving < 24; halving++) {
        width /= 2;
        high -= tl_no_roots_beyond(block->system, high - width, height) ? width : 0;
    }
    return high;
}

/* Says that nothing above `height` was looked at. */
static void cut_short(Search *search, const Block *block, double left, double height) {
    search->complete_from = fmax(search->complete_from, provable_line(block, left, height));
    search->frequency = fmin(search->frequency, height);
}

/* Strips further left are searched only while the block has shown no root at all. */
static bool search_strips(Search *search, const Block *block, GError **error) {
    const TlValidity validity = block->system->validity;
    const guint known = search->found->len;
    double left = 0;
    for (int strip = 0; strip < MOST_STRIPS; strip++) {
        const double middle = left;
        left = fmax(left - block->extent, validity.left);
        double height = 0;
        for (int tile = 0; !tl_no_roots_beyond(block->system, fmax(left, cutoff(search)), height);
             tile++) {
            const bool is_at_chain =
                height >= block->least_height &&
                (tile >= MOST_CHAIN_TILES ||
                 tl_no_roots_beyond(block->system, block->beyond_chain, height));
            const bool is_spent =
                tile > 0 && search->used + eigenvalue_work(block->size, true) > block->work;
            if (is_at_chain || is_spent || height >= validity.frequency) {
                cut_short(search, block, left, fmin(height, validity.frequency));
                if (is_spent || search->found->len > known)
                    return true;
                break;
            }
            if (!search_tile(search, block, middle + I * (2 * tile * block->half_height), error))
                return false;
            height = (2 * tile + 1) * block->half_height;
        }
        if (search->found->len > known || left < cutoff(search) || left == validity.left)
            break;
    }
    search->complete_from = fmax(search->complete_from, fmax(left, cutoff(search)));
    return true;
}

static void heed_chain(Search *search, Block *block) {
    const TlChain chain = tl_find_chain(block->system);
    search->chain.least = fmax(search->chain.least, chain.least);
    search->chain.most = fmax(search->chain.most, chain.most);
    const double margin = 0.05 / block->lag;
    block->beyond_chain = chain.most + (chain.most < 0 ? fmin(margin, -chain.most / 2) : margin);
    block->least_height =
        isinf(chain.most) ? INFINITY : 2 * G_PI * (double)search->wanted / block->lag;
}

static bool search_block(Search *search, const TlLinearSystem *system, double work,
                         GError **error) {
    Block block = {.system = system, .nodes = search->most_nodes, .work = search->used + work};
    for (size_t k = 0; k < system->delay_count; k++)
        block.lag = fmax(block.lag, system->lags[k]);
    const size_t delayed = tl_collocation_size(system, 1) - system->size;
    for (;; block.nodes--) {
        block.size = system->size + delayed * block.nodes;
        const bool is_affordable = eigenvalue_work(block.size, false) <= search->work;
        if (is_affordable && (block.size <= COMFORTABLE_SIZE || block.nodes <= USUAL_NODES))
            break;
        if (block.nodes == FEWEST_NODES)
            return TL_REFUSE(error,
                             _("Too many states are coupled for the roots to be computed here."));
    }
    if (delayed == 0)
        return search_tile(search, &block, 0, error);
    /* Odd fractions, so that no root of a textbook problem falls on an edge. */
    block.half_height = 0.5477 * (double)block.nodes / block.lag;
    block.extent = 0.4472 * (double)block.nodes / block.lag;
    heed_chain(search, &block);
    return search_strips(search, &block, error);
}

/* Whether rounding could carry a root all the way to `target`. */
static bool is_within_rounding(const TlLinearSystem *system, double rate, double complex root,
                               double complex target) {
    return cabs(root - target) <= 1e-13 * rate + 1e-11 * cabs(root) ||
           (tl_is_root_within_rounding(system, target) &&
            tl_is_root_within_rounding(system, (target + root) / 2));
}

static int nearest_to_axis_first(gconstpointer first, gconstpointer second) {
    const double a = fabs(creal(*(const double complex *)first));
    const double b = fabs(creal(*(const double complex *)second));
    return (a > b) - (a < b);
}

/* Puts a root on the axis, or at 0, if only rounding keeps it away. It moves a root of multiplicity
 * m by its m-th root, so no fixed margin would do. */
static void discount_rounding(const TlLinearSystem *system, GArray *found) {
    const double rate = tl_linear_system_rate(system);
    g_array_sort(found, nearest_to_axis_first);
    const guint count = found->len;
    for (guint i = 0, doubts = 0; i < count && doubts < MOST_DOUBTS; i++) {
        double complex *root = &g_array_index(found, double complex, i);
        if (fabs(creal(*root)) > 1e-2 * rate && i > 0 && doubts > 0)
            break;
        if (!is_within_rounding(system, rate, *root, I * cimag(*root))) {
            doubts++;
        } else if (cimag(*root) > 0 && is_within_rounding(system, rate, *root, 0)) {
            *root = 0;
            g_array_set_size(found, found->len + 1); /* its conjugate, as another 0 */
        } else {
            *root = I * cimag(*root);
        }
    }
    g_array_sort(found, rightmost_first);
}

static size_t set_aside_zeros(GArray *found, size_t most) {
    size_t count = 0;
    for (guint i = found->len; i-- > 0 && count < most && found->len > 1;) {
        if (g_array_index(found, double complex, i) == 0) {
            g_array_remove_index(found, i);
            count++;
        }
    }
    return count;
}

bool tl_roots_have_unstable_chain(const TlRoots *roots) {
    return roots->chain.least > 1e-11 * roots->searched_frequency;
}

static void conclude(const Search *search, const TlLinearSystem *system, TlRoots *roots) {
    discount_rounding(system, search->found);
    const size_t set_aside = set_aside_zeros(search->found, system->family_dimension);
    const size_t count = search->found->len;
    const double first = creal(found_root(search, 0));
    /* Where the search is complete, that region is shown alone if it decides the verdict. */
    const bool is_complete =
        (search->complete_from <= fmin(first, 0) && isinf(search->chain.most)) ||
        isinf(search->frequency);
    const double last =
        is_complete ? search->complete_from : creal(found_root(search, MIN(count, WANTED) - 1));
    *roots = (TlRoots){.table = tl_table_new((const char *[]){"re", "im", NULL}),
                       .verdict = is_complete || search->complete_from < 0 ? TL_STABILITY_STABLE
                                                                           : TL_STABILITY_UNKNOWN,
                       .set_aside = set_aside,
                       .chain = search->chain,
                       .complete_from = search->complete_from,
                       .is_on_switch = system->is_on_switch,
                       .searched_frequency = is_complete ? INFINITY : search->frequency};
    for (size_t i = 0; i < count; i++) {
        const double complex root = found_root(search, i);
        if (creal(root) < fmin(last, 0) && i > 0)
            break;
        if (creal(root) > 0)
            roots->unstable_count += cimag(root) > 0 ? 2 : 1;
        else if (creal(root) == 0 && roots->verdict == TL_STABILITY_STABLE)
            roots->verdict = TL_STABILITY_MARGINAL;
        tl_table_add_row(roots->table, (double[]){creal(root) + 0.0, cimag(root)});
        if (cimag(root) > 0)
            tl_table_add_row(roots->table, (double[]){creal(root) + 0.0, -cimag(root)});
    }
    if (roots->unstable_count > 0 || tl_roots_have_unstable_chain(roots))
        roots->verdict = TL_STABILITY_UNSTABLE;
    if (roots->is_on_switch)
        roots->verdict = TL_STABILITY_UNKNOWN;
}

static bool search_system(Search search, const TlLinearSystem *system, TlRoots *roots,
                          GError **error) {
    g_autoptr(GArray) found = g_array_new(FALSE, TRUE, sizeof(double complex));
    g_autoptr(GPtrArray) blocks = tl_linear_system_split(system);
    search.found = found;
    search.complete_from = -INFINITY;
    search.frequency = INFINITY;
    search.chain = (TlChain){-INFINITY, -INFINITY};
    search.wanted += system->family_dimension;
    for (guint i = 0; i < blocks->len; i++) {
        const double share = (search.work - search.used) / (blocks->len - i);
        if (!search_block(&search, blocks->pdata[i], share, error))
            return false;
    }
    if (found->len == 0 && isfinite(system->validity.left) && search.complete_from < 0 &&
        !system->is_on_switch)
        return TL_REFUSE(
            error,
            _("No root lies right of Re λ = %s, so the equilibrium is stable. Further left "
              "the integral over the past cannot be followed."),
            tl_number_shown(search.complete_from, 3).text);
    if (found->len == 0)
        return TL_REFUSE(
            error, _("No root lies within reach: the equation’s time scales are too far apart."));
    conclude(&search, system, roots);
    return true;
}

bool tl_find_roots(const TlLinearSystem *system, double work, TlRoots *roots, TlMonitor *monitor,
                   GError **error) {
    const Search search = {
        .work = work, .monitor = monitor, .wanted = WANTED, .most_nodes = MOST_NODES};
    return search_system(search, system, roots, error);
}

bool tl_find_leading_roots(const TlLinearSystem *system, size_t stable, double work, TlRoots *roots,
                           GError **error) {
    const Search search = {.work = work,
                           .wanted = MAX(stable, 1),
                           .wants_stable = stable > 0,
                           .most_nodes = LEADING_NODES};
    return search_system(search, system, roots, error);
}

double tl_roots_least_work(const TlLinearSystem *system) {
    return eigenvalue_work(tl_collocation_size(system, FEWEST_NODES), false);
}

void tl_roots_clear(TlRoots *roots) {
    g_clear_pointer(&roots->table, tl_table_unref);
}
