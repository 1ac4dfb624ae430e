#include "base/i18n.h"
#include "base/memory.h"
#include "base/number.h"
#include "model/lower/build.h"
#include "model/syntax/names.h"
#include "model/syntax/printer.h"

#include <string.h>

enum {
    OUTPUTS_BETWEEN_CHECKS = 8192,
    BYTES_FOR_AN_OUTPUT = 1200,
};

enum {
    MAX_DELAYED_QUANTITIES = 2000,
    MAX_NAME_BYTES = 60,
};

/* Takes over its name and symbol. */
static void add(GArray *quantities, TlQuantity quantity) {
    g_array_append_val(quantities, quantity);
}

/* The time of a past value as the text has it, or failing that, t minus a plain lag. */
static char *describe_time(const TlModel *model, const TlExpander *expander, const TlDelay *delay,
                           TlNotation notation) {
    const uint32_t origin = expander ? tl_expander_origin(expander, delay->value) : TL_NONE;
    if (origin != TL_NONE)
        return tl_notation_write(model->source, origin - 1, notation, MAX_NAME_BYTES);
    const TlNode lag = tl_graph_node(model->graph, delay->lag);
    const bool is_plain = notation == TL_NOTATION_TYPED;
    const char *minus = is_plain ? "t-" : "t − ";
    if (lag.op == TL_OP_CONSTANT && lag.value >= 0)
        return g_strconcat(
            minus, is_plain ? tl_number_exact(lag.value).text : tl_number_shown(lag.value, 6).text,
            NULL);
    if (lag.op != TL_OP_PARAMETER)
        return NULL;
    const TlParameter *parameter = &model->parameters[lag.index];
    return g_strconcat(minus, is_plain ? parameter->name : parameter->symbol, NULL);
}

static void add_delayed(const TlModel *model, const TlExpander *expander, GArray *quantities) {
    g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < MIN(model->delay_count, MAX_DELAYED_QUANTITIES); i++) {
        const TlDelay *delay = &model->delays[i];
        const TlQuantity state = g_array_index(quantities, TlQuantity, delay->state);
        const char *prime = delay->order > 0 ? "'" : "";
        g_autofree char *typed = describe_time(model, expander, delay, TL_NOTATION_TYPED);
        g_autofree char *printed = describe_time(model, expander, delay, TL_NOTATION_PRINTED);
        char *name = NULL;
        if (typed && printed && strlen(typed) <= MAX_NAME_BYTES)
            name = g_strdup_printf("%s%s(%s)", state.name, prime, typed);
        if (!name || g_hash_table_contains(taken, name)) {
            /* No expression has an @, so this name is free. */
            g_free(name);
            name = g_strdup_printf("%s%s(@%zu)", state.name, prime, i + 1);
            g_autofree char *numbered = g_strdup_printf("t%zu", i + 1);
            g_free(printed);
            printed = tl_name_symbol(numbered);
        }
        g_hash_table_add(taken, name);
        add(quantities,
            (TlQuantity){TL_QUANTITY_DELAYED, name,
                         g_strdup_printf("%s%s(%s)", state.symbol, *prime ? "′" : "", printed),
                         delay->value});
    }
}

void tl_build_quantities(TlModel *model, TlExpander *expander) {
    GArray *quantities = g_array_new(FALSE, FALSE, sizeof(TlQuantity));
    for (size_t i = 0; i < model->state_count; i++) {
        const char *name = model->states[i].name;
        add(quantities, (TlQuantity){TL_QUANTITY_STATE, g_strdup(name), tl_name_symbol(name),
                                     tl_graph_state(model->graph, i)});
    }
    for (uint32_t i = 0; expander && i < model->source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(model->source, i);
        if (clause->kind != TL_CLAUSE_OUTPUT)
            continue;
        if ((model->output_count + 1) % OUTPUTS_BETWEEN_CHECKS == 0 &&
            !tl_memory_has_room((size_t)OUTPUTS_BETWEEN_CHECKS * BYTES_FOR_AN_OUTPUT)) {
            tl_source_error(model->source, clause->name, _("The model does not fit in memory."));
            break;
        }
        char *name = tl_clause_name(model->source, clause, 0);
        add(quantities, (TlQuantity){TL_QUANTITY_OUTPUT, name, tl_name_symbol(name),
                                     tl_expand(expander, i, 0)});
        model->output_count++;
    }
    add_delayed(model, expander, quantities);
    for (size_t i = 0; i < model->state_count; i++) {
        const TlQuantity state = g_array_index(quantities, TlQuantity, i);
        g_autofree char *name = g_strconcat(state.name, "'", NULL);
        if (i + 1 < model->state_count && g_str_equal(name, model->states[i + 1].name))
            continue; /* in an equation of higher order that is the next state */
        add(quantities, (TlQuantity){TL_QUANTITY_RATE, g_steal_pointer(&name),
                                     g_strconcat(state.symbol, "′", NULL), model->states[i].rate});
    }
    model->quantity_count = quantities->len;
    model->quantities = (TlQuantity *)g_array_free(quantities, FALSE);
}
