#include "model/xpp/formula.h"

#include "base/i18n.h"
#include "model/xpp/other-files.h"
#include "model/xpp/parser.h"
#include "model/xpp/scan.h"
#include "model/xpp/values.h"

#include <math.h>

enum {
    MAX_TREE_DEPTH = 200,
    NODE_WORK = 6, /* so that the budget of work bounds the memory too */
};

TlXppExpr *tl_xpp_new_expr(TlXppParser *parser, TlXppExprKind kind, const char *at) {
    TlXppExpr *expr = g_new(TlXppExpr, 1);
    *expr = (TlXppExpr){.kind = kind, .at = at};
    parser->file->work += NODE_WORK;
    return tl_xpp_keep(parser->file, expr);
}

TlXppExpr *tl_xpp_new_number(TlXppParser *parser, double number, const char *at) {
    TlXppExpr *expr = tl_xpp_new_expr(parser, TL_XPP_EXPR_NUMBER, at);
    expr->number = number;
    return expr;
}

TlXppExpr *tl_xpp_join(TlXppParser *parser, TlXppExpr *left, const TlXppOperator *infix,
                       TlXppExpr *right) {
    bool groups_left = infix->rank != TL_XPP_RANK_POWER;
    TlXppExpr *chain = left;
    if (!groups_left || left->kind != TL_XPP_EXPR_CHAIN || tl_xpp_level(left) != infix->level) {
        chain = tl_xpp_new_expr(parser, TL_XPP_EXPR_CHAIN, left->at);
        tl_xpp_add_operand(chain, left);
    }
    right->link = infix;
    tl_xpp_add_operand(chain, right);
    if (chain->depth <= MAX_TREE_DEPTH)
        return chain;
    tl_xpp_fail(parser->file, right->at, _("This formula is nested too deeply. The limit is %d."),
                MAX_TREE_DEPTH);
    return NULL;
}

TlXppExpr *tl_xpp_combine(TlXppParser *parser, TlXppExpr *left, const char *infix,
                          TlXppExpr *right) {
    return left && right ? tl_xpp_join(parser, left, tl_xpp_find_infix(infix), right) : NULL;
}

TlXppExpr *tl_xpp_apply(TlXppParser *parser, const char *function, TlXppExpr *operand) {
    if (!operand)
        return NULL;
    TlXppExpr *call = tl_xpp_new_expr(parser, TL_XPP_EXPR_PREFIX, operand->at);
    call->prefix = tl_xpp_find_prefix(function, strlen(function));
    tl_xpp_add_operand(call, operand);
    return call;
}

bool tl_xpp_accept(TlXppParser *parser, const char *token) {
    parser->at += tl_xpp_blank_length(parser->at);
    if (!tl_xpp_starts_with(parser->at, token))
        return false;
    parser->at += strlen(token);
    return true;
}

bool tl_xpp_expect(TlXppParser *parser, const char *token) {
    return tl_xpp_accept(parser, token) ||
           tl_xpp_fail(parser->file, parser->at, _("“%s” is expected here."), token);
}

TlXppExpr *tl_xpp_parse_until(TlXppParser *parser, const char *token) {
    TlXppExpr *expr = tl_xpp_parse_expression(parser);
    return expr && tl_xpp_expect(parser, token) ? expr : NULL;
}

static TlXppExpr *parse_number(TlXppParser *parser) {
    const char *at = parser->at;
    size_t length;
    double number = tl_xpp_leading_number(at, &length);
    parser->at += length;
    if (isfinite(number))
        return tl_xpp_new_number(parser, number, at);
    tl_xpp_fail(parser->file, at, _("This number is too large."));
    return NULL;
}

static void warn_of_comparison(TlXppParser *parser, const char *at) {
    tl_xpp_warn(parser->file, at,
                _("XPPAUT compares before it does arithmetic, so that 5-1>2 means 5-(1>2). "
                  "That meaning is kept here: check the brackets."));
}

static TlXppExpr *parse_rank(TlXppParser *parser, TlXppRank rank, bool *compares);

/* signed = ("-" | "+" | "not") power. XPPAUT allows a sign only at the start of a formula; after ^
 * or a comparison it takes one operand here. */
static TlXppExpr *parse_signed(TlXppParser *parser, size_t length, TlXppRank rank) {
    const char *at = parser->at;
    parser->at += length;
    bool compares = false;
    TlXppExpr *operand = parse_rank(parser, rank, &compares);
    if (!operand || *at == '+')
        return operand;
    if (compares && *at == '-')
        warn_of_comparison(parser, at);
    TlXppExpr *expr = tl_xpp_new_expr(parser, TL_XPP_EXPR_PREFIX, at);
    expr->prefix = tl_xpp_find_prefix(at, length);
    tl_xpp_add_operand(expr, operand);
    return expr;
}

/* operand = number | "(" expression ")" | signed | named */
static TlXppExpr *parse_operand(TlXppParser *parser, TlXppRank rank_after_sign) {
    if (tl_xpp_accept(parser, "("))
        return tl_xpp_parse_until(parser, ")");
    const char *at = parser->at;
    size_t name_length = tl_xpp_name_length(at);
    if (*at == '-' || *at == '+')
        return parse_signed(parser, 1, rank_after_sign);
    if (tl_xpp_is_word(at, name_length, "not") && !tl_xpp_find(parser->file, at, name_length))
        return parse_signed(parser, name_length, rank_after_sign);
    /* 2k is a name only if something has that name. */
    if (name_length > 0 && (!g_ascii_isdigit(*at) || tl_xpp_find(parser->file, at, name_length) ||
                            tl_xpp_find_argument(parser, at, name_length)))
        return tl_xpp_parse_named(parser);
    if (tl_xpp_number_length(at) > 0)
        return parse_number(parser);
    tl_xpp_fail(parser->file, at, _("A number, a name or “(” is expected here."));
    return NULL;
}

static TlXppExpr *parse_guarded_operand(TlXppParser *parser, TlXppRank rank_after_sign) {
    if (!tl_xpp_spend(parser->file, parser->at, 0) || !tl_xpp_descend(parser->file, parser->at))
        return NULL;
    TlXppExpr *expr = parse_operand(parser, rank_after_sign);
    tl_xpp_ascend(parser->file);
    return expr;
}

/* expression = product {("+" | "-" | "|") product}
 * product    = power {("*" | "/" | "&") power}
 * power      = operand {("^" | "**" | comparison) operand}
 * `compares` tells whether the result is a comparison with no brackets around it. */
static TlXppExpr *parse_rank(TlXppParser *parser, TlXppRank rank, bool *compares) {
    bool left_compares = false;
    TlXppExpr *left =
        parse_guarded_operand(parser, rank == TL_XPP_RANK_OPERAND ? rank : TL_XPP_RANK_POWER);
    while (left) {
        const char *at = parser->at + tl_xpp_blank_length(parser->at);
        const TlXppOperator *infix = tl_xpp_find_infix(at);
        if (!infix || infix->rank < rank)
            break;
        parser->at = at + strlen(infix->ode);
        bool right_compares = false;
        TlXppExpr *right = parse_rank(parser, infix->rank + 1, &right_compares);
        if (!right)
            return NULL;
        if ((left_compares || right_compares) && infix->level > TL_XPP_LEVEL_COMPARISON)
            warn_of_comparison(parser, at);
        left = tl_xpp_join(parser, left, infix, right);
        left_compares = infix->level == TL_XPP_LEVEL_COMPARISON;
    }
    *compares = left_compares;
    return left;
}

TlXppExpr *tl_xpp_parse_expression(TlXppParser *parser) {
    bool compares;
    return parse_rank(parser, TL_XPP_RANK_SUM, &compares);
}

TlXppExpr *tl_xpp_parse_whole(TlXppParser *parser) {
    TlXppExpr *expr = tl_xpp_parse_expression(parser);
    if (!expr)
        return NULL;
    const char *rest = parser->at + strspn(parser->at, " ;");
    if (!*rest)
        return expr;
    if (*rest == ')')
        tl_xpp_fail(parser->file, rest, _("This “)” closes no bracket."));
    else if (*rest == ',' && g_ascii_isdigit(rest[1]))
        tl_xpp_fail(parser->file, rest, _("Write a number with a decimal point, not a comma."));
    else
        tl_xpp_fail(parser->file, rest, _("An operator such as “*” is expected here."));
    return NULL;
}

TlXppExpr *tl_xpp_parse_formula(TlXppFile *file, const char *text) {
    return tl_xpp_parse_whole(&(TlXppParser){.file = file, .at = text, .draws_once = true});
}

bool tl_xpp_parse_index(TlXppFile *file, const char *text, const double *j, double *value) {
    guint kept = file->blocks->len;
    TlXppParser parser = {.file = file, .at = text, .index = j, .in_brackets = true};
    TlXppExpr *expr = tl_xpp_parse_until(&parser, "]");
    bool has_value = expr && tl_xpp_constant_value(file, expr, value);
    g_ptr_array_set_size(file->blocks, (gint)kept);
    return has_value;
}

/* What a formula takes on by naming the symbol. */
static unsigned uses_of(const TlXppSymbol *symbol) {
    unsigned uses = symbol->definition.tree->uses & ~(unsigned)TL_XPP_USES_ARGUMENT;
    if (symbol->is_assigned)
        uses |= TL_XPP_USES_ASSIGNED;
    return symbol->kind == TL_XPP_PARAMETER ? uses | TL_XPP_USES_PARAMETER : uses;
}

static bool read_table_range(TlXppFile *file, TlXppTable *table) {
    if (table->file_name)
        return tl_xpp_read_table_file(file, table);
    if (!tl_xpp_read_constant(file, table->count_text, &table->count) ||
        !tl_xpp_read_constant(file, table->low_text, &table->low) ||
        !tl_xpp_read_constant(file, table->high_text, &table->high))
        return false;
    table->count = trunc(table->count);
    if (table->count < 2 || table->low >= table->high)
        return tl_xpp_fail(file, table->count_text,
                           _("A table needs at least two points, from a lower to a higher end."));
    return true;
}

static bool check_definition(TlXppFile *file, TlXppSymbol *symbol) {
    const TlXppSymbol *last = symbol->last_fixed;
    switch (symbol->kind) {
    case TL_XPP_FIXED:
        if (last && last->position > symbol->position && !symbol->lagged)
            tl_xpp_warn(file, symbol->at,
                        _("“%s” uses “%s”, which is defined further down, so XPPAUT takes the "
                          "value from the evaluation before. Here it is the present value."),
                        symbol->spelling, last->spelling);
        return true;
    case TL_XPP_PARAMETER:
    case TL_XPP_CONSTANT:
        return tl_xpp_constant_value(file, symbol->definition.tree, &symbol->value);
    case TL_XPP_TABLE:
        return !(symbol->uses & TL_XPP_VARIES) ||
               tl_xpp_fail(file, symbol->at,
                           _("Tables that depend on the state or the time are not supported."));
    default:
        return true;
    }
}

bool tl_xpp_define(TlXppFile *file, TlXppSymbol *symbol) {
    if (symbol->kind == TL_XPP_NOISE || symbol->kind == TL_XPP_LAGGED) {
        symbol->uses = symbol->kind == TL_XPP_NOISE ? TL_XPP_USES_NOISE : TL_XPP_USES_STATE;
        return true;
    }
    if (symbol->definition.tree || symbol->network)
        return true;
    if (symbol->being_parsed)
        return tl_xpp_fail(file, symbol->at, _("“%s” is defined in terms of itself."),
                           symbol->spelling);
    symbol->being_parsed = true;
    if (symbol->kind == TL_XPP_NETWORK)
        return tl_xpp_define_network(file, symbol);
    if (symbol->table && !read_table_range(file, symbol->table))
        return false;
    TlXppParser parser = {.file = file, .at = symbol->definition.text, .owner = symbol};
    symbol->definition.tree = tl_xpp_parse_whole(&parser);
    if (!symbol->definition.tree)
        return false;
    symbol->uses = uses_of(symbol);
    bool is_valid = check_definition(file, symbol);
    symbol->being_parsed = false;
    return is_valid;
}
