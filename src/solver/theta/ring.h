#pragma once

#include "engine/loop.h"

#include <stdbool.h>

enum {
    TL_SPARE_NODES = 4, /* kept beyond a delay, for the node before it and for rounding */
};

/* The nodes that delays can still read, for all lanes: the ring of a frame whose slot count and
 * ring width are set. */
typedef struct {
    TlLoopFrame *frame;
    size_t most_bytes;
    void *memory;
    uint64_t oldest; /* a node that was still there when the ring last grew */
} TlRing;

void tl_ring_clear(TlRing *ring);

/* The most nodes that a ring may hold. */
uint64_t tl_ring_largest(const TlRing *ring);

/* Makes room for at least so many nodes, keeping those there. False if they do not fit. */
bool tl_ring_reserve(TlRing *ring, uint64_t node_count);

/* Forgets every node, for a run that begins again. */
void tl_ring_empty(TlRing *ring);

/* How many nodes before the frame's present one are there. */
static inline uint64_t tl_ring_depth(const TlRing *ring) {
    return MIN(ring->frame->pass - ring->oldest, ring->frame->ring_mask);
}

static inline double *tl_ring_at(const TlRing *ring, uint64_t node, size_t slot, size_t lane) {
    const TlLoopFrame *frame = ring->frame;
    const size_t row = node & frame->ring_mask;
    return frame->ring + (row * frame->slot_count + slot) * frame->ring_width + lane;
}
