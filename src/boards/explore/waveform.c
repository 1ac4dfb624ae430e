/* The waveform: some quantities of the run against time, over the true solution's. */
#include "base/i18n.h"
#include "base/number.h"
#include "boards/explore/exploration.h"
#include "boards/list.h"

#include <math.h>

/* A state that is this much smaller or larger than the first would be a flat line beside it. */
static const double unlike_sizes = 50;

/* One quantity of the waveform. Further layers for it should take the key of `look`, so that they
 * are hidden with it. */
typedef struct {
    const TlQuantity *quantity;
    TlCurve curve;
    TlLayer look;
    bool is_hidden;
} Wave;

static bool is_listed(const TlView *view, const char *key) {
    g_auto(GStrv) hidden = tl_list_items(tl_view_get(view, "hide"));
    return g_strv_contains((const char *const *)hidden, key);
}

/* A lone wave has the look of its method. Several have an ink each. */
static Wave wave_of(const TlExploration *exploration, size_t index) {
    const TlExperiment *experiment = exploration->experiment;
    const bool is_lone = exploration->selection.traced.wave_count == 1;
    const size_t ink_count = TL_INK_NINTH + 1;
    Wave wave = {
        .quantity = &experiment->model->quantities[exploration->selection.traced.waves[index]],
        .curve = tl_trace_wave(exploration->trace, index),
    };
    TlCurve detail = tl_trace_wave(exploration->wave_detail, index);
    tl_curve_splice(&wave.curve, &detail);
    wave.look = (TlLayer){
        .key = is_lone ? "current-run" : wave.quantity->name,
        .ink = is_lone ? tl_method_look(&experiment->method).ink : (TlInk)(index % ink_count),
        .dash = index < ink_count ? TL_DASH_SOLID : TL_DASH_DASH_DOT,
        .weight = 1,
        .marker = tl_exploration_marker(exploration),
        .is_subject = true,
        .stands_for_run = is_lone,
    };
    wave.is_hidden = is_listed(experiment->view, wave.look.key);
    return wave;
}

/* Up to where the run runs away. A first state that stays 0 is no measure. */
static void hide_unlike(Wave *waves, size_t count, double until) {
    double first = 0;
    for (size_t i = 0; i < count; i++) {
        const double size =
            tl_curve_size(&waves[i].curve, tl_curve_count_until(&waves[i].curve, until));
        waves[i].is_hidden =
            first > 0 && (size > unlike_sizes * first || (size > 0 && size < first / unlike_sizes));
        first = first > 0 ? first : size;
    }
}

static const char *true_solution_label(const TlExploration *exploration) {
    const TlComparison *true_solution = exploration->true_solution;
    const bool is_exact = true_solution ? true_solution->status.kind == TL_TRUE_EXACT
                                        : tl_model_has_exact(exploration->experiment->model);
    if (exploration->experiment->model->noise_term_count > 0 &&
        !exploration->selection.spares_errors)
        return "h/100";
    if (is_exact)
        return _("exact");
    if (true_solution ? true_solution->is_against_finer_run : exploration->selection.spares_errors)
        return "h/4";
    /* The reference is not drawn against itself. */
    return tl_method_has_step(&exploration->experiment->method) ? _("reference") : NULL;
}

/* Whether it rises and falls over its whole range so often that it fills an area. */
static bool is_dense(const TlCurve *curve) {
    const double most_crossings = 50;
    const size_t length = tl_curve_length(curve), spacing = length / 4096 + 1;
    double variation = 0;
    for (size_t i = spacing; i < length; i += spacing)
        variation += fabs(tl_curve_value(curve, i) - tl_curve_value(curve, i - spacing));
    const TlRange range = tl_curve_range(curve, 0, length);
    return variation > most_crossings * (range.high - range.low);
}

/* Until there is one, an empty layer holds its place in the legend. */
static void add_true_solution(const TlExploration *exploration, const Wave *waves, TlPlot *plot) {
    const TlComparison *true_solution = exploration->true_solution,
                       *detail = exploration->true_solution_detail;
    const char *label = true_solution_label(exploration);
    if (!label || !exploration->wants_true_solution)
        return;
    const TlLook reference = tl_method_look(&(TlMethod){.kind = TL_METHOD_REFERENCE});
    const TlLayer look = {
        .key = "true-solution", .ink = reference.ink, .dash = reference.dash, .weight = 0.6};
    const guint layer_count = plot->layers->len;
    for (size_t i = 0; true_solution && i < exploration->selection.traced.wave_count; i++) {
        if (waves[i].is_hidden && exploration->selection.traced.wave_count > 1)
            continue;
        g_auto(TlCurve) curve = tl_time_series_curve(true_solution->waves[i]);
        TlCurve finer = tl_time_series_curve(detail ? detail->waves[i] : NULL);
        tl_curve_splice(&curve, &finer);
        const TlLineParts parts = {
            .faint_from = tl_curve_count_until(&curve, true_solution->status.reliable_until),
            .fitted_until = tl_curve_count_until(
                &curve, tl_runaway_time(&curve, true_solution->status.outcome.stop)),
        };
        tl_plot_add_line(plot, &look, label, curve.times, &curve, parts);
    }
    /* Its dashes would dirty the inks that tell several waves apart, and speckle a dense one. */
    if (exploration->selection.traced.wave_count > 1 ||
        (true_solution && is_dense(&waves[0].curve)))
        tl_plot_lower_layers(plot, layer_count);
    if (plot->layers->len == layer_count && !(true_solution && true_solution->is_finished))
        tl_plot_add_copy(plot, &look, label);
}

/* The first curve on show that jumps at this firing, else just the first on show. */
static size_t wave_to_mark(const TlTrace *trace, const Wave *waves, guint firing) {
    const double *before = tl_event_log_before(trace->events, firing),
                 *after = tl_event_log_after(trace->events, firing);
    size_t first_shown = TL_NOT_FOUND;
    for (size_t i = 0; i < trace->traced.wave_count; i++) {
        if (waves[i].is_hidden)
            continue;
        if (before[i] != after[i])
            return i;
        first_shown = MIN(first_shown, i);
    }
    return first_shown == TL_NOT_FOUND ? 0 : first_shown;
}

static void mark_events(const TlTrace *trace, const Wave *waves, TlPlot *plot) {
    const size_t crowded = 150;
    const GArray *firings = trace->events->firings;
    const TlCurve *curve = &waves[0].curve;
    if (firings->len == 0 || tl_curve_length(curve) == 0)
        return;
    TlLayer *layer = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_ALERT, _("events"));
    layer->key = g_strdup("event-marks");
    layer->marker = TL_MARKER_TRIANGLE;
    layer->weight = firings->len > crowded ? 0.6 : 1;
    layer->is_backdrop = true;
    for (guint i = 0; i < firings->len; i++) {
        const double time = g_array_index(firings, TlFiring, i).time;
        if (time <= tl_curve_time(curve, tl_curve_length(curve) - 1))
            tl_layer_add_point(
                layer, time, tl_event_log_before(trace->events, i)[wave_to_mark(trace, waves, i)]);
    }
}

static char *describe(const TlCurve *wave, const char *symbol, const char *method) {
    const size_t length = tl_curve_length(wave);
    const TlRange range = tl_curve_range(wave, 0, length);
    if (range.low > range.high)
        return NULL;
    return g_strdup_printf(
        _("%s against time (%s), from t = %s to %s. It stays between %s and %s, and ends at %s."),
        symbol, method, tl_number_shown(tl_curve_time(wave, 0), 4).text,
        tl_number_shown(tl_curve_time(wave, length - 1), 4).text,
        tl_number_shown(range.low, 4).text, tl_number_shown(range.high, 4).text,
        tl_number_shown(tl_curve_value(wave, length - 1), 4).text);
}

static char *subtitle_of(const TlMethod *method, const char *label, bool names_method) {
    g_autofree char *numbers =
        tl_method_has_step(method)
            ? g_strdup_printf("θ = %s, h = %s", tl_number_shown(method->theta, 4).text,
                              tl_number_shown(method->step, 4).text)
            : g_strdup_printf(_("tolerance %s"), tl_number_shown(method->tolerance, 3).text);
    return names_method ? g_strdup_printf("%s, %s", label, numbers) : g_steal_pointer(&numbers);
}

static void add_words(const TlExploration *exploration, const Wave *waves, const char *method,
                      TlPlot *plot) {
    const size_t count = exploration->selection.traced.wave_count;
    g_autoptr(GString) symbols = g_string_new(NULL);
    g_autoptr(GString) description = g_string_new(NULL);
    double greatest = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        g_autofree char *sentences = describe(&waves[i].curve, waves[i].quantity->symbol, method);
        if (sentences)
            g_string_append_printf(description, "%s%s", description->len > 0 ? " " : "", sentences);
        if (waves[i].is_hidden && count > 1)
            continue;
        g_string_append_printf(symbols, "%s%s", symbols->len > 0 ? ", " : "",
                               waves[i].quantity->symbol);
        if (exploration->selection.is_log)
            greatest =
                fmax(greatest,
                     tl_curve_range(&waves[i].curve, 0, tl_curve_length(&waves[i].curve)).high);
    }
    plot->subtitle = subtitle_of(&exploration->experiment->method, method, count > 1);
    plot->y = (TlAxis){.label = g_strdup(symbols->str),
                       .is_symbol = true,
                       .is_log = exploration->selection.is_log};
    plot->description = description->len > 0 ? g_strdup(description->str) : NULL;
    if (!exploration->trace->is_finished)
        return;
    if (!plot->description)
        plot->message = g_strdup_printf(_("%s is undefined in this run."), symbols->str);
    else if (isfinite(greatest) && greatest <= 0)
        plot->message = g_strdup_printf(
            _("%s is never positive, so a logarithmic axis cannot show it."), symbols->str);
}

TlPlot *tl_exploration_waveform(const TlExploration *exploration) {
    const TlSelection *selection = &exploration->selection;
    const size_t count = selection->traced.wave_count;
    const double runaway_time = tl_exploration_runaway_time(exploration);
    Wave waves[TL_MAX_WAVES] = {0};
    for (size_t i = 0; i < count; i++)
        waves[i] = wave_of(exploration, i);
    if (selection->hides_unlike_waves && count > 1)
        hide_unlike(waves, count, runaway_time);

    TlPlot *plot = tl_exploration_time_plot(exploration, _("Waveform"));
    g_autofree char *method = tl_method_label(&exploration->experiment->method);
    add_words(exploration, waves, method, plot);
    for (size_t i = 0; i < count; i++) {
        const TlCurve *curve = &waves[i].curve;
        const TlLineParts parts = {.faint_from = SIZE_MAX,
                                   .fitted_until =
                                       MAX(tl_curve_count_until(curve, runaway_time), 2)};
        const guint first_layer = plot->layers->len;
        tl_plot_add_line(plot, &waves[i].look, count == 1 ? method : waves[i].quantity->symbol,
                         curve->times, curve, parts);
        for (guint layer = first_layer; waves[i].is_hidden && layer < plot->layers->len; layer++)
            tl_layer_hide(plot->layers->pdata[layer]);
        if (exploration->band && !waves[i].is_hidden)
            tl_plot_add_band(plot, exploration->band, i, &waves[i].look);
        if (selection->shows_history && !waves[i].is_hidden)
            tl_plot_add_history(plot, exploration, selection->traced.waves[i], curve,
                                &waves[i].look);
    }
    add_true_solution(exploration, waves, plot);
    for (size_t i = 0; i < count; i++)
        if (!waves[i].is_hidden || count == 1)
            tl_plot_add_measurements(plot, exploration->experiment->model,
                                     selection->traced.waves[i], &waves[i].look);
    tl_plot_add_misfit(plot, exploration);
    if (exploration->trace->events)
        mark_events(exploration->trace, waves, plot);
    for (size_t i = 0; i < count; i++)
        tl_curve_clear(&waves[i].curve);
    return plot;
}
