#include "model/syntax/source.h"

#include "base/i18n.h"
#include "model/data/source-data.h"
#include "model/decode.h"
#include "model/syntax/names.h"

#include <string.h>

enum {
    MAX_REPORTS = 20, /* of each severity */
    EXCERPT_CHARACTERS = 40,
    MAX_NORMALISED_BYTES = 400, /* more than any name; normalising takes quadratic time at worst */
};

typedef struct {
    gint64 span;
    char text[];
} Spelling;

static GHashTable *new_set(void) {
    return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
}

/* The usual hash of 64 bits would join start and end, which are nearly equal. */
static guint hash_span(gconstpointer span) {
    return (guint)(*(const gint64 *)span >> 32) * 31 + (guint) * (const gint64 *)span;
}

TlSource *tl_source_new(const char *text, const char *folder, GPtrArray *diagnostics) {
    TlSource *source = g_new0(TlSource, 1);
    source->text = g_utf8_make_valid(text, -1);
    source->data = tl_source_data_new(folder);
    source->tokens = tl_lex(source->text);
    source->terms = g_array_new(FALSE, FALSE, sizeof(TlTerm));
    source->formulas = g_array_new(FALSE, FALSE, sizeof(TlFormula));
    source->clauses = g_array_new(FALSE, FALSE, sizeof(TlClause));
    source->shared_numbers = g_array_new(FALSE, FALSE, sizeof(TlSharedNumber));
    source->varying_indices = g_array_new(FALSE, FALSE, sizeof(TlNodeId));
    source->spellings = g_hash_table_new_full(hash_span, g_int64_equal, g_free, NULL);
    source->names = new_set();
    source->excused = new_set();
    source->commands = new_set();
    source->given_names = new_set();
    source->unprimed_names = new_set();
    source->subscripted_states = new_set();
    for (size_t kind = 0; kind < TL_CLAUSE_KIND_COUNT; kind++)
        source->singles[kind] = TL_NONE;
    source->diagnostics = diagnostics;
    return source;
}

void tl_source_free(TlSource *source) {
    g_free(source->text);
    tl_source_data_free(source->data);
    g_array_unref(source->tokens);
    g_array_unref(source->terms);
    g_array_unref(source->formulas);
    g_array_unref(source->clauses);
    g_array_unref(source->shared_numbers);
    g_array_unref(source->varying_indices);
    g_hash_table_unref(source->spellings);
    g_hash_table_unref(source->commands);
    g_hash_table_unref(source->given_names);
    g_hash_table_unref(source->unprimed_names);
    g_hash_table_unref(source->subscripted_states);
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
    const uint32_t start =
        range.first < range.end ? tl_source_token(source, range.first).span.start : end;
    return (TlSpan){MIN(start, end), end};
}

static gint64 span_key(TlSpan span) {
    return (gint64)span.start << 32 | span.end;
}

void tl_source_spell(TlSource *source, TlSpan span, const char *spelling) {
    const size_t size = strlen(spelling) + 1;
    Spelling *entry = g_malloc(sizeof *entry + size);
    entry->span = span_key(span);
    memcpy(entry->text, spelling, size);
    g_hash_table_add(source->spellings, entry);
}

static const char *spelling_of(const TlSource *source, TlSpan span, size_t *length) {
    const gint64 key = span_key(span);
    const Spelling *entry = g_hash_table_size(source->spellings) > 0
                                ? g_hash_table_lookup(source->spellings, &key)
                                : NULL;
    *length = entry ? strlen(entry->text) : span.end - span.start;
    return entry ? entry->text : source->text + span.start;
}

char *tl_source_copy(const TlSource *source, TlSpan span) {
    size_t length;
    const char *text = spelling_of(source, span, &length);
    return g_strndup(text, length);
}

double tl_source_number(const TlSource *source, TlToken token) {
    size_t length;
    const char *text = spelling_of(source, token.span, &length);
    return tl_token_number(text, (TlToken){.span = {0, (uint32_t)length}});
}

char *tl_source_key(const TlSource *source, TlSpan name) {
    g_autofree char *typed = tl_source_copy(source, name);
    if (strlen(typed) > MAX_NORMALISED_BYTES || g_str_is_ascii(typed))
        return g_steal_pointer(&typed);
    return g_utf8_normalize(typed, -1, G_NORMALIZE_NFKC);
}

bool tl_source_is(const TlSource *source, TlSpan span, const char *text) {
    size_t length;
    const char *typed = spelling_of(source, span, &length);
    const bool starts_plain = length > 0 && (guchar)typed[0] < 0x80 && (guchar)text[0] < 0x80;
    if (length > MAX_NORMALISED_BYTES || (starts_plain && typed[0] != text[0]))
        return false;
    g_autofree char *key = tl_source_key(source, span);
    return g_str_equal(key, text);
}

bool tl_source_is_same(const TlSource *source, TlSpan a, TlSpan b) {
    g_autofree char *key = tl_source_key(source, a);
    return tl_source_is(source, b, key);
}

bool tl_source_is_keyword(const TlSource *source, uint32_t token, const char *keyword) {
    size_t length;
    const char *typed = spelling_of(source, tl_source_token(source, token).span, &length);
    return length == strlen(keyword) && g_ascii_strncasecmp(typed, keyword, length) == 0;
}

uint32_t tl_source_look_up(const TlSource *source, const char *key) {
    return GPOINTER_TO_UINT(g_hash_table_lookup(source->names, key)) - 1;
}

/* \tau is tau, or else τ. \varphi is phi as well, unless the text has both commands. */
uint32_t tl_source_find(const TlSource *source, TlSpan name) {
    g_autofree char *key = tl_source_key(source, name);
    uint32_t clause = tl_source_look_up(source, key);
    g_autofree char *stem = clause == TL_NONE ? g_strndup(key, strcspn(key, "_")) : NULL;
    if (!stem || !tl_name_is_greek(stem) || !g_hash_table_contains(source->commands, stem))
        return clause;
    if (g_str_has_prefix(stem, "var")) {
        if (g_hash_table_contains(source->commands, stem + strlen("var")))
            return clause;
        clause = tl_source_look_up(source, key + strlen("var"));
    }
    g_autofree char *letter = tl_name_symbol(stem);
    g_autofree char *greek = g_strconcat(letter, key + strlen(stem), NULL);
    return clause != TL_NONE ? clause : tl_source_look_up(source, greek);
}

TlExcerpt tl_source_excerpt(const TlSource *source, TlSpan span) {
    TlExcerpt excerpt = {""};
    size_t length;
    const char *start = spelling_of(source, span, &length), *end = start + length, *c = start;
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
    source->last_report = NULL;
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
    source->last_report = source->diagnostics->pdata[source->diagnostics->len - 1];
}

static bool offer(TlSource *source, TlFix fix, const char *text) {
    TlDiagnostic *diagnostic = source->last_report;
    if (diagnostic && diagnostic->fix_count < G_N_ELEMENTS(diagnostic->fixes)) {
        fix.text = g_strdup(text);
        diagnostic->fixes[diagnostic->fix_count++] = fix;
    }
    return false;
}

bool tl_source_offer_edit(TlSource *source, TlSpan span, const char *text, bool is_safe) {
    return offer(source, (TlFix){.start = span.start, .end = span.end, .is_safe = is_safe}, text);
}

bool tl_source_offer_line(TlSource *source, const char *line, bool is_safe) {
    return offer(source, (TlFix){.adds_line = true, .is_safe = is_safe}, line);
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

bool tl_source_refuse_nesting(TlSource *source, TlSpan span) {
    return tl_source_error(source, span,
                           _("This is nested deeper than the limit of %d. Give a part of it a "
                             "name of its own."),
                           TL_MAX_NESTING);
}

bool tl_source_has_too_many_errors(const TlSource *source) {
    return source->error_count >= MAX_REPORTS;
}
