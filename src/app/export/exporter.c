#include "app/export/exporter.h"

#include "app/common/dialogs.h"
#include "app/common/toast.h"
#include "app/core/worker.h"
#include "base/error.h"
#include "base/i18n.h"

#include <stdatomic.h>

enum {
    PROGRESS_MILLISECONDS = 150,
};

struct TlExporter {
    TlMonitor monitor;
    GtkWindow *window;
    TlWorker *worker;
    _Atomic double fraction_done;
    const char *activity;
    GtkProgressBar *bar; /* referenced, once the export has taken a moment */
    guint timer;
};

typedef struct {
    TlTask task;
    TlExporter *exporter;
    TlExport request;
    char *path, *warning;
    GBytes *figure;
    GError *error;
} ExportWriting;

static bool note_progress(TlMonitor *monitor, double fraction_done) {
    TlExporter *exporter = (TlExporter *)monitor;
    exporter->fraction_done = fraction_done;
    return !tl_worker_is_cancelled(exporter->worker);
}

static gboolean show_progress(gpointer data) {
    TlExporter *exporter = data;
    if (!exporter->bar)
        exporter->bar = tl_toast_with_progress(GTK_WIDGET(exporter->window), exporter->activity,
                                               "win.cancel-export");
    gtk_progress_bar_set_fraction(exporter->bar, exporter->fraction_done);
    return G_SOURCE_CONTINUE;
}

static void end_progress(TlExporter *exporter) {
    g_clear_handle_id(&exporter->timer, g_source_remove);
    g_clear_object(&exporter->bar);
}

static void write_figure(TlTask *task, TlWorker *worker G_GNUC_UNUSED) {
    ExportWriting *writing = (ExportWriting *)task;
    const TlExport *request = &writing->request;
    const TlPaper paper = tl_export_choices_paper(&request->choices);
    const TlFormat format = writing->path ? request->choices.format : TL_FORMAT_PNG;
    g_autoptr(TlScene) scene =
        tl_styled_scene(request->scene, request->slots, &writing->exporter->monitor);
    if (!scene) {
        tl_set_cancelled(&writing->error);
        return;
    }
    writing->figure = tl_publish_file(scene, request->slots, request->choices.has_caption, &paper,
                                      format, &writing->error);
    if (writing->figure && writing->path)
        tl_file_write(writing->path, g_bytes_get_data(writing->figure, NULL),
                      g_bytes_get_size(writing->figure), &writing->error);
}

static void write_animation(TlTask *task, TlWorker *worker G_GNUC_UNUSED) {
    ExportWriting *writing = (ExportWriting *)task;
    const TlExport *request = &writing->request;
    const TlAnimation animation = {.scene = request->scene,
                                   .slots = request->slots,
                                   .motion = request->motion,
                                   .paper = tl_export_choices_paper(&request->choices),
                                   .format = request->choices.format,
                                   .has_caption = request->choices.has_caption};
    tl_animation_write(&animation, writing->path, &writing->exporter->monitor, &writing->warning,
                       &writing->error);
}

static void write_data(TlTask *task, TlWorker *worker G_GNUC_UNUSED) {
    ExportWriting *writing = (ExportWriting *)task;
    tl_publish_data(writing->request.scene, writing->request.slots, writing->path,
                    &writing->exporter->monitor, &writing->error);
}

static void report_file(GtkWidget *window, const ExportWriting *writing) {
    const TlExportChoices *choices = &writing->request.choices;
    g_autofree char *name = g_filename_display_basename(writing->path);
    g_autofree char *text = NULL;
    if (choices->is_animation && !tl_format_is_movie(choices->format)) {
        g_autofree char *first = tl_movie_frame_path(name, 0);
        g_autofree char *last = tl_movie_frame_path(name, writing->request.motion.frame_count - 1);
        text = g_strdup_printf(_("Exported “%s” to “%s”."), first, last);
    } else {
        text = g_strdup_printf(_("Exported “%s”."), name);
    }
    g_autofree char *warning = tl_translate(writing->warning ? writing->warning : "");
    tl_toast(window, "%s%s%s", text, warning[0] ? " " : "", warning);
}

static void finish_writing(TlTask *task) {
    const ExportWriting *writing = (ExportWriting *)task;
    GtkWindow *owner = writing->exporter->window;
    GtkWidget *window = GTK_WIDGET(owner);
    end_progress(writing->exporter);
    tl_toast_dismiss(window);
    g_autofree char *message = tl_translate(writing->error ? writing->error->message : NULL);
    if (g_error_matches(writing->error, TL_ERROR, TL_ERROR_CANCELLED)) {
        tl_toast(window, _("The export was cancelled."));
    } else if (g_error_matches(writing->error, TL_ERROR, TL_ERROR_STOPPED)) {
        tl_alert(owner, _("Exported Up to Where the Run Stopped"), message);
    } else if (writing->error) {
        tl_alert(owner, _("Could Not Export"), message);
    } else if (writing->path) {
        report_file(window, writing);
    } else {
        g_autoptr(GdkContentProvider) image =
            gdk_content_provider_new_for_bytes("image/png", writing->figure);
        gdk_clipboard_set_content(gtk_widget_get_clipboard(window), image);
        tl_toast(window, _("Copied the figure."));
    }
}

static void free_writing(TlTask *task) {
    ExportWriting *writing = (ExportWriting *)task;
    end_progress(writing->exporter);
    tl_scene_unref(writing->request.scene);
    g_clear_pointer(&writing->figure, g_bytes_unref);
    g_clear_error(&writing->error);
    g_free(writing->warning);
    g_free(writing->path);
    g_free(writing);
}

static void start(TlExporter *exporter, void (*run)(TlTask *task, TlWorker *worker),
                  const char *activity, const TlExport *request, const char *path) {
    if (tl_exporter_is_busy(exporter)) {
        tl_toast_with_action(GTK_WIDGET(exporter->window), _("An export is still being written."),
                             _("Cancel It"), "win.cancel-export");
        return;
    }
    ExportWriting *writing = g_new(ExportWriting, 1);
    *writing = (ExportWriting){
        {run, finish_writing, free_writing}, exporter, *request, .path = g_strdup(path)};
    tl_scene_ref(request->scene);
    exporter->fraction_done = 0;
    exporter->activity = activity;
    exporter->timer = g_timeout_add(PROGRESS_MILLISECONDS, show_progress, exporter);
    tl_worker_submit(exporter->worker, &writing->task);
}

void tl_exporter_write_figure(TlExporter *exporter, const TlExport *request, const char *path) {
    if (request->choices.is_animation)
        start(exporter, write_animation, _("Drawing the frames…"), request, path);
    else
        start(exporter, write_figure, _("Drawing the figure…"), request, path);
}

void tl_exporter_write_data(TlExporter *exporter, TlScene *scene, unsigned slots,
                            const char *path) {
    start(exporter, write_data, _("Writing the data…"), &(TlExport){.scene = scene, .slots = slots},
          path);
}

bool tl_exporter_is_busy(TlExporter *exporter) {
    return !tl_worker_is_idle(exporter->worker);
}

void tl_exporter_cancel(TlExporter *exporter) {
    tl_worker_cancel(exporter->worker);
}

TlExporter *tl_exporter_new(GtkWindow *window) {
    TlExporter *exporter = g_new(TlExporter, 1);
    *exporter =
        (TlExporter){.monitor = {note_progress}, .window = window, .worker = tl_worker_new()};
    return exporter;
}

void tl_exporter_free(TlExporter *exporter) {
    tl_worker_free(exporter->worker);
    g_free(exporter);
}
