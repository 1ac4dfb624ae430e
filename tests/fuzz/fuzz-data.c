/* Any bytes as a table: alone, and as the input and the measurements of a model. */
#include "fuzz.h"

#include "model/data/data-table.h"
#include "model/data/data.h"
#include "model/decode.h"
#include "model/diagnostic.h"

static void check_series(const TlDataTable *table) {
    const double *times = tl_data_table_values(table, 0);
    for (size_t row = 1; row < table->row_count; row++)
        g_assert(times[row - 1] <= times[row]);
    for (size_t i = 0; i < table->column_count; i++)
        g_assert(table->columns[i].values->len == table->row_count);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autoptr(GBytes) bytes = g_bytes_new_static(data, size);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_text_convert(bytes, diagnostics);
    if (!text)
        return 0;
    const TlDataOrigin origin = {"a.csv", 0};
    G_GNUC_UNUSED g_autoptr(TlDataTable) matrix =
        tl_data_table_read(text, origin, TL_DATA_MATRIX, NULL);
    g_autoptr(TlDataTable) table = tl_data_table_read(text, origin, TL_DATA_SERIES, NULL);
    if (!table)
        return 0;
    check_series(table);
    static const char *const interpolations[] = {"linear", "step", "smooth"};
    g_autofree char *block = tl_text_to_block(text);
    g_autofree char *source =
        g_strdup_printf("data %1$s %2$s\nx' = data_%3$s; initial x = 0; observe x = data_%3$s",
                        block, interpolations[size % 3], table->columns[1].name);
    g_autoptr(TlConstModel) model = tl_model_parse(source, diagnostics);
    if (model)
        tl_fuzz_run(model);
    return 0;
}
