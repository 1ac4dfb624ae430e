#pragma once

#include "numerics/qags.h"
#include "solver/theta/split/factors.h"
#include "solver/theta/split/reader.h"

/* A convolution over whole cells of the grid. Cell j has the lags from jh to (j + 1)h. */
typedef struct {
    TlIntegrand base; /* the kernel */
    TlMeshReader *reader;
    double *variables; /* the states at the front, then s */
    TlFormulas kernel, signal;
    TlKernelShape shape;
    TlQags *qags;
    /* Of double. For each cell the weights of its older and its newer node; for each node the sum.
     */
    GArray *half_weights, *weights;
    uint64_t empty_cells; /* the first so many have no weight */
    bool has_divergent_cell;
    /* The signal at the nodes from `first` up to `end`, newest first and held twice over, so that
     * any run of them is contiguous. */
    double *signals;
    uint64_t capacity, first, end;
} TlProductRule;

void tl_product_rule_init(TlProductRule *rule, const TlGraph *graph, const TlIntegrandTerm *term,
                          const double *parameters);
void tl_product_rule_clear(TlProductRule *rule);

/* Over the cells from `first` up to `end` behind `node`, which is at the front. The signal may
 * jump at the two ends, but not between. */
double tl_product_rule_sum(TlProductRule *rule, uint64_t node, uint64_t first, uint64_t end);
