#include "app/export/style-form.h"

#include "base/i18n.h"
#include "base/number.h"
#include "boards/figure-keys.h"

static GtkCheckButton *add_switch(TlForm *form, const TlView *view, const char *option,
                                  const char *mnemonic) {
    return tl_form_add_check(form, option, mnemonic, tl_figure_switch(view, option));
}

/* Its name is the key without its prefix, as in "xlabel.phase". */
static GtkEditable *new_text(const TlForm *form, const TlView *view, const char *option,
                             const char *plot, const char *label) {
    g_autofree char *name = g_strjoin(".", option, plot, NULL);
    return tl_form_entry(form, name, label, tl_figure_option(view, option, plot), 9);
}

static GtkEditable *new_limit(const TlForm *form, const char *option, const char *plot,
                              bool is_high, double value) {
    g_autofree char *name = g_strjoin(".", option, plot, is_high ? "high" : "low", NULL);
    GtkEditable *field = tl_form_entry(form, name, is_high ? _("Upper limit") : _("Lower limit"),
                                       isnan(value) ? "" : tl_number_exact(value).text, 5);
    g_object_set(field, "hexpand", FALSE, "placeholder-text", is_high ? _("max") : _("min"), NULL);
    return field;
}

static TlPlotFields add_plot(TlForm *form, const TlView *view, const TlSlot *slot) {
    const char *const names[] = {_("Horizontal"), _("Vertical"), _("Depth")};
    TlPlotFields fields = {
        .heading = g_object_new(GTK_TYPE_LABEL, "label", _(slot->title), "xalign", 0.0,
                                "margin-top", 4, NULL),
        .title = new_text(form, view, "title", slot->name, _("Title")),
    };
    gtk_widget_add_css_class(fields.heading, "heading");
    gtk_grid_attach(form->grid, fields.heading, 0, form->row++, 2, 1);
    fields.title_row = tl_form_add_row(form, _("Title"), fields.title, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(fields.axes); i++) {
        TlAxisFields *axis = &fields.axes[i];
        const TlRange limits = tl_figure_limits(view, tl_limit_options[i], slot->name);
        axis->label = new_text(form, view, tl_label_options[i], slot->name, _("Axis label"));
        axis->low = new_limit(form, tl_limit_options[i], slot->name, false, limits.low);
        axis->high = new_limit(form, tl_limit_options[i], slot->name, true, limits.high);
        axis->row = tl_form_add_row(form, names[i], axis->label, axis->low, axis->high, NULL);
    }
    return fields;
}

TlStyleForm tl_style_form_new(TlForm *style, TlForm *labels, const TlScene *scene,
                              bool has_headings) {
    const TlView *view = scene->experiment->view;
    TlStyleForm form = {0};
    form.line_width = new_text(style, view, "line-width", NULL, _("Line width"));
    tl_form_add_row(style, _("Line width"), form.line_width, tl_form_unit(_("pt")), NULL);
    form.headings =
        tl_form_add_check(style, "headings", _("_Headings above the plots"), has_headings);
    form.letters = add_switch(style, view, "letters", _("_Letters (a), (b), (c)"));
    form.grid = add_switch(style, view, "grid", _("G_rid"));
    form.monochrome = add_switch(style, view, "monochrome", _("_Black and white"));
    form.svg_text = add_switch(style, view, "svg-text", _("E_ditable text in the SVG"));
    form.title = new_text(labels, view, "title", NULL, _("Figure title"));
    tl_form_add_row(labels, _("Figure title"), form.title, NULL);
    for (size_t i = 0; i < scene->board->slot_count; i++)
        form.plots[i] = add_plot(labels, view, &scene->board->slots[i]);
    return form;
}

/* An empty value restores the default. `*fault` keeps the first. */
static bool take(TlView *view, const char *option, const char *plot, const char *value,
                 const char **fault) {
    const char *own = value[0] ? tl_figure_option_fault(option, plot, value) : NULL;
    tl_figure_set_option(view, option, plot, value[0] && !own ? value : NULL);
    *fault = *fault ? *fault : own;
    return !own;
}

static void take_text(TlView *view, const char *option, const char *plot, GtkEditable *field,
                      const char **fault) {
    tl_form_mark(field, !take(view, option, plot, gtk_editable_get_text(field), fault));
}

static void take_limits(TlView *view, const char *option, const char *plot,
                        const TlAxisFields *axis, const char **fault) {
    g_autofree char *limits =
        g_strjoin(":", gtk_editable_get_text(axis->low), gtk_editable_get_text(axis->high), NULL);
    const bool is_good = take(view, option, plot, g_str_equal(limits, ":") ? "" : limits, fault);
    tl_form_mark(axis->low, !is_good);
    tl_form_mark(axis->high, !is_good);
}

char *tl_style_form_read(const TlStyleForm *form, const TlBoard *board, TlView *view) {
    GtkCheckButton *const switches[] = {form->headings, form->letters, form->grid, form->monochrome,
                                        form->svg_text};
    for (size_t i = 0; i < G_N_ELEMENTS(switches); i++)
        tl_figure_set_switch(view, gtk_widget_get_name(GTK_WIDGET(switches[i])),
                             gtk_check_button_get_active(switches[i]));
    const char *fault = NULL;
    take_text(view, "line-width", NULL, form->line_width, &fault);
    take_text(view, "title", NULL, form->title, &fault);
    for (size_t slot = 0; slot < board->slot_count; slot++) {
        const char *name = board->slots[slot].name;
        const TlPlotFields *fields = &form->plots[slot];
        take_text(view, "title", name, fields->title, &fault);
        for (size_t i = 0; i < G_N_ELEMENTS(fields->axes); i++) {
            take_text(view, tl_label_options[i], name, fields->axes[i].label, &fault);
            take_limits(view, tl_limit_options[i], name, &fields->axes[i], &fault);
        }
    }
    return fault ? g_strdup_printf(_("The marked field is wrong: %s."), fault) : NULL;
}

static void show_default(GtkEditable *field, const char *words) {
    g_autofree char *text = tl_translate(words);
    gtk_entry_set_placeholder_text(GTK_ENTRY(field), text ? text : "");
}

void tl_style_form_show(const TlStyleForm *form, const TlScene *scene, unsigned slots,
                        const TlExportChoices *choices) {
    const TlPaper paper = tl_export_choices_paper(choices);
    show_default(form->line_width, tl_number_shown(tl_paper_style(&paper).line_width, 2).text);
    gtk_widget_set_visible(GTK_WIDGET(form->svg_text), choices->format == TL_FORMAT_SVG);
    for (size_t slot = 0; slot < scene->board->slot_count; slot++) {
        const TlPlotFields *fields = &form->plots[slot];
        TlPlot *plot = slots >> slot & 1 ? scene->plots[slot] : NULL;
        gtk_widget_set_visible(fields->heading, plot != NULL);
        gtk_widget_set_visible(fields->title_row, plot != NULL);
        show_default(fields->title,
                     plot && gtk_check_button_get_active(form->headings) ? plot->title : NULL);
        for (size_t i = 0; i < G_N_ELEMENTS(fields->axes); i++) {
            const bool exists = plot && tl_plot_has_axes(plot) && (i < 2 || plot->spatial);
            gtk_widget_set_visible(fields->axes[i].row, exists);
            show_default(fields->axes[i].label, exists ? tl_plot_axis(plot, i)->label : NULL);
        }
    }
}
