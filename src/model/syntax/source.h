#pragma once

/* A model's text as it was read. Private to src/model. */

#include "model/data/data-table.h"
#include "model/diagnostic.h"
#include "model/model.h"
#include "model/syntax/lexer.h"

#define TL_NONE UINT32_MAX

enum {
    TL_MAX_NESTING = 200,
    TL_MAX_SUBSCRIPTS = 3,   /* of a name, and indices of a `for` */
    TL_SUBSCRIPT_BYTES = 40, /* for as many of them as text */
};

/* Indices into the tokens, from `first` up to but not including `end`. */
typedef struct {
    uint32_t first, end;
} TlTokenRange;

typedef enum {
    TL_TERM_NUMBER,
    TL_TERM_CONSTANT, /* π, e or ∞ */
    TL_TERM_TIME,
    TL_TERM_ARGUMENT, /* of the function being defined; `index` is the token that names it */
    TL_TERM_NAME,     /* `index` is the clause that declares it; its operands are its subscripts */
    TL_TERM_CALL,     /* of a function, or of a state at a time; `index` as for a name */
    TL_TERM_OPERATION,
    TL_TERM_INTEGRAL,   /* of an integrand and two limits; `index` is the token of its variable */
    TL_TERM_VARIABLE,   /* of integration; `index` likewise */
    TL_TERM_INDEX,      /* of a `for` or a sum; `index` likewise */
    TL_TERM_RANGE,      /* of a sum's two bounds; `index` likewise */
    TL_TERM_SUM,        /* of a range and a summand; `index` likewise */
    TL_TERM_DERIVATIVE, /* in time, of an expression */
    TL_TERM_EQUATION,   /* of its two sides */
} TlTermKind;

/* A node of an expression. Terms are kept in postfix order: those from `first` to this one are its
 * whole tree, so a pass over an expression is a loop. */
typedef struct {
    TlTermKind kind;
    TlOp op;
    uint32_t index;
    uint32_t first;
    uint32_t operand_count;
    uint32_t subscript_count; /* the first of the operands */
    uint32_t order;           /* of a state: its primes */
    TlTokenStyle style;       /* of those */
    uint32_t level;           /* of an index: how many others are in scope where it is introduced */
    uint32_t end;             /* of a range, its sum; with `branch`, that branch's last term */
    uint8_t branch;           /* 1 or 2 in the first term of a branch of an `if` */
    char bracket;             /* the one that opens it, if it is written with one */
    bool is_closed;           /* the range of a sum that uses no index or argument from outside */
    bool is_swapped;          /* > and >=, which are < and <= with the operands swapped */
    bool is_bracketed;        /* `span` includes the brackets */
    bool is_juxtaposed;       /* a product without a sign */
    TlSpan span;
    double value;
} TlTerm;

typedef struct {
    TlTokenRange tokens;
    uint32_t root; /* its last term; TL_NONE if it has an error */
} TlFormula;

typedef enum {
    /* These declare a name. */
    TL_CLAUSE_EQUATION, /* its formula is the whole equation */
    TL_CLAUSE_DEFINITION,
    TL_CLAUSE_FUNCTION,
    TL_CLAUSE_OUTPUT,
    TL_CLAUSE_NOISE,
    TL_CLAUSE_COLUMN,    /* of data, named where the text first uses it */
    TL_CLAUSE_FAMILY,    /* the u of u[1], u[2], …, each of which has a clause of its own */
    TL_CLAUSE_PARAMETER, /* formulas: the value, the range if it has one, the marks */

    TL_CLAUSE_HISTORY,
    TL_CLAUSE_INITIAL, /* formulas: the value, and the time if it is written x(0) */
    TL_CLAUSE_EXACT,
    TL_CLAUSE_VIEW,
    TL_CLAUSE_LOOP,        /* named by its index; formulas: the bounds */
    TL_CLAUSE_START_AGAIN, /* the 0 of `for t <= 0` */
    TL_CLAUSE_TEMPLATE,    /* a clause with indices, once its copies stand after its statement */

    /* An event is one of the first three, named by all before its colon, and then the others. */
    TL_CLAUSE_WHEN,
    TL_CLAUSE_AT, /* formulas: the times */
    TL_CLAUSE_EVERY,
    TL_CLAUSE_FROM,
    TL_CLAUSE_TO,
    TL_CLAUSE_ASSIGNMENT,
    TL_CLAUSE_STOP,

    /* A text has each of these at most once. */
    TL_CLAUSE_TITLE,
    TL_CLAUSE_ABOUT,
    TL_CLAUSE_START,
    TL_CLAUSE_END,
    TL_CLAUSE_METHOD,
    TL_CLAUSE_THETA,
    TL_CLAUSE_TERMS,
    TL_CLAUSE_STEP,
    TL_CLAUSE_TOLERANCE,
    TL_CLAUSE_SEED,
    TL_CLAUSE_KIND_COUNT,
} TlClauseKind;

/* What the `for` of a statement says. */
typedef struct {
    uint32_t variables[TL_MAX_SUBSCRIPTS]; /* the tokens that name its indices */
    uint32_t loop_count;
    bool is_history;
} TlScope;

/* One NAME = VALUE, or the like. `param a = 1, b = 2` is one statement of two clauses. */
typedef struct {
    TlClauseKind kind;
    TlTokenRange statement;
    TlSpan name;
    TlTokenRange value;
    TlTokenRange arguments; /* of a function: names with commas between them */
    uint32_t first_formula, formula_count;
    uint32_t order; /* the primes after its name */
    uint32_t index; /* among the parameters or the noises */
    uint32_t state; /* of an equation, or of a parameter that events assign to; else TL_NONE */

    TlScope scope;
    int32_t loop_values[TL_MAX_SUBSCRIPTS], subscripts[TL_MAX_SUBSCRIPTS]; /* of a copy */
    uint32_t first_subscript, subscript_count;                             /* formulas */
    uint32_t family;       /* of an element; else TL_NONE */
    uint32_t next_element; /* links a family and its copies, up to TL_NONE */
    TlClauseKind template_kind;
    const TlDataTable *matrix; /* of a family that is read from a file */
    const char *key;           /* of a family, as `names` has it */
    bool has_states;           /* a family with an equation */
    bool is_listed;            /* a list, or an entry of one */
    bool is_copy, is_in_indexed_event;

    bool has_range;
    bool is_fixed;      /* a constant that a `for` or a subscript on the left needs */
    bool is_adjustable; /* a constant or a start value that is the parameter `index` */
    bool is_used;       /* some expression names it */
} TlClause;

/* A parameter whose number in the text holds for others too. */
typedef struct {
    uint32_t parameter;
    TlClauseKind kind; /* of the statement that would give it alone */
} TlSharedNumber;

typedef struct {
    bool dots_are_letters; /* ẋ is a name, and no derivative */
    bool fixes_all;
    GHashTable *fixed; /* the names of constants that must not become parameters */
} TlReadOptions;

typedef struct TlSourceData TlSourceData;

struct TlSource {
    TlSourceData *data;
    char *text;
    GArray *tokens, *terms, *formulas, *clauses;
    GArray *shared_numbers;
    GHashTable *spellings; /* spans that are read as other than their text: \tau as tau */
    GHashTable *names;     /* name -> its clause's index + 1 */
    uint32_t
        singles[TL_CLAUSE_KIND_COUNT]; /* the clause of each kind that comes once, or TL_NONE */
    TlTokenRange method_statement;     /* the last one; empty if there is none */
    uint32_t state_count, parameter_count, noise_count;
    uint32_t equation_count; /* the states after these are parameters that events assign to */

    /* Only while the text is being read. */
    TlReadOptions options;
    TlScope scope;
    GPtrArray *diagnostics;
    TlDiagnostic *last_report; /* NULL if that one was not kept */
    GArray *varying_indices;   /* the nodes that were refused as indices */
    GHashTable *commands, *given_names, *unprimed_names,
        *subscripted_states; /* sets, for the notations */
    bool has_name_dt, has_name_for, has_dotted_names, has_families;
    GHashTable *excused;               /* names that a statement with an error was to declare */
    size_t entry_count, product_count; /* of lists; of names that were tried as products */
    size_t error_count, warning_count;
};

TlSource *tl_source_new(const char *text, const char *folder, GPtrArray *diagnostics);
void tl_source_free(TlSource *source);

static inline TlToken tl_source_token(const TlSource *source, uint32_t index) {
    return g_array_index(source->tokens, TlToken, index);
}

static inline TlTerm *tl_source_term(const TlSource *source, uint32_t index) {
    return &g_array_index(source->terms, TlTerm, index);
}

static inline TlClause *tl_source_clause(const TlSource *source, uint32_t index) {
    return &g_array_index(source->clauses, TlClause, index);
}

static inline TlFormula *tl_source_formula(const TlSource *source, const TlClause *clause,
                                           uint32_t position) {
    return &g_array_index(source->formulas, TlFormula, clause->first_formula + position);
}

static inline TlClauseKind tl_clause_written_kind(const TlClause *clause) {
    return clause->kind == TL_CLAUSE_TEMPLATE ? clause->template_kind : clause->kind;
}

static inline bool tl_clause_is_state(const TlClause *clause) {
    return clause->kind == TL_CLAUSE_EQUATION || clause->has_states;
}

/* With its subscripts and so many primes: u[3]'. Free with g_free. */
char *tl_clause_name(const TlSource *source, const TlClause *clause, uint32_t order);

/* An element's name as it is looked up. Returned by value. */
typedef struct {
    char text[512];
} TlElementKey;
TlElementKey tl_element_key(const TlClause *family, const int32_t *subscripts);

/* The last term of an operand, counted from the left. */
uint32_t tl_source_operand(const TlSource *source, uint32_t term, uint32_t position);

/* An empty range gives the point after the token before it. */
TlSpan tl_source_span(const TlSource *source, TlTokenRange range);
/* From now on, this very span is read as `spelling` by all the functions here. */
void tl_source_spell(TlSource *source, TlSpan span, const char *spelling);
char *tl_source_copy(const TlSource *source, TlSpan span);
double tl_source_number(const TlSource *source, TlToken token);
/* A name as it is compared: letters that differ only in type, such as the italic 𝑥 of a PDF and x,
 * or the micro sign and μ, are the same. Free with g_free. */
char *tl_source_key(const TlSource *source, TlSpan name);
/* Compares as names are compared. */
bool tl_source_is(const TlSource *source, TlSpan span, const char *text);
bool tl_source_is_same(const TlSource *source, TlSpan a, TlSpan b);
/* Whatever its case. */
bool tl_source_is_keyword(const TlSource *source, uint32_t token, const char *keyword);

/* The clause that declares a name, or TL_NONE. */
uint32_t tl_source_find(const TlSource *source, TlSpan name);
uint32_t tl_source_look_up(const TlSource *source, const char *key);
/* The same for the name and subscripts of a history, an assignment or the like. */
uint32_t tl_source_find_target(const TlSource *source, const TlClause *clause);
/* The clause that gives this state alone its history or start value, or NULL. `is_given` is also
 * set by one that gives it to several states. */
const TlClause *tl_source_find_own(const TlSource *source, const char *state, TlClauseKind kind,
                                   bool *is_given);

/* The start of a span, on one line, for a message. Returned by value, like TlNumberText. */
typedef struct {
    char text[176];
} TlExcerpt;
TlExcerpt tl_source_excerpt(const TlSource *source, TlSpan span);
int tl_source_line(const TlSource *source, TlSpan span);

/* Returns false, so that a reader can fail and say why in one statement. */
bool tl_source_error(TlSource *source, TlSpan span, const char *format, ...) G_GNUC_PRINTF(3, 4);
void tl_source_warning(TlSource *source, TlSpan span, const char *format, ...) G_GNUC_PRINTF(3, 4);
bool tl_source_refuse_nesting(TlSource *source, TlSpan span);
/* Each adds a TlFix to the latest error or warning, and returns false. */
bool tl_source_offer_edit(TlSource *source, TlSpan span, const char *text, bool is_safe);
bool tl_source_offer_line(TlSource *source, const char *line, bool is_safe);
/* Reading on is then of no use. */
bool tl_source_has_too_many_errors(const TlSource *source);
