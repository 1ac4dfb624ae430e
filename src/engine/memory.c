#include "engine/memory.h"

#include <glib.h>

enum {
    NEGLIGIBLE_BYTES = 1 << 20,
    SPARE_BYTES = 48 << 20,
};

/* The block is never touched, so asking costs no pages. */
bool tl_memory_has_room(size_t bytes) {
    if (bytes <= NEGLIGIBLE_BYTES)
        return true;
    g_autofree char *block = g_try_malloc(bytes + SPARE_BYTES);
    return block;
}
