#pragma once

#include "model/diagnostic.h"
#include "model/xpp/expr.h"

/* An .ode file on its way to .dde text. The stages fill it in this order: lines.h, arrays.h,
 * statements.h, start.h, settings.h, names.h; write.h then only reads it. */

typedef struct {
    int line, column;
} TlXppPlace;

/* NUL-separated lines, and for each byte where it stood in the .ode file. Any pointer into the
 * current text can so be turned into the place of a diagnostic. The first line is always "0": the
 * value of a name that a list gives none. */
typedef struct {
    GString *bytes;
    GArray *places; /* of TlXppPlace */
} TlXppText;

typedef enum {
    TL_XPP_STATE,
    TL_XPP_PARAMETER,
    TL_XPP_CONSTANT, /* number */
    TL_XPP_DERIVED,  /* !name = */
    TL_XPP_FIXED,
    TL_XPP_FUNCTION,
    TL_XPP_TABLE,
    TL_XPP_OUTPUT, /* aux */
} TlXppKind;

typedef struct {
    const char *spelling;
    const char *name; /* in the .dde text */
    bool hides;       /* the body needs the thing of the same name outside */
} TlXppArgument;

/* A formula's text, and its tree once it is parsed. */
typedef struct {
    const char *text;
    TlXppExpr *tree;
} TlXppFormula;

typedef struct {
    const char *count_text, *low_text, *high_text;
    double count, low, high;
    const char *formula_name, *point_name, *piece_name; /* its three helper functions */
} TlXppTable;

typedef enum {
    TL_XPP_ENTRY_DEFINITION,
    TL_XPP_ENTRY_HISTORY,
    TL_XPP_ENTRY_INITIAL,
} TlXppEntryKind;

/* One thing that a line says about a name. */
typedef struct {
    TlXppEntryKind kind;
    const char *at;
    const char *spelling; /* of the state that gets a history or start value */
    TlXppFormula formula;
    TlXppSymbol *symbol; /* NULL if a start value names no state */
    bool is_array_start; /* x[A..B](0)=, which XPPAUT treats unlike x(0)= */
} TlXppEntry;

struct TlXppSymbol {
    TlXppKind kind;
    const char *at;       /* its declaration */
    const char *spelling; /* as it is declared */
    const char *name;     /* in the .dde text */
    GPtrArray *family;    /* the symbols that shift counts through, or NULL */
    size_t position;      /* in the family */

    TlXppFormula definition;
    bool being_parsed;
    unsigned uses;                 /* TlXppUses */
    const TlXppSymbol *last_fixed; /* the fixed variable furthest down that it reads */
    double value;                  /* at the start */
    bool has_value;

    TlXppArgument *arguments; /* of a function or table */
    size_t argument_count;
    TlXppTable *table;

    const TlXppEntry *history, *initial; /* of a state, or NULL */
    bool is_delayed;
};

/* A statement, with continued lines joined and arrays written out. */
typedef struct {
    size_t offset;       /* in the text */
    int last_line;       /* of the .ode file */
    const char *comment; /* or NULL */
    const char *remark;  /* the statement itself, if it is kept only as a comment */
    bool has_range;      /* it comes from a single line with [A..B] */
    size_t first_entry, entry_count;
} TlXppLine;

typedef enum {
    TL_XPP_OPTION_START,
    TL_XPP_OPTION_TOTAL,
    TL_XPP_OPTION_STEP,
    TL_XPP_OPTION_METHOD,
    TL_XPP_OPTION_DELAY,
    TL_XPP_OPTION_TRANSIENT,
    TL_XPP_OPTION_ACROSS,
    TL_XPP_OPTION_UP,
    TL_XPP_OPTION_COUNT,
} TlXppOption;

typedef struct {
    TlXppText text;
    GArray *lines;      /* of TlXppLine */
    GArray *entries;    /* of TlXppEntry */
    GPtrArray *symbols; /* in the file's order */
    GHashTable *by_key; /* lower-case name to symbol, outputs apart */
    GPtrArray *states, *fixed, *constants;
    const char *options[TL_XPP_OPTION_COUNT]; /* their values' text, or NULL */
    double start;

    const char *first_delay;
    bool needs_nonzero, needs_remainder; /* helper functions for XPPAUT's division and mod */
    const char *nonzero_name, *remainder_name;

    GPtrArray *diagnostics;
    GHashTable *said; /* the place and wording of each diagnostic */
    bool failed;
    size_t work;
    int depth;
    GPtrArray *blocks; /* memory that lives as long as the file */
} TlXppFile;

TlXppFile *tl_xpp_file_new(void);
void tl_xpp_file_free(TlXppFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlXppFile, tl_xpp_file_free)

TlXppText tl_xpp_text_new(void);
void tl_xpp_text_clear(TlXppText *text);
/* Every one of the bytes gets the same place. */
void tl_xpp_text_append(TlXppText *text, const char *bytes, size_t length, TlXppPlace place);

/* Hands g_malloc'ed memory over to the file, and returns it. */
void *tl_xpp_keep(TlXppFile *file, void *block);

/* The symbol of this name in any letter case, or NULL. */
TlXppSymbol *tl_xpp_find(const TlXppFile *file, const char *name, size_t length);

/* What gives a state its start value, or NULL. */
const TlXppEntry *tl_xpp_start_entry(const TlXppSymbol *state);

/* `at` points into the file's text. The same message at the same place is given once. */
TlXppPlace tl_xpp_place(const TlXppFile *file, const char *at);
void tl_xpp_warn(TlXppFile *file, const char *at, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* Returns false, for the caller to return. */
bool tl_xpp_fail(TlXppFile *file, const char *at, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Guards against a short text that grows huge or deep; false after an error. Each tl_xpp_descend
 * that succeeds is paired with a tl_xpp_ascend. */
bool tl_xpp_spend(TlXppFile *file, const char *at, size_t work);
bool tl_xpp_fail_too_large(TlXppFile *file, const char *at);
bool tl_xpp_descend(TlXppFile *file, const char *at);
void tl_xpp_ascend(TlXppFile *file);
