#include "solver/theta/ring.h"

#include "base/memory.h"

#include <string.h>

static size_t node_bytes(const TlRing *ring) {
    return ring->frame->slot_count * ring->frame->ring_width * sizeof(double);
}

void tl_ring_clear(TlRing *ring) {
    g_free(ring->memory);
}

uint64_t tl_ring_largest(const TlRing *ring) {
    return UINT64_C(1) << (g_bit_storage(ring->most_bytes / MAX(node_bytes(ring), 1)) - 1);
}

bool tl_ring_reserve(TlRing *ring, uint64_t node_count) {
    TlLoopFrame *frame = ring->frame;
    if (ring->memory && node_count <= frame->ring_mask + 1)
        return true;
    if (node_count > tl_ring_largest(ring))
        return false;
    const uint64_t capacity = UINT64_C(1) << g_bit_storage(node_count - 1);
    char *memory = g_try_malloc0(capacity * node_bytes(ring) + TL_CACHE_LINE);
    if (!memory)
        return false;

    char *aligned = memory + (TL_CACHE_LINE - (uintptr_t)memory % TL_CACHE_LINE);
    ring->oldest = frame->pass - tl_ring_depth(ring);
    for (uint64_t node = ring->oldest; ring->memory && node <= frame->pass; node++)
        memcpy(aligned + (node & (capacity - 1)) * node_bytes(ring), tl_ring_at(ring, node, 0, 0),
               node_bytes(ring));
    g_free(ring->memory);
    ring->memory = memory;
    frame->ring = (double *)aligned;
    frame->ring_mask = capacity - 1;
    return true;
}

void tl_ring_empty(TlRing *ring) {
    memset(ring->frame->ring, 0, (ring->frame->ring_mask + 1) * node_bytes(ring));
    ring->oldest = 0;
}
