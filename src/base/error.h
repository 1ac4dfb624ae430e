#pragma once

#include <glib.h>
#include <stdbool.h>

/* Every message is a translated sentence that names the cause and, where there is one, the mend. */
#define TL_ERROR (tl_error_quark())

typedef enum {
    TL_ERROR_FILE,      /* a file could not be read or written */
    TL_ERROR_MODEL,     /* a wrong model; the message starts FILE:LINE:COLUMN */
    TL_ERROR_OPTION,    /* a wrong setting, or an analysis that does not cover this model */
    TL_ERROR_STOPPED,   /* the run ended early */
    TL_ERROR_CANCELLED, /* the monitor asked to stop */
} TlErrorCode;

GQuark tl_error_quark(void);

/* Sets TL_ERROR_CANCELLED and returns false. */
bool tl_set_cancelled(GError **error);
