#include "engine/tape.h"

/* Instruction i writes register i. */
typedef struct {
    TlNode node; /* its arguments are registers */
    TlNodeId id; /* in the graph */
} Instruction;

struct TlTape {
    Instruction *instructions;
    size_t count;
    size_t fixed_count; /* the first ones depend on the parameters alone */
    uint32_t *results;
    size_t result_count;
};

struct TlEvaluator {
    const TlTape *tape;
    double registers[];
};

TlTape *tl_tape_new(const TlGraph *graph, const TlNodeId *results, size_t result_count) {
    g_autofree bool *reached = tl_graph_reachable(graph, results, result_count);
    g_autofree uint32_t *registers = g_new(uint32_t, tl_graph_size(graph));
    GArray *instructions = g_array_new(FALSE, FALSE, sizeof(Instruction));
    TlTape *tape = g_new0(TlTape, 1);
    for (int varying = 0; varying < 2; varying++) {
        tape->fixed_count = instructions->len;
        for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
            Instruction instruction = {tl_graph_node(graph, id), id};
            TlNode *node = &instruction.node;
            if (!reached[id] || (node->uses > TL_USES_PARAMETER) != varying)
                continue;
            for (size_t i = 0; i < G_N_ELEMENTS(node->args); i++)
                node->args[i] = i < tl_op_arity(node->op) ? registers[node->args[i]] : 0;
            registers[id] = instructions->len;
            g_array_append_val(instructions, instruction);
        }
    }
    tape->count = instructions->len;
    tape->instructions = (Instruction *)g_array_free(instructions, FALSE);
    tape->results = g_new(uint32_t, result_count);
    tape->result_count = result_count;
    for (size_t i = 0; i < result_count; i++)
        tape->results[i] = registers[results[i]];
    return tape;
}

void tl_tape_free(TlTape *tape) {
    g_free(tape->instructions);
    g_free(tape->results);
    g_free(tape);
}

static double apply(const TlNode *node, const double *registers) {
    return tl_op_apply(node->op, registers[node->args[0]], registers[node->args[1]],
                       registers[node->args[2]]);
}

TlEvaluator *tl_evaluator_new(const TlTape *tape, const double *parameters) {
    TlEvaluator *evaluator = g_malloc0(sizeof *evaluator + tape->count * sizeof(double));
    evaluator->tape = tape;
    for (size_t i = 0; i < tape->fixed_count; i++) {
        const TlNode *node = &tape->instructions[i].node;
        if (node->op == TL_OP_CONSTANT)
            evaluator->registers[i] = node->value;
        else if (node->op == TL_OP_PARAMETER)
            evaluator->registers[i] = parameters[node->index];
        else
            evaluator->registers[i] = apply(node, evaluator->registers);
    }
    return evaluator;
}

void tl_evaluator_free(TlEvaluator *evaluator) {
    g_free(evaluator);
}

void tl_evaluator_run(TlEvaluator *evaluator, double time, const double *states, TlPastReader *past,
                      double *results) {
    const TlTape *tape = evaluator->tape;
    double *registers = evaluator->registers;
    for (size_t i = tape->fixed_count; i < tape->count; i++) {
        const TlNode *node = &tape->instructions[i].node;
        if (node->op == TL_OP_TIME)
            registers[i] = time;
        else if (node->op == TL_OP_STATE)
            registers[i] = states[node->index];
        else if (node->op == TL_OP_PAST)
            registers[i] =
                past->read(past, tape->instructions[i].id, node->index, registers[node->args[0]]);
        else
            registers[i] = apply(node, registers);
    }
    for (size_t i = 0; i < tape->result_count; i++)
        results[i] = registers[tape->results[i]];
}

bool tl_evaluator_needed(const TlEvaluator *evaluator, TlNodeId past_value) {
    const TlTape *tape = evaluator->tape;
    g_autofree bool *needed = g_new0(bool, tape->count);
    for (size_t i = 0; i < tape->result_count; i++)
        needed[tape->results[i]] = true;
    for (size_t i = tape->count; i-- > 0;) {
        const TlNode *node = &tape->instructions[i].node;
        if (!needed[i])
            continue;
        if (tape->instructions[i].id == past_value)
            return true;
        const size_t untaken = evaluator->registers[node->args[0]] != 0 ? 2 : 1;
        for (size_t arg = 0; arg < tl_op_arity(node->op); arg++)
            needed[node->args[arg]] |= node->op != TL_OP_SELECT || arg != untaken;
    }
    return false;
}

double tl_evaluate_once(const TlGraph *graph, TlNodeId node, double time,
                        const double *parameters) {
    g_autoptr(TlTape) tape = tl_tape_new(graph, &node, 1);
    g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(tape, parameters);
    double value;
    tl_evaluator_run(evaluator, time, NULL, NULL, &value);
    return value;
}
