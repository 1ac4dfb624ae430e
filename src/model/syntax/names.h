#pragma once

#include "expr/op.h"

#include <glib.h>
#include <stdbool.h>

/* A built-in function such as sin, atan2 or if. */
bool tl_name_find_function(const char *name, TlOp *op);
/* The same, or what another language calls one: pow, arctan. These names are not reserved. */
bool tl_name_find_callable(const char *name, TlOp *op);
/* sin for Sin; NULL if it is no function of Mathematica's that we have. */
const char *tl_name_from_mathematica(const char *name);

/* A word that starts a statement, in any case: param, time, … */
bool tl_name_is_statement(const char *name);

/* A name that a model had better not give to anything: t, a function or a keyword. */
bool tl_name_is_reserved(const char *name);

/* P_E for P.E., and with `before_digit` in front where a digit would come first. NULL if it has no
 * letter or digit. Free with g_free. */
char *tl_name_from_label(const char *label, const char *before_digit);

/* The name of a Greek letter: tau, Omega, varphi. */
bool tl_name_is_greek(const char *name);

/* A name as it is printed: τ for tau, and with `subscript` "1" for tau1 or "on" for k_on. */
typedef struct {
    char *stem;
    char *subscript; /* or NULL */
} TlNameParts;

TlNameParts tl_name_split(const char *name);
void tl_name_parts_clear(TlNameParts *parts);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlNameParts, tl_name_parts_clear)

/* The same in plain text: τ₁, k_on, and u₃′ for u[3]'. Free with g_free. */
char *tl_name_symbol(const char *name);

/* Looks for the name that `typed` is a misspelling of. Start with {.typed = …} and offer each name.
 */
typedef struct {
    const char *typed;
    const char *nearest; /* NULL while none is near enough */
    int distance;
} TlNameSearch;

void tl_name_offer(TlNameSearch *search, const char *name);
void tl_name_offer_functions(TlNameSearch *search);
void tl_name_offer_statements(TlNameSearch *search);
