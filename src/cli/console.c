#include "cli/console.h"

#include "base/i18n.h"
#include "document/open.h"
#include "model/diagnostic.h"

#include <stdio.h>
#include <unistd.h>

enum {
    QUIET_MICROSECONDS = 500000,
    REDRAW_MICROSECONDS = 100000,
    BAR_WIDTH = 30,
};

static struct {
    TlMonitor monitor;
    gint64 next_redraw;
    bool is_shown;
} progress;

static bool show_progress(TlMonitor *self G_GNUC_UNUSED, double fraction_done) {
    const gint64 now = g_get_monotonic_time();
    if (fraction_done >= 1)
        tl_console_clear_progress();
    if (now < progress.next_redraw || fraction_done >= 1)
        return true;
    progress.next_redraw = now + REDRAW_MICROSECONDS;
    progress.is_shown = true;
    const int percent = fraction_done > 0 ? (int)(100 * fraction_done) : 0;
    g_autofree char *bar = g_strnfill((gsize)(percent * BAR_WIDTH / 100), '#');
    fprintf(stderr, "\r[%-*s] %3d%%", BAR_WIDTH, bar, percent);
    return true;
}

TlMonitor *tl_console_progress(void) {
    progress.monitor.report = show_progress;
    progress.next_redraw =
        isatty(STDERR_FILENO) ? g_get_monotonic_time() + QUIET_MICROSECONDS : G_MAXINT64;
    return &progress.monitor;
}

void tl_console_clear_progress(void) {
    if (progress.is_shown)
        fputs("\r\033[K", stderr);
    progress.is_shown = false;
}

void tl_console_say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *translated = tl_translate(message);
    g_autofree char *valid = g_utf8_make_valid(translated, -1);
    tl_console_clear_progress();
    fprintf(stderr, "%s\n", valid);
}

void tl_console_warn(const char *text) {
    g_autofree char *translated = tl_translate(text ? text : "");
    g_auto(GStrv) lines = g_strsplit(translated, "\n", 0);
    for (size_t i = 0; lines[i]; i++)
        tl_console_say(_("thetalag-cli: warning: %s"), lines[i]);
}

void tl_console_warn_of(const GPtrArray *diagnostics, const char *operand) {
    g_autofree char *name = tl_open_shown_name(operand);
    for (guint i = 0; i < diagnostics->len; i++) {
        const TlDiagnostic *diagnostic = diagnostics->pdata[i];
        if (diagnostic->severity != TL_SEVERITY_WARNING)
            continue;
        g_autofree char *line = tl_diagnostic_format(diagnostic, name);
        tl_console_say("%s", line);
    }
}
