#pragma once

/* What read-formula.c and read-operand.c share. */

#include "model/syntax/reader.h"

typedef struct {
    TlCursor cursor;
    TlSource *source;
    const GPtrArray *arguments; /* the keys of those of the function being defined */
    uint32_t first_argument;    /* its token */
    int depth;
    uint32_t variable; /* the token that names the variable of integration, or TL_NONE */
    bool is_in_limit;  /* of an integral */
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

/* Follows a rule one level deeper, within the limit on nesting. */
bool tl_parser_read_nested(TlParser *parser, TlRule rule);

bool tl_parser_read_expression(TlParser *parser);
bool tl_parser_read_primary(TlParser *parser);
bool tl_parser_read_number(TlParser *parser);

/* After the word `integral`. */
bool tl_parser_read_integral(TlParser *parser, TlSpan keyword);
bool tl_parser_is_variable(const TlParser *parser, const char *name);
bool tl_parser_add_infinity(TlParser *parser, TlSpan name);
