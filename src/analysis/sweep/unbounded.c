/* Growth is judged by the quantity's range in windows of time that double. The ratio of one range
 * to the one before is below 1 on the way to rest, 1 on an attractor, constant for a power of t,
 * and itself growing for an exponential. */
#include "analysis/sweep/unbounded.h"

#include "analysis/oscillation/peaks.h"
#include "engine/tape.h"
#include "model/lower/linear.h"
#include "solver/grid.h"
#include "solver/lags.h"
#include "solver/lanes.h"

#include <math.h>

enum {
    OWN_WINDOW = 4, /* the one that ends where the run was to end */
    WINDOWS = 9,
    BLOCK_ROWS = 256,
};

/* Maxima and last values are numbers in their own right, until they have grown by this factor. */
static const double FAR_GROWTH = 1e4;
/* A change that is only rounding, as a share of the value. */
static const double STILL = 1e-10;
/* A change so much smaller than the one before it is a plain decay. */
static const double SLOWED = 1e-3;
/* A silence shorter than so many delays, or gaps between earlier maxima, may be part of a cycle. */
static const double SHORT_DELAYS = 20, SHORT_GAPS = 8;
static const double HUGE_STATE = 1e9;
/* Ratios: the least that counts as growth; that which no approach to an attractor has at the end;
 * and that which none has at any time. */
static const double GROWING = 1.15, EXPLOSIVE = 1e12, OVERWHELMING = 1e40;

static double largest_size(const TlPeak *peaks, size_t count) {
    double size = 0;
    for (size_t i = 0; i < count; i++)
        size = fmax(size, fabs(peaks[i].value) + fmax(peaks[i].swing, 0));
    return size;
}

/* The factor by which the maxima grow, if they do so in every quarter and do not slow down; or 1.
 */
static double growth_of_peaks(const GArray *peaks) {
    const size_t parts = MIN(peaks->len, 4), length = peaks->len / parts;
    double sizes[4] = {0};
    for (size_t i = 0; i < parts; i++) {
        sizes[i] =
            largest_size(&g_array_index(peaks, TlPeak, peaks->len - (parts - i) * length), length);
        if (i > 0 && !(sizes[i] - sizes[i - 1] > fmax(1e-3 * sizes[i], (sizes[1] - sizes[0]) / 2)))
            return 1;
    }
    return sizes[parts - 1] / sizes[0];
}

bool tl_seems_to_grow(const TlMeasure *measure, const TlMeasurement *found,
                      const double values[3]) {
    const double growth = found->peaks->len >= 2 ? growth_of_peaks(found->peaks) : 1;
    if (measure->kind != TL_MEASURE_PERIOD)
        return growth > FAR_GROWTH ||
               (found->peaks->len < 2 && fabs(values[2]) > FAR_GROWTH * fabs(values[0]));
    const double early = values[1] - values[0], late = values[2] - values[1];
    const bool drifts = late / early > 0.5 && fabs(late) > 1e-6 * fabs(values[2]);
    return growth > (isinf(found->value) ? GROWING : 1) ||
           (drifts && (found->peaks->len < 2 || found->value == 0));
}

bool tl_may_be_pausing(const TlExperiment *experiment, const double values[3], double silence,
                       double longest_gap) {
    const double late = fabs(values[2] - values[1]);
    if (late <= STILL * fabs(values[2]))
        return false;
    /* After a jump, the slow part of a cycle seems to have slowed down. */
    if (late > SLOWED * fabs(values[1] - values[0]))
        return true;
    g_autofree double *lags = tl_constant_lags(experiment);
    double needed = SHORT_GAPS * longest_gap;
    for (size_t i = 0; i < experiment->model->delay_count; i++)
        needed = fmax(needed, SHORT_DELAYS * lags[i]);
    return silence < needed;
}

size_t tl_find_huge_state(const TlExperiment *experiment, const double *states) {
    const TlModel *model = experiment->model;
    size_t largest = 0;
    for (size_t i = 1; i < model->state_count; i++)
        largest = fabs(states[i]) > fabs(states[largest]) ? i : largest;
    const double size = fabs(states[largest]) / HUGE_STATE;
    return size > 1 && size > fabs(tl_evaluate_once(model->graph, model->states[largest].initial,
                                                    experiment->start, experiment->parameters))
               ? largest
               : TL_NOT_FOUND;
}

/* Whether the equations are linear in the states, so that nothing can make growth level off. */
static bool is_linear(const TlModel *model) {
    const TlGraph *graph = model->graph;
    g_autoptr(GArray) roots = tl_model_dynamics(model);
    g_autofree bool *reached = tl_model_reachable(model, (const TlNodeId *)roots->data, roots->len);
    for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
        const TlNode node = tl_graph_node(graph, id);
        bool moves[3] = {false};
        for (size_t i = 0; reached[id] && i < tl_op_arity(node.op); i++) {
            const TlNode argument = tl_graph_node(graph, node.args[i]);
            moves[i] = argument.uses & (TL_USES_STATE | TL_USES_PAST);
        }
        if ((moves[0] || moves[1] || moves[2]) && !tl_is_linear(node.op, moves))
            return false;
    }
    return model->event_count == 0 && model->noise_term_count == 0;
}

typedef struct {
    bool is_linear;
    bool claims_rest;
    double window_end; /* a node */
    size_t window;     /* WINDOWS once it is decided */
    double lows[WINDOWS], highs[WINDOWS];
} Envelope;

static double ratio_at(const Envelope *envelope, size_t window) {
    return (envelope->highs[window] - envelope->lows[window]) /
           (envelope->highs[window - 1] - envelope->lows[window - 1]);
}

/* The window's range over the largest before it. */
static double excess_at(const Envelope *envelope, size_t window) {
    double largest = 0;
    for (size_t i = 0; i < window; i++)
        largest = fmax(largest, envelope->highs[i] - envelope->lows[i]);
    return (envelope->highs[window] - envelope->lows[window]) / largest;
}

/* A small cycle keeps its range. One that dies out does so at least as fast as at a Hopf point,
 * where 1/range² grows linearly in time. */
static bool still_shrinks(const Envelope *envelope) {
    const double before = pow(ratio_at(envelope, WINDOWS - 2), 2);
    const double late = pow(ratio_at(envelope, WINDOWS - 1), -2) - 1;
    return !(excess_at(envelope, WINDOWS - 1) > STILL) || late > fmax(1.8 * (1 - before), 0.1);
}

/* It has slowed down, and has not burst out again since the run was to end. */
static bool has_come_to_rest(const Envelope *envelope) {
    for (size_t window = OWN_WINDOW + 1; window < WINDOWS; window++)
        if (ratio_at(envelope, window) > 10 && excess_at(envelope, window) > 1e-3)
            return false;
    return !(excess_at(envelope, WINDOWS - 1) > 0.5) && still_shrinks(envelope);
}

static TlTrend judge(const Envelope *envelope, bool counts_powers) {
    const size_t window = envelope->window;
    if (window < OWN_WINDOW)
        return TL_TREND_UNDECIDED;
    const double ratio = ratio_at(envelope, window), before = ratio_at(envelope, window - 1);
    const double range = envelope->highs[window] - envelope->lows[window];
    const double shift = fabs(envelope->highs[window] - envelope->highs[window - 1] +
                              envelope->lows[window] - envelope->lows[window - 1]) /
                         2;
    /* A logarithm has equal ranges, but each lies beyond the last. */
    const bool grows = ratio > GROWING || (ratio > 0.98 && shift > 0.9 * range);
    const bool is_last = window + 1 == WINDOWS;
    /* A relaxation cycle may lie still for long, but not to the last digits. */
    if (!grows && envelope->claims_rest && !(range < STILL * fabs(envelope->highs[window])))
        return is_last && has_come_to_rest(envelope) ? TL_TREND_BOUNDED : TL_TREND_UNDECIDED;
    if (!grows)
        return window > OWN_WINDOW ? TL_TREND_BOUNDED : TL_TREND_UNDECIDED;
    /* An approach to rest shows at this margin unless it takes a hundred runs' time. */
    const double margin = ldexp(0.002, (int)window - OWN_WINDOW);
    if (fabs(ratio / before - 1) < margin &&
        fabs(before / ratio_at(envelope, window - 2) - 1) < margin)
        return counts_powers ? TL_TREND_UNBOUNDED : TL_TREND_BOUNDED;
    if (isfinite(before) && ratio > before &&
        excess_at(envelope, window) > (!is_last              ? OVERWHELMING
                                       : envelope->is_linear ? 2
                                                             : EXPLOSIVE))
        return TL_TREND_UNBOUNDED;
    return is_last && !counts_powers ? TL_TREND_BOUNDED : TL_TREND_UNDECIDED;
}

/* A run that stops for another cause than its size has shown nothing new. */
static TlTrend judge_stop(const Envelope *envelope, TlStop stop) {
    const size_t window = envelope->window;
    const bool overflows = stop == TL_STOP_BLOW_UP || stop == TL_STOP_UNSTABLE ||
                           stop == TL_STOP_NEWTON ||
                           (window > 0 && excess_at(envelope, window) > EXPLOSIVE);
    if (overflows && window > 1 && ratio_at(envelope, window - 1) > GROWING)
        return TL_TREND_UNBOUNDED;
    return overflows && envelope->claims_rest ? TL_TREND_UNDECIDED : TL_TREND_BOUNDED;
}

static void note_value(Envelope *envelope, uint64_t node, double value, bool counts_powers,
                       TlTrend *trend) {
    const size_t window = envelope->window;
    envelope->lows[window] = MIN(envelope->lows[window], value);
    envelope->highs[window] = MAX(envelope->highs[window], value);
    if ((double)node < envelope->window_end)
        return;
    *trend = judge(envelope, counts_powers);
    envelope->window = *trend == TL_TREND_UNDECIDED ? window + 1 : WINDOWS;
    envelope->window_end *= 2;
    if (envelope->window < WINDOWS)
        envelope->lows[window + 1] = envelope->highs[window + 1] = value;
}

bool tl_find_trends(const TlExperiment *const *experiments, size_t count, size_t quantity,
                    bool counts_powers, const bool *claims_rest, TlTrend *trends,
                    TlMonitor *monitor) {
    TlExperiment longer[TL_MOST_LANES];
    const TlExperiment *runs[TL_MOST_LANES] = {0};
    Envelope envelopes[TL_MOST_LANES];
    const bool is_model_linear = is_linear(experiments[0]->model);
    for (size_t lane = 0; lane < count; lane++) {
        const TlGrid grid = tl_grid_of(experiments[lane]);
        envelopes[lane] =
            (Envelope){.is_linear = is_model_linear,
                       .claims_rest = claims_rest[lane],
                       .window_end = ceil(ldexp((double)grid.step_count, -OWN_WINDOW))};
        longer[lane] = *experiments[lane];
        longer[lane].end =
            grid.start + ldexp(envelopes[lane].window_end + 1, WINDOWS - 1) * grid.step;
        runs[lane] = &longer[lane];
    }
    g_autoptr(TlLanes) lanes = tl_lanes_new(runs, count, quantity);
    const size_t width = tl_lanes_width();
    g_autofree double *block = g_new(double, BLOCK_ROWS *width);
    for (uint64_t first = 0, open = count; open > 0; first += BLOCK_ROWS) {
        const size_t rows = tl_lanes_advance(lanes, BLOCK_ROWS, block, monitor);
        if (!tl_monitor_continue(monitor, 1))
            return false;
        open = 0;
        for (size_t lane = 0; lane < count; lane++) {
            Envelope *envelope = &envelopes[lane];
            size_t row = 0;
            for (; envelope->window < WINDOWS && row < rows && !isnan(block[row * width + lane]);
                 row++)
                note_value(envelope, first + row, block[row * width + lane], counts_powers,
                           &trends[lane]);
            if (envelope->window < WINDOWS && row < BLOCK_ROWS) {
                trends[lane] = judge_stop(envelope, tl_lanes_outcome(lanes, lane).stop);
                envelope->window = WINDOWS;
            }
            open += envelope->window < WINDOWS;
        }
    }
    return true;
}
