#pragma once

#include "engine/formulas.h"
#include "engine/rounding.h"
#include "expr/interval.h"
#include "model/experiment.h"

/* An integrand in a graph of its own. There TL_OP_TIME is u = t − s, state 0 is s, and the other
 * states are the inputs: whatever else varies but does not depend on s. */
typedef struct {
    TlGraph *graph;
    TlNodeId root;
    GArray *inputs; /* of TlNodeId, in the model's graph */
} TlIntegrandGraph;

TlIntegrandGraph tl_integrand_graph(const TlModel *model, const TlIntegral *integral);
void tl_integrand_graph_clear(TlIntegrandGraph *integrand);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlIntegrandGraph, tl_integrand_graph_clear)

/* whole = kernel·signal, where the kernel reads no past and the signal depends on u alone. Both are
 * TL_NO_NODE if there is no such form. */
typedef struct {
    TlNodeId whole, kernel, signal;
} TlSeparatedTerm;

/* The TlSeparatedTerms whose sum is the integrand. */
GArray *tl_integrand_separate(TlIntegrandGraph *integrand);

/* One expression of such a graph, which notes the range of its parts while it is sampled. */
typedef struct TlSampledFormula TlSampledFormula;

TlSampledFormula *tl_sampled_formula_new(const TlIntegrandGraph *integrand, TlNodeId root,
                                         const double *parameters);
void tl_sampled_formula_free(TlSampledFormula *formula);

/* `states` are s and the inputs. `is_first` begins a new set of samples. */
double tl_sampled_formula_at(TlSampledFormula *formula, double time, const double *states,
                             TlPastReader *past, bool is_first);
double tl_sampled_formula_rounding(TlSampledFormula *formula, double time, const double *states,
                                   TlPastReader *past);

/* A bound on its magnitude over these u and s, if past values stay within those sampled. */
double tl_sampled_formula_bound(TlSampledFormula *formula, TlInterval time, TlInterval lag,
                                const double *states);
/* Whether it is free of functions that could hide something between the samples. */
bool tl_sampled_formula_is_plain(const TlSampledFormula *formula);
/* After the bound: whether some function in it may go far beyond its samples. */
bool tl_sampled_formula_hides(const TlSampledFormula *formula);
