/* What it takes for a formula to name a symbol: now, in the past, or inside an integral. */
#include "base/i18n.h"
#include "model/xpp/formula.h"
#include "model/xpp/parser.h"
#include "model/xpp/scan.h"

#include <math.h>

TlXppArgument *tl_xpp_find_argument(const TlXppParser *parser, const char *name, size_t length) {
    for (size_t i = 0; parser->owner && i < parser->owner->argument_count; i++)
        if (tl_xpp_is_word(name, length, parser->owner->arguments[i].spelling))
            return &parser->owner->arguments[i];
    return NULL;
}

/* The translation is about to write a name that the .ode formula does not spell out. */
static void uncover(TlXppParser *parser, const char *name) {
    TlXppArgument *argument = tl_xpp_find_argument(parser, name, strlen(name));
    if (argument)
        argument->hides = true;
}

static void note_fixed(TlXppParser *parser, const TlXppSymbol *fixed) {
    TlXppSymbol *owner = parser->owner;
    if (owner && fixed && (!owner->last_fixed || fixed->position > owner->last_fixed->position))
        owner->last_fixed = fixed;
}

/* Where fixed variables use each other, XPPAUT takes one of them from the evaluation before. A
 * state that follows it closely stands for that. */
static TlXppSymbol *lagged_copy(TlXppFile *file, TlXppSymbol *fixed) {
    if (!fixed->lagged) {
        const char *spelling = tl_xpp_keep(file, g_strconcat(fixed->spelling, "_lagged", NULL));
        fixed->lagged = tl_xpp_add_symbol(file, TL_XPP_LAGGED, fixed->at, spelling);
        fixed->lagged->lagged = fixed;
        fixed->lagged->has_value = true;
    }
    return fixed->lagged;
}

/* Each call of a function that draws random numbers must draw its own. */
static TlXppSymbol *own_copy(TlXppFile *file, const TlXppSymbol *function) {
    TlXppSymbol *copy = tl_xpp_add_symbol(file, TL_XPP_FUNCTION, function->at, function->spelling);
    copy->definition.text = function->definition.text;
    copy->argument_count = function->argument_count;
    copy->arguments = tl_xpp_keep(
        file, g_memdup2(function->arguments, function->argument_count * sizeof(TlXppArgument)));
    return tl_xpp_define(file, copy) ? copy : NULL;
}

/* The symbol that a reference to this one comes to, defined. NULL after an error. */
static TlXppSymbol *resolve(TlXppParser *parser, TlXppSymbol *symbol, const char *at) {
    TlXppFile *file = parser->file;
    if (symbol->kind == TL_XPP_NOISE)
        tl_xpp_use_noise(file, symbol);
    if (symbol->kind == TL_XPP_STATE)
        return symbol;
    if (symbol->being_parsed && symbol->kind == TL_XPP_FIXED)
        symbol = lagged_copy(file, symbol);
    if (symbol->being_parsed) {
        tl_xpp_fail(file, at, _("“%s” is defined in terms of itself."), symbol->spelling);
        return NULL;
    }
    if (!tl_xpp_define(file, symbol))
        return NULL;
    note_fixed(parser, symbol->kind == TL_XPP_FIXED ? symbol : symbol->last_fixed);
    if (!symbol->draws)
        return symbol;
    if (parser->owner && parser->owner->kind == TL_XPP_FUNCTION)
        parser->owner->draws = true;
    return symbol->call_count++ > 0 ? own_copy(file, symbol) : symbol;
}

TlXppExpr *tl_xpp_refer_to(TlXppParser *parser, TlXppSymbol *symbol, const char *at) {
    symbol = resolve(parser, symbol, at);
    if (!symbol)
        return NULL;
    TlXppExpr *expr = tl_xpp_new_expr(parser, TL_XPP_EXPR_SYMBOL, at);
    expr->symbol = symbol;
    expr->uses = symbol->kind == TL_XPP_STATE ? TL_XPP_USES_STATE : symbol->uses;
    /* In an integrand, XPPAUT takes every variable from the past, but t from the present. */
    const bool is_moved = parser->moment == TL_XPP_KERNEL || symbol->kind == TL_XPP_FIXED
                              ? expr->uses & (TL_XPP_USES_TIME | TL_XPP_USES_STATE)
                              : expr->uses & TL_XPP_USES_STATE;
    expr->moment = is_moved ? parser->moment : TL_XPP_PRESENT;
    symbol->needs_twin |= expr->moment != TL_XPP_PRESENT && symbol->kind != TL_XPP_STATE;
    return expr;
}

TlXppSymbol *tl_xpp_shifted(TlXppParser *parser, const TlXppSymbol *base, double offset,
                            const char *at) {
    const double position = (double)base->position + trunc(offset);
    if (position < 0 || position >= base->family->len) {
        tl_xpp_fail(parser->file, at,
                    _("This shift leads out of the variables that are of the same kind as “%s”."),
                    base->spelling);
        return NULL;
    }
    TlXppSymbol *symbol = g_ptr_array_index(base->family, (size_t)position);
    uncover(parser, symbol->spelling);
    return symbol;
}

TlXppExpr *tl_xpp_delayed(TlXppParser *parser, TlXppSymbol *state, TlXppExpr *lag, const char *at) {
    if (!state || !lag)
        return NULL;
    if (state->kind != TL_XPP_STATE) {
        tl_xpp_fail(parser->file, at,
                    _("“%s” has no differential equation, so it cannot be delayed."),
                    state->spelling);
        return NULL;
    }
    TlXppExpr *expr = tl_xpp_refer_to(parser, state, at);
    expr->kind = TL_XPP_EXPR_DELAY;
    tl_xpp_add_operand(expr, lag);
    uncover(parser, "t");
    state->is_delayed = true;
    if (!parser->file->first_delay)
        parser->file->first_delay = at;
    return expr;
}

static bool add_part(TlXppParser *parser, TlXppExpr *integral, TlXppMoment moment,
                     const char *end) {
    parser->moment = moment;
    TlXppExpr *part = tl_xpp_parse_until(parser, end);
    parser->moment = TL_XPP_PRESENT;
    if (!part)
        return false;
    tl_xpp_add_operand(integral, part);
    return moment != TL_XPP_KERNEL || !(part->uses & TL_XPP_USES_STATE) ||
           tl_xpp_fail(parser->file, part->at, _("A kernel must not depend on the state."));
}

/* integral = "int" ["[" number "]"] "{" [kernel "#"] integrand "}" */
TlXppExpr *tl_xpp_parse_integral(TlXppParser *parser, const char *at) {
    TlXppExpr *integral = tl_xpp_new_expr(parser, TL_XPP_EXPR_INTEGRAL, at);
    if (parser->moment != TL_XPP_PRESENT) {
        tl_xpp_fail(parser->file, at, _("Integrals cannot be nested."));
        return NULL;
    }
    if (tl_xpp_accept(parser, "[")) {
        TlXppExpr *power = tl_xpp_parse_until(parser, "]");
        if (!power || !tl_xpp_fixed_count(parser, power, &integral->number))
            return NULL;
    }
    if (!tl_xpp_expect(parser, "{") ||
        (parser->at[strcspn(parser->at, "#}")] == '#' &&
         !add_part(parser, integral, TL_XPP_KERNEL, "#")) ||
        !add_part(parser, integral, TL_XPP_INTEGRAND, "}"))
        return NULL;
    integral->uses |= TL_XPP_USES_TIME | TL_XPP_USES_STATE;
    parser->file->has_integral = true;
    return integral;
}
