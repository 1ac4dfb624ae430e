#pragma once

#include "model/model.h"

/* The operations that splitting adds to a step of this length, with the text's own parameters; 0
 * for a model that splits none. */
double tl_split_step_work(const TlModel *model, double step);
