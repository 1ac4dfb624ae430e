#include "model/xpp/start.h"

#include "base/i18n.h"
#include "base/number.h"
#include "model/xpp/events.h"
#include "model/xpp/formula.h"
#include "model/xpp/scan.h"
#include "model/xpp/values.h"

#include <math.h>

enum {
    MOST_SWEEPS = 2000, /* through fixed variables that use each other */
};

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

/* The entry's whole formula. NULL, and nothing is reported, if it is none or reads the state. */
static TlXppExpr *try_formula(TlXppFile *file, const char *text) {
    const guint reported = file->diagnostics->len;
    TlXppExpr *tree = tl_xpp_parse_formula(file, text);
    if (tree && !(tree->uses & (TL_XPP_USES_STATE | TL_XPP_USES_NOISE)))
        return tree;
    g_ptr_array_set_size(file->diagnostics, (gint)reported);
    file->failed = false;
    return NULL;
}

static bool parse_start(TlXppFile *file, TlXppEntry *entry) {
    TlXppSymbol *state = tl_xpp_find(file, entry->spelling, strlen(entry->spelling));
    if (!state || state->kind != TL_XPP_STATE) {
        tl_xpp_warn(file, entry->at,
                    _("“%s” has no differential equation, so its start value %s is left out."),
                    entry->spelling, entry->formula.text);
        return true;
    }
    char *text = file->text.bytes->str + (entry->formula.text - file->text.bytes->str);
    entry->formula.tree = try_formula(file, text);
    if (!entry->formula.tree) {
        entry->formula.text = tl_xpp_cut_value(file, text);
        entry->formula.tree = tl_xpp_parse_formula(file, entry->formula.text);
    } else if (entry->kind == TL_XPP_ENTRY_INITIAL) {
        tl_xpp_review_value(file, text);
    }
    if (!entry->formula.tree)
        return false;
    if (state->integral_name && entry->formula.tree->uses & TL_XPP_USES_TIME)
        return tl_xpp_fail(file, text, _("The history of an integral equation must be constant."));
    assign_start(file, state, entry);
    return true;
}

/* The equations come last: a long chain of names, each on the one above, then stays shallow. */
bool tl_xpp_parse_all(TlXppFile *file) {
    for (guint i = 0; i < file->entries->len; i++) {
        TlXppEvent *event = g_array_index(file->entries, TlXppEntry, i).event;
        if (event && !tl_xpp_find_targets(file, event))
            return false;
    }
    for (guint i = 0; i < file->symbols->len; i++) {
        TlXppSymbol *symbol = g_ptr_array_index(file->symbols, i);
        if (symbol->kind != TL_XPP_STATE && symbol->kind != TL_XPP_OUTPUT &&
            !tl_xpp_define(file, symbol))
            return false;
    }
    for (guint i = 0; i < file->entries->len; i++) {
        TlXppEntry *entry = &g_array_index(file->entries, TlXppEntry, i);
        bool is_definition = entry->kind == TL_XPP_ENTRY_DEFINITION;
        if (!(is_definition  ? tl_xpp_define(file, entry->symbol)
              : entry->event ? tl_xpp_parse_event(file, entry->event)
                             : parse_start(file, entry)))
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

/* One evaluation of the fixed variables. Returns one that has not settled yet, or NULL. */
static const TlXppSymbol *sweep(TlXppFile *file) {
    const TlXppSymbol *moving = NULL;
    for (guint i = 0; i < file->fixed->len; i++)
        ((TlXppSymbol *)g_ptr_array_index(file->fixed, i))->has_value = false;
    for (guint i = 0; i < file->fixed->len; i++) {
        TlXppSymbol *fixed = g_ptr_array_index(file->fixed, i);
        const double value = tl_xpp_symbol_value(file, fixed);
        if (!fixed->lagged)
            continue;
        if (!isfinite(value) || fabs(value - fixed->lagged->value) > 1e-15 * fabs(value))
            moving = fixed;
        fixed->lagged->value = value;
        tl_xpp_warn(file, fixed->at,
                    _("“%s” depends on itself, and XPPAUT takes its value from the evaluation "
                      "before. A state that follows it closely stands for that value."),
                    fixed->spelling);
    }
    return moving;
}

/* XPPAUT begins them at 0, and they settle within a few evaluations. */
static void settle_fixed_variables(TlXppFile *file) {
    const TlXppSymbol *moving = sweep(file);
    for (int i = 0; moving && i < MOST_SWEEPS && !file->failed; i++)
        moving = sweep(file);
    if (moving && !file->failed)
        tl_xpp_fail(file, moving->at,
                    _("“%s” is defined in terms of itself, and does not settle on a value."),
                    moving->spelling);
}

bool tl_xpp_review_start(TlXppFile *file) {
    settle_fixed_variables(file);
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
    for (guint i = 0; i < file->entries->len && !file->failed; i++) {
        TlXppEvent *event = g_array_index(file->entries, TlXppEntry, i).event;
        if (event)
            tl_xpp_review_event(file, event);
    }
    return !file->failed;
}
