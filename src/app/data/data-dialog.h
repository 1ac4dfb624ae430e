#pragma once

#include "app/core/session.h"

#include <adwaita.h>

/* Asks what each column of a table is, and writes the answer into the model's text. */
#define TL_TYPE_DATA_DIALOG (tl_data_dialog_get_type())
G_DECLARE_FINAL_TYPE(TlDataDialog, tl_data_dialog, TL, DATA_DIALOG, AdwWindow)

/* `content` is the text of the file at `path`, or with NULL that of pasted cells. Fails if it is no
 * table. */
bool tl_data_dialog_present(GtkWindow *owner, TlSession *session, const char *path,
                            const char *content, GError **error);
