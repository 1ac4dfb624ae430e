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
 * value of a name that a list gives none. The formulas of tl_xpp_library_function follow it. */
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
    TL_XPP_NOISE,
    TL_XPP_NETWORK, /* special */
    TL_XPP_LAGGED,  /* a fixed variable as it was an evaluation ago */
} TlXppKind;

enum {
    /* As in XPPAUT. */
    TL_XPP_MAX_ASSIGNMENTS = 20,
    TL_XPP_MAX_CURVES = 8,
};

typedef enum {
    TL_XPP_WHITE, /* wiener */
    TL_XPP_UNIFORM,
    TL_XPP_NORMAL,
} TlXppDistribution;

typedef struct TlXppNetwork TlXppNetwork;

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
    const char *file_name; /* NULL if it has a formula */
    double *values;        /* from that file */
    bool is_called;        /* by a formula, and not only read by networks */
    const char *formula_name, *point_name, *piece_name; /* its three helper functions */
} TlXppTable;

typedef struct {
    const char *spelling;
    TlXppSymbol *target; /* NULL for an order to XPPAUT, such as arret */
    TlXppFormula formula;
} TlXppAssignment;

typedef struct {
    int direction; /* in which the condition passes 0: 1, −1, or 0 for none */
    TlXppFormula condition;
    TlXppAssignment assignments[TL_XPP_MAX_ASSIGNMENTS];
    size_t assignment_count;
    bool stops, draws;
    bool fires_at_start, fires_later;
} TlXppEvent;

typedef enum {
    TL_XPP_ENTRY_DEFINITION,
    TL_XPP_ENTRY_EVENT,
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
    TlXppEvent *event;
} TlXppEntry;

struct TlXppSymbol {
    TlXppKind kind;
    const char *at;       /* its declaration */
    const char *spelling; /* as it is declared */
    const char *name;     /* in the .dde text */
    GPtrArray *family;    /* the symbols that shift counts through, or NULL */
    size_t position;      /* in the family */

    TlXppFormula definition;
    unsigned uses;                 /* TlXppUses */
    const TlXppSymbol *last_fixed; /* the fixed variable furthest down that it reads */
    double value;                  /* at the start */

    TlXppArgument *arguments; /* of a function or table */
    size_t argument_count;
    TlXppTable *table;

    const TlXppEntry *history, *initial; /* of a state, or NULL */
    /* The language has no integral equations, so such a state is the rate of its own integral. */
    const char *integral_name;

    /* The same as a function of the time; for a draw, its white noise. */
    const char *twin_name;
    TlXppSymbol *lagged; /* a fixed variable's TL_XPP_LAGGED, and the reverse */
    TlXppNetwork *network;
    TlXppDistribution distribution;
    size_t stream;     /* of noise; 0 while nothing uses it */
    size_t call_count; /* of a function that draws */

    bool is_added; /* by the translation */
    bool being_parsed, has_value, needs_twin;
    bool is_delayed, is_assigned;
    bool draws; /* a function with ran or normal */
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
    TL_XPP_OPTION_CURVES,
    TL_XPP_OPTION_COUNT,
} TlXppOption;

/* Names that the translation may need for itself. */
typedef enum {
    TL_XPP_HELPER_NONZERO,
    TL_XPP_HELPER_REMAINDER,
    TL_XPP_HELPER_MIX,
    TL_XPP_HELPER_UNIFORM,
    TL_XPP_HELPER_NORMAL,
    TL_XPP_HELPER_LAG, /* the variable of integration */
    TL_XPP_HELPER_COUNT,
} TlXppHelper;

typedef struct {
    const char *folder; /* or NULL */
    TlXppText text;
    GArray *lines;      /* of TlXppLine */
    GArray *entries;    /* of TlXppEntry */
    GPtrArray *symbols; /* in the file's order */
    GHashTable *by_key; /* lower-case name to symbol, outputs apart */
    GPtrArray *states, *fixed, *constants;
    const char *options[TL_XPP_OPTION_COUNT]; /* their values' text, or NULL */
    struct {
        const char *across, *up;
    } curves[TL_XPP_MAX_CURVES];
    double start, step;   /* XPPAUT's */
    double draw_duration; /* for which one value of ran or normal in an equation counts */
    double lag;           /* of a TL_XPP_LAGGED */

    const char *first_delay, *first_noise;
    bool holds_noise; /* each value lasts one of XPPAUT's steps, in place of white noise */
    size_t stream_count;
    TlXppSymbol *draw_count; /* of the events that have drawn random numbers, or NULL */
    bool has_integral, needs_generator;
    bool needs_nonzero, needs_remainder; /* helper functions for XPPAUT's division and mod */
    const char *helpers[TL_XPP_HELPER_COUNT];

    GPtrArray *diagnostics;
    GHashTable *said; /* the place and wording of each diagnostic */
    bool failed;
    size_t work;
    int depth;
    GPtrArray *blocks; /* memory that lives as long as the file */
} TlXppFile;

TlXppFile *tl_xpp_file_new(const char *folder);
void tl_xpp_file_free(TlXppFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlXppFile, tl_xpp_file_free)

TlXppText tl_xpp_text_new(void);
void tl_xpp_text_clear(TlXppText *text);
/* Every one of the bytes gets the same place. */
void tl_xpp_text_append(TlXppText *text, const char *bytes, size_t length, TlXppPlace place);

/* Hands g_malloc'ed memory over to the file, and returns it. */
void *tl_xpp_keep(TlXppFile *file, void *block);

/* A symbol of the translation's own, which no formula of the file can name. */
TlXppSymbol *tl_xpp_add_symbol(TlXppFile *file, TlXppKind kind, const char *at,
                               const char *spelling);

/* A function of XPPAUT's that the language lacks and the translation defines, or NULL. */
TlXppSymbol *tl_xpp_library_function(TlXppFile *file, const char *at, size_t length);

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
