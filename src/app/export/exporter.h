#pragma once

#include "app/export/choices.h"
#include "document/animation.h"

#include <gtk/gtk.h>

typedef struct {
    TlScene *scene; /* with the figure options in its view */
    unsigned slots;
    TlExportChoices choices;
    TlMotion motion; /* if they are an animation's */
} TlExport;

/* Writes figures, animations and data off the main thread, and tells the window how it went. */
typedef struct TlExporter TlExporter;

TlExporter *tl_exporter_new(GtkWindow *window);
void tl_exporter_free(TlExporter *exporter);

/* To the file, or with a NULL `path` to the clipboard. */
void tl_exporter_write_figure(TlExporter *exporter, const TlExport *request, const char *path);
void tl_exporter_write_data(TlExporter *exporter, TlScene *scene, unsigned slots, const char *path);

bool tl_exporter_is_busy(TlExporter *exporter);
void tl_exporter_cancel(TlExporter *exporter);
