#pragma once

/* The passes that read a text. Private to src/model. Statements are read before any expression,
 * since what `a(b)^2` means depends on what a is, and that may be declared further down. */

#include "model/syntax/source.h"

enum {
    TL_MAX_PRODUCT_BYTES = 32, /* of a name that may be a product without signs */
};

/* Walks over some tokens. Beyond them it sees TL_TOKEN_END. */
typedef struct {
    TlSource *source;
    uint32_t at, end;
} TlCursor;

TlToken tl_cursor_peek(const TlCursor *cursor, uint32_t ahead);
bool tl_cursor_sees(const TlCursor *cursor, uint32_t ahead, TlTokenKind kind);
bool tl_cursor_accept(TlCursor *cursor, TlTokenKind kind);
bool tl_cursor_accept_keyword(TlCursor *cursor, const char *keyword);
/* '(', ']' and so on, or 0 if the next token is no bracket. */
char tl_cursor_bracket(const TlCursor *cursor);
/* Passes over a value: up to a comma, an unmatched bracket or one of `keywords` (which ends with
 * NULL, or is NULL), outside brackets. */
TlTokenRange tl_cursor_skip_value(TlCursor *cursor, const char *const *keywords);
/* Passes over values and the commas between them. */
TlTokenRange tl_cursor_skip_list(TlCursor *cursor);
/* Whether the next token is a comma with digits right before and after it. */
bool tl_cursor_sees_decimal_comma(const TlCursor *cursor);
/* Whether the next tokens are the [t of Mathematica's x[t - 1]. */
bool tl_cursor_sees_square_time(const TlCursor *cursor);

/* What a clause is about: u[i]'', or f(a, b). Ranges that it lacks are {0, 0}. */
typedef struct {
    TlSpan name;
    TlTokenRange subscripts, arguments;
    uint32_t order;
} TlTarget;

/* Reads all but the arguments. False, without an error, if no name comes next. */
bool tl_cursor_read_target(TlCursor *cursor, TlTarget *target);

/* Says why the next token cannot stand where it does, and returns false. */
bool tl_cursor_unexpected(const TlCursor *cursor);
/* The same by showing the statement as it should be written, which is not translated. */
bool tl_cursor_refuse(const TlCursor *cursor, const char *form);

/* The token after the statement that starts at `first`. */
uint32_t tl_statement_end(const TlSource *source, uint32_t first);

/* Fills the source's clauses and names. False if a statement could not be understood. */
bool tl_read_statements(TlSource *source);

/* Each reads one statement: one that starts with a keyword, and one that starts with a name. */
bool tl_read_keyword_statement(TlCursor *cursor);
bool tl_read_equation(TlCursor *cursor);
/* And the statements whose first word may also be a name, once they are seen to be such. */
bool tl_sees_event(const TlCursor *cursor);
bool tl_read_event(TlCursor *cursor);
bool tl_sees_noise(const TlCursor *cursor);
bool tl_read_noise(TlCursor *cursor);
/* Whether the tokens from `first` to `last` are an event up to its colon, so that more must come.
 */
bool tl_event_awaits_actions(const TlSource *source, uint32_t first, uint32_t last);

/* Reads what follows `for` into the source's scope, and shortens the statement by it. */
bool tl_read_conditions(TlCursor *statement);

/* A list or matrix, as the value of definitions or of parameters. */
bool tl_cursor_sees_list(const TlCursor *cursor);
bool tl_read_list(TlCursor *cursor, TlClauseKind kind, TlTarget target);

/* Adds a clause of the statement being read, with `value` as its first formula if it has any.
 * NULL after an error, such as a name that is taken. The pointer holds until the next is added. */
TlClause *tl_source_add_clause(TlSource *source, TlClauseKind kind, TlSpan name,
                               TlTokenRange value);
TlClause *tl_source_add_target(TlSource *source, TlClauseKind kind, TlTarget target,
                               TlTokenRange value);
TlClause *tl_source_add_family(TlSource *source, TlTarget target, uint32_t subscript_count);
void tl_source_add_entry(TlSource *source, TlClauseKind kind, uint32_t family,
                         const int32_t *subscripts, TlTokenRange value);
void tl_source_add_formula(TlSource *source, TlClause *clause, TlTokenRange tokens);

bool tl_source_check_name_length(TlSource *source, TlSpan name);

/* Fills the source's terms. */
void tl_read_formulas(TlSource *source);

/* Reports a name that nothing declares, with the likeliest fixes. `after` stands behind it. */
void tl_report_unknown_name(TlCursor after, TlSpan span, const char *name, bool is_index);

/* For a text with errors: if it holds a form that the language lacks, replaces them by one that
 * names it. */
void tl_explain_unsupported(TlSource *source);
