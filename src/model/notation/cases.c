/* Piecewise formulas become nested ifs: LaTeX's cases, which the first pass has left as
 * \begin{VALUE, CONDITION \\ …}, and Mathematica's Piecewise[{{VALUE, CONDITION}, …}, DEFAULT].
 * What is malformed stays as it is, for the readers to report. */

#include "base/i18n.h"
#include "base/number.h"
#include "model/notation/rewriter.h"

typedef struct {
    TlRewriter *rewriter;
    TlSpan head;
    unsigned open;          /* ifs that are still to be closed */
    GHashTable *boundaries; /* two compared operands -> how often they are compared */
} Cases;

static char *spell_range(const TlRewriter *rewriter, TlTokenRange range) {
    GString *text = g_string_new(NULL);
    for (uint32_t at = range.first; at < range.end; at++) {
        g_autofree char *part = tl_source_key(rewriter->source, rewriter->in[at].span);
        const TlToken token = rewriter->in[at];
        if (token.kind == TL_TOKEN_NUMBER) /* "1." may end the sentence */
            g_string_append(text, tl_number_exact(tl_source_number(rewriter->source, token)).text);
        else
            g_string_append(text, part);
    }
    return g_string_free(text, FALSE);
}

static void put_comparison(Cases *cases, TlTokenRange left, TlTokenKind kind, TlSpan sign,
                           TlTokenRange right) {
    TlRewriter *rewriter = cases->rewriter;
    tl_rewriter_put_range(rewriter, left.first, left.end);
    tl_rewriter_put_sign(rewriter, kind, sign);
    tl_rewriter_put_range(rewriter, right.first, right.end);
    g_autofree char *a = spell_range(rewriter, left), *b = spell_range(rewriter, right);
    const bool is_sorted = g_strcmp0(a, b) < 0;
    char *key = g_strjoin(" ", is_sorted ? a : b, is_sorted ? b : a, NULL);
    const guint count = GPOINTER_TO_UINT(g_hash_table_lookup(cases->boundaries, key));
    g_hash_table_insert(cases->boundaries, key, GUINT_TO_POINTER(count + 1));
}

/* u ∈ [a, b), where one end may be infinite. */
static bool put_interval(Cases *cases, TlTokenRange subject, uint32_t end) {
    TlRewriter *rewriter = cases->rewriter;
    const uint32_t open = subject.end + 1, closing = end - 1;
    TlRewriter inside = *rewriter;
    inside.end = closing;
    const uint32_t comma = tl_rewriter_find(&inside, open + 1, TL_TOKEN_COMMA);
    if (open >= end || rewriter->partners[open] != closing || comma == TL_NONE ||
        rewriter->in[open].bracket == '{')
        return false;
    const TlSpan sign = rewriter->in[subject.end].span;
    const bool has_low = !tl_rewriter_is(rewriter, comma - 1, "inf");
    const bool has_high = !tl_rewriter_is(rewriter, closing - 1, "inf");
    if (has_low)
        put_comparison(cases, subject,
                       rewriter->in[open].bracket == '[' ? TL_TOKEN_GREATER_EQUAL
                                                         : TL_TOKEN_GREATER,
                       sign, (TlTokenRange){open + 1, comma});
    if (has_low && has_high)
        tl_rewriter_put_sign(rewriter, TL_TOKEN_AND, sign);
    if (has_high)
        put_comparison(cases, subject,
                       rewriter->in[closing].bracket == ']' ? TL_TOKEN_LESS_EQUAL : TL_TOKEN_LESS,
                       sign, (TlTokenRange){comma + 1, closing});
    return has_low || has_high;
}

/* The next token from `at` on that compares or joins comparisons; else `end`. */
static uint32_t find_relation(const TlRewriter *rewriter, uint32_t at, uint32_t end) {
    while (at < end && rewriter->in[at].kind < TL_TOKEN_AND && !tl_rewriter_is(rewriter, at, "in"))
        at = tl_rewriter_skip(rewriter, at);
    return MIN(at, end);
}

/* a < u < b becomes a < u and u < b. False unless every part is a comparison or in brackets. */
static bool put_condition(Cases *cases, uint32_t first, uint32_t end) {
    TlRewriter *rewriter = cases->rewriter;
    TlTokenRange left = {first, find_relation(rewriter, first, end)};
    for (bool has_compared = false;;) {
        const TlToken sign = tl_rewriter_token(rewriter, left.end < end ? left.end : TL_NONE);
        const TlTokenRange right = {left.end + 1, find_relation(rewriter, left.end + 1, end)};
        const bool compares = sign.kind >= TL_TOKEN_LESS || sign.kind == TL_TOKEN_NAME;
        if (left.first == left.end || (compares && right.first == right.end))
            return false;
        if (compares && has_compared)
            tl_rewriter_put_sign(rewriter, TL_TOKEN_AND, sign.span);
        if (sign.kind >= TL_TOKEN_LESS)
            put_comparison(cases, left, sign.kind, sign.span, right);
        else if (compares ? !put_interval(cases, left, right.end)
                          : !has_compared && rewriter->partners[left.first] != left.end - 1)
            return false;
        if (!compares && !has_compared)
            tl_rewriter_put_range(rewriter, left.first, left.end);
        if (left.end == end)
            return true;
        if (!compares)
            tl_rewriter_put(rewriter, sign);
        has_compared = compares;
        left = right;
    }
}

static void open_if(Cases *cases) {
    const TlSpan word = {cases->head.start + 1, cases->head.end};
    tl_rewriter_put_spelled(cases->rewriter, TL_TOKEN_NAME, word, "if");
    tl_rewriter_put_bracket(cases->rewriter, '(', tl_span_end(word));
    cases->open++;
}

static void put_branch(const Cases *cases, TlTokenRange value) {
    TlRewriter *rewriter = cases->rewriter;
    const TlSpan after = tl_span_end(rewriter->in[value.end - 1].span);
    tl_rewriter_put_sign(rewriter, TL_TOKEN_COMMA, after);
    tl_rewriter_put_range(rewriter, value.first, value.end);
    tl_rewriter_put_sign(rewriter, TL_TOKEN_COMMA, after);
}

static bool is_separator(const TlRewriter *rewriter, uint32_t at) {
    static const char *const words[] = {"if",   "for",       "when", "otherwise",
                                        "else", "elsewhere", ".",    NULL};
    g_autofree char *word = tl_source_copy(rewriter->source, rewriter->in[at].span);
    return rewriter->in[at].kind == TL_TOKEN_COMMA || g_strv_contains(words, word);
}

/* The tokens up to the next separator in a row; none at its end. */
static TlTokenRange next_cell(const TlRewriter *rewriter, TlTokenRange *row) {
    while (row->first < row->end && is_separator(rewriter, row->first))
        row->first++;
    const uint32_t first = row->first;
    while (row->first < row->end && !is_separator(rewriter, row->first))
        row->first = tl_rewriter_skip(rewriter, row->first);
    return (TlTokenRange){first, row->first};
}

static bool put_conditions(Cases *cases, TlTokenRange row) {
    TlTokenRange cell = next_cell(cases->rewriter, &row);
    const TlSpan place = cases->rewriter->in[cell.first].span;
    for (bool is_first = true; cell.first < cell.end; is_first = false) {
        if (!is_first)
            tl_rewriter_put_sign(cases->rewriter, TL_TOKEN_AND, place);
        tl_rewriter_put_bracket(cases->rewriter, '(', place);
        if (!put_condition(cases, cell.first, cell.end))
            return false;
        tl_rewriter_put_bracket(cases->rewriter, ')',
                                tl_span_end(cases->rewriter->in[cell.end - 1].span));
        cell = next_cell(cases->rewriter, &row);
    }
    return true;
}

/* Rows that cover everything name each boundary from both its sides. */
static void warn_of_gaps(const Cases *cases) {
    GHashTableIter boundaries;
    g_hash_table_iter_init(&boundaries, cases->boundaries);
    for (gpointer count; g_hash_table_iter_next(&boundaries, NULL, &count);) {
        if (GPOINTER_TO_UINT(count) > 1)
            continue;
        tl_source_warning(cases->rewriter->source, cases->head,
                          _("These cases may leave a gap. Where no condition holds, the last row "
                            "is used."));
        return;
    }
}

static bool put_rows(Cases *cases, uint32_t first, uint32_t end) {
    TlRewriter *rewriter = cases->rewriter;
    end -= tl_rewriter_is(rewriter, end - 1, "\\\\");
    for (TlTokenRange row = {first, first}; row.first < end; row.first = ++row.end) {
        while (row.end < end && !tl_rewriter_is(rewriter, row.end, "\\\\"))
            row.end = tl_rewriter_skip(rewriter, row.end);
        const TlTokenRange value = next_cell(rewriter, &row);
        TlTokenRange rest = row;
        const bool has_condition = next_cell(rewriter, &rest).first < row.end;
        if (value.first == value.end || (row.end < end && !has_condition))
            return false;
        if (row.end < end)
            open_if(cases);
        const guint before = rewriter->out->len;
        if (!put_conditions(cases, row))
            return false;
        if (row.end < end) {
            put_branch(cases, value);
            continue;
        }
        g_array_set_size(rewriter->out, before);
        tl_rewriter_put_range(rewriter, value.first, value.end);
        if (has_condition)
            warn_of_gaps(cases);
        return true;
    }
    return false;
}

/* From the list's opening brace to the bracket that ends the call. */
static bool put_pieces(Cases *cases, uint32_t list, uint32_t end) {
    TlRewriter *rewriter = cases->rewriter;
    const uint32_t list_end = tl_rewriter_closing(rewriter, list, '{');
    if (list_end == TL_NONE ||
        (list_end + 1 < end && !tl_rewriter_has(rewriter, list_end + 1, TL_TOKEN_COMMA)))
        return false;
    TlTokenRange otherwise = {list_end + 2, end};
    for (uint32_t at = list + 1; at < list_end;) {
        TlRewriter piece = *rewriter;
        piece.end = tl_rewriter_closing(rewriter, at, '{');
        const uint32_t comma =
            piece.end == TL_NONE ? TL_NONE : tl_rewriter_find(&piece, at + 1, TL_TOKEN_COMMA);
        if (comma == TL_NONE)
            return false;
        if (comma + 2 == piece.end && tl_rewriter_is(rewriter, comma + 1, "True")) {
            otherwise = (TlTokenRange){at + 1, comma};
            break;
        }
        open_if(cases);
        if (!put_condition(cases, comma + 1, piece.end))
            return false;
        put_branch(cases, (TlTokenRange){at + 1, comma});
        at = piece.end + 1 + tl_rewriter_has(rewriter, piece.end + 1, TL_TOKEN_COMMA);
    }
    if (otherwise.first < otherwise.end)
        tl_rewriter_put_range(rewriter, otherwise.first, otherwise.end);
    else
        tl_rewriter_put_spelled(rewriter, TL_TOKEN_NUMBER, rewriter->in[list_end].span, "0");
    return true;
}

static bool take_cases(TlRewriter *rewriter) {
    const uint32_t at = rewriter->at;
    const bool is_tex = tl_rewriter_is(rewriter, at, "\\begin");
    const uint32_t closing = tl_rewriter_closing(rewriter, at + 1, is_tex ? '{' : '(');
    if (closing == TL_NONE || (!is_tex && (rewriter->in[at].dialect != TL_DIALECT_MATHEMATICA ||
                                           !tl_rewriter_is(rewriter, at, "Piecewise"))))
        return false;
    g_autoptr(GHashTable) boundaries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Cases cases = {rewriter, rewriter->in[at].span, 0, boundaries};
    const guint before = rewriter->out->len;
    tl_rewriter_put_bracket(rewriter, '{', cases.head);
    tl_rewriter_last(rewriter)->style = TL_STYLE_BUILT_IN;
    rewriter->at = closing + 1;
    if (!(is_tex ? put_rows : put_pieces)(&cases, at + 2, closing)) {
        g_array_set_size(rewriter->out, before);
        tl_rewriter_put_range(rewriter, at, rewriter->at);
        return true;
    }
    const TlSpan end = tl_span_end(rewriter->in[closing].span);
    while (cases.open-- > 0)
        tl_rewriter_put_bracket(rewriter, ')', end);
    tl_rewriter_put_bracket(rewriter, '}', end);
    return true;
}

void tl_rewrite_cases(TlRewriter *rewriter) {
    while (rewriter->at < rewriter->end)
        if (!take_cases(rewriter))
            tl_rewriter_put(rewriter, rewriter->in[rewriter->at++]);
}
