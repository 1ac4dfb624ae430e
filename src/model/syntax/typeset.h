#pragma once

#include "model/model.h"

/* The equations and definitions as readable mathematics in Pango markup, one to a string:
 * <i>y</i>′ = <i>x</i> + <i>a</i> <i>y</i>(<i>t</i> − <i>τ</i>). The user's text is escaped. */
GStrv tl_model_typeset(const TlModel *model);
