#include "base/memory.h"

#include <sys/mman.h>

enum {
    NEGLIGIBLE_BYTES = 1 << 20,
    SPARE_BYTES = 48 << 20,
};

/* Not by malloc, which may fill the block: untouched, it costs no pages. */
bool tl_memory_has_room(size_t bytes) {
    if (bytes <= NEGLIGIBLE_BYTES)
        return true;
    const size_t size = bytes + SPARE_BYTES;
    void *block = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return block != MAP_FAILED && munmap(block, size) == 0;
}
