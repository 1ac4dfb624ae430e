/* LaTeX's commands in the first pass: signs, letters, fonts, sized brackets, spaces and rows. */

#include "model/notation/layout.h"

#include "model/syntax/names.h"

#include <string.h>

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
    {"coloneqq", TL_TOKEN_ASSIGN},
    {"wedge", TL_TOKEN_AND},
    {"vee", TL_TOKEN_OR},
    {"dots", TL_TOKEN_RANGE},
    {"ldots", TL_TOKEN_RANGE},
    {"cdots", TL_TOKEN_RANGE},
};

static const char *const blanks[] = {"displaystyle", "textstyle", "nonumber", "notag", "limits",
                                     "rm",           "bf",        "it",       NULL};
static const char *const annotations[] = {"label", "tag", "hspace", "vspace", NULL};
static const char *const fonts[] = {"mathrm",  "mathit",     "mathbf",       "mathsf",
                                    "mathcal", "boldsymbol", "bm",           "text",
                                    "textrm",  "mbox",       "operatorname", NULL};
static const char *const sizes[] = {"left",  "right", "big",   "bigl",  "bigr",
                                    "Big",   "Bigl",  "Bigr",  "bigg",  "biggl",
                                    "biggr", "Bigg",  "Biggl", "Biggr", NULL};
/* These are left to the later passes. */
static const char *const structures[] = {
    "frac", "dfrac",    "tfrac", "cfrac",   "over",  "dv",        "odv",
    "pdv",  "sqrt",     "sum",   "int",     "dot",   "ddot",      "dddot",
    "bar",  "overline", "hat",   "widehat", "tilde", "widetilde", NULL};

/* \left( or \bigr\} as one token. \left. and the brace before a system of equations are nothing. */
static void take_sized_bracket(TlLayoutPass *layout, const char *size, TlSpan span) {
    TlRewriter *rewriter = layout->rewriter;
    const uint32_t at = rewriter->at + (tl_rewriter_character(rewriter, rewriter->at) == '\\' &&
                                        tl_rewriter_has(rewriter, rewriter->at, TL_TOKEN_INVALID));
    const TlToken token = tl_rewriter_token(rewriter, at);
    const char sign = tl_rewriter_character(rewriter, at);
    const TlSpan whole = {span.start, token.span.end};
    if (!token.bracket && !(token.kind == TL_TOKEN_INVALID && (sign == '|' || sign == '.')))
        return;
    rewriter->at = at + 1;
    const char side = size[strlen(size) - 1];
    const uint32_t next = at + 1 + (tl_rewriter_character(rewriter, at + 1) == '{');
    if (sign == '.' || (token.kind != TL_TOKEN_CLOSE && tl_rewriter_is(rewriter, next, "\\begin")))
        return;
    if (sign != '|')
        tl_pass_put_bracket(layout, sign, token.kind == TL_TOKEN_OPEN, whole);
    else if (side == 'g')
        tl_pass_put_bar(layout, whole);
    else
        tl_pass_put_bracket(layout, '|', side == 'l' || size[0] == 'l', whole);
}

static void take_annotation(TlLayoutPass *layout, const char *command) {
    TlRewriter *rewriter = layout->rewriter;
    if (tl_rewriter_closing(rewriter, rewriter->at, '{') != TL_NONE)
        rewriter->at = tl_rewriter_skip(rewriter, rewriter->at);
    if (!g_str_equal(command, "hspace"))
        tl_pass_drop_punctuation(layout);
}

/* \lvert, \lfloor, \lceil and their partners. False for any other command. */
static bool take_fence(TlLayoutPass *layout, const char *command, TlSpan span) {
    const bool opens = command[0] == 'l', is_bar = g_str_equal(command + 1, "vert");
    if ((!opens && command[0] != 'r') ||
        (!is_bar && !g_str_equal(command + 1, "floor") && !g_str_equal(command + 1, "ceil")))
        return false;
    if (opens && !is_bar)
        tl_pass_put_name(layout, span, command + 1);
    tl_pass_put_bracket(layout,
                        (char)(is_bar  ? '|'
                               : opens ? '('
                                       : ')'),
                        opens, opens && !is_bar ? tl_span_end(span) : span);
    return true;
}

static void take_name(TlLayoutPass *layout, const char *command, TlSpan span) {
    static const char *const spellings[][2] = {
        {"infty", "inf"}, {"forall", "for"}, {"partial", "∂"}, {"dd", "d"}, {"rmd", "d"}};
    const char *name = command;
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++)
        if (g_str_equal(command, spellings[i][0]))
            name = spellings[i][1];
    g_hash_table_add(layout->rewriter->source->commands, g_strdup(command));
    tl_pass_put_name(layout, span, name);
}

/* A wide space parts a formula from the next, or from its condition, as a comma does. */
static void take_wide_space(TlLayoutPass *layout, TlSpan span) {
    TlRewriter *rewriter = layout->rewriter;
    const TlTokenKind next = tl_rewriter_token(rewriter, rewriter->at).kind;
    const bool is_negative_bound =
        next == TL_TOKEN_MINUS && tl_rewriter_is(rewriter, rewriter->at + 3, "t");
    if (!layout->starts_line && tl_rewriter_follows_operand(rewriter) && layout->open->len == 0 &&
        !tl_rewriter_ends_line(rewriter, rewriter->at - 1) &&
        (next < TL_TOKEN_COMMA || is_negative_bound) &&
        !tl_source_is(rewriter->source, tl_rewriter_last(rewriter)->span, "for"))
        tl_pass_put_sign(layout, TL_TOKEN_COMMA, span);
}

void tl_pass_take_command(TlLayoutPass *layout, uint32_t at) {
    TlRewriter *rewriter = layout->rewriter;
    const TlSpan span = rewriter->in[at].span;
    g_autofree char *typed = tl_source_copy(rewriter->source, span);
    const char *command = typed + 1;
    layout->is_tex = true;
    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
        if (g_str_equal(command, signs[i].command)) {
            tl_pass_put_sign(layout, signs[i].kind, span);
            return;
        }
    }
    const uint32_t closing = tl_rewriter_closing(rewriter, rewriter->at, '{');
    if (g_strv_contains(fonts, command) && closing == at + 3 &&
        tl_rewriter_has(rewriter, at + 2, TL_TOKEN_NAME)) {
        g_autofree char *name = tl_source_copy(rewriter->source, rewriter->in[at + 2].span);
        tl_pass_put_name(layout, tl_rewriter_span(rewriter, at, closing), name);
        rewriter->at = closing + 1;
    } else if (g_strv_contains(fonts, command) && closing != TL_NONE) {
        layout->is_dropped[closing] = true;
        rewriter->at++;
    } else if (g_strv_contains(sizes, command)) {
        take_sized_bracket(layout, command, span);
    } else if (g_strv_contains(annotations, command)) {
        take_annotation(layout, command);
    } else if (g_str_equal(command, "begin")) {
        tl_pass_take_begin(layout, span);
    } else if (g_str_equal(command, "end")) {
        tl_pass_take_end(layout, span);
    } else if (g_str_equal(command, "eqno")) {
        tl_pass_drop_punctuation(layout);
        tl_pass_skip_line(layout);
    } else if (g_str_equal(command, "quad") || g_str_equal(command, "qquad")) {
        take_wide_space(layout, span);
    } else if (g_str_equal(command, "vert")) {
        tl_pass_put_bar(layout, span);
    } else if (g_strv_contains(structures, command)) {
        tl_pass_put_sign(layout, TL_TOKEN_COMMAND, span);
    } else if (!g_strv_contains(blanks, command) && !g_strv_contains(fonts, command) &&
               !take_fence(layout, command, span)) {
        take_name(layout, command, span);
    }
}

/* Mathematica's \[Tau], \[CapitalDelta], \[Prime] and \[Equal]. */
static bool take_named_character(TlLayoutPass *layout, uint32_t at) {
    TlRewriter *rewriter = layout->rewriter;
    if (tl_rewriter_closing(rewriter, at + 1, '[') != at + 3 || !tl_rewriter_is(rewriter, at, "\\"))
        return false;
    g_autofree char *name = tl_source_copy(rewriter->source, rewriter->in[at + 2].span);
    if (g_str_equal(name, "Prime") || g_str_equal(name, "Equal")) {
        tl_pass_put_sign(layout, name[0] == 'P' ? TL_TOKEN_PRIME : TL_TOKEN_EQUAL,
                         tl_rewriter_span(rewriter, at, at + 3));
        rewriter->at = at + 4;
        return true;
    }
    const bool is_capital = g_str_has_prefix(name, "Capital");
    if (!is_capital)
        name[0] = g_ascii_tolower(name[0]);
    const char *letter = name + (is_capital ? strlen("Capital") : 0);
    if (!tl_name_is_greek(letter))
        return false;
    g_hash_table_add(rewriter->source->commands, g_strdup(letter));
    tl_pass_put_name(layout, tl_rewriter_span(rewriter, at, at + 3), letter);
    rewriter->at = at + 4;
    return true;
}

/* A backslash before a sign: a space, a brace, the end of a row, or that of the formula. */
bool tl_pass_take_escape(TlLayoutPass *layout, uint32_t at) {
    TlRewriter *rewriter = layout->rewriter;
    if (take_named_character(layout, at))
        return true;
    layout->is_tex = true;
    const TlSpan span = {rewriter->in[at].span.start, rewriter->in[at].span.start + 2};
    const char sign = rewriter->source->text[span.start + 1];
    if (sign == '\0' || g_ascii_isspace(sign))
        return true;
    if (!strchr("\\{}[](),;:!|", sign))
        return false;
    if (strchr("\\])", sign))
        tl_pass_drop_punctuation(layout);
    if (sign == '\\')
        tl_pass_put_sign(layout, TL_TOKEN_SEMICOLON, span);
    else if (sign == '|')
        tl_pass_put_bar(layout, span);
    else if (sign == '{' || sign == '}')
        tl_pass_put_bracket(layout, sign, sign == '{', span);
    /* \\ is one token, and may be followed by a height. */
    if (sign != '\\')
        rewriter->at++;
    else if (tl_rewriter_touches(rewriter, at + 1) &&
             tl_rewriter_closing(rewriter, at + 1, '[') != TL_NONE)
        rewriter->at = tl_rewriter_skip(rewriter, at + 1);
    return true;
}
