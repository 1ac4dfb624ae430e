#include "boards/stability/equilibria.h"

#include "analysis/stability/equilibrium.h"
#include "analysis/stability/roots.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/stability/regions.h"
#include "solver/problem.h"

#include <math.h>

enum {
    LISTED_STATES = 3,
    FRAMED_ROOTS = 8,
    PREVIEW_STATES = 60,
};

static const double preview_work = 2e7;

/* What the roots and the list both need. */
typedef struct {
    TlExperiment *experiment;
    TlTable *equilibria; /* NULL after an error */
    GError *error;
    bool is_rough;
    TlRoots roots; /* of the first equilibrium; without a table until they are found */
    double rate;   /* of its linear system */
    bool has_final_roots;
} Found;

static void free_found(gpointer data) {
    Found *found = data;
    tl_experiment_free(found->experiment);
    g_clear_pointer(&found->equilibria, tl_table_unref);
    g_clear_error(&found->error);
    tl_roots_clear(&found->roots);
    g_free(found);
}

static const char *view_near(const TlExperiment *experiment) {
    const char *near = tl_view_get(experiment->view, "near");
    return near ? near : "";
}

/* "x = 1, y = 0,5": a comma parts two assignments only if no digit follows it. */
bool tl_view_near(const TlExperiment *experiment, double **near, GError **error) {
    g_autofree char *text = g_strstrip(g_strdup(view_near(experiment)));
    g_auto(GStrv) assignments =
        g_regex_split_simple("\\s*(?:;|,(?!\\d))\\s*|(?<=\\d)\\s+(?=\\pL)", text, 0, 0);
    *near = *text ? tl_parse_start_point(experiment->model, (const char *const *)assignments, error)
                  : NULL;
    return *near || !*text;
}

void tl_hint_at_events(const TlExperiment *experiment, GError *refusal) {
    if (!refusal || !tl_problem_features(experiment, TL_FEATURE_EVENTS))
        return;
    g_autofree char *cause = refusal->message;
    refusal->message = g_strjoin(
        " ", cause,
        _("For the equation between the events, put # before their lines in the model’s text."),
        NULL);
}

static TlTable *search(TlJob *job, double work, GError **error) {
    g_autofree double *near = NULL;
    if (!tl_view_near(job->experiment, &near, error))
        return NULL;
    TlTable *found = tl_find_equilibria(job->experiment, near, work, &job->monitor, error);
    tl_hint_at_events(job->experiment, *error);
    return found;
}

/* NULL if the job was cancelled, or is in a hurry and the model is large. */
static Found *find(TlJob *job, bool is_preview) {
    const TlExperiment *experiment = job->experiment;
    Found *kept = tl_job_cache_get(job->cache, "equilibria");
    if (kept && (is_preview || !kept->is_rough) &&
        tl_experiment_same_problem(kept->experiment, experiment) &&
        g_str_equal(view_near(kept->experiment), view_near(experiment)))
        return kept;
    if (is_preview && experiment->model->state_count > PREVIEW_STATES)
        return NULL;
    Found *found = g_new0(Found, 1);
    found->experiment = tl_experiment_copy(experiment);
    found->is_rough = is_preview;
    found->equilibria =
        search(job, is_preview ? preview_work : TL_EQUILIBRIA_FULL_WORK, &found->error);
    if (g_error_matches(found->error, TL_ERROR, TL_ERROR_CANCELLED))
        g_clear_pointer(&found, free_found);
    tl_job_cache_set(job->cache, "equilibria", found, free_found);
    return found;
}

/* The roots of a short delay lie far out, and would squeeze the ones that matter onto the axis. */
static void draw_roots(TlPlot *plot, const TlTable *roots, double rate) {
    const double *first = tl_table_row(roots, 0);
    const double scale = fmax(rate, hypot(first[0], first[1]));
    TlLayer *band = tl_plot_add(plot, TL_LAYER_BAND_X, TL_INK_ALERT, NULL);
    band->area.x = (TlRange){0, INFINITY};
    band->is_backdrop = true;
    tl_plot_add(plot, TL_LAYER_RULE_X, TL_INK_GUIDE, NULL);
    TlLayer *decaying = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_FIRST, NULL);
    TlLayer *growing = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_ALERT, NULL);
    decaying->marker = TL_MARKER_DOT;
    growing->marker = TL_MARKER_SQUARE;
    decaying->weight = growing->weight = 1.3;
    decaying->is_subject = growing->is_subject = true;
    double left = 0, height = 0;
    for (size_t i = 0; i < roots->row_count; i++) {
        const double *root = tl_table_row(roots, i);
        tl_layer_add_point(root[0] > 0 ? growing : decaying, root[0], root[1]);
        if (root[0] > 0 || (i < FRAMED_ROOTS && hypot(root[0], root[1]) <= 50 * scale)) {
            left = fmax(left, -root[0]);
            height = fmax(height, root[1]);
        }
    }
    const double width = fmax(fmax(left, first[0]), height / 50);
    const double unit = width > 0 ? exp2(ceil(2 * log2(width * 1.05)) / 2) : 1;
    const double top = height > 0 ? exp2(ceil(2 * log2(height * 1.05)) / 2) : unit;
    tl_axis_fix(&plot->x, -unit, unit * (first[0] > 0.3 * unit ? 1 : 0.35));
    tl_axis_fix(&plot->y, -top, top);
    g_autofree char *value = tl_complex_pair_text(first[0], first[1], 3);
    g_autofree char *label = g_strdup_printf("λ = %s", value);
    const double above = first[1] + top / 25;
    tl_plot_add(plot, TL_LAYER_NOTE, TL_INK_TRUE_SOLUTION, label)->area =
        (TlBounds){{first[0], first[0]}, {above, above}};
}

/* Final roots are kept, since θ and h do not move them. A hurried search may go as far as the
 * coarsest collocation of all states. */
static bool find_roots(TlJob *job, bool is_preview, Found *found, GError **error) {
    if (found->error) {
        *error = g_error_copy(found->error);
        return false;
    }
    if (found->has_final_roots)
        return true;
    g_autoptr(TlLinearSystem) system =
        tl_linearise(job->experiment, tl_table_row(found->equilibria, 0));
    const double work =
        is_preview ? fmax(preview_work, tl_roots_least_work(system)) : TL_ROOTS_FULL_WORK;
    found->rate = tl_linear_system_rate(system);
    tl_roots_clear(&found->roots);
    if (!tl_find_roots(system, work, &found->roots, &job->monitor, error))
        return false;
    found->has_final_roots = !is_preview;
    return true;
}

static void make_roots_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    Found *found = find(job, is_preview);
    if (!found)
        return;
    g_autoptr(GError) error = NULL;
    if (!find_roots(job, is_preview, found, &error) && !found->error &&
        (is_preview || error->code == TL_ERROR_CANCELLED))
        return;

    TlPlot *plot = tl_content_start(content, _("Characteristic roots"), "Re λ", "Im λ");
    content->is_rough = is_preview && !found->has_final_roots;
    if (error) {
        plot->message = g_strdup(error->message);
        return;
    }
    const TlRoots *roots = &found->roots;
    const double *equilibrium = tl_table_row(found->equilibria, 0);
    g_autofree char *point = tl_equilibrium_describe(job->experiment->model, equilibrium);
    g_autofree char *verdict = tl_roots_describe(roots);
    plot->subtitle = g_strdup_printf(_("%s\nEquilibrium: %s"), verdict, point);
    const double *first = tl_table_row(roots->table, 0);
    g_autofree char *rightmost = tl_complex_pair_text(first[0], first[1], 5);
    content->summary = g_strdup_printf(_("Rightmost: λ = %s"), rightmost);
    plot->description = g_strdup(content->summary);
    content->warning = content->is_rough ? NULL : tl_roots_warning(roots);
    draw_roots(plot, roots->table, found->rate);
    plot->table = tl_table_ref(roots->table);
}

static const char *describe_list(size_t count) {
    if (count == 1)
        return _("Give a point to look for another.");
    return count < TL_MOST_EQUILIBRIA ? _("The first is shown. Give a point to pick another.")
                                      : _("There may be more. The first is shown.");
}

static void make_list_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    const Found *found = find(job, is_preview);
    if (!found)
        return;
    TlPlot *plot = tl_content_start(content, _("Equilibria found"), NULL, NULL);
    content->is_rough = found->is_rough;
    if (found->error) {
        plot->message = g_strdup(_("None to show."));
        return;
    }
    const TlModel *model = job->experiment->model;
    plot->subtitle = g_strdup(describe_list(found->equilibria->row_count));
    plot->table = tl_table_ref(found->equilibria);
    plot->description = tl_equilibrium_describe(model, tl_table_row(plot->table, 0));
    const size_t listed = MIN(model->state_count, LISTED_STATES);
    const bool has_more = model->state_count > listed;
    GPtrArray *cells = tl_plot_start_sheet(plot, 1 + listed + has_more);
    plot->sheet.rule_below_row = 1;
    for (size_t row = 0; row <= plot->table->row_count; row++) {
        g_ptr_array_add(cells, g_strdup(row == 1 ? "▸" : ""));
        for (size_t i = 0; i < listed; i++)
            g_ptr_array_add(
                cells,
                g_strdup(row == 0
                             ? model->quantities[i].symbol
                             : tl_number_shown(tl_table_row(plot->table, row - 1)[i], 5).text));
        if (has_more)
            g_ptr_array_add(cells, g_strdup("…"));
    }
}

static void compute(TlJob *job) {
    tl_job_run_passes(job, (TlSlotMaker[]){make_roots_slot, tl_make_waveform_slot, make_list_slot});
}

static void list_controls(const TlExperiment *experiment, GPtrArray *controls) {
    tl_controls_add(controls, TL_CONTROL_TEXT, "near", _("Near"), view_near(experiment))->hint =
        g_strdup_printf(_("A point, such as %s = 0"), experiment->model->states[0].name);
}

const TlBoard tl_equilibria_board = {
    .name = "equilibria",
    .title = N_("The equation"),
    .page = TL_PAGE_STABILITY,
    .slots = {{"roots", N_("Characteristic roots"), {0, 0, 1, 5}},
              {"roots-waveform", N_("Waveform"), {1, 0, 1, 3}},
              {"equilibrium-list", N_("Equilibria found"), {1, 3, 1, 2}}},
    .slot_count = 3,
    .compute = compute,
    .list_controls = list_controls,
};
