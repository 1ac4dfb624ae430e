#include "model/xpp/statements.h"

#include "base/i18n.h"
#include "model/xpp/events.h"
#include "model/xpp/scan.h"
#include "model/xpp/settings.h"
#include "model/xpp/values.h"

enum {
    MAX_ARGUMENTS = 20, /* as in XPPAUT */
};

static const char *const ALGEBRAIC =
    N_("Algebraic equations (“0=” and “solve”) are not supported.");

/* By the letters that XPPAUT looks at. */
static const char *refusal_of_keyword(const char *keyword) {
    const struct {
        const char *start, *message;
    } refusals[] = {
        {"ma", N_("Markov chains (“markov”) are not supported.")},
        {"so", ALGEBRAIC},
        {"ex", N_("Calls to compiled libraries (“export”) are not supported.")},
        {"op", N_("Option files (“options”) are not supported. Set the options with “@”.")},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(refusals); i++)
        if (tl_xpp_starts_with(keyword, refusals[i].start))
            return _(refusals[i].message);
    return NULL;
}

/* Whether it holds int{…} or int[…]{…}. */
static bool has_integral(const char *formula) {
    return strcasestr(formula, "int{") || strcasestr(formula, "int[");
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
    TlXppSymbol *symbol = tl_xpp_add_symbol(file, kind, at, spelling);
    symbol->is_added = false;
    symbol->family = family_of(file, kind);
    symbol->definition.text = formula;
    if (symbol->family) {
        symbol->position = symbol->family->len;
        g_ptr_array_add(symbol->family, symbol);
    }
    if (!is_output)
        g_hash_table_insert(file->by_key, g_ascii_strdown(spelling, -1), symbol);
    add_entry(file, (TlXppEntry){.kind = TL_XPP_ENTRY_DEFINITION, .at = at, .symbol = symbol});
    return symbol;
}

/* XPPAUT takes nearly any word for a name, even one that no formula could use. */
static bool check_item(TlXppFile *file, const TlXppItem *item) {
    const size_t length = tl_xpp_name_length(item->name);
    if (length > 0 && !item->name[length])
        return true;
    if (g_ascii_isdigit(*item->name))
        tl_xpp_warn(file, item->name,
                    _("XPPAUT ignores “%s”. If it belongs to the number before it, use a "
                      "decimal point."),
                    item->name);
    else if (length > 0)
        tl_xpp_warn(file, item->name,
                    _("“%s” is not a name, so it has no effect in XPPAUT, and is left out."),
                    item->name);
    else
        tl_xpp_fail(file, item->name,
                    _("“%s” is not a name. Write the list as a=1, b=2, with no blanks inside a "
                      "value."),
                    item->name);
    return false;
}

/* list = {name ["=" value]}. TL_XPP_STATE stands for start values. */
static void read_list(TlXppFile *file, TlXppKind kind, char *list) {
    for (TlXppItem item; tl_xpp_next_item(&list, &item);) {
        if (!check_item(file, &item))
            continue;
        const char *value = item.value ? item.value : file->text.bytes->str;
        if (kind == TL_XPP_STATE)
            add_entry(file, (TlXppEntry){.kind = TL_XPP_ENTRY_INITIAL,
                                         .at = item.name,
                                         .spelling = item.name,
                                         .formula.text = value});
        else
            declare(file, kind, item.name, strlen(item.name),
                    item.value ? tl_xpp_cut_value(file, item.value) : value);
    }
}

/* name "=" formula. NULL after an error. */
static TlXppSymbol *read_named(TlXppFile *file, TlXppKind kind, const char *rest) {
    const size_t length = tl_xpp_name_length(rest);
    const char *sign = strchr(rest, '=');
    if (length > 0 && sign)
        return declare(file, kind, rest, length, sign + 1 + tl_xpp_blank_length(sign + 1));
    tl_xpp_fail(file, rest, _("A name, “=” and a formula are expected here."));
    return NULL;
}

static void read_integral_equation(TlXppFile *file, const char *rest) {
    TlXppSymbol *state = read_named(file, TL_XPP_STATE, rest);
    if (state)
        state->integral_name = state->spelling; /* until the names are chosen */
}

static void read_event(TlXppFile *file, const char *keyword, char *rest) {
    TlXppEvent *event = tl_xpp_read_event(file, keyword, rest);
    if (event)
        add_entry(file, (TlXppEntry){.kind = TL_XPP_ENTRY_EVENT, .at = keyword, .event = event});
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

/* table = "table" name ("%" count low high formula | file) */
static void read_table(TlXppFile *file, const char *keyword, char *rest) {
    char *words[5];
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        words[i] = rest;
        rest += strcspn(rest, " ");
        if (*rest)
            *rest++ = '\0';
        rest += tl_xpp_blank_length(rest);
    }
    const bool is_file = *words[1] && *words[1] != '%' && !*words[2];
    size_t length = tl_xpp_name_length(words[0]);
    if (length == 0 || words[0][length] || !(is_file || (*rest && strcmp(words[1], "%") == 0))) {
        tl_xpp_fail(file, keyword,
                    _("A table is written as “table name %% points low high formula” or “table "
                      "name file”."));
        return;
    }
    TlXppSymbol *symbol =
        declare(file, TL_XPP_TABLE, words[0], length, is_file ? file->text.bytes->str : rest);
    if (!symbol)
        return;
    for (size_t i = 2; i < G_N_ELEMENTS(words); i++)
        tl_xpp_review_value(file, words[i]);
    set_arguments(file, symbol, &(TlXppArgument){.spelling = "t"}, 1);
    symbol->table = tl_xpp_keep(file, g_new(TlXppTable, 1));
    *symbol->table = (TlXppTable){.count_text = words[2],
                                  .low_text = words[3],
                                  .high_text = words[4],
                                  .file_name = is_file ? words[1] : NULL};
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
    else if (*rest && tl_xpp_starts_with(keyword, "w"))
        read_list(file, TL_XPP_NOISE, rest);
    else if (*rest && tl_xpp_starts_with(keyword, "g"))
        read_event(file, keyword, rest);
    else if (*rest && tl_xpp_starts_with(keyword, "v"))
        read_integral_equation(file, rest);
    else if (*rest && tl_xpp_starts_with(keyword, "sp"))
        read_named(file, TL_XPP_NETWORK, rest);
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
    else if (tl_xpp_starts_with(form, "/d") && tl_xpp_starts_with(name, "d") &&
             tl_xpp_name_length(name + 1) > 0)
        declare(file, TL_XPP_STATE, name + 1, length - 1, formula);
    else if (g_ascii_strcasecmp(form, "(t)") == 0 && has_integral(formula))
        read_integral_equation(file, name);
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

/* XPPAUT takes y90)=2 for the definition of a name, which no formula can use. */
static void explain_unread_line(TlXppFile *file, TlXppLine *line, const char *statement) {
    line->remark = statement;
    if (statement[strcspn(statement, "'=")] == '=')
        tl_xpp_warn(file, statement,
                    _("This line has no effect in XPPAUT, as what stands before its “=” is not a "
                      "name. It is kept as a comment."));
    else
        tl_xpp_fail(file, statement,
                    _("This line cannot be read. A definition looks like x'=…, x(0)=…, a=… or "
                      "f(u,v)=…"));
}

static void read_statement(TlXppFile *file, TlXppLine *line, char *statement) {
    size_t keyword_length = *statement == '!' ? 0 : tl_xpp_keyword_length(statement);
    if (*statement == '@') {
        line->remark = tl_xpp_keep(file, g_strdup(statement));
        tl_xpp_read_options(file, statement);
    } else if (keyword_length == 0) {
        if (!read_definition(file, line, statement))
            explain_unread_line(file, line, statement);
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
