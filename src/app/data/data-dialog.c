#include "app/data/data-dialog.h"

#include "base/error.h"
#include "base/folder.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/list.h"
#include "model/data/attach.h"
#include "model/diagnostic.h"

#include <math.h>

enum {
    /* Further ones can be named in the text. */
    MOST_COLUMNS = 40,
    MOST_QUANTITIES = 500,
    SAMPLE_VALUES = 3,
};

typedef struct {
    GtkLabel *note;
    GtkDropDown *role, *quantity;
} DataDialogRow;

struct _TlDataDialog {
    AdwWindow parent_instance;
    GtkLabel *summary, *complaint;
    GtkGrid *grid;
    GtkDropDown *interpolation;
    GtkWidget *interpolation_row, *add;

    TlSession *session;
    TlExperiment *experiment; /* whose quantities the rows list */
    TlDataTable *table;
    char *content, *file_name;
    DataDialogRow rows[MOST_COLUMNS];
    size_t row_count;
};

G_DEFINE_FINAL_TYPE(TlDataDialog, tl_data_dialog, ADW_TYPE_WINDOW)

static TlColumnUse use_of(const DataDialogRow *row) {
    return (TlColumnUse){(TlColumnRole)gtk_drop_down_get_selected(row->role),
                         gtk_drop_down_get_selected(row->quantity)};
}

static char *sample_of(const TlDataTable *table, size_t column) {
    if (table->columns[column].fault)
        return g_strdup(_("Not all numbers"));
    GString *sample = g_string_new(NULL);
    for (size_t row = 0; row < MIN(table->row_count, SAMPLE_VALUES); row++) {
        const double value = tl_data_table_values(table, column)[row];
        g_string_append_printf(sample, "%s\u2003",
                               isnan(value) ? "–" : tl_number_shown(value, 6).text);
    }
    return g_string_free(g_string_append(sample, table->row_count > SAMPLE_VALUES ? "…" : ""),
                         FALSE);
}

static void show_roles(TlDataDialog *self) {
    bool is_interpolated = false;
    for (size_t i = 0; i < self->row_count; i++) {
        const DataDialogRow *row = &self->rows[i];
        const TlColumnRole role = use_of(row).role;
        g_autofree char *name =
            tl_column_name_in(self->experiment->model, &self->table->columns[i + 1]);
        g_autofree char *note = role == TL_ROLE_INPUT
                                    ? g_strdup_printf(_("Write %s(t) in an equation"), name)
                                    : sample_of(self->table, i + 1);
        gtk_label_set_text(row->note, note);
        gtk_widget_set_child_visible(GTK_WIDGET(row->quantity),
                                     role == TL_ROLE_MEASUREMENT || role == TL_ROLE_HISTORY);
        is_interpolated |= role == TL_ROLE_INPUT || role == TL_ROLE_HISTORY;
    }
    gtk_widget_set_visible(self->interpolation_row, is_interpolated);
    gtk_widget_set_visible(GTK_WIDGET(self->complaint), FALSE);
}

static GtkLabel *add_label(GtkBox *box, const char *text, const char *style) {
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "ellipsize",
                                    PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);
    gtk_widget_add_css_class(label, style);
    gtk_box_append(box, label);
    return GTK_LABEL(label);
}

static GtkDropDown *add_choice(TlDataDialog *self, GListModel *items, size_t chosen, char *label,
                               int column) {
    GtkWidget *choice = g_object_new(GTK_TYPE_DROP_DOWN, "model", items, "selected", (guint)chosen,
                                     "valign", GTK_ALIGN_CENTER, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(choice), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                   -1);
    g_free(label);
    g_signal_connect_swapped(choice, "notify::selected", G_CALLBACK(show_roles), self);
    gtk_grid_attach(self->grid, choice, column, (int)self->row_count, 1, 1);
    return GTK_DROP_DOWN(choice);
}

static void add_rows(TlDataDialog *self) {
    const TlModel *model = self->experiment->model;
    /* In the order of TlColumnRole. */
    g_autoptr(GtkStringList) roles = gtk_string_list_new(
        (const char *[]){_("Not used"), _("Measurements of"), _("Their uncertainty"), _("An input"),
                         _("History of"), NULL});
    g_autoptr(GtkStringList) quantities = gtk_string_list_new(NULL);
    for (size_t i = 0; i < MIN(model->state_count + model->output_count, MOST_QUANTITIES); i++)
        gtk_string_list_append(quantities, model->quantities[i].symbol);
    g_autofree TlColumnUse *uses = tl_guess_column_uses(model, self->table);
    for (size_t i = 1; i < self->table->column_count && i <= MOST_COLUMNS; i++) {
        const char *heading = self->table->columns[i].heading;
        const bool is_listed = uses[i].quantity < MOST_QUANTITIES;
        const TlColumnRole role = tl_session_has_error(self->session) ? TL_ROLE_INPUT
                                  : is_listed                         ? uses[i].role
                                                                      : TL_ROLE_NONE;
        GtkBox *names = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                     "hexpand", TRUE, NULL);
        gtk_grid_attach(self->grid, GTK_WIDGET(names), 0, (int)self->row_count, 1, 1);
        add_label(names, heading, "heading");
        DataDialogRow *row = &self->rows[self->row_count];
        row->note = add_label(names, "", "dim-label");
        gtk_widget_set_tooltip_text(GTK_WIDGET(row->note), self->table->columns[i].fault);
        row->role = add_choice(self, G_LIST_MODEL(roles), role,
                               g_strdup_printf(_("Use of %s"), heading), 1);
        row->quantity = add_choice(self, G_LIST_MODEL(quantities), is_listed ? uses[i].quantity : 0,
                                   g_strdup_printf(_("Quantity for %s"), heading), 2);
        self->row_count++;
    }
    show_roles(self);
}

/* Without view.wave, the waveform shows all that is measured. */
static void bring_into_view(TlExperiment *experiment, const TlAttachment *attachment) {
    g_auto(GStrv) shown = tl_list_items(tl_view_get(experiment->view, "wave"));
    for (size_t i = 1; i < attachment->table->column_count; i++) {
        const TlColumnUse use = attachment->uses[i];
        if (use.role == TL_ROLE_MEASUREMENT &&
            !g_strv_contains((const char *const *)shown,
                             experiment->model->quantities[use.quantity].name))
            tl_view_set(experiment->view, "wave", NULL);
    }
}

/* A text with an error may be waiting for an input, but has no quantities to measure. */
static char *attached_text(TlDataDialog *self, const TlAttachment *attachment, GError **error) {
    if (!tl_session_has_error(self->session)) {
        g_autoptr(TlExperiment) experiment = tl_experiment_copy(self->experiment);
        bring_into_view(experiment, attachment);
        return tl_attach_data(experiment, tl_session_folder(self->session), attachment, error);
    }
    for (size_t i = 1; i < self->table->column_count; i++) {
        if (attachment->uses[i].role == TL_ROLE_NONE || attachment->uses[i].role == TL_ROLE_INPUT)
            continue;
        g_set_error_literal(
            error, TL_ERROR, TL_ERROR_MODEL,
            _("The model's text has an error. Until that is mended, only inputs can be added."));
        return NULL;
    }
    g_autofree char *statement = tl_data_statement(attachment);
    return g_strconcat(tl_session_text(self->session), "\n", statement, NULL);
}

static void on_add(TlDataDialog *self) {
    g_autofree TlColumnUse *uses = g_new0(TlColumnUse, self->table->column_count);
    bool needs_editor = false;
    for (size_t i = 0; i < self->row_count; i++) {
        uses[i + 1] = use_of(&self->rows[i]);
        needs_editor |= uses[i + 1].role == TL_ROLE_INPUT;
    }
    const TlAttachment attachment = {
        self->table, self->file_name, self->content,
        (TlInterpolation)gtk_drop_down_get_selected(self->interpolation), uses};
    g_autoptr(GError) error = NULL;
    g_autofree char *text = attached_text(self, &attachment, &error);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model =
        text && !tl_session_has_error(self->session)
            ? tl_model_parse_in(text, tl_session_folder(self->session), diagnostics)
            : NULL;
    const TlDiagnostic *fault = tl_diagnostics_first_error(diagnostics);
    if (error || fault) {
        gtk_label_set_text(self->complaint, fault ? fault->message : error->message);
        gtk_widget_set_visible(GTK_WIDGET(self->complaint), TRUE);
        return;
    }
    tl_session_type(self->session, text);
    if (needs_editor)
        g_action_group_change_action_state(
            G_ACTION_GROUP(gtk_window_get_transient_for(GTK_WINDOW(self))), "edit",
            g_variant_new_boolean(TRUE));
    gtk_window_destroy(GTK_WINDOW(self));
}

static void show_summary(TlDataDialog *self) {
    const TlDataTable *table = self->table;
    const double *times = tl_data_table_values(table, 0);
    g_autofree char *span = g_strdup_printf(
        _("The column “%s” is the time: %s to %s. Rows: %s."), table->columns[0].heading,
        tl_number_shown(times[0], 6).text, tl_number_shown(times[table->row_count - 1], 6).text,
        tl_number_count(table->row_count).text);
    g_autofree char *summary =
        g_strjoin(" ", span,
                  self->file_name ? _("The model reads the file, and follows its changes.")
                                  : _("The table is copied into the model's text."),
                  table->warning, NULL);
    gtk_label_set_text(self->summary, summary);
}

static void tl_data_dialog_finalize(GObject *object) {
    TlDataDialog *self = TL_DATA_DIALOG(object);
    g_object_unref(self->session);
    tl_experiment_free(self->experiment);
    tl_data_table_free(self->table);
    g_free(self->content);
    g_free(self->file_name);
    G_OBJECT_CLASS(tl_data_dialog_parent_class)->finalize(object);
}

static void tl_data_dialog_class_init(TlDataDialogClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = tl_data_dialog_finalize;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/thetalag/Thetalag/ui/data-dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, TlDataDialog, summary);
    gtk_widget_class_bind_template_child(widget_class, TlDataDialog, complaint);
    gtk_widget_class_bind_template_child(widget_class, TlDataDialog, grid);
    gtk_widget_class_bind_template_child(widget_class, TlDataDialog, interpolation);
    gtk_widget_class_bind_template_child(widget_class, TlDataDialog, interpolation_row);
    gtk_widget_class_bind_template_child(widget_class, TlDataDialog, add);
    gtk_widget_class_bind_template_callback(widget_class, on_add);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void tl_data_dialog_init(TlDataDialog *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}

bool tl_data_dialog_present(GtkWindow *owner, TlSession *session, const char *path,
                            const char *content, GError **error) {
    g_autofree char *name = path ? g_filename_display_basename(path) : NULL;
    TlDataTable *table =
        tl_data_table_read(content, (TlDataOrigin){name, 0}, TL_DATA_SERIES, error);
    if (!table)
        return false;
    TlDataDialog *self = g_object_new(TL_TYPE_DATA_DIALOG, "transient-for", owner, NULL);
    self->session = g_object_ref(session);
    self->experiment = tl_experiment_copy(tl_session_experiment(session));
    self->table = table;
    self->content = g_strdup(content);
    self->file_name = path ? tl_folder_name_file(tl_session_folder(session), path) : NULL;
    show_summary(self);
    add_rows(self);
    gtk_widget_grab_focus(self->add);
    gtk_window_present(GTK_WINDOW(self));
    return true;
}
