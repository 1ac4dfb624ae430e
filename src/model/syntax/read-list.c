/* Lists and matrices. Each entry becomes an element, as if it were written w[2] = …. */

#include "base/i18n.h"
#include "model/data/source-data.h"
#include "model/decode.h"

static bool sees_matrix_file(const TlCursor *cursor) {
    return tl_source_is(cursor->source, tl_cursor_peek(cursor, 0).span, "matrix") &&
           tl_cursor_sees(cursor, 1, TL_TOKEN_OPEN) && tl_cursor_sees(cursor, 2, TL_TOKEN_STRING);
}

/* How many levels of square brackets make a list here. Without a comma, [a + b] only groups. */
static uint32_t count_levels(TlCursor cursor) {
    uint32_t levels = 0;
    for (uint32_t level = 1; level <= TL_MAX_SUBSCRIPTS && tl_cursor_bracket(&cursor) == '[';
         level++) {
        cursor.at++;
        TlCursor ahead = cursor;
        tl_cursor_skip_value(&ahead, NULL);
        const bool has_comma = tl_cursor_sees(&ahead, 0, TL_TOKEN_COMMA);
        tl_cursor_skip_list(&ahead);
        const bool is_whole = level == 1 || tl_cursor_sees(&ahead, 1, TL_TOKEN_COMMA) ||
                              tl_cursor_sees(&ahead, 1, TL_TOKEN_CLOSE);
        if (!is_whole)
            break;
        if (has_comma || levels > 0)
            levels = level;
    }
    return levels;
}

bool tl_cursor_sees_list(const TlCursor *cursor) {
    return sees_matrix_file(cursor) || count_levels(*cursor) > 0;
}

typedef struct {
    TlCursor *cursor;
    TlClauseKind kind;
    uint32_t family, levels;
    int32_t place[TL_MAX_SUBSCRIPTS], lengths[TL_MAX_SUBSCRIPTS];
} List;

/* "[" entry {"," entry} "]" */
static bool read_level(List *list, uint32_t level) {
    TlCursor *cursor = list->cursor;
    TlSource *source = cursor->source;
    const TlSpan opening = tl_cursor_peek(cursor, 0).span;
    if (level == list->levels && ++source->entry_count > TL_MAX_ENTRIES)
        return tl_source_error(
            source, opening,
            _("The lists have more than the limit of %d entries. Read a long one from a "
              "file with matrix(\"A.csv\")."),
            TL_MAX_ENTRIES);
    if (level == list->levels || level == TL_MAX_SUBSCRIPTS) {
        tl_source_add_entry(source, list->kind, list->family, list->place,
                            tl_cursor_skip_value(cursor, NULL));
        return true;
    }
    if (tl_cursor_bracket(cursor) != '[')
        return tl_source_error(source, opening,
                               _("Write each row of a matrix as a list, like [[1, 2], [3, 4]]."));
    cursor->at++;
    list->place[level] = 0;
    do {
        list->place[level]++;
        if (!read_level(list, level + 1))
            return false;
    } while (tl_cursor_accept(cursor, TL_TOKEN_COMMA));
    if (tl_cursor_bracket(cursor) != ']')
        return tl_source_error(source, opening, _("This “%c” is never closed: add “%c”."), '[',
                               ']');
    cursor->at++;
    if (list->lengths[level] > 0 && list->lengths[level] != list->place[level])
        return tl_source_error(source, opening,
                               _("The rows of a matrix must be equally long: this one has %d "
                                 "entries and the first has %d."),
                               list->place[level], list->lengths[level]);
    list->lengths[level] = list->place[level];
    return true;
}

bool tl_read_list(TlCursor *cursor, TlClauseKind kind, TlTarget target) {
    TlSource *source = cursor->source;
    const bool is_file = sees_matrix_file(cursor);
    if (target.subscripts.end > 0 || source->scope.loop_count > 0 ||
        (is_file && kind != TL_CLAUSE_DEFINITION))
        return tl_source_error(
            source, target.name,
            _("A list or matrix needs a statement of its own, like w = [1, 2] or "
              "A = matrix(\"A.csv\")."));
    List list = {cursor, kind, source->clauses->len, is_file ? 2 : count_levels(*cursor), {0}, {0}};
    const TlDataTable *table =
        is_file ? tl_source_read_table(source, cursor->at + 2, TL_DATA_MATRIX) : NULL;
    TlClause *family = is_file && !table ? NULL : tl_source_add_family(source, target, list.levels);
    if (!family)
        return false;
    family->matrix = table;
    family->is_listed = true;
    if (!is_file)
        return read_level(&list, 0);
    cursor->at += 3;
    return tl_cursor_accept(cursor, TL_TOKEN_CLOSE) || tl_cursor_unexpected(cursor);
}
