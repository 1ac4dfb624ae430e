#include "model/xpp/statements.h"

#include "base/i18n.h"
#include "model/xpp/scan.h"
#include "model/xpp/settings.h"
#include "model/xpp/values.h"

enum {
    MAX_ARGUMENTS = 20, /* as in XPPAUT */
};

static const char *const VOLTERRA = N_("Volterra integral equations are not supported.");
static const char *const ALGEBRAIC =
    N_("Algebraic equations (“0=” and “solve”) are not supported.");

/* By the letters that XPPAUT looks at. */
static const char *refusal_of_keyword(const char *keyword) {
    const struct {
        const char *start, *message;
    } refusals[] = {
        {"g", N_("Events (“global”) are not supported.")},
        {"w", N_("Noise (“wiener”) is not supported.")},
        {"v", VOLTERRA},
        {"ma", N_("Markov chains (“markov”) are not supported.")},
        {"so", ALGEBRAIC},
        {"sp", N_("Networks made with “special” are not supported.")},
        {"ex", N_("Calls to compiled libraries (“export”) are not supported.")},
        {"op", N_("Option files (“options”) are not supported. Set the options with “@”.")},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(refusals); i++)
        if (tl_xpp_starts_with(keyword, refusals[i].start))
            return _(refusals[i].message);
    return NULL;
}

/* The start of int{…} or int[…]{…}, or NULL. */
static const char *find_integral(const char *statement) {
    const char *brace = strchr(statement, '{');
    for (const char *at = statement; brace && at < brace; at++)
        if (tl_xpp_starts_with(at, "int{") || tl_xpp_starts_with(at, "int["))
            return at;
    return NULL;
}

static void add_entry(TlXppFile *file, TlXppEntry entry) {
    g_array_append_val(file->entries, entry);
}

static GPtrArray *family_of(const TlXppFile *file, TlXppKind kind) {
    switch (kind) {
    case TL_XPP_STATE:
        return file->states;
    case TL_XPP_FIXED:
        return file->fixed;
    case TL_XPP_PARAMETER:
    case TL_XPP_CONSTANT:
    case TL_XPP_DERIVED:
        return file->constants;
    default:
        return NULL;
    }
}

/* NULL after an error. */
static TlXppSymbol *declare(TlXppFile *file, TlXppKind kind, const char *at, size_t length,
                            const char *formula) {
    const char *spelling = tl_xpp_keep(file, g_strndup(at, length));
    bool is_output = kind == TL_XPP_OUTPUT;
    const TlXppSymbol *earlier = is_output ? NULL : tl_xpp_find(file, at, length);
    if (earlier) {
        tl_xpp_fail(file, at,
                    _("“%s” is already defined in line %d. In an XPPAUT file, capital and small "
                      "letters are the same."),
                    spelling, tl_xpp_place(file, earlier->at).line);
        return NULL;
    }
    if (!is_output && tl_xpp_is_word(at, length, "t")) {
        tl_xpp_fail(file, at, _("“%s” is the time, and cannot be defined."), spelling);
        return NULL;
    }
    TlXppSymbol *symbol = tl_xpp_keep(file, g_new(TlXppSymbol, 1));
    *symbol = (TlXppSymbol){.kind = kind,
                            .at = at,
                            .spelling = spelling,
                            .family = family_of(file, kind),
                            .definition.text = formula};
    if (symbol->family) {
        symbol->position = symbol->family->len;
        g_ptr_array_add(symbol->family, symbol);
    }
    g_ptr_array_add(file->symbols, symbol);
    if (!is_output)
        g_hash_table_insert(file->by_key, g_ascii_strdown(spelling, -1), symbol);
    add_entry(file, (TlXppEntry){.kind = TL_XPP_ENTRY_DEFINITION, .at = at, .symbol = symbol});
    return symbol;
}

static bool check_item(TlXppFile *file, TlXppItem *item) {
    size_t length = tl_xpp_name_length(item->name);
    if (g_ascii_isdigit(*item->name))
        return tl_xpp_fail(file, item->name,
                           _("A name is expected here. If “%s” belongs to the number before it, "
                             "use a decimal point and no blanks."),
                           item->name);
    if (length == 0 || item->name[length])
        return tl_xpp_fail(file, item->name,
                           _("“%s” is not a name. Write the list as a=1, b=2, with no blanks "
                             "inside a value."),
                           item->name);
    if (item->value)
        tl_xpp_review_value(file, item->value);
    return true;
}

/* list = {name ["=" value]}. TL_XPP_STATE stands for start values. */
static void read_list(TlXppFile *file, TlXppKind kind, char *list) {
    TlXppItem item;
    while (tl_xpp_next_item(&list, &item) && check_item(file, &item)) {
        const char *value = item.value ? item.value : file->text.bytes->str;
        if (kind == TL_XPP_STATE)
            add_entry(file, (TlXppEntry){.kind = TL_XPP_ENTRY_INITIAL,
                                         .at = item.name,
                                         .spelling = item.name,
                                         .formula.text = value});
        else
            declare(file, kind, item.name, strlen(item.name), value);
    }
}

/* output = "aux" anything "=" formula */
static void read_output(TlXppFile *file, const char *rest) {
    const char *sign = strchr(rest, '=');
    if (!sign || sign == rest) {
        tl_xpp_fail(file, rest, _("An output is written as “aux name=formula”."));
        return;
    }
    size_t length = (size_t)(sign - rest);
    while (rest[length - 1] == ' ')
        length--;
    declare(file, TL_XPP_OUTPUT, rest, length, sign + 1);
}

static void set_arguments(TlXppFile *file, TlXppSymbol *symbol, const TlXppArgument *arguments,
                          size_t count) {
    symbol->arguments = tl_xpp_keep(file, g_memdup2(arguments, count * sizeof *arguments));
    symbol->argument_count = count;
}

/* table = "table" name "%" count low high formula */
static void read_table(TlXppFile *file, const char *keyword, char *rest) {
    char *words[5];
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        words[i] = rest;
        rest += strcspn(rest, " ");
        if (*rest)
            *rest++ = '\0';
        rest += tl_xpp_blank_length(rest);
    }
    if (*words[1] && *words[1] != '%') {
        tl_xpp_fail(file, keyword, _("Tables that are read from a file are not supported."));
        return;
    }
    size_t length = tl_xpp_name_length(words[0]);
    if (!*rest || words[0][length] || words[1][1]) {
        tl_xpp_fail(file, keyword,
                    _("A table is written as “table name %% points low high formula”."));
        return;
    }
    TlXppSymbol *symbol = declare(file, TL_XPP_TABLE, words[0], length, rest);
    if (!symbol)
        return;
    for (size_t i = 2; i < G_N_ELEMENTS(words); i++)
        tl_xpp_review_value(file, words[i]);
    set_arguments(file, symbol, &(TlXppArgument){.spelling = "t"}, 1);
    symbol->table = tl_xpp_keep(file, g_new(TlXppTable, 1));
    *symbol->table =
        (TlXppTable){.count_text = words[2], .low_text = words[3], .high_text = words[4]};
}

/* False if the line has no effect on the model. */
static bool read_keyword_line(TlXppFile *file, char *keyword, size_t length) {
    char *rest = keyword + length + tl_xpp_blank_length(keyword + length);
    const char *refusal = *rest ? refusal_of_keyword(keyword) : NULL;
    if (refusal)
        tl_xpp_fail(file, keyword, "%s", refusal);
    else if (*rest && tl_xpp_starts_with(keyword, "p"))
        read_list(file, TL_XPP_PARAMETER, rest);
    else if (*rest && tl_xpp_starts_with(keyword, "n"))
        read_list(file, TL_XPP_CONSTANT, rest);
    else if (*rest && tl_xpp_starts_with(keyword, "i"))
        read_list(file, TL_XPP_STATE, rest);
    else if (tl_xpp_starts_with(keyword, "au"))
        read_output(file, rest);
    else if (*rest && tl_xpp_starts_with(keyword, "ta"))
        read_table(file, keyword, rest);
    else
        return false;
    return true;
}

static void explain_ignored_line(TlXppFile *file, const char *keyword, size_t length) {
    if (tl_xpp_starts_with(keyword, "b"))
        tl_xpp_warn(file, keyword,
                    _("Boundary conditions play no part in a run from start values. This one is "
                      "kept as a comment."));
    else if (tl_xpp_number_length(keyword) == length && file->symbols->len == 0 && !keyword[length])
        tl_xpp_fail(file, keyword,
                    _("XPPAUT's old format, which starts with the number of equations, is not "
                      "supported."));
    else if (!tl_xpp_starts_with(keyword, "se") && !tl_xpp_starts_with(keyword, "on"))
        tl_xpp_warn(file, keyword,
                    _("XPPAUT ignores this line, as “%.*s” is not one of its keywords. It is kept "
                      "as a comment."),
                    (int)length, keyword);
}

/* function = name "(" name {"," name} ")" "=" formula. `list` is what follows the "(". */
static bool read_function(TlXppFile *file, const char *name, size_t length, const char *list,
                          const char *formula) {
    TlXppArgument arguments[MAX_ARGUMENTS];
    size_t count = 0;
    for (; count < MAX_ARGUMENTS; list++) {
        size_t argument_length = tl_xpp_name_length(list);
        if (argument_length == 0)
            return false;
        for (size_t i = 0; i < count; i++)
            if (tl_xpp_is_word(list, argument_length, arguments[i].spelling))
                return false;
        arguments[count++] =
            (TlXppArgument){.spelling = tl_xpp_keep(file, g_strndup(list, argument_length))};
        list += argument_length;
        if (*list != ',')
            break;
    }
    if (strcmp(list, ")") != 0)
        return false;
    TlXppSymbol *symbol = declare(file, TL_XPP_FUNCTION, name, length, formula);
    if (symbol)
        set_arguments(file, symbol, arguments, count);
    return true;
}

/* What stands between a definition's name and its "=", without blanks. */
static char *squeezed(const char *start, const char *end) {
    GString *text = g_string_new(NULL);
    for (; start < end; start++)
        if (*start != ' ')
            g_string_append_c(text, *start);
    return g_string_free(text, FALSE);
}

/* definition = (name ["'" | "(0)" | "(" names ")"] | "d" name "/dt" | "!" name) "=" formula.
 * False if the statement is none of these. */
static bool read_definition(TlXppFile *file, const TlXppLine *line, const char *statement) {
    bool is_derived = *statement == '!';
    const char *name = is_derived ? statement + 1 + tl_xpp_blank_length(statement + 1) : statement;
    size_t length = tl_xpp_name_length(name);
    const char *sign = strchr(name, '=');
    if (!sign)
        return false;
    g_autofree char *form = squeezed(name + length, sign);
    const char *formula = sign + 1 + tl_xpp_blank_length(sign + 1);
    if (length == 0 && strcmp(form, "0") == 0)
        tl_xpp_fail(file, statement, "%s", _(ALGEBRAIC));
    else if (length == 0 || (is_derived && *form))
        return false;
    else if (!*form)
        declare(file, is_derived ? TL_XPP_DERIVED : TL_XPP_FIXED, name, length, formula);
    else if (strcmp(form, "'") == 0)
        declare(file, TL_XPP_STATE, name, length, formula);
    else if (g_ascii_strcasecmp(form, "/dt") == 0 && tl_xpp_starts_with(name, "d") &&
             tl_xpp_name_length(name + 1) > 0)
        declare(file, TL_XPP_STATE, name + 1, length - 1, formula);
    else if (g_ascii_strcasecmp(form, "(t+1)") == 0)
        tl_xpp_fail(file, name, _("Maps (difference equations) are not supported."));
    else if (strcmp(form, "(0)") == 0)
        add_entry(file, (TlXppEntry){.kind = TL_XPP_ENTRY_HISTORY,
                                     .at = name,
                                     .spelling = tl_xpp_keep(file, g_strndup(name, length)),
                                     .formula.text = formula,
                                     .is_array_start = line->has_range});
    else
        return *form == '(' && read_function(file, name, length, form + 1, formula);
    return true;
}

static void read_statement(TlXppFile *file, TlXppLine *line, char *statement) {
    size_t keyword_length = *statement == '!' ? 0 : tl_xpp_keyword_length(statement);
    const char *integral = find_integral(statement);
    if (*statement == '@') {
        line->remark = tl_xpp_keep(file, g_strdup(statement));
        tl_xpp_read_options(file, statement);
    } else if (integral) {
        tl_xpp_fail(file, integral, "%s", _(VOLTERRA));
    } else if (keyword_length == 0) {
        if (!read_definition(file, line, statement))
            tl_xpp_fail(file, statement,
                        _("This line cannot be read. A definition looks like x'=…, x(0)=…, a=… "
                          "or f(u,v)=…"));
    } else if (!read_keyword_line(file, statement, keyword_length)) {
        line->remark = statement;
        explain_ignored_line(file, statement, keyword_length);
    }
}

bool tl_xpp_read_statements(TlXppFile *file) {
    for (guint i = 0; i < file->lines->len; i++) {
        TlXppLine *line = &g_array_index(file->lines, TlXppLine, i);
        char *statement = file->text.bytes->str + line->offset;
        line->first_entry = file->entries->len;
        if (*statement)
            read_statement(file, line, statement);
        line->entry_count = file->entries->len - line->first_entry;
    }
    tl_xpp_refuse_discrete_method(file);
    if (file->failed)
        return false;
    if (file->states->len == 0)
        return tl_xpp_fail(file, file->text.bytes->str,
                           _("The file has no differential equation, such as x'=-x."));
    return true;
}
