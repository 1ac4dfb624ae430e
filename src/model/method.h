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

/* For people: "3-term NIM", "classical implicit" or "reference". Free with g_free. */
char *tl_method_label(const TlMethod *method);

/* NIM with θ = ½, three terms and h = 0.01: what a model without a `method` statement has. */
TlMethod tl_method_default(void);
