#include "model/xpp/view.h"

#include "base/i18n.h"
#include "model/xpp/scan.h"

/* Of a formula as a polynomial in t. */
typedef enum {
    CONSTANT,
    LINEAR,
    OTHER,
} Degree;

static Degree degree_of(const TlXppExpr *expr, int *budget);

static Degree degree_of_chain(const TlXppExpr *chain, int *budget) {
    Degree degree = degree_of(chain->first, budget);
    for (const TlXppExpr *operand = chain->first->next; operand; operand = operand->next) {
        const Degree next = degree_of(operand, budget);
        if (operand->link->level == TL_XPP_LEVEL_SUM)
            degree = MAX(degree, next);
        else if (operand->link->op == TL_OP_MULTIPLY ||
                 (operand->link->op == TL_OP_DIVIDE && next == CONSTANT))
            degree = MIN(degree + next, OTHER);
        else
            return OTHER;
    }
    return degree;
}

static Degree degree_of_symbol(const TlXppSymbol *symbol, int *budget) {
    const TlXppExpr *tree = symbol->definition.tree;
    if (!tree || symbol->is_assigned || symbol->argument_count > 0 || symbol->integral_name)
        return OTHER;
    if (symbol->kind == TL_XPP_STATE)
        return tree->uses & TL_XPP_CHANGES ? OTHER : LINEAR;
    return degree_of(tree, budget);
}

/* A change of units is a short formula, so the search gives up after `budget` nodes. */
static Degree degree_of(const TlXppExpr *expr, int *budget) {
    if (!(expr->uses & TL_XPP_CHANGES))
        return CONSTANT;
    if (--*budget < 0)
        return OTHER;
    switch (expr->kind) {
    case TL_XPP_EXPR_TIME:
        return LINEAR;
    case TL_XPP_EXPR_SYMBOL:
        return degree_of_symbol(expr->symbol, budget);
    case TL_XPP_EXPR_CHAIN:
        return degree_of_chain(expr, budget);
    case TL_XPP_EXPR_PREFIX:
        return expr->prefix->op == TL_OP_NEGATE ? degree_of(expr->first, budget) : OTHER;
    default:
        return OTHER;
    }
}

/* Time in other units: an output such as t/1000, or a state with a constant rate. */
static bool is_clock(const TlXppSymbol *symbol) {
    int budget = 100;
    return degree_of_symbol(symbol, &budget) == LINEAR;
}

/* NULL for the time. An output comes before a fixed variable of the same name, which XPPAUT cannot
 * plot. */
static const TlXppSymbol *find_plotted(TlXppFile *file, const char *name) {
    if (!name || g_ascii_strcasecmp(name, "t") == 0)
        return NULL;
    for (guint i = 0; i < file->symbols->len; i++) {
        const TlXppSymbol *symbol = g_ptr_array_index(file->symbols, i);
        if ((symbol->kind == TL_XPP_STATE || symbol->kind == TL_XPP_OUTPUT) &&
            g_ascii_strcasecmp(symbol->spelling, name) == 0)
            return symbol;
    }
    tl_xpp_warn(file, name, _("“%s” is neither a state nor an output, so it is not plotted."),
                name);
    return NULL;
}

static void add_wave(TlXppView *view, const TlXppSymbol *symbol) {
    for (size_t i = 0; i < view->wave_count; i++)
        if (view->waves[i] == symbol)
            return;
    view->waves[view->wave_count++] = symbol;
}

TlXppView tl_xpp_choose_view(TlXppFile *file) {
    const char *count_text = file->options[TL_XPP_OPTION_CURVES];
    const double count = count_text ? tl_xpp_leading_number(count_text, &(size_t){0}) : 1;
    TlXppView view = {0};
    for (size_t i = 0; i < TL_XPP_MAX_CURVES && (i == 0 || (double)i < count); i++) {
        const TlXppSymbol *across = find_plotted(file, file->curves[i].across);
        const TlXppSymbol *up = find_plotted(file, file->curves[i].up);
        if (!up && (across || (i == 0 && count > 1)))
            up = g_ptr_array_index(file->states, 0);
        if (up && (!across || across == up || is_clock(across))) {
            add_wave(&view, up);
        } else if (up && !view.across) {
            view.across = across;
            view.up = up;
        }
    }
    if (view.across && view.wave_count == 0)
        add_wave(&view, view.across);
    return view;
}
