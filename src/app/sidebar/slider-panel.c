#include "app/sidebar/slider-panel.h"

#include "app/sidebar/slider.h"
#include "base/i18n.h"
#include "base/number.h"

enum {
    SEARCH_FROM_PARAMETERS = 9,
    /* More rows would take long to build, and nobody finds one by scrolling. */
    MAX_PARAMETER_ROWS = 120,
    MAX_FOLDED_ROWS = 30,
    MAX_MARKS = 24,
};

typedef enum {
    ROW_THETA,
    ROW_STEP,
    ROW_TERMS,
    ROW_TOLERANCE,
    ROW_END,
    ROW_TRANSIENT,
    ROW_COUNT,
} Row;

/* The sliders of some of the model's parameters. */
typedef struct {
    GtkBox *rows;
    GtkExpander *fold; /* NULL if they are always on show; else they are built when it opens */
    GArray *listed;    /* of size_t: the parameter of each row */
    size_t found;      /* listed or not */
} Group;

enum {
    GROUP_COUNT = TL_PARAMETER_START + 1,
};

struct _TlSliderPanel {
    GtkBox parent_instance;
    GtkBox *method_rows, *further_rows, *parameter_rows, *constant_rows, *start_rows;
    GtkExpander *constants, *starts;
    GtkWidget *further, *parameters_heading, *search;
    GtkLabel *further_label, *search_note;
    GtkDropDown *method;

    TlSession *session;
    TlSlider *rows[ROW_COUNT];
    Group groups[GROUP_COUNT]; /* by TlParameterKind */
    GStrv restriction;
    bool is_showing;
};

G_DEFINE_FINAL_TYPE(TlSliderPanel, tl_slider_panel, GTK_TYPE_BOX)

static const struct {
    const char *name, *symbol, *meaning;
    TlScaleKind kind;
} row_kinds[ROW_COUNT] = {
    [ROW_THETA] = {"method.theta", "θ", N_("implicitness"), TL_SCALE_LINEAR},
    [ROW_STEP] = {"method.h", "h", N_("step size"), TL_SCALE_LOG},
    [ROW_TERMS] = {"method.terms", "k", N_("NIM terms"), TL_SCALE_WHOLE},
    [ROW_TOLERANCE] = {"method.tol", NULL, N_("Reference tolerance"), TL_SCALE_LOG},
    [ROW_END] = {"time.end", NULL, N_("End time"), TL_SCALE_LOG},
    [ROW_TRANSIENT] = {"view.transient", NULL, N_("Transient up to"), TL_SCALE_LINEAR},
};

static bool is_wanted(const TlSliderPanel *self, const char *name) {
    return !self->restriction || g_strv_contains((const char *const *)self->restriction, name);
}

static void show_row(TlSliderPanel *self, Row row, const TlExperiment *experiment) {
    static const double theta_marks[] = {0, 0.5, 0.75, 1};
    static const char *const theta_labels[] = {"0", "½", "¾", "1"};
    TlSliderSpec spec = {.symbol = row_kinds[row].symbol,
                         .meaning = _(row_kinds[row].meaning),
                         .kind = row_kinds[row].kind,
                         .range = {experiment->start, experiment->end}};
    double value = tl_view_transient(experiment);
    TlSetting setting;
    if (row != ROW_TRANSIENT &&
        tl_setting_find(experiment->model, row_kinds[row].name, &setting, NULL)) {
        spec.range = tl_session_range(self->session, setting.kind);
        value = tl_setting_get(experiment, setting);
    }
    if (spec.kind == TL_SCALE_LOG && (spec.range.low <= 0 || value <= 0))
        spec.kind = TL_SCALE_LINEAR;
    if (row == ROW_THETA) {
        spec.marks = theta_marks;
        spec.mark_labels = theta_labels;
        spec.mark_count = G_N_ELEMENTS(theta_marks);
    }
    tl_slider_show(self->rows[row], &spec, value);
    gtk_widget_set_visible(GTK_WIDGET(self->rows[row]), is_wanted(self, row_kinds[row].name));
}

static void show_method(TlSliderPanel *self, const TlExperiment *experiment) {
    for (Row row = 0; row < ROW_COUNT; row++)
        show_row(self, row, experiment);
    self->is_showing = true;
    gtk_drop_down_set_selected(self->method, experiment->method.kind);
    self->is_showing = false;
    g_autofree char *method = tl_method_label(&experiment->method);
    /* Translators: a method, such as "3-term NIM", and the end time. */
    g_autofree char *label =
        g_strdup_printf(_("%s, up to t = %s"), method, tl_number_shown(experiment->end, 6).text);
    gtk_label_set_text(self->further_label, label);
}

static void show_group(const Group *group, const TlExperiment *experiment) {
    GtkWidget *row = gtk_widget_get_first_child(GTK_WIDGET(group->rows));
    for (guint i = 0; i < group->listed->len; i++, row = gtk_widget_get_next_sibling(row)) {
        const size_t index = g_array_index(group->listed, size_t, i);
        const TlParameter *parameter = &experiment->model->parameters[index];
        const TlSliderSpec spec = {.symbol = parameter->symbol,
                                   .range = {parameter->low, parameter->high},
                                   .marks = parameter->marks,
                                   .mark_count = MIN(parameter->mark_count, MAX_MARKS)};
        tl_slider_show(TL_SLIDER(row), &spec, experiment->parameters[index]);
    }
}

static void show_parameters(TlSliderPanel *self) {
    for (size_t i = 0; i < GROUP_COUNT; i++)
        show_group(&self->groups[i], tl_session_experiment(self->session));
}

static bool matches(const char *text, const char *folded_query) {
    g_autofree char *folded = g_utf8_casefold(text, -1);
    return strstr(folded, folded_query) != NULL;
}

/* Constants are the parameters of a model that declares none. What a search or a presentation asks
 * for is not folded away. */
static Group *group_of(TlSliderPanel *self, const TlModel *model, const TlParameter *parameter,
                       bool is_asked_for) {
    const bool leads = is_asked_for || (parameter->kind == TL_PARAMETER_CONSTANT &&
                                        model->declared_parameter_count == 0);
    return &self->groups[leads ? TL_PARAMETER_DECLARED : parameter->kind];
}

static void choose_parameters(TlSliderPanel *self, const TlModel *model) {
    size_t leading = 0;
    for (size_t i = 0; i < model->parameter_count; i++)
        leading += group_of(self, model, &model->parameters[i], false) == self->groups;
    const bool has_search = !self->restriction && (leading >= SEARCH_FROM_PARAMETERS ||
                                                   model->parameter_count > MAX_FOLDED_ROWS);
    gtk_widget_set_visible(self->search, has_search);
    g_autofree char *query =
        g_utf8_casefold(has_search ? gtk_editable_get_text(GTK_EDITABLE(self->search)) : "", -1);
    g_strstrip(query);
    for (size_t i = 0; i < GROUP_COUNT; i++) {
        self->groups[i].found = 0;
        g_array_set_size(self->groups[i].listed, 0);
    }
    for (size_t i = 0; i < model->parameter_count; i++) {
        const TlParameter *parameter = &model->parameters[i];
        if (!is_wanted(self, parameter->name) ||
            (query[0] && !matches(parameter->name, query) && !matches(parameter->symbol, query)))
            continue;
        Group *group = group_of(self, model, parameter, query[0] || self->restriction);
        const size_t room = !group->fold                             ? MAX_PARAMETER_ROWS
                            : gtk_expander_get_expanded(group->fold) ? MAX_FOLDED_ROWS
                                                                     : 0;
        if (++group->found <= room)
            g_array_append_val(group->listed, i);
    }
}

static void show_search_note(TlSliderPanel *self, const TlModel *model) {
    size_t unlisted = 0, found = 0;
    for (const Group *group = self->groups; group < self->groups + GROUP_COUNT; group++) {
        unlisted += group->listed->len > 0 ? group->found - group->listed->len : 0;
        found += group->found;
    }
    g_autofree char *more = g_strdup_printf(
        ngettext("%zu more; search to find it.", "%zu more; search to find them.", unlisted),
        unlisted);
    const char *note = unlisted > 0 ? more
                       : found > 0 || model->parameter_count == 0
                           ? _("This model has none. A line such as “a = 1” adds a slider.")
                           : _("No parameter has such a name.");
    gtk_label_set_text(self->search_note, note);
    gtk_widget_set_visible(GTK_WIDGET(self->search_note),
                           (unlisted > 0 || self->groups[0].found == 0) && !self->restriction);
    /* The note goes after the last rows that it speaks of. */
    GtkWidget *last = GTK_WIDGET(self->parameter_rows);
    for (size_t i = 1; unlisted > 0 && i < GROUP_COUNT; i++)
        if (self->groups[i].listed->len > 0)
            last = GTK_WIDGET(self->groups[i].fold);
    gtk_box_reorder_child_after(GTK_BOX(self), GTK_WIDGET(self->search_note), last);
}

/* Rows that stay are kept, so typing in the editor neither flickers nor ends a sweep. */
static void build_rows(TlSliderPanel *self, const Group *group, const TlModel *model) {
    GtkWidget *box = GTK_WIDGET(group->rows), *previous = NULL;
    for (guint i = 0; i < group->listed->len; i++) {
        const char *name = model->parameters[g_array_index(group->listed, size_t, i)].name;
        GtkWidget *row =
            previous ? gtk_widget_get_next_sibling(previous) : gtk_widget_get_first_child(box);
        while (row && !g_str_equal(tl_slider_name(TL_SLIDER(row)), name))
            row = gtk_widget_get_next_sibling(row);
        if (!row)
            row = GTK_WIDGET(tl_slider_new(self->session, name));
        gtk_widget_insert_after(row, box, previous);
        previous = row;
    }
    for (GtkWidget *last; (last = gtk_widget_get_last_child(box)) != previous;)
        gtk_box_remove(group->rows, last);
    if (group->fold)
        gtk_widget_set_visible(GTK_WIDGET(group->fold), group->found > 0);
}

static void list_parameters(TlSliderPanel *self) {
    const TlExperiment *experiment = tl_session_experiment(self->session);
    choose_parameters(self, experiment->model);
    show_search_note(self, experiment->model);
    for (size_t i = 0; i < GROUP_COUNT; i++)
        build_rows(self, &self->groups[i], experiment->model);
    show_parameters(self);
}

static void stop_sweeps(TlSliderPanel *self) {
    for (Row row = 0; row < ROW_COUNT; row++)
        tl_slider_stop_sweeping(self->rows[row]);
    for (size_t i = 0; i < GROUP_COUNT; i++)
        for (GtkWidget *row = gtk_widget_get_first_child(GTK_WIDGET(self->groups[i].rows)); row;
             row = gtk_widget_get_next_sibling(row))
            tl_slider_stop_sweeping(TL_SLIDER(row));
}

static void follow_session(TlSliderPanel *self, unsigned changes) {
    const TlExperiment *experiment = tl_session_experiment(self->session);
    if (changes & (TL_CHANGE_FRESH | TL_CHANGE_UNDONE))
        stop_sweeps(self);
    if (changes & TL_CHANGE_OPENED)
        gtk_editable_set_text(GTK_EDITABLE(self->search), "");
    if (changes & TL_CHANGE_MODEL)
        list_parameters(self);
    else if (changes & TL_CHANGE_SETTINGS)
        show_parameters(self);
    if (changes & (TL_CHANGE_SETTINGS | TL_CHANGE_VIEW))
        show_method(self, experiment);
}

static void on_method_chosen(TlSliderPanel *self) {
    if (self->session && !self->is_showing)
        tl_session_set_method(self->session,
                              (TlMethodKind)gtk_drop_down_get_selected(self->method));
}

void tl_slider_panel_restrict(TlSliderPanel *self, const char *const *names) {
    const bool was_unfolded = self->restriction && gtk_widget_get_visible(self->further);
    g_strfreev(self->restriction);
    self->restriction = g_strdupv((char **)names);
    bool wants_further = false;
    for (Row row = ROW_TERMS; row < ROW_COUNT; row++)
        wants_further |= is_wanted(self, row_kinds[row].name);
    gtk_widget_set_visible(self->further, wants_further);
    if (was_unfolded || (names && wants_further))
        gtk_expander_set_expanded(GTK_EXPANDER(self->further), names && wants_further);
    gtk_widget_set_visible(self->parameters_heading, !names);
    follow_session(self, TL_CHANGE_MODEL | TL_CHANGE_SETTINGS);
}

void tl_slider_panel_lead_with_parameters(TlSliderPanel *self, bool leads) {
    GtkWidget *method_rows = GTK_WIDGET(self->method_rows);
    gtk_box_reorder_child_after(GTK_BOX(self), method_rows,
                                leads ? gtk_widget_get_last_child(GTK_WIDGET(self)) : NULL);
    gtk_box_reorder_child_after(GTK_BOX(self), self->further, method_rows);
}

void tl_slider_panel_bind(TlSliderPanel *self, TlSession *session) {
    self->session = g_object_ref(session);
    for (Row row = 0; row < ROW_COUNT; row++) {
        self->rows[row] = tl_slider_new(session, row_kinds[row].name);
        gtk_box_append(row < ROW_TERMS ? self->method_rows : self->further_rows,
                       GTK_WIDGET(self->rows[row]));
    }
    g_signal_connect_object(session, "changed", G_CALLBACK(follow_session), self,
                            G_CONNECT_SWAPPED);
    follow_session(self, TL_CHANGE_ALL);
}

static void tl_slider_panel_finalize(GObject *object) {
    TlSliderPanel *self = TL_SLIDER_PANEL(object);
    g_clear_object(&self->session);
    for (size_t i = 0; i < GROUP_COUNT; i++)
        g_array_unref(self->groups[i].listed);
    g_strfreev(self->restriction);
    G_OBJECT_CLASS(tl_slider_panel_parent_class)->finalize(object);
}

static void tl_slider_panel_class_init(TlSliderPanelClass *class) {
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = tl_slider_panel_finalize;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                "/org/thetalag/Thetalag/ui/slider-panel.ui");
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, method_rows);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, further);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, further_label);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, further_rows);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, method);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, parameters_heading);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, parameter_rows);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, constants);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, constant_rows);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, starts);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, start_rows);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, search);
    gtk_widget_class_bind_template_child(widget_class, TlSliderPanel, search_note);
    gtk_widget_class_bind_template_callback(widget_class, on_method_chosen);
    gtk_widget_class_bind_template_callback(widget_class, list_parameters);
}

static void tl_slider_panel_init(TlSliderPanel *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    self->groups[TL_PARAMETER_DECLARED] = (Group){.rows = self->parameter_rows};
    self->groups[TL_PARAMETER_CONSTANT] =
        (Group){.rows = self->constant_rows, .fold = self->constants};
    self->groups[TL_PARAMETER_START] = (Group){.rows = self->start_rows, .fold = self->starts};
    for (size_t i = 0; i < GROUP_COUNT; i++)
        self->groups[i].listed = g_array_new(FALSE, FALSE, sizeof(size_t));
}
