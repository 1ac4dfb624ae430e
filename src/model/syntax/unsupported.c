/* Knows the equations and programs that people paste and the language cannot hold. Their errors,
 * such as an unknown name dW, would hide the cause and offer fixes that make a wrong model. */

#include "base/i18n.h"
#include "model/syntax/reader.h"

typedef struct {
    TlCursor statement;
    uint32_t at;
    bool is_left;       /* of the first equals sign */
    bool has_equations; /* the text has one that could be read */
} TokenPlace;

static TlToken token_at(const TokenPlace *place, uint32_t ahead) {
    return tl_cursor_peek(&place->statement, place->at - place->statement.at + ahead);
}

static bool sees(const TokenPlace *place, uint32_t ahead, const char *text) {
    return tl_source_is(place->statement.source, token_at(place, ahead).span, text);
}

/* Whether it is a name that starts so, and that nothing defines. */
static bool sees_unknown(const TokenPlace *place, uint32_t ahead, const char *prefix) {
    const TlSource *source = place->statement.source;
    const TlToken token = token_at(place, ahead);
    g_autofree char *name = token.kind == TL_TOKEN_NAME ? tl_source_key(source, token.span) : NULL;
    return name && g_str_has_prefix(name, prefix) && tl_source_find(source, token.span) == TL_NONE;
}

static bool is_matrix(const TokenPlace *place) {
    const TlToken token = token_at(place, 0);
    return token.kind == TL_TOKEN_COMMAND &&
           g_str_has_suffix(tl_source_excerpt(place->statement.source, token.span).text, "matrix");
}

static bool is_space_derivative(const TokenPlace *place) {
    const TlSource *source = place->statement.source;
    if (sees(place, 0, "∂"))
        return place->at > place->statement.at && !sees(place, 1, "t") &&
               (tl_source_token(source, place->at - 1).kind == TL_TOKEN_DIVIDE ||
                (place->at > 1 && tl_source_token(source, place->at - 2).kind == TL_TOKEN_DIVIDE));
    if (sees_unknown(place, 0, "Delta") && token_at(place, 1).kind == TL_TOKEN_NAME)
        return g_hash_table_contains(source->commands, "partial");
    return sees(place, 0, "∇") || sees_unknown(place, 0, "nabla") ||
           (sees_unknown(place, 0, "∂_") && !sees(place, 0, "∂_t"));
}

/* dx/ds = … and x'(s) = … */
static bool has_other_variable(const TokenPlace *place) {
    const uint32_t below = 1 + (token_at(place, 1).bracket == '{');
    if (place->is_left && token_at(place, 0).kind == TL_TOKEN_DIVIDE)
        return sees_unknown(place, below, "d") && !sees(place, below, "dt") &&
               !sees(place, below + 1, "t") && !place->has_equations;
    return place->is_left && token_at(place, 0).kind == TL_TOKEN_PRIME &&
           token_at(place, 1).bracket == '(' && sees_unknown(place, 2, "") &&
           !sees(place, 2, "t") && token_at(place, 3).bracket == ')' && !place->has_equations;
}

/* d/dt x² and \frac{dx^2}{dt} */
static bool is_unread_derivative(const TokenPlace *place) {
    const TlToken token = token_at(place, 0), next = token_at(place, 1);
    return sees_unknown(place, 0, "∂_t") ||
           (token.kind == TL_TOKEN_DIVIDE && token.style == TL_STYLE_LEIBNIZ) ||
           (sees(place, 0, "d") && sees_unknown(place, 0, "d") && next.kind == TL_TOKEN_DIVIDE &&
            sees_unknown(place, 2, "dt"));
}

static bool is_fractional(const TokenPlace *place) {
    const TlToken order = token_at(place, 2 + (token_at(place, 2).bracket == '{'));
    const bool is_whole = order.kind == TL_TOKEN_NUMBER && order.span.end == order.span.start + 1;
    return place->is_left && !place->has_equations && !is_whole &&
           (sees(place, 0, "D") || sees_unknown(place, 0, "D_")) &&
           token_at(place, 1).kind == TL_TOKEN_POWER;
}

/* dx = … dt + … dW */
static bool is_in_differentials(const TokenPlace *place) {
    const TlSource *source = place->statement.source;
    return !place->is_left && !place->has_equations &&
           tl_source_excerpt(source, tl_cursor_peek(&place->statement, 0).span).text[0] == 'd' &&
           tl_source_token(source, place->at - 1).kind != TL_TOKEN_DIVIDE &&
           (sees(place, 0, "dt") || (sees(place, 0, "d") && sees(place, 1, "t"))) &&
           sees_unknown(place, 0, "d");
}

/* x_{n+1} = … and x(t + 1) = … */
static bool is_map(const TokenPlace *place) {
    return place->at == place->statement.at && !place->has_equations &&
           token_at(place, 1).kind == TL_TOKEN_OPEN && token_at(place, 2).kind == TL_TOKEN_NAME &&
           sees(place, 3, "+") && sees(place, 4, "1") && token_at(place, 6).kind == TL_TOKEN_ASSIGN;
}

static bool is_matlab(const TokenPlace *place) {
    const TlToken next = token_at(place, 1);
    if (place->at == place->statement.at &&
        (sees(place, 0, "function") ? next.kind == TL_TOKEN_NAME || next.bracket == '['
                                    : (sees(place, 0, "dydt") || sees(place, 0, "dxdt")) &&
                                          (next.bracket == '(' || sees(place, 2, "["))))
        return !place->has_equations;
    return (sees(place, 0, "@") && next.bracket == '(') ||
           (token_at(place, 0).bracket == '(' && sees(place, 1, ":") && sees(place, 2, ","));
}

static bool is_mathematica_event(const TokenPlace *place) {
    return sees_unknown(place, 0, "WhenEvent");
}

/* x[0] == y[0] == 1 */
static bool is_chained_start(const TokenPlace *place) {
    return token_at(place, 0).kind == TL_TOKEN_CLOSE &&
           token_at(place, 0).dialect == TL_DIALECT_MATHEMATICA &&
           token_at(place, 1).kind == TL_TOKEN_EQUAL && !place->is_left &&
           tl_source_token(place->statement.source, place->at - 1).kind == TL_TOKEN_NUMBER &&
           tl_source_token(place->statement.source, place->at - 2).kind == TL_TOKEN_OPEN;
}

/* dx, and on the next line dt = … */
static bool is_stacked_fraction(const TokenPlace *place) {
    const TlSource *source = place->statement.source;
    return place->at == place->statement.at && place->is_left && sees_unknown(place, 0, "d") &&
           tl_source_is(source, tl_source_token(source, place->statement.end).span, "dt") &&
           (token_at(place, 1).kind == TL_TOKEN_END ||
            (token_at(place, 1).bracket == '(' && token_at(place, 4).kind == TL_TOKEN_END));
}

static const struct {
    bool (*matches)(const TokenPlace *place);
    const char *message;
} forms[] = {
    {is_matrix, N_("Vectors and matrices cannot be pasted. Write an equation for each component.")},
    {is_space_derivative,
     N_("Derivatives in space are not supported. Write the equation on a grid with indices, like "
        "u[i]' = D*(u[i-1] - 2*u[i] + u[i+1]) for i = 1..N.")},
    {has_other_variable, N_("The independent variable must be called t.")},
    {is_unread_derivative,
     N_("It is not clear what is differentiated here. Write it like dx/dt or d/dt (x(t)^2).")},
    {is_fractional, N_("Fractional derivatives are not supported.")},
    {is_in_differentials,
     N_("Write an equation in differentials as a rate, like x' = -x + sigma*w, and add “noise w” "
        "for dW/dt.")},
    {is_map, N_("Maps (difference equations) are not supported.")},
    {is_matlab, N_("MATLAB's functions cannot be read. Write an equation for each component, with "
                   "the past value in place of Z, like y1' = y2 - y1(t - 1).")},
    {is_mathematica_event,
     N_("Write an event as a statement of its own, like when x < 0: v = -v.")},
    {is_chained_start, N_("Give each start value its own equation, like x[0] == 1, y[0] == 1.")},
    {is_stacked_fraction,
     N_("A fraction has lost its bar in copying. Write it on one line, like dx/dt.")},
};

static bool explain_statement(TlCursor statement, bool has_equations) {
    TlSource *source = statement.source;
    for (TokenPlace place = {statement, statement.at, true, has_equations};
         place.at < statement.end; place.at++) {
        place.is_left &= token_at(&place, 0).kind != TL_TOKEN_ASSIGN;
        for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
            if (!forms[i].matches(&place))
                continue;
            g_ptr_array_set_size(source->diagnostics, 0);
            source->error_count = 0;
            tl_source_error(source, token_at(&place, 0).span, "%s", _(forms[i].message));
            return true;
        }
    }
    return false;
}

void tl_explain_unsupported(TlSource *source) {
    enum {
        MAX_TOKENS = 20000 /* nobody pastes more, and a text of errors must stay quick */
    };
    if (source->tokens->len > MAX_TOKENS)
        return;
    bool has_equations = false;
    for (uint32_t i = 0; i < source->clauses->len; i++)
        has_equations |= tl_clause_written_kind(tl_source_clause(source, i)) == TL_CLAUSE_EQUATION;
    for (uint32_t at = 0, end = 0; at + 1 < source->tokens->len; at = end) {
        const bool is_mark = tl_source_token(source, at).kind == TL_TOKEN_SEMICOLON;
        end = is_mark ? at + 1 : tl_statement_end(source, at);
        if (!tl_source_is_keyword(source, at, "view") &&
            explain_statement((TlCursor){source, at, end}, has_equations))
            return;
    }
}
