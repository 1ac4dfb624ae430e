#include "model/xpp/start.h"

#include "base/i18n.h"
#include "base/number.h"
#include "model/xpp/formula.h"
#include "model/xpp/scan.h"
#include "model/xpp/values.h"

#include <math.h>

static bool parse_start_formula(TlXppFile *file, TlXppFormula *formula) {
    if (!formula->text)
        return true;
    formula->tree = tl_xpp_parse_formula(file, formula->text);
    if (!formula->tree)
        return false;
    return !(formula->tree->uses & TL_XPP_USES_STATE) ||
           tl_xpp_fail(file, formula->tree->at,
                       _("A history or start value must not depend on the state."));
}

/* The equations come last: a long chain of names, each on the one above, then stays shallow. */
bool tl_xpp_parse_all(TlXppFile *file) {
    for (guint i = 0; i < file->symbols->len; i++) {
        TlXppSymbol *symbol = g_ptr_array_index(file->symbols, i);
        if (symbol->kind != TL_XPP_STATE && symbol->kind != TL_XPP_OUTPUT &&
            !tl_xpp_define(file, symbol))
            return false;
    }
    for (guint i = 0; i < file->symbols->len; i++) {
        TlXppSymbol *symbol = g_ptr_array_index(file->symbols, i);
        if (!tl_xpp_define(file, symbol) || !parse_start_formula(file, &symbol->history) ||
            !parse_start_formula(file, &symbol->initial))
            return false;
    }
    return true;
}

static void review_state(TlXppFile *file, TlXppSymbol *state) {
    double value = tl_xpp_symbol_value(file, state);
    tl_xpp_start_value(file, state->definition.tree);
    if (!state->history.text || state->initial.text || file->failed)
        return;
    size_t length;
    double leading = tl_xpp_leading_number(state->history.text, &length);
    if (leading != value)
        tl_xpp_warn(file, state->history.text,
                    _("XPPAUT starts “%s” at %s, reading only a leading number. Here it starts at "
                      "the formula's value, %s."),
                    state->spelling, tl_number_shown(leading, 6).text,
                    tl_number_shown(value, 6).text);
}

/* XPPAUT computes a derived parameter once, so one that reads the state keeps its first value. */
static void freeze_derived(TlXppFile *file, TlXppSymbol *symbol) {
    if (!isfinite(symbol->value)) {
        tl_xpp_fail(file, symbol->at, _("This value is not a finite number."));
        return;
    }
    TlXppExpr *tree = symbol->definition.tree;
    *tree = (TlXppExpr){.kind = TL_XPP_EXPR_NUMBER, .at = tree->at, .number = symbol->value};
    tl_xpp_warn(file, symbol->at,
                _("XPPAUT computes “%s” once, before the run. It is written as the value that %s "
                  "has at the start, and does not follow the sliders."),
                symbol->spelling, symbol->definition.text);
}

bool tl_xpp_review_start(TlXppFile *file) {
    for (guint i = 0; i < file->symbols->len && !file->failed; i++) {
        TlXppSymbol *symbol = g_ptr_array_index(file->symbols, i);
        if (symbol->table)
            tl_xpp_visit_table(file, symbol);
        else if (symbol->family && symbol->kind != TL_XPP_STATE)
            tl_xpp_symbol_value(file, symbol);
        if (symbol->kind == TL_XPP_DERIVED && symbol->uses & TL_XPP_VARIES && !file->failed)
            freeze_derived(file, symbol);
    }
    for (guint i = 0; i < file->symbols->len && !file->failed; i++) {
        TlXppSymbol *symbol = g_ptr_array_index(file->symbols, i);
        if (symbol->kind == TL_XPP_STATE)
            review_state(file, symbol);
        else if (symbol->kind == TL_XPP_OUTPUT)
            tl_xpp_symbol_value(file, symbol);
    }
    return !file->failed;
}
