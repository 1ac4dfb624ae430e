#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Bytes of the text, from `start` up to but not including `end`. */
typedef struct {
    uint32_t start, end;
} TlSpan;

typedef enum {
    TL_TOKEN_END,
    TL_TOKEN_INVALID, /* a character that the language has no use for */
    TL_TOKEN_NAME,
    TL_TOKEN_NUMBER,
    TL_TOKEN_SUPERSCRIPT, /* ² or ⁻¹ */
    TL_TOKEN_STRING,      /* with its quotation marks */
    TL_TOKEN_TEXT,        /* the rest of a line that starts with `title` or `about` */
    TL_TOKEN_PRIME,
    TL_TOKEN_SEMICOLON,
    TL_TOKEN_OPEN, /* (, [ or { */
    TL_TOKEN_CLOSE,

    /* A line goes on after each of the following. */
    TL_TOKEN_COMMA,
    TL_TOKEN_ASSIGN,
    TL_TOKEN_PLUS,
    TL_TOKEN_MINUS,
    TL_TOKEN_TIMES,
    TL_TOKEN_DIVIDE,
    TL_TOKEN_POWER,
    TL_TOKEN_AND,
    TL_TOKEN_OR,
    TL_TOKEN_NOT,
    TL_TOKEN_LESS, /* the comparisons come last */
    TL_TOKEN_LESS_EQUAL,
    TL_TOKEN_GREATER,
    TL_TOKEN_GREATER_EQUAL,
    TL_TOKEN_EQUAL,
    TL_TOKEN_NOT_EQUAL,
} TlTokenKind;

typedef struct {
    TlTokenKind kind;
    bool starts_line;
    TlSpan span;
} TlToken;

/* The TlTokens of valid UTF-8, without spaces and comments. The last is TL_TOKEN_END. */
GArray *tl_lex(const char *text);

/* The value of a number or a superscript; infinite if it is too large. */
double tl_token_number(const char *text, TlToken token);

/* A string's content, and the reverse. Free both with g_free. */
char *tl_token_unquote(const char *text, TlToken token);
char *tl_token_quote(const char *content);
