#pragma once

#include "app/export/exporter.h"
#include "app/plots/board-view.h"

#include <adwaita.h>

/* Chooses the plots, size, style and format of a figure or an animation beside a true preview, and
 * exports it. The figure options go into the session's view as it closes. */
#define TL_TYPE_EXPORT_DIALOG (tl_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlExportDialog, tl_export_dialog, TL, EXPORT_DIALOG, AdwWindow)

typedef struct {
    TlSession *session;
    TlBoardView *board; /* which has a scene */
    TlExporter *exporter;
    unsigned slots;   /* selected at first; of a whole board, those that view.figure names */
    const char *name; /* starts the file's name */
    bool is_animation;
} TlExportSetup;

TlExportDialog *tl_export_dialog_new(const TlExportSetup *setup);

/* Writes it as chosen and closes. The extension of `path` overrides the chosen format; with one
 * that names no format, the dialog says so and stays. */
void tl_export_dialog_write(TlExportDialog *self, const char *path);
