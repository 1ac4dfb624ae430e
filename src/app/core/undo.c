#include "app/core/undo.h"

#include "app/core/merge.h"

enum {
    MOST_MOVES = 200,
};

typedef struct {
    TlExperiment *before, *after;
} UndoMove;

static void free_move(gpointer data) {
    UndoMove *move = data;
    tl_experiment_free(move->before);
    tl_experiment_free(move->after);
    g_free(move);
}

void tl_undo_clear(TlUndo *undo) {
    g_clear_pointer(&undo->moves, g_ptr_array_unref);
    undo->done = 0;
}

void tl_undo_record(TlUndo *undo, const TlExperiment *before, const TlExperiment *after,
                    bool continues) {
    if (!undo->moves)
        undo->moves = g_ptr_array_new_with_free_func(free_move);
    g_ptr_array_set_size(undo->moves, (gint)undo->done);
    UndoMove *move = undo->done > 0 ? undo->moves->pdata[undo->done - 1] : NULL;
    if (continues && move && tl_experiment_same_run(move->after, before) &&
        tl_view_equal(move->after->view, before->view)) {
        tl_experiment_free(move->after);
    } else {
        if (undo->moves->len == MOST_MOVES)
            g_ptr_array_remove_index(undo->moves, 0);
        move = g_new(UndoMove, 1);
        move->before = tl_experiment_copy(before);
        g_ptr_array_add(undo->moves, move);
    }
    move->after = tl_experiment_copy(after);
    undo->done = undo->moves->len;
}

TlExperiment *tl_undo_step(TlUndo *undo, const TlExperiment *current, bool is_forward) {
    if (!undo->moves || undo->done == (is_forward ? undo->moves->len : 0))
        return NULL;
    const UndoMove *move = undo->moves->pdata[is_forward ? undo->done++ : --undo->done];
    return is_forward ? tl_experiment_merge(current, move->before, move->after)
                      : tl_experiment_merge(current, move->after, move->before);
}
