#include "model/xpp/values.h"

#include "base/i18n.h"
#include "base/number.h"
#include "model/xpp/formula.h"
#include "model/xpp/random.h"
#include "model/xpp/scan.h"

#include <math.h>

enum {
    MAX_VISITED_POINTS = 10001,
};

typedef struct {
    TlXppFile *file;
    double time;
    const double *arguments;
} Scope;

static double evaluate(const Scope *scope, TlXppExpr *expr);

static double table_point(const Scope *scope, const TlXppSymbol *symbol, double index) {
    const TlXppTable *table = symbol->table;
    if (table->values)
        return index >= 0 ? table->values[(size_t)index] : NAN;
    double place = table->low + index * ((table->high - table->low) / (table->count - 1));
    return evaluate(&(Scope){scope->file, scope->time, &place}, symbol->definition.tree);
}

/* Straight between the points, and along the first or last piece beyond them. */
static double look_up(const Scope *scope, const TlXppSymbol *symbol, double place) {
    const TlXppTable *table = symbol->table;
    double position = (place - table->low) / (table->high - table->low) * (table->count - 1);
    double index = CLAMP(floor(position), 0, table->count - 2);
    double left = table_point(scope, symbol, index);
    return left + (table_point(scope, symbol, index + 1) - left) * (position - index);
}

static double call(const Scope *scope, const TlXppExpr *expr) {
    const TlXppSymbol *symbol = expr->symbol;
    g_autofree double *arguments = g_new0(double, symbol->argument_count);
    size_t count = 0;
    for (TlXppExpr *operand = expr->first; operand; operand = operand->next)
        arguments[count++] = evaluate(scope, operand);
    if (symbol->table)
        return (expr->is_table_point ? table_point : look_up)(scope, symbol, arguments[0]);
    return evaluate(&(Scope){scope->file, scope->time, arguments}, symbol->definition.tree);
}

static double past_value(const Scope *scope, const TlXppExpr *expr) {
    double lag = evaluate(scope, expr->first);
    const TlXppEntry *history = expr->symbol->history;
    if (lag <= 0)
        return tl_xpp_symbol_value(scope->file, expr->symbol);
    return history ? evaluate(&(Scope){scope->file, scope->time - lag, NULL}, history->formula.tree)
                   : 0;
}

static double apply_prefix(const Scope *scope, const TlXppExpr *expr) {
    TlOp op = expr->prefix->op;
    double first = evaluate(scope, expr->first);
    if (op == TL_OP_SELECT)
        return evaluate(scope, first != 0 ? expr->first->next : expr->last);
    double second = expr->first->next ? evaluate(scope, expr->last) : 0;
    if (op != TL_OP_MOD)
        return tl_op_apply(op, first, second, 0);
    double remainder = fmod(first, second);
    return remainder < 0 ? remainder + second : remainder;
}

static void mark_zero_divisor(TlXppFile *file, TlXppExpr *divisor) {
    if (divisor->needs_guard)
        return;
    divisor->needs_guard = file->needs_nonzero = true;
    tl_xpp_warn(file, divisor->at,
                _("This divisor is zero at the start. XPPAUT then divides by %s, and so does the "
                  "translation."),
                tl_number_exact(TL_XPP_ZERO_DIVISOR).text);
}

static double apply_chain(const Scope *scope, const TlXppExpr *expr) {
    double result = evaluate(scope, expr->first);
    for (TlXppExpr *operand = expr->first->next; operand; operand = operand->next) {
        const TlXppOperator *infix = operand->link;
        double value = evaluate(scope, operand);
        if (scope->file->failed)
            break;
        if (infix->op == TL_OP_DIVIDE && value == 0) {
            mark_zero_divisor(scope->file, operand);
            value = TL_XPP_ZERO_DIVISOR;
        }
        result = infix->is_swapped ? tl_op_apply(infix->op, value, result, 0)
                                   : tl_op_apply(infix->op, result, value, 0);
    }
    return result;
}

static double evaluate_node(const Scope *scope, TlXppExpr *expr) {
    switch (expr->kind) {
    case TL_XPP_EXPR_NUMBER:
        return expr->number;
    case TL_XPP_EXPR_PI:
        return G_PI;
    case TL_XPP_EXPR_ALIAS:
        return evaluate(scope, expr->original);
    case TL_XPP_EXPR_INTEGRAL:
        return 0;
    case TL_XPP_EXPR_UNIFORM:
    case TL_XPP_EXPR_NORMAL:
        return tl_xpp_random(evaluate(scope, expr->first), expr->stream,
                             expr->kind == TL_XPP_EXPR_NORMAL);
    case TL_XPP_EXPR_TIME:
    case TL_XPP_EXPR_PAST_TIME:
        return scope->time;
    case TL_XPP_EXPR_ARGUMENT:
        return scope->arguments ? scope->arguments[expr->argument] : NAN;
    case TL_XPP_EXPR_SYMBOL:
        return expr->first ? call(scope, expr) : tl_xpp_symbol_value(scope->file, expr->symbol);
    case TL_XPP_EXPR_DELAY:
        return past_value(scope, expr);
    case TL_XPP_EXPR_PREFIX:
        return apply_prefix(scope, expr);
    default:
        return apply_chain(scope, expr);
    }
}

static double evaluate(const Scope *scope, TlXppExpr *expr) {
    TlXppFile *file = scope->file;
    if (file->failed || !tl_xpp_spend(file, expr->at, 1) || !tl_xpp_descend(file, expr->at))
        return NAN;
    double value = evaluate_node(scope, expr);
    tl_xpp_ascend(file);
    return value;
}

double tl_xpp_start_value(TlXppFile *file, TlXppExpr *expr) {
    return evaluate(&(Scope){file, file->start, NULL}, expr);
}

double tl_xpp_symbol_value(TlXppFile *file, TlXppSymbol *symbol) {
    if (symbol->kind == TL_XPP_NOISE)
        return 0.5; /* any value will do that is no zero divisor */
    if (symbol->has_value)
        return symbol->value;
    TlXppExpr *expr = symbol->definition.tree;
    if (symbol->kind == TL_XPP_STATE) {
        const TlXppEntry *start = tl_xpp_start_entry(symbol);
        expr = start ? start->formula.tree : NULL;
    }
    symbol->value = expr ? tl_xpp_start_value(file, expr) : 0;
    symbol->has_value = true;
    return symbol->value;
}

void tl_xpp_visit_table(TlXppFile *file, const TlXppSymbol *symbol) {
    for (int i = 0; i < symbol->table->count && i < MAX_VISITED_POINTS && !file->failed; i++)
        table_point(&(Scope){file, file->start, NULL}, symbol, i);
}

bool tl_xpp_constant_value(TlXppFile *file, TlXppExpr *expr, double *value) {
    if (expr->uses & TL_XPP_VARIES)
        return tl_xpp_fail(file, expr->at,
                           _("This value must not depend on the state or the time."));
    *value = tl_xpp_start_value(file, expr);
    if (file->failed)
        return false;
    return isfinite(*value) || tl_xpp_fail(file, expr->at, _("This value is not a finite number."));
}

bool tl_xpp_read_constant(TlXppFile *file, const char *text, double *value) {
    TlXppExpr *expr = tl_xpp_parse_formula(file, text);
    return expr && tl_xpp_constant_value(file, expr, value);
}

const char *tl_xpp_cut_value(TlXppFile *file, char *text) {
    size_t length;
    const double leading = tl_xpp_leading_number(text, &length);
    if (text[length] || length == 0)
        tl_xpp_warn(file, text, _("XPPAUT reads only a leading number, and so “%s” is read as %s."),
                    text, tl_number_exact(leading).text);
    text[length] = '\0';
    return length > 0 ? text : file->text.bytes->str;
}

void tl_xpp_review_value(TlXppFile *file, char *text) {
    size_t length;
    double leading = tl_xpp_leading_number(text, &length);
    char *rest = text + length;
    if (!*rest)
        return;
    if (length > 0 && !rest[tl_xpp_name_length(rest)]) {
        tl_xpp_warn(file, text, _("“%s” is read as %s, as in XPPAUT."), text,
                    tl_number_exact(leading).text);
        *rest = '\0';
        return;
    }
    tl_xpp_warn(file, text,
                _("XPPAUT reads only a leading number, and so takes “%s” for %s. Here the whole "
                  "formula counts."),
                text, tl_number_exact(leading).text);
}
