#pragma once

#include "model/data/data-table.h"
#include "model/data/data.h"
#include "model/data/interpolant.h"
#include "model/syntax/reader.h"

/* The data of a text that is being read. Private to src/model. */

typedef struct {
    const TlDataTable *table;
    size_t position;
    TlInterpolation interpolation;
    bool is_ambiguous; /* another column has its name */
    bool is_read;      /* by a formula, and then it has its interpolant */
    TlInterpolant interpolant;
} TlSourceColumn;

typedef struct {
    TlTokenRange quantity;
    uint32_t column, uncertainty; /* tokens; the second may be TL_NONE */
} TlObserveClause;

struct TlSourceData {
    char *folder;
    GHashTable *files; /* name -> content */
    size_t file_bytes, cell_count, input_count, measurement_count;
    GPtrArray *tables;
    GArray *columns;     /* of TlSourceColumn */
    GHashTable *by_name; /* a name, alias or heading -> its column's index + 1 */
    bool has_unread_table;
    GArray *observe_clauses, *observations;
};

TlSourceData *tl_source_data_new(const char *folder);
void tl_source_data_free(TlSourceData *data);

/* The table that a string token names or holds. The source owns it. NULL after an error. */
const TlDataTable *tl_source_read_table(TlSource *source, uint32_t token, TlDataShape shape);

/* Their words are not reserved, so these two statements are known by their shape. */
bool tl_sees_data_statement(const TlCursor *cursor);
bool tl_read_data_statement(TlCursor *cursor);

/* Before a column's name, this reaches it even if the model or the language has that name. */
#define TL_COLUMN_PREFIX "data_"
bool tl_is_built_in_name(const char *name);

/* If an unknown name is the heading of a time column, reports that and returns true. */
bool tl_report_time_column(TlSource *source, TlSpan place, const char *name);

/* Declares the columns whose names the text uses and does not define. */
void tl_declare_columns(TlSource *source);

/* A declared column at a time. TL_NO_NODE after an error. */
TlNodeId tl_column_at(TlSource *source, TlGraph *graph, const TlClause *clause, TlNodeId time);

/* Needs the model's quantities. */
void tl_build_observations(TlModel *model);

static inline TlSourceColumn *tl_source_column(const TlSource *source, size_t index) {
    return &g_array_index(source->data->columns, TlSourceColumn, index);
}
