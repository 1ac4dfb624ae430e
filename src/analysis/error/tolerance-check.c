/* The reference's global error, estimated from a second run at another tolerance.
 *
 * The runs have diverged once they visibly differ in a state in which they used to agree. A state
 * that has never had correct digits, being only rounding or having only just left 0, counts only as
 * long as its error is visible in what is known of its range and is not tiny beside the others. */
#include "analysis/error/tolerance-check.h"

#include <math.h>

/* The second run is the looser and cheaper one, unless the first is loose already. */
static const double TOLERANCE_RATIO = 100, LOOSEST_SECOND = 1e-5;
/* Their difference is about the looser one's error. The tighter one's is in theory a hundredth of
 * that, but scatters widely. */
static const double TIGHTER_SHARE = 0.25, LOOSER_SHARE = 4;
/* An uncertainty of this part of a state's range would show in a plot. */
static const double VISIBLE = 1e-2;

/* A state is resolved once it has differed, but by less than this share, so many times in a row. */
static const double RESOLVED = 1e-5;
static const unsigned RESOLVED_CHECKPOINTS = 3;
static const double TINY = 1e-6;

struct TlToleranceCheck {
    size_t state_count;
    double start, span, tolerance;
    double compared_until, reliable_until;
    double *lows, *highs;
    unsigned *agreements;  /* by state, up to RESOLVED_CHECKPOINTS */
    GArray *checkpoints;   /* of double; the last is the one that is due */
    GArray *uncertainties; /* of double: each state's up to each checkpoint */
};

/* Checkpoints lie close together at first, for a fast transient or a run that is chaotic early. */
static void add_checkpoint(TlToleranceCheck *check) {
    const double last = check->compared_until, elapsed = last - check->start;
    const double spacing =
        CLAMP(elapsed / 24, 1e-7 * check->span, fmax(elapsed, check->span) / 400);
    const double next = fmax(last + spacing, nextafter(last, INFINITY));
    g_array_append_val(check->checkpoints, next);
    GArray *rows = check->uncertainties;
    const guint n = (guint)check->state_count, old_length = rows->len;
    g_array_set_size(rows, old_length + n);
    for (guint i = old_length; old_length > 0 && i < rows->len; i++)
        g_array_index(rows, double, i) = g_array_index(rows, double, i - n);
}

TlToleranceCheck *tl_tolerance_check_new(size_t state_count, double start, double end,
                                         double tolerance) {
    TlToleranceCheck *check = g_new(TlToleranceCheck, 1);
    *check = (TlToleranceCheck){.state_count = state_count,
                                .start = start,
                                .span = end - start,
                                .tolerance = tolerance,
                                .compared_until = start,
                                .reliable_until = INFINITY,
                                .lows = g_new(double, state_count),
                                .highs = g_new(double, state_count),
                                .agreements = g_new0(unsigned, state_count),
                                .checkpoints = g_array_new(FALSE, FALSE, sizeof(double)),
                                .uncertainties = g_array_new(FALSE, TRUE, sizeof(double))};
    for (size_t i = 0; i < state_count; i++) {
        check->lows[i] = INFINITY;
        check->highs[i] = -INFINITY;
    }
    add_checkpoint(check);
    return check;
}

void tl_tolerance_check_free(TlToleranceCheck *check) {
    g_free(check->lows);
    g_free(check->highs);
    g_free(check->agreements);
    g_array_unref(check->checkpoints);
    g_array_unref(check->uncertainties);
    g_free(check);
}

double tl_tolerance_check_second_tolerance(const TlToleranceCheck *check) {
    const double looser = check->tolerance * TOLERANCE_RATIO;
    return looser <= LOOSEST_SECOND ? looser : check->tolerance / TOLERANCE_RATIO;
}

double tl_tolerance_check_compared_until(const TlToleranceCheck *check) {
    return check->compared_until;
}

double tl_tolerance_check_next_checkpoint(const TlToleranceCheck *check) {
    return g_array_index(check->checkpoints, double, check->checkpoints->len - 1);
}

static double *row_of(const TlToleranceCheck *check, guint checkpoint) {
    return &g_array_index(check->uncertainties, double, checkpoint * check->state_count);
}

static double peak_of(const TlToleranceCheck *check, size_t state) {
    return MAX(-check->lows[state], check->highs[state]);
}

static double visible_error(const TlToleranceCheck *check, size_t state) {
    return VISIBLE * MAX(check->highs[state] - check->lows[state], 0.1 * peak_of(check, state)) +
           1e-280;
}

void tl_tolerance_check_compare(TlToleranceCheck *check, double time, const double *first,
                                const double *second) {
    const double share = tl_tolerance_check_second_tolerance(check) > check->tolerance
                             ? TIGHTER_SHARE
                             : LOOSER_SHARE;
    double *row = row_of(check, check->checkpoints->len - 1);
    bool agrees = second && isinf(check->reliable_until);
    for (size_t i = 0; i < check->state_count; i++) {
        check->lows[i] = MIN(check->lows[i], first[i]);
        check->highs[i] = MAX(check->highs[i], first[i]);
        const double peak = peak_of(check, i),
                     error = second ? share * fabs(first[i] - second[i]) : 0;
        row[i] = MAX(row[i], MAX(error, check->tolerance * peak));
        if (check->agreements[i] == RESOLVED_CHECKPOINTS)
            agrees &= error <= visible_error(check, i);
        else if (error > 0)
            check->agreements[i] = error <= RESOLVED * peak ? check->agreements[i] + 1 : 0;
    }
    /* Two runs that have diverged say nothing about either, even where they meet again. */
    for (size_t i = 0; !agrees && i < check->state_count; i++)
        row[i] = fmax(row[i], check->highs[i] - check->lows[i]);
    if (!agrees)
        check->reliable_until = fmin(check->reliable_until, check->compared_until);
    check->compared_until = time;
    if (time >= tl_tolerance_check_next_checkpoint(check))
        add_checkpoint(check);
}

bool tl_tolerance_check_has_diverged(const TlToleranceCheck *check) {
    return isfinite(check->reliable_until);
}

double tl_tolerance_check_reliable_until(const TlToleranceCheck *check) {
    double largest = 0, until = check->reliable_until;
    for (size_t i = 0; i < check->state_count; i++)
        largest = fmax(largest, peak_of(check, i));
    for (size_t i = 0; i < check->state_count; i++) {
        if (check->agreements[i] == RESOLVED_CHECKPOINTS)
            continue;
        const double tolerated = fmax(visible_error(check, i), TINY * largest);
        guint first = check->checkpoints->len;
        while (first > 0 && row_of(check, first - 1)[i] > tolerated)
            first--;
        if (first < check->checkpoints->len)
            until = fmin(until, first > 0 ? g_array_index(check->checkpoints, double, first - 1)
                                          : check->start);
    }
    return until;
}

double tl_tolerance_check_uncertainty(const TlToleranceCheck *check, size_t state, double time) {
    guint low = 0, high = check->checkpoints->len - 1;
    while (low < high) {
        const guint middle = (low + high) / 2;
        if (g_array_index(check->checkpoints, double, middle) < time)
            low = middle + 1;
        else
            high = middle;
    }
    return row_of(check, low)[state];
}
