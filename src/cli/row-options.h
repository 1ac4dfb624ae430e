#pragma once

#include "cli/command.h"

/* The options that choose the rows of a run's table. */
#define TL_ROW_OPTIONS                                                                             \
    {"every", "N", N_("Write only every Nth step, and the last")}, {                               \
        "at", "T1,T2,...", N_("Write only these times, in this order")                             \
    }

/* Leaves `every` as it is if it is not given. `times` is of double. */
bool tl_read_row_options(const TlInvocation *invocation, uint64_t *every, GArray *times,
                         GError **error);
