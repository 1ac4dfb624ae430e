#pragma once

#include "model/experiment.h"

/* The model with `count` copies of its linearised equations. With n states, copy k has the states
 * from (k + 1)·n on; they are 0 until someone sets them. TL_ERROR_OPTION for a model whose
 * exponents cannot be had this way, or that has fewer than `count`. */
const TlModel *tl_tangent_model_new(const TlModel *model, size_t count, GError **error);

/* How many exponents the model has; SIZE_MAX with a delay. */
size_t tl_tangent_dimension(const TlModel *model);
