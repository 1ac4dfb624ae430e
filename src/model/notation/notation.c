#include "model/notation/notation.h"

#include "model/notation/rewriter.h"
#include "model/syntax/reader.h"

bool tl_starts_view(const TlSource *source, uint32_t token) {
    return tl_source_is_keyword(source, token, "view") &&
           tl_source_token(source, token + 1).kind == TL_TOKEN_NAME;
}

/* Whether the text may give this word a meaning of its own, as a name or an argument. */
static bool is_used_as_name(const TlSource *source, const char *word) {
    for (uint32_t i = 0; i + 1 < source->tokens->len; i++) {
        const TlToken token = tl_source_token(source, i), next = tl_source_token(source, i + 1);
        const bool is_named = next.kind == TL_TOKEN_ASSIGN || next.kind == TL_TOKEN_PRIME ||
                              next.kind == TL_TOKEN_COMMA || next.bracket == '(' ||
                              next.bracket == ')';
        if (token.kind == TL_TOKEN_NAME && is_named && tl_source_is(source, token.span, word) &&
            (i == 0 || tl_source_token(source, i - 1).kind != TL_TOKEN_DIVIDE))
            return true;
    }
    return false;
}

/* Signs that no keyboard has, and the italic letters of a formula, come from a PDF. */
static TlDialect dialect_of(const TlSource *source, TlToken token) {
    const gunichar first = g_utf8_get_char(source->text + token.span.start);
    if (token.dialect != TL_DIALECT_PLAIN || first < 0x80)
        return token.dialect;
    if (token.kind == TL_TOKEN_NAME)
        return first >= 0x1d400 && first <= 0x1d7ff ? TL_DIALECT_ITALIC : TL_DIALECT_PLAIN;
    return token.kind == TL_TOKEN_MINUS || token.kind == TL_TOKEN_PRIME ? TL_DIALECT_PDF
                                                                        : TL_DIALECT_PLAIN;
}

static TlDialect statement_dialect(const TlSource *source, const GArray *tokens) {
    TlDialect dialect = TL_DIALECT_PLAIN;
    for (guint i = 0; i < tokens->len; i++) {
        const TlDialect own = dialect_of(source, g_array_index(tokens, TlToken, i));
        dialect = MAX(dialect, own);
    }
    return dialect;
}

static void rewrite_statement(TlSource *source, GArray **tokens) {
    static const TlPass passes[] = {tl_rewrite_mathematica_names,
                                    tl_rewrite_mathematica,
                                    tl_rewrite_cases,
                                    tl_rewrite_superscripts,
                                    tl_rewrite_scripts,
                                    tl_rewrite_tex_names,
                                    tl_rewrite_tex,
                                    tl_rewrite_derivatives,
                                    tl_rewrite_conditions,
                                    tl_rewrite_indices};
    TlDialect dialect = statement_dialect(source, *tokens);
    for (size_t i = 0; i < G_N_ELEMENTS(passes); i++) {
        tl_rewrite(source, tokens, passes[i]);
        const TlDialect found = statement_dialect(source, *tokens);
        dialect = MAX(dialect, found);
    }
    for (guint i = 0; i < (*tokens)->len; i++) {
        TlToken *token = &g_array_index(*tokens, TlToken, i);
        token->dialect = dialect;
        token->starts_line = i == 0;
    }
}

static void rewrite_statements(TlRewriter *rewriter) {
    TlSource *source = rewriter->source;
    while (rewriter->at < rewriter->end) {
        const uint32_t first = rewriter->at;
        const bool is_mark = tl_rewriter_has(rewriter, first, TL_TOKEN_SEMICOLON) ||
                             tl_rewriter_has(rewriter, first, TL_TOKEN_END);
        rewriter->at = is_mark ? first + 1 : tl_statement_end(source, first);
        if (is_mark || tl_starts_view(source, first)) {
            tl_rewriter_put_range(rewriter, first, rewriter->at);
            continue;
        }
        g_autoptr(GArray) tokens = g_array_new(FALSE, FALSE, sizeof(TlToken));
        g_array_append_vals(tokens, rewriter->in + first, rewriter->at - first);
        rewrite_statement(source, &tokens);
        g_array_append_vals(rewriter->out, tokens->data, tokens->len);
    }
}

/* A name is given a meaning if it stands before an equals sign, or as an argument on the left. With
 * a `for`, x_i there is an element instead. */
static void note_names(TlSource *source, uint32_t first, uint32_t end) {
    bool is_looped = false, is_left = true;
    for (uint32_t i = first; i < end; i++)
        is_looped |= tl_source_token(source, i).kind == TL_TOKEN_RANGE;
    for (uint32_t i = first; i < end; i++) {
        const TlToken token = tl_source_token(source, i), next = tl_source_token(source, i + 1);
        is_left &= token.kind != TL_TOKEN_ASSIGN;
        if (token.kind != TL_TOKEN_NAME)
            continue;
        if (next.kind != TL_TOKEN_PRIME)
            g_hash_table_add(source->unprimed_names, tl_source_key(source, token.span));
        const bool is_script = i > first && source->text[token.span.start] == '_' &&
                               tl_source_token(source, i - 1).kind == TL_TOKEN_PRIME;
        if (!is_looped && !is_script && next.bracket != '{' && next.kind != TL_TOKEN_NAME &&
            (is_left || next.kind == TL_TOKEN_ASSIGN))
            g_hash_table_add(source->given_names, tl_source_copy(source, token.span));
    }
}

static void note_all_names(TlSource *source) {
    for (uint32_t first = 0, end = 0; first + 1 < source->tokens->len; first = end) {
        const bool is_mark = tl_source_token(source, first).kind == TL_TOKEN_SEMICOLON;
        end = is_mark ? first + 1 : tl_statement_end(source, first);
        note_names(source, first, end);
    }
}

static bool may_name_notation(const TlSource *source, TlToken before, TlToken name, TlToken next) {
    const char *text = source->text + name.span.start;
    const uint32_t length = name.span.end - name.span.start;
    if (length == 1 && text[0] == 't')
        return before.kind >= TL_TOKEN_LESS || next.kind >= TL_TOKEN_LESS ||
               next.kind == TL_TOKEN_NAME;
    return text[0] == '_' || text[length - 1] == '_' ||
           (text[0] == 'd' && before.kind == TL_TOKEN_DIVIDE) ||
           (length == 2 && next.kind == TL_TOKEN_PRIME) ||
           g_ascii_strncasecmp(text, "for", 3) == 0 || strncmp(text, "diff", 4) == 0 ||
           strncmp(text, "syms", 4) == 0 || strncmp(text, "Subscript[", 10) == 0;
}

/* Whether any pass could find something to do. They would double the time to read a plain model. */
static bool may_have_notation(const TlSource *source) {
    TlToken before = {.kind = TL_TOKEN_END};
    for (uint32_t i = 0; i + 1 < source->tokens->len; before = tl_source_token(source, i++)) {
        const TlToken token = tl_source_token(source, i), next = tl_source_token(source, i + 1);
        const TlTokenKind kind = token.kind;
        for (uint32_t at = token.span.start; at < token.span.end && kind != TL_TOKEN_TEXT; at++)
            if ((guchar)source->text[at] >= 0x80)
                return true;
        const bool lacks_operand =
            (kind >= TL_TOKEN_COMMA || kind == TL_TOKEN_OPEN) &&
            (next.kind == TL_TOKEN_TIMES || next.kind == TL_TOKEN_PRIME ||
             next.kind == TL_TOKEN_DIVIDE || next.kind == TL_TOKEN_SEMICOLON);
        const bool may_end_trigger =
            source->text[token.span.start] == ':' && next.kind == TL_TOKEN_NAME;
        if ((kind == TL_TOKEN_INVALID && !may_end_trigger) || kind == TL_TOKEN_COMMAND ||
            kind == TL_TOKEN_RANGE || kind == TL_TOKEN_OR || kind == TL_TOKEN_EQUAL ||
            token.bracket == '{' || lacks_operand ||
            (kind == TL_TOKEN_COMMA && next.bracket == '(') ||
            (kind == TL_TOKEN_NAME && may_name_notation(source, before, token, next)))
            return true;
    }
    return false;
}

void tl_rewrite_notation(TlSource *source) {
    if (!may_have_notation(source))
        return;
    tl_rewrite(source, &source->tokens, tl_rewrite_layout);
    note_all_names(source);
    source->has_name_dt = is_used_as_name(source, "dt");
    source->has_name_for = is_used_as_name(source, "for");
    tl_rewrite(source, &source->tokens, rewrite_statements);
    tl_rewrite(source, &source->tokens, tl_rewrite_fixed_indices);
}
