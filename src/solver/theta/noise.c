/* The stochastic θ-method for dy = f dt + Σ g dW in Itô's sense:
 *
 *   yₙ₊₁ = yₙ + h(1−θ) fₙ + hθ fₙ₊₁ + Σ gₙ ΔWₙ
 *
 * θ weights the drift only, so the noise is part of v₁ and stays fixed while NIM or Newton
 * iterates. The strong order is ½, and 1 if g is free of the state. */
#include "solver/theta/noise.h"

#include "expr/algebra.h"

enum {
    /* Step n finds its noise so many rows back. Native code computes ahead only as far as its
     * shortest read of the ring. */
    ROWS_BACK = TL_MOST_LANES,
};

TlNodeId tl_noise_add_terms(TlGraphBuilder *builder, const TlNodeId *states, TlNodeId *map,
                            TlNodeId *v1) {
    const TlModel *model = builder->scheme->model;
    TlGraph *graph = builder->graph;
    g_autofree TlNodeId *factors = g_new(TlNodeId, model->noise_term_count);
    for (size_t i = 0; i < model->noise_term_count; i++)
        factors[i] = model->noise_terms[i].factor;
    const TlNodeId status =
        tl_stage_evaluate(builder, TL_MOMENT_BEGIN, states, factors, model->noise_term_count, map);
    for (size_t i = 0; i < model->noise_term_count; i++) {
        const TlNoiseTerm *term = &model->noise_terms[i];
        const TlNodeId rate = tl_graph_past(graph, builder->scheme->slot_count + term->channel,
                                            tl_graph_constant(graph, ROWS_BACK));
        const TlNodeId increment = tl_product(graph, tl_builder_step_length(builder), rate);
        v1[term->state] =
            tl_sum(graph, v1[term->state], tl_product(graph, map[term->factor], increment));
    }
    return status;
}

struct TlNoise {
    size_t lane_count, channel_count;
    TlBrownian **paths;  /* [lane * channel_count + channel]; NULL where lane 0's serves */
    uint64_t first, end; /* the steps whose noise is in the ring */
    uint64_t mask;       /* the ring's at that time */
};

static bool have_same_noise(const TlExperiment *a, const TlExperiment *b) {
    return a->seed == b->seed && a->path == b->path && a->start == b->start && a->end == b->end &&
           a->method.step == b->method.step;
}

TlNoise *tl_noise_new(const TlExperiment *const *experiments, size_t count) {
    const TlModel *model = experiments[0]->model;
    if (model->noise_term_count == 0)
        return NULL;
    const size_t channels = model->noise_count;
    TlNoise *noise = g_new(TlNoise, 1);
    *noise = (TlNoise){count, channels, g_new0(TlBrownian *, count * channels), 0, 0, 0};
    for (size_t i = 0; i < count * channels; i++)
        if (i < channels || !have_same_noise(experiments[i / channels], experiments[0]))
            noise->paths[i] = tl_brownian_new(experiments[i / channels], i % channels);
    return noise;
}

void tl_noise_free(TlNoise *noise) {
    for (size_t i = 0; i < noise->lane_count * noise->channel_count; i++)
        g_clear_pointer(&noise->paths[i], tl_brownian_free);
    g_free(noise->paths);
    g_free(noise);
}

uint64_t tl_noise_supply(TlNoise *noise, const TlRing *ring) {
    const TlLoopFrame *frame = ring->frame;
    const uint64_t pass = frame->pass, row = pass - ROWS_BACK;
    /* A run that begins again has emptied its ring. */
    if (pass > 0 && pass >= noise->first && pass < noise->end && frame->ring_mask == noise->mask)
        return noise->end - pass;
    const size_t count = MIN(frame->ring_mask + 1 - (row & frame->ring_mask), tl_noise_rows(frame));
    const size_t stride = frame->slot_count * frame->ring_width;
    for (size_t channel = 0; channel < noise->channel_count; channel++) {
        double *rates =
            tl_ring_at(ring, row, frame->slot_count - noise->channel_count + channel, 0);
        for (size_t lane = 0; lane < noise->lane_count; lane++) {
            TlBrownian *path = noise->paths[lane * noise->channel_count + channel];
            if (path)
                tl_brownian_rates(path, pass, count, rates + lane, stride);
            for (size_t i = 0; !path && i < count; i++)
                rates[i * stride + lane] = rates[i * stride];
        }
    }
    noise->first = pass;
    noise->end = pass + count;
    noise->mask = frame->ring_mask;
    return count;
}

double tl_noise_rate(TlNoise *noise, const TlRing *ring, size_t channel) {
    const TlLoopFrame *frame = ring->frame;
    tl_noise_supply(noise, ring);
    return *tl_ring_at(ring, frame->pass - ROWS_BACK,
                       frame->slot_count - noise->channel_count + channel, 0);
}
