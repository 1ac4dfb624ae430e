/* Finds the loops in straight-line code, as superword-level (SLP) vectorisers do.
 *
 * Values have one shape if their expression trees are the same but for the leaves. Such values do
 * not depend on each other, and shapes can run in the order of their first appearance. The values
 * of a shape are then grouped by who uses them, which parts a·x[i] from b·y[i]. Within a group they
 * stay in the program's order, which is that of the index, so that operands mostly lie in a row. */
#include "engine/vector/packing.h"

enum {
    /* Fewer values with the same users are pooled with the rest of their shape. */
    LEAST_GROUP = 48,
    /* Shapes that stand for leaves. */
    VARIABLE_SHAPE = 0,
    SETUP_SHAPE = 1 << 30,
    EARLIER_SHAPE,
};

static const uint32_t EMPTY = UINT32_MAX;

typedef struct {
    TlPacking *packing;
    uint32_t *shapes, *signatures, *deadlines; /* for each value; a signature hashes its users */
    uint32_t group_count;
} Packer;

static uint32_t mix(uint32_t hash, uint32_t word) {
    const uint64_t mixed = ((uint64_t)hash << 32 | word) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    return (uint32_t)(((mixed ^ mixed >> 29) * UINT64_C(0xbf58476d1ce4e5b9)) >> 32);
}

static uint32_t *new_table(size_t least_slots, size_t *mask) {
    *mask = ((size_t)1 << g_bit_storage(least_slots)) - 1;
    return memset(g_new(uint32_t, *mask + 1), 0xff, (*mask + 1) * sizeof(uint32_t));
}

TlSection tl_packing_section(const TlPacking *packing, uint32_t value) {
    TlSection section = TL_SECTION_SETUP;
    while (section < TL_SECTION_END && value >= packing->program->starts[section + 1])
        section++;
    return section;
}

static void add_variables(TlPacking *packing, const GArray *updates) {
    for (size_t i = 0; i < updates->len; i++) {
        packing->is_kept[packing->value_count] = true;
        packing->value_of[tl_update_at(updates, i).variable] = packing->value_count++;
    }
}

/* An update is three ids, so this serves both kinds of list. */
static void keep_all(TlPacking *packing, const GArray *list, size_t ids_in_element) {
    for (size_t i = 0; i < list->len * ids_in_element; i++)
        packing->is_kept[packing->value_of[tl_id_at(list, i)]] = true;
}

/* A register may be written both on entry and in each pass, which makes two values. */
static void find_values(TlPacking *packing) {
    const TlProgram *program = packing->program;
    const TlLoop *loop = &program->loop;
    add_variables(packing, loop->carried);
    add_variables(packing, loop->iterates);
    for (TlSection section = 0; section < TL_SECTION_END; section++) {
        for (size_t k = program->starts[section]; k < program->starts[section + 1]; k++) {
            const TlInstruction *instruction = &program->code[k];
            for (size_t i = 0; i < tl_op_arity(instruction->op); i++) {
                const uint32_t arg = packing->args[k][i] = packing->value_of[instruction->args[i]];
                packing->is_kept[arg] |= arg < program->starts[section];
            }
            /* For tl_evaluator_needed. */
            if (program->is_tape && instruction->op == TL_OP_SELECT)
                packing->is_kept[packing->args[k][0]] = true;
            packing->value_of[instruction->target] = (uint32_t)k;
        }
        for (size_t i = 0; section == TL_SECTION_ENTRY && i < loop->carried->len; i++) {
            packing->at_entry[i] = packing->value_of[tl_update_at(loop->carried, i).first];
            packing->is_kept[packing->at_entry[i]] = true;
        }
    }
    keep_all(packing, loop->results, 1);
    keep_all(packing, loop->states, 1);
    keep_all(packing, loop->kept, 1);
    keep_all(packing, loop->carried, 3);
    keep_all(packing, loop->iterates, 3);
    const uint32_t tests[] = {loop->again, loop->alarm};
    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++)
        if (tests[i] != TL_NO_NODE)
            packing->is_kept[packing->value_of[tests[i]]] = true;
}

typedef struct {
    uint32_t op, args[3];
} ShapeKey;

static ShapeKey key_of(const Packer *packer, uint32_t value, size_t section_start) {
    const TlPacking *packing = packer->packing;
    ShapeKey key = {packing->program->code[value].op, {0}};
    for (size_t i = 0; i < tl_op_arity(key.op); i++) {
        const uint32_t arg = packing->args[value][i];
        key.args[i] = arg < packing->first_value                              ? SETUP_SHAPE
                      : arg < section_start || arg >= packing->first_variable ? EARLIER_SHAPE
                                                                              : packer->shapes[arg];
    }
    return key;
}

/* Returns the number of shapes. */
static uint32_t find_shapes(const Packer *packer) {
    const size_t *starts = packer->packing->program->starts;
    uint32_t count = VARIABLE_SHAPE + 1;
    for (TlSection section = TL_SECTION_SETUP + 1; section < TL_SECTION_END; section++) {
        const size_t start = starts[section], end = starts[section + 1];
        size_t mask;
        g_autofree uint32_t *firsts = new_table((end - start) * 3 / 2, &mask);
        for (uint32_t value = (uint32_t)start; value < end; value++) {
            const ShapeKey key = key_of(packer, value, start);
            size_t slot = mix(mix(key.op, key.args[0]), mix(key.args[1], key.args[2])) & mask;
            for (; firsts[slot] != EMPTY; slot = (slot + 1) & mask) {
                const ShapeKey other = key_of(packer, firsts[slot], start);
                if (memcmp(&key, &other, sizeof key) == 0)
                    break;
            }
            if (firsts[slot] == EMPTY)
                firsts[slot] = value;
            packer->shapes[value] = firsts[slot] == value ? count++ : packer->shapes[firsts[slot]];
        }
    }
    return count;
}

/* A stable counting sort of `values` by keys[value], each below `key_count`. Returns where each
 * key's values begin, and after that their end. */
static uint32_t *sort_by(uint32_t *values, size_t count, const uint32_t *keys, size_t key_count) {
    uint32_t *starts = g_new0(uint32_t, key_count + 2);
    g_autofree uint32_t *unsorted = g_memdup2(values, count * sizeof *values);
    for (size_t i = 0; i < count; i++)
        starts[keys[values[i]] + 2]++;
    for (size_t key = 0; key < key_count; key++)
        starts[key + 2] += starts[key + 1];
    for (size_t i = 0; i < count; i++)
        values[starts[keys[unsorted[i]] + 1]++] = unsorted[i];
    return starts;
}

/* Tells the pack's arguments who uses them, and by when. The tail mostly sums the states up, which
 * says nothing of how they were computed. */
static void add_pack(Packer *packer, TlPack pack) {
    TlPacking *packing = packer->packing;
    const uint32_t *members = packing->members + pack.first;
    for (size_t lane = 0; lane < pack.count; lane++)
        pack.deadline = MIN(pack.deadline, packer->deadlines[members[lane]]);
    const TlSection section = tl_packing_section(packing, members[0]);
    const size_t start = packing->program->starts[section];
    for (uint32_t i = 0; i < tl_packing_arity(packing, members[0]); i++) {
        const uint32_t use = mix(packer->group_count, i);
        for (size_t lane = 0; lane < pack.count; lane++) {
            const uint32_t arg = packing->args[members[lane]][i];
            const bool is_local = arg >= start && arg < packing->first_variable;
            if (is_local)
                packer->deadlines[arg] = MIN(packer->deadlines[arg], pack.deadline);
            if (is_local || section != TL_SECTION_TAIL)
                packer->signatures[arg] += use;
        }
    }
    g_array_append_val(packing->packs, pack);
}

static void add_group(Packer *packer, uint32_t first, uint32_t end) {
    for (uint32_t at = first; at < end; at += TL_LONGEST_PACK)
        add_pack(packer, (TlPack){at, MIN(end - at, TL_LONGEST_PACK), EMPTY});
    packer->group_count++;
}

/* Replaces the values' signatures by the numbers of their groups, 0 being the pool. Returns how
 * many there are. */
static uint32_t number_groups(const Packer *packer, const uint32_t *values, size_t count) {
    size_t mask;
    g_autofree uint32_t *firsts = new_table(2 * count, &mask);
    g_autofree uint32_t *first_alike = g_new(uint32_t, count), *sizes = g_new0(uint32_t, count);
    uint32_t largest = 0, group_count = 1;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t signature = packer->signatures[values[i]];
        size_t slot = signature & mask;
        while (firsts[slot] != EMPTY && packer->signatures[values[firsts[slot]]] != signature)
            slot = (slot + 1) & mask;
        first_alike[i] = firsts[slot] = MIN(firsts[slot], i);
        sizes[first_alike[i]]++;
        largest = MAX(largest, sizes[first_alike[i]]);
    }
    /* The few at a boundary are better left in line with the others. */
    const bool is_mixed = count - largest >= LEAST_GROUP;
    for (uint32_t i = 0; i < count; i++)
        packer->signatures[values[i]] = first_alike[i] < i
                                            ? packer->signatures[values[first_alike[i]]]
                                        : is_mixed && sizes[i] >= LEAST_GROUP ? group_count++
                                                                              : 0;
    return group_count;
}

static void add_shape(Packer *packer, uint32_t first, uint32_t end) {
    uint32_t *values = packer->packing->members + first;
    if (end - first < 2 * LEAST_GROUP) {
        add_group(packer, first, end);
        return;
    }
    const uint32_t group_count = number_groups(packer, values, end - first);
    g_autofree uint32_t *starts = sort_by(values, end - first, packer->signatures, group_count);
    for (size_t group = 0; group < group_count; group++)
        add_group(packer, first + starts[group], first + starts[group + 1]);
}

/* As late as can be, so that a pack is used while it is still in the cache. */
static int compare_packs(gconstpointer first, gconstpointer second) {
    const TlPack *a = first, *b = second;
    if (a->deadline != b->deadline)
        return a->deadline < b->deadline ? -1 : 1;
    return (a->first > b->first) - (a->first < b->first);
}

void tl_packing_init(TlPacking *packing, const TlProgram *program) {
    const uint32_t length = (uint32_t)program->starts[TL_SECTION_END];
    const size_t count = (size_t)length + program->loop.carried->len + program->loop.iterates->len;
    *packing = (TlPacking){
        .program = program,
        .first_value = (uint32_t)program->starts[TL_SECTION_SETUP + 1],
        .first_variable = length,
        .value_count = length,
        .args = g_malloc0_n(length, sizeof *packing->args),
        .value_of = g_new0(uint32_t, program->register_count),
        .at_entry = g_new(uint32_t, program->loop.carried->len),
        .is_kept = g_new0(bool, count),
        .members = g_new(uint32_t, count),
        .packs = g_array_new(FALSE, FALSE, sizeof(TlPack)),
    };
    find_values(packing);

    g_autofree uint32_t *numbers = g_new0(uint32_t, 3 * count);
    Packer packer = {packing, numbers, numbers + count, numbers + 2 * count, 0};
    for (uint32_t value = packing->first_value; value < count; value++) {
        packing->members[value - packing->first_value] = value;
        packer.deadlines[value] = packing->is_kept[value] ? value : EMPTY;
    }
    const uint32_t shape_count = find_shapes(&packer);
    g_autofree uint32_t *starts =
        sort_by(packing->members, count - packing->first_value, packer.shapes, shape_count);
    for (uint32_t shape = shape_count; shape-- > 0;)
        add_shape(&packer, starts[shape], starts[shape + 1]);
    g_array_sort(packing->packs, compare_packs);
}

void tl_packing_clear(TlPacking *packing) {
    g_free(packing->args);
    g_free(packing->value_of);
    g_free(packing->at_entry);
    g_free(packing->is_kept);
    g_free(packing->members);
    g_array_unref(packing->packs);
}
