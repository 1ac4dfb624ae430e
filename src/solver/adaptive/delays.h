#pragma once

#include "engine/tape.h"
#include "solver/adaptive/integrals.h"
#include "solver/adaptive/locking.h"

/* How a delay is read during a step. A limit of an integral counts as one, but has no `value`. */
typedef struct {
    TlDelayKind kind;
    size_t state;
    int order;             /* of the derivative that it reads; −1 for a limit */
    TlNodeId value, time;  /* in the locked graph; TL_NO_NODE if the equations do not use it */
    TlNodeId watched;      /* the time, but NaN while it stands in a branch that is not taken */
    bool is_in_rates;      /* and not only in an event or an integrand */
    bool passes_breaks_on; /* some delayed state depends on it, so its breaks have descendants */
    double constant;       /* the delay; NaN if it varies or the equations do not use it */
    double lag;            /* t minus the delayed time, when it was last read */
    double position;       /* the delayed time when the piece was chosen */
    double low, high;      /* the piece between two breaks in which the delayed time stays */
    bool in_history;
    bool is_short; /* far shorter than the step */
    bool is_ahead; /* a read lay in the future */
    size_t *hint;  /* its place in the past, shared by the delays with the same time */
} TlLag;

/* What one node reads. An integral has the order −1. */
typedef struct {
    uint32_t delay;
    int order;
} TlPastRead;

/* Answers the right-hand sides' past values, and follows the breaking points that the delays pass
 * on. */
typedef struct {
    TlPastReader reader;
    const TlExperiment *experiment;
    TlLag *lags; /* as in tl_lag_list */
    size_t count;
    TlPastRead *reads; /* by node, original or locked */
    size_t *hints;     /* by the node of the time */
    TlHistory *history;
    TlPast past;
    GArray *breaks;       /* of TlBreak */
    int highest_order;    /* smoother breaks are not followed */
    double searched_from; /* the history's breaks are known from here on */
    double pieces_end_at; /* no piece that lies before this time is open-ended; or NaN */
    double reach;         /* how much of the past is kept */
    bool has_neutral;     /* terms in the model's equations */
    bool slides_on_past; /* then too the rates depend on past slopes, so no delay smooths a break */
    bool has_jumps;      /* in what is read: the model has events or reads a slope */
    TlIntegralSource source;
    TlPastIntegrals *integrals; /* or NULL */
    size_t integral_hint;

    /* The step being taken, and the point in it at which the right-hand sides are evaluated. */
    double step_start, resolution;
    const TlSegment *guess; /* stands for the solution inside the step */
    double now;
    const double *states;
    const double *rates;  /* for neutral terms that read the present; NULL for the guess's slopes */
    bool is_standing;     /* at `step_start`, outside any step */
    bool holds_integrals; /* at their last values */

    /* Set by reads; whoever acts on one clears it. */
    bool used_guess, any_ahead, missed, needs_rates, has_diverged;
    double integral_lead; /* how far an integral has read into the future */
} TlDelays;

/* The experiment must outlive it. It takes over `lags`, from tl_lag_list for the graph that has
 * been locked. It keeps `budget` bytes of past, or `reach` if that is more. */
void tl_delays_init(TlDelays *delays, const TlExperiment *experiment, TlLocked *locked,
                    GArray *lags, size_t budget, double reach);
void tl_delays_clear(TlDelays *delays);

/* Prepares the reads of a step of this length from `step_start`, or with 0 of that time alone. An
 * implicit step keeps its guess up to date itself. */
void tl_delays_begin_step(TlDelays *delays, double length, bool is_implicit);
/* Keeps an accepted segment. False when the past that is needed does not fit. */
bool tl_delays_record(TlDelays *delays, const TlSegment *segment);

/* Notes that a derivative of this order jumps at `step_start`. */
void tl_delays_add_break(TlDelays *delays, int order);
/* Says what a delay's delayed time is at `step_start`. True if it has entered another piece. */
bool tl_delays_move(TlDelays *delays, size_t delay, double delayed_time);
/* The same for all constant delays. */
bool tl_delays_move_constant(TlDelays *delays);

/* The next time at which a constant delay meets a break; infinite if none will. */
double tl_delays_next_break(const TlDelays *delays);
/* The shortest constant delay other than 0; infinite if there is none. */
double tl_delays_shortest_constant(const TlDelays *delays);
