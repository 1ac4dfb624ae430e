#pragma once

#include "model/model.h"

enum {
    TL_MAX_EXPONENTS = 100,
};

/* The model with `count` copies of its linearised equations. With n states, copy k has the states
 * from (k + 1)·n on; they are 0 until someone sets them. TL_ERROR_OPTION for a model that has fewer
 * than `count` exponents. */
const TlModel *tl_tangent_model_new(const TlModel *model, size_t count, GError **error);

/* The largest count that the model has, and that its size allows. */
size_t tl_tangent_most(const TlModel *model);
