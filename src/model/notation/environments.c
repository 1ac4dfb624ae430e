/* What stands around formulas in the first pass: LaTeX's environments, and the braces and tags
 * that Wikipedia adds. */

#include "model/notation/layout.h"

static bool is_brace(const TlRewriter *rewriter, uint32_t at, char brace) {
    return rewriter->in[at].bracket == brace &&
           !(tl_rewriter_touches(rewriter, at) && tl_rewriter_is(rewriter, at - 1, "\\"));
}

/* An \end closes the last \begin of its name, and gives up those after that: a paste may be cut
 * short. Returns how many stay open. */
static uint32_t pair_environment(TlLayoutPass *layout, const uint32_t *begun, uint32_t count,
                                 uint32_t end) {
    enum {
        MAX_UNCLOSED = 8
    };
    const TlRewriter *rewriter = layout->rewriter;
    for (uint32_t i = count; i-- > 0 && count - i <= MAX_UNCLOSED;) {
        if (!tl_source_is_same(rewriter->source, tl_rewriter_token(rewriter, begun[i] + 2).span,
                               tl_rewriter_token(rewriter, end + 2).span))
            continue;
        layout->pairs[begun[i]] = end;
        layout->pairs[end] = begun[i];
        return i;
    }
    return count;
}

/* The rewriter's partners would count the brace of \left\{ … \right. too. */
void tl_pass_pair_groups(TlLayoutPass *layout) {
    const TlRewriter *rewriter = layout->rewriter;
    g_autofree uint32_t *open = g_new(uint32_t, rewriter->end);
    g_autofree uint32_t *begun = g_new(uint32_t, rewriter->end);
    for (uint32_t at = 0, depth = 0, count = 0; at < rewriter->end; at++) {
        const bool is_command = rewriter->in[at].kind == TL_TOKEN_COMMAND;
        layout->pairs[at] = TL_NONE;
        if (is_brace(rewriter, at, '{'))
            open[depth++] = at;
        else if (is_brace(rewriter, at, '}') && depth > 0)
            layout->pairs[open[--depth]] = at;
        else if (is_command && tl_rewriter_is(rewriter, at, "\\begin"))
            begun[count++] = at;
        else if (is_command && tl_rewriter_is(rewriter, at, "\\end"))
            count = pair_environment(layout, begun, count, at);
    }
}

static uint32_t group_end(const TlLayoutPass *layout, uint32_t at) {
    return layout->rewriter->in[at].bracket == '{' ? layout->pairs[at] : TL_NONE;
}

/* {\displaystyle …} around a whole formula, {\begin …} and {\bigl (}. */
static bool take_idle_group(TlLayoutPass *layout, uint32_t at) {
    const TlRewriter *rewriter = layout->rewriter;
    const uint32_t closing = group_end(layout, at);
    if (closing == TL_NONE || !tl_rewriter_has(rewriter, at + 1, TL_TOKEN_COMMAND))
        return false;
    g_autofree char *command = tl_source_copy(rewriter->source, rewriter->in[at + 1].span);
    const bool is_whole =
        g_str_has_suffix(command, "style") && tl_pass_starts_statement(layout) &&
        tl_rewriter_ends_line(rewriter, closing + tl_rewriter_is(rewriter, closing + 1, "."));
    const bool is_bracket = g_ascii_strncasecmp(command, "\\big", 4) == 0 && closing <= at + 4;
    layout->is_dropped[closing] = is_whole || is_bracket || g_str_equal(command, "\\begin");
    return layout->is_dropped[closing];
}

/* :<math display="block"> and </math> */
static bool take_tag(TlLayoutPass *layout, uint32_t at) {
    enum {
        MAX_INDENT = 4
    };
    TlRewriter *rewriter = layout->rewriter;
    for (int i = 0; i < MAX_INDENT && tl_rewriter_character(rewriter, at) == ':'; i++)
        at++;
    const bool closes = tl_rewriter_has(rewriter, at + 1, TL_TOKEN_DIVIDE);
    if (!tl_rewriter_has(rewriter, at, TL_TOKEN_LESS) ||
        !tl_rewriter_is(rewriter, at + 1 + closes, "math") ||
        !(closes || tl_pass_starts_statement(layout)))
        return false;
    while (!tl_rewriter_has(rewriter, at, TL_TOKEN_GREATER) && !tl_rewriter_ends_line(rewriter, at))
        at++;
    if (closes)
        tl_pass_drop_punctuation(layout);
    rewriter->at = at + 1;
    layout->is_tex = true;
    return true;
}

bool tl_pass_take_wrapper(TlLayoutPass *layout, uint32_t at) {
    if (!layout->is_dropped[at])
        return take_idle_group(layout, at) || take_tag(layout, at);
    if (tl_rewriter_ends_line(layout->rewriter, at) && layout->cases == 0 && layout->open->len == 0)
        tl_pass_drop_punctuation(layout);
    return true;
}

static void skip_argument(TlLayoutPass *layout) {
    TlRewriter *rewriter = layout->rewriter;
    if (group_end(layout, rewriter->at) != TL_NONE)
        rewriter->at = group_end(layout, rewriter->at) + 1;
}

/* Within a formula an environment holds cases, and stays for that pass as \begin{ROWS}. A matrix
 * stays as a command that nothing reads. */
void tl_pass_take_begin(TlLayoutPass *layout, TlSpan span) {
    static const char *const matrices[] = {"pmatrix", "bmatrix", "vmatrix", NULL};
    TlRewriter *rewriter = layout->rewriter;
    const TlSpan named = tl_rewriter_token(rewriter, rewriter->at + 1).span;
    g_autofree char *name = tl_source_copy(rewriter->source, named);
    const TlToken *last = tl_rewriter_last(rewriter);
    const bool is_in_formula =
        last && (last->kind >= TL_TOKEN_ASSIGN || last->kind == TL_TOKEN_OPEN ||
                 (!layout->starts_line && tl_rewriter_follows_operand(rewriter) &&
                  g_str_has_suffix(name, "cases")));
    if (!is_in_formula)
        layout->environment_start = rewriter->out->len;
    const bool is_closed = layout->pairs[rewriter->at - 1] != TL_NONE;
    if (layout->environments == 0)
        layout->outermost_end = layout->pairs[rewriter->at - 1];
    layout->environments += is_closed;
    if (g_strv_contains(matrices, name)) {
        tl_pass_put_sign(layout, TL_TOKEN_COMMAND, named);
    } else if (is_in_formula) {
        tl_pass_put_sign(layout, TL_TOKEN_COMMAND, span);
        if (is_closed && layout->cases == 0) {
            tl_pass_put_bracket(layout, '{', true, tl_span_end(span));
            layout->cases = layout->environments;
        }
    }
    skip_argument(layout);
    if (g_str_equal(name, "array") || g_str_equal(name, "alignat") ||
        g_str_equal(name, "alignedat"))
        skip_argument(layout);
}

/* & and && part a value from its condition, or a whole equation from what follows it. */
void tl_pass_take_alignment(TlLayoutPass *layout, TlSpan span) {
    const TlRewriter *rewriter = layout->rewriter;
    const TlTokenKind next = tl_rewriter_token(rewriter, rewriter->at).kind;
    const bool ends_equation = layout->is_right && !layout->starts_line && layout->open->len == 0 &&
                               tl_rewriter_follows_operand(rewriter) && next < TL_TOKEN_COMMA &&
                               !tl_rewriter_ends_line(rewriter, rewriter->at - 1);
    if (layout->cases > 0 || ends_equation)
        tl_pass_put_sign(layout, TL_TOKEN_COMMA, span);
}

void tl_pass_take_end(TlLayoutPass *layout, TlSpan span) {
    const bool closes =
        layout->environments > 0 && layout->pairs[layout->rewriter->at - 1] != TL_NONE;
    skip_argument(layout);
    tl_pass_drop_punctuation(layout);
    if (closes && layout->cases == layout->environments) {
        span.end = layout->rewriter->in[layout->rewriter->at - 1].span.end;
        tl_pass_put_bracket(layout, '}', false, span);
        layout->cases = 0;
    }
    layout->environments -= closes;
}
