#include "engine/loop.h"

void tl_loop_init(TlLoop *loop) {
    *loop = (TlLoop){
        .results = g_array_new(FALSE, FALSE, sizeof(TlNodeId)),
        .states = g_array_new(FALSE, FALSE, sizeof(TlNodeId)),
        .kept = g_array_new(FALSE, FALSE, sizeof(TlNodeId)),
        .carried = g_array_new(FALSE, FALSE, sizeof(TlUpdate)),
        .iterates = g_array_new(FALSE, FALSE, sizeof(TlUpdate)),
        .again = TL_NO_NODE,
        .alarm = TL_NO_NODE,
    };
}

void tl_loop_clear(TlLoop *loop) {
    g_array_unref(loop->results);
    g_array_unref(loop->states);
    g_array_unref(loop->kept);
    g_array_unref(loop->carried);
    g_array_unref(loop->iterates);
}
