#pragma once

/* What the files that read expressions share. */

#include "model/syntax/reader.h"

typedef struct {
    TlCursor cursor;
    TlSource *source;
    const GPtrArray *arguments; /* the keys of those of the function being defined */
    uint32_t first_argument;    /* its token */
    int depth;
    uint32_t variable; /* the token that names the variable of integration, or TL_NONE */
    bool is_in_limit;  /* of an integral */
    bool is_in_index;  /* a subscript or a bound */
    GArray *indices;   /* the tokens that name those in scope: of `for`, then of sums */
    uint32_t loop_count;
    char factors[TL_MAX_PRODUCT_BYTES + 1]; /* the rest of the next token, a product such as xy */
} TlParser;

typedef bool (*TlRule)(TlParser *parser);

static inline TlToken tl_parser_peek(const TlParser *parser) {
    return tl_cursor_peek(&parser->cursor, 0);
}

static inline bool tl_parser_accept(TlParser *parser, TlTokenKind kind) {
    return tl_cursor_accept(&parser->cursor, kind);
}

static inline uint32_t tl_parser_last_index(const TlParser *parser) {
    return parser->source->terms->len - 1;
}

static inline TlTerm *tl_parser_last_term(const TlParser *parser) {
    return tl_source_term(parser->source, tl_parser_last_index(parser));
}

static inline TlExcerpt tl_parser_quote(const TlParser *parser, TlSpan span) {
    return tl_source_excerpt(parser->source, span);
}

/* The term reaches from `start` to the token just read. Its operands are the last ones added. */
bool tl_parser_add(TlParser *parser, uint32_t start, TlTerm term);
bool tl_parser_add_operation(TlParser *parser, uint32_t start, TlOp op);
TlSpan tl_parser_span_from(const TlParser *parser, uint32_t start);

/* Follows a rule one level deeper, within the limit on nesting. */
bool tl_parser_read_nested(TlParser *parser, TlRule rule);

bool tl_parser_read_expression(TlParser *parser);
bool tl_parser_read_primary(TlParser *parser);
bool tl_parser_read_power(TlParser *parser);
bool tl_parser_read_number(TlParser *parser);
bool tl_parser_read_name(TlParser *parser);
bool tl_parser_read_index(TlParser *parser);
bool tl_parser_close(TlParser *parser, TlToken opening);

/* Each goes on after the name. */
bool tl_parser_read_call(TlParser *parser, TlSpan name, TlTerm call);
bool tl_parser_read_function(TlParser *parser, TlSpan name, TlOp op);
bool tl_parser_read_sum(TlParser *parser, TlSpan keyword);

bool tl_check_index_name(TlSource *source, TlSpan name);

/* After the word `integral`. */
bool tl_parser_read_integral(TlParser *parser, TlSpan keyword);
bool tl_parser_is_variable(const TlParser *parser, const char *name);
bool tl_parser_add_infinity(TlParser *parser, TlSpan name);
