#pragma once

#include "model/xpp/file.h"

/* Shared by the two halves of the formula parser: formula.c has the operators and operands.c what
 * starts with a name. Whatever returns a tree returns NULL after an error. */
typedef struct {
    TlXppFile *file;
    const char *at;
    TlXppSymbol *owner;  /* whose definition this is, or NULL */
    const double *index; /* of the innermost sum or of the array, or NULL */
    bool in_brackets;    /* the index is j, not i' */
    bool after_inner_sum;
} TlXppParser;

TlXppExpr *tl_xpp_new_expr(TlXppParser *parser, TlXppExprKind kind, const char *at);
TlXppExpr *tl_xpp_new_number(TlXppParser *parser, double number, const char *at);
TlXppExpr *tl_xpp_join(TlXppParser *parser, TlXppExpr *left, const TlXppOperator *infix,
                       TlXppExpr *right);

/* These skip blanks, and then the token if it is there. */
bool tl_xpp_accept(TlXppParser *parser, const char *token);
bool tl_xpp_expect(TlXppParser *parser, const char *token);

TlXppExpr *tl_xpp_parse_expression(TlXppParser *parser);
/* The expression and the token that must follow it. */
TlXppExpr *tl_xpp_parse_until(TlXppParser *parser, const char *token);
TlXppExpr *tl_xpp_parse_named(TlXppParser *parser);
