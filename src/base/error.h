#pragma once

#include <glib.h>
#include <stdbool.h>

/* Every message is a translated sentence that names the cause, and the remedy if there is one. */
#define TL_ERROR (tl_error_quark())

typedef enum {
    TL_ERROR_FILE,      /* a file could not be read or written */
    TL_ERROR_MODEL,     /* a wrong model; the message starts FILE:LINE:COLUMN */
    TL_ERROR_OPTION,    /* a wrong setting, or an analysis that does not cover this model */
    TL_ERROR_STOPPED,   /* the run ended early */
    TL_ERROR_CANCELLED, /* the monitor asked to stop */
} TlErrorCode;

GQuark tl_error_quark(void);

/* Sets TL_ERROR_OPTION from a format, and is false. A macro, so that the compiler sees that. */
#define TL_REFUSE(error, ...) (g_set_error(error, TL_ERROR, TL_ERROR_OPTION, __VA_ARGS__), false)

/* Sets TL_ERROR_CANCELLED and returns false. */
bool tl_set_cancelled(GError **error);
