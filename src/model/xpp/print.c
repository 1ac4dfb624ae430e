#include "model/xpp/print.h"

#include "base/number.h"
#include "model/decode.h"

#include <math.h>

typedef struct {
    GString *text;
    const TlXppFile *file;
    const TlXppSymbol *owner;
} Printer;

static void print(const Printer *printer, const TlXppExpr *expr);

static void print_bracketed(const Printer *printer, const TlXppExpr *expr, bool is_bracketed) {
    if (is_bracketed)
        g_string_append_c(printer->text, '(');
    print(printer, expr);
    if (is_bracketed)
        g_string_append_c(printer->text, ')');
}

static bool starts_with_sign(const TlXppExpr *expr) {
    while (expr->kind == TL_XPP_EXPR_CHAIN && tl_xpp_level(expr) == TL_XPP_LEVEL_PRODUCT)
        expr = expr->first;
    return tl_xpp_level(expr) == TL_XPP_LEVEL_SIGN;
}

/* Brackets at the same level stay, since they decide the rounding. a - (-b) keeps them for the eye.
 */
static void print_right_of(const Printer *printer, TlXppLevel level, const TlXppExpr *operand) {
    print_bracketed(printer, operand,
                    tl_xpp_level(operand) <= level ||
                        (level >= TL_XPP_LEVEL_SUM && starts_with_sign(operand)));
}

static void print_call(const Printer *printer, const char *name, const TlXppExpr *call) {
    g_string_append(printer->text, name);
    for (const TlXppExpr *operand = call->first; operand; operand = operand->next) {
        g_string_append(printer->text, operand == call->first ? "(" : ", ");
        print(printer, operand);
    }
    if (call->first)
        g_string_append_c(printer->text, ')');
}

static void print_prefix(const Printer *printer, const TlXppExpr *expr) {
    const TlXppOperator *prefix = expr->prefix;
    if (prefix->level == TL_XPP_LEVEL_ATOM) {
        print_call(printer,
                   expr->needs_helper ? printer->file->helpers[TL_XPP_HELPER_REMAINDER]
                                      : prefix->dde,
                   expr);
        return;
    }
    g_string_append(printer->text, prefix->dde);
    print_right_of(printer, TL_XPP_LEVEL_SIGN, expr->first);
}

static void print_chain(const Printer *printer, const TlXppExpr *chain) {
    TlXppLevel level = tl_xpp_level(chain);
    print_bracketed(printer, chain->first, tl_xpp_level(chain->first) <= level);
    for (const TlXppExpr *operand = chain->first->next; operand; operand = operand->next) {
        g_string_append(printer->text, operand->link->dde);
        if (operand->needs_guard) {
            g_string_append(printer->text, printer->file->helpers[TL_XPP_HELPER_NONZERO]);
            print_bracketed(printer, operand, true);
        } else {
            print_right_of(printer, level, operand);
        }
    }
}

static void print_moment(const Printer *printer, TlXppMoment moment) {
    g_string_append_printf(printer->text, "%s%s%s", moment == TL_XPP_KERNEL ? "" : "t",
                           moment == TL_XPP_INTEGRAND ? " - " : "",
                           moment == TL_XPP_PRESENT ? ""
                                                    : printer->file->helpers[TL_XPP_HELPER_LAG]);
}

/* A symbol at another time than the present. */
static void print_moved(const Printer *printer, const TlXppExpr *expr) {
    const TlXppSymbol *symbol = expr->symbol;
    g_string_append(printer->text, symbol->integral_name ? symbol->integral_name
                                   : symbol->twin_name   ? symbol->twin_name
                                                         : symbol->name);
    g_string_append(printer->text, symbol->integral_name ? "'(" : "(");
    print_moment(printer, expr->moment);
    for (const TlXppExpr *operand = expr->first; operand; operand = operand->next) {
        const bool is_lag = expr->kind == TL_XPP_EXPR_DELAY;
        g_string_append(printer->text, is_lag ? " - " : ", ");
        print_right_of(printer, is_lag ? TL_XPP_LEVEL_SUM : TL_XPP_LEVEL_NOT, operand);
    }
    g_string_append_c(printer->text, ')');
}

static void print_integral(const Printer *printer, const TlXppExpr *integral) {
    GString *text = printer->text;
    const char *lag = printer->file->helpers[TL_XPP_HELPER_LAG];
    const double start = printer->file->start;
    for (const TlXppExpr *part = integral->first; part; part = part->next) {
        g_string_append(text, part == integral->first ? "integral(" : "*");
        print_bracketed(printer, part,
                        tl_xpp_level(part) < TL_XPP_LEVEL_PRODUCT ||
                            (part != integral->first && starts_with_sign(part)));
    }
    if (integral->number != 0)
        g_string_append_printf(text, "/%s^%s", lag, tl_number_exact(integral->number).text);
    g_string_append_printf(text, ", %s, 0, t", lag);
    if (start != 0)
        g_string_append_printf(text, " %c %s", start < 0 ? '+' : '-',
                               tl_number_exact(fabs(start)).text);
    g_string_append_c(text, ')');
}

static void print_random(const Printer *printer, const TlXppExpr *expr) {
    const TlXppHelper helper =
        expr->kind == TL_XPP_EXPR_NORMAL ? TL_XPP_HELPER_NORMAL : TL_XPP_HELPER_UNIFORM;
    g_string_append_printf(printer->text, "%s(", printer->file->helpers[helper]);
    print(printer, expr->first);
    g_string_append_printf(printer->text, ", %zu)", expr->stream);
}

static void print(const Printer *printer, const TlXppExpr *expr) {
    GString *text = printer->text;
    if (text->len > TL_MAX_TEXT_BYTES)
        return;
    switch (expr->kind) {
    case TL_XPP_EXPR_NUMBER:
        g_string_append(text, tl_number_exact(expr->number).text);
        break;
    case TL_XPP_EXPR_PI:
        g_string_append(text, "pi");
        break;
    case TL_XPP_EXPR_TIME:
        print_moment(printer, expr->moment == TL_XPP_KERNEL ? TL_XPP_KERNEL : TL_XPP_PRESENT);
        break;
    case TL_XPP_EXPR_PAST_TIME:
        print_moment(printer, TL_XPP_INTEGRAND);
        break;
    case TL_XPP_EXPR_ALIAS:
        print(printer, expr->original);
        break;
    case TL_XPP_EXPR_INTEGRAL:
        print_integral(printer, expr);
        break;
    case TL_XPP_EXPR_UNIFORM:
    case TL_XPP_EXPR_NORMAL:
        print_random(printer, expr);
        break;
    case TL_XPP_EXPR_ARGUMENT:
        g_string_append(text, printer->owner->arguments[expr->argument].name);
        break;
    case TL_XPP_EXPR_SYMBOL:
        if (expr->moment != TL_XPP_PRESENT)
            print_moved(printer, expr);
        else
            print_call(printer,
                       expr->is_table_point ? expr->symbol->table->point_name : expr->symbol->name,
                       expr);
        break;
    case TL_XPP_EXPR_DELAY:
        print_moved(printer, expr);
        break;
    case TL_XPP_EXPR_PREFIX:
        print_prefix(printer, expr);
        break;
    case TL_XPP_EXPR_CHAIN:
        print_chain(printer, expr);
        break;
    }
}

void tl_xpp_print(GString *text, const TlXppFile *file, const TlXppSymbol *owner,
                  const TlXppExpr *expr) {
    print(&(Printer){text, file, owner}, expr);
}
