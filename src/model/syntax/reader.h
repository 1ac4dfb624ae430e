#pragma once

/* The passes that read a text. Private to src/model. Statements are read before any expression,
 * since what `a(b)^2` means depends on what a is, and that may be declared further down. */

#include "model/syntax/source.h"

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
/* Says why the next token cannot stand where it does, and returns false. */
bool tl_cursor_unexpected(const TlCursor *cursor);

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

/* Adds a clause of the statement being read, with `value` as its first formula if it has any.
 * NULL after an error, such as a name that is taken. The pointer holds until the next is added. */
TlClause *tl_source_add_clause(TlSource *source, TlClauseKind kind, TlSpan name,
                               TlTokenRange value);
void tl_source_add_formula(TlSource *source, TlClause *clause, TlTokenRange tokens);

bool tl_source_check_name_length(TlSource *source, TlSpan name);

/* Fills the source's terms. */
void tl_read_formulas(TlSource *source);

/* Reports a name that nothing declares, with the likeliest fix. */
void tl_report_unknown_name(TlSource *source, TlSpan name, bool is_called);
