/* Prepares a θ-method for one model: finds the delays that it reads, lays out the variables and
 * the ring of past values, and builds its programs. */
#include "solver/theta/scheme.h"

#include "solver/theta/step.h"

enum {
    /* Up to here a Newton iteration is written out in the step, zeros left out. */
    MOST_WRITTEN_STATES = 64,
    MOST_WRITTEN_ELIMINATIONS = 2000,
    MOST_WRITTEN_DERIVATIVES = 200000,
};

static uint64_t bit(size_t index) {
    return UINT64_C(1) << index;
}

/* Counts the multiplications of an elimination on the pattern of the Jacobian. */
bool tl_scheme_can_iterate_newton(const TlModel *model) {
    const size_t n = model->state_count, size = tl_graph_size(model->graph);
    if (n > MOST_WRITTEN_STATES || n * size > MOST_WRITTEN_DERIVATIVES)
        return false;
    g_autofree uint64_t *uses = g_new0(uint64_t, size);
    for (TlNodeId id = 0; id < size; id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        if ((node.op == TL_OP_STATE || node.op == TL_OP_PAST) && node.index < n)
            uses[id] = bit(node.index);
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            uses[id] |= uses[node.args[i]];
    }
    uint64_t rows[MOST_WRITTEN_STATES];
    for (size_t i = 0; i < n; i++)
        rows[i] = uses[model->states[i].rate];
    int multiplications = 0;
    for (size_t k = 0; k < n; k++) {
        for (size_t i = k + 1; i < n; i++) {
            if (rows[i] & bit(k)) {
                rows[i] |= rows[k];
                multiplications += __builtin_popcountll(rows[k] >> k);
            }
        }
    }
    return multiplications <= MOST_WRITTEN_ELIMINATIONS;
}

bool tl_scheme_splits_steps(const TlModel *model) {
    bool is_neutral = false;
    for (size_t i = 0; i < model->delay_count; i++)
        is_neutral |= model->delays[i].order > 0;
    return is_neutral || model->event_count > 0 || model->integral_count > 0;
}

static void add_slots(TlScheme *scheme, const bool *reached, uint32_t order) {
    const TlModel *model = scheme->model;
    size_t *slots = scheme->slots + order * model->state_count;
    for (size_t i = 0; i < model->state_count; i++)
        slots[i] = TL_NOT_FOUND;
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        if (reached[id] && node.op == TL_OP_PAST && node.order == order &&
            slots[node.index] == TL_NOT_FOUND)
            slots[node.index] = scheme->slot_count++;
    }
}

static void find_delays(TlScheme *scheme, const GArray *roots) {
    const TlModel *model = scheme->model;
    g_autofree bool *reached = tl_model_reachable(model, (const TlNodeId *)roots->data, roots->len);
    scheme->delays = g_new(const TlDelay *, model->delay_count);
    for (size_t i = 0; i < model->delay_count; i++) {
        const TlDelay *delay = &model->delays[i];
        if (!reached[delay->value])
            continue;
        scheme->delays[scheme->delay_count++] = delay;
        scheme->has_varying_delay |= delay->kind != TL_DELAY_CONSTANT;
    }
    scheme->integrals = g_new(const TlIntegral *, model->integral_count);
    for (size_t i = 0; i < model->integral_count; i++)
        if (reached[model->integrals[i].value])
            scheme->integrals[scheme->integral_count++] = &model->integrals[i];

    scheme->slots = g_new(size_t, 2 * model->state_count);
    add_slots(scheme, reached, 0);
    scheme->first_rate_slot = scheme->slot_count;
    add_slots(scheme, reached, 1);
    scheme->first_guard_slot = scheme->slot_count;
    for (size_t i = 0; i < model->event_count; i++)
        scheme->slot_count += model->events[i].trigger != TL_TRIGGER_TIME;
}

static TlProgramKey key_of(const TlScheme *scheme, const GArray *roots) {
    const TlModel *model = scheme->model;
    GChecksum *checksum = g_checksum_new(G_CHECKSUM_SHA256);
    const size_t counts[] = {scheme->is_implicit, model->state_count, model->parameter_count,
                             scheme->quantity_count, scheme->delay_count};
    tl_checksum_add(checksum, counts, sizeof counts);
    tl_checksum_add(checksum, scheme->quantities, scheme->quantity_count * sizeof(size_t));
    tl_checksum_add(checksum, roots->data, roots->len * sizeof(TlNodeId));
    for (size_t i = 0; i < model->state_count; i++) {
        const TlNodeId ids[] = {model->states[i].history, model->states[i].initial};
        tl_checksum_add(checksum, ids, sizeof ids);
    }
    for (size_t i = 0; i < model->noise_term_count; i++) {
        const size_t places[] = {model->noise_terms[i].state, model->noise_terms[i].channel};
        tl_checksum_add(checksum, places, sizeof places);
    }
    for (size_t i = 0; i < model->event_count; i++)
        tl_checksum_add(checksum, &model->events[i].guard, sizeof(TlNodeId));
    for (size_t i = 0; i < scheme->delay_count; i++) {
        const TlNodeId ids[] = {scheme->delays[i]->value, scheme->delays[i]->lag};
        tl_checksum_add(checksum, ids, sizeof ids);
    }
    for (TlNodeId id = 0; id < tl_graph_size(model->graph); id++) {
        const TlNode node = tl_graph_node(model->graph, id);
        tl_checksum_add(checksum, &node, sizeof node);
    }
    return tl_program_key(checksum);
}

TlScheme *tl_scheme_new(const TlModel *model, bool is_implicit, const size_t *quantities,
                        size_t quantity_count) {
    TlScheme *scheme = g_new(TlScheme, 1);
    *scheme = (TlScheme){
        .model = tl_model_ref(model),
        .quantities = g_memdup2(quantities, quantity_count * sizeof(size_t)),
        .quantity_count = quantity_count,
        .is_implicit = is_implicit,
        .iterates_newton = is_implicit && tl_scheme_can_iterate_newton(model),
    };
    g_autoptr(GArray) roots = tl_model_dynamics(model);
    for (size_t i = 0; i < quantity_count; i++)
        if (quantities[i] != TL_TIME_QUANTITY)
            g_array_append_val(roots, model->quantities[quantities[i]].value);
    /* Where steps are split must not depend on what is asked for. */
    if (tl_scheme_splits_steps(model))
        for (size_t i = 0; i < model->output_count; i++)
            g_array_append_val(roots, model->quantities[model->state_count + i].value);
    find_delays(scheme, roots);
    scheme->key = key_of(scheme, roots);
    return scheme;
}

void tl_scheme_free(TlScheme *scheme) {
    tl_model_unref(scheme->model);
    g_free(scheme->quantities);
    g_free(scheme->delays);
    g_free(scheme->integrals);
    g_free(scheme->slots);
    g_free(scheme);
}

TlMachine *tl_scheme_machine(const TlScheme *scheme, TlKernel kernel, size_t width) {
    TlProgramKey key = scheme->key;
    key.kernel = kernel;
    g_autoptr(TlProgram) program = tl_cache_find(&key);
    if (!program) {
        TlProgram *made = tl_step_program(scheme, kernel);
        if (!made)
            return NULL;
        program = tl_cache_share(&key, made);
    }
    return tl_machine_new(program, width);
}

TlStepResults tl_step_results(const TlScheme *scheme) {
    const size_t first = scheme->quantity_count, n = scheme->model->state_count;
    return (TlStepResults){first, first + 1, first + 2, first + 2 + n, first + 2 + 2 * n};
}
