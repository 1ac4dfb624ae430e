#include "app/export/paper-form.h"

#include "base/i18n.h"
#include "base/number.h"

/* An animation's list of formats has the movies first. */
static TlFormat swap_halves(unsigned position, bool is_animation) {
    return is_animation ? (position + TL_FORMAT_GIF) % (2 * TL_FORMAT_GIF) : position;
}

static void show_size(const TlPaperForm *form, TlPaperSize size) {
    GtkEditable *const fields[] = {form->width, form->height, form->dpi, form->font_size};
    const double values[] = {size.width, size.height, size.dpi, size.font_size};
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        if (!g_str_equal(gtk_editable_get_text(fields[i]), tl_number_exact(values[i]).text))
            gtk_editable_set_text(fields[i], tl_number_exact(values[i]).text);
    gtk_drop_down_set_selected(form->unit, size.unit);
}

TlPaperForm tl_paper_form_new(TlForm *form, const TlExportChoices *choices) {
    const char *const stills[] = {"PNG", "SVG", "PDF", NULL};
    const char *const movies[] = {"GIF",           "MP4",           "WebM", _("PNG frames"),
                                  _("SVG frames"), _("PDF frames"), NULL};
    const char *const presets[] = {_("Journal column"), _("Journal page"), _("Slide"), _("Custom"),
                                   NULL};
    const char *const units[] = {_("px"), _("mm"), _("in"), NULL};
    const bool moves = choices->is_animation;
    const TlPaperForm paper = {
        .format = tl_form_drop_down(form, "format", _("Format"), moves ? movies : stills,
                                    swap_halves(choices->format, moves)),
        .preset = tl_form_drop_down(form, "preset", _("Preset"), presets, choices->preset),
        .unit = tl_form_drop_down(form, "unit", _("Unit"), units, choices->size.unit),
        .width = tl_form_entry(form, "width", _("Width"), NULL, 5),
        .height = tl_form_entry(form, "height", _("Height"), NULL, 5),
        .dpi = tl_form_entry(form, "dpi", _("Resolution"), NULL, 5),
        .font_size = tl_form_entry(form, "font-size", _("Font size"), NULL, 5),
    };
    gtk_widget_set_hexpand(GTK_WIDGET(paper.unit), FALSE);
    tl_form_add_row(form, _("Format"), paper.format, NULL);
    tl_form_add_row(form, _("Preset"), paper.preset, NULL);
    tl_form_add_row(form, _("Size"), paper.width, gtk_label_new("×"), paper.height, paper.unit,
                    NULL);
    tl_form_add_row(form, _("Resolution"), paper.dpi, tl_form_unit(_("dpi")), NULL);
    tl_form_add_row(form, _("Font size"), paper.font_size, tl_form_unit(_("pt")), NULL);
    show_size(&paper, choices->size);
    return paper;
}

bool tl_paper_form_read(const TlPaperForm *form, TlExportChoices *choices, int plot_count) {
    choices->format = swap_halves(gtk_drop_down_get_selected(form->format), choices->is_animation);
    const TlPreset preset = gtk_drop_down_get_selected(form->preset);
    const TlUnit unit = gtk_drop_down_get_selected(form->unit);
    const TlPaperSize old = choices->size;
    TlPaperSize *size = &choices->size;
    bool is_good = tl_form_read_number(form->width, true, &size->width);
    is_good &= tl_form_read_number(form->height, true, &size->height);
    is_good &= tl_form_read_number(form->dpi, true, &size->dpi);
    is_good &= tl_form_read_number(form->font_size, true, &size->font_size);
    const bool is_typed = !is_good || size->width != old.width || size->height != old.height ||
                          size->dpi != old.dpi || size->font_size != old.font_size;
    const bool is_chosen = preset != choices->preset;
    choices->preset = !is_chosen && (is_typed || unit != old.unit) ? TL_PRESET_CUSTOM : preset;
    gtk_drop_down_set_selected(form->preset, choices->preset);
    if (choices->preset == TL_PRESET_CUSTOM && unit == old.unit)
        return is_good;
    *size = tl_paper_size_in(*size, unit);
    tl_export_choices_apply_preset(choices, plot_count);
    show_size(form, *size);
    return is_good || tl_paper_form_read(form, choices, plot_count);
}
