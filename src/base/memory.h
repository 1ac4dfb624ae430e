#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    TL_CACHE_LINE =
        64, /* bytes; a vector that straddles two takes twice as long to load or store */
};

/* Whether so much more could be allocated now, with some to spare for everything else. GLib aborts
 * where an allocation fails, so what may be very large asks first. */
bool tl_memory_has_room(size_t bytes);
