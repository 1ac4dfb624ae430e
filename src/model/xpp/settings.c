#include "model/xpp/settings.h"

#include "base/i18n.h"
#include "base/number.h"
#include "model/xpp/scan.h"
#include "model/xpp/values.h"

static const double DEFAULT_TOTAL = 20, DEFAULT_STEP = 0.05;
/* A step is made smaller only while the run has at most this many. */
static const double MAX_REFINED_STEPS = 1e6;

/* A name may be longer than its key. */
static const char *const KEYS[TL_XPP_OPTION_COUNT] = {
    [TL_XPP_OPTION_START] = "t0",     [TL_XPP_OPTION_TOTAL] = "total",
    [TL_XPP_OPTION_STEP] = "dt",      [TL_XPP_OPTION_METHOD] = "meth",
    [TL_XPP_OPTION_DELAY] = "delay",  [TL_XPP_OPTION_TRANSIENT] = "trans",
    [TL_XPP_OPTION_CURVES] = "nplot",
};

/* TL_XPP_OPTION_COUNT for one that concerns only XPPAUT's window or solvers. */
static TlXppOption find_option(const char *name) {
    if (tl_xpp_starts_with(name, "dtmin") || tl_xpp_starts_with(name, "dtmax"))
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

/* Where the value of an option goes, or NULL. xp1 and yp1 are xp and yp. */
static const char **place_of_option(TlXppFile *file, const char *name) {
    const bool is_across = tl_xpp_starts_with(name, "xp");
    if (is_across || tl_xpp_starts_with(name, "yp")) {
        const size_t curve = name[2] >= '1' && name[2] <= '9' ? (size_t)(name[2] - '1') : 0;
        return curve >= TL_XPP_MAX_CURVES ? NULL
               : is_across                ? &file->curves[curve].across
                                          : &file->curves[curve].up;
    }
    const TlXppOption option = find_option(name);
    return option < TL_XPP_OPTION_COUNT ? &file->options[option] : NULL;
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
        const char **place = place_of_option(file, item.name);
        if (!place) {
            review_other_option(file, &item);
            continue;
        }
        if (touches_sign || item.is_spaced)
            tl_xpp_warn(file, item.name,
                        _("XPPAUT loses this option unless it is written “@ %s=%s”, with just "
                          "that blank. Here it counts."),
                        item.name, item.value);
        const TlXppOption option = find_option(item.name);
        if (option != TL_XPP_OPTION_METHOD && option != TL_XPP_OPTION_COUNT)
            tl_xpp_review_value(file, item.value);
        *place = item.value;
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
    /* Heun's and Runge and Kutta's methods average over 2 and 4 draws in a step. */
    file->draw_duration = step * (letter == 'm' ? 0.5 : letter == 'r' ? 10.0 / 36 : 1);
    if (file->first_noise && !file->holds_noise && letter != 'e')
        tl_xpp_warn(file, file->first_noise,
                    _("Only with Euler's method is XPPAUT's noise Itô's, as it is here. That "
                      "matters where its factor depends on the state."));
    if (file->has_integral) {
        method->kind = TL_METHOD_IMPLICIT;
        settings->method_reason = _("The trapezoidal rule, as in XPPAUT.");
    } else if (letter == 'e') {
        method->theta = 0;
        settings->method_reason = _("Euler's method, as in XPPAUT.");
    } else if (letter == 'b') {
        method->kind = TL_METHOD_IMPLICIT;
        method->theta = 1;
        settings->method_reason = _("The backward Euler method, as in XPPAUT.");
    } else if (letter == 'm') {
        settings->method_reason = _("Of second order, like Heun's method in XPPAUT.");
    } else if (strchr("cgs2q58", letter) && file->first_noise) {
        method->kind = TL_METHOD_IMPLICIT;
        method->step = refined(step, total);
        settings->method_reason = _("Noise needs a fixed step.");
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
    file->step = step;
    /* One step, as in XPPAUT, or far less where dt only spaces the output. */
    file->lag = settings->method.step;
    if (!tl_method_has_step(&settings->method))
        file->lag = tl_number_round(file->lag / 100, 12);
    if (file->holds_noise)
        tl_xpp_warn(
            file, file->first_noise,
            _("This noise is not just a term of the equations, so it cannot be white. As "
              "in XPPAUT each value lasts one step, but the path is the same in every run."));
    settings->view = tl_xpp_choose_view(file);
    return true;
}
