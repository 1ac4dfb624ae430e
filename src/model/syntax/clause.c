/* Keeps the clauses that the statements give, and the names that they declare. */

#include "base/i18n.h"
#include "model/syntax/names.h"
#include "model/syntax/reader.h"

#include <string.h>

enum {
    MAX_NAME_CHARACTERS = 100,
};

bool tl_source_check_name_length(TlSource *source, TlSpan name) {
    g_autofree char *text = tl_source_copy(source, name);
    return g_utf8_strlen(text, -1) <= MAX_NAME_CHARACTERS ||
           tl_source_error(source, name, _("A name has at most %d characters."),
                           MAX_NAME_CHARACTERS);
}

static bool refuse_taken(TlSource *source, TlClauseKind kind, TlSpan span, const TlClause *other) {
    const TlExcerpt shown = tl_source_excerpt(source, span);
    const int line = tl_source_line(source, other->name);
    if (other->kind == TL_CLAUSE_EQUATION &&
        (kind == TL_CLAUSE_DEFINITION || kind == TL_CLAUSE_FUNCTION))
        return tl_source_error(source, span,
                               _("“%s” has an equation on line %d. To give its past, write "
                                 "“history %s = …”."),
                               shown.text, line, shown.text);
    return tl_source_error(source, span, _("“%s” is already defined on line %d."), shown.text,
                           line);
}

/* Returns the name as it is kept, or NULL after an error. */
static const char *declare(TlSource *source, TlClauseKind kind, TlSpan span) {
    g_autofree char *name = tl_source_key(source, span);
    const uint32_t earlier = tl_source_find(source, span);
    TlOp op;
    if (!tl_source_check_name_length(source, span))
        return NULL;
    if (g_str_equal(name, "t")) {
        tl_source_error(source, span, _("“t” is the time. Choose another name."));
    } else if (tl_name_find_function(name, &op) && !tl_op_has(op, TL_TRAIT_UNRESERVED)) {
        tl_source_error(source, span, _("“%s” is a built-in function. Choose another name."), name);
    } else if (earlier != TL_NONE) {
        refuse_taken(source, kind, span, tl_source_clause(source, earlier));
    } else {
        g_hash_table_insert(source->names, name, GUINT_TO_POINTER(source->clauses->len + 1));
        return g_steal_pointer(&name);
    }
    return NULL;
}

static TlClause *append(TlSource *source, TlClauseKind kind, TlTarget target, TlTokenRange value) {
    const TlClause clause = {.kind = kind,
                             .name = target.name,
                             .value = value,
                             .arguments = target.arguments,
                             .order = target.order,
                             .scope = source->scope,
                             .state = TL_NONE,
                             .family = TL_NONE,
                             .next_element = TL_NONE,
                             .first_formula = source->formulas->len};
    g_array_append_val(source->clauses, clause);
    return tl_source_clause(source, source->clauses->len - 1);
}

TlClause *tl_source_add_family(TlSource *source, TlTarget target, uint32_t subscript_count) {
    const char *key = declare(source, TL_CLAUSE_FAMILY, target.name);
    if (!key)
        return NULL;
    TlClause *family = append(source, TL_CLAUSE_FAMILY, target, (TlTokenRange){0, 0});
    family->key = key;
    family->subscript_count = subscript_count;
    return family;
}

/* The family that an element is declared in, which the first element founds. */
static uint32_t join_family(TlSource *source, TlClauseKind kind, TlTarget target, uint32_t count) {
    if (tl_source_find(source, target.name) == TL_NONE &&
        !tl_source_add_family(source, target, count))
        return TL_NONE;
    const uint32_t index = tl_source_find(source, target.name);
    TlClause *family = tl_source_clause(source, index);
    if (family->kind != TL_CLAUSE_FAMILY || family->matrix) {
        refuse_taken(source, TL_CLAUSE_FAMILY, target.name, family);
        return TL_NONE;
    }
    if (family->subscript_count != count || family->arguments.end - family->arguments.first !=
                                                target.arguments.end - target.arguments.first) {
        tl_source_error(
            source, target.name, _("“%s” has another number of indices or arguments on line %d."),
            tl_source_excerpt(source, target.name).text, tl_source_line(source, family->name));
        return TL_NONE;
    }
    family->has_states |= kind == TL_CLAUSE_EQUATION;
    return index;
}

/* Returns how many there are. */
static uint32_t add_subscripts(TlSource *source, TlTokenRange subscripts) {
    TlCursor cursor = {source, subscripts.first, subscripts.end};
    uint32_t count = 0;
    for (bool has_more = subscripts.end > 0; has_more; count++) {
        const TlFormula formula = {tl_cursor_skip_value(&cursor, NULL), TL_NONE};
        g_array_append_val(source->formulas, formula);
        has_more = tl_cursor_accept(&cursor, TL_TOKEN_COMMA);
    }
    return count;
}

static bool check_target(TlSource *source, TlClauseKind kind, TlTarget target, uint32_t count) {
    const TlExcerpt name = tl_source_excerpt(source, target.name);
    const TlScope *scope = &source->scope;
    if (count > TL_MAX_SUBSCRIPTS)
        return tl_source_error(source, target.name, _("A name takes at most %d indices."),
                               TL_MAX_SUBSCRIPTS);
    if (kind <= TL_CLAUSE_PARAMETER && kind != TL_CLAUSE_EQUATION && target.order > 0)
        return tl_source_error(source, target.name, _("Only a state has a derivative."));
    if (kind <= TL_CLAUSE_PARAMETER && count == 0 && scope->loop_count > 0) {
        const TlSpan index = tl_source_token(source, scope->variables[0]).span;
        return tl_source_error(source, target.name,
                               _("“%1$s” would be defined once for each %2$s. Write %1$s[%2$s]."),
                               name.text, tl_source_excerpt(source, index).text);
    }
    if (kind >= TL_CLAUSE_TITLE && scope->loop_count > 0)
        return tl_source_error(source, target.name,
                               _("This is set only once. Leave out the “for”."));
    if (kind >= TL_CLAUSE_TITLE && source->singles[kind] != TL_NONE)
        return tl_source_error(
            source, target.name, _("This is already set on line %d. Keep one of the two."),
            tl_source_line(source, tl_source_clause(source, source->singles[kind])->name));
    return !tl_source_has_too_many_errors(source);
}

static bool has_formula(TlClauseKind kind) {
    return kind != TL_CLAUSE_VIEW && kind != TL_CLAUSE_TITLE && kind != TL_CLAUSE_ABOUT &&
           kind != TL_CLAUSE_METHOD && kind != TL_CLAUSE_NOISE && kind != TL_CLAUSE_COLUMN &&
           kind != TL_CLAUSE_STOP;
}

TlClause *tl_source_add_target(TlSource *source, TlClauseKind kind, TlTarget target,
                               TlTokenRange value) {
    const uint32_t first_subscript = source->formulas->len;
    const uint32_t count = add_subscripts(source, target.subscripts);
    if (!check_target(source, kind, target, count))
        return NULL;
    const bool declares = kind <= TL_CLAUSE_PARAMETER;
    const uint32_t family =
        declares && count > 0 ? join_family(source, kind, target, count) : TL_NONE;
    if (declares && (count > 0 ? family == TL_NONE : !declare(source, kind, target.name)))
        return NULL;
    if (kind >= TL_CLAUSE_TITLE)
        source->singles[kind] = source->clauses->len;
    TlClause *clause = append(source, kind, target, value);
    clause->family = family;
    clause->first_subscript = first_subscript;
    clause->subscript_count = count;
    if (has_formula(kind))
        tl_source_add_formula(source, clause, value);
    return clause;
}

TlClause *tl_source_add_clause(TlSource *source, TlClauseKind kind, TlSpan name,
                               TlTokenRange value) {
    return tl_source_add_target(source, kind, (TlTarget){.name = name}, value);
}

void tl_source_add_entry(TlSource *source, TlClauseKind kind, uint32_t family,
                         const int32_t *subscripts, TlTokenRange value) {
    const TlClause head = *tl_source_clause(source, family);
    TlClause *clause = append(source, kind, (TlTarget){.name = head.name}, value);
    clause->family = family;
    clause->is_listed = true;
    clause->subscript_count = head.subscript_count;
    memcpy(clause->subscripts, subscripts, sizeof clause->subscripts);
    tl_source_add_formula(source, clause, value);
    g_hash_table_insert(source->names, g_strdup(tl_element_key(&head, subscripts).text),
                        GUINT_TO_POINTER(source->clauses->len));
}

void tl_source_add_formula(TlSource *source, TlClause *clause, TlTokenRange tokens) {
    const TlFormula formula = {tokens, TL_NONE};
    g_array_append_val(source->formulas, formula);
    clause->formula_count++;
}

static void append_subscripts(char *text, size_t size, const int32_t *subscripts, uint32_t count) {
    size_t length = strlen(text);
    for (uint32_t i = 0; i < count && length < size; i++)
        length += (size_t)g_snprintf(text + length, size - length, "%c%d%s", i == 0 ? '[' : ',',
                                     subscripts[i], i + 1 == count ? "]" : "");
}

TlElementKey tl_element_key(const TlClause *family, const int32_t *subscripts) {
    TlElementKey key;
    g_strlcpy(key.text, family->key, sizeof key.text - TL_SUBSCRIPT_BYTES);
    append_subscripts(key.text, sizeof key.text, subscripts, family->subscript_count);
    return key;
}

char *tl_clause_name(const TlSource *source, const TlClause *clause, uint32_t order) {
    g_autofree char *stem = tl_source_copy(source, clause->name);
    g_autofree char *primes = g_strnfill(order, '\'');
    char subscripts[TL_SUBSCRIPT_BYTES] = "";
    if (clause->kind != TL_CLAUSE_FAMILY)
        append_subscripts(subscripts, sizeof subscripts, clause->subscripts,
                          clause->subscript_count);
    return g_strconcat(stem, subscripts, primes, NULL);
}

uint32_t tl_source_find_target(const TlSource *source, const TlClause *clause) {
    const uint32_t found = tl_source_find(source, clause->name);
    if (found == TL_NONE || clause->subscript_count == 0)
        return found;
    const TlClause *family = tl_source_clause(source, found);
    return family->kind == TL_CLAUSE_FAMILY && family->subscript_count == clause->subscript_count
               ? tl_source_look_up(source, tl_element_key(family, clause->subscripts).text)
               : TL_NONE;
}

const TlClause *tl_source_find_own(const TlSource *source, const char *state, TlClauseKind kind,
                                   bool *is_given) {
    g_autoptr(GString) family = g_string_new(state);
    const size_t open = strcspn(state, "["), close = strcspn(state, "]");
    if (open < close)
        g_string_erase(family, (gssize)open, (gssize)(close - open + 1));
    const TlClause *own = NULL;
    *is_given = false;
    for (uint32_t i = 0; i < source->clauses->len; i++) {
        const TlClause *clause = tl_source_clause(source, i);
        g_autofree char *name =
            clause->kind == kind ? tl_clause_name(source, clause, clause->order) : NULL;
        *is_given |= name && (g_str_equal(name, state) || g_str_equal(name, family->str));
        if (name && g_str_equal(name, state) && clause->scope.loop_count == 0)
            own = clause;
    }
    return own;
}
