#pragma once

/* The steps that make a checked model out of a source. Private to src/model. */

#include "model/lower/expand.h"

/* With an empty view and the default settings. Takes over the graph. */
TlModel *tl_model_new_empty(TlGraph *graph);

/* Writes out `for` and subscripts, and numbers the states. False after an error. */
bool tl_unroll(TlSource *source);

/* Parameters, time, method, view, title: all that the text gives as a constant. */
void tl_build_settings(TlModel *model, TlExpander *expander);

/* Makes a parameter of each definition that is a plain number, unless the settings needed it. */
void tl_build_constants(TlModel *model, TlExpander *expander);

bool tl_is_plain_number(const TlSource *source, const TlClause *clause);
/* After a reading that failed: notes the constants that were met in indices. False if none is new.
 */
bool tl_fix_constants_in_indices(const TlModel *model);

/* Fills the states' histories, start values and exact solutions. */
void tl_build_start(TlModel *model, TlExpander *expander);
/* `clause` holds the number for this state alone, or is NULL; `kind` is what it is or would be. */
TlNodeId tl_add_start_parameter(TlModel *model, TlClause *clause, TlClauseKind kind,
                                const char *state, double value);

/* Gives a state to each parameter that an event assigns to, before any equation is expanded. */
void tl_find_assigned_parameters(TlSource *source);
/* Fills the events, and those states. */
void tl_build_events(TlModel *model, TlExpander *expander);
/* The same expression with those parameters as they are at the start. */
TlNodeId tl_before_events(TlModel *model, TlNodeId root);

/* Takes the noise out of the states' rates, into the terms of noise. */
void tl_build_noise(TlModel *model);
/* Whether an operation on these arguments keeps an equation linear in its noises. */
bool tl_is_linear_in_noise(const TlGraph *graph, const TlNode *node);

TlNodeId tl_integration_variable(const TlSource *source, TlGraph *graph);
/* Gives `integral` its value and variable, and lists it unless it is there. False after an error.
 */
bool tl_add_integral(TlSource *source, TlGraph *graph, TlSpan place, GArray *integrals,
                     TlIntegral *integral);
/* Brings the integrals, as the expander found them, into the form that TlIntegral describes. */
void tl_build_integrals(TlModel *model);

/* Fills the delays from the model's dynamics and `outputs`. */
void tl_build_delays(TlModel *model, const TlNodeId *outputs, size_t output_count);

/* Gives the parameters that have no range a round one. Needs the delays. */
void tl_build_ranges(TlModel *model);

/* Fills the quantities. Needs the delays. A variant has no expander. */
void tl_build_quantities(TlModel *model, TlExpander *expander);
