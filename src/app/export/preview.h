#pragma once

#include "app/core/worker.h"
#include "app/export/exporter.h"

#include <gtk/gtk.h>

/* A task that draws a figure just as it will be exported, or a frame of an animation, at the size
 * that fits `picture`, and shows it there. The spinner turns until then. Both must outlive the
 * worker. */
TlTask *tl_preview_task(GtkPicture *picture, GtkSpinner *spinner, const TlExport *request);
