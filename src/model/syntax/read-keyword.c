/* The statements that start with a keyword. */

#include "base/i18n.h"
#include "model/decode.h"
#include "model/syntax/reader.h"

enum {
    FORMAT_VERSION = 1,
};

typedef bool (*ClauseReader)(TlCursor *cursor, TlClauseKind kind);

/* "[" value {"," value} "]" */
static bool read_list(TlCursor *cursor, TlClause *clause, uint32_t most, const char *form) {
    if (tl_cursor_bracket(cursor) != '[')
        return tl_cursor_refuse(cursor, form);
    cursor->at++;
    TlCursor suspect = {0};
    uint32_t count = 0;
    do {
        tl_source_add_formula(cursor->source, clause, tl_cursor_skip_value(cursor, NULL));
        count++;
        if (!suspect.source && tl_cursor_sees_decimal_comma(cursor))
            suspect = *cursor;
    } while (tl_cursor_accept(cursor, TL_TOKEN_COMMA));
    if (count > most && suspect.source)
        return tl_cursor_unexpected(&suspect);
    if (count > most || tl_cursor_bracket(cursor) != ']')
        return tl_cursor_refuse(cursor, form);
    cursor->at++;
    return true;
}

/* slider = ["in" list] ["marks" list] */
static bool read_slider(TlCursor *cursor, TlClause *clause, const char *form) {
    if (tl_cursor_accept_keyword(cursor, "in")) {
        if (!read_list(cursor, clause, 2, form))
            return false;
        clause->has_range = clause->formula_count == 3;
        if (!clause->has_range)
            return tl_cursor_refuse(cursor, form);
    }
    return !tl_cursor_accept_keyword(cursor, "marks") ||
           read_list(cursor, clause, UINT32_MAX, "param a = 0.5 in [0, 2] marks [0.5, 1]");
}

/* The entries of a list share the range and the marks that follow it. */
static bool read_parameter_list(TlCursor *cursor, TlTarget target, const char *form) {
    TlSource *source = cursor->source;
    const uint32_t first = source->clauses->len + 1;
    if (!tl_read_list(cursor, TL_CLAUSE_PARAMETER, target))
        return false;
    const TlCursor after = *cursor;
    for (uint32_t i = first; i < source->clauses->len; i++) {
        TlClause *entry = tl_source_clause(source, i);
        entry->first_formula = source->formulas->len;
        entry->formula_count = 0;
        tl_source_add_formula(source, entry, entry->value);
        *cursor = after;
        if (!read_slider(cursor, entry, form))
            return false;
        if (source->formulas->len > TL_MAX_ELEMENTS)
            return tl_source_error(source, target.name,
                                   _("This list has too many entries and marks."));
    }
    return true;
}

/* TARGET "=" (value | list) slider */
static bool read_parameter(TlCursor *cursor, TlClauseKind kind) {
    static const char form[] = "param a = 0.5 in [0, 2]";
    static const char *const keywords[] = {"in", "marks", NULL};
    TlTarget target;
    if (!tl_cursor_read_target(cursor, &target))
        return tl_cursor_refuse(cursor, form);
    const TlSpan name = target.name;
    const bool has_value = tl_cursor_accept(cursor, TL_TOKEN_ASSIGN);
    if (has_value && tl_cursor_sees_list(cursor))
        return read_parameter_list(cursor, target, form);
    TlClause *clause =
        tl_source_add_target(cursor->source, kind, target, tl_cursor_skip_value(cursor, keywords));
    if (!clause)
        return false;
    if (!has_value) {
        clause->formula_count = 0;
        const TlExcerpt shown = tl_source_excerpt(cursor->source, name);
        tl_source_error(cursor->source, name,
                        _("The parameter “%s” needs a value: write “param %s = 1”."), shown.text,
                        shown.text);
        const TlSpan end = tl_source_span(cursor->source, clause->value);
        return clause->value.first == clause->value.end &&
               tl_source_offer_edit(cursor->source, end, " = 1", true);
    }
    return read_slider(cursor, clause, form);
}

/* TARGET ["(t)" | "(" time ")"] "=" value, where only a start value has a time */
static bool read_assignment(TlCursor *cursor, TlClauseKind kind) {
    static const char *const forms[] = {
        [TL_CLAUSE_OUTPUT] = "output r = x^2",
        [TL_CLAUSE_HISTORY] = "history x = 1",
        [TL_CLAUSE_INITIAL] = "initial x = 1",
        [TL_CLAUSE_EXACT] = "exact x = exp(-t)",
    };
    TlSource *source = cursor->source;
    TlTarget target;
    if (!tl_cursor_read_target(cursor, &target))
        return tl_cursor_refuse(cursor, forms[kind]);
    TlTokenRange time = {0, 0};
    if (tl_cursor_accept(cursor, TL_TOKEN_OPEN)) {
        time = tl_cursor_skip_value(cursor, NULL);
        if (tl_source_is(source, tl_source_span(source, time), "t"))
            time.end = time.first;
        if ((time.first < time.end && kind != TL_CLAUSE_INITIAL) ||
            !tl_cursor_accept(cursor, TL_TOKEN_CLOSE))
            return tl_cursor_refuse(cursor, forms[kind]);
    }
    if (!tl_cursor_accept(cursor, TL_TOKEN_ASSIGN))
        return tl_cursor_refuse(cursor, forms[kind]);
    TlClause *clause =
        tl_source_add_target(source, kind, target, tl_cursor_skip_value(cursor, NULL));
    if (clause && time.first < time.end)
        tl_source_add_formula(source, clause, time);
    return clause;
}

/* ["from"] value "to" value */
static bool read_time(TlCursor *cursor, TlClauseKind kind) {
    static const char *const keywords[] = {"to", NULL};
    TlSource *source = cursor->source;
    const TlSpan keyword = tl_source_token(source, cursor->at - 1).span;
    tl_cursor_accept_keyword(cursor, "from");
    const TlTokenRange start = tl_cursor_skip_value(cursor, keywords);
    if (start.first == start.end || !tl_cursor_accept_keyword(cursor, "to"))
        return tl_cursor_refuse(cursor, "time 0 to 10");
    return tl_source_add_clause(source, kind, keyword, start) &&
           tl_source_add_clause(source, TL_CLAUSE_END, keyword, tl_cursor_skip_value(cursor, NULL));
}

/* "nim" | "implicit" | "reference" | ("theta" | "terms" | "h" | "tol" | "seed") "=" value */
static bool read_method_part(TlCursor *cursor, TlClauseKind kind) {
    static const struct {
        const char *name;
        TlClauseKind kind;
    } parts[] = {{"theta", TL_CLAUSE_THETA}, {"θ", TL_CLAUSE_THETA},   {"terms", TL_CLAUSE_TERMS},
                 {"h", TL_CLAUSE_STEP},      {"step", TL_CLAUSE_STEP}, {"tol", TL_CLAUSE_TOLERANCE},
                 {"seed", TL_CLAUSE_SEED}};
    static const char form[] = "method nim, theta = 0.5, terms = 3, h = 0.01";
    TlSource *source = cursor->source;
    const TlToken name = tl_cursor_peek(cursor, 0);
    if (name.kind != TL_TOKEN_NAME)
        return tl_cursor_refuse(cursor, form);
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (tl_cursor_accept_keyword(cursor, parts[i].name))
            return tl_cursor_accept(cursor, TL_TOKEN_ASSIGN)
                       ? tl_source_add_clause(source, parts[i].kind, name.span,
                                              tl_cursor_skip_value(cursor, NULL)) != NULL
                       : tl_cursor_refuse(cursor, form);

    g_autofree char *word = tl_source_copy(source, name.span);
    TlMethodKind method;
    const TlExcerpt shown = tl_source_excerpt(source, name.span);
    if (tl_cursor_sees(cursor, 1, TL_TOKEN_ASSIGN))
        return tl_source_error(
            source, name.span,
            _("A method has no setting “%s”. It has theta, terms, h, tol and seed."), shown.text);
    if (!tl_method_kind_parse(word, &method))
        return tl_source_error(source, name.span,
                               _("Unknown method “%s”. Choose nim, implicit or reference."),
                               shown.text);
    cursor->at++;
    return tl_source_add_clause(source, kind, name.span,
                                (TlTokenRange){cursor->at - 1, cursor->at});
}

/* KEY "=" (STRING | any tokens), where a key is whatever stands together without spaces */
static bool read_view_part(TlCursor *cursor, TlClauseKind kind) {
    static const char form[] = "view transient = 100, up = y(t-tau)";
    TlSpan key = tl_cursor_peek(cursor, 0).span;
    if (!tl_cursor_accept(cursor, TL_TOKEN_NAME))
        return tl_cursor_refuse(cursor, form);
    while (!tl_cursor_accept(cursor, TL_TOKEN_ASSIGN)) {
        const TlToken token = tl_cursor_peek(cursor, 0);
        if (token.kind == TL_TOKEN_END || token.kind == TL_TOKEN_COMMA ||
            token.span.start != key.end)
            return tl_cursor_refuse(cursor, form);
        key.end = token.span.end;
        cursor->at++;
    }
    const TlTokenRange value = tl_cursor_skip_value(cursor, NULL);
    int depth = 0;
    for (TlCursor part = {cursor->source, value.first, value.end}; part.at < part.end; part.at++) {
        const TlToken token = tl_cursor_peek(&part, 0);
        depth += (token.kind == TL_TOKEN_OPEN) - (token.kind == TL_TOKEN_CLOSE);
        if ((depth == 0 && token.kind == TL_TOKEN_ASSIGN) ||
            (token.kind == TL_TOKEN_INVALID && cursor->source->text[token.span.start] == '"'))
            return tl_cursor_refuse(&part, form);
    }
    if (value.first == value.end || depth != 0 ||
        tl_source_token(cursor->source, value.end - 1).kind >= TL_TOKEN_COMMA)
        return tl_cursor_refuse(cursor, form);
    return tl_source_add_clause(cursor->source, kind, key, value);
}

static bool read_text(TlCursor *cursor, TlClauseKind kind) {
    const TlSpan keyword = tl_source_token(cursor->source, cursor->at - 1).span;
    if (!tl_cursor_accept(cursor, TL_TOKEN_TEXT))
        return tl_cursor_refuse(cursor, kind == TL_CLAUSE_TITLE ? "title …" : "about …");
    return tl_source_add_clause(cursor->source, kind, keyword,
                                (TlTokenRange){cursor->at - 1, cursor->at});
}

static bool read_format(TlCursor *cursor) {
    const TlToken token = tl_cursor_peek(cursor, 0);
    const double version =
        token.kind == TL_TOKEN_NUMBER ? tl_token_number(cursor->source->text, token) : 0;
    if (version > FORMAT_VERSION)
        return tl_source_error(cursor->source, token.span,
                               _("This file is in format %s, and this version of Thetalag reads "
                                 "only format %d. Open it with a newer version."),
                               tl_source_excerpt(cursor->source, token.span).text, FORMAT_VERSION);
    return version == FORMAT_VERSION ? tl_cursor_accept(cursor, TL_TOKEN_NUMBER)
                                     : tl_cursor_refuse(cursor, "format 1");
}

bool tl_read_keyword_statement(TlCursor *cursor) {
    static const struct {
        const char *keyword;
        ClauseReader read;
        TlClauseKind kind;
    } statements[] = {
        {"param", read_parameter, TL_CLAUSE_PARAMETER},
        {"history", read_assignment, TL_CLAUSE_HISTORY},
        {"initial", read_assignment, TL_CLAUSE_INITIAL},
        {"exact", read_assignment, TL_CLAUSE_EXACT},
        {"output", read_assignment, TL_CLAUSE_OUTPUT},
        {"time", read_time, TL_CLAUSE_START},
        {"method", read_method_part, TL_CLAUSE_METHOD},
        {"view", read_view_part, TL_CLAUSE_VIEW},
        {"title", read_text, TL_CLAUSE_TITLE},
        {"about", read_text, TL_CLAUSE_ABOUT},
    };
    TlSource *source = cursor->source;
    const TlSpan head = tl_cursor_peek(cursor, 0).span;
    if (tl_cursor_sees(cursor, 1, TL_TOKEN_ASSIGN))
        return tl_source_error(source, head,
                               _("“%s” starts a statement. Leave out the “=”, or choose another "
                                 "name for a definition."),
                               tl_source_excerpt(source, head).text);
    if (tl_source_is_keyword(source, cursor->at, "method")) {
        source->method_statement = (TlTokenRange){cursor->at, cursor->end};
        if (cursor->at + 1 == cursor->end)
            return tl_cursor_accept(cursor, TL_TOKEN_NAME);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(statements); i++) {
        if (!tl_cursor_accept_keyword(cursor, statements[i].keyword))
            continue;
        while (statements[i].read(cursor, statements[i].kind)) {
            if (tl_cursor_sees_decimal_comma(cursor) || !tl_cursor_accept(cursor, TL_TOKEN_COMMA))
                return true;
        }
        return false;
    }
    cursor->at++;
    return read_format(cursor);
}
