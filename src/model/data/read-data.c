/* The statements `data` and `observe`. */

#include "base/i18n.h"
#include "base/number.h"
#include "model/data/source-data.h"
#include "model/syntax/names.h"

#include <math.h>

static bool is_column_token(const TlCursor *cursor) {
    return tl_cursor_sees(cursor, 0, TL_TOKEN_NAME) || tl_cursor_sees(cursor, 0, TL_TOKEN_STRING);
}

/* Whether it is rather an equation such as `observe x' = -x`, with the word as a factor. */
static bool is_equation(TlCursor cursor) {
    bool has_derivative = false;
    for (; cursor.at < cursor.end && !tl_cursor_accept(&cursor, TL_TOKEN_ASSIGN); cursor.at++)
        has_derivative |= !tl_cursor_sees(&cursor, 0, TL_TOKEN_NAME) &&
                          (tl_cursor_sees(&cursor, 0, TL_TOKEN_PRIME) ||
                           tl_cursor_sees(&cursor, 0, TL_TOKEN_DIVIDE));
    return has_derivative &&
           !(is_column_token(&cursor) &&
             (cursor.at + 1 == cursor.end || tl_cursor_sees(&cursor, 1, TL_TOKEN_COMMA) ||
              tl_source_is_keyword(cursor.source, cursor.at + 1, "error")));
}

bool tl_sees_data_statement(const TlCursor *cursor) {
    if (tl_source_is_keyword(cursor->source, cursor->at, "observe"))
        return tl_cursor_sees(cursor, 1, TL_TOKEN_NAME) && !is_equation(*cursor);
    if (!tl_source_is_keyword(cursor->source, cursor->at, "data"))
        return false;
    for (uint32_t ahead = 1; cursor->at + ahead < cursor->end; ahead++)
        if (tl_cursor_sees(cursor, ahead, TL_TOKEN_ASSIGN))
            return tl_cursor_sees(cursor, 1, TL_TOKEN_STRING);
    return true;
}

static void name_column(TlSource *source, const char *name, guint index, bool is_own_name) {
    const guint earlier = GPOINTER_TO_UINT(g_hash_table_lookup(source->data->by_name, name));
    const TlSourceColumn *other = earlier ? tl_source_column(source, earlier - 1) : NULL;
    const TlDataColumn *named = other ? &other->table->columns[other->position] : NULL;
    /* A column's own name outranks another's second spelling. */
    if (!named ||
        (is_own_name && !g_str_equal(named->name, name) && !g_str_equal(named->heading, name)))
        g_hash_table_insert(source->data->by_name, g_strdup(name), GUINT_TO_POINTER(index + 1));
    else if (is_own_name && earlier != index + 1)
        tl_source_column(source, earlier - 1)->is_ambiguous = true;
}

static void warn_of_other_epoch(TlSource *source, const TlDataTable *table, TlSpan place) {
    for (guint i = 0; table->first_day > 0 && i < source->data->tables->len; i++) {
        const TlDataTable *other = source->data->tables->pdata[i];
        if (other->first_day == 0 || other->first_day == table->first_day)
            continue;
        tl_source_warning(source, place,
                          _("Each table counts the days from its own earliest date, and those are "
                            "%s days apart. To align them, add a row with the earlier date alone."),
                          tl_number_shown(fabs(other->first_day - table->first_day), 6).text);
        return;
    }
}

/* "data" STRING ["linear" | "step" | "smooth"] */
static bool read_data(TlCursor *cursor) {
    TlSource *source = cursor->source;
    const uint32_t string = cursor->at;
    if (!tl_cursor_accept(cursor, TL_TOKEN_STRING)) {
        source->data->has_unread_table = true;
        return g_str_has_prefix(source->text + tl_cursor_peek(cursor, 0).span.start,
                                TL_BLOCK_QUOTES)
                   ? tl_source_error(source, tl_cursor_peek(cursor, 0).span,
                                     _("The table is never closed. End it with a line that starts "
                                       "with three quotation marks."))
                   : tl_cursor_refuse(cursor, "data \"counts.csv\"");
    }
    TlSourceColumn column = {.table = tl_source_read_table(source, string, TL_DATA_SERIES)};
    if (tl_cursor_accept_keyword(cursor, "step"))
        column.interpolation = TL_INTERPOLATION_STEP;
    else if (tl_cursor_accept_keyword(cursor, "smooth"))
        column.interpolation = TL_INTERPOLATION_SMOOTH;
    else if (!tl_cursor_accept_keyword(cursor, "linear") && cursor->at < cursor->end)
        return tl_source_error(source, tl_cursor_peek(cursor, 0).span,
                               _("Only “linear”, “step” or “smooth” can follow the data."));
    if (!column.table)
        return false;
    warn_of_other_epoch(source, column.table, tl_source_token(source, string).span);
    const guint first = source->data->columns->len;
    for (column.position = 1; column.position < column.table->column_count; column.position++) {
        g_array_append_val(source->data->columns, column);
        const TlDataColumn *named = &column.table->columns[column.position];
        name_column(source, named->name, source->data->columns->len - 1, true);
        g_autofree char *prefixed = g_strconcat(TL_COLUMN_PREFIX, named->name, NULL);
        name_column(source, prefixed, source->data->columns->len - 1, false);
        name_column(source, named->heading, source->data->columns->len - 1, true);
    }
    for (guint i = 1; i < column.table->column_count; i++) {
        const TlDataColumn *named = &column.table->columns[i];
        g_autofree char *lower = g_utf8_strdown(named->name, -1);
        name_column(source, lower, first + i - 1, false);
        if (named->alias)
            name_column(source, named->alias, first + i - 1, false);
    }
    return true;
}

/* QUANTITY "=" column ["error" column], where a column is a NAME or its heading as a STRING */
static bool read_observation(TlCursor *cursor) {
    static const char form[] = "observe N = count error sd";
    TlObserveClause clause = {.quantity = {cursor->at, cursor->at}, .uncertainty = TL_NONE};
    while (cursor->at < cursor->end && !tl_cursor_sees(cursor, 0, TL_TOKEN_ASSIGN))
        clause.quantity.end = ++cursor->at;
    if (clause.quantity.first == cursor->at || !tl_cursor_accept(cursor, TL_TOKEN_ASSIGN) ||
        !is_column_token(cursor))
        return tl_cursor_refuse(cursor, form);
    clause.column = cursor->at++;
    if (tl_cursor_accept_keyword(cursor, "error")) {
        if (!is_column_token(cursor))
            return tl_cursor_refuse(cursor, form);
        clause.uncertainty = cursor->at++;
    }
    g_array_append_val(cursor->source->data->observe_clauses, clause);
    return cursor->at == cursor->end || tl_cursor_sees(cursor, 0, TL_TOKEN_COMMA) ||
           tl_cursor_refuse(cursor, form);
}

bool tl_read_data_statement(TlCursor *cursor) {
    if (cursor->source->scope.loop_count > 0)
        return tl_source_error(cursor->source, tl_cursor_peek(cursor, 0).span,
                               _("This is set only once. Leave out the “for”."));
    if (tl_cursor_accept_keyword(cursor, "data"))
        return read_data(cursor);
    cursor->at++;
    while (read_observation(cursor))
        if (!tl_cursor_accept(cursor, TL_TOKEN_COMMA))
            return true;
    return false;
}

/* A heading must not change what e^x means. */
bool tl_is_built_in_name(const char *name) {
    return tl_name_is_reserved(name) || g_str_equal(name, "e") || g_str_equal(name, "pi") ||
           g_str_equal(name, "π");
}

bool tl_report_time_column(TlSource *source, TlSpan place, const char *name) {
    for (guint i = 0; i < source->data->columns->len; i++) {
        const TlSourceColumn *column = tl_source_column(source, i);
        if (column->position > 1 || g_ascii_strcasecmp(column->table->columns[0].name, name) != 0)
            continue;
        tl_source_error(source, place,
                        _("The column “%s” is taken as the time, which a formula calls t. If "
                          "another column is the time, put that first or head it “time”."),
                        name);
        return true;
    }
    return false;
}

/* States and outputs are often measured under their own names, but an input would be lost. */
static void warn_of_hidden_columns(TlSource *source) {
    for (uint32_t i = 0; source->data->columns->len > 0 && i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        if (clause->kind != TL_CLAUSE_PARAMETER && clause->kind != TL_CLAUSE_DEFINITION)
            continue;
        g_autofree char *name = tl_source_key(source, clause->name);
        const guint found = GPOINTER_TO_UINT(g_hash_table_lookup(source->data->by_name, name));
        const TlSourceColumn *column = found ? tl_source_column(source, found - 1) : NULL;
        if (column && g_str_equal(column->table->columns[column->position].name, name))
            tl_source_warning(source, clause->name,
                              _("This “%1$s” hides the column of the same name. Write "
                                "“data_%1$s” for the column."),
                              name);
    }
}

void tl_declare_columns(TlSource *source) {
    warn_of_hidden_columns(source);
    for (uint32_t i = 0; source->data->columns->len > 0 && i < source->tokens->len; i++) {
        const TlToken token = tl_source_token(source, i);
        if (token.kind != TL_TOKEN_NAME || tl_source_find(source, token.span) != TL_NONE)
            continue;
        g_autofree char *name = tl_source_key(source, token.span);
        const guint column = GPOINTER_TO_UINT(g_hash_table_lookup(source->data->by_name, name));
        if (column == 0 || tl_is_built_in_name(name))
            continue;
        TlClause *clause =
            tl_source_add_clause(source, TL_CLAUSE_COLUMN, token.span, (TlTokenRange){i, i});
        if (clause)
            clause->index = column - 1;
    }
}
