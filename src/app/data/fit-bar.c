#include "app/data/fit-bar.h"

#include "analysis/fit/fit.h"
#include "app/core/worker.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/accuracy/digits.h"
#include "boards/free.h"
#include "model/data/data.h"

#include <math.h>

/* Between two moves of the sliders, in microseconds. */
static const gint64 MOVE_INTERVAL = 40000;

struct _TlFitBar {
    GtkBox parent_instance;
    GtkButton *fit;
    GtkWidget *undo, *spinner, *report;
    GtkLabel *result, *warnings;

    TlSession *session;
    TlWorker *worker;
    uint64_t serial;      /* of the fit whose replies still count */
    TlExperiment *before; /* the last fit; or NULL */
    TlExperiment *moved;  /* as the fit left it */
    GArray *free;
    bool is_running, is_moving, has_moved;
};

G_DEFINE_FINAL_TYPE(TlFitBar, tl_fit_bar, GTK_TYPE_BOX)

typedef struct {
    TlTask task;
    TlFitBar *bar;
    uint64_t serial;
    double values[TL_MOST_FREE];
} Move;

typedef struct {
    Move last;
    TlFitListener listener;
    TlWorker *worker;
    gint64 due;
    TlExperiment *experiment;
    GArray *free;
    TlFitResult result;
    GError *error;
} Fitting;

static void show_text(GtkLabel *label, const char *text) {
    gtk_label_set_text(label, text);
    gtk_widget_set_visible(GTK_WIDGET(label), *text != '\0');
}

static void show_state(TlFitBar *self, const char *result, const char *warnings) {
    gtk_button_set_label(self->fit, self->is_running ? _("_Stop") : _("_Fit"));
    gtk_widget_set_visible(self->spinner, self->is_running);
    gtk_widget_set_sensitive(self->undo, self->before != NULL);
    show_text(self->result, result);
    show_text(self->warnings, warnings);
    gtk_widget_set_visible(self->report, *result || *warnings);
}

static void show_idle(TlFitBar *self) {
    g_autoptr(GArray) free = tl_view_free_parameters(tl_session_experiment(self->session));
    gtk_widget_set_sensitive(GTK_WIDGET(self->fit), free->len > 0);
    show_state(self, free->len > 0 ? "" : _("Tick the sliders that the fit may move."), "");
}

static void stop(TlFitBar *self) {
    self->serial++;
    self->is_running = false;
    g_clear_pointer(&self->moved, tl_experiment_free);
    tl_worker_cancel(self->worker);
    show_idle(self);
}

static void move_sliders(TlFitBar *self, const double *values) {
    g_clear_pointer(&self->moved, tl_experiment_free);
    self->moved = tl_experiment_copy(tl_session_experiment(self->session));
    for (guint j = 0; j < self->free->len; j++)
        self->moved->parameters[g_array_index(self->free, size_t, j)] = values[j];
    self->is_moving = true;
    tl_session_set_parameters(self->session, self->moved->parameters, self->has_moved);
    self->is_moving = false;
    self->has_moved = true;
}

static void finish_move(TlTask *task) {
    const Move *move = (Move *)task;
    if (move->serial == move->bar->serial)
        move_sliders(move->bar, move->values);
}

static void free_move(TlTask *task) {
    g_free(task);
}

static void reply_with_move(TlFitListener *listener, const double *values) {
    Fitting *fitting = (Fitting *)((char *)listener - offsetof(Fitting, listener));
    if (g_get_monotonic_time() < fitting->due)
        return;
    fitting->due = g_get_monotonic_time() + MOVE_INTERVAL;
    Move *move = g_memdup2(&fitting->last, sizeof(Move));
    move->task = (TlTask){.finish = finish_move, .free = free_move};
    for (guint j = 0; j < fitting->free->len; j++)
        move->values[j] = tl_number_round(values[j], 4);
    tl_worker_reply(fitting->worker, &move->task);
}

static void run_fitting(TlTask *task, TlWorker *worker) {
    Fitting *fitting = (Fitting *)task;
    fitting->worker = worker;
    tl_fit(fitting->experiment, (const size_t *)fitting->free->data, fitting->free->len,
           &fitting->result, &fitting->listener, tl_worker_monitor(worker), &fitting->error);
}

/* So many digits that the last is `below` places beneath the standard error's first. */
static int digits_of(const TlEstimate *estimate, int below, int most) {
    const double digits =
        floor(log10(fabs(estimate->value))) - floor(log10(estimate->standard_error)) + 1 + below;
    return digits < most ? (int)fmax(digits, 1) : most;
}

static void show_result(TlFitBar *self, const Fitting *fitting) {
    const TlFitResult *result = &fitting->result;
    double values[TL_MOST_FREE] = {0};
    g_autoptr(GString) lines = g_string_new(NULL);
    for (size_t j = 0; j < result->count; j++) {
        const TlEstimate *estimate = &result->estimates[j];
        const bool has_error = isfinite(estimate->standard_error);
        values[j] = tl_number_round(estimate->value, digits_of(estimate, 2, 10));
        g_string_append_printf(lines, "%s = %s",
                               fitting->experiment->model->parameters[estimate->parameter].symbol,
                               (has_error ? tl_number_padded : tl_number_shown)(
                                   estimate->value, digits_of(estimate, 1, 7))
                                   .text);
        if (has_error)
            g_string_append_printf(lines, " ± %s",
                                   tl_number_padded(estimate->standard_error, 2).text);
        g_string_append_c(lines, '\n');
    }
    g_string_append(lines, result->summary);
    g_autoptr(GString) warnings = g_string_new(NULL);
    for (guint i = 0; i < result->warnings->len; i++)
        g_string_append_printf(warnings, "%s%s", i > 0 ? "\n" : "",
                               (char *)result->warnings->pdata[i]);
    move_sliders(self, values);
    show_state(self, lines->str, warnings->str);
}

static void finish_fitting(TlTask *task) {
    const Fitting *fitting = (Fitting *)task;
    TlFitBar *self = fitting->last.bar;
    if (fitting->last.serial != self->serial)
        return;
    self->is_running = false;
    if (fitting->error)
        show_state(self, "", fitting->error->message);
    else
        show_result(self, fitting);
}

static void free_fitting(TlTask *task) {
    Fitting *fitting = (Fitting *)task;
    tl_experiment_free(fitting->experiment);
    g_array_unref(fitting->free);
    tl_fit_result_clear(&fitting->result);
    g_clear_error(&fitting->error);
    g_free(fitting);
}

static void on_fit(TlFitBar *self) {
    if (self->is_running) {
        stop(self);
        return;
    }
    const TlExperiment *experiment = tl_session_experiment(self->session);
    g_clear_pointer(&self->before, tl_experiment_free);
    g_clear_pointer(&self->moved, tl_experiment_free);
    g_clear_pointer(&self->free, g_array_unref);
    self->before = tl_experiment_copy(experiment);
    self->moved = tl_experiment_copy(experiment);
    self->free = tl_view_free_parameters(experiment);
    self->is_running = true;
    self->has_moved = false;
    Fitting *fitting = g_new(Fitting, 1);
    *fitting =
        (Fitting){.last = {{run_fitting, finish_fitting, free_fitting}, self, ++self->serial, {0}},
                  .listener = {reply_with_move},
                  .experiment = tl_experiment_copy(experiment),
                  .free = g_array_copy(self->free)};
    tl_worker_submit(self->worker, &fitting->last.task);
    show_state(self, "", "");
}

static void on_undo(TlFitBar *self) {
    g_autoptr(TlExperiment) before = g_steal_pointer(&self->before);
    if (!before)
        return;
    double values[TL_MOST_FREE] = {0};
    for (guint j = 0; j < MIN(self->free->len, TL_MOST_FREE); j++)
        values[j] = before->parameters[g_array_index(self->free, size_t, j)];
    self->has_moved = false;
    if (self->free->len <= TL_MOST_FREE)
        move_sliders(self, values);
    stop(self);
}

/* A fit, and its result, hold only for the settings that it has left. */
static void follow_session(TlFitBar *self, unsigned changes) {
    const TlExperiment *experiment = tl_session_experiment(self->session);
    gtk_widget_set_visible(GTK_WIDGET(self), tl_model_observation_count(experiment->model) > 0);
    if (changes & TL_CHANGE_MODEL)
        g_clear_pointer(&self->before, tl_experiment_free);
    if (!self->is_moving && !(self->moved && tl_experiment_same_run(self->moved, experiment)))
        stop(self);
}

void tl_fit_bar_bind(TlFitBar *self, TlSession *session) {
    self->session = g_object_ref(session);
    g_signal_connect_object(session, "changed", G_CALLBACK(follow_session), self,
                            G_CONNECT_SWAPPED);
    follow_session(self, TL_CHANGE_ALL);
}

static void tl_fit_bar_dispose(GObject *object) {
    TlFitBar *self = TL_FIT_BAR(object);
    if (self->session)
        g_signal_handlers_disconnect_by_data(self->session, self);
    g_clear_pointer(&self->worker, tl_worker_free);
    g_clear_pointer(&self->before, tl_experiment_free);
    g_clear_pointer(&self->moved, tl_experiment_free);
    g_clear_pointer(&self->free, g_array_unref);
    g_clear_object(&self->session);
    G_OBJECT_CLASS(tl_fit_bar_parent_class)->dispose(object);
}

static void tl_fit_bar_class_init(TlFitBarClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = tl_fit_bar_dispose;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/thetalag/Thetalag/ui/fit-bar.ui");
    gtk_widget_class_bind_template_child(widget_class, TlFitBar, fit);
    gtk_widget_class_bind_template_child(widget_class, TlFitBar, undo);
    gtk_widget_class_bind_template_child(widget_class, TlFitBar, spinner);
    gtk_widget_class_bind_template_child(widget_class, TlFitBar, report);
    gtk_widget_class_bind_template_child(widget_class, TlFitBar, result);
    gtk_widget_class_bind_template_child(widget_class, TlFitBar, warnings);
    gtk_widget_class_bind_template_callback(widget_class, on_fit);
    gtk_widget_class_bind_template_callback(widget_class, on_undo);
}

static void tl_fit_bar_init(TlFitBar *self) {
    self->worker = tl_worker_new();
    gtk_widget_init_template(GTK_WIDGET(self));
}
