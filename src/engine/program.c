/* Turns a graph into a program: finds the nodes that the results need, sorts them into sections by
 * how often they change, and gives each a register. */
#include "engine/program.h"

#include "base/memory.h"
#include "engine/native/native.h"
#include "engine/vector/code.h"
#include "expr/elementary.h"

typedef enum {
    /* These go from a node to its arguments. */
    NEEDED_AT_ENTRY = 1 << 0,
    NEEDED_IN_PASS = 1 << 1,
    NEEDED_IN_BODY = 1 << 2,
    NEEDED = NEEDED_AT_ENTRY | NEEDED_IN_PASS | NEEDED_IN_BODY,
    /* This goes from the arguments to a node. */
    FOLLOWS_ITERATE = 1 << 3,
    /* A variable that only updates write. */
    UPDATED = 1 << 4,
} Role;

static void mark(guint8 *roles, TlNodeId id, Role role) {
    if (id != TL_NO_NODE)
        roles[id] |= (guint8)role;
}

static void mark_all(guint8 *roles, const GArray *ids, Role role) {
    for (size_t i = 0; i < ids->len; i++)
        mark(roles, tl_id_at(ids, i), role);
}

static void mark_updates(guint8 *roles, const GArray *updates, Role variable, Role first,
                         Role next) {
    for (size_t i = 0; i < updates->len; i++) {
        const TlUpdate update = tl_update_at(updates, i);
        mark(roles, update.variable, variable | UPDATED | NEEDED_IN_PASS);
        mark(roles, update.first, first);
        mark(roles, update.next, next);
    }
}

static guint8 *find_roles(const TlGraph *graph, const TlLoop *loop) {
    const size_t count = tl_graph_size(graph);
    guint8 *roles = g_new0(guint8, count + 1);
    mark_all(roles, loop->results, NEEDED_IN_PASS);
    mark_all(roles, loop->states, NEEDED_IN_PASS);
    mark_all(roles, loop->kept, NEEDED_IN_PASS);
    mark_updates(roles, loop->carried, 0, NEEDED_AT_ENTRY, NEEDED_IN_PASS);
    mark_updates(roles, loop->iterates, FOLLOWS_ITERATE, NEEDED_IN_PASS,
                 NEEDED_IN_PASS | NEEDED_IN_BODY);
    mark(roles, loop->again, NEEDED_IN_PASS | NEEDED_IN_BODY);
    mark(roles, loop->alarm, NEEDED_IN_PASS);
    for (TlNodeId id = (TlNodeId)count; id-- > 0;) {
        const TlNode node = tl_graph_node(graph, id);
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            mark(roles, node.args[i], roles[id] & NEEDED);
    }
    for (TlNodeId id = 0; id < count; id++) {
        const TlNode node = tl_graph_node(graph, id);
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            mark(roles, id, roles[node.args[i]] & FOLLOWS_ITERATE);
    }
    return roles;
}

/* To a program an integral is one more question to its reader of the past, and the variable of
 * integration one more state. */
static TlNode node_to_run(const TlGraph *graph, TlNodeId id) {
    TlNode node = tl_graph_node(graph, id);
    if (node.op == TL_OP_INTEGRAL)
        node.op = TL_OP_PAST;
    else if (node.op == TL_OP_VARIABLE)
        node.op = TL_OP_STATE;
    return node;
}

/* One bit for each section that has the node. */
static guint8 sections_of(const TlNode *node, Role role) {
    if (!(role & NEEDED))
        return 0;
    if (node->uses <= TL_USES_PARAMETER)
        return 1 << TL_SECTION_SETUP;
    if (node->op == TL_OP_STATE)
        return role & UPDATED ? 0 : 1 << TL_SECTION_VARIABLES;
    if (role & FOLLOWS_ITERATE)
        return role & NEEDED_IN_BODY ? 1 << TL_SECTION_BODY : 1 << TL_SECTION_TAIL;
    return (role & NEEDED_AT_ENTRY ? 1 << TL_SECTION_ENTRY : 0) |
           (role & NEEDED_IN_PASS ? 1 << TL_SECTION_HEAD : 0);
}

/* Gives each node that is needed a register, and makes its role its sections. */
static void lay_out(TlProgram *program, const TlGraph *graph, guint8 *roles, uint32_t *registers) {
    for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
        const TlNode node = node_to_run(graph, id);
        if (roles[id] & NEEDED)
            registers[id] = (uint32_t)program->register_count++;
        roles[id] = sections_of(&node, roles[id]);
        for (TlSection section = 0; section < TL_SECTION_END; section++)
            program->starts[section + 1] += roles[id] >> section & 1;
    }
    for (TlSection section = 0; section < TL_SECTION_END; section++)
        program->starts[section + 1] += program->starts[section];
}

static void write_code(TlProgram *program, const TlGraph *graph, const guint8 *sections,
                       const uint32_t *registers) {
    size_t ends[TL_SECTION_END];
    memcpy(ends, program->starts, sizeof ends);
    for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
        const TlNode node = node_to_run(graph, id);
        TlInstruction instruction = {node.op, node.index, registers[id], {0}, node.value};
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            instruction.args[i] = registers[node.args[i]];
        if (node.op == TL_OP_PAST)
            instruction.value = id;
        for (TlSection section = 0; section < TL_SECTION_END; section++)
            if (sections[id] >> section & 1)
                program->code[ends[section]++] = instruction;
    }
}

static TlNodeId register_of(const uint32_t *registers, TlNodeId id) {
    return id == TL_NO_NODE ? id : registers[id];
}

/* Serves both kinds of list, as an update is three ids. */
static GArray *in_registers(const uint32_t *registers, GArray *list) {
    GArray *copy = g_array_copy(list);
    const size_t count = (size_t)copy->len * g_array_get_element_size(copy) / sizeof(TlNodeId);
    for (size_t i = 0; i < count; i++)
        g_array_index(copy, TlNodeId, i) = registers[tl_id_at(copy, i)];
    return copy;
}

TlProgram *tl_program_new(const TlGraph *graph, const TlLoop *loop, bool is_tape) {
    TlProgram *program = g_new0(TlProgram, 1);
    program->references = 1;
    program->is_tape = is_tape;
    g_autofree guint8 *roles = find_roles(graph, loop);
    g_autofree uint32_t *registers = g_new0(uint32_t, tl_graph_size(graph) + 1);
    lay_out(program, graph, roles, registers);
    const size_t bytes = (program->starts[TL_SECTION_END] + 1) * sizeof(TlInstruction);
    if (!is_tape && !tl_memory_has_room(bytes)) {
        g_free(program);
        return NULL;
    }
    program->code = g_malloc(bytes);
    write_code(program, graph, roles, registers);
    program->loop = (TlLoop){
        .results = in_registers(registers, loop->results),
        .output_count = loop->output_count,
        .states = in_registers(registers, loop->states),
        .kept = in_registers(registers, loop->kept),
        .carried = in_registers(registers, loop->carried),
        .iterates = in_registers(registers, loop->iterates),
        .again = register_of(registers, loop->again),
        .alarm = register_of(registers, loop->alarm),
    };
    return program;
}

size_t tl_interleaved_width(void) {
    return tl_vector_size() * TL_INTERLEAVED_VECTORS;
}

TlProgram *tl_program_ref(TlProgram *program) {
    program->references++;
    return program;
}

void tl_program_unref(TlProgram *program) {
    if (--program->references > 0)
        return;
    for (size_t i = 0; i < TL_VECTOR_SIZES; i++)
        if (program->slots[i].native)
            tl_native_free(program->slots[i].native);
    if (program->vector)
        tl_vector_code_free(program->vector);
    tl_loop_clear(&program->loop);
    g_free(program->code);
    g_free(program);
}
