/* Distributed delays, ∫ K(s, t, y)·g(t − s) ds. The past is covered by dyadic cells that grow with
 * their distance from t. Each cell keeps a product rule for the signal g, made once from its two
 * halves, so an evaluation samples only the kernel, on O(log) cells; this is the idea of fast
 * convolution quadrature. The ends of the window, and integrands of any other form, go to plain
 * adaptive quadrature. An infinite tail ends where the kernel has nothing more and the integrand
 * has become negligible. */
#include "solver/adaptive/integrals.h"

#include "solver/adaptive/quadrature.h"

#include <float.h>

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

typedef struct {
    TlSampledFormula *whole, *kernel, *signal; /* the last two are NULL if it does not separate */
    GHashTable *cells;
    guint most_cells;
    OlderPart older_parts[OLDER_PARTS];
    size_t older_part_count;
    double magnitude; /* in the last evaluation */
    /* How far from the finite limit the kernel reaches, and for which limit and step that holds. */
    double extent, extent_limit, extent_time;
} Term;

typedef struct {
    TlIntegrandGraph integrand;
    TlFormulas outside; /* the lower limit, the inputs, the upper limit, and the shifts */
    double *values;
    Term *terms;
    size_t term_count;
    bool reads_states; /* in its integrand, other than through s */
    TlQuadrature quadrature;
    uint64_t evaluations;
} Integral;

struct TlPastIntegrals {
    TlIntegralSource *source;
    double tolerance;
    Integral *each; /* prepared when first evaluated */
    double *values, *rounding_errors;
    uint64_t samples;
};

/* The work on one term. */
typedef struct {
    Integral *integral;
    Term *term;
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

static void prepare(TlPastIntegrals *integrals, size_t index) {
    const TlExperiment *experiment = integrals->source->experiment;
    const TlIntegral *text = &experiment->model->integrals[index];
    Integral *integral = &integrals->each[index];
    integral->integrand = tl_integrand_graph(experiment->model, text);
    g_autoptr(GArray) terms = tl_integrand_separate(&integral->integrand);
    integral->term_count = terms->len;
    integral->terms = g_new0(Term, terms->len);
    for (size_t k = 0; k < terms->len; k++) {
        const TlSeparatedTerm parts = g_array_index(terms, TlSeparatedTerm, k);
        Term *term = &integral->terms[k];
        term->whole =
            tl_sampled_formula_new(&integral->integrand, parts.whole, experiment->parameters);
        term->extent_limit = NAN;
        if (parts.kernel == TL_NO_NODE)
            continue;
        term->kernel =
            tl_sampled_formula_new(&integral->integrand, parts.kernel, experiment->parameters);
        term->signal =
            tl_sampled_formula_new(&integral->integrand, parts.signal, experiment->parameters);
        term->cells = g_hash_table_new_full(hash_cell, is_same_cell, g_free, NULL);
    }
    g_autoptr(GArray) nodes = g_array_copy(integral->integrand.inputs);
    for (guint i = 0; i < nodes->len; i++)
        integral->reads_states |=
            tl_graph_node(experiment->model->graph, g_array_index(nodes, TlNodeId, i)).uses &
            (TL_USES_STATE | TL_USES_PAST);
    g_array_prepend_val(nodes, text->lower);
    g_array_append_val(nodes, text->upper);
    for (size_t j = 0; j < text->read_count; j++)
        g_array_append_vals(
            nodes, text->reads[j].shift == TL_NO_NODE ? &text->lower : &text->reads[j].shift, 1);
    integral->outside = tl_formulas_of(experiment->model->graph, (const TlNodeId *)nodes->data,
                                       nodes->len, experiment->parameters);
    integral->values = g_new0(double, nodes->len);
    integral->quadrature =
        (TlQuadrature){.source = integrals->source,
                       .graph = integral->integrand.graph,
                       .tolerance = integrals->tolerance,
                       .states = integral->values,
                       .reads = text->reads,
                       .shifts = integral->values + nodes->len - text->read_count,
                       .shift_count = text->read_count};
}

TlPastIntegrals *tl_past_integrals_new(TlIntegralSource *source, double tolerance) {
    const size_t count = source->experiment->model->integral_count;
    TlPastIntegrals *integrals = g_new(TlPastIntegrals, 1);
    *integrals = (TlPastIntegrals){.source = source,
                                   .tolerance = 0.1 * tolerance,
                                   .each = g_new0(Integral, count),
                                   .values = g_new0(double, count),
                                   .rounding_errors = g_new0(double, count)};
    return integrals;
}

void tl_past_integrals_free(TlPastIntegrals *integrals) {
    for (size_t i = 0; i < integrals->source->experiment->model->integral_count; i++) {
        Integral *integral = &integrals->each[i];
        for (Term *term = integral->terms; term && term < integral->terms + integral->term_count;
             term++) {
            tl_sampled_formula_free(term->whole);
            g_clear_pointer(&term->kernel, tl_sampled_formula_free);
            g_clear_pointer(&term->signal, tl_sampled_formula_free);
            g_clear_pointer(&term->cells, g_hash_table_unref);
        }
        tl_integrand_graph_clear(&integral->integrand);
        tl_formulas_clear(&integral->outside);
        g_free(integral->terms);
        g_free(integral->values);
    }
    g_free(integrals->each);
    g_free(integrals->values);
    g_free(integrals->rounding_errors);
    g_free(integrals);
}

static TlAbscissa at_lag(const Evaluation *work, double lag) {
    return (TlAbscissa){lag, work->integral->quadrature.now - lag};
}

static TlAbscissa at_offset(const Evaluation *work, double offset) {
    const TlQuadrature *quadrature = &work->integral->quadrature;
    const double time = quadrature->source->experiment->start + offset;
    return (TlAbscissa){quadrature->now - time, time};
}

static void add_directly(Evaluation *work, TlAbscissa near, TlAbscissa far) {
    tl_quadrature_add(&work->integral->quadrature, work->term->whole, near, far, work->scale,
                      &work->sum);
}

static bool is_over(const Evaluation *work) {
    return work->integral->quadrature.has_diverged || isnan(work->sum.value);
}

static double negligible(const Evaluation *work) {
    return 0.01 * work->integral->quadrature.tolerance * MAX(work->scale, work->sum.magnitude);
}

static TlSignalRule rule_for(const Evaluation *work, double low, double length) {
    TlQuadrature *quadrature = &work->integral->quadrature;
    Cell made = {.low = low, .length = length, .last_used = work->integral->evaluations};
    Cell *cell = g_hash_table_lookup(work->term->cells, &made);
    if (cell) {
        cell->last_used = made.last_used;
        return cell->rule;
    }
    const double from = at_offset(work, low).time, to = at_offset(work, low + length).time;
    if (low >= 0 && !isnan(tl_quadrature_split(quadrature, from, (from + to) / 2)) &&
        !isnan(tl_quadrature_split(quadrature, (from + to) / 2, to))) {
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
    TlQuadrature *quadrature = &work->integral->quadrature;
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
    Term *term = work->term;
    const TlQuadrature *quadrature = &work->integral->quadrature;
    const bool is_fixed = work->integral->integrand.inputs->len == 0;
    if (term->extent_time == quadrature->source->final_until
            ? !isnan(term->extent_limit)
            : is_fixed && term->extent_limit == limit)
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
    work->integral->quadrature.has_diverged |=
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
    const TlQuadrature *quadrature = &work->integral->quadrature;
    const double elapsed = quadrature->now - quadrature->source->experiment->start;
    const bool is_plain = tl_sampled_formula_is_plain(work->term->kernel) && isfinite(lags.high);
    while (offset > oldest && !is_over(work)) {
        const double distance = elapsed - offset - lags.low;
        const double longest =
            offset > 0 ? 2 * distance : fmax(fmin(2 * distance, extent), -offset);
        const double room = is_plain ? offset - oldest : MIN(longest, offset - oldest);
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
         !work->integral->reads_states && i < MIN(work->term->older_part_count, OLDER_PARTS); i++) {
        const OlderPart *part = &work->term->older_parts[i];
        if (part->now == wanted.now && part->offset == wanted.offset && part->upper == wanted.upper)
            return part;
    }
    return NULL;
}

static void add_by_cells(Evaluation *work, double lower, double upper) {
    const TlQuadrature *quadrature = &work->integral->quadrature;
    TlIntegralSource *source = quadrature->source;
    const double start = source->experiment->start, elapsed = quadrature->now - start;
    const double extent = isinf(upper) ? kernel_extent(work, lower, 1) : INFINITY;
    double newest = elapsed - lower, oldest = elapsed - upper;
    for (size_t j = 0; j < quadrature->shift_count; j++) {
        newest = fmin(newest, source->final_until + quadrature->shifts[j] - start);
        source->oldest = fmin(source->oldest, start + oldest - quadrature->shifts[j]);
    }
    const double window = fmin(upper - lower, fmin(extent, source->experiment->end - start));
    const double step = source->step > 0 ? source->step : 1e-3 * window;
    const double unit = work->unit =
        power_of_two_below(fmax(fmin(step, window), 1e-12 * fmax(fabs(newest), fabs(start))));
    /* A cell never touches a limit, where the kernel may be singular. */
    OlderPart part = {
        .now = quadrature->now, .offset = (ceil(newest / unit - 1e-3) - 1) * unit, .upper = upper};
    oldest = (floor(oldest / unit + 1e-3) + 1) * unit;
    if (!(part.offset > oldest)) {
        add_directly(work, at_lag(work, lower), at_lag(work, upper));
        return;
    }
    const OlderPart *known = find_older_part(work, part);
    if (known) {
        work->sum = known->sum;
    } else {
        add_older_part(work, (TlInterval){lower, upper}, part.offset, oldest, extent);
        part.sum = work->sum;
        if (!is_over(work))
            work->term->older_parts[work->term->older_part_count++ % OLDER_PARTS] = part;
    }
    add_directly(work, at_lag(work, lower), at_offset(work, part.offset));
}

static gboolean is_stale(gpointer key, gpointer value G_GNUC_UNUSED, gpointer integral) {
    return ((const Cell *)key)->last_used + RECENT_EVALUATIONS <
           ((const Integral *)integral)->evaluations;
}

/* Errors count beside the last evaluation's magnitude, unless that turns out far too large. */
static TlQuadratureSum evaluate_term(Integral *integral, Term *term, double lower, double upper) {
    Evaluation work;
    do {
        work = (Evaluation){.integral = integral, .term = term, .scale = term->magnitude};
        if (isinf(lower))
            add_tail_directly(&work, upper, -1);
        else if (term->kernel)
            add_by_cells(&work, lower, upper);
        else if (isinf(upper))
            add_tail_directly(&work, lower, 1);
        else
            add_directly(&work, at_lag(&work, lower), at_lag(&work, upper));
        term->magnitude = is_over(&work) ? 0 : work.sum.magnitude;
        if (term->magnitude < 0.1 * work.scale)
            term->older_part_count = 0;
    } while (term->magnitude < 0.1 * work.scale && !is_over(&work));
    if (term->cells && g_hash_table_size(term->cells) > term->most_cells) {
        g_hash_table_foreach_remove(term->cells, is_stale, integral);
        term->most_cells = MAX(2 * g_hash_table_size(term->cells), FEWEST_KEPT_CELLS);
    }
    return work.sum;
}

double tl_past_integrals_evaluate(TlPastIntegrals *integrals, size_t index, double time,
                                  const double *states, bool *has_diverged) {
    Integral *integral = &integrals->each[index];
    if (!integral->terms)
        prepare(integrals, index);
    TlQuadrature *quadrature = &integral->quadrature;
    double *values = integral->values;
    tl_evaluator_run(integral->outside.evaluator, time, states, integrals->source->owner, values);
    const size_t last = 1 + integral->integrand.inputs->len;
    for (size_t j = 0; j < quadrature->shift_count; j++)
        if (quadrature->reads[j].shift == TL_NO_NODE)
            values[last + 1 + j] = NAN;
    const double from = values[0], to = values[last];
    tl_quadrature_begin(quadrature, time);
    integral->evaluations++;
    double value = isnan(from - to) || (isinf(from) && isinf(to)) ? NAN : 0, error = 0;
    for (size_t k = 0; k < integral->term_count && from != to && !isnan(value); k++) {
        const TlQuadratureSum sum =
            evaluate_term(integral, &integral->terms[k], MIN(from, to), MAX(from, to));
        value += from < to ? sum.value : -sum.value;
        error += sum.rounding + 8 * DBL_EPSILON * sum.magnitude;
    }
    integrals->samples += quadrature->samples;
    integrals->rounding_errors[index] = error;
    *has_diverged |= quadrature->has_diverged;
    return integrals->values[index] = quadrature->has_diverged ? NAN : value;
}

const double *tl_past_integrals_values(const TlPastIntegrals *integrals) {
    return integrals->values;
}

const double *tl_past_integrals_rounding_errors(const TlPastIntegrals *integrals) {
    return integrals->rounding_errors;
}

uint64_t tl_past_integrals_samples(const TlPastIntegrals *integrals) {
    return integrals->samples;
}
