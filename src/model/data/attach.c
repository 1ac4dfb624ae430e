#include "model/data/attach.h"

#include "base/error.h"
#include "base/i18n.h"
#include "model/data/source-data.h"
#include "model/diagnostic.h"

#include <math.h>

static bool sounds_like_uncertainty(const char *name) {
    return g_regex_match_simple("(^|_)(sd|se|sem|std|stdev|sigma|σ|err|error|uncertainty)($|_)",
                                name, G_REGEX_CASELESS, 0);
}

static size_t find_measurable(const TlModel *model, const char *name) {
    const size_t quantity = tl_model_find_quantity(model, name);
    return quantity < model->state_count + model->output_count ? quantity : TL_NOT_FOUND;
}

static bool is_empty(const TlDataTable *table, size_t column) {
    for (size_t row = 0; row < table->row_count; row++)
        if (!isnan(tl_data_table_values(table, column)[row]))
            return false;
    return true;
}

TlColumnUse *tl_guess_column_uses(const TlModel *model, const TlDataTable *table) {
    TlColumnUse *uses = g_new0(TlColumnUse, table->column_count);
    bool has_namesake = false;
    for (size_t i = 1; i < table->column_count; i++)
        has_namesake |= find_measurable(model, table->columns[i].name) != TL_NOT_FOUND;
    for (size_t i = 1, next = 0; i < table->column_count; i++) {
        const size_t namesake = find_measurable(model, table->columns[i].name);
        if (table->columns[i].fault || is_empty(table, i))
            continue;
        if (namesake != TL_NOT_FOUND)
            uses[i] = (TlColumnUse){TL_ROLE_MEASUREMENT, namesake};
        else if (uses[i - 1].role == TL_ROLE_MEASUREMENT &&
                 sounds_like_uncertainty(table->columns[i].name))
            uses[i].role = TL_ROLE_UNCERTAINTY;
        else if (!has_namesake && next < model->state_count)
            uses[i] = (TlColumnUse){TL_ROLE_MEASUREMENT, next++};
    }
    return uses;
}

/* A formula reads πr as a product. */
static bool is_reserved(const char *name) {
    return tl_is_built_in_name(name) || g_str_has_prefix(name, "π");
}

char *tl_column_name_in(const TlModel *model, const TlDataColumn *column) {
    const bool is_taken =
        is_reserved(column->name) || g_hash_table_contains(model->source->names, column->name);
    return g_strconcat(is_taken ? TL_COLUMN_PREFIX : "", column->name, NULL);
}

char *tl_data_statement(const TlAttachment *attachment) {
    static const char *const endings[] = {[TL_INTERPOLATION_LINEAR] = "",
                                          [TL_INTERPOLATION_STEP] = " step",
                                          [TL_INTERPOLATION_SMOOTH] = " smooth"};
    g_autofree char *string = attachment->file_name ? tl_token_quote(attachment->file_name)
                                                    : tl_text_to_block(attachment->content);
    return g_strconcat("data ", string, endings[attachment->interpolation], "\n", NULL);
}

/* The run is made to cover the measurements, to stay within the inputs, and to start within a
 * history. */
static void suit_time(TlExperiment *experiment, const TlAttachment *attachment) {
    const TlDataTable *table = attachment->table;
    const double first = tl_data_table_values(table, 0)[0];
    const double last = tl_data_table_values(table, 0)[table->row_count - 1];
    const double length = experiment->end - experiment->start;
    bool has[TL_ROLE_HISTORY + 1] = {false};
    for (size_t i = 1; i < table->column_count; i++)
        has[attachment->uses[i].role] = true;
    if (has[TL_ROLE_HISTORY] && !(first < experiment->start && experiment->start <= last))
        experiment->start =
            has[TL_ROLE_INPUT] || has[TL_ROLE_MEASUREMENT] ? (first + last) / 2 : last;
    else if ((has[TL_ROLE_INPUT] && first > experiment->start) ||
             (has[TL_ROLE_MEASUREMENT] &&
              (first - experiment->start > MAX(length, last - first) || last < experiment->start)))
        experiment->start = first;
    const bool ends_with_data =
        has[TL_ROLE_MEASUREMENT]
            ? tl_model_observation_count(experiment->model) == 0 || last > experiment->end
            : has[TL_ROLE_INPUT] && last < experiment->start + length;
    experiment->end =
        ends_with_data && last > experiment->start ? last : experiment->start + length;
}

static int compare_places(gconstpointer a, gconstpointer b) {
    return (int)((const TlSpan *)b)->start - (int)((const TlSpan *)a)->start;
}

/* A history that is there is replaced, from the end of the text so that places hold. */
static void write_histories(const TlModel *model, const TlAttachment *attachment, GString *text,
                            GString *added) {
    typedef struct {
        TlSpan span;
        size_t column;
    } Replacement;
    g_autoptr(GArray) replacements = g_array_new(FALSE, FALSE, sizeof(Replacement));
    for (size_t i = 1; i < attachment->table->column_count; i++) {
        if (attachment->uses[i].role != TL_ROLE_HISTORY)
            continue;
        const char *state = model->states[attachment->uses[i].quantity].name;
        const TlClause *clause =
            tl_source_find_own(model->source, state, TL_CLAUSE_HISTORY, &(bool){false});
        g_autofree char *name = tl_column_name_in(model, &attachment->table->columns[i]);
        if (clause)
            g_array_append_vals(replacements,
                                &(Replacement){tl_source_span(model->source, clause->value), i}, 1);
        else
            g_string_append_printf(added, "history %s = %s\n", state, name);
    }
    g_array_sort(replacements, compare_places);
    for (guint k = 0; k < replacements->len; k++) {
        const Replacement one = g_array_index(replacements, Replacement, k);
        g_autofree char *name = tl_column_name_in(model, &attachment->table->columns[one.column]);
        g_string_erase(text, one.span.start, one.span.end - one.span.start);
        g_string_insert(text, one.span.start, name);
    }
}

static void write_observations(const TlModel *model, const TlAttachment *attachment,
                               GString *added) {
    for (size_t i = 1; i < attachment->table->column_count; i++) {
        const TlColumnUse use = attachment->uses[i];
        const char *name = attachment->table->columns[i].name;
        const char *prefix = is_reserved(name) ? TL_COLUMN_PREFIX : "";
        if (use.role == TL_ROLE_MEASUREMENT)
            g_string_append_printf(added, "observe %s = %s%s\n",
                                   model->quantities[use.quantity].name, prefix, name);
        else if (use.role == TL_ROLE_UNCERTAINTY)
            g_string_append_printf(g_string_truncate(added, added->len - 1), " error %s%s\n",
                                   prefix, name);
    }
}

static const char *find_fault(const TlModel *model, const TlAttachment *attachment) {
    bool awaits_uncertainty = false;
    for (size_t i = 1; i < attachment->table->column_count; i++) {
        const TlColumnUse use = attachment->uses[i];
        if (use.role != TL_ROLE_NONE && attachment->table->columns[i].fault)
            return attachment->table->columns[i].fault;
        if (use.role == TL_ROLE_UNCERTAINTY && !awaits_uncertainty)
            return _("A column of uncertainties must follow its column of measurements.");
        if (use.role == TL_ROLE_HISTORY && use.quantity >= model->state_count)
            return _("Only a state has a history.");
        for (size_t j = 1; use.role == TL_ROLE_HISTORY && j < i; j++)
            if (attachment->uses[j].role == use.role &&
                attachment->uses[j].quantity == use.quantity)
                return _("A state has only one history.");
        if (use.role == TL_ROLE_MEASUREMENT || use.role == TL_ROLE_UNCERTAINTY)
            awaits_uncertainty = use.role == TL_ROLE_MEASUREMENT;
    }
    return NULL;
}

char *tl_attach_data(const TlExperiment *experiment, const char *folder,
                     const TlAttachment *attachment, GError **error) {
    g_autoptr(TlExperiment) timed = tl_experiment_copy(experiment);
    suit_time(timed, attachment);
    g_autofree char *saved = tl_experiment_to_text(timed);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse_in(saved, folder, diagnostics);
    const char *fault =
        model ? find_fault(model, attachment) : tl_diagnostics_first_error(diagnostics)->message;
    if (!model || fault) {
        g_set_error_literal(error, TL_ERROR, TL_ERROR_OPTION, fault);
        return NULL;
    }
    GString *text = g_string_new(saved);
    g_autoptr(GString) added = g_string_new("\n");
    write_histories(model, attachment, text, added);
    write_observations(model, attachment, added);
    g_autofree char *statement = tl_data_statement(attachment);
    g_string_append_printf(text, "%s%s", added->str, statement);
    return g_string_free(text, FALSE);
}
