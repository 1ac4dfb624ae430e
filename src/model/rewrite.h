#pragma once

#include "model/model.h"

/* Numbers that are no parameters, and so can be set only by reading a changed text: a constant that
 * the model's size or settings depend on, and start.x where x starts at a formula. */
bool tl_model_can_rewrite(const TlModel *model, const char *name);

/* `model` with one such number set. NULL, with TL_ERROR_OPTION, if that makes it invalid. */
const TlModel *tl_model_rewrite(const TlModel *model, const char *name, double value,
                                GError **error);
