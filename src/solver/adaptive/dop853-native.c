/* The stages of DOP853 written out as one graph. In a small model, calling the right-hand side and
 * the reader of the past for each stage costs more than the arithmetic. Constant delays that are
 * longer than the step do not depend on the stages, so their values are read first. */
#include "solver/adaptive/dop853-native.h"

#include "engine/native-tape.h"
#include "expr/algebra.h"
#include "numerics/clones.h"

enum {
    /* Beyond this the compiler takes too long, and calls no longer matter. */
    MOST_OPERATIONS = 4000,
    OPERATIONS_FOR_A_STATE = 200,
    STEPS_BETWEEN_LOOKS = 64, /* for native code; a run with fewer does not even write the graph */
    KERNEL = 853,             /* keeps its key apart from those of other programs */
};

struct TlNativeStages {
    TlSystem *system;
    GArray *nodes; /* of TlNodeId: those of the locked rates that vary, in rising order */
    GArray *reads; /* likewise, the past values among them */
    TlNativeOnlyTape *tape;
    bool is_ready;
    size_t forgone;
    /* The tape's states: the system's point, the rates, h, the stages' times, and for each read its
     * values at the stages. */
    double *inputs, *rates, *length, *times, *past;
};

/* Whether its time is t − τ as written, so that it can be computed outside the tape. */
static bool is_plain_read(const TlSystem *system, TlNodeId id) {
    const TlGraph *graph = system->locked.graph;
    const TlNode time = tl_graph_node(graph, tl_graph_node(graph, id).args[0]);
    const TlModel *model = system->experiment->model;
    const TlDelay *delay = &model->delays[system->delays.reads[id].delay];
    return delay->kind == TL_DELAY_CONSTANT && time.op == TL_OP_SUBTRACT &&
           tl_graph_node(graph, time.args[0]).op == TL_OP_TIME && time.args[1] == delay->lag;
}

/* False if the rates are not fit for it. */
static bool list_nodes(TlNativeStages *stages) {
    const TlSystem *system = stages->system;
    const TlGraph *graph = system->locked.graph;
    g_autofree bool *reached = tl_graph_reachable(graph, system->locked_rates, system->state_count);
    for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
        const TlNode node = tl_graph_node(graph, id);
        if (!reached[id] || node.uses <= TL_USES_PARAMETER)
            continue;
        g_array_append_val(stages->nodes, id);
        if (node.op != TL_OP_PAST)
            continue;
        if (!is_plain_read(system, id))
            return false;
        g_array_append_val(stages->reads, id);
    }
    return (size_t)TL_RK_STAGES * stages->nodes->len +
               OPERATIONS_FOR_A_STATE * system->state_count <=
           MOST_OPERATIONS;
}

TlNativeStages *tl_native_stages_new(TlSystem *system) {
    const size_t n = system->state_count, width = n + system->locked.switch_count;
    if (system->sliding || system->delays.has_jumps || system->delays.integrals ||
        OPERATIONS_FOR_A_STATE * n > MOST_OPERATIONS)
        return NULL;
    TlNativeStages *stages = g_new(TlNativeStages, 1);
    *stages = (TlNativeStages){.system = system,
                               .nodes = g_array_new(FALSE, FALSE, sizeof(TlNodeId)),
                               .reads = g_array_new(FALSE, FALSE, sizeof(TlNodeId))};
    if (!list_nodes(stages)) {
        tl_native_stages_free(stages);
        return NULL;
    }
    stages->inputs =
        g_new0(double, width + n + 1 + (size_t)TL_RK_STAGES * (1 + stages->reads->len));
    stages->rates = stages->inputs + width;
    stages->length = stages->rates + n;
    stages->times = stages->length + 1;
    stages->past = stages->times + TL_RK_STAGES;
    return stages;
}

void tl_native_stages_free(TlNativeStages *stages) {
    g_array_unref(stages->nodes);
    g_array_unref(stages->reads);
    g_clear_pointer(&stages->tape, tl_native_tape_free);
    g_free(stages->inputs);
    g_free(stages);
}

typedef struct {
    const TlNativeStages *stages;
    TlGraph *graph;            /* began as a copy of the locked one */
    TlNodeId *copies;          /* of the locked nodes, at the stage written last */
    TlNodeId *points, *slopes; /* [stage * n + state] */
} StageWriter;

static TlNodeId input_at(const StageWriter *writer, const double *place) {
    return tl_graph_state(writer->graph, (size_t)(place - writer->stages->inputs));
}

/* In the order of dop853.c's `combine`. */
static TlNodeId combine(const StageWriter *writer, const double *weights, size_t state) {
    const size_t n = writer->stages->system->state_count;
    TlNodeId sum = TL_NO_NODE;
    for (size_t j = 0; j < TL_RK_STAGES; j++) {
        if (j > 0 && weights[j] == 0)
            continue;
        const TlNodeId term = tl_graph_binary(writer->graph, TL_OP_MULTIPLY,
                                              tl_graph_constant(writer->graph, weights[j]),
                                              writer->slopes[j * n + state]);
        sum = j == 0 ? term : tl_graph_binary(writer->graph, TL_OP_ADD, sum, term);
    }
    return sum;
}

static void write_stage(const StageWriter *writer, size_t stage) {
    const TlNativeStages *stages = writer->stages;
    const size_t n = stages->system->state_count;
    TlGraph *graph = writer->graph;
    TlNodeId *point = writer->points + stage * n;
    for (size_t i = 0; i < n; i++) {
        const TlNodeId change =
            tl_graph_binary(graph, TL_OP_MULTIPLY, input_at(writer, stages->length),
                            combine(writer, tl_rk_weights[stage], i));
        point[i] = tl_graph_binary(graph, TL_OP_ADD, tl_graph_state(graph, i), change);
    }
    /* What depends only on the time is shared by the two stages at the end. */
    const size_t moment = stage == TL_RK_END_STAGE ? stage - 1 : stage;
    for (size_t k = 0, read = 0; k < stages->nodes->len; k++) {
        const TlNodeId id = tl_id_at(stages->nodes, k);
        TlNode node = tl_graph_node(graph, id);
        for (size_t i = 0; i < tl_op_arity(node.op); i++)
            node.args[i] = writer->copies[node.args[i]];
        if (node.op == TL_OP_TIME)
            writer->copies[id] = input_at(writer, stages->times + moment);
        else if (node.op == TL_OP_PAST)
            writer->copies[id] = input_at(writer, stages->past + TL_RK_STAGES * read++ + moment);
        else if (node.op == TL_OP_STATE && node.index < n)
            writer->copies[id] = point[node.index];
        else
            writer->copies[id] = tl_graph_add(graph, node);
    }
    for (size_t i = 0; i < n; i++)
        writer->slopes[stage * n + i] = writer->copies[stages->system->locked_rates[i]];
}

static TlNativeOnlyTape *write_tape(const TlNativeStages *stages, const TlProgramKey *key) {
    const TlSystem *system = stages->system;
    const size_t n = system->state_count, size = tl_graph_size(system->locked.graph);
    g_autoptr(TlGraph) graph = tl_graph_copy(system->locked.graph);
    g_autofree TlNodeId *copies = g_new(TlNodeId, size);
    g_autofree TlNodeId *points = g_new0(TlNodeId, 2 * n * TL_RK_STAGES);
    const StageWriter writer = {stages, graph, copies, points, points + n * TL_RK_STAGES};
    for (TlNodeId id = 0; id < size; id++)
        copies[id] = id;
    for (size_t i = 0; i < n; i++)
        writer.slopes[i] = input_at(&writer, stages->rates + i);
    for (size_t stage = 1; stage < TL_RK_STAGES; stage++)
        write_stage(&writer, stage);
    g_autoptr(GArray) results = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    g_array_append_vals(results, writer.slopes + n, (guint)(n * (TL_RK_STAGES - 1)));
    g_array_append_vals(results, points + n * (TL_RK_END_STAGE - 1), (guint)(2 * n));
    /* This begins the spare row, and is finite if all slopes are. */
    const TlNodeId total = tl_sum_of(graph, writer.slopes + n, n * (TL_RK_STAGES - 1));
    g_array_append_val(results, total);
    return tl_native_tape_new(key, graph, results, system->experiment->parameters);
}

static TlNativeOnlyTape *find_tape(const TlNativeStages *stages) {
    const TlSystem *system = stages->system;
    GChecksum *checksum = g_checksum_new(G_CHECKSUM_SHA256);
    const size_t counts[] = {system->state_count, system->locked.switch_count};
    tl_checksum_add(checksum, counts, sizeof counts);
    tl_checksum_add(checksum, system->locked_rates, system->state_count * sizeof(TlNodeId));
    for (TlNodeId id = 0; id < tl_graph_size(system->locked.graph); id++) {
        const TlNode node = tl_graph_node(system->locked.graph, id);
        tl_checksum_add(checksum, &node, sizeof node);
    }
    TlProgramKey key = tl_program_key(checksum);
    key.kernel = KERNEL;
    TlNativeOnlyTape *tape = tl_native_tape_find(&key, system->experiment->parameters);
    return tape ? tape : write_tape(stages, &key);
}

static TlLag *lag_of(const TlNativeStages *stages, size_t read) {
    const TlDelays *delays = &stages->system->delays;
    return &delays->lags[delays->reads[tl_id_at(stages->reads, read)].delay];
}

static bool is_ready(TlNativeStages *stages) {
    if (stages->is_ready || ++stages->forgone % STEPS_BETWEEN_LOOKS != 0)
        return stages->is_ready;
    if (!stages->tape)
        stages->tape = find_tape(stages);
    return stages->is_ready = tl_native_tape_is_ready(stages->tape, STEPS_BETWEEN_LOOKS);
}

static bool reads_accepted_steps(const TlDelays *delays, const TlLag *lag, const TlStep *step) {
    return !lag->in_history && !lag->is_short && step->end - lag->constant < step->start &&
           delays->past.count > 0 &&
           step->start - lag->constant > tl_past_segment(&delays->past, 0)->start;
}

/* Every segment that the step reads is evaluated at all times. That is quicker than a search for
 * each time, whose branches the processor cannot predict. */
TL_VECTOR_CLONES static void read_delay(const TlPast *past, const TlLag *lag, const TlStep *step,
                                        const double *stage_times, double *restrict values) {
    const double delay = lag->constant, last = step->end - delay;
    double start = -INFINITY;
    for (const TlSegment *segment = tl_past_find(past, step->start - delay, lag->hint);;
         segment = tl_past_segment(past, ++*lag->hint)) {
        const double *c = segment->terms + lag->state * TL_SEGMENT_TERMS;
        for (size_t i = 0; i < TL_RK_STAGES; i += 4) {
            const TlQuad time = *(const TlQuad *)(stage_times + i) - delay;
            const TlQuad s = (time - segment->start) * segment->inverse_length, u = s * (1 - s);
            const TlQuadMask is_inside = time > start,
                             value = (TlQuadMask)(c[0] + TL_SEGMENT_CHANGE(c, s, u));
            TlQuad *kept = (TlQuad *)(values + i);
            *kept = (TlQuad)((value & is_inside) | ((TlQuadMask)*kept & ~is_inside));
        }
        start = segment->end;
        if (start >= last)
            return;
    }
}

bool tl_native_stages_take(TlNativeStages *stages, const TlStep *step, double *rows) {
    TlSystem *system = stages->system;
    const size_t n = system->state_count;
    for (size_t k = 0; k < stages->reads->len; k++)
        if (!reads_accepted_steps(&system->delays, lag_of(stages, k), step))
            return false;
    if (!is_ready(stages))
        return false;
    for (size_t i = 0; i < n; i++) {
        stages->inputs[i] = step->states[i];
        stages->rates[i] = rows[i] = step->rates[i];
    }
    for (size_t i = n; i < n + system->locked.switch_count; i++)
        stages->inputs[i] = system->point[i];
    *stages->length = step->end - step->start;
    const TlStep span = *step; /* which the times cannot overlap */
#pragma GCC unroll 16
    for (size_t stage = 0; stage < TL_RK_STAGES; stage++)
        stages->times[stage] = tl_rk_stage_time(&span, stage);
    for (size_t k = 0; k < stages->reads->len; k++)
        read_delay(&system->delays.past, lag_of(stages, k), step, stages->times,
                   stages->past + TL_RK_STAGES * k);
    tl_native_tape_run(stages->tape, stages->inputs, rows + n);
    return isfinite(rows[TL_RK_SPARE_ROW * n]);
}

void tl_native_stages_count(const TlNativeStages *stages, size_t last_stage) {
    const double time = stages->times[last_stage];
    stages->system->evaluations += last_stage;
    for (size_t k = 0; k < stages->reads->len; k++) {
        TlLag *lag = lag_of(stages, k);
        lag->lag = time - (time - lag->constant);
    }
}
