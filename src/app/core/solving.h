#pragma once

#include "app/core/session.h"

/* Computes the session's board on a worker whenever the session changes. It emits "scene-changed"
 * with each picture's data, and "status-changed" when its state or progress moves. */
#define TL_TYPE_SOLVING (tl_solving_get_type())
G_DECLARE_FINAL_TYPE(TlSolving, tl_solving, TL, SOLVING, GObject)

typedef enum {
    TL_SOLVING_DONE,
    TL_SOLVING_BUSY,
    TL_SOLVING_STOPPED, /* by the user */
} TlSolvingState;

typedef struct {
    TlSolvingState state;
    bool is_current; /* the scene belongs to the newest request */
    double fraction; /* of the running job */
    double seconds;  /* that the running or last job has taken */
} TlSolvingStatus;

TlSolving *tl_solving_new(TlSession *session);

/* The newest scene, or NULL before the first. */
TlScene *tl_solving_scene(TlSolving *self);
TlSolvingStatus tl_solving_status(TlSolving *self);

void tl_solving_stop(TlSolving *self);
void tl_solving_restart(TlSolving *self);
