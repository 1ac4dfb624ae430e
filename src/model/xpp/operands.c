#include "base/i18n.h"
#include "model/xpp/formula.h"
#include "model/xpp/parser.h"
#include "model/xpp/scan.h"
#include "model/xpp/values.h"

#include <math.h>

static const char *const OTHER_FUNCTIONS[] = {
    "poisson", "ishift", "hom_bcs", "set", NULL,
};

/* arguments = "(" expression {"," expression} ")" */
static bool parse_arguments(TlXppParser *parser, TlXppExpr *call, size_t expected) {
    if (!tl_xpp_expect(parser, "("))
        return false;
    size_t count = 0;
    do {
        TlXppExpr *operand = tl_xpp_parse_expression(parser);
        if (!operand)
            return false;
        tl_xpp_add_operand(call, operand);
        count++;
    } while (tl_xpp_accept(parser, ","));
    if (!tl_xpp_expect(parser, ")"))
        return false;
    return count == expected || tl_xpp_fail(parser->file, call->at,
                                            ngettext("“%.*s” takes %zu argument.",
                                                     "“%.*s” takes %zu arguments.", expected),
                                            (int)tl_xpp_name_length(call->at), call->at, expected);
}

/* Moves past the ")" that closes the bracket which is open. */
static bool skip_to_close(TlXppParser *parser) {
    for (int open = 1; *parser->at; parser->at++) {
        open += (*parser->at == '(') - (*parser->at == ')');
        if (open == 0)
            break;
    }
    return tl_xpp_expect(parser, ")");
}

bool tl_xpp_fixed_count(TlXppParser *parser, TlXppExpr *expr, double *count) {
    if (expr->uses & TL_XPP_VARIES)
        return tl_xpp_fail(parser->file, expr->at,
                           _("“sum” and “shift” are supported only with constant bounds and "
                             "offsets."));
    if (expr->uses & TL_XPP_USES_PARAMETER)
        tl_xpp_warn(parser->file, expr->at,
                    _("This “sum” or “shift” is written out for the parameters' values in the "
                      "file. Moving a slider does not change which terms it has."));
    return tl_xpp_constant_value(parser->file, expr, count);
}

/* A bound of a sum or the offset of a shift, and the token after it. */
static bool parse_count(TlXppParser *parser, const char *token, double *count) {
    TlXppExpr *expr = tl_xpp_parse_until(parser, token);
    return expr && tl_xpp_fixed_count(parser, expr, count);
}

/* sum = "sum" "(" expression "," expression ")" "of" "(" expression ")" */
static TlXppExpr *parse_sum(TlXppParser *parser, const char *at) {
    double low = 0, high = 0;
    if (!tl_xpp_expect(parser, "(") || !parse_count(parser, ",", &low) ||
        !parse_count(parser, ")", &high) || !tl_xpp_expect(parser, "of") ||
        !tl_xpp_expect(parser, "("))
        return NULL;
    double count = trunc(high) - trunc(low) + 1;
    if (count < 1)
        return skip_to_close(parser) ? tl_xpp_new_number(parser, 0, at) : NULL;
    const char *body = parser->at;
    TlXppExpr *sum = NULL;
    for (size_t i = 0; (double)i < count; i++) {
        double index = trunc(low) + (double)i;
        TlXppParser inner = *parser;
        inner.at = body;
        inner.index = &index;
        inner.in_brackets = inner.after_inner_sum = false;
        TlXppExpr *term = tl_xpp_parse_until(&inner, ")");
        if (!term || !tl_xpp_spend(parser->file, at, (size_t)(inner.at - body)))
            return NULL;
        sum = sum ? tl_xpp_join(parser, sum, tl_xpp_find_infix("+"), term) : term;
        if (!sum)
            return NULL;
        parser->at = inner.at;
    }
    parser->after_inner_sum = true;
    return sum;
}

/* The "(" name "," that shift and delay start with. */
static TlXppSymbol *parse_subject(TlXppParser *parser) {
    if (!tl_xpp_expect(parser, "("))
        return NULL;
    const char *name = parser->at + tl_xpp_blank_length(parser->at);
    size_t length = tl_xpp_name_length(name);
    TlXppSymbol *symbol = tl_xpp_find(parser->file, name, length);
    parser->at = name + length;
    if (symbol && symbol->family && !tl_xpp_find_argument(parser, name, length) &&
        tl_xpp_accept(parser, ","))
        return symbol;
    tl_xpp_fail(parser->file, name,
                _("The name of one of the model's variables and a comma are expected here."));
    return NULL;
}

/* "(" name "," expression: the symbol that is declared so many places after the named one. */
static TlXppSymbol *parse_shifted(TlXppParser *parser, const char *at, const char *token) {
    TlXppSymbol *base = parse_subject(parser);
    double offset = 0;
    return base && parse_count(parser, token, &offset) ? tl_xpp_shifted(parser, base, offset, at)
                                                       : NULL;
}

/* The expression ")" that ends a delay of the state. */
static TlXppExpr *parse_lag(TlXppParser *parser, TlXppSymbol *state, const char *at) {
    return state ? tl_xpp_delayed(parser, state, tl_xpp_parse_until(parser, ")"), at) : NULL;
}

/* In a sum, a test of the index alone picks its branch now: the other may shift out of range. */
static TlXppExpr *parse_chosen_branch(TlXppParser *parser, TlXppExpr *test) {
    double value;
    if (!tl_xpp_constant_value(parser->file, test, &value))
        return NULL;
    TlXppExpr *chosen = NULL;
    for (int is_else = 0; is_else < 2; is_else++) {
        if (!tl_xpp_expect(parser, is_else ? "else" : "then") || !tl_xpp_expect(parser, "("))
            return NULL;
        bool is_chosen = is_else == (value == 0);
        if (is_chosen)
            chosen = tl_xpp_parse_until(parser, ")");
        if (is_chosen ? !chosen : !skip_to_close(parser))
            return NULL;
    }
    return chosen;
}

/* if = "if" "(" expression ")" "then" "(" expression ")" "else" "(" expression ")" */
static TlXppExpr *parse_if(TlXppParser *parser, TlXppExpr *expr) {
    static const char *const openers[] = {"", "then", "else"};
    for (size_t i = 0; i < G_N_ELEMENTS(openers); i++) {
        if (!tl_xpp_expect(parser, openers[i]) || !tl_xpp_expect(parser, "("))
            return NULL;
        TlXppExpr *operand = tl_xpp_parse_until(parser, ")");
        if (!operand)
            return NULL;
        if (i == 0 && parser->index && operand->uses == 0)
            return parse_chosen_branch(parser, operand);
        tl_xpp_add_operand(expr, operand);
    }
    return expr;
}

/* XPPAUT drops the fraction of the order. */
static TlXppExpr *parse_bessel(TlXppParser *parser, TlXppExpr *call) {
    TlXppExpr *order = tl_xpp_expect(parser, "(") ? tl_xpp_parse_until(parser, ",") : NULL;
    TlXppExpr *place = order ? tl_xpp_parse_until(parser, ")") : NULL;
    if (!place)
        return NULL;
    if (order->kind == TL_XPP_EXPR_NUMBER) {
        order->number = trunc(order->number);
    } else {
        TlXppExpr *alias = tl_xpp_new_expr(parser, TL_XPP_EXPR_ALIAS, order->at);
        alias->original = order;
        order = tl_xpp_combine(parser, tl_xpp_apply(parser, "sign", alias), "*",
                               tl_xpp_apply(parser, "flr", tl_xpp_apply(parser, "abs", order)));
    }
    if (!order)
        return NULL;
    tl_xpp_add_operand(call, order);
    tl_xpp_add_operand(call, place);
    return call;
}

static TlXppExpr *parse_built_in(TlXppParser *parser, const TlXppOperator *function,
                                 const char *at) {
    TlXppExpr *expr = tl_xpp_new_expr(parser, TL_XPP_EXPR_PREFIX, at);
    expr->prefix = function;
    if (function->op == TL_OP_SELECT)
        return parse_if(parser, expr);
    if (function->op == TL_OP_BESSELJ || function->op == TL_OP_BESSELY)
        return parse_bessel(parser, expr);
    if (!parse_arguments(parser, expr, tl_op_arity(function->op)))
        return NULL;
    if (function->op != TL_OP_MOD)
        return expr;
    /* The two languages agree on mod when the divisor is positive. */
    double divisor = 0;
    if (!(expr->last->uses & TL_XPP_VARIES) &&
        !tl_xpp_constant_value(parser->file, expr->last, &divisor))
        return NULL;
    expr->needs_helper = divisor <= 0;
    parser->file->needs_remainder |= expr->needs_helper;
    return expr;
}

static TlXppExpr *parse_index(TlXppParser *parser, const char *at) {
    if (!parser->index) {
        tl_xpp_fail(parser->file, at, "%s",
                    parser->in_brackets
                        ? _("[j] has a value only in a line or block with a range, such as [1..9].")
                        : _("i' has a value only inside a “sum”."));
        return NULL;
    }
    if (parser->after_inner_sum)
        tl_xpp_warn(parser->file, at,
                    _("In XPPAUT this i' is the last index of the inner sum before it. Here it is "
                      "the index of the sum that it stands in."));
    return tl_xpp_new_number(parser, *parser->index, at);
}

static void refuse_name(TlXppParser *parser, const char *at, size_t length) {
    g_autofree char *name = g_strndup(at, length);
    g_autofree char *key = g_ascii_strdown(name, -1);
    if (g_strv_contains(OTHER_FUNCTIONS, key))
        tl_xpp_fail(parser->file, at, _("The function “%s” is not supported."), name);
    else if (parser->in_brackets)
        tl_xpp_fail(parser->file, at,
                    _("Square brackets hold a range such as [1..9] or an index such as [j+1]."));
    else
        tl_xpp_fail(parser->file, at,
                    _("“%s” is not defined as a variable, a parameter or a function."), name);
}

static bool is_predefined_call(const char *name, size_t length) {
    return tl_xpp_find_prefix(name, length) || tl_xpp_is_word(name, length, "sum") ||
           tl_xpp_is_word(name, length, "delay") || tl_xpp_is_word(name, length, "shift");
}

/* What XPPAUT itself defines. */
static TlXppExpr *parse_predefined(TlXppParser *parser, const char *at, size_t length) {
    const TlXppOperator *function = tl_xpp_find_prefix(at, length);
    if (function)
        return parse_built_in(parser, function, at);
    if (tl_xpp_is_word(at, length, "t")) {
        const bool is_past = parser->moment == TL_XPP_INTEGRAND && tl_xpp_accept(parser, "'");
        TlXppExpr *time =
            tl_xpp_new_expr(parser, is_past ? TL_XPP_EXPR_PAST_TIME : TL_XPP_EXPR_TIME, at);
        time->moment = parser->moment;
        time->uses = TL_XPP_USES_TIME;
        return time;
    }
    if (tl_xpp_is_word(at, length, "pi"))
        return tl_xpp_new_expr(parser, TL_XPP_EXPR_PI, at);
    if (tl_xpp_is_word(at, length, "sum"))
        return parse_sum(parser, at);
    if (tl_xpp_is_word(at, length, "ran") || tl_xpp_is_word(at, length, "normal"))
        return tl_xpp_parse_random(parser, at, length > strlen("ran"));
    if (tl_xpp_is_word(at, length, "delay"))
        return parse_lag(parser, parse_subject(parser), at);
    if (tl_xpp_is_word(at, length, "del_shft"))
        return parse_lag(parser, parse_shifted(parser, at, ","), at);
    if (tl_xpp_is_word(at, length, "shift")) {
        TlXppSymbol *symbol = parse_shifted(parser, at, ")");
        return symbol ? tl_xpp_refer_to(parser, symbol, at) : NULL;
    }
    refuse_name(parser, at, length);
    return NULL;
}

/* named = "i'" | name [arguments] | if | sum | shift | delay | random | integral | element */
TlXppExpr *tl_xpp_parse_named(TlXppParser *parser) {
    const char *at = parser->at;
    size_t length = tl_xpp_name_length(at);
    parser->at += length;
    if (parser->in_brackets ? tl_xpp_is_word(at, length, "j")
                            : tl_xpp_is_word(at, length, "i") && tl_xpp_accept(parser, "'"))
        return parse_index(parser, at);

    if (tl_xpp_is_word(at, length, "int") && (*parser->at == '{' || *parser->at == '['))
        return tl_xpp_parse_integral(parser, at);

    /* A variable called delay or sum does not hide the function of that name. */
    bool is_call = parser->at[tl_xpp_blank_length(parser->at)] == '(';
    const TlXppArgument *argument = tl_xpp_find_argument(parser, at, length);
    TlXppSymbol *symbol = tl_xpp_find(parser->file, at, length);
    if (!symbol && is_call)
        symbol = tl_xpp_library_function(parser->file, at, length);
    if (argument && !is_call) {
        TlXppExpr *expr = tl_xpp_new_expr(parser, TL_XPP_EXPR_ARGUMENT, at);
        expr->argument = (size_t)(argument - parser->owner->arguments);
        expr->uses = TL_XPP_USES_ARGUMENT;
        return expr;
    }
    if (symbol && symbol->kind == TL_XPP_NETWORK)
        return tl_xpp_parse_element(parser, symbol, at);
    bool is_variable = argument || (symbol && symbol->argument_count == 0);
    if (is_call && is_variable && !is_predefined_call(at, length)) {
        tl_xpp_fail(parser->file, at,
                    _("“%.*s” is not a function. Write “*” for a product, or delay(x,tau) for a "
                      "past value."),
                    (int)length, at);
        return NULL;
    }
    if (!symbol || (is_call && is_variable))
        return parse_predefined(parser, at, length);
    TlXppExpr *expr = tl_xpp_assigned_value(parser, symbol, at);
    expr = expr ? expr : tl_xpp_refer_to(parser, symbol, at);
    if (!expr || is_variable)
        return expr;
    if (symbol->table)
        symbol->table->is_called = true;
    return parse_arguments(parser, expr, symbol->argument_count) ? expr : NULL;
}
