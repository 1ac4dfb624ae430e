#pragma once

#include "boards/board.h"

/* The experiment that the window shows and its text, kept in step. Widgets change it here and
 * follow its "changed" signal, whose argument is a set of TlChange. */
#define TL_TYPE_SESSION (tl_session_get_type())
G_DECLARE_FINAL_TYPE(TlSession, tl_session, TL, SESSION, GObject)

typedef enum {
    TL_CHANGE_FRESH = 1 << 0, /* a new start: nothing of the earlier pictures need stay */
    TL_CHANGE_MODEL = 1 << 1,
    TL_CHANGE_SETTINGS = 1 << 2,
    TL_CHANGE_VIEW = 1 << 3,
    TL_CHANGE_ZOOM = 1 << 4,
    TL_CHANGE_TEXT = 1 << 5,
    TL_CHANGE_DIAGNOSTICS = 1 << 6,
    TL_CHANGE_OPENED = 1 << 7, /* another document */
    TL_CHANGE_CAMERA = 1 << 8,
    TL_CHANGE_UNDONE = 1 << 9, /* or redone */
    TL_CHANGE_ALL = (1 << 10) - 1,
} TlChange;

/* Starts with the first built-in model. */
TlSession *tl_session_new(void);

/* The last one whose text had no error. */
const TlExperiment *tl_session_experiment(TlSession *self);
/* Of the slider for a setting other than a parameter. */
TlRange tl_session_range(TlSession *self, TlSettingKind kind);
const char *tl_session_text(TlSession *self);
const GPtrArray *tl_session_diagnostics(TlSession *self);
bool tl_session_has_error(TlSession *self);
/* Whether typed text has not been read yet. */
bool tl_session_is_reading(TlSession *self);

/* Starts on another document. Its settings become the defaults. */
void tl_session_load(TlSession *self, const char *text);
/* The same, but going on from `text`, with the settings of `original` as the defaults. */
void tl_session_resume(TlSession *self, const char *original, const char *text);
/* The user has changed the text. It is read on a worker. */
void tl_session_type(TlSession *self, const char *text);
/* The same for a change in a file that the text names. */
void tl_session_reread(TlSession *self);

/* Where the text's files are looked for when it is next read; NULL for nowhere. */
void tl_session_set_folder(TlSession *self, const char *folder);
const char *tl_session_folder(TlSession *self);

/* `name` is a setting's, or view.KEY. A value that cannot run is refused, and nothing changes. The
 * steps of a drag are undone as one: each but the first `continues`. */
bool tl_session_set(TlSession *self, const char *name, double value, bool continues,
                    GError **error);
void tl_session_set_parameters(TlSession *self, const double *values, bool continues);
void tl_session_set_method(TlSession *self, TlMethodKind kind);
void tl_session_set_view(TlSession *self, const char *key, const char *value);
void tl_session_set_zoom(TlSession *self, const char *slot, const TlBounds *zoom);
void tl_session_set_camera(TlSession *self, const TlCamera *camera);
/* Like the camera, they need no computing. */
void tl_session_set_figure_options(TlSession *self, const TlView *view);
void tl_session_restore_defaults(TlSession *self);
/* Takes back the last move of a slider, pin or orbit, or makes it again. False if there is none. */
bool tl_session_undo(TlSession *self, bool is_forward);

typedef enum {
    TL_EDIT_TYPED = 1 << 0,
    TL_EDIT_TUNED = 1 << 1, /* by a slider */
} TlEdit;

/* The set of TlEdit since loading, or since it was last set. */
unsigned tl_session_edits(TlSession *self);
void tl_session_set_edits(TlSession *self, unsigned edits);
