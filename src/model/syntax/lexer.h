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
    TL_TOKEN_COMMAND, /* LaTeX's: a backslash and letters */
    TL_TOKEN_NAME,
    TL_TOKEN_NUMBER,
    TL_TOKEN_SUPERSCRIPT, /* ² or ⁻¹ */
    TL_TOKEN_STRING,      /* with its quotation marks */
    TL_TOKEN_TEXT,        /* the rest of a line that starts with `title` or `about` */
    TL_TOKEN_PRIME,
    TL_TOKEN_SEMICOLON,
    TL_TOKEN_RANGE, /* .. or … */
    TL_TOKEN_FOR,   /* where a statement's conditions start; made by src/model/notation */
    TL_TOKEN_OPEN,  /* (, [ or { */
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

/* How a token was written before src/model/notation made it plain. */
typedef enum {
    TL_STYLE_PLAIN,
    TL_STYLE_SYMBOL,   /* a name such as \tau or √; a bracket such as \left( */
    TL_STYLE_BUILT_IN, /* \sum and \sqrt, whatever the model defines; the group of a \frac */
    TL_STYLE_INDEX,    /* of a \sum */
    TL_STYLE_DOT,      /* a prime for ẋ */
    TL_STYLE_LEIBNIZ,  /* a prime for dx/dt */
} TlTokenStyle;

/* Where a statement was pasted from, as far as it shows. */
typedef enum {
    TL_DIALECT_PLAIN,
    TL_DIALECT_PDF,
    TL_DIALECT_ITALIC, /* a PDF in which each letter of a formula is marked as one */
    TL_DIALECT_TEX,
    TL_DIALECT_MATHEMATICA,
} TlDialect;

typedef struct {
    TlTokenKind kind;
    TlSpan span;
    TlTokenStyle style;
    TlDialect dialect;
    bool starts_line;
    char bracket; /* '(', ']', '|' and so on, or 0 */
} TlToken;

/* The TlTokens of valid UTF-8, without spaces and comments. The last is TL_TOKEN_END; it comes
 * early in a text far beyond the limit on its size. */
GArray *tl_lex(const char *text);

/* The value of a number or a superscript; infinite if it is too large. */
double tl_token_number(const char *text, TlToken token);

/* A block is a string of many lines, from these at the end of one line to these at the start of
 * another. */
#define TL_BLOCK_QUOTES "\"\"\""
bool tl_token_is_block(const char *text, TlToken token);

/* A string's content, and the reverse. Free both with g_free. */
char *tl_token_unquote(const char *text, TlToken token);
char *tl_token_quote(const char *content);
