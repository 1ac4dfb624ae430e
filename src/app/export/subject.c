#include "app/export/subject.h"

#include "app/plots/pinned.h"
#include "base/i18n.h"

#include <stdatomic.h>

struct TlSubject {
    TlScene *shown, *pinned;
    bool is_translated;
    _Atomic(TlScene *) english;
};

TlSubject *tl_subject_new(TlScene *shown, TlScene *pinned) {
    TlSubject *subject = g_atomic_rc_box_new0(TlSubject);
    subject->shown = tl_scene_ref(shown);
    subject->pinned = pinned && pinned->board == shown->board ? tl_scene_ref(pinned) : NULL;
    subject->is_translated = tl_i18n_is_translating();
    return subject;
}

TlSubject *tl_subject_ref(TlSubject *subject) {
    return g_atomic_rc_box_acquire(subject);
}

static void clear_subject(gpointer data) {
    TlSubject *subject = data;
    TlScene *english = subject->english;
    g_clear_pointer(&english, tl_scene_unref);
    g_clear_pointer(&subject->pinned, tl_scene_unref);
    tl_scene_unref(subject->shown);
}

void tl_subject_unref(TlSubject *subject) {
    g_atomic_rc_box_release_full(subject, clear_subject);
}

const TlScene *tl_subject_shown(const TlSubject *subject) {
    return subject->shown;
}

static TlScene *compute_again(TlScene *scene, TlMonitor *monitor) {
    if (!scene->is_complete)
        return tl_scene_ref(scene);
    return tl_board_compute(scene->board, scene->experiment, tl_board_all_slots(scene->board),
                            monitor);
}

const TlScene *tl_subject_scene(TlSubject *subject, TlMonitor *monitor) {
    if (subject->is_translated == tl_i18n_is_translating() || !subject->shown->is_complete)
        return subject->shown;
    if (subject->english)
        return subject->english;
    g_autoptr(TlScene) computed = compute_again(subject->shown, monitor);
    g_autoptr(TlScene) pinned = subject->pinned ? compute_again(subject->pinned, monitor) : NULL;
    if (!computed || (subject->pinned && !pinned))
        return NULL;
    TlScene *english = tl_scene_compose(computed, subject->shown->experiment->view, pinned);
    /* The preview and the export may both have got here. */
    TlScene *none = NULL;
    if (!atomic_compare_exchange_strong(&subject->english, &none, english))
        tl_scene_unref(english);
    return subject->english;
}
