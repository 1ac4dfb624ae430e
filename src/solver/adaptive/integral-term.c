/* Distributed delays, ∫ K(s, t, y)·g(t − s) ds. The past is covered by dyadic cells that grow with
 * their distance from t. Each cell keeps a product rule for the signal g, made once from its two
 * halves, so an evaluation samples only the kernel, on O(log) cells; this is the idea of fast
 * convolution quadrature. The ends of the window, and integrands of any other form, go to plain
 * adaptive quadrature. An infinite tail ends where the kernel has nothing more and the integrand
 * has become negligible. */
#include "solver/adaptive/integral-term.h"

enum {
    FEWEST_KEPT_CELLS = 512,
    RECENT_EVALUATIONS = 256,
    OLDER_PARTS = 16,   /* the stages of a step */
    LEAST_OCTAVE = -40, /* of the distances at which a kernel's extent is looked for */
    MOST_OCTAVE = 70,
};

static const double LONGEST_LAG = 1e100;
static const double SMALLEST_CELL = 1.0 / 256; /* of a step */

/* Times are counted from the start. */
typedef struct {
    double low, length;
    TlSignalRule rule;
    uint64_t last_used;
} Cell;

/* What lies before `offset`. Each iteration of a step asks for the same ones again. */
typedef struct {
    double now, offset, upper;
    TlQuadratureSum sum;
} OlderPart;

struct TlIntegralTerm {
    TlSampledFormula *whole, *kernel, *signal; /* the last two are NULL if it does not separate */
    GHashTable *cells;
    guint most_cells;
    OlderPart older_parts[OLDER_PARTS];
    size_t older_part_count;
    double magnitude; /* in the last evaluation */
    /* How far from the finite limit the kernel reaches, and for which limit and step that holds. */
    double extent, extent_limit, extent_time;
    bool is_fixed;     /* it has no inputs */
    bool reads_states; /* other than through s */
    uint64_t evaluations;
};

typedef struct {
    TlQuadrature *quadrature;
    TlIntegralTerm *term;
    double scale, unit;
    TlQuadratureSum sum;
} Evaluation;

static guint hash_cell(gconstpointer key) {
    const Cell *cell = key;
    return (guint)(int64_t)(cell->low / cell->length) * 131 + (guint)ilogb(cell->length);
}

static gboolean is_same_cell(gconstpointer a, gconstpointer b) {
    const Cell *first = a, *second = b;
    return first->low == second->low && first->length == second->length;
}

TlIntegralTerm *tl_integral_term_new(const TlExperiment *experiment,
                                     const TlIntegrandGraph *integrand, TlSeparatedTerm parts) {
    TlIntegralTerm *term = g_new0(TlIntegralTerm, 1);
    term->whole = tl_sampled_formula_new(integrand, parts.whole, experiment->parameters);
    term->extent_limit = NAN;
    term->is_fixed = integrand->inputs->len == 0;
    for (guint i = 0; i < integrand->inputs->len; i++) {
        const TlNodeId input = g_array_index(integrand->inputs, TlNodeId, i);
        term->reads_states |= (tl_graph_node(experiment->model->graph, input).uses &
                               (TL_USES_STATE | TL_USES_PAST)) != 0;
    }
    if (parts.kernel != TL_NO_NODE) {
        term->kernel = tl_sampled_formula_new(integrand, parts.kernel, experiment->parameters);
        term->signal = tl_sampled_formula_new(integrand, parts.signal, experiment->parameters);
        term->cells = g_hash_table_new_full(hash_cell, is_same_cell, g_free, NULL);
    }
    return term;
}

void tl_integral_term_free(TlIntegralTerm *term) {
    tl_sampled_formula_free(term->whole);
    g_clear_pointer(&term->kernel, tl_sampled_formula_free);
    g_clear_pointer(&term->signal, tl_sampled_formula_free);
    g_clear_pointer(&term->cells, g_hash_table_unref);
    g_free(term);
}

static TlAbscissa at_lag(const Evaluation *work, double lag) {
    return (TlAbscissa){lag, work->quadrature->now - lag};
}

static TlAbscissa at_offset(const Evaluation *work, double offset) {
    const TlQuadrature *quadrature = work->quadrature;
    const double time = quadrature->source->experiment->start + offset;
    return (TlAbscissa){quadrature->now - time, time};
}

static void add_directly(Evaluation *work, TlAbscissa near, TlAbscissa far) {
    tl_quadrature_add(work->quadrature, work->term->whole, near, far, work->scale, &work->sum);
}

static bool is_over(const Evaluation *work) {
    return work->quadrature->has_diverged || isnan(work->sum.value);
}

static double negligible(const Evaluation *work) {
    return 0.01 * work->quadrature->tolerance * MAX(work->scale, work->sum.magnitude);
}

static TlSignalRule rule_for(const Evaluation *work, double low, double length) {
    TlQuadrature *quadrature = work->quadrature;
    Cell made = {.low = low, .length = length, .last_used = work->term->evaluations};
    Cell *cell = g_hash_table_lookup(work->term->cells, &made);
    if (cell) {
        cell->last_used = made.last_used;
        return cell->rule;
    }
    const double from = at_offset(work, low).time, to = at_offset(work, low + length).time;
    if (low >= 0 && !isnan(tl_quadrature_split(quadrature, from, (from + to) / 2)) &&
        (low == 0 || !isnan(tl_quadrature_split(quadrature, (from + to) / 2, to)))) {
        const TlSignalRule earlier = rule_for(work, low, length / 2);
        const TlSignalRule later = rule_for(work, low + length / 2, length / 2);
        made.rule = tl_signal_rule_join(&earlier, &later);
    } else {
        made.rule = tl_signal_rule_of(quadrature, work->term->signal, from, to);
    }
    if (isfinite(made.rule.mass) && !quadrature->has_diverged)
        g_hash_table_add(work->term->cells, g_memdup2(&made, sizeof made));
    return made.rule;
}

static void add_cell(Evaluation *work, double low, double length) {
    TlQuadrature *quadrature = work->quadrature;
    const TlAbscissa near = at_offset(work, low + length), far = at_offset(work, low);
    const double bound =
        tl_sampled_formula_bound(work->term->kernel, (TlInterval){far.time, near.time},
                                 (TlInterval){near.lag, far.lag}, quadrature->states);
    if (bound == 0 || is_over(work))
        return;
    const TlSignalRule rule = rule_for(work, low, length);
    if (isfinite(rule.mass) && (rule.mass == 0 || bound * rule.mass <= negligible(work) ||
                                tl_signal_rule_add(&rule, quadrature, work->term->kernel, near, far,
                                                   work->scale, &work->sum)))
        return;
    if (length <= SMALLEST_CELL * work->unit || !isfinite(rule.mass)) {
        add_directly(work, near, far);
        return;
    }
    add_cell(work, low + length / 2, length / 2);
    add_cell(work, low, length / 2);
}

/* The distance from `limit` beyond which the kernel has next to nothing. */
static double kernel_extent(const Evaluation *work, double limit, double direction) {
    TlIntegralTerm *term = work->term;
    const TlQuadrature *quadrature = work->quadrature;
    if (term->extent_time == quadrature->source->final_until
            ? !isnan(term->extent_limit)
            : term->is_fixed && term->extent_limit == limit)
        return term->extent;
    term->extent_limit = limit;
    term->extent_time = quadrature->source->final_until;
    term->extent = 1;
    double largest = 0;
    for (int octave = LEAST_OCTAVE; octave < MOST_OCTAVE; octave++) {
        const double from = limit + ldexp(direction, octave),
                     to = limit + ldexp(direction, octave + 1);
        const TlInterval lags = {MIN(from, to), MAX(from, to)};
        const double part =
            ldexp(tl_sampled_formula_bound(
                      term->kernel ? term->kernel : term->whole,
                      (TlInterval){quadrature->now - lags.high, quadrature->now - lags.low}, lags,
                      quadrature->states),
                  octave);
        largest = isfinite(part) ? MAX(largest, part) : largest;
        if (isfinite(part) && part > 1e-17 * largest)
            term->extent = ldexp(2, octave);
    }
    return term->extent;
}

/* Whether a tail is finished, once a part of it has raised the magnitude from `before`. */
static bool ends_tail(Evaluation *work, double before, double distance, double extent) {
    work->quadrature->has_diverged |=
        distance > LONGEST_LAG || (isnan(work->sum.value) && distance > extent);
    return is_over(work) ||
           (distance >= extent && work->sum.magnitude - before <= negligible(work));
}

static void add_tail_directly(Evaluation *work, double limit, double direction) {
    const double extent = kernel_extent(work, limit, direction);
    double from = 0, before;
    do {
        const double to = from > 0 ? 2 * from : fmin(extent / 16, 1);
        before = work->sum.magnitude;
        add_directly(work, at_lag(work, limit + MIN(direction * from, direction * to)),
                     at_lag(work, limit + MAX(direction * from, direction * to)));
        from = to;
    } while (!ends_tail(work, before, from, extent));
}

static double power_of_two_below(double value) {
    return ldexp(1, ilogb(value));
}

/* Adds all that lies before `offset`: cells down to `oldest`, and what is left of the window. */
static void add_older_part(Evaluation *work, TlInterval lags, double offset, double oldest,
                           double extent) {
    const TlQuadrature *quadrature = work->quadrature;
    const double elapsed = quadrature->now - quadrature->source->experiment->start;
    const bool is_plain = tl_sampled_formula_is_plain(work->term->kernel) && isfinite(lags.high);
    while (offset > oldest && !is_over(work)) {
        const double distance = elapsed - offset - lags.low;
        const double longest =
            offset > 0 ? 2 * distance : fmax(fmin(2 * distance, extent), -offset);
        /* Beyond the kernel's extent a cell is only checked to be negligible, so it may be long. */
        const double room = is_plain                          ? offset - oldest
                            : offset > 0 && distance > extent ? MIN(offset, offset - oldest)
                                                              : MIN(longest, offset - oldest);
        double length = work->unit;
        while (2 * length <= room && offset / (2 * length) == floor(offset / (2 * length)))
            length *= 2;
        const double before = work->sum.magnitude;
        offset -= length;
        add_cell(work, offset, length);
        if (isinf(lags.high) && offset < 0 && ends_tail(work, before, distance, extent))
            return;
    }
    if (isfinite(lags.high))
        add_directly(work, at_offset(work, oldest), at_lag(work, lags.high));
}

static const OlderPart *find_older_part(const Evaluation *work, OlderPart wanted) {
    for (size_t i = 0;
         !work->term->reads_states && i < MIN(work->term->older_part_count, OLDER_PARTS); i++) {
        const OlderPart *part = &work->term->older_parts[i];
        if (part->now == wanted.now && part->offset == wanted.offset && part->upper == wanted.upper)
            return part;
    }
    return NULL;
}

static void keep_older_part(const Evaluation *work, OlderPart part) {
    part.sum = work->sum;
    if (!is_over(work))
        work->term->older_parts[work->term->older_part_count++ % OLDER_PARTS] = part;
}

/* The latest u at which all reads are final; NaN if one has no known shift. */
static double final_until(const TlQuadrature *quadrature) {
    double shift = INFINITY;
    for (size_t j = 0; j < quadrature->shift_count && !isnan(shift); j++)
        shift = shift < quadrature->shifts[j] ? shift : quadrature->shifts[j];
    return quadrature->source->final_until + shift;
}

static void add_without_cells(Evaluation *work, double lower, double upper) {
    const double now = work->quadrature->now;
    const double final_lag = now - final_until(work->quadrature);

    const double middle = final_lag > lower && final_lag < upper ? final_lag : lower;
    const OlderPart part = {.now = now, .offset = now - middle, .upper = upper};
    const OlderPart *known = final_lag <= middle ? find_older_part(work, part) : NULL;
    if (known)
        work->sum = known->sum;
    else if (isinf(upper))
        add_tail_directly(work, middle, 1);
    else
        add_directly(work, at_lag(work, middle), at_lag(work, upper));
    if (!known && final_lag <= middle)
        keep_older_part(work, part);
    add_directly(work, at_lag(work, lower), at_lag(work, middle));
}

static void add_by_cells(Evaluation *work, double lower, double upper) {
    const TlQuadrature *quadrature = work->quadrature;
    TlIntegralSource *source = quadrature->source;
    const double start = source->experiment->start, elapsed = quadrature->now - start;
    const double extent = isinf(upper) ? kernel_extent(work, lower, 1) : INFINITY;
    const double newest = fmin(elapsed - lower, final_until(quadrature) - start);
    double oldest = elapsed - upper;
    for (size_t j = 0; j < quadrature->shift_count; j++)
        source->oldest = fmin(source->oldest, start + oldest - quadrature->shifts[j]);
    const double window = fmin(upper - lower, fmin(extent, source->experiment->end - start));
    const double step = source->step > 0 ? source->step : 1e-3 * window;
    const double unit = work->unit =
        power_of_two_below(fmax(fmin(step, window), 1e-12 * fmax(fabs(newest), fabs(start))));
    /* Cells keep away from the limits, where the kernel may be singular; but not from one that
     * stays at the start, where there may be very many short steps. */
    OlderPart part = {
        .now = quadrature->now, .offset = (ceil(newest / unit - 1e-3) - 1) * unit, .upper = upper};
    oldest = oldest == 0 ? 0 : (floor(oldest / unit + 1e-3) + 1) * unit;
    if (!(part.offset > oldest)) {
        add_directly(work, at_lag(work, lower), at_lag(work, upper));
        return;
    }
    const OlderPart *known = find_older_part(work, part);
    if (known) {
        work->sum = known->sum;
    } else {
        add_older_part(work, (TlInterval){lower, upper}, part.offset, oldest, extent);
        keep_older_part(work, part);
    }
    add_directly(work, at_lag(work, lower), at_offset(work, part.offset));
}

static gboolean is_stale(gpointer key, gpointer value G_GNUC_UNUSED, gpointer term) {
    return ((const Cell *)key)->last_used + RECENT_EVALUATIONS <
           ((const TlIntegralTerm *)term)->evaluations;
}

/* Errors count beside the last evaluation's magnitude, unless that turns out far too large. */
TlQuadratureSum tl_integral_term_evaluate(TlIntegralTerm *term, TlQuadrature *quadrature,
                                          double lower, double upper) {
    term->evaluations++;
    Evaluation work;
    do {
        work = (Evaluation){.quadrature = quadrature, .term = term, .scale = term->magnitude};
        if (isinf(lower))
            add_tail_directly(&work, upper, -1);
        else if (term->kernel)
            add_by_cells(&work, lower, upper);
        else
            add_without_cells(&work, lower, upper);
        term->magnitude = is_over(&work) ? 0 : work.sum.magnitude;
        if (term->magnitude < 0.1 * work.scale)
            term->older_part_count = 0;
    } while (term->magnitude < 0.1 * work.scale && !is_over(&work));
    if (term->cells && g_hash_table_size(term->cells) > term->most_cells) {
        g_hash_table_foreach_remove(term->cells, is_stale, term);
        term->most_cells = MAX(2 * g_hash_table_size(term->cells), FEWEST_KEPT_CELLS);
    }
    return work.sum;
}
