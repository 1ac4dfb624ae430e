/* The ranges of sliders. */

#include "base/number.h"
#include "model/experiment.h"
#include "model/lower/build.h"

#include <float.h>
#include <math.h>

/* The least of 1, 2 and 5 times a power of ten that is no less than a positive `value`. */
static double round_up(double value) {
    static const double factors[] = {1, 2, 5, 10};
    const double decade = pow(10, floor(log10(value)));
    for (size_t i = 0; i < G_N_ELEMENTS(factors); i++) {
        if (factors[i] * decade < 0.9 * value)
            continue; /* rounding is slow */
        const double candidate = tl_number_round(factors[i] * decade, 1);
        if (isfinite(candidate) && candidate >= value)
            return candidate;
    }
    return fmin(value, DBL_MAX);
}

/* From 0 to at least twice the value, on its side. A delay of 0 gets a tenth of the run. */
static void choose_range(const TlModel *model, TlParameter *parameter, bool is_in_delay) {
    const double reach = parameter->value != 0 ? round_up(2 * fabs(parameter->value))
                         : is_in_delay ? round_up((model->end - model->start) / 10 + DBL_MIN)
                                       : 1;
    parameter->low = parameter->value < 0 || (parameter->value == 0 && !is_in_delay) ? -reach : 0;
    parameter->high = parameter->value < 0 ? 0 : reach;
}

static void include(TlParameter *parameter, double value) {
    parameter->low = fmin(parameter->low, value);
    parameter->high = fmax(parameter->high, value);
}

void tl_build_ranges(TlModel *model) {
    g_autofree TlNodeId *lags = g_new(TlNodeId, model->delay_count + 1);
    size_t lag_count = 0;
    for (size_t i = 0; i < model->delay_count; i++)
        if (model->delays[i].kind == TL_DELAY_CONSTANT)
            lags[lag_count++] = model->delays[i].lag;
    const size_t size = tl_graph_size(model->graph);
    g_autofree bool *in_delay = tl_graph_reachable(model->graph, lags, lag_count);
    for (size_t i = 0; i < model->parameter_count; i++) {
        TlParameter *parameter = &model->parameters[i];
        const TlNodeId node = tl_graph_parameter(model->graph, i);
        if (!parameter->has_range)
            choose_range(model, parameter, node < size && in_delay[node]);
        /* A value typed beyond the slider's end is saved as it is, and must open again. */
        include(parameter, parameter->value);
        for (size_t j = 0; j < parameter->mark_count; j++)
            include(parameter, parameter->marks[j]);
    }
}

/* A decade below the model's step and two above it, where the methods fail, within the run. */
static void step_range(const TlModel *model, double *low, double *high) {
    const double step = model->method.step, duration = model->end - model->start;
    const double usual = fmin(step, duration / 100);
    *low = fmax(tl_number_round(pow(10, floor(log10(usual) + 1e-9) - 1), 1), DBL_TRUE_MIN);
    *high = fmax(step, tl_number_round(fmin(100 * step, duration), 1));
}

void tl_setting_range(const TlModel *model, TlSetting setting, double *low, double *high) {
    const double duration = model->end - model->start;
    switch (setting.kind) {
    case TL_SETTING_PARAMETER:
        *low = model->parameters[setting.parameter].low;
        *high = model->parameters[setting.parameter].high;
        break;
    case TL_SETTING_THETA:
        *low = 0;
        *high = 1;
        break;
    case TL_SETTING_STEP:
        step_range(model, low, high);
        break;
    case TL_SETTING_TERMS:
        *low = TL_MIN_TERMS;
        *high = TL_MAX_TERMS;
        break;
    case TL_SETTING_TOLERANCE:
        *low = fmin(1e-13, model->method.tolerance);
        *high = fmax(1e-3, model->method.tolerance);
        break;
    case TL_SETTING_SEED:
        *low = 0;
        *high = fmax(100, model->seed);
        break;
    case TL_SETTING_END:
        *low = fmin(fmax(model->start + round_up(duration / 100 + DBL_TRUE_MIN),
                         nextafter(model->start, INFINITY)),
                    model->end);
        *high = fmax(fmin(model->start + round_up(10 * duration), DBL_MAX), model->end);
        break;
    }
}
