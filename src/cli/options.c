#include "cli/options.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "model/syntax/names.h"

#include <math.h>
#include <string.h>

typedef struct {
    const TlOption *option;
    gboolean is_switched_on;
    GStrv values;
} Given;

struct TlOptions {
    GPtrArray *given;
};

static void free_given(gpointer data) {
    Given *given = data;
    g_strfreev(given->values);
    g_free(given);
}

TlOptions *tl_options_new(void) {
    TlOptions *options = g_new(TlOptions, 1);
    options->given = g_ptr_array_new_with_free_func(free_given);
    return options;
}

void tl_options_free(TlOptions *options) {
    g_ptr_array_unref(options->given);
    g_free(options);
}

static bool is_output(const TlOption *option) {
    return g_str_equal(option->name, "output");
}

void tl_options_declare(TlOptions *options, const TlOption *list, GOptionGroup *group) {
    for (const TlOption *option = list; option && option->name; option++) {
        Given *given = g_new0(Given, 1);
        given->option = option;
        g_ptr_array_add(options->given, given);
        /* As file names, the bytes come through unconverted, so τ can be typed in the C locale. */
        const GOptionEntry entries[] = {
            {
                .long_name = option->name,
                .short_name = is_output(option) ? 'o' : '\0',
                .arg = option->placeholder ? G_OPTION_ARG_FILENAME_ARRAY : G_OPTION_ARG_NONE,
                .arg_data = option->placeholder ? (gpointer)&given->values : &given->is_switched_on,
                .description = option->help,
                .arg_description = option->placeholder,
            },
            G_OPTION_ENTRY_NULL,
        };
        g_option_group_add_entries(group, entries);
    }
}

static bool check_encoding(const Given *given, GError **error) {
    for (size_t i = 0; !is_output(given->option) && given->values && given->values[i]; i++) {
        if (!g_utf8_validate(given->values[i], -1, NULL))
            return TL_REFUSE(error, _("The value of --%s is not UTF-8 text."), given->option->name);
    }
    return true;
}

static const Given *find(const TlOptions *options, const char *name) {
    for (guint i = 0; i < options->given->len; i++) {
        const Given *given = options->given->pdata[i];
        if (g_str_equal(given->option->name, name))
            return given;
    }
    return NULL;
}

/* False if no argument is a slip for an option. */
static bool suggest_option(const TlOptions *options, char **arguments, GError **error) {
    for (; *arguments; arguments++) {
        if (!g_str_has_prefix(*arguments, "--"))
            continue;
        g_autofree char *name =
            g_utf8_make_valid(*arguments + 2, (gssize)strcspn(*arguments + 2, "="));
        if (find(options, name))
            continue;
        /* The step is called h everywhere else. */
        TlNameSearch search = {.typed = g_str_equal(name, "h") ? "step" : name};
        for (guint i = 0; i < options->given->len; i++)
            tl_name_offer(&search, ((const Given *)options->given->pdata[i])->option->name);
        if (search.nearest)
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                        _("There is no option “--%s”. Did you mean “--%s”?"), name, search.nearest);
        return search.nearest != NULL;
    }
    return false;
}

bool tl_options_parse(TlOptions *options, GOptionContext *context, GStrv *arguments,
                      GError **error) {
    g_autoptr(GError) failure = NULL;
    g_auto(GStrv) typed = g_strdupv(*arguments);
    if (!g_option_context_parse_strv(context, arguments, &failure)) {
        if (!suggest_option(options, typed, error))
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION, _("%s. “%s --help” lists the options."),
                        failure->message, g_get_prgname());
        return false;
    }
    for (guint i = 0; i < options->given->len; i++)
        if (!check_encoding(options->given->pdata[i], error))
            return false;
    return true;
}

bool tl_options_has(const TlOptions *options, const char *name) {
    const Given *given = find(options, name);
    return given && (given->is_switched_on || given->values);
}

const char *const *tl_options_texts(const TlOptions *options, const char *name) {
    static const char *const none[] = {NULL};
    const Given *given = find(options, name);
    return given && given->values ? (const char *const *)given->values : none;
}

const char *tl_options_text(const TlOptions *options, const char *name) {
    const char *last = NULL;
    for (const char *const *text = tl_options_texts(options, name); *text; text++)
        last = *text;
    return last;
}

bool tl_option_parse_number(const char *name, const char *text, double *value, GError **error) {
    if (tl_number_parse(text, value))
        return true;
    double meant = 0;
    if (tl_number_parse_typed(text, &meant))
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION, _("--%s: write “%s” as %s."), name, text,
                    tl_number_exact(meant).text);
    else
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION, _("--%s: “%s” is not a number."), name, text);
    return false;
}

bool tl_option_parse_count(const char *name, const char *text, uint64_t least, uint64_t most,
                           uint64_t *value, GError **error) {
    double number = 0;
    if (!tl_number_parse(text, &number) || number != floor(number) || number < (double)least ||
        number > (double)most || number >= 0x1p64)
        return TL_REFUSE(error, _("--%s: “%s” is not a whole number from %s to %s."), name, text,
                         tl_number_count(least).text, tl_number_count(most).text);
    *value = (uint64_t)number;
    return true;
}

bool tl_options_number(const TlOptions *options, const char *name, double *value, GError **error) {
    const char *text = tl_options_text(options, name);
    return !text || tl_option_parse_number(name, text, value, error);
}

bool tl_options_count(const TlOptions *options, const char *name, uint64_t least, uint64_t most,
                      uint64_t *value, GError **error) {
    const char *text = tl_options_text(options, name);
    return !text || tl_option_parse_count(name, text, least, most, value, error);
}

char *tl_option_split(const char *name, const char *text, const char **value, GError **error) {
    const char *equals = strchr(text, '=');
    if (!equals || equals == text) {
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION, _("--%s: write “%s” as NAME=VALUE."), name,
                    text);
        return NULL;
    }
    *value = equals + 1 + strspn(equals + 1, " ");
    return g_strstrip(g_strndup(text, (gsize)(equals - text)));
}

char *tl_option_parse_over(const char *text, uint64_t most, double *low, double *high,
                           uint64_t *count, GError **error) {
    const char *equals = strchr(text, '=');
    g_auto(GStrv) parts = g_strsplit(equals ? equals + 1 : "", ":", 0);
    if (g_strv_length(parts) != (count ? 3 : 2)) {
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    count ? _("--over: write NAME=LO:HI:N, as in c=2:9:500, not “%s”.")
                          : _("--over: write NAME=LO:HI, as in c=2:9, not “%s”."),
                    text);
        return NULL;
    }
    if (!tl_option_parse_number("over", parts[0], low, error) ||
        !tl_option_parse_number("over", parts[1], high, error) ||
        (count && !tl_option_parse_count("over", parts[2], 1, most, count, error)))
        return NULL;
    if (count && *count == 1 && *low != *high) {
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("--over: one value cannot be both ends of “%s”."), text);
        return NULL;
    }
    return g_strstrip(g_strndup(text, (gsize)(equals - text)));
}
