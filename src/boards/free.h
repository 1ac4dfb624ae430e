#pragma once

#include "model/experiment.h"

/* view.free lists the parameters that a fit may move. */
#define TL_FREE_KEY "free"

/* Their indices, as size_t; names that are no parameter are passed over. */
GArray *tl_view_free_parameters(const TlExperiment *experiment);

bool tl_view_is_free(const TlView *view, const char *name);
/* The key's value with that name in or out; NULL for none. Free with g_free. */
char *tl_view_free_with(const TlView *view, const char *name, bool is_free);
