#pragma once

#include "app/export/exporter.h"
#include "app/plots/board-view.h"

#include <adwaita.h>

/* Chooses the plots, size and format of a figure beside a true preview, and exports it. */
#define TL_TYPE_EXPORT_DIALOG (tl_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlExportDialog, tl_export_dialog, TL, EXPORT_DIALOG, AdwWindow)

/* `board` has a scene, and `slots` are selected at first. `name` starts the file's name. */
TlExportDialog *tl_export_dialog_new(TlBoardView *board, unsigned slots, TlExporter *exporter,
                                     const char *name);

/* Writes the figure as chosen and closes. An extension in `path` overrides the chosen format. */
void tl_export_dialog_write(TlExportDialog *self, const char *path);
