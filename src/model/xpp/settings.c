#include "model/xpp/settings.h"

#include "base/i18n.h"
#include "base/number.h"
#include "model/xpp/scan.h"
#include "model/xpp/values.h"

#include <math.h>

static const double DEFAULT_TOTAL = 20, DEFAULT_STEP = 0.05;
/* A step is made smaller only while the run has at most this many. */
static const double MAX_REFINED_STEPS = 1e6;

/* A name may be longer than its key. */
static const char *const KEYS[TL_XPP_OPTION_COUNT] = {
    [TL_XPP_OPTION_START] = "t0",    [TL_XPP_OPTION_TOTAL] = "total",
    [TL_XPP_OPTION_STEP] = "dt",     [TL_XPP_OPTION_METHOD] = "meth",
    [TL_XPP_OPTION_DELAY] = "delay", [TL_XPP_OPTION_TRANSIENT] = "trans",
    [TL_XPP_OPTION_ACROSS] = "xp",   [TL_XPP_OPTION_UP] = "yp",
};

/* TL_XPP_OPTION_COUNT for one that concerns only XPPAUT's window or solvers. */
static TlXppOption find_option(const char *name) {
    bool is_further_curve = (tl_xpp_starts_with(name, "xp") || tl_xpp_starts_with(name, "yp")) &&
                            g_ascii_isdigit(name[2]);
    if (is_further_curve || tl_xpp_starts_with(name, "dtmin") || tl_xpp_starts_with(name, "dtmax"))
        return TL_XPP_OPTION_COUNT;
    TlXppOption option = 0;
    while (option < TL_XPP_OPTION_COUNT && !tl_xpp_starts_with(name, KEYS[option]))
        option++;
    return option;
}

static void review_other_option(TlXppFile *file, const TlXppItem *item) {
    if (tl_xpp_starts_with(item->name, "dll_"))
        tl_xpp_fail(file, item->name, _("Calls to compiled libraries (“%s”) are not supported."),
                    item->name);
    else if (tl_xpp_starts_with(item->name, "fold"))
        tl_xpp_warn(file, item->name,
                    _("XPPAUT wraps “%s” around a circle. Here it is not wrapped, which is the "
                      "same motion only if the equations are periodic in it."),
                    item->value);
}

static bool is_numeric(TlXppOption option) {
    return option != TL_XPP_OPTION_METHOD && option != TL_XPP_OPTION_ACROSS &&
           option != TL_XPP_OPTION_UP;
}

void tl_xpp_read_options(TlXppFile *file, char *line) {
    bool touches_sign = line[1] != ' ';
    char *cursor = line + 1;
    for (TlXppItem item; tl_xpp_next_item(&cursor, &item); touches_sign = false) {
        if (!item.value && g_ascii_isdigit(*item.name))
            tl_xpp_warn(file, item.name,
                        _("XPPAUT ignores “%s”. If it belongs to the number before it, use a "
                          "decimal point."),
                        item.name);
        if (!item.value || !*item.value)
            continue;
        TlXppOption option = find_option(item.name);
        if (option == TL_XPP_OPTION_COUNT) {
            review_other_option(file, &item);
            continue;
        }
        if (touches_sign || item.is_spaced)
            tl_xpp_warn(file, item.name,
                        _("XPPAUT loses this option unless it is written “@ %s=%s”, with just "
                          "that blank. Here it counts."),
                        item.name, item.value);
        if (is_numeric(option))
            tl_xpp_review_value(file, item.value);
        file->options[option] = item.value;
    }
}

void tl_xpp_refuse_discrete_method(TlXppFile *file) {
    const char *method = file->options[TL_XPP_OPTION_METHOD];
    if (method && tl_xpp_starts_with(method, "d"))
        tl_xpp_fail(file, method, _("Maps (the method “%s”) are not supported."), method);
}

/* Leaves `value` alone when the option is not set. */
static bool read_number(TlXppFile *file, TlXppOption option, double *value) {
    return !file->options[option] || tl_xpp_read_constant(file, file->options[option], value);
}

/* A tenth of XPPAUT's step, so that its output times are among ours. */
static double refined(double step, double total) {
    return 10 * total / step <= MAX_REFINED_STEPS ? tl_number_round(step / 10, 12) : step;
}

/* XPPAUT goes by the first character of the method's name. */
static void choose_method(TlXppFile *file, double step, double total, TlXppSettings *settings) {
    const char *name = file->options[TL_XPP_OPTION_METHOD];
    char letter = g_ascii_tolower(*(name ? name : "runge-kutta"));
    TlMethod *method = &settings->method;
    *method = (TlMethod){.kind = TL_METHOD_NIM, .theta = 0.5, .terms = 3, .step = step};
    if (letter == 'e') {
        method->theta = 0;
        settings->method_reason = _("Euler's method, as in XPPAUT.");
    } else if (letter == 'b') {
        method->kind = TL_METHOD_IMPLICIT;
        method->theta = 1;
        settings->method_reason = _("The backward Euler method, as in XPPAUT.");
    } else if (letter == 'm') {
        settings->method_reason = _("Of second order, like Heun's method in XPPAUT.");
    } else if (strchr("cgs2q58", letter)) {
        method->kind = TL_METHOD_REFERENCE;
        method->step = refined(step, total);
        settings->method_reason =
            _("XPPAUT's solver chooses its own steps, and so does this one; h spaces the output.");
    } else {
        method->step = refined(step, total);
        settings->method_reason =
            method->step < step
                ? _("This method is of lower order than XPPAUT's, so it takes a tenth of the step.")
                : _("This method is of lower order than XPPAUT's: check the error.");
        if (!strchr("rayv", letter))
            tl_xpp_warn(file, name, _("XPPAUT has no method “%s”, and ignores the option."), name);
    }
}

/* An output comes before a fixed variable of the same name, which XPPAUT cannot plot. */
static const TlXppSymbol *find_plotted(TlXppFile *file, TlXppOption option) {
    const char *name = file->options[option];
    if (!name || g_ascii_strcasecmp(name, "t") == 0)
        return NULL;
    for (guint i = 0; i < file->symbols->len; i++) {
        const TlXppSymbol *symbol = g_ptr_array_index(file->symbols, i);
        if ((symbol->kind == TL_XPP_STATE || symbol->kind == TL_XPP_OUTPUT) &&
            g_ascii_strcasecmp(symbol->spelling, name) == 0)
            return symbol;
    }
    tl_xpp_warn(file, name, _("“%s” is neither a state nor an output, so it is not plotted."),
                name);
    return NULL;
}

bool tl_xpp_choose_settings(TlXppFile *file, TlXppSettings *settings) {
    const char *const *options = file->options;
    double total = DEFAULT_TOTAL, step = DEFAULT_STEP, longest_delay = 0;
    if (!read_number(file, TL_XPP_OPTION_START, &file->start))
        return false;
    settings->transient = file->start;
    if (!read_number(file, TL_XPP_OPTION_TOTAL, &total) ||
        !read_number(file, TL_XPP_OPTION_STEP, &step) ||
        !read_number(file, TL_XPP_OPTION_DELAY, &longest_delay) ||
        !read_number(file, TL_XPP_OPTION_TRANSIENT, &settings->transient))
        return false;
    if (step <= 0)
        return tl_xpp_fail(file, options[TL_XPP_OPTION_STEP],
                           _("The step must be above 0: runs back in time are not supported."));
    if (total <= 0)
        return tl_xpp_fail(file, options[TL_XPP_OPTION_TOTAL],
                           _("The length of the run must be above 0."));
    if (file->first_delay && longest_delay <= 0)
        tl_xpp_warn(file, file->first_delay,
                    _("Without “@ delay=”, XPPAUT ignores delays and takes the present value. "
                      "Here the delays count."));
    settings->end = tl_number_round(file->start + total, 15);
    if (options[TL_XPP_OPTION_TRANSIENT] && settings->transient >= settings->end) {
        tl_xpp_warn(file, options[TL_XPP_OPTION_TRANSIENT],
                    _("The transient lasts to the end of the run, so it is left out."));
        settings->transient = file->start;
    }
    choose_method(file, step, total, settings);
    settings->across = find_plotted(file, TL_XPP_OPTION_ACROSS);
    settings->up = find_plotted(file, TL_XPP_OPTION_UP);
    return true;
}
