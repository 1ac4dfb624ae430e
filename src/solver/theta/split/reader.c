/* Delayed values for a split step. Each delay is confined between two jumps of what it reads, so
 * that the step's equation is smooth. */
#include "solver/theta/split/reader.h"

#include "solver/lags.h"
#include "solver/theta/stage.h"

static double read_past(TlPastReader *base, TlNodeId node, size_t index, double time) {
    TlMeshReader *reader = (TlMeshReader *)base;
    if (reader->read_of[node] == UINT32_MAX)
        return reader->integrate(reader->integrals, index);
    TlMesh *mesh = reader->mesh;
    TlMeshRead *read = &reader->reads[reader->read_of[node]];
    const double rounding = tl_mesh_rounding(mesh, time);
    if (time > mesh->front_time + read->leeway + rounding)
        reader->was_ahead = read->was_ahead = true;
    TlSide side = reader->side;
    if (reader->is_confined && time >= read->after - 2 * rounding) {
        time = read->after;
        side = TL_SIDE_LEFT;
    } else if (reader->is_confined && time <= read->before + 2 * rounding) {
        time = read->before;
        side = TL_SIDE_RIGHT;
    }
    /* The iterates of a step mostly ask for the same. */
    const double place = time + (int)side * rounding;
    if (place == read->known_place)
        return read->known_value;
    read->known_place = time + 2 * rounding < mesh->now ? place : NAN;
    return read->known_value = tl_mesh_value(mesh, read->slot, time, place);
}

/* `uses` are those of whatever decides its time. */
static void add_read(TlMeshReader *reader, GArray *reads, TlNodeId value, unsigned uses,
                     double lag) {
    const TlScheme *scheme = reader->mesh->scheme;
    const TlNode node = tl_graph_node(scheme->model->graph, value);
    const TlMeshRead read = {
        .node = value,
        .state = node.index,
        .slot = scheme->slots[node.order * scheme->model->state_count + node.index],
        .leeway =
            uses & (TL_USES_STATE | TL_USES_PAST) ? TL_FUTURE_LEEWAY * reader->mesh->grid.step : 0,
        .lag = lag,
        .known_place = NAN,
        .before = -INFINITY,
        .after = INFINITY,
        .is_in_integral = node.uses & TL_USES_VARIABLE,
    };
    reader->read_of[value] = reads->len;
    g_array_append_val(reads, read);
}

static void add_delays(TlMeshReader *reader, GArray *reads, const TlExperiment *experiment) {
    enum {
        VARYING,
        CONSTANT,
        IN_OUTPUTS,
        GROUP_COUNT
    };
    const TlScheme *scheme = reader->mesh->scheme;
    const TlModel *model = scheme->model;
    g_autofree double *lags = tl_constant_lags(experiment);
    for (int group = 0; group < GROUP_COUNT; group++) {
        for (size_t i = 0; i < scheme->delay_count; i++) {
            const TlDelay *delay = scheme->delays[i];
            const bool is_constant = delay->kind == TL_DELAY_CONSTANT;
            if (group != (is_constant ? CONSTANT : delay->in_equations ? VARYING : IN_OUTPUTS))
                continue;
            const double lag = is_constant ? lags[delay - model->delays] : NAN;
            add_read(reader, reads, delay->value, tl_graph_node(model->graph, delay->time).uses,
                     lag);
            reader->mesh->reach = fmax(reader->mesh->reach, is_constant ? lag : INFINITY);
        }
        if (group == VARYING)
            reader->varying_count = reads->len;
        else if (group == CONSTANT)
            reader->confined_count = reads->len;
    }
}

void tl_mesh_reader_init(TlMeshReader *reader, TlMesh *mesh, const TlExperiment *experiment) {
    const TlScheme *scheme = mesh->scheme;
    const TlGraph *graph = scheme->model->graph;
    *reader = (TlMeshReader){.base = {read_past},
                             .mesh = mesh,
                             .read_of = g_new(uint32_t, tl_graph_size(graph)),
                             .side = TL_SIDE_RIGHT};
    for (TlNodeId id = 0; id < tl_graph_size(graph); id++)
        reader->read_of[id] = UINT32_MAX;
    GArray *reads = g_array_new(FALSE, FALSE, sizeof(TlMeshRead));
    add_delays(reader, reads, experiment);
    for (size_t i = 0; i < scheme->integral_count; i++) {
        const TlIntegral *integral = scheme->integrals[i];
        const unsigned uses =
            tl_graph_node(graph, integral->lower).uses | tl_graph_node(graph, integral->upper).uses;
        for (size_t j = 0; j < integral->read_count; j++) {
            const TlNodeId value = integral->reads[j].value;
            add_read(reader, reads, value,
                     uses | tl_graph_node(graph, tl_graph_node(graph, value).args[0]).uses, NAN);
        }
    }
    reader->read_count = reads->len;
    reader->reads = (TlMeshRead *)g_array_free(reads, FALSE);
}

void tl_mesh_reader_clear(TlMeshReader *reader) {
    g_free(reader->reads);
    g_free(reader->read_of);
}

double tl_mesh_reader_confine(TlMeshReader *reader, const double *times) {
    const TlMesh *mesh = reader->mesh;
    double first = INFINITY;
    for (size_t i = 0; i < reader->confined_count; i++) {
        TlMeshRead *read = &reader->reads[i];
        const double time = i < reader->varying_count ? times[i] : mesh->now - read->lag;
        tl_mesh_jumps_around(mesh, read->slot, time + tl_mesh_rounding(mesh, time), &read->before,
                             &read->after);
        if (i >= reader->varying_count && read->after + read->lag < first)
            first = read->after + read->lag;
    }
    return first;
}

void tl_mesh_reader_release(TlMeshReader *reader) {
    for (size_t i = 0; i < reader->confined_count; i++) {
        reader->reads[i].before = -INFINITY;
        reader->reads[i].after = INFINITY;
    }
}

size_t tl_mesh_reader_find_future(TlMeshReader *reader, const TlEvaluator *evaluator) {
    size_t state = TL_NOT_FOUND;
    for (size_t i = 0; i < reader->read_count; i++) {
        TlMeshRead *read = &reader->reads[i];
        if (read->was_ahead && evaluator && state == TL_NOT_FOUND &&
            (read->is_in_integral || tl_evaluator_needed(evaluator, read->node)))
            state = read->state;
        read->was_ahead = false;
    }
    reader->was_ahead = false;
    return state;
}
