/* LaTeX's subscripts and accents. A subscript is part of the name, so that k_{on} is k_on, unless
 * it holds an index: with `for i`, or under a sum over i, x_i is x[i]. */

#include "model/notation/rewriter.h"

#include <string.h>

enum {
    MAX_PARTS = 12,   /* tokens in a subscript that is part of a name */
    MAX_INDICES = 16, /* that one statement runs over */
};

static char *spelling(const TlRewriter *rewriter, uint32_t at) {
    return tl_source_copy(rewriter->source, rewriter->in[at].span);
}

/* k_{-1} is k_m1, and a_{1,2} is a_1_2. False for a formula such as i + 1. */
static bool append_subscript(const TlRewriter *rewriter, uint32_t open, GString *name) {
    const uint32_t closing = rewriter->partners[open];
    if (closing == open + 1 || closing - open > MAX_PARTS)
        return false;
    for (uint32_t at = open + 1; at < closing; at++) {
        const TlTokenKind kind = rewriter->in[at].kind;
        g_autofree char *part = spelling(rewriter, at);
        if (kind == TL_TOKEN_NAME || (kind == TL_TOKEN_NUMBER && !strchr(part, '.')))
            g_string_append(name, part);
        else if (kind == TL_TOKEN_COMMA || (kind == TL_TOKEN_MINUS && at == open + 1))
            g_string_append_c(name, kind == TL_TOKEN_COMMA ? '_' : 'm');
        else
            return false;
    }
    return true;
}

/* After x_ = 1, x_{2} is a product, and after k_i = 1, k_i is a name even beside the index i. */
static bool is_declared(const TlRewriter *rewriter, const char *name) {
    return g_hash_table_contains(rewriter->source->given_names, name);
}

/* Reads the subscript of `name`, whose tokens so far start at `first`, and writes the whole. */
static void finish_name(TlRewriter *rewriter, uint32_t first, GString *name, unsigned dots,
                        bool *is_square) {
    const TlToken head = rewriter->in[first];
    const bool may_join = head.kind != TL_TOKEN_NAME || head.style == TL_STYLE_SYMBOL;
    if (may_join && tl_rewriter_has(rewriter, rewriter->at, TL_TOKEN_NAME) &&
        rewriter->source->text[rewriter->in[rewriter->at].span.start] == '_') {
        g_autofree char *rest = spelling(rewriter, rewriter->at++);
        g_string_append(name, rest);
    }
    const uint32_t at = rewriter->at, closing = tl_rewriter_closing(rewriter, at, '{');
    const size_t stem = name->len - 1;
    if (name->str[stem] == '_' && stem > 0 && tl_rewriter_touches(rewriter, at) &&
        !is_declared(rewriter, name->str)) {
        if (closing != TL_NONE && append_subscript(rewriter, at, name)) {
            rewriter->at = closing + 1;
        } else if (closing != TL_NONE) {
            g_string_truncate(name, stem);
            is_square[at] = is_square[closing] = true;
        } else if (rewriter->in[at].kind == TL_TOKEN_NAME) {
            g_autofree char *rest = spelling(rewriter, rewriter->at++);
            g_string_append(name, rest);
        }
    }
    if (rewriter->at == first + 1) {
        if (is_square[rewriter->at])
            tl_source_spell(rewriter->source, head.span, name->str);
        tl_rewriter_put(rewriter, head);
        return;
    }
    const TlSpan span = tl_rewriter_span(rewriter, first, rewriter->at - 1);
    tl_rewriter_put_spelled(rewriter, TL_TOKEN_NAME, span, name->str);
    tl_rewriter_last(rewriter)->dialect = TL_DIALECT_TEX;
    tl_rewriter_put_primes(rewriter, dots, TL_STYLE_DOT, tl_span_end(span));
}

/* \dot{x}, \ddot x_1, \dot{x_1} and \bar{x}. */
static bool take_accent(TlRewriter *rewriter, bool *is_square) {
    static const struct {
        const char *command, *mark;
        unsigned dots;
    } accents[] = {{"\\dot", "", 1},
                   {"\\ddot", "", 2},
                   {"\\dddot", "", 3},
                   {"\\bar", "\u0304", 0},
                   {"\\hat", "\u0302", 0},
                   {"\\tilde", "\u0303", 0},
                   {"\\overline", "\u0304", 0},
                   {"\\widehat", "\u0302", 0},
                   {"\\widetilde", "\u0303", 0}};
    const uint32_t first = rewriter->at, closing = tl_rewriter_closing(rewriter, first + 1, '{');
    const uint32_t letter = first + 1 + (closing != TL_NONE);
    for (size_t i = 0; i < G_N_ELEMENTS(accents); i++) {
        if (!tl_rewriter_is(rewriter, first, accents[i].command) ||
            !tl_rewriter_has(rewriter, letter, TL_TOKEN_NAME))
            continue;
        g_autofree char *typed = spelling(rewriter, letter);
        g_autoptr(GString) name = g_string_new(typed);
        if (closing != TL_NONE && closing > letter + 1) {
            TlRewriter inner = *rewriter;
            inner.at = letter + 1;
            inner.end = closing;
            finish_name(&inner, letter, name, 0, is_square);
            g_array_set_size(rewriter->out, rewriter->out->len - 1);
            if (inner.at != closing)
                return false;
        }
        g_string_insert(name, (gssize)strcspn(name->str, "_"), accents[i].mark);
        rewriter->at = (closing != TL_NONE ? closing : letter) + 1;
        finish_name(rewriter, first, name, accents[i].dots, is_square);
        return true;
    }
    return false;
}

/* x^\prime and x^{\prime\prime}. */
static bool take_raised_primes(TlRewriter *rewriter) {
    const uint32_t closing = tl_rewriter_closing(rewriter, rewriter->at + 1, '{');
    const uint32_t first = rewriter->at + 1 + (closing != TL_NONE);
    uint32_t end = first;
    while (tl_rewriter_has(rewriter, end, TL_TOKEN_PRIME))
        end++;
    if (end == first || (closing != TL_NONE && closing != end))
        return false;
    tl_rewriter_put_range(rewriter, first, end);
    rewriter->at = end + (closing != TL_NONE);
    return true;
}

void tl_rewrite_tex_names(TlRewriter *rewriter) {
    g_autofree bool *is_square = g_new0(bool, rewriter->end + 1);
    while (rewriter->at < rewriter->end) {
        const uint32_t at = rewriter->at;
        TlToken token = rewriter->in[at];
        if ((token.kind == TL_TOKEN_COMMAND && take_accent(rewriter, is_square)) ||
            (token.kind == TL_TOKEN_POWER && take_raised_primes(rewriter)))
            continue;
        rewriter->at++;
        const bool is_limit = tl_rewriter_has(rewriter, at - 1, TL_TOKEN_COMMAND) &&
                              rewriter->source->text[token.span.start] == '_';
        if (token.kind == TL_TOKEN_NAME && !is_limit) {
            g_autofree char *typed = spelling(rewriter, at);
            g_autoptr(GString) name = g_string_new(typed);
            finish_name(rewriter, at, name, 0, is_square);
            continue;
        }
        if (is_square[at])
            token.bracket = token.kind == TL_TOKEN_OPEN ? '[' : ']';
        tl_rewriter_put(rewriter, token);
    }
}

/* The names that `for` and the sums of a statement run over. */
static GPtrArray *find_indices(const TlRewriter *rewriter) {
    GPtrArray *indices = g_ptr_array_new_with_free_func(g_free);
    const uint32_t loops = tl_rewriter_find(rewriter, 0, TL_TOKEN_FOR);
    for (uint32_t at = 1; at < rewriter->end && indices->len < MAX_INDICES; at++) {
        const bool is_looped = at > loops && tl_rewriter_has(rewriter, at + 1, TL_TOKEN_ASSIGN);
        if (rewriter->in[at].kind == TL_TOKEN_NAME &&
            (is_looped || rewriter->in[at].style == TL_STYLE_INDEX))
            g_ptr_array_add(indices, spelling(rewriter, at));
    }
    return indices;
}

static void put_indexed(TlRewriter *rewriter, TlToken token, const char *stem, const TlToken *parts,
                        size_t count) {
    tl_source_spell(rewriter->source, token.span, stem);
    tl_rewriter_put(rewriter, token);
    for (size_t i = 0; i < count; i++) {
        if (i == 0)
            tl_rewriter_put_bracket(rewriter, '[', tl_span_end(token.span));
        else
            tl_rewriter_put_sign(rewriter, TL_TOKEN_COMMA, tl_span_end(token.span));
        tl_rewriter_put(rewriter, parts[i]);
    }
    tl_rewriter_put_bracket(rewriter, ']', tl_span_end(token.span));
}

/* The last place within `*rest` at which the text has `part`; `*rest` then ends before it. */
static bool find_part(const TlSource *source, TlSpan *rest, const char *part, TlToken *found) {
    const char *place = g_strrstr_len(source->text + rest->start, rest->end - rest->start, part);
    if (!place)
        return false;
    rest->end = (uint32_t)(place - source->text);
    *found = (TlToken){.kind = g_ascii_isdigit(part[0]) ? TL_TOKEN_NUMBER : TL_TOKEN_NAME,
                       .span = {rest->end, rest->end + (uint32_t)strlen(part)}};
    return true;
}

/* K_ij and K_i_j, which are read from the end. */
static bool take_indexed(TlRewriter *rewriter, TlToken token, const GPtrArray *indices) {
    g_autofree char *name = tl_source_copy(rewriter->source, token.span);
    char *subscript = strchr(name, '_');
    if (!subscript || subscript == name || !subscript[1])
        return false;
    *subscript++ = '\0';
    TlToken parts[TL_MAX_SUBSCRIPTS];
    size_t first = TL_MAX_SUBSCRIPTS;
    for (TlSpan rest = token.span; *subscript;) {
        guint i = 0;
        while (i < indices->len && !g_str_has_suffix(subscript, indices->pdata[i]))
            i++;
        if (i == indices->len || first == 0 ||
            !find_part(rewriter->source, &rest, indices->pdata[i], &parts[--first]))
            return false;
        size_t length = strlen(subscript) - strlen(indices->pdata[i]);
        length -= length > 0 && subscript[length - 1] == '_';
        subscript[length] = '\0';
    }
    put_indexed(rewriter, token, name, parts + first, TL_MAX_SUBSCRIPTS - first);
    return true;
}

void tl_rewrite_indices(TlRewriter *rewriter) {
    g_autoptr(GPtrArray) indices = find_indices(rewriter);
    for (uint32_t at = 0; at < rewriter->end; at++) {
        const TlToken token = rewriter->in[at];
        g_autofree char *name =
            indices->len > 0 && token.kind == TL_TOKEN_NAME ? spelling(rewriter, at) : NULL;
        if (!name || is_declared(rewriter, name) || !take_indexed(rewriter, token, indices)) {
            tl_rewriter_put(rewriter, token);
        } else if (tl_rewriter_has(rewriter, at + 1, TL_TOKEN_PRIME)) {
            name[strcspn(name, "_")] = '\0';
            g_hash_table_add(rewriter->source->subscripted_states, g_steal_pointer(&name));
        }
    }
}

/* Beside an equation for x_i, x_0 and x_N are elements too. */
void tl_rewrite_fixed_indices(TlRewriter *rewriter) {
    GHashTable *stems = rewriter->source->subscripted_states;
    bool is_view = false;
    for (uint32_t at = 0; at < rewriter->end; at++) {
        const TlToken token = rewriter->in[at];
        if (token.starts_line || tl_rewriter_has(rewriter, at - 1, TL_TOKEN_SEMICOLON))
            is_view = tl_starts_view(rewriter->source, at);
        const bool may_be = g_hash_table_size(stems) > 0 && token.kind == TL_TOKEN_NAME && !is_view;
        g_autofree char *name = may_be ? spelling(rewriter, at) : NULL;
        char *subscript = name ? strchr(name, '_') : NULL;
        TlSpan rest = token.span;
        TlToken part;
        if (subscript)
            *subscript++ = '\0';
        if (subscript && *subscript && g_hash_table_contains(stems, name) &&
            (g_str_equal(subscript, "N") || g_str_equal(subscript, "n") ||
             subscript[strspn(subscript, "0123456789")] == '\0') &&
            find_part(rewriter->source, &rest, subscript, &part))
            put_indexed(rewriter, token, name, &part, 1);
        else
            tl_rewriter_put(rewriter, token);
    }
}
