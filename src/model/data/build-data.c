/* Columns of data as functions in the graph, and as measurements of the model's quantities. */

#include "base/doubles.h"
#include "base/i18n.h"
#include "base/memory.h"
#include "base/number.h"
#include "model/data/source-data.h"

#include <math.h>

enum {
    BYTES_FOR_A_KNOT = 96,
    MOST_LISTED = 8,
    MOST_SPANS_SHOWN = 3,
};

static const TlDataColumn *table_column(const TlSourceColumn *column) {
    return &column->table->columns[column->position];
}

static bool check_column(TlSource *source, const TlSourceColumn *column, TlSpan place) {
    if (column->is_ambiguous)
        return tl_source_error(source, place,
                               _("Several columns of the data are named “%s”. Change a heading."),
                               table_column(column)->name);
    return !table_column(column)->fault ||
           tl_source_error(source, place, "%s", table_column(column)->fault);
}

static bool make_interpolant(TlSource *source, TlGraph *graph, TlSourceColumn *column,
                             TlSpan place) {
    const char *name = table_column(column)->name;
    if (++source->data->input_count > TL_MAX_DATA_INPUTS)
        return tl_source_error(source, place,
                               _("The formulas read more than the limit of %d columns of data."),
                               TL_MAX_DATA_INPUTS);
    /* Many small columns add up, so even those ask. */
    if (!tl_memory_has_room(MAX(column->table->row_count * BYTES_FOR_A_KNOT, 2U << 20)))
        return source->error_count == 0 &&
               tl_source_error(source, place, _("The model does not fit in memory."));
    if (!tl_interpolant_init(&column->interpolant, graph, column->interpolation,
                             tl_data_table_values(column->table, 0),
                             tl_data_table_values(column->table, column->position),
                             column->table->row_count))
        return tl_source_error(source, place,
                               _("The column “%s” needs values at two times at least."), name);
    if (!isnan(column->interpolant.clash))
        tl_source_warning(source, place,
                          _("The column “%s” has different values at t = %s. Their mean is used."),
                          name, tl_number_shown(column->interpolant.clash, 10).text);
    return true;
}

TlNodeId tl_column_at(TlSource *source, TlGraph *graph, const TlClause *clause, TlNodeId time) {
    TlSourceColumn *column = tl_source_column(source, clause->index);
    column->is_read = column->is_read || (check_column(source, column, clause->name) &&
                                          make_interpolant(source, graph, column, clause->name));
    return column->is_read ? tl_interpolant_at(&column->interpolant, graph, time) : TL_NO_NODE;
}

static void report_unknown_column(TlSource *source, TlSpan place) {
    const GArray *columns = source->data->columns;
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < columns->len && i <= MOST_LISTED; i++)
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "",
                               i < MOST_LISTED ? table_column(tl_source_column(source, i))->name
                                               : "…");
    if (columns->len == 0)
        tl_source_error(source, place,
                        _("There are no data to observe. Add a line such as data \"counts.csv\"."));
    else
        tl_source_error(source, place,
                        _("The data have no column “%s”. After the time they have: %s."),
                        tl_source_excerpt(source, place).text, names->str);
}

static const TlSourceColumn *find_column(TlSource *source, uint32_t index) {
    const TlToken token = tl_source_token(source, index);
    g_autofree char *name = token.kind == TL_TOKEN_STRING ? tl_token_unquote(source->text, token)
                                                          : tl_source_key(source, token.span);
    const guint found = GPOINTER_TO_UINT(g_hash_table_lookup(source->data->by_name, name));
    if (found == 0) {
        if (!tl_report_time_column(source, token.span, name))
            report_unknown_column(source, token.span);
        return NULL;
    }
    const TlSourceColumn *column = tl_source_column(source, found - 1);
    return check_column(source, column, token.span) ? column : NULL;
}

static void fill_observation(TlSource *source, const TlSourceColumn *column,
                             const TlSourceColumn *sigmas, TlSpan place,
                             TlObservation *observation) {
    const TlDataTable *table = column->table;
    const double *times = tl_data_table_values(table, 0);
    const double *values = tl_data_table_values(table, column->position);
    for (size_t row = 0; row < table->row_count; row++) {
        if (isnan(values[row]))
            continue;
        g_array_append_val(observation->times, times[row]);
        g_array_append_val(observation->values, values[row]);
        if (!sigmas)
            continue;
        const double sigma = tl_data_table_values(table, sigmas->position)[row];
        g_array_append_val(observation->uncertainties, sigma);
        if (!(sigma > 0)) {
            tl_source_error(source, place, _("The uncertainty at t = %s is not a positive number."),
                            tl_number_shown(times[row], 10).text);
            return;
        }
    }
    if (observation->times->len == 0)
        tl_source_error(source, place, _("The column “%s” is empty."), table_column(column)->name);
}

static void build_observation(TlModel *model, const TlObserveClause *clause) {
    TlSource *source = model->source;
    const TlSpan span = tl_source_span(source, clause->quantity);
    g_autofree char *name = tl_source_copy(source, span);
    if (g_str_has_suffix(name, "(t)"))
        name[strlen(name) - strlen("(t)")] = '\0';
    const size_t quantity = tl_model_find_quantity(model, name);
    if (quantity == TL_NOT_FOUND) {
        tl_source_error(source, span,
                        _("“%s” is neither a state nor an output. To measure a formula, give it a "
                          "name with “output”."),
                        tl_source_excerpt(source, span).text);
        return;
    }
    const bool has_sigmas = clause->uncertainty != TL_NONE;
    const TlSourceColumn *column = find_column(source, clause->column);
    const TlSourceColumn *sigmas = has_sigmas ? find_column(source, clause->uncertainty) : NULL;
    const TlSpan place =
        tl_source_token(source, has_sigmas ? clause->uncertainty : clause->column).span;
    if (!column || (has_sigmas && !sigmas))
        return;
    source->data->measurement_count += column->table->row_count;
    if (sigmas && sigmas->table != column->table) {
        tl_source_error(source, place, _("The uncertainties must be in the measurements' table."));
    } else if (source->data->measurement_count > TL_MAX_MEASUREMENTS) {
        tl_source_error(source, place, _("The model has more than the limit of %d measurements."),
                        TL_MAX_MEASUREMENTS);
    } else {
        TlObservation observation = {quantity, g_strdup(table_column(column)->heading),
                                     tl_doubles_new(0), tl_doubles_new(0),
                                     sigmas ? tl_doubles_new(0) : NULL};
        fill_observation(source, column, sigmas, place, &observation);
        g_array_append_val(source->data->observations, observation);
    }
}

void tl_build_observations(TlModel *model) {
    const GArray *clauses = model->source->data->observe_clauses;
    for (guint i = 0; i < clauses->len && !tl_source_has_too_many_errors(model->source); i++)
        build_observation(model, &g_array_index(clauses, TlObserveClause, i));
}

size_t tl_model_observation_count(const TlModel *model) {
    return model->source ? model->source->data->observations->len : 0;
}

const TlObservation *tl_model_observation(const TlModel *model, size_t index) {
    return &g_array_index(model->source->data->observations, TlObservation, index);
}

char *tl_model_describe_data_spans(const TlModel *model) {
    GString *text = g_string_new(NULL);
    const guint count = model->source ? model->source->data->columns->len : 0;
    for (guint i = 0, shown = 0; i < count && shown < MOST_SPANS_SHOWN; i++) {
        const TlSourceColumn *column = tl_source_column(model->source, i);
        if (!column->is_read)
            continue;
        g_string_append(text, shown++ > 0 ? " " : "");
        g_string_append_printf(
            text, _("The data “%s” span only t = %s to %s, and are undefined outside that span."),
            table_column(column)->name, tl_number_shown(column->interpolant.first, 10).text,
            tl_number_shown(column->interpolant.last, 10).text);
    }
    return g_string_free(text, text->len == 0);
}
