#pragma once

#include "base/monitor.h"
#include "boards/scene.h"

/* What an export is of: the scene on show, and the same in English once that has been asked for.
 * Any thread may use it. */
typedef struct TlSubject TlSubject;

/* `pinned` is the scene whose pinned runs `shown` has, or NULL. */
TlSubject *tl_subject_new(TlScene *shown, TlScene *pinned);
TlSubject *tl_subject_ref(TlSubject *subject);
void tl_subject_unref(TlSubject *subject);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSubject, tl_subject_unref)

const TlScene *tl_subject_shown(const TlSubject *subject);

/* The scene in the calling thread's language; NULL if the monitor cancelled. Plots get their words
 * as they are computed, so English takes computing again. An unfinished scene stays as it is. */
const TlScene *tl_subject_scene(TlSubject *subject, TlMonitor *monitor);
