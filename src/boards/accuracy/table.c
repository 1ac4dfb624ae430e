#include "analysis/accuracy/method-table.h"
#include "analysis/accuracy/tableau.h"
#include "base/i18n.h"
#include "boards/accuracy/digits.h"
#include "boards/accuracy/shared.h"

#include <math.h>

static bool shows_printed(const TlExperiment *experiment) {
    return tl_view_get_switch(experiment->view, "printed", false) &&
           tl_is_table_example(experiment);
}

static char *cell_of(double value, int digits) {
    return g_strdup(isnan(value) ? "" : tl_number_shown(value, digits).text);
}

static void fill_comparison(TlPlot *plot, const TlMethodTable *comparison) {
    const TlTable *table = comparison->table;
    const char *true_solution = comparison->is_exact ? _("exact") : _("reference");
    const char *const headings[TL_TABLE_COLUMNS] = {
        "t",           _("implicit"),       _("NIM 3"),       _("NIM 4"),
        true_solution, _("error implicit"), _("error NIM 3"), _("error NIM 4"),
    };
    GPtrArray *cells = tl_plot_start_sheet(plot, TL_TABLE_COLUMNS);
    plot->sheet.is_whole = true;
    plot->sheet.rule_below_row = 1;
    plot->sheet.rule_after_column = TL_TABLE_IMPLICIT_ERROR;
    for (size_t column = 0; column < TL_TABLE_COLUMNS; column++)
        g_ptr_array_add(cells, g_strdup(headings[column]));
    for (size_t row = 0; row < table->row_count; row++) {
        const double *values = tl_table_row(table, row);
        g_ptr_array_add(cells, cell_of(values[TL_TABLE_TIME], 8));
        for (size_t column = TL_TABLE_IMPLICIT; column < TL_TABLE_COLUMNS; column++) {
            const TlNumberText number = column < TL_TABLE_IMPLICIT_ERROR
                                            ? tl_number_padded(values[column], 6)
                                            : tl_number_with_exponent(values[column], 4);
            g_ptr_array_add(cells, g_strdup(isnan(values[column]) ? "" : number.text));
        }
    }
}

static void make_table_slot(TlJob *job, bool is_preview G_GNUC_UNUSED, TlSlotContent *content) {
    const TlExperiment *experiment = job->experiment;
    const bool as_printed = shows_printed(experiment);
    const size_t state = tl_view_state(experiment);
    g_auto(TlMethodTable) comparison = {0};
    if (!tl_compare_methods(experiment, state, as_printed, &comparison, &job->monitor))
        return;
    TlPlot *plot = tl_content_start(
        content, as_printed ? _("Table 1 as printed (θ = 1, h = 0.01)") : _("Table 1"), NULL, NULL);
    plot->subtitle =
        as_printed ? g_strdup(tl_printed_table_explanation())
                   : g_strdup_printf(_("%s by three methods at θ = %s and h = %s, against %s."),
                                     experiment->model->quantities[state].symbol,
                                     tl_number_shown(comparison.theta, 4).text,
                                     tl_number_shown(comparison.step, 4).text,
                                     comparison.true_solution_label);
    fill_comparison(plot, &comparison);
    plot->table = tl_table_ref(comparison.table);
    const double *last = tl_table_row(plot->table, plot->table->row_count - 1);
    plot->description = g_strdup_printf(
        _("At t = %s the errors are %s for the classical method, %s for three terms and %s for "
          "four."),
        tl_number_shown(last[TL_TABLE_TIME], 4).text,
        tl_number_shown(last[TL_TABLE_IMPLICIT_ERROR], 4).text,
        tl_number_shown(last[TL_TABLE_NIM3_ERROR], 4).text,
        tl_number_shown(last[TL_TABLE_NIM4_ERROR], 4).text);
    content->warning = g_steal_pointer(&comparison.stop);
}

/* c, the rows of a and their sums; then b. */
static TlTable *tabulate_tableau(const TlTableau *tableau) {
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_ptr_array_add(names, g_strdup("c"));
    for (int stage = 1; stage <= tableau->stages; stage++)
        g_ptr_array_add(names, g_strdup_printf("k%d", stage));
    g_ptr_array_add(names, g_strdup("sum"));
    TlTable *table = tl_table_new((const char *const *)names->pdata);
    for (int stage = 0; stage <= tableau->stages; stage++) {
        const bool is_weights = stage == tableau->stages;
        double row[TL_MAX_TERMS + 2] = {is_weights ? NAN : tableau->c[stage]};
        for (int j = 0; j < tableau->stages; j++)
            row[1 + j] = is_weights ? tableau->b[j] : j < stage ? tableau->a[stage][j] : NAN;
        row[1 + tableau->stages] = is_weights ? NAN : tableau->row_sums[stage];
        tl_table_add_row(table, row);
    }
    return table;
}

static void make_tableau_slot(TlJob *job, bool is_preview G_GNUC_UNUSED, TlSlotContent *content) {
    const TlMethod *method = &job->experiment->method;
    const TlTableau tableau = tl_tableau_of(method->theta, method->terms);
    TlPlot *plot = tl_content_start(content, _("Butcher tableau"), NULL, NULL);
    const bool is_runge_kutta = tableau.row_sums[1] == tableau.c[1];
    plot->subtitle =
        is_runge_kutta
            ? g_strdup(_("Every row sums to its c: at θ = 0 this is explicit Euler, a Runge–Kutta "
                         "method."))
            : g_strdup_printf(_("Row 2 sums to 1 − θ = %s, not to its c = 1: so the paper calls "
                                "the method non-Runge–Kutta."),
                              tl_number_shown(tableau.row_sums[1], 4).text);
    plot->description = g_strdup(plot->subtitle);
    plot->table = tabulate_tableau(&tableau);

    const size_t columns = plot->table->column_count;
    GPtrArray *cells = tl_plot_start_sheet(plot, columns);
    plot->sheet.is_whole = true;
    plot->sheet.rule_below_row = (size_t)tableau.stages;
    plot->sheet.rule_after_column = 1;
    for (size_t i = 0; i < plot->table->row_count; i++) {
        const double *row = tl_table_row(plot->table, i);
        for (size_t column = 0; column + 1 < columns; column++)
            g_ptr_array_add(cells, cell_of(row[column], 3));
        g_ptr_array_add(cells,
                        i == 0 || isnan(row[0])
                            ? g_strdup("")
                            : g_strdup_printf("Σ = %s%s", tl_number_shown(row[columns - 1], 3).text,
                                              i == 1 && !is_runge_kutta ? " ≠ 1" : ""));
    }
}

static void compute(TlJob *job) {
    tl_job_run_passes(job, (TlSlotMaker[]){make_table_slot, make_tableau_slot});
}

static void list_controls(const TlExperiment *experiment, GPtrArray *controls) {
    tl_list_state_control(experiment, controls);
    if (tl_is_table_example(experiment))
        tl_controls_add(controls, TL_CONTROL_SWITCH, "printed", _("As printed"),
                        shows_printed(experiment) ? "yes" : "no")
            ->hint = g_strdup(tl_printed_table_explanation());
}

const TlBoard tl_table_board = {
    .name = "table",
    .title = N_("Table 1"),
    .page = TL_PAGE_ACCURACY,
    .slots = {{"table1", N_("Table 1"), {0, 0, 1, 5}},
              {"tableau", N_("Butcher tableau"), {0, 5, 1, 3}}},
    .slot_count = 2,
    .compute = compute,
    .list_controls = list_controls,
};
