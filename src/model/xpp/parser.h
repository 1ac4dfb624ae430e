#pragma once

#include "model/xpp/file.h"

/* Shared by the parts of the formula parser: formula.c has the operators and operands.c what starts
 * with a name. Whatever returns a tree returns NULL after an error. */
typedef struct {
    TlXppFile *file;
    const char *at;
    TlXppSymbol *owner;  /* whose definition this is, or NULL */
    const double *index; /* of the innermost sum or of the array, or NULL */
    bool in_brackets;    /* the index is j, not i' */
    bool after_inner_sum;
    TlXppMoment moment;
    TlXppEvent *event; /* whose assignment this is, or NULL */
    bool draws_once;   /* it is computed only at the start */
} TlXppParser;

TlXppExpr *tl_xpp_new_expr(TlXppParser *parser, TlXppExprKind kind, const char *at);
TlXppExpr *tl_xpp_new_number(TlXppParser *parser, double number, const char *at);
TlXppExpr *tl_xpp_join(TlXppParser *parser, TlXppExpr *left, const TlXppOperator *infix,
                       TlXppExpr *right);
/* The same by the operator's or function's spelling, and NULL for an operand that is. */
TlXppExpr *tl_xpp_combine(TlXppParser *parser, TlXppExpr *left, const char *infix,
                          TlXppExpr *right);
TlXppExpr *tl_xpp_apply(TlXppParser *parser, const char *function, TlXppExpr *operand);

/* These skip blanks, and then the token if it is there. */
bool tl_xpp_accept(TlXppParser *parser, const char *token);
bool tl_xpp_expect(TlXppParser *parser, const char *token);

TlXppExpr *tl_xpp_parse_expression(TlXppParser *parser);
/* The expression and the token that must follow it. */
TlXppExpr *tl_xpp_parse_until(TlXppParser *parser, const char *token);
TlXppExpr *tl_xpp_parse_named(TlXppParser *parser);
/* Up to the end of the text. */
TlXppExpr *tl_xpp_parse_whole(TlXppParser *parser);
/* The value of a number that decides which terms there are. */
bool tl_xpp_fixed_count(TlXppParser *parser, TlXppExpr *expr, double *count);

/* In references.c. */
TlXppArgument *tl_xpp_find_argument(const TlXppParser *parser, const char *name, size_t length);
TlXppExpr *tl_xpp_refer_to(TlXppParser *parser, TlXppSymbol *symbol, const char *at);
/* The symbol that is declared so many places after `base`. */
TlXppSymbol *tl_xpp_shifted(TlXppParser *parser, const TlXppSymbol *base, double offset,
                            const char *at);
TlXppExpr *tl_xpp_delayed(TlXppParser *parser, TlXppSymbol *state, TlXppExpr *lag, const char *at);
TlXppExpr *tl_xpp_parse_integral(TlXppParser *parser, const char *at);

/* In events.c. XPPAUT assigns to states one after another, and the language all at once. So this is
 * what the parser's event has assigned to the symbol already, or NULL. */
TlXppExpr *tl_xpp_assigned_value(TlXppParser *parser, const TlXppSymbol *symbol, const char *at);

/* In random.c. */
TlXppExpr *tl_xpp_parse_random(TlXppParser *parser, const char *at, bool is_normal);
void tl_xpp_use_noise(TlXppFile *file, TlXppSymbol *noise);

/* In networks.c. */
bool tl_xpp_define_network(TlXppFile *file, TlXppSymbol *symbol);
TlXppExpr *tl_xpp_parse_element(TlXppParser *parser, TlXppSymbol *symbol, const char *at);
