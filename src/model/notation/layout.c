/* The first pass: drops what only lays a formula out, and turns LaTeX's signs, sized brackets and
 * the bars of |x| into plain tokens. It settles where statements end. */

#include "model/notation/rewriter.h"

#include "model/syntax/names.h"
#include "model/syntax/reader.h"

#include <string.h>

typedef struct {
    TlRewriter *rewriter;
    bool *is_dropped; /* by token: the closing brace of \mathrm{…} */
    GString *open;    /* the brackets and bars that are open */
    bool starts_line, is_tex, is_joined;
} Layout;

static const struct {
    const char *command;
    TlTokenKind kind;
} signs[] = {
    {"cdot", TL_TOKEN_TIMES},
    {"times", TL_TOKEN_TIMES},
    {"ast", TL_TOKEN_TIMES},
    {"div", TL_TOKEN_DIVIDE},
    {"le", TL_TOKEN_LESS_EQUAL},
    {"leq", TL_TOKEN_LESS_EQUAL},
    {"leqslant", TL_TOKEN_LESS_EQUAL},
    {"ge", TL_TOKEN_GREATER_EQUAL},
    {"geq", TL_TOKEN_GREATER_EQUAL},
    {"geqslant", TL_TOKEN_GREATER_EQUAL},
    {"ne", TL_TOKEN_NOT_EQUAL},
    {"neq", TL_TOKEN_NOT_EQUAL},
    {"lt", TL_TOKEN_LESS},
    {"gt", TL_TOKEN_GREATER},
    {"land", TL_TOKEN_AND},
    {"lor", TL_TOKEN_OR},
    {"prime", TL_TOKEN_PRIME},
    {"equiv", TL_TOKEN_ASSIGN},
    {"dots", TL_TOKEN_RANGE},
    {"ldots", TL_TOKEN_RANGE},
    {"cdots", TL_TOKEN_RANGE},
};

static const char *const blanks[] = {"displaystyle", "textstyle", "nonumber", "notag", "limits",
                                     "rm",           "bf",        "it",       NULL};
static const char *const annotations[] = {"label", "tag", "hspace", "begin", "end", NULL};
static const char *const fonts[] = {"mathrm",  "mathit",     "mathbf",       "mathsf",
                                    "mathcal", "boldsymbol", "bm",           "text",
                                    "textrm",  "mbox",       "operatorname", NULL};
static const char *const sizes[] = {"left",  "right", "big",   "bigl",  "bigr",
                                    "Big",   "Bigl",  "Bigr",  "bigg",  "biggl",
                                    "biggr", "Bigg",  "Biggl", "Biggr", NULL};
/* These are left to the later passes. */
static const char *const structures[] = {"frac", "dfrac", "tfrac", "sqrt", "sum",   "int", "dot",
                                         "ddot", "dddot", "bar",   "hat",  "tilde", NULL};

static char first_character(const TlRewriter *rewriter, uint32_t index) {
    if (index >= rewriter->end)
        return '\0';
    return rewriter->source->text[rewriter->in[index].span.start];
}

static bool ends_line(const TlRewriter *rewriter, uint32_t index) {
    return index + 1 >= rewriter->end || rewriter->in[index + 1].starts_line;
}

static bool is_innermost(const Layout *layout, char bracket) {
    return layout->open->len > 0 && layout->open->str[layout->open->len - 1] == bracket;
}

/* The comma or full stop with which a sentence goes on after its formula. */
static void drop_punctuation(const Layout *layout) {
    TlRewriter *rewriter = layout->rewriter;
    const TlToken *last = tl_rewriter_last(rewriter);
    if (last && (last->kind == TL_TOKEN_COMMA || (last->kind == TL_TOKEN_INVALID &&
                                                  tl_source_is(rewriter->source, last->span, "."))))
        g_array_set_size(rewriter->out, rewriter->out->len - 1);
}

/* In LaTeX a formula goes on with a sign at the start of the next line, even after \\. */
static void settle_line(Layout *layout, TlToken *token) {
    TlRewriter *rewriter = layout->rewriter;
    const TlToken *last = tl_rewriter_last(rewriter);
    const bool is_sign = token->kind >= TL_TOKEN_ASSIGN && token->kind <= TL_TOKEN_DIVIDE;
    const bool goes_on = last && (last->dialect == TL_DIALECT_TEX || layout->is_tex) && is_sign;
    if (goes_on && last->kind == TL_TOKEN_SEMICOLON && last->span.end > last->span.start + 1)
        g_array_set_size(rewriter->out, rewriter->out->len - 1);
    token->starts_line = layout->starts_line && !layout->is_joined && !goes_on;
    layout->starts_line = layout->is_joined = false;
}

static void put(Layout *layout, TlToken token) {
    settle_line(layout, &token);
    token.dialect = layout->is_tex ? TL_DIALECT_TEX : TL_DIALECT_PLAIN;
    if (token.kind == TL_TOKEN_OPEN)
        g_string_append_c(layout->open, token.bracket);
    else if (token.kind == TL_TOKEN_CLOSE && layout->open->len > 0)
        g_string_truncate(layout->open, layout->open->len - 1);
    else if (token.kind == TL_TOKEN_ASSIGN || token.kind == TL_TOKEN_SEMICOLON)
        g_string_truncate(layout->open, 0);
    tl_rewriter_put(layout->rewriter, token);
}

static void put_sign(Layout *layout, TlTokenKind kind, TlSpan span) {
    put(layout, (TlToken){.kind = kind, .span = span});
}

static void put_name(Layout *layout, TlSpan span, const char *name) {
    tl_source_spell(layout->rewriter->source, span, name);
    put(layout, (TlToken){.kind = TL_TOKEN_NAME, .span = span, .style = TL_STYLE_SYMBOL});
}

static void put_bracket(Layout *layout, char bracket, bool opens, TlSpan span) {
    put(layout, (TlToken){.kind = opens ? TL_TOKEN_OPEN : TL_TOKEN_CLOSE,
                          .span = span,
                          .bracket = bracket,
                          .style = TL_STYLE_SYMBOL});
}

/* A bar closes if it can. */
static void put_bar(Layout *layout, TlSpan span) {
    const bool closes = is_innermost(layout, '|') && tl_rewriter_follows_operand(layout->rewriter);
    put_bracket(layout, '|', !closes, span);
}

/* \left( or \bigr\} as one token. \left. and the brace before a system of equations are nothing. */
static void take_sized_bracket(Layout *layout, const char *size, TlSpan span) {
    TlRewriter *rewriter = layout->rewriter;
    const uint32_t at = rewriter->at + (first_character(rewriter, rewriter->at) == '\\' &&
                                        tl_rewriter_has(rewriter, rewriter->at, TL_TOKEN_INVALID));
    const TlToken token = tl_rewriter_token(rewriter, at);
    const char sign = first_character(rewriter, at);
    const TlSpan whole = {span.start, token.span.end};
    if (!token.bracket && !(token.kind == TL_TOKEN_INVALID && (sign == '|' || sign == '.')))
        return;
    rewriter->at = at + 1;
    const char side = size[strlen(size) - 1];
    if (sign == '.' || tl_rewriter_is(rewriter, at + 1, "\\begin"))
        return;
    if (sign != '|')
        put_bracket(layout, sign, token.kind == TL_TOKEN_OPEN, whole);
    else if (side == 'g')
        put_bar(layout, whole);
    else
        put_bracket(layout, '|', side == 'l' || size[0] == 'l', whole);
}

static void take_annotation(Layout *layout, const char *command, TlSpan span) {
    TlRewriter *rewriter = layout->rewriter;
    const TlToken *last = tl_rewriter_last(rewriter);
    const bool begins = g_str_equal(command, "begin");
    /* Cases within a formula would be misread without their layout. */
    if (begins && last && last->kind >= TL_TOKEN_ASSIGN)
        put_sign(layout, TL_TOKEN_COMMAND, span);
    const bool has_columns = tl_rewriter_is(rewriter, rewriter->at + 1, "array") ||
                             tl_rewriter_is(rewriter, rewriter->at + 1, "alignat");
    for (int i = 0; i <= (begins && has_columns); i++)
        if (tl_rewriter_closing(rewriter, rewriter->at, '{') != TL_NONE)
            rewriter->at = tl_rewriter_skip(rewriter, rewriter->at);
    if (!begins && !g_str_equal(command, "hspace"))
        drop_punctuation(layout);
}

/* A wide space parts a formula from the next, or from its condition, as a comma does. */
static void take_wide_space(Layout *layout, TlSpan span) {
    TlRewriter *rewriter = layout->rewriter;
    const TlTokenKind next = tl_rewriter_token(rewriter, rewriter->at).kind;
    const bool is_negative_bound =
        next == TL_TOKEN_MINUS && tl_rewriter_is(rewriter, rewriter->at + 3, "t");
    if (!layout->starts_line && tl_rewriter_follows_operand(rewriter) && layout->open->len == 0 &&
        !ends_line(rewriter, rewriter->at - 1) && (next < TL_TOKEN_COMMA || is_negative_bound) &&
        !tl_source_is(rewriter->source, tl_rewriter_last(rewriter)->span, "for"))
        put_sign(layout, TL_TOKEN_COMMA, span);
}

static void take_command(Layout *layout, uint32_t at, TlSpan span) {
    TlRewriter *rewriter = layout->rewriter;
    g_autofree char *typed = tl_source_copy(rewriter->source, rewriter->in[at].span);
    const char *command = typed + 1;
    layout->is_tex = true;
    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
        if (g_str_equal(command, signs[i].command)) {
            put_sign(layout, signs[i].kind, span);
            return;
        }
    }
    const uint32_t closing = tl_rewriter_closing(rewriter, rewriter->at, '{');
    if (g_strv_contains(fonts, command) && closing == at + 3 &&
        tl_rewriter_has(rewriter, at + 2, TL_TOKEN_NAME)) {
        g_autofree char *name = tl_source_copy(rewriter->source, rewriter->in[at + 2].span);
        put_name(layout, tl_rewriter_span(rewriter, at, closing), name);
        rewriter->at = closing + 1;
    } else if (g_strv_contains(fonts, command) && closing != TL_NONE) {
        layout->is_dropped[closing] = true;
        rewriter->at++;
    } else if (g_strv_contains(annotations, command)) {
        take_annotation(layout, command, span);
    } else if (g_str_equal(command, "quad") || g_str_equal(command, "qquad")) {
        take_wide_space(layout, span);
    } else if (g_str_equal(command, "vert")) {
        put_bar(layout, span);
    } else if (g_str_equal(command, "lvert") || g_str_equal(command, "rvert")) {
        put_bracket(layout, '|', command[0] == 'l', span);
    } else if (g_strv_contains(structures, command)) {
        put_sign(layout, TL_TOKEN_COMMAND, span);
    } else if (!g_strv_contains(blanks, command) && !g_strv_contains(fonts, command)) {
        g_hash_table_add(rewriter->source->commands, g_strdup(command));
        put_name(layout, span,
                 g_str_equal(command, "infty")    ? "inf"
                 : g_str_equal(command, "forall") ? "for"
                                                  : command);
    }
}

/* Mathematica's \[Tau] and \[CapitalDelta]. */
static bool take_named_letter(Layout *layout, uint32_t at) {
    TlRewriter *rewriter = layout->rewriter;
    if (tl_rewriter_closing(rewriter, at + 1, '[') != at + 3)
        return false;
    g_autofree char *name = tl_source_copy(rewriter->source, rewriter->in[at + 2].span);
    const bool is_capital = g_str_has_prefix(name, "Capital");
    if (!is_capital)
        name[0] = g_ascii_tolower(name[0]);
    const char *letter = name + (is_capital ? strlen("Capital") : 0);
    if (!tl_name_is_greek(letter))
        return false;
    g_hash_table_add(rewriter->source->commands, g_strdup(letter));
    put_name(layout, tl_rewriter_span(rewriter, at, at + 3), letter);
    rewriter->at = at + 4;
    return true;
}

/* A backslash before a sign: a space, a brace, the end of a row, or that of the formula. */
static bool take_escape(Layout *layout, uint32_t at) {
    TlRewriter *rewriter = layout->rewriter;
    if (take_named_letter(layout, at))
        return true;
    layout->is_tex = true;
    if (!tl_rewriter_touches(rewriter, at + 1) || tl_rewriter_has(rewriter, at + 1, TL_TOKEN_END))
        return true;
    const char sign = first_character(rewriter, at + 1);
    const TlSpan span = {rewriter->in[at].span.start, rewriter->in[at].span.start + 2};
    if (!strchr("\\{}[](),;:!", sign))
        return false;
    if (strchr("\\])", sign))
        drop_punctuation(layout);
    if (sign == '\\')
        put_sign(layout, TL_TOKEN_SEMICOLON, span);
    else if (sign == '{' || sign == '}')
        put_bracket(layout, sign, sign == '{', span);
    rewriter->at++;
    if (sign == '\\' && tl_rewriter_touches(rewriter, at + 2) &&
        tl_rewriter_closing(rewriter, at + 2, '[') != TL_NONE)
        rewriter->at = tl_rewriter_skip(rewriter, at + 2);
    return true;
}

/* False if the character stays without a meaning. */
static bool take_character(Layout *layout, uint32_t at) {
    TlRewriter *rewriter = layout->rewriter;
    const TlSpan span = rewriter->in[at].span;
    const TlToken *last = tl_rewriter_last(rewriter);
    const bool starts_statement = layout->starts_line || !last || last->kind == TL_TOKEN_SEMICOLON;
    switch (g_utf8_get_char(rewriter->source->text + span.start)) {
    case '\\':
        return take_escape(layout, at);
    case '|':
        put_bar(layout, span);
        return true;
    case u'√':
    case u'∞':
    case u'∈':
        put_name(layout, span,
                 tl_rewriter_is(rewriter, at, "√")   ? "sqrt"
                 : tl_rewriter_is(rewriter, at, "∞") ? "inf"
                                                     : "in");
        return true;
    case '$':
        if (!starts_statement)
            drop_punctuation(layout);
        layout->is_tex = true;
        return true;
    case '&':
        layout->is_tex |= starts_statement || tl_rewriter_has(rewriter, at + 1, TL_TOKEN_ASSIGN);
        return layout->is_tex;
    case '~':
        return layout->is_tex;
    case '%':
        while ((starts_statement || layout->is_tex) && !ends_line(rewriter, rewriter->at - 1))
            rewriter->at++;
        return starts_statement || layout->is_tex;
    case '.':
        return ends_line(rewriter, at) && tl_rewriter_follows_operand(rewriter);
    default:
        return false;
    }
}

/* `for` at the start of a line belongs to the statement above. */
static bool starts_loop(const TlRewriter *rewriter, uint32_t at) {
    return tl_rewriter_is(rewriter, at, "for") &&
           tl_rewriter_has(rewriter, at + 1, TL_TOKEN_NAME) &&
           tl_rewriter_has(rewriter, at + 2, TL_TOKEN_ASSIGN) && !ends_line(rewriter, at);
}

/* The last token of Mathematica's (* … *), or TL_NONE. */
static uint32_t comment_end(const TlRewriter *rewriter, uint32_t at) {
    const uint32_t closing = tl_rewriter_closing(rewriter, at, '(');
    return closing != TL_NONE && closing > at + 2 && first_character(rewriter, at + 1) == '*' &&
                   first_character(rewriter, closing - 1) == '*'
               ? closing
               : TL_NONE;
}

static bool is_size(const TlRewriter *rewriter, TlToken token, char **size) {
    *size = tl_source_copy(rewriter->source, (TlSpan){token.span.start + 1, token.span.end});
    return g_strv_contains(sizes, *size);
}

static void take(Layout *layout) {
    TlRewriter *rewriter = layout->rewriter;
    const uint32_t at = rewriter->at++;
    const TlToken token = rewriter->in[at];
    const uint32_t start = token.span.start;
    g_autofree char *size = NULL;
    layout->is_joined |= token.starts_line && starts_loop(rewriter, at);
    if (token.kind == TL_TOKEN_COMMAND && is_size(rewriter, token, &size)) {
        layout->is_tex = true;
        take_sized_bracket(layout, size, token.span);
    } else if (token.kind == TL_TOKEN_COMMAND) {
        take_command(layout, at, token.span);
    } else if (token.kind == TL_TOKEN_RANGE && token.span.end == start + 3 &&
               ends_line(rewriter, at)) {
        layout->is_joined = true; /* MATLAB's ... */
    } else if (token.kind == TL_TOKEN_DIVIDE && first_character(rewriter, at + 1) == ';' &&
               tl_rewriter_touches(rewriter, at + 1)) {
        put_sign(layout, TL_TOKEN_FOR, tl_rewriter_span(rewriter, at, at + 1));
        rewriter->at++;
    } else if (token.bracket == '(' && comment_end(rewriter, at) != TL_NONE) {
        rewriter->at = comment_end(rewriter, at) + 1;
    } else if (token.kind == TL_TOKEN_OR && first_character(rewriter, at) == '|' &&
               (is_innermost(layout, '|') || !tl_rewriter_follows_operand(rewriter))) {
        put_bar(layout, (TlSpan){start, start + 1});
        put_bar(layout, (TlSpan){start + 1, start + 2});
    } else if (!layout->is_dropped[at] &&
               (token.kind != TL_TOKEN_INVALID || !take_character(layout, at))) {
        put(layout, token);
    }
}

void tl_rewrite_layout(TlRewriter *rewriter) {
    g_autofree bool *is_dropped = g_new0(bool, rewriter->end);
    g_autoptr(GString) open = g_string_new(NULL);
    Layout layout = {.rewriter = rewriter, .is_dropped = is_dropped, .open = open};
    while (!tl_rewriter_has(rewriter, rewriter->at, TL_TOKEN_END)) {
        const uint32_t at = rewriter->at;
        if (rewriter->in[at].starts_line) {
            layout.starts_line = true;
            layout.is_tex = false;
        }
        const bool may_start =
            rewriter->in[at].starts_line || tl_rewriter_has(rewriter, at - 1, TL_TOKEN_SEMICOLON);
        if (may_start && tl_starts_view(rewriter->source, at)) {
            rewriter->at = tl_statement_end(rewriter->source, at);
            tl_rewriter_put_range(rewriter, at, rewriter->at);
            layout.starts_line = false;
        } else {
            take(&layout);
        }
    }
    tl_rewriter_put(rewriter, rewriter->in[rewriter->end - 1]);
}
