#pragma once

#include "engine/tape.h"
#include "solver/adaptive/history.h"
#include "solver/adaptive/past.h"

/* The solution as integrals read it. Its owner embeds it and fills in the first group. */
typedef struct TlIntegralSource TlIntegralSource;
struct TlIntegralSource {
    const TlExperiment *experiment;
    TlHistory *history;
    const TlPast *past; /* or NULL if the solution is smooth from the start on */
    /* From the start on. `owner` is passed back. */
    double (*read)(TlPastReader *owner, size_t state, unsigned order, double time);
    TlPastReader *owner;

    /* The owner keeps these up to date. */
    double final_until; /* the solution before this will not change */
    double step;        /* about the length of its steps there */

    double oldest; /* the earliest time that is needed, since the owner last set this */
    double newest; /* and the latest that was read, */
    size_t newest_state;

    GArray *history_breaks; /* of TlBreak, known from `searched_from` on */
    double searched_from;
};

void tl_integral_source_clear(TlIntegralSource *source);
double tl_integral_source_read(TlIntegralSource *source, size_t state, unsigned order, double time);
/* A time between these two, by more than `margin`, at which the state is not smooth, or NaN. */
double tl_integral_source_split(TlIntegralSource *source, size_t state, double low, double high,
                                double margin);
