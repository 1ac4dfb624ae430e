#include "model/syntax/source.h"

#include "model/decode.h"
#include "model/diagnostic.h"

#include <string.h>

enum {
    MAX_REPORTS = 20, /* of each severity */
    EXCERPT_CHARACTERS = 40,
    MAX_NORMALISED_BYTES = 400, /* more than any name; normalising takes quadratic time at worst */
};

TlSource *tl_source_new(const char *text, GPtrArray *diagnostics) {
    TlSource *source = g_new0(TlSource, 1);
    source->text = g_utf8_make_valid(text, -1);
    source->tokens = tl_lex(source->text);
    source->terms = g_array_new(FALSE, FALSE, sizeof(TlTerm));
    source->formulas = g_array_new(FALSE, FALSE, sizeof(TlFormula));
    source->clauses = g_array_new(FALSE, FALSE, sizeof(TlClause));
    source->names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    source->excused = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t kind = 0; kind < TL_CLAUSE_KIND_COUNT; kind++)
        source->singles[kind] = TL_NONE;
    source->diagnostics = diagnostics;
    return source;
}

void tl_source_free(TlSource *source) {
    g_free(source->text);
    g_array_unref(source->tokens);
    g_array_unref(source->terms);
    g_array_unref(source->formulas);
    g_array_unref(source->clauses);
    g_hash_table_unref(source->names);
    g_hash_table_unref(source->excused);
    g_free(source);
}

uint32_t tl_source_operand(const TlSource *source, uint32_t term, uint32_t position) {
    uint32_t operand = term - 1;
    for (uint32_t i = tl_source_term(source, term)->operand_count - 1; i > position; i--)
        operand = tl_source_term(source, operand)->first - 1;
    return operand;
}

TlSpan tl_source_span(const TlSource *source, TlTokenRange range) {
    const uint32_t end = tl_source_token(source, range.end - 1).span.end;
    return (TlSpan){range.first < range.end ? tl_source_token(source, range.first).span.start : end,
                    end};
}

char *tl_source_copy(const TlSource *source, TlSpan span) {
    return g_strndup(source->text + span.start, span.end - span.start);
}

char *tl_source_key(const TlSource *source, TlSpan name) {
    g_autofree char *typed = tl_source_copy(source, name);
    if (name.end - name.start > MAX_NORMALISED_BYTES || g_str_is_ascii(typed))
        return g_steal_pointer(&typed);
    return g_utf8_normalize(typed, -1, G_NORMALIZE_NFKC);
}

bool tl_source_is(const TlSource *source, TlSpan span, const char *text) {
    if (span.end - span.start > MAX_NORMALISED_BYTES)
        return false;
    g_autofree char *key = tl_source_key(source, span);
    return g_str_equal(key, text);
}

bool tl_source_is_keyword(const TlSource *source, uint32_t token, const char *keyword) {
    const TlSpan span = tl_source_token(source, token).span;
    return span.end - span.start == strlen(keyword) &&
           g_ascii_strncasecmp(source->text + span.start, keyword, strlen(keyword)) == 0;
}

uint32_t tl_source_find(const TlSource *source, TlSpan name) {
    g_autofree char *key = tl_source_key(source, name);
    return GPOINTER_TO_UINT(g_hash_table_lookup(source->names, key)) - 1;
}

TlExcerpt tl_source_excerpt(const TlSource *source, TlSpan span) {
    TlExcerpt excerpt = {""};
    const char *start = source->text + span.start, *end = source->text + span.end, *c = start;
    for (int i = 0; i < EXCERPT_CHARACTERS && c < end && *c != '\n' && *c != '\r'; i++)
        c = g_utf8_next_char(c);
    memcpy(excerpt.text, start, (size_t)(c - start));
    if (c < end)
        g_strlcat(excerpt.text, "…", sizeof excerpt.text);
    return excerpt;
}

int tl_source_line(const TlSource *source, TlSpan span) {
    int line, column;
    tl_text_locate(source->text, source->text + span.start, &line, &column);
    return line;
}

G_GNUC_PRINTF(4, 0)
static void report(TlSource *source, TlSeverity severity, TlSpan span, const char *format,
                   va_list arguments) {
    size_t *count = severity == TL_SEVERITY_ERROR ? &source->error_count : &source->warning_count;
    if (++*count > MAX_REPORTS)
        return;
    const char *start = source->text + span.start;
    int line, column;
    tl_text_locate(source->text, start, &line, &column);
    /* A function's fault would otherwise come up at each call. */
    for (guint i = 0; i < source->diagnostics->len; i++) {
        const TlDiagnostic *earlier = source->diagnostics->pdata[i];
        if (earlier->severity == severity && earlier->line == line && earlier->column == column)
            return;
    }
    const size_t bytes = MIN(span.end - span.start, strcspn(start, "\r\n"));
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    tl_diagnostics_add(source->diagnostics, severity, line, column,
                       (int)g_utf8_pointer_to_offset(start, start + bytes), "%s", message);
}

bool tl_source_error(TlSource *source, TlSpan span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(source, TL_SEVERITY_ERROR, span, format, arguments);
    va_end(arguments);
    return false;
}

void tl_source_warning(TlSource *source, TlSpan span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(source, TL_SEVERITY_WARNING, span, format, arguments);
    va_end(arguments);
}

bool tl_source_has_too_many_errors(const TlSource *source) {
    return source->error_count >= MAX_REPORTS;
}
