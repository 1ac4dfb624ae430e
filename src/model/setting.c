#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "model/experiment.h"
#include "model/syntax/names.h"
#include "model/syntax/source.h"

#include <math.h>

static const struct {
    const char *name, *symbol;
} settings[] = {
    [TL_SETTING_THETA] = {"method.theta", "θ"},  [TL_SETTING_STEP] = {"method.h", "h"},
    [TL_SETTING_TERMS] = {"method.terms", "k"},  [TL_SETTING_TOLERANCE] = {"method.tol", "tol"},
    [TL_SETTING_SEED] = {"method.seed", "seed"}, [TL_SETTING_END] = {"time.end", "T"},
};

static void report_unknown(const TlModel *model, const char *name, GError **error) {
    enum {
        MAX_LISTED = 12
    };
    g_autofree char *typed = g_utf8_make_valid(name, -1);
    TlNameSearch search = {.typed = typed};
    g_autoptr(GString) known = g_string_new(NULL);
    for (size_t i = 0; i < model->parameter_count; i++) {
        tl_name_offer(&search, model->parameters[i].name);
        if (i <= MAX_LISTED)
            g_string_append_printf(known, "%s%s", i > 0 ? ", " : "",
                                   i < MAX_LISTED ? model->parameters[i].name : "…");
    }
    for (TlSettingKind kind = TL_SETTING_THETA; kind <= TL_SETTING_END; kind++) {
        g_autofree char *ending = g_strconcat(".", typed, NULL);
        if (g_str_has_suffix(settings[kind].name, ending) ||
            g_str_equal(typed, settings[kind].symbol))
            search = (TlNameSearch){typed, settings[kind].name, 0};
        tl_name_offer(&search, settings[kind].name);
    }
    if (search.nearest)
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("The model has no parameter “%s”; did you mean “%s”?"), typed,
                    search.nearest);
    else if (model->parameter_count > 0)
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("The model has no parameter “%s”. Its parameters are: %s."), typed,
                    known->str);
    else
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("The model has no parameter “%s”, nor any other."), typed);
}

/* For a name that the model has, but not as a number to set. */
static bool report_fixed(const TlModel *model, const char *name, GError **error) {
    const bool is_start = g_str_has_prefix(name, TL_START_PREFIX);
    const char *own = is_start ? name + strlen(TL_START_PREFIX) : name;
    const uint32_t found = model->source ? tl_source_look_up(model->source, own) : TL_NONE;
    if (is_start ? tl_model_find_quantity(model, own) >= model->state_count
                 : found == TL_NONE ||
                       tl_source_clause(model->source, found)->kind != TL_CLAUSE_DEFINITION)
        return false;
    g_set_error(
        error, TL_ERROR, TL_ERROR_OPTION,
        is_start ? _("The start value of “%s” is a formula, not a number. Set the "
                     "parameters in it, or give a number with “initial”.")
                 : _("“%s” cannot be varied: it is a formula, or a number that the model's "
                     "size or settings depend on. Change it in the text, or a number with --set."),
        own);
    return true;
}

bool tl_setting_find(const TlModel *model, const char *name, TlSetting *setting, GError **error) {
    const size_t parameter = tl_model_find_parameter(model, name);
    if (parameter != TL_NOT_FOUND) {
        *setting = (TlSetting){TL_SETTING_PARAMETER, parameter};
        return true;
    }
    for (TlSettingKind kind = TL_SETTING_THETA; kind <= TL_SETTING_END; kind++) {
        if (g_str_equal(name, settings[kind].name)) {
            *setting = (TlSetting){kind, 0};
            return true;
        }
    }
    if (!report_fixed(model, name, error))
        report_unknown(model, name, error);
    return false;
}

const char *tl_setting_name(const TlModel *model, TlSetting setting) {
    return setting.kind == TL_SETTING_PARAMETER ? model->parameters[setting.parameter].name
                                                : settings[setting.kind].name;
}

const char *tl_setting_symbol(const TlModel *model, TlSetting setting) {
    return setting.kind == TL_SETTING_PARAMETER ? model->parameters[setting.parameter].symbol
                                                : settings[setting.kind].symbol;
}

double tl_setting_get(const TlExperiment *experiment, TlSetting setting) {
    switch (setting.kind) {
    case TL_SETTING_PARAMETER:
        return experiment->parameters[setting.parameter];
    case TL_SETTING_THETA:
        return experiment->method.theta;
    case TL_SETTING_STEP:
        return experiment->method.step;
    case TL_SETTING_TERMS:
        return experiment->method.terms;
    case TL_SETTING_TOLERANCE:
        return experiment->method.tolerance;
    case TL_SETTING_SEED:
        return experiment->seed;
    default:
        return experiment->end;
    }
}

void tl_setting_set(TlExperiment *experiment, TlSetting setting, double value) {
    switch (setting.kind) {
    case TL_SETTING_PARAMETER:
        experiment->parameters[setting.parameter] = value;
        break;
    case TL_SETTING_THETA:
        experiment->method.theta = value;
        break;
    case TL_SETTING_STEP:
        experiment->method.step = value;
        break;
    case TL_SETTING_TERMS:
        experiment->method.terms = (int)round(fmin(fmax(value, G_MININT), G_MAXINT));
        break;
    case TL_SETTING_TOLERANCE:
        experiment->method.tolerance = value;
        break;
    case TL_SETTING_SEED:
        experiment->seed = (uint32_t)round(fmin(fmax(value, 0), G_MAXUINT32));
        break;
    case TL_SETTING_END:
        experiment->end = value;
        break;
    }
}

static TlNumberText shown(double value) {
    return tl_number_shown(value, 15);
}

/* NULL if the value is allowed. */
static char *describe_fault(const TlModel *model, TlSetting setting, double value) {
    if (!isfinite(value))
        return g_strdup_printf(_("%s must be a finite number."), tl_setting_name(model, setting));
    if (setting.kind == TL_SETTING_THETA && (value < 0 || value > 1))
        return g_strdup_printf(_("θ (theta) must be between 0 and 1, not %s."), shown(value).text);
    if (setting.kind == TL_SETTING_STEP && value <= 0)
        return g_strdup_printf(_("The step h must be greater than 0, not %s."), shown(value).text);
    if (setting.kind == TL_SETTING_TERMS &&
        (value < TL_MIN_TERMS || value > TL_MAX_TERMS || value != floor(value)))
        return g_strdup_printf(
            _("The number of terms must be a whole number from %d to %d, not %s."), TL_MIN_TERMS,
            TL_MAX_TERMS, shown(value).text);
    if (setting.kind == TL_SETTING_TOLERANCE && (value <= 0 || value >= 1))
        return g_strdup_printf(_("The tolerance must be greater than 0 and less than 1, not %s."),
                               shown(value).text);
    if (setting.kind == TL_SETTING_SEED &&
        (value < 0 || value > G_MAXUINT32 || value != floor(value)))
        return g_strdup_printf(_("The seed must be a whole number from 0 to %u, not %s."),
                               G_MAXUINT32, shown(value).text);
    if (setting.kind == TL_SETTING_END && value <= model->start)
        return g_strdup_printf(_("The end time must be later than the start, %s, and %s is not."),
                               shown(model->start).text, shown(value).text);
    if (setting.kind == TL_SETTING_END && !isfinite(value - model->start))
        return g_strdup(_("The time from the start to the end is too long for a number."));
    return NULL;
}

bool tl_setting_check(const TlModel *model, TlSetting setting, double value, GError **error) {
    g_autofree char *fault = describe_fault(model, setting, value);
    if (fault)
        g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION, fault);
    return !fault;
}
