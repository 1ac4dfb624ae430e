#pragma once

#include "model/experiment.h"

/* The moves that Ctrl+Z takes back. Each is undone by a merge, so that what has been typed or
 * chosen since then stays. */
typedef struct {
    GPtrArray *moves; /* NULL until the first */
    guint done;       /* those after them can be redone */
} TlUndo;

void tl_undo_clear(TlUndo *undo);

/* With `continues` it becomes part of the last move, unless something else has changed since. */
void tl_undo_record(TlUndo *undo, const TlExperiment *before, const TlExperiment *after,
                    bool continues);

/* The current experiment without the last move, or with the one last undone. NULL if there is none.
 */
TlExperiment *tl_undo_step(TlUndo *undo, const TlExperiment *current, bool is_forward);
