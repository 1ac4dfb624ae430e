#include "analysis/error/agreement.h"

#include <math.h>

/* The second run is the looser and cheaper one, unless the first is loose already. */
static const double TOLERANCE_RATIO = 100, LOOSEST_SECOND = 1e-5;
/* Their difference is about the looser one's error. The tighter one's is in theory a hundredth of
 * that, but scatters widely. */
static const double TIGHTER_SHARE = 0.25, LOOSER_SHARE = 4;
/* An uncertainty of this part of a state's range would show in a plot. */
static const double VISIBLE = 1e-2;

struct TlAgreement {
    size_t state_count;
    double start, span, tolerance;
    double compared_until, reliable_until;
    double *lows, *highs;
    GArray *checkpoints;   /* of double; the last is the one that is due */
    GArray *uncertainties; /* of double: each state's up to each checkpoint */
};

/* Checkpoints lie close together at first, for a fast transient or a run that is chaotic early. */
static void add_checkpoint(TlAgreement *agreement) {
    const double last = agreement->compared_until, elapsed = last - agreement->start;
    const double spacing =
        CLAMP(elapsed / 24, 1e-7 * agreement->span, fmax(elapsed, agreement->span) / 400);
    const double next = fmax(last + spacing, nextafter(last, INFINITY));
    g_array_append_val(agreement->checkpoints, next);
    GArray *rows = agreement->uncertainties;
    const guint n = (guint)agreement->state_count, old_length = rows->len;
    g_array_set_size(rows, old_length + n);
    for (guint i = old_length; old_length > 0 && i < rows->len; i++)
        g_array_index(rows, double, i) = g_array_index(rows, double, i - n);
}

TlAgreement *tl_agreement_new(size_t state_count, double start, double end, double tolerance) {
    TlAgreement *agreement = g_new(TlAgreement, 1);
    *agreement = (TlAgreement){.state_count = state_count,
                               .start = start,
                               .span = end - start,
                               .tolerance = tolerance,
                               .compared_until = start,
                               .reliable_until = INFINITY,
                               .lows = g_new(double, state_count),
                               .highs = g_new(double, state_count),
                               .checkpoints = g_array_new(FALSE, FALSE, sizeof(double)),
                               .uncertainties = g_array_new(FALSE, TRUE, sizeof(double))};
    for (size_t i = 0; i < state_count; i++) {
        agreement->lows[i] = INFINITY;
        agreement->highs[i] = -INFINITY;
    }
    add_checkpoint(agreement);
    return agreement;
}

void tl_agreement_free(TlAgreement *agreement) {
    g_free(agreement->lows);
    g_free(agreement->highs);
    g_array_unref(agreement->checkpoints);
    g_array_unref(agreement->uncertainties);
    g_free(agreement);
}

double tl_agreement_second_tolerance(const TlAgreement *agreement) {
    const double looser = agreement->tolerance * TOLERANCE_RATIO;
    return looser <= LOOSEST_SECOND ? looser : agreement->tolerance / TOLERANCE_RATIO;
}

double tl_agreement_compared_until(const TlAgreement *agreement) {
    return agreement->compared_until;
}

double tl_agreement_next_checkpoint(const TlAgreement *agreement) {
    return g_array_index(agreement->checkpoints, double, agreement->checkpoints->len - 1);
}

static double *row_of(const TlAgreement *agreement, guint checkpoint) {
    return &g_array_index(agreement->uncertainties, double, checkpoint * agreement->state_count);
}

void tl_agreement_compare(TlAgreement *agreement, double time, const double *first,
                          const double *second) {
    const double share = tl_agreement_second_tolerance(agreement) > agreement->tolerance
                             ? TIGHTER_SHARE
                             : LOOSER_SHARE;
    double *row = row_of(agreement, agreement->checkpoints->len - 1);
    bool agrees = second && isinf(agreement->reliable_until);
    for (size_t i = 0; i < agreement->state_count; i++) {
        const double low = agreement->lows[i] = MIN(agreement->lows[i], first[i]);
        const double high = agreement->highs[i] = MAX(agreement->highs[i], first[i]);
        const double peak = MAX(-low, high),
                     error = second ? share * fabs(first[i] - second[i]) : 0;
        row[i] = MAX(row[i], MAX(error, agreement->tolerance * peak));
        agrees &= error <= VISIBLE * MAX(high - low, 0.1 * peak) + 1e-280;
    }
    /* Two runs that have parted say nothing about either, even where they meet again. */
    for (size_t i = 0; !agrees && i < agreement->state_count; i++)
        row[i] = fmax(row[i], agreement->highs[i] - agreement->lows[i]);
    if (!agrees)
        agreement->reliable_until = fmin(agreement->reliable_until, agreement->compared_until);
    agreement->compared_until = time;
    if (time >= tl_agreement_next_checkpoint(agreement))
        add_checkpoint(agreement);
}

double tl_agreement_reliable_until(const TlAgreement *agreement) {
    return agreement->reliable_until;
}

double tl_agreement_uncertainty(const TlAgreement *agreement, size_t state, double time) {
    guint low = 0, high = agreement->checkpoints->len - 1;
    while (low < high) {
        const guint middle = (low + high) / 2;
        if (g_array_index(agreement->checkpoints, double, middle) < time)
            low = middle + 1;
        else
            high = middle;
    }
    return row_of(agreement, low)[state];
}
