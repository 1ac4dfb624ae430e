#include "app/core/session.h"

#include "app/core/merge.h"
#include "app/core/undo.h"
#include "app/core/worker.h"
#include "boards/compare.h"
#include "boards/explore/starts.h"
#include "boards/figure-keys.h"
#include "model/diagnostic.h"
#include "model/gallery.h"

struct _TlSession {
    GObject parent_instance;
    TlExperiment *experiment, *defaults;
    TlExperiment *written; /* the experiment as of the last moment when the text matched it */
    char *text, *folder;
    GPtrArray *diagnostics;
    unsigned edits;
    TlUndo undo;
    TlRange ranges[TL_SETTING_END + 1]; /* by kind; the parameters' are in the model */
    TlWorker *reader;
    uint64_t text_serial, read_serial;
};

G_DEFINE_FINAL_TYPE(TlSession, tl_session, G_TYPE_OBJECT)

static guint changed_signal;

typedef struct {
    TlTask task;
    TlSession *session;
    uint64_t serial;
    char *text, *folder;
    GPtrArray *diagnostics;
    TlExperiment *experiment; /* NULL if the text has an error */
} TextReading;

static void announce(TlSession *self, unsigned changes) {
    g_signal_emit(self, changed_signal, 0, changes);
}

static void replace_experiment(TlExperiment **place, TlExperiment *experiment) {
    g_clear_pointer(place, tl_experiment_free);
    *place = experiment;
}

static void replace_text(TlSession *self, char *text) {
    g_free(self->text);
    self->text = text;
}

static TlExperiment *read_experiment(const char *text, const char *folder, GPtrArray *diagnostics) {
    g_autoptr(TlConstModel) model = tl_model_parse_in(text, folder, diagnostics);
    g_autoptr(TlExperiment) experiment = model ? tl_experiment_new(model) : NULL;
    g_autoptr(GError) error = NULL;
    if (experiment && !tl_experiment_check(experiment, &error)) {
        tl_diagnostics_add(diagnostics, TL_SEVERITY_ERROR, 1, 1, 0, "%s", error->message);
        return NULL;
    }
    return g_steal_pointer(&experiment);
}

/* Text that is unread or wrong is left alone; the sliders' moves are merged in once it is good. */
static unsigned write_text(TlSession *self) {
    if (tl_session_is_reading(self) || tl_session_has_error(self))
        return 0;
    replace_experiment(&self->written, tl_experiment_copy(self->experiment));
    char *text = tl_experiment_to_text(self->experiment);
    const bool differs = !g_str_equal(text, self->text);
    replace_text(self, text);
    return differs ? TL_CHANGE_TEXT : 0;
}

/* The ranges of the step and the end are chosen from their values and the span, so they stay unless
 * an edit of the text that said `written` has changed those. */
static void choose_ranges(TlSession *self, const TlExperiment *typed, const TlExperiment *written) {
    const bool has_same_span =
        written && typed->start == written->start && typed->end == written->end;
    for (TlSettingKind kind = TL_SETTING_THETA; kind <= TL_SETTING_END; kind++) {
        const TlSetting setting = {.kind = kind};
        if (!has_same_span || tl_setting_get(typed, setting) != tl_setting_get(written, setting))
            tl_setting_range(typed->model, setting, &self->ranges[kind].low,
                             &self->ranges[kind].high);
    }
}

void tl_session_resume(TlSession *self, const char *original, const char *text) {
    g_autoptr(GPtrArray) original_diagnostics = tl_diagnostics_new();
    g_autoptr(TlExperiment) defaults =
        original ? read_experiment(original, self->folder, original_diagnostics) : NULL;
    g_ptr_array_set_size(self->diagnostics, 0);
    TlExperiment *experiment = read_experiment(text, self->folder, self->diagnostics);
    if (experiment || defaults)
        replace_experiment(&self->experiment,
                           experiment ? experiment : tl_experiment_copy(defaults));
    replace_experiment(&self->written, tl_experiment_copy(self->experiment));
    replace_experiment(&self->defaults, tl_experiment_merge(self->written, self->written,
                                                            defaults ? defaults : self->written));
    replace_text(self, g_strdup(text));
    self->read_serial = ++self->text_serial;
    self->edits = 0;
    tl_undo_clear(&self->undo);
    choose_ranges(self, self->experiment, NULL);
    announce(self, TL_CHANGE_ALL);
}

void tl_session_load(TlSession *self, const char *text) {
    tl_session_resume(self, NULL, text);
}

static void run_reading(TlTask *task, TlWorker *worker G_GNUC_UNUSED) {
    TextReading *reading = (TextReading *)task;
    reading->experiment = read_experiment(reading->text, reading->folder, reading->diagnostics);
}

static void finish_reading(TlTask *task) {
    const TextReading *reading = (TextReading *)task;
    TlSession *self = reading->session;
    if (reading->serial != self->text_serial)
        return;
    self->read_serial = reading->serial;
    g_ptr_array_unref(self->diagnostics);
    self->diagnostics = g_ptr_array_ref(reading->diagnostics);
    unsigned changes = TL_CHANGE_DIAGNOSTICS;
    if (reading->experiment) {
        const TlExperiment *typed = reading->experiment;
        tl_keep_parameter_ranges(typed->model, self->written);
        choose_ranges(self, typed, self->written);
        replace_experiment(&self->defaults,
                           tl_experiment_merge(typed, self->written, self->defaults));
        TlExperiment *merged = tl_experiment_merge(typed, self->written, self->experiment);
        tl_carry_pinned_runs(self->experiment, merged);
        replace_experiment(&self->experiment, merged);
        changes |= TL_CHANGE_MODEL | TL_CHANGE_SETTINGS | TL_CHANGE_VIEW | TL_CHANGE_ZOOM;
        changes |= write_text(self);
    }
    announce(self, changes);
}

static void free_reading(TlTask *task) {
    TextReading *reading = (TextReading *)task;
    g_clear_pointer(&reading->experiment, tl_experiment_free);
    g_ptr_array_unref(reading->diagnostics);
    g_free(reading->text);
    g_free(reading->folder);
    g_free(reading);
}

void tl_session_reread(TlSession *self) {
    TextReading *reading = g_new(TextReading, 1);
    *reading = (TextReading){.task = {run_reading, finish_reading, free_reading},
                             .session = self,
                             .serial = ++self->text_serial,
                             .text = g_strdup(self->text),
                             .folder = g_strdup(self->folder),
                             .diagnostics = tl_diagnostics_new()};
    tl_worker_submit(self->reader, &reading->task);
}

void tl_session_type(TlSession *self, const char *text) {
    replace_text(self, g_strdup(text));
    self->edits |= TL_EDIT_TYPED;
    tl_session_reread(self);
    announce(self, TL_CHANGE_TEXT);
}

void tl_session_set_folder(TlSession *self, const char *folder) {
    g_free(self->folder);
    self->folder = g_strdup(folder);
}

const char *tl_session_folder(TlSession *self) {
    return self->folder;
}

/* These two take over `changed`. */
static void show(TlSession *self, TlExperiment *changed, unsigned changes) {
    const bool same_run = tl_experiment_same_run(self->experiment, changed);
    const bool same_view = tl_view_equal(self->experiment->view, changed->view);
    replace_experiment(&self->experiment, changed);
    if (!same_run)
        self->edits |= TL_EDIT_TUNED;
    if (!same_run || !same_view || (changes & TL_CHANGE_FRESH))
        announce(self, changes | write_text(self));
}

static bool differ_in(const TlExperiment *one, const TlExperiment *other, const char *key) {
    return g_strcmp0(tl_view_get(one->view, key), tl_view_get(other->view, key)) != 0;
}

/* Sliders, pins and further orbits can be undone; the rest of the view is only a way of looking. */
static void adopt(TlSession *self, TlExperiment *changed, unsigned changes, bool continues) {
    const TlExperiment *old = self->experiment;
    tl_carry_pinned_runs(old, changed);
    if (!tl_experiment_same_run(old, changed) || differ_in(old, changed, "transient") ||
        differ_in(old, changed, TL_COMPARE_KEY) || differ_in(old, changed, TL_ORBITS_KEY))
        tl_undo_record(&self->undo, old, changed, continues);
    show(self, changed, changes);
}

bool tl_session_undo(TlSession *self, bool is_forward) {
    TlExperiment *changed = tl_undo_step(&self->undo, self->experiment, is_forward);
    if (changed)
        show(self, changed,
             TL_CHANGE_UNDONE | TL_CHANGE_SETTINGS | TL_CHANGE_VIEW | TL_CHANGE_ZOOM);
    return changed != NULL;
}

bool tl_session_set(TlSession *self, const char *name, double value, bool continues,
                    GError **error) {
    static const char view_prefix[] = "view.";
    g_autoptr(TlExperiment) changed = tl_experiment_copy(self->experiment);
    if (g_str_has_prefix(name, view_prefix)) {
        tl_view_set_number(changed->view, name + strlen(view_prefix), value);
        adopt(self, g_steal_pointer(&changed), TL_CHANGE_VIEW, continues);
        return true;
    }
    TlSetting setting;
    if (!tl_setting_find(changed->model, name, &setting, error))
        return false;
    tl_setting_set(changed, setting, value);
    if (!tl_experiment_check(changed, error))
        return false;
    adopt(self, g_steal_pointer(&changed), TL_CHANGE_SETTINGS, continues);
    return true;
}

void tl_session_set_parameters(TlSession *self, const double *values, bool continues) {
    TlExperiment *changed = tl_experiment_copy(self->experiment);
    memcpy(changed->parameters, values, changed->model->parameter_count * sizeof(double));
    adopt(self, changed, TL_CHANGE_SETTINGS, continues);
}

void tl_session_set_method(TlSession *self, TlMethodKind kind) {
    TlExperiment *changed = tl_experiment_copy(self->experiment);
    changed->method.kind = kind;
    adopt(self, changed, TL_CHANGE_SETTINGS, false);
}

void tl_session_set_view(TlSession *self, const char *key, const char *value) {
    TlExperiment *changed = tl_experiment_copy(self->experiment);
    tl_view_set(changed->view, key, value);
    adopt(self, changed, TL_CHANGE_VIEW, false);
}

void tl_session_set_zoom(TlSession *self, const char *slot, const TlBounds *zoom) {
    TlExperiment *changed = tl_experiment_copy(self->experiment);
    tl_view_set_zoom(changed->view, slot, zoom);
    show(self, changed, TL_CHANGE_ZOOM);
}

void tl_session_set_camera(TlSession *self, const TlCamera *camera) {
    TlExperiment *changed = tl_experiment_copy(self->experiment);
    tl_view_set_camera(changed->view, camera);
    show(self, changed, TL_CHANGE_CAMERA);
}

void tl_session_set_figure_options(TlSession *self, const TlView *view) {
    TlExperiment *changed = tl_experiment_copy(self->experiment);
    tl_figure_copy_options(changed->view, view);
    show(self, changed, TL_CHANGE_CAMERA);
}

void tl_session_restore_defaults(TlSession *self) {
    TlExperiment *changed = tl_experiment_copy(self->defaults);
    /* The user stays on the page that they are looking at, and keeps their pins. */
    tl_view_set(changed->view, "board", tl_view_get(self->experiment->view, "board"));
    if (tl_view_get(self->experiment->view, TL_COMPARE_KEY))
        tl_view_set(changed->view, TL_COMPARE_KEY,
                    tl_view_get(self->experiment->view, TL_COMPARE_KEY));
    adopt(self, changed, TL_CHANGE_FRESH | TL_CHANGE_SETTINGS | TL_CHANGE_VIEW | TL_CHANGE_ZOOM,
          false);
}

const TlExperiment *tl_session_experiment(TlSession *self) {
    return self->experiment;
}

TlRange tl_session_range(TlSession *self, TlSettingKind kind) {
    return self->ranges[kind];
}

const char *tl_session_text(TlSession *self) {
    return self->text;
}

const GPtrArray *tl_session_diagnostics(TlSession *self) {
    return self->diagnostics;
}

bool tl_session_has_error(TlSession *self) {
    return tl_diagnostics_first_error(self->diagnostics) != NULL;
}

bool tl_session_is_reading(TlSession *self) {
    return self->read_serial != self->text_serial;
}

unsigned tl_session_edits(TlSession *self) {
    return self->edits;
}

void tl_session_set_edits(TlSession *self, unsigned edits) {
    self->edits = edits;
}

static void tl_session_finalize(GObject *object) {
    TlSession *self = TL_SESSION(object);
    tl_worker_free(self->reader);
    tl_undo_clear(&self->undo);
    tl_experiment_free(self->experiment);
    tl_experiment_free(self->defaults);
    tl_experiment_free(self->written);
    g_ptr_array_unref(self->diagnostics);
    g_free(self->text);
    g_free(self->folder);
    G_OBJECT_CLASS(tl_session_parent_class)->finalize(object);
}

static void tl_session_class_init(TlSessionClass *class) {
    G_OBJECT_CLASS(class)->finalize = tl_session_finalize;
    changed_signal = g_signal_new("changed", TL_TYPE_SESSION, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 1, G_TYPE_UINT);
}

static void tl_session_init(TlSession *self) {
    self->reader = tl_worker_new();
    self->diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_gallery_text(tl_gallery_names()[0]);
    tl_session_load(self, text);
}

TlSession *tl_session_new(void) {
    return g_object_new(TL_TYPE_SESSION, NULL);
}
