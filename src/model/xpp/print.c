#include "model/xpp/print.h"

#include "base/number.h"
#include "model/decode.h"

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
        print_call(printer, expr->needs_helper ? printer->file->remainder_name : prefix->dde, expr);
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
            g_string_append(printer->text, printer->file->nonzero_name);
            print_bracketed(printer, operand, true);
        } else {
            print_right_of(printer, level, operand);
        }
    }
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
        g_string_append(text, "t");
        break;
    case TL_XPP_EXPR_ARGUMENT:
        g_string_append(text, printer->owner->arguments[expr->argument].name);
        break;
    case TL_XPP_EXPR_SYMBOL:
        print_call(printer, expr->symbol->name, expr);
        break;
    case TL_XPP_EXPR_DELAY:
        g_string_append_printf(text, "%s(t - ", expr->symbol->name);
        print_right_of(printer, TL_XPP_LEVEL_SUM, expr->first);
        g_string_append_c(text, ')');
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
