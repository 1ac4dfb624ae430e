#include "model/syntax/ambiguity.h"

#include "base/i18n.h"

#include <string.h>

static bool is_bare(const TlTerm *term, TlOp op) {
    return term->kind == TL_TERM_OPERATION && term->op == op && !term->is_bracketed;
}

/* As in y(1 - y(t-1)) and z(x(t) - c), but not y(ln(y(t)) - 1). */
static bool looks_like_factor(const TlSource *source, uint32_t time) {
    const TlTerm *term = tl_source_term(source, time);
    if (!is_bare(term, TL_OP_ADD) && !is_bare(term, TL_OP_SUBTRACT))
        return false;
    uint32_t leading = time;
    while (is_bare(tl_source_term(source, leading), TL_OP_ADD) ||
           is_bare(tl_source_term(source, leading), TL_OP_SUBTRACT))
        leading = tl_source_operand(source, leading, 0);
    const TlTerm *first = tl_source_term(source, leading);
    return first->kind != TL_TERM_OPERATION || is_bare(first, TL_OP_NEGATE) ||
           is_bare(first, TL_OP_MULTIPLY);
}

bool tl_check_timeless_past(TlSource *source, uint32_t call, bool has_inner_time) {
    const TlTerm *term = tl_source_term(source, call);
    const TlExcerpt name = tl_source_excerpt(source, tl_source_clause(source, term->index)->name);
    const TlExcerpt inside = tl_source_excerpt(source, tl_source_term(source, call - 1)->span);
    const bool is_like_factor = term->order == 0 && looks_like_factor(source, call - 1);
    if (has_inner_time && !is_like_factor)
        return true;
    if (has_inner_time)
        tl_source_warning(source, term->span,
                          _("This is read as %1$s at the time %2$s. For a product, write "
                            "%1$s*(%2$s)."),
                          name.text, inside.text);
    else
        tl_source_error(source, term->span,
                        _("Write %1$s*(%2$s) for a product, or %1$s(t - …) for a past "
                          "value. A time that depends only on the state is written like "
                          "%1$s(ln(%1$s(t)))."),
                        name.text, inside.text);
    uint32_t opening = tl_source_term(source, call - 1)->span.start;
    while (opening > term->span.start && source->text[opening - 1] == ' ')
        opening--;
    if (opening > term->span.start && source->text[--opening] == '(' &&
        !memchr(source->text + term->span.start + 1, '\\',
                opening - MIN(opening, term->span.start + 1)))
        tl_source_offer_edit(source, (TlSpan){opening, opening}, "*", is_like_factor);
    return has_inner_time;
}

/* A product's right factor, without any power that it is raised to. */
static const TlTerm *right_factor(const TlSource *source, uint32_t product) {
    const bool is_raised = is_bare(tl_source_term(source, product - 1), TL_OP_POWER);
    return tl_source_term(source,
                          is_raised ? tl_source_operand(source, product - 1, 0) : product - 1);
}

const TlTerm *tl_product_looks_like_call(const TlSource *source, uint32_t product) {
    if (!right_factor(source, product)->bracket)
        return NULL;
    uint32_t last = tl_source_operand(source, product, 0);
    while (is_bare(tl_source_term(source, last), TL_OP_MULTIPLY) ||
           is_bare(tl_source_term(source, last), TL_OP_NEGATE))
        last--;
    if (is_bare(tl_source_term(source, last), TL_OP_POWER))
        last = tl_source_operand(source, last, 0);
    const TlTerm *name = tl_source_term(source, last);
    return name->kind == TL_TERM_NAME && !name->is_bracketed ? name : NULL;
}

bool tl_check_product_like_call(TlSource *source, uint32_t product, const TlTerm *name,
                                bool varies) {
    const TlTerm *factor = right_factor(source, product);
    const TlSpan place = {name->span.start, MAX(name->span.start, factor->span.end)};
    const TlExcerpt shown = tl_source_excerpt(source, name->span);
    const bool is_adjacent = name->span.end == factor->span.start;
    if (!tl_clause_is_state(tl_source_clause(source, name->index))) {
        if (!is_adjacent || (!varies && factor->kind != TL_TERM_TIME))
            return true;
        return tl_source_error(
            source, place,
            _("“%1$s” is not a function. Write %1$s*(…) for a product, or define "
              "it as %1$s(t) = … to take it at any time."),
            shown.text);
    }
    if (factor->bracket != '(')
        return !is_adjacent ||
               tl_source_error(source, place,
                               _("Write %1$s(…) with round brackets for a past value, or %1$s*(…) "
                                 "for a product."),
                               shown.text);
    const TlExcerpt time = tl_source_excerpt(source, factor->span);
    const TlExcerpt power = tl_source_excerpt(
        source, (TlSpan){name->span.end, MAX(name->span.end, factor->span.start)});
    tl_source_error(
        source, place,
        _("Write %1$s%2$s%3$s for a power of a value at a time, or %1$s%3$s*%2$s for a product."),
        shown.text, time.text, power.text);
    g_autofree char *raised = g_strconcat(time.text, power.text, NULL);
    if (!strstr(raised, "…") && name->span.end <= factor->span.start)
        tl_source_offer_edit(source, (TlSpan){name->span.end, factor->span.end}, raised, true);
    return tl_source_offer_edit(source, (TlSpan){factor->span.start, factor->span.start}, "*",
                                false);
}

/* The operand that is written last in a tree. */
static const TlTerm *last_operand(const TlSource *source, uint32_t root) {
    while (is_bare(tl_source_term(source, root), TL_OP_ADD) ||
           is_bare(tl_source_term(source, root), TL_OP_SUBTRACT) ||
           is_bare(tl_source_term(source, root), TL_OP_MULTIPLY) ||
           is_bare(tl_source_term(source, root), TL_OP_DIVIDE) ||
           is_bare(tl_source_term(source, root), TL_OP_NEGATE))
        root--;
    return tl_source_term(source, root);
}

/* Copying from a PDF flattens e^{−t}, 10^{−3} and 2e^{−3t}, and keeps the typeset minus. */
static bool may_have_lost_exponent(const TlSource *source, const TlTerm *term) {
    const char *start = source->text + term->span.start, *after = source->text + term->span.end;
    if (term->is_bracketed)
        return false;
    if (term->kind == TL_TERM_NUMBER && g_strstr_len(start, after - start, "e−"))
        return g_unichar_isalpha(g_utf8_get_char(after));
    if (g_utf8_get_char(after) != u'−')
        return false;
    const gunichar next = g_utf8_get_char(g_utf8_next_char(after));
    return term->kind == TL_TERM_CONSTANT
               ? term->value == G_E && !g_unichar_isspace(next)
               : term->kind == TL_TERM_NUMBER && term->value == 10 && g_unichar_isdigit(next);
}

static void check_bracketed_factor(TlSource *source, uint32_t product, uint32_t root) {
    const TlTerm *factor = tl_source_term(source, product - 1);
    const TlTerm *before = last_operand(source, factor->first - 1);
    const bool is_adjacent = before->span.end == factor->span.start;
    if (factor->bracket == '[' && is_adjacent && before->kind == TL_TERM_NAME &&
        !before->is_bracketed && before->subscript_count == 0 &&
        (factor->kind == TL_TERM_INDEX || factor->kind == TL_TERM_NUMBER)) {
        tl_source_warning(source, before->span,
                          _("“%1$s” has no elements, so this is read as a product. A list is "
                            "written with commas, like %1$s = [1, 2]."),
                          tl_source_excerpt(source, before->span).text);
    } else if (factor->bracket == '(' && !is_adjacent && factor->kind == TL_TERM_NUMBER &&
               tl_source_term(source, root)->kind == TL_TERM_EQUATION &&
               factor->span.end == tl_source_term(source, root)->span.end) {
        tl_source_warning(
            source, factor->span,
            _("This is read as a factor. If it is the equation's number, delete it."));
        tl_source_offer_edit(source, factor->span, "", false);
    }
}

/* x' = -x  t > 0 is a comparison of the product with 0. */
static void check_loose_condition(TlSource *source, uint32_t equation) {
    const TlTerm *right = tl_source_term(source, equation - 1);
    const bool is_joined = is_bare(right, TL_OP_AND);
    const uint32_t test = equation - 1 - is_joined;
    if (!is_bare(tl_source_term(source, test), TL_OP_LESS) &&
        !is_bare(tl_source_term(source, test), TL_OP_LESS_EQUAL))
        return;
    const uint32_t compared = tl_source_operand(source, test, 0);
    const TlTerm *last = last_operand(source, compared);
    const bool is_loose =
        is_joined ? g_strstr_len(source->text + right->span.start,
                                 MAX(right->span.start, last->span.start) - right->span.start,
                                 "&&") != NULL
                  : last[1].is_juxtaposed;
    if (last->kind == TL_TERM_TIME && is_loose)
        tl_source_warning(source, last->span,
                          _("This comparison makes the whole right-hand side 0 or 1. If it is a "
                            "condition, put a comma before it."));
}

void tl_warn_of_misreadings(TlSource *source, uint32_t root) {
    if (tl_source_term(source, root)->kind == TL_TERM_EQUATION)
        check_loose_condition(source, root);
    for (uint32_t i = tl_source_term(source, root)->first; i <= root; i++) {
        const TlTerm *term = tl_source_term(source, i);
        if (term->is_juxtaposed)
            check_bracketed_factor(source, i, root);
        else if (term->operand_count == 0 && may_have_lost_exponent(source, term))
            tl_source_warning(source, term->span,
                              _("An exponent may have been lost in copying. If so, write it like "
                                "e^(-2t) or 10^(-3)."));
    }
}
