#include "model/xpp/start.h"

#include "base/i18n.h"
#include "base/number.h"
#include "model/xpp/formula.h"
#include "model/xpp/scan.h"
#include "model/xpp/values.h"

#include <math.h>

/* x(0)= sets the history and the start value. init and x[A..B](0)= set the start value alone. */
static void assign_start(TlXppFile *file, TlXppSymbol *state, TlXppEntry *entry) {
    const TlXppEntry *earlier = tl_xpp_start_entry(state);
    if (earlier && earlier->is_array_start && !entry->is_array_start)
        tl_xpp_warn(file, entry->at,
                    _("XPPAUT ignores this start value in favour of the array's in line %d. Here "
                      "it counts."),
                    tl_xpp_place(file, earlier->at).line);
    if (entry->is_array_start && entry->formula.tree->uses & TL_XPP_USES_TIME)
        tl_xpp_warn(file, entry->at,
                    _("XPPAUT takes only start values from an array, and leaves the history at 0. "
                      "Here this formula of t is the history too."));
    else if (entry->is_array_start)
        entry->kind = TL_XPP_ENTRY_INITIAL;
    entry->symbol = state;
    state->initial = entry->kind == TL_XPP_ENTRY_INITIAL ? entry : NULL;
    if (entry->kind == TL_XPP_ENTRY_HISTORY)
        state->history = entry;
}

static bool parse_start(TlXppFile *file, TlXppEntry *entry) {
    TlXppSymbol *state = tl_xpp_find(file, entry->spelling, strlen(entry->spelling));
    if (!state || state->kind != TL_XPP_STATE) {
        tl_xpp_warn(file, entry->at,
                    _("“%s” has no differential equation, so its start value %s is left out."),
                    entry->spelling, entry->formula.text);
        return true;
    }
    TlXppExpr *tree = entry->formula.tree = tl_xpp_parse_formula(file, entry->formula.text);
    if (!tree)
        return false;
    if (tree->uses & TL_XPP_USES_STATE)
        return tl_xpp_fail(file, tree->at,
                           _("A history or start value must not depend on the state."));
    assign_start(file, state, entry);
    return true;
}

/* The equations come last: a long chain of names, each on the one above, then stays shallow. */
bool tl_xpp_parse_all(TlXppFile *file) {
    for (guint i = 0; i < file->symbols->len; i++) {
        TlXppSymbol *symbol = g_ptr_array_index(file->symbols, i);
        if (symbol->kind != TL_XPP_STATE && symbol->kind != TL_XPP_OUTPUT &&
            !tl_xpp_define(file, symbol))
            return false;
    }
    for (guint i = 0; i < file->entries->len; i++) {
        TlXppEntry *entry = &g_array_index(file->entries, TlXppEntry, i);
        bool is_definition = entry->kind == TL_XPP_ENTRY_DEFINITION;
        if (!(is_definition ? tl_xpp_define(file, entry->symbol) : parse_start(file, entry)))
            return false;
    }
    return true;
}

static void review_state(TlXppFile *file, TlXppSymbol *state) {
    double value = tl_xpp_symbol_value(file, state);
    tl_xpp_start_value(file, state->definition.tree);
    const TlXppEntry *start = tl_xpp_start_entry(state);
    if (!start || file->failed)
        return;
    if (start->is_array_start && state->is_delayed && !state->history)
        tl_xpp_warn(file, start->at,
                    _("As in XPPAUT, an array sets only the start values. The history stays 0."));
    size_t length;
    double leading = tl_xpp_leading_number(start->formula.text, &length);
    if (start == state->history && !start->is_array_start && leading != value)
        tl_xpp_warn(file, start->formula.text,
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
