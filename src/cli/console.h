#pragma once

#include "base/monitor.h"

#include <glib.h>

/* Standard error: messages, and a line of progress that makes way for them. For the main thread. */

/* Shows progress once the work has taken a moment, and only on a terminal. It never cancels. */
TlMonitor *tl_console_progress(void);
void tl_console_clear_progress(void);

void tl_console_say(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* A warning for each line of the text. NULL says nothing. */
void tl_console_warn(const char *text);
/* Prints the warnings among some TlDiagnostics. */
void tl_console_warn_of(const GPtrArray *diagnostics, const char *operand);
