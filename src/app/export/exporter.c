#include "app/export/exporter.h"

#include "app/common/dialogs.h"
#include "app/common/toast.h"
#include "app/core/worker.h"
#include "base/error.h"
#include "base/i18n.h"
#include "document/publish.h"

struct TlExporter {
    GtkWindow *window;
    TlWorker *worker;
};

typedef struct {
    TlTask task;
    GtkWindow *window;
    TlScene *scene;
    unsigned slots;
    TlExportChoices choices;
    char *path;
    GBytes *figure;
    GError *error;
} Export;

static void write_figure(TlTask *task, TlWorker *worker G_GNUC_UNUSED) {
    Export *export = (Export *)task;
    const TlPaper paper = tl_export_choices_paper(&export->choices);
    const TlFormat format = export->path ? export->choices.format : TL_FORMAT_PNG;
    if (!tl_paper_check(&paper, format, &export->error))
        return;
    tl_i18n_use_english(!export->choices.is_translated);
    export->figure = tl_publish_file(export->scene, export->slots, export->choices.has_caption,
                                     &paper, format, &export->error);
    tl_i18n_use_english(false);
    if (export->figure && export->path)
        tl_file_write(export->path, g_bytes_get_data(export->figure, NULL),
                      g_bytes_get_size(export->figure), &export->error);
}

static void write_data(TlTask *task, TlWorker *worker) {
    Export *export = (Export *)task;
    tl_publish_data(export->scene, export->slots, export->path, tl_worker_monitor(worker),
                    &export->error);
}

static void finish_export(TlTask *task) {
    const Export *export = (Export *)task;
    GtkWidget *window = GTK_WIDGET(export->window);
    tl_toast_dismiss(window);
    if (g_error_matches(export->error, TL_ERROR, TL_ERROR_CANCELLED)) {
        tl_toast(window, _("The export was cancelled."));
    } else if (g_error_matches(export->error, TL_ERROR, TL_ERROR_STOPPED)) {
        tl_alert(export->window, _("Exported Up to Where the Run Stopped"), export->error->message);
    } else if (export->error) {
        tl_alert(export->window, _("Could Not Export"), export->error->message);
    } else if (export->path) {
        g_autofree char *name = g_filename_display_basename(export->path);
        tl_toast(window, _("Exported “%s”."), name);
    } else {
        g_autoptr(GdkContentProvider) image =
            gdk_content_provider_new_for_bytes("image/png", export->figure);
        gdk_clipboard_set_content(gtk_widget_get_clipboard(window), image);
        tl_toast(window, _("Copied the figure."));
    }
}

static void free_export(TlTask *task) {
    Export *export = (Export *)task;
    tl_scene_unref(export->scene);
    g_clear_pointer(&export->figure, g_bytes_unref);
    g_clear_error(&export->error);
    g_free(export->path);
    g_free(export);
}

static void start(TlExporter *exporter, Export request, const char *path) {
    if (tl_exporter_is_busy(exporter)) {
        tl_toast_with_action(GTK_WIDGET(exporter->window), _("An export is still being written."),
                             _("Cancel It"), "win.cancel-export");
        return;
    }
    request.task.finish = finish_export;
    request.task.free = free_export;
    request.window = exporter->window;
    request.path = g_strdup(path);
    tl_scene_ref(request.scene);
    tl_worker_submit(exporter->worker, g_memdup2(&request, sizeof request));
}

void tl_exporter_write_figure(TlExporter *exporter, TlScene *scene, unsigned slots,
                              const TlExportChoices *choices, const char *path) {
    start(exporter,
          (Export){.task.run = write_figure, .scene = scene, .slots = slots, .choices = *choices},
          path);
}

void tl_exporter_write_data(TlExporter *exporter, TlScene *scene, unsigned slots,
                            const char *path) {
    tl_toast_with_action(GTK_WIDGET(exporter->window), _("Writing the data…"), _("Cancel"),
                         "win.cancel-export");
    start(exporter, (Export){.task.run = write_data, .scene = scene, .slots = slots}, path);
}

bool tl_exporter_is_busy(TlExporter *exporter) {
    return !tl_worker_is_idle(exporter->worker);
}

void tl_exporter_cancel(TlExporter *exporter) {
    tl_worker_cancel(exporter->worker);
}

TlExporter *tl_exporter_new(GtkWindow *window) {
    TlExporter *exporter = g_new(TlExporter, 1);
    *exporter = (TlExporter){.window = window, .worker = tl_worker_new()};
    return exporter;
}

void tl_exporter_free(TlExporter *exporter) {
    tl_worker_free(exporter->worker);
    g_free(exporter);
}
