/* Any bytes as a table: alone, as the input and the measurements of a model, and dropped on one. */
#include "fuzz.h"

#include "model/data/attach.h"
#include "model/data/data.h"
#include "model/decode.h"
#include "model/diagnostic.h"

#include <math.h>

enum {
    LONGEST_NAME = 90, /* a longer one may pass the language's limit */
};

static void check_series(const TlDataTable *table) {
    const double *times = tl_data_table_values(table, 0);
    for (size_t row = 1; row < table->row_count; row++)
        g_assert(times[row - 1] <= times[row]);
    for (size_t i = 0; i < table->column_count; i++)
        g_assert(table->columns[i].values->len == table->row_count);
}

/* What the window writes into a model's text must be a model, unless a column is unfit. */
static void attach(const TlDataTable *table, const char *text, TlInterpolation interpolation) {
    static const char model_text[] = "x' = -k*x(t - 1) + y; y' = -y; k = 2; history x = 1, y = 0";
    g_autoptr(TlExperiment) experiment =
        tl_fuzz_experiment((const uint8_t *)model_text, strlen(model_text), INFINITY);
    for (size_t i = 0; i < table->column_count; i++)
        if (strlen(table->columns[i].name) > LONGEST_NAME)
            return;
    g_autofree TlColumnUse *uses = tl_guess_column_uses(experiment->model, table);
    if (table->row_count % 2 == 0)
        uses[1] = (TlColumnUse){table->row_count / 2 % (TL_ROLE_HISTORY + 1), 0};
    const TlAttachment attachment = {table, NULL, text, interpolation, uses};
    g_autoptr(GError) error = NULL;
    g_autofree char *attached = tl_attach_data(experiment, NULL, &attachment, &error);
    if (!attached) {
        tl_fuzz_check_message(error->message);
        return;
    }
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(attached, diagnostics);
    const char *message = model ? NULL : tl_diagnostics_first_error(diagnostics)->message;
    if (message &&
        !g_regex_match_simple("^(The column|The uncertainty|Several columns) ", message, 0, 0))
        g_error("%s\n%s", message, attached);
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
    attach(table, text, size % 3);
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
