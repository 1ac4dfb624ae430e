/* sum(EXPR, j, A, B). Its terms are A B RANGE EXPR SUM, so that the bounds are known when the
 * expander comes to the summand. */

#include "base/i18n.h"
#include "model/syntax/parser.h"

static bool refuse_form(TlParser *parser, TlSpan place) {
    return tl_source_error(parser->source, place,
                           _("Write a sum with its term, index and bounds, like “%s”."),
                           "sum(x[j], j, 1, N)");
}

bool tl_parser_read_index(TlParser *parser) {
    const bool was_in_index = parser->is_in_index;
    parser->is_in_index = true;
    const bool is_read = tl_parser_read_nested(parser, tl_parser_read_expression);
    parser->is_in_index = was_in_index;
    return is_read;
}

/* With a state j, j(t - 1) would silently be a product. */
bool tl_check_index_name(TlSource *source, TlSpan name) {
    const uint32_t index = tl_source_find(source, name);
    const TlClauseKind kind =
        index == TL_NONE ? TL_CLAUSE_DEFINITION : tl_source_clause(source, index)->kind;
    return (!tl_source_is(source, name, "t") && kind != TL_CLAUSE_EQUATION &&
            kind != TL_CLAUSE_FUNCTION && kind != TL_CLAUSE_FAMILY) ||
           tl_source_error(source, name,
                           _("“%s” already has a meaning. Give the index another name."),
                           tl_source_excerpt(source, name).text);
}

/* Whether the terms from `first` on need nothing of what surrounds the sum. */
static bool is_closed(const TlParser *parser, uint32_t first) {
    for (uint32_t i = first; i < parser->source->terms->len; i++) {
        const TlTerm *term = tl_source_term(parser->source, i);
        if (term->kind == TL_TERM_ARGUMENT || term->kind == TL_TERM_VARIABLE ||
            (term->kind == TL_TERM_INDEX && term->level < parser->indices->len))
            return false;
    }
    return true;
}

bool tl_parser_read_sum(TlParser *parser, TlSpan keyword) {
    TlSource *source = parser->source;
    TlCursor *cursor = &parser->cursor;
    const TlToken opening = tl_parser_peek(parser);
    const uint32_t first = source->terms->len;
    cursor->at++;
    const TlTokenRange summand = tl_cursor_skip_value(cursor, NULL);
    const uint32_t variable = cursor->at + 1;
    if (!tl_parser_accept(parser, TL_TOKEN_COMMA) || !tl_parser_accept(parser, TL_TOKEN_NAME))
        return refuse_form(parser, keyword);
    if (!tl_check_index_name(source, tl_source_token(source, variable).span))
        return false;
    for (int bound = 0; bound < 2; bound++) {
        if (!tl_parser_accept(parser, TL_TOKEN_COMMA))
            return refuse_form(parser, keyword);
        if (!tl_parser_read_index(parser))
            return false;
    }
    if (!tl_parser_close(parser, opening))
        return false;
    tl_parser_add(parser, keyword.start,
                  (TlTerm){.kind = TL_TERM_RANGE, .index = variable, .operand_count = 2});
    const uint32_t range = tl_parser_last_index(parser), after = cursor->at;

    cursor->at = summand.first;
    g_array_append_val(parser->indices, variable);
    const bool is_read = tl_parser_read_nested(parser, tl_parser_read_expression);
    g_array_set_size(parser->indices, parser->indices->len - 1);
    if (!is_read || (cursor->at != summand.end && !tl_cursor_unexpected(cursor)))
        return false;
    cursor->at = after;
    tl_source_term(source, range)->end = source->terms->len;
    tl_source_term(source, range)->is_closed = is_closed(parser, first);
    return tl_parser_add(parser, keyword.start,
                         (TlTerm){.kind = TL_TERM_SUM, .index = variable, .operand_count = 2});
}
