#pragma once

#include "properties/dice.h"

typedef enum {
    TL_MIX_CONSTANT_DELAYS,
    TL_MIX_TIME_DEPENDENT_DELAYS,
    TL_MIX_STATE_DEPENDENT_DELAYS,
    TL_MIX_NEUTRAL_TERMS,
    TL_MIX_INTEGRALS,
    TL_MIX_DATA,
    TL_MIX_KINKS,
    TL_MIX_SWITCHES,
    TL_MIX_EVENTS, /* from here on, no terms of the equations */
    TL_MIX_SECOND_ORDER,
    TL_MIX_INDICES,
    TL_MIX_START_JUMP,
    TL_MIX_LATE_START,
    TL_MIX_ROUND_NUMBERS, /* delays, set times and nodes coincide */
    TL_MIX_COUNT,
} TlIngredient;

/* A random, well-behaved model that mixes the language's features. It has the parameters a, tau and
 * sigma, and the output `watched`. Its equations have terms in sigma*w, and w is left undefined. */
typedef struct {
    char *text;
    bool has[TL_MIX_COUNT];
} TlMixedModel;

TlMixedModel tl_test_mixed_model(GRand *random);
void tl_mixed_model_clear(TlMixedModel *mixed);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlMixedModel, tl_mixed_model_clear)

/* With w as white noise, or as 0. */
TlExperiment *tl_mixed_model_experiment(const TlMixedModel *mixed, bool is_noisy);
