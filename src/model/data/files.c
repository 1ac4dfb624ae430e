/* The files that a text names, and the blocks of text that can stand in their place. */

#include "base/error.h"
#include "base/file.h"
#include "base/folder.h"
#include "base/i18n.h"
#include "model/data/source-data.h"
#include "model/decode.h"
#include "model/diagnostic.h"

#include <string.h>

static void clear_observation(gpointer data) {
    TlObservation *observation = data;
    g_free(observation->heading);
    g_array_unref(observation->times);
    g_array_unref(observation->values);
    g_clear_pointer(&observation->uncertainties, g_array_unref);
}

TlSourceData *tl_source_data_new(const char *folder) {
    TlSourceData *data = g_new(TlSourceData, 1);
    *data = (TlSourceData){
        .folder = g_strdup(folder),
        .files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
        .tables = g_ptr_array_new_with_free_func((GDestroyNotify)tl_data_table_free),
        .columns = g_array_new(FALSE, FALSE, sizeof(TlSourceColumn)),
        .by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .observe_clauses = g_array_new(FALSE, FALSE, sizeof(TlObserveClause)),
        .observations = g_array_new(FALSE, FALSE, sizeof(TlObservation)),
    };
    g_array_set_clear_func(data->observations, clear_observation);
    return data;
}

void tl_source_data_free(TlSourceData *data) {
    g_free(data->folder);
    g_hash_table_unref(data->files);
    g_ptr_array_unref(data->tables);
    g_array_unref(data->columns);
    g_hash_table_unref(data->by_name);
    g_array_unref(data->observe_clauses);
    g_array_unref(data->observations);
    g_free(data);
}

char *tl_data_file_read(const char *path, const char *name, GError **error) {
    g_autoptr(GBytes) bytes = tl_file_read(path, TL_MAX_DATA_BYTES + 1, error);
    if (!bytes)
        return NULL;
    if (g_bytes_get_size(bytes) > TL_MAX_DATA_BYTES) {
        g_set_error(error, TL_ERROR, TL_ERROR_MODEL, _("“%s” is larger than the limit of %d MiB."),
                    name, TL_MAX_DATA_BYTES >> 20);
        return NULL;
    }
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    char *text = tl_text_convert(bytes, diagnostics);
    if (!text) {
        const TlDiagnostic *damage = tl_diagnostics_first_error(diagnostics);
        g_set_error(error, TL_ERROR, TL_ERROR_MODEL, "%s:%d: %s %s", name, damage->line,
                    damage->message, _("Save a spreadsheet as CSV."));
    }
    return text;
}

static const char *read_file(TlSourceData *data, const char *name, GError **error) {
    char *content = g_hash_table_lookup(data->files, name);
    g_autofree char *path = content ? NULL : tl_folder_resolve(data->folder, name, error);
    if (path && (content = tl_data_file_read(path, name, error)))
        g_hash_table_insert(data->files, g_strdup(name), content);
    return content;
}

static TlDataTable *read_table(TlSource *source, TlToken token, TlDataShape shape, GError **error) {
    TlSourceData *data = source->data;
    const bool is_block = tl_token_is_block(source->text, token);
    g_autofree char *quoted = tl_token_unquote(source->text, token);
    const char *content = is_block ? quoted : read_file(data, quoted, error);
    if (!is_block && !content)
        return NULL;
    const TlDataOrigin origin = {is_block ? NULL : quoted,
                                 is_block ? tl_source_line(source, token.span) - 1 : 0};
    data->file_bytes += strlen(content);
    const bool fits =
        data->file_bytes <= TL_MAX_DATA_BYTES && data->cell_count <= TL_MAX_DATA_CELLS;
    g_autoptr(TlDataTable) table = fits ? tl_data_table_read(content, origin, shape, error) : NULL;
    if (fits && !table)
        return NULL;
    data->cell_count += table ? table->row_count * table->column_count : 0;
    if (fits && data->cell_count <= TL_MAX_DATA_CELLS && data->tables->len < TL_MAX_DATA_TABLES)
        return g_steal_pointer(&table);
    g_set_error(error, TL_ERROR, TL_ERROR_MODEL,
                _("Together, the model's data pass the limit of %d MiB, %d cells or %d tables."),
                TL_MAX_DATA_BYTES >> 20, TL_MAX_DATA_CELLS, TL_MAX_DATA_TABLES);
    return NULL;
}

const TlDataTable *tl_source_read_table(TlSource *source, uint32_t token, TlDataShape shape) {
    const TlToken string = tl_source_token(source, token);
    g_autoptr(GError) error = NULL;
    TlDataTable *table = read_table(source, string, shape, &error);
    if (!table) {
        source->data->has_unread_table = true;
        tl_source_error(source, string.span, "%s", error->message);
        return NULL;
    }
    if (table->warning)
        tl_source_warning(source, string.span, "%s", table->warning);
    g_ptr_array_add(source->data->tables, table);
    return table;
}

/* Whether the token is the string of `data "…"` or `matrix("…")`. */
static bool names_file(const char *text, const GArray *tokens, guint index) {
    const TlToken *token = &g_array_index(tokens, TlToken, index);
    if (index == 0 || token->kind != TL_TOKEN_STRING || tl_token_is_block(text, *token))
        return false;
    const bool is_argument = index > 1 && token[-1].kind == TL_TOKEN_OPEN;
    const TlSpan word = token[is_argument ? -2 : -1].span;
    const char *keyword = is_argument ? "matrix" : "data";
    return word.end - word.start == strlen(keyword) &&
           g_ascii_strncasecmp(text + word.start, keyword, strlen(keyword)) == 0;
}

GStrv tl_text_file_names(const char *text) {
    g_autoptr(GArray) tokens = tl_lex(text);
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (guint i = 0; i < tokens->len; i++) {
        if (!names_file(text, tokens, i))
            continue;
        g_autofree char *name = tl_token_unquote(text, g_array_index(tokens, TlToken, i));
        g_strv_builder_add(names, name);
    }
    return g_strv_builder_end(names);
}

char *tl_text_to_block(const char *content) {
    GString *block = g_string_new(TL_BLOCK_QUOTES "\n");
    while (*content) {
        const size_t length = strcspn(content, "\r\n");
        /* At the very start of a line they would end the block. */
        g_string_append(block, g_str_has_prefix(content, TL_BLOCK_QUOTES) ? " " : "");
        g_string_append_c(g_string_append_len(block, content, (gssize)length), '\n');
        content += length;
        content += content[0] == '\r' && content[1] == '\n' ? 2 : content[0] != '\0';
    }
    return g_string_free(g_string_append(block, TL_BLOCK_QUOTES), FALSE);
}

char *tl_experiment_to_portable_text(const TlExperiment *experiment) {
    g_autofree char *text = tl_experiment_to_text(experiment);
    GHashTable *files = experiment->model->source->data->files;
    if (g_hash_table_size(files) == 0)
        return g_steal_pointer(&text);
    g_autoptr(GArray) tokens = tl_lex(text);
    GString *portable = g_string_new(NULL);
    uint32_t copied = 0;
    for (guint i = 0; i < tokens->len; i++) {
        const TlToken token = g_array_index(tokens, TlToken, i);
        g_autofree char *name = names_file(text, tokens, i) ? tl_token_unquote(text, token) : NULL;
        const char *content = name ? g_hash_table_lookup(files, name) : NULL;
        if (!content)
            continue;
        g_autofree char *block = tl_text_to_block(content);
        g_string_append(g_string_append_len(portable, text + copied, token.span.start - copied),
                        block);
        copied = token.span.end;
    }
    return g_string_free(g_string_append(portable, text + copied), FALSE);
}
