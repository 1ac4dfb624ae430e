#pragma once

#include <stdbool.h>

typedef enum {
    TL_METHOD_NIM,
    TL_METHOD_IMPLICIT,
    TL_METHOD_REFERENCE,
} TlMethodKind;

enum {
    TL_MIN_TERMS = 2,
    TL_MAX_TERMS = 10,
};

typedef struct {
    TlMethodKind kind;
    double theta;
    int terms;
    double step;
    double tolerance; /* of the reference solver */
} TlMethod;

/* "nim", "implicit" and "reference", as in files and options. */
const char *tl_method_kind_name(TlMethodKind kind);
bool tl_method_kind_parse(const char *name, TlMethodKind *kind);

/* Which of the numbers a method reads: θ and h, or else the tolerance; and the terms. */
static inline bool tl_method_has_step(const TlMethod *method) {
    return method->kind != TL_METHOD_REFERENCE;
}

static inline bool tl_method_has_terms(const TlMethod *method) {
    return method->kind == TL_METHOD_NIM;
}

/* The same kind, with the same number of terms if it has any. */
static inline bool tl_method_same_formula(const TlMethod *a, const TlMethod *b) {
    return a->kind == b->kind && (!tl_method_has_terms(a) || a->terms == b->terms);
}

/* For people: "3-term NIM", "classical implicit" or "reference". Free with g_free. */
char *tl_method_label(const TlMethod *method);

/* NIM with θ = ½, three terms and h = 0.01: what a model without a `method` statement has. */
TlMethod tl_method_default(void);
