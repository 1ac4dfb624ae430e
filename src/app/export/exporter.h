#pragma once

#include "app/export/choices.h"
#include "boards/scene.h"

#include <gtk/gtk.h>

/* Writes figures and data off the main thread, and tells the window how it went. */
typedef struct TlExporter TlExporter;

TlExporter *tl_exporter_new(GtkWindow *window);
void tl_exporter_free(TlExporter *exporter);

/* To the file, or with a NULL `path` to the clipboard. */
void tl_exporter_write_figure(TlExporter *exporter, TlScene *scene, unsigned slots,
                              const TlExportChoices *choices, const char *path);
void tl_exporter_write_data(TlExporter *exporter, TlScene *scene, unsigned slots, const char *path);

bool tl_exporter_is_busy(TlExporter *exporter);
void tl_exporter_cancel(TlExporter *exporter);
