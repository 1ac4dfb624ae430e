#include "model/xpp/names.h"

#include "base/i18n.h"
#include "model/syntax/names.h"
#include "model/xpp/scan.h"

typedef struct {
    TlXppFile *file;
    GHashTable *taken; /* every name of the .dde text, arguments included */
    unsigned serial;
} Namer;

static bool is_reserved(const char *name) {
    return tl_name_is_reserved(name) || strcmp(name, "pi") == 0 || strcmp(name, "π") == 0;
}

/* A model may have these names, but then loses the statement or function. */
static void reserve_words(Namer *namer) {
    static const char *const event_words[] = {"when", "at", "every", "from", "stop", NULL};
    const TlXppFile *file = namer->file;
    for (guint i = 0; i < file->entries->len; i++)
        for (size_t j = 0; g_array_index(file->entries, TlXppEntry, i).event && event_words[j]; j++)
            g_hash_table_add(namer->taken, (gpointer)event_words[j]);
    for (guint i = 0; i < file->symbols->len; i++) {
        const TlXppTable *table = ((const TlXppSymbol *)g_ptr_array_index(file->symbols, i))->table;
        if (table && table->values)
            g_hash_table_add(namer->taken, (gpointer) "data");
    }
    if (file->first_noise)
        g_hash_table_add(namer->taken, (gpointer) "noise");
    if (file->has_integral)
        g_hash_table_add(namer->taken, (gpointer) "integral");
}

static bool take(Namer *namer, const char *name) {
    return !is_reserved(name) && !g_ascii_isdigit(*name) &&
           !g_hash_table_contains(namer->taken, name) &&
           g_hash_table_add(namer->taken, (gpointer)name);
}

static const char *new_name(Namer *namer, const char *stem, const char *suffix) {
    if (g_ascii_isdigit(*stem))
        stem = tl_xpp_keep(namer->file, g_strconcat("_", stem, NULL));
    const char *name = tl_xpp_keep(namer->file, g_strconcat(stem, suffix, NULL));
    while (!take(namer, name))
        name = tl_xpp_keep(namer->file, g_strdup_printf("%s%s%u", stem, suffix, ++namer->serial));
    return name;
}

static void rename_symbol(Namer *namer, TlXppSymbol *symbol) {
    const char *prefix = symbol->kind == TL_XPP_OUTPUT ? "out" : "_";
    char *plain = tl_name_from_label(symbol->spelling, prefix);
    const char *stem = plain ? tl_xpp_keep(namer->file, plain) : prefix;
    const char *suffix = symbol->kind == TL_XPP_OUTPUT ? "_out" : "_";
    symbol->name = take(namer, stem) ? stem : new_name(namer, stem, suffix);
    tl_xpp_warn(namer->file, symbol->at,
                strcmp(stem, symbol->spelling) == 0
                    ? _("“%s” is called “%s” here, because the name is already in use.")
                : g_ascii_isdigit(*symbol->spelling)
                    ? _("“%s” is called “%s” here, because a name cannot start with a digit.")
                    : _("“%s” is called “%s” here, because a name has only letters, digits and _."),
                symbol->spelling, symbol->name);
}

static void keep_spellings(Namer *namer, bool of_outputs) {
    for (guint i = 0; i < namer->file->symbols->len; i++) {
        TlXppSymbol *symbol = g_ptr_array_index(namer->file->symbols, i);
        const char *spelling = symbol->spelling;
        if ((symbol->kind == TL_XPP_OUTPUT) == of_outputs && !symbol->is_added &&
            !spelling[tl_xpp_name_length(spelling)] && take(namer, spelling))
            symbol->name = spelling;
    }
}

static void name_arguments(Namer *namer, TlXppSymbol *symbol) {
    for (size_t i = 0; i < symbol->argument_count; i++) {
        TlXppArgument *argument = &symbol->arguments[i];
        const char *spelling = argument->spelling;
        if (!argument->hides && !is_reserved(spelling) && !g_ascii_isdigit(*spelling)) {
            argument->name = spelling;
            continue;
        }
        argument->name = new_name(namer, spelling, "_");
        /* Ours would take the function's states at an argument t, and XPPAUT's does not. */
        if (strcmp(spelling, "t") == 0 && !argument->hides)
            continue;
        tl_xpp_warn(namer->file, symbol->at,
                    _("“%s” is called “%s” here, because the name is already in use."), spelling,
                    argument->name);
    }
}

void tl_xpp_choose_names(TlXppFile *file) {
    g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
    Namer namer = {file, taken, 1};
    reserve_words(&namer);
    keep_spellings(&namer, false);
    keep_spellings(&namer, true);
    for (guint i = 0; i < file->symbols->len; i++) {
        const TlXppSymbol *symbol = g_ptr_array_index(file->symbols, i);
        for (size_t j = 0; j < symbol->argument_count; j++)
            take(&namer, symbol->arguments[j].spelling);
    }
    for (guint i = 0; i < file->symbols->len; i++) {
        TlXppSymbol *symbol = g_ptr_array_index(file->symbols, i);
        if (symbol->is_added)
            symbol->name = new_name(&namer, symbol->spelling, "");
        else if (!symbol->name)
            rename_symbol(&namer, symbol);
        if (symbol->needs_twin)
            symbol->twin_name =
                new_name(&namer, symbol->name, symbol->kind == TL_XPP_NOISE ? "_noise" : "_at");
        if (symbol->integral_name)
            symbol->integral_name = new_name(&namer, symbol->name, "_integral");
        name_arguments(&namer, symbol);
        if (symbol->table) {
            symbol->table->formula_name = new_name(&namer, symbol->name, "_formula");
            symbol->table->point_name = new_name(&namer, symbol->name, "_point");
            symbol->table->piece_name = new_name(&namer, symbol->name, "_piece");
        }
    }
    static const char *const helpers[TL_XPP_HELPER_COUNT] = {
        [TL_XPP_HELPER_NONZERO] = "nonzero",      [TL_XPP_HELPER_REMAINDER] = "xpp_mod",
        [TL_XPP_HELPER_MIX] = "scramble",         [TL_XPP_HELPER_UNIFORM] = "random_uniform",
        [TL_XPP_HELPER_NORMAL] = "random_normal", [TL_XPP_HELPER_LAG] = "s",
    };
    for (size_t i = 0; i < TL_XPP_HELPER_COUNT; i++)
        file->helpers[i] = new_name(&namer, helpers[i], "");
}
