/* The first pass: drops what only lays a formula out, and turns LaTeX's signs, sized brackets and
 * the bars of |x| into plain tokens. It settles where statements end. */

#include "model/notation/layout.h"

#include "model/syntax/reader.h"

static bool is_innermost(const TlLayoutPass *layout, char bracket) {
    return layout->open->len > 0 && layout->open->str[layout->open->len - 1] == bracket;
}

/* The comma or full stop with which a sentence goes on after its formula. */
void tl_pass_drop_punctuation(const TlLayoutPass *layout) {
    TlRewriter *rewriter = layout->rewriter;
    const TlToken *last = tl_rewriter_last(rewriter);
    if (last && (last->kind == TL_TOKEN_COMMA || (last->kind == TL_TOKEN_INVALID &&
                                                  tl_source_is(rewriter->source, last->span, "."))))
        g_array_set_size(rewriter->out, rewriter->out->len - 1);
}

bool tl_pass_starts_statement(const TlLayoutPass *layout) {
    const TlToken *last = tl_rewriter_last(layout->rewriter);
    return layout->starts_line || !last || last->kind == TL_TOKEN_SEMICOLON;
}

/* Whether an equals sign comes before any comma, and before the end of the line or row. One that
 * starts the next line counts. */
static bool sees_equation(const TlRewriter *rewriter, uint32_t at) {
    for (int depth = 0;; at++) {
        const TlTokenKind kind = rewriter->in[at].kind;
        depth += (kind == TL_TOKEN_OPEN) - (kind == TL_TOKEN_CLOSE);
        if (depth <= 0 && kind == TL_TOKEN_ASSIGN)
            return true;
        if (tl_rewriter_ends_line(rewriter, at))
            return tl_rewriter_has(rewriter, at + 1 + tl_rewriter_is(rewriter, at + 1, "&"),
                                   TL_TOKEN_ASSIGN);
        const bool is_comma = kind == TL_TOKEN_COMMA && !tl_rewriter_is(rewriter, at - 1, "\\");
        if ((depth <= 0 && is_comma) || tl_rewriter_is(rewriter, at, "\\\\"))
            return false;
    }
}

/* In LaTeX a formula goes on with a sign at the start of the next line, even after \\, and in an
 * environment with any line that is no equation. */
static void settle_line(TlLayoutPass *layout, TlToken *token) {
    TlRewriter *rewriter = layout->rewriter;
    const TlToken *last = tl_rewriter_last(rewriter);
    const bool is_sign = token->kind >= TL_TOKEN_ASSIGN && token->kind <= TL_TOKEN_DIVIDE;
    const bool goes_on = last && (last->dialect == TL_DIALECT_TEX || layout->is_tex) && is_sign;
    if (goes_on && last->kind == TL_TOKEN_SEMICOLON && last->span.end > last->span.start + 1)
        g_array_set_size(rewriter->out, rewriter->out->len - 1);
    const bool is_wrapped = layout->environments > 0 && !layout->has_equation &&
                            rewriter->out->len > layout->environment_start;
    token->starts_line =
        layout->starts_line && !layout->is_joined && !goes_on && !is_wrapped && layout->cases == 0;
    layout->starts_line = layout->is_joined = false;
}

static void put(TlLayoutPass *layout, TlToken token) {
    if (layout->cases > 0 && token.kind == TL_TOKEN_ASSIGN)
        token.kind = TL_TOKEN_EQUAL;
    else if (layout->cases > 0 && token.kind == TL_TOKEN_SEMICOLON)
        token.kind = token.span.end > token.span.start + 1 ? TL_TOKEN_COMMAND : TL_TOKEN_COMMA;
    const TlToken *last = tl_rewriter_last(layout->rewriter);
    if (token.kind == TL_TOKEN_AND && layout->is_tex && last && last->kind == TL_TOKEN_COMMA)
        return; /* \quad \text{and} between two equations */
    settle_line(layout, &token);
    layout->is_right =
        token.kind == TL_TOKEN_ASSIGN ||
        (layout->is_right && !token.starts_line && token.kind != TL_TOKEN_SEMICOLON &&
         (token.kind != TL_TOKEN_COMMA || layout->open->len > 0));
    token.dialect = layout->is_tex ? TL_DIALECT_TEX : TL_DIALECT_PLAIN;
    if (token.kind == TL_TOKEN_OPEN)
        g_string_append_c(layout->open, token.bracket);
    else if (token.kind == TL_TOKEN_CLOSE && layout->open->len > 0)
        g_string_truncate(layout->open, layout->open->len - 1);
    else if (token.kind == TL_TOKEN_ASSIGN || token.kind == TL_TOKEN_SEMICOLON)
        g_string_truncate(layout->open, 0);
    tl_rewriter_put(layout->rewriter, token);
}

void tl_pass_put_sign(TlLayoutPass *layout, TlTokenKind kind, TlSpan span) {
    put(layout, (TlToken){.kind = kind, .span = span});
}

void tl_pass_put_name(TlLayoutPass *layout, TlSpan span, const char *name) {
    tl_source_spell(layout->rewriter->source, span, name);
    put(layout, (TlToken){.kind = TL_TOKEN_NAME, .span = span, .style = TL_STYLE_SYMBOL});
}

void tl_pass_put_bracket(TlLayoutPass *layout, char bracket, bool opens, TlSpan span) {
    put(layout, (TlToken){.kind = opens ? TL_TOKEN_OPEN : TL_TOKEN_CLOSE,
                          .span = span,
                          .bracket = bracket,
                          .style = TL_STYLE_SYMBOL});
}

/* A bar closes if it can. */
void tl_pass_put_bar(TlLayoutPass *layout, TlSpan span) {
    const bool closes = is_innermost(layout, '|') && tl_rewriter_follows_operand(layout->rewriter);
    tl_pass_put_bracket(layout, '|', !closes, span);
}

void tl_pass_skip_line(TlLayoutPass *layout) {
    while (!tl_rewriter_ends_line(layout->rewriter, layout->rewriter->at - 1))
        layout->rewriter->at++;
}

/* False if the character stays without a meaning. */
static bool take_character(TlLayoutPass *layout, uint32_t at) {
    TlRewriter *rewriter = layout->rewriter;
    const TlSpan span = rewriter->in[at].span;
    const bool starts_statement = tl_pass_starts_statement(layout);
    switch (g_utf8_get_char(rewriter->source->text + span.start)) {
    case '\\':
        return tl_pass_take_escape(layout, at);
    case '|':
        tl_pass_put_bar(layout, span);
        return true;
    case u'√':
        tl_pass_put_name(layout, span, "sqrt");
        return true;
    case u'∞':
        tl_pass_put_name(layout, span, "inf");
        return true;
    case u'∈':
        tl_pass_put_name(layout, span, "in");
        return true;
    case u'∂':
    case U'𝜕':
        tl_pass_put_name(layout, span, "∂");
        return true;
    case ':':
        return tl_rewriter_has(rewriter, at + 1, TL_TOKEN_ASSIGN) &&
               tl_rewriter_touches(rewriter, at + 1);
    case '$':
        if (!starts_statement &&
            (tl_rewriter_ends_line(rewriter, at) || tl_rewriter_character(rewriter, at + 1) == '$'))
            tl_pass_drop_punctuation(layout);
        layout->is_tex = true;
        return true;
    case '&':
        layout->is_tex |= starts_statement || tl_rewriter_has(rewriter, at + 1, TL_TOKEN_ASSIGN);
        return layout->is_tex;
    case '~':
        return layout->is_tex;
    case '%':
        if (starts_statement || layout->is_tex)
            tl_pass_skip_line(layout);
        return starts_statement || layout->is_tex;
    case '.':
        return tl_rewriter_ends_line(rewriter, at) && tl_rewriter_follows_operand(rewriter);
    default:
        return false;
    }
}

/* `for` at the start of a line belongs to the statement above. */
static bool starts_loop(const TlRewriter *rewriter, uint32_t at) {
    return tl_rewriter_is(rewriter, at, "for") &&
           tl_rewriter_has(rewriter, at + 1, TL_TOKEN_NAME) &&
           tl_rewriter_has(rewriter, at + 2, TL_TOKEN_ASSIGN) &&
           !tl_rewriter_ends_line(rewriter, at);
}

/* The last token of Mathematica's (* … *), or TL_NONE. */
static uint32_t comment_end(const TlRewriter *rewriter, uint32_t at) {
    const uint32_t closing = tl_rewriter_closing(rewriter, at, '(');
    return closing != TL_NONE && closing > at + 2 &&
                   tl_rewriter_character(rewriter, at + 1) == '*' &&
                   tl_rewriter_character(rewriter, closing - 1) == '*'
               ? closing
               : TL_NONE;
}

/* MATLAB's `syms x(t) a`, unless it goes on a formula above. */
static bool declares_symbols(const TlLayoutPass *layout, uint32_t at) {
    const TlRewriter *rewriter = layout->rewriter;
    const TlToken *last = tl_rewriter_last(rewriter);
    return tl_rewriter_is(rewriter, at, "syms") && !layout->has_equation &&
           tl_rewriter_has(rewriter, at + 1, TL_TOKEN_NAME) && layout->open->len == 0 &&
           (!last || last->kind < TL_TOKEN_COMMA);
}

static void take(TlLayoutPass *layout) {
    TlRewriter *rewriter = layout->rewriter;
    const uint32_t at = rewriter->at++;
    const TlToken token = rewriter->in[at];
    const uint32_t start = token.span.start;
    layout->is_joined |= token.starts_line && starts_loop(rewriter, at);
    if (tl_pass_take_wrapper(layout, at))
        return;
    if (token.kind == TL_TOKEN_COMMAND) {
        tl_pass_take_command(layout, at);
    } else if (layout->environments > 0 && tl_rewriter_character(rewriter, at) == '&') {
        tl_pass_take_alignment(layout, token.span);
    } else if (token.starts_line && declares_symbols(layout, at)) {
        tl_pass_skip_line(layout);
    } else if (token.kind == TL_TOKEN_RANGE && token.span.end == start + 3 &&
               tl_rewriter_ends_line(rewriter, at)) {
        layout->is_joined = true; /* MATLAB's ... */
    } else if (token.kind == TL_TOKEN_DIVIDE && tl_rewriter_character(rewriter, at + 1) == ';' &&
               tl_rewriter_touches(rewriter, at + 1)) {
        tl_pass_put_sign(layout, TL_TOKEN_FOR, tl_rewriter_span(rewriter, at, at + 1));
        rewriter->at++;
    } else if (token.bracket == '(' && comment_end(rewriter, at) != TL_NONE) {
        rewriter->at = comment_end(rewriter, at) + 1;
    } else if (token.kind == TL_TOKEN_OR && tl_rewriter_character(rewriter, at) == '|' &&
               (is_innermost(layout, '|') || !tl_rewriter_follows_operand(rewriter))) {
        tl_pass_put_bar(layout, (TlSpan){start, start + 1});
        tl_pass_put_bar(layout, (TlSpan){start + 1, start + 2});
    } else if (token.kind != TL_TOKEN_INVALID || !take_character(layout, at)) {
        put(layout, token);
    }
}

void tl_rewrite_layout(TlRewriter *rewriter) {
    g_autofree bool *is_dropped = g_new0(bool, rewriter->end);
    g_autoptr(GString) open = g_string_new(NULL);
    g_autofree uint32_t *pairs = g_new(uint32_t, rewriter->end);
    TlLayoutPass layout = {
        .rewriter = rewriter, .is_dropped = is_dropped, .open = open, .pairs = pairs};
    tl_pass_pair_groups(&layout);
    while (!tl_rewriter_has(rewriter, rewriter->at, TL_TOKEN_END)) {
        const uint32_t at = rewriter->at;
        if (at > layout.outermost_end) /* which may have stood in a comment */
            layout.environments = layout.cases = 0;
        if (rewriter->in[at].starts_line) {
            layout.starts_line = true;
            layout.is_tex = layout.environments > 0;
            layout.has_equation = sees_equation(rewriter, at);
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
