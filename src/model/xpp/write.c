#include "model/xpp/write.h"

#include "base/i18n.h"
#include "base/number.h"
#include "model/decode.h"
#include "model/xpp/events.h"
#include "model/xpp/print.h"
#include "model/xpp/random.h"
#include "model/xpp/values.h"

enum {
    LIST_WIDTH = 72, /* a list goes on in a new line once its line is this long */
};

typedef struct {
    TlXppFile *file;
    GString *text;
    GPtrArray *origins;
    const char *origin;  /* of the line being written */
    size_t line_start;   /* in the text */
    const char *keyword; /* of the list that the line holds, or NULL */
    guint warnings_written;
    GPtrArray *pending; /* whole lines that another stage has printed */
} Writer;

static bool is_full(const Writer *writer) {
    return writer->text->len > TL_MAX_TEXT_BYTES;
}

static void break_line(Writer *writer) {
    g_string_append_c(writer->text, '\n');
    g_ptr_array_add(writer->origins, (gpointer)writer->origin);
    writer->line_start = writer->text->len;
    writer->keyword = NULL;
}

static void end_line(Writer *writer) {
    if (writer->text->len > writer->line_start)
        break_line(writer);
}

static void blank_line(Writer *writer) {
    end_line(writer);
    size_t length = writer->text->len;
    if (length > 1 && writer->text->str[length - 2] != '\n')
        break_line(writer);
}

/* Starts a line, and leaves it open for more. */
G_GNUC_PRINTF(2, 3) static void start_line(Writer *writer, const char *format, ...) {
    end_line(writer);
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(writer->text, format, arguments);
    va_end(arguments);
}

static void write_pending(Writer *writer) {
    for (guint i = 0; i < writer->pending->len; i++)
        start_line(writer, "%s", (const char *)g_ptr_array_index(writer->pending, i));
    g_ptr_array_set_size(writer->pending, 0);
}

static void start_item(Writer *writer, const char *keyword, const char *name) {
    if (g_strcmp0(writer->keyword, keyword) == 0 &&
        writer->text->len - writer->line_start < LIST_WIDTH)
        g_string_append_printf(writer->text, ", %s = ", name);
    else
        start_line(writer, "%s %s = ", keyword, name);
    writer->keyword = keyword;
}

static void write_warnings(Writer *writer, int last_line) {
    const GPtrArray *warnings = writer->file->diagnostics;
    for (; writer->warnings_written < warnings->len; writer->warnings_written++) {
        const TlDiagnostic *warning = g_ptr_array_index(warnings, writer->warnings_written);
        if (warning->line > last_line)
            break;
        g_autofree char *note = g_strdup_printf(_("Note: %s"), warning->message);
        start_line(writer, "# %s", note);
    }
    end_line(writer);
}

static void write_table(Writer *writer, const TlXppSymbol *symbol) {
    const TlXppTable *table = symbol->table;
    const char *place = symbol->arguments[0].name;
    TlNumberText low = tl_number_exact(table->low);
    TlNumberText spacing = tl_number_exact((table->high - table->low) / (table->count - 1));
    g_autofree char *position =
        table->low == 0 ? g_strdup_printf("%s/%s", place, spacing.text)
                        : g_strdup_printf("(%s %c %s)/%s", place, table->low < 0 ? '+' : '-',
                                          low.text + (table->low < 0), spacing.text);
    g_autofree char *remark = g_strdup_printf(
        _("The table %s: straight lines through %s points from %s to %s."), symbol->name,
        tl_number_exact(table->count).text, low.text, tl_number_exact(table->high).text);
    start_line(writer, "# %s", remark);
    start_line(writer, "%s(%s) = %s(min(max(floor(%s), 0), %s), %s)", symbol->name, place,
               table->piece_name, position, tl_number_exact(table->count - 2).text, position);
    const char *point = table->point_name;
    start_line(writer, "%s(k, p) = %s(k) + (%s(k + 1) - %s(k))*(p - k)", table->piece_name, point,
               point, point);
    if (!table->values) {
        start_line(writer, "%s(k) = %s(%s + k*%s)", point, table->formula_name, low.text,
                   spacing.text);
        return;
    }
    start_line(writer, "data \"\"\"");
    start_line(writer, "point, %s", point);
    for (size_t k = 0; (double)k < table->count && !is_full(writer); k++)
        start_line(writer, "%zu, %s", k, tl_number_exact(table->values[k]).text);
    start_line(writer, "\"\"\"");
    end_line(writer);
}

static void start_function(Writer *writer, const char *name, const TlXppSymbol *symbol) {
    start_line(writer, "%s", name);
    for (size_t i = 0; i < symbol->argument_count; i++)
        g_string_append_printf(writer->text, "%s%s", i ? ", " : "(", symbol->arguments[i].name);
    g_string_append(writer->text, ") = ");
}

static void write_twin(Writer *writer, const TlXppSymbol *symbol) {
    g_autoptr(GString) arguments = g_string_new(NULL);
    for (size_t i = 0; i < symbol->argument_count; i++)
        g_string_append_printf(arguments, ", %s", symbol->arguments[i].name);
    start_line(writer, "%s(t%s) = %s", symbol->twin_name, arguments->str, symbol->name);
    if (arguments->len > 0)
        g_string_append_printf(writer->text, "(%s)", arguments->str + strlen(", "));
}

/* Up to its right-hand side. The history's slope is also where the search for u(t₀) begins. */
static void start_integral_equation(Writer *writer, const TlXppSymbol *state) {
    const TlXppEntry *past = state->is_delayed ? state->history : tl_xpp_start_entry(state);
    start_line(writer, "# %s", _("An integral equation is solved as the rate of an integral."));
    start_line(writer, "output %s = %s'(t - 0)", state->name, state->integral_name);
    start_line(writer, "history %s = t*(", state->integral_name);
    if (past)
        tl_xpp_print(writer->text, writer->file, state, past->formula.tree);
    g_string_append(writer->text, past ? ")" : "0)");
    start_line(writer, "%s' = ", state->integral_name);
}

static void write_definition(Writer *writer, const TlXppSymbol *symbol) {
    if (symbol->needs_twin && symbol->kind != TL_XPP_NOISE)
        write_twin(writer, symbol);
    switch (symbol->kind) {
    case TL_XPP_NOISE:
        if (symbol->stream > 0)
            tl_xpp_print_noise(writer->pending, writer->file, symbol);
        write_pending(writer);
        return;
    case TL_XPP_NETWORK:
        start_line(writer, "# %s = %s", symbol->spelling, symbol->definition.text);
        return;
    case TL_XPP_LAGGED:
        start_line(writer, "%s' = (%s - %s)/%s", symbol->name, symbol->lagged->name, symbol->name,
                   tl_number_exact(writer->file->lag).text);
        start_line(writer, "history %s = %s", symbol->name, tl_number_exact(symbol->value).text);
        return;
    case TL_XPP_PARAMETER:
        start_item(writer, "param", symbol->name);
        g_string_append(writer->text, tl_number_exact(symbol->value).text);
        return;
    case TL_XPP_STATE:
        if (symbol->integral_name)
            start_integral_equation(writer, symbol);
        else
            start_line(writer, "%s' = ", symbol->name);
        break;
    case TL_XPP_OUTPUT:
        start_line(writer, "output %s = ", symbol->name);
        break;
    case TL_XPP_TABLE:
        if (!symbol->table->values || symbol->table->is_called)
            write_table(writer, symbol);
        if (symbol->table->values)
            return;
        start_function(writer, symbol->table->formula_name, symbol);
        break;
    case TL_XPP_FUNCTION:
        start_function(writer, symbol->name, symbol);
        break;
    default:
        start_line(writer, "%s = ", symbol->name);
    }
    tl_xpp_print(writer->text, writer->file, symbol, symbol->definition.tree);
}

/* A value that a later one replaces is left out. */
static void write_start(Writer *writer, const TlXppEntry *entry) {
    const TlXppSymbol *state = entry->symbol;
    bool is_history = entry->kind == TL_XPP_ENTRY_HISTORY;
    if (state->integral_name || entry != (is_history ? state->history : state->initial))
        return;
    start_item(writer, is_history ? "history" : "initial", state->name);
    tl_xpp_print(writer->text, writer->file, state, entry->formula.tree);
}

/* The lines of an array of parameters or start values run together. */
static void write_line(Writer *writer, const TlXppLine *line, bool is_repeat) {
    const char *statement = writer->file->text.bytes->str + line->offset;
    if (!is_repeat)
        write_warnings(writer, line->last_line);
    for (size_t i = 0; i < line->entry_count && !is_full(writer); i++) {
        const TlXppEntry *entry =
            &g_array_index(writer->file->entries, TlXppEntry, line->first_entry + i);
        if (!writer->keyword)
            end_line(writer);
        writer->origin = entry->at;
        if (entry->kind == TL_XPP_ENTRY_DEFINITION)
            write_definition(writer, entry->symbol);
        else if (entry->event)
            tl_xpp_print_event(writer->pending, writer->file, entry->event);
        else if (entry->symbol)
            write_start(writer, entry);
        write_pending(writer);
    }
    if (line->remark)
        start_line(writer, "#%s%s", *line->remark ? " " : "", line->remark);
    if (line->comment) {
        bool is_alone = writer->text->len == writer->line_start;
        g_string_append_printf(writer->text, "%s#%s", is_alone ? "" : "  ", line->comment);
        end_line(writer);
    }
    if (!*statement && !line->remark && !line->comment)
        blank_line(writer);
}

/* Whatever the file does not give is 0. A history that nothing reads is not written. */
static void write_missing_histories(Writer *writer) {
    const GPtrArray *states = writer->file->states;
    bool is_first = true;
    for (guint i = 0; i < states->len && !is_full(writer); i++) {
        const TlXppSymbol *state = g_ptr_array_index(states, i);
        if (state->history || state->integral_name ||
            (state->initial && !state->is_delayed && !writer->file->has_integral))
            continue;
        if (is_first) {
            blank_line(writer);
            start_line(writer, "# %s", _("In XPPAUT, what the file does not give is 0."));
        }
        is_first = false;
        start_item(writer, "history", state->name);
        g_string_append_c(writer->text, '0');
    }
}

static void write_helpers(Writer *writer) {
    const TlXppFile *file = writer->file;
    for (guint i = 0; i < file->symbols->len && !is_full(writer); i++) {
        const TlXppSymbol *symbol = g_ptr_array_index(file->symbols, i);
        if (symbol->is_added) {
            end_line(writer);
            writer->origin = symbol->at;
            write_definition(writer, symbol);
        }
    }
    if (file->needs_generator || file->holds_noise) {
        blank_line(writer);
        start_line(writer, "# %s", _("Random number n of the stream k."));
        tl_xpp_print_generator(writer->pending, file);
        write_pending(writer);
    }
    if (file->needs_nonzero) {
        blank_line(writer);
        start_line(writer, "# %s", _("XPPAUT never divides by zero."));
        start_line(writer, "%s(u) = u + %s*(u == 0)", file->helpers[TL_XPP_HELPER_NONZERO],
                   tl_number_exact(TL_XPP_ZERO_DIVISOR).text);
    }
    if (file->needs_remainder) {
        blank_line(writer);
        start_line(writer, "# %s", _("XPPAUT's mod, which differs when the divisor is negative."));
        start_line(writer,
                   "%s(u, v) = if(v > 0 or u >= 0, mod(u, abs(v)), mod(u, v) + v*(mod(u, v) < 0))",
                   file->helpers[TL_XPP_HELPER_REMAINDER]);
    }
}

static void write_view(Writer *writer, const TlXppSettings *settings) {
    const TlXppView *view = &settings->view;
    if (view->wave_count > 0)
        start_item(writer, "view", "wave");
    for (size_t i = 0; i < view->wave_count; i++)
        g_string_append_printf(writer->text, "%s%s",
                               i > 0                  ? ", "
                               : view->wave_count > 1 ? "["
                                                      : "",
                               view->waves[i]->name);
    if (view->wave_count > 1)
        g_string_append_c(writer->text, ']');
    if (view->across)
        g_string_append_printf(writer->text, ", across = %s, up = %s", view->across->name,
                               view->up->name);
    if (settings->transient > writer->file->start) {
        start_item(writer, "view", "transient");
        g_string_append(writer->text, tl_number_exact(settings->transient).text);
    }
}

static void blame_option(Writer *writer, TlXppOption option) {
    end_line(writer);
    if (writer->file->options[option])
        writer->origin = writer->file->options[option];
}

static void write_settings(Writer *writer, const TlXppSettings *settings) {
    const TlMethod *method = &settings->method;
    blank_line(writer);
    blame_option(writer, TL_XPP_OPTION_START);
    blame_option(writer, TL_XPP_OPTION_TOTAL);
    start_line(writer, "time %s to %s", tl_number_exact(writer->file->start).text,
               tl_number_exact(settings->end).text);
    blame_option(writer, TL_XPP_OPTION_STEP);
    start_line(writer, "# %s", settings->method_reason);
    start_line(writer, "method %s", tl_method_kind_name(method->kind));
    if (tl_method_has_step(method))
        g_string_append_printf(writer->text, ", theta = %s", tl_number_exact(method->theta).text);
    g_string_append_printf(writer->text, ", h = %s", tl_number_exact(method->step).text);
    write_view(writer, settings);
    end_line(writer);
}

/* A file's name may hold anything, and must stay one line with no comment in it. */
static void write_title(Writer *writer, const char *title) {
    g_autofree char *line = g_utf8_make_valid(title ? title : "", -1);
    for (char *at = line; *at; at++)
        if (g_ascii_iscntrl(*at) || *at == '#')
            *at = ' ';
    if (*g_strstrip(line))
        start_line(writer, "title %s", line);
    blank_line(writer);
}

char *tl_xpp_write(TlXppFile *file, const TlXppSettings *settings, const char *title,
                   GPtrArray *origins) {
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GPtrArray) pending = g_ptr_array_new_with_free_func(g_free);
    Writer writer = {.pending = pending,
                     .file = file,
                     .text = text,
                     .origins = origins,
                     .origin = file->text.bytes->str};
    write_title(&writer, title);
    for (guint i = 0; i < file->lines->len && !is_full(&writer); i++) {
        const TlXppLine *line = &g_array_index(file->lines, TlXppLine, i);
        write_line(&writer, line, i > 0 && line[-1].last_line == line->last_line);
    }
    const char *last_origin = writer.origin;
    write_missing_histories(&writer);
    write_helpers(&writer);
    write_settings(&writer, settings);
    if (!is_full(&writer))
        return g_string_free(g_steal_pointer(&text), FALSE);
    tl_xpp_fail_too_large(file, last_origin);
    return NULL;
}
