#pragma once

#include "expr/graph.h"
#include "model/kinds.h"
#include "model/method.h"
#include "model/view.h"

#define TL_NOT_FOUND SIZE_MAX

typedef struct {
    char *name;
    TlNodeId rate;    /* the right-hand side */
    TlNodeId history; /* of t and the parameters */
    TlNodeId
        initial;    /* of t (the start) and the parameters; the history's node unless it may jump */
    TlNodeId exact; /* of t and the parameters, or TL_NO_NODE */
} TlState;

typedef enum {
    TL_PARAMETER_DECLARED, /* by `param` */
    TL_PARAMETER_CONSTANT, /* a definition that is a plain number */
    TL_PARAMETER_START,    /* start.x: the number in `initial`, else the constant history */
} TlParameterKind;

#define TL_START_PREFIX "start."

typedef struct {
    char *name;
    char *symbol; /* as it is printed: τ for tau */
    double value;
    double low, high; /* the slider's range: the text's, else a round one about the value */
    bool has_range;   /* the text gives it */
    TlParameterKind kind;
    double *marks; /* values worth a tick on the slider */
    size_t mark_count;
} TlParameter;

typedef enum {
    TL_DELAY_CONSTANT, /* t minus an expression of the parameters */
    TL_DELAY_TIME_DEPENDENT,
    TL_DELAY_STATE_DEPENDENT,
} TlDelayKind;

/* One distinct past value. One that is used in another's time comes before it. */
typedef struct {
    TlDelayKind kind;
    size_t state;
    unsigned order;    /* of the derivative that is read: 1 in a neutral term */
    TlNodeId value;    /* the TL_OP_PAST node */
    TlNodeId time;     /* its argument */
    TlNodeId lag;      /* t minus that time; free of t when the delay is constant */
    bool in_equations; /* false when only outputs use it */
} TlDelay;

typedef enum {
    TL_QUANTITY_STATE,
    TL_QUANTITY_OUTPUT,
    TL_QUANTITY_DELAYED,
    TL_QUANTITY_RATE,
} TlQuantityKind;

/* Something that can be plotted. */
typedef struct {
    TlQuantityKind kind;
    char *name;   /* in files and options: x, energy, y(t-tau), x' */
    char *symbol; /* as it is printed: y(t − τ), x′ */
    TlNodeId value;
} TlQuantity;

/* The text and where its values stand, for saving and typesetting. */
typedef struct TlSource TlSource;

/* A checked model. It never changes, so threads share it freely. */
typedef struct {
    char *title; /* NULL if the text has none */
    char *about; /* a sentence on what to try, or NULL */
    TlGraph *graph;
    TlState *states;
    size_t state_count;
    TlParameter *parameters; /* in the order of TlParameterKind */
    size_t parameter_count, declared_parameter_count;
    TlDelay *delays;
    size_t delay_count;
    TlIntegral *integrals;
    size_t integral_count;
    TlModelEvent *events; /* in the order of the text, in which those of one instant fire */
    size_t event_count;
    TlNoiseTerm *noise_terms; /* by state */
    size_t noise_term_count, noise_count;
    /* In the order of TlQuantityKind, so quantity i is state i and the outputs follow the states.
     * A rate that is a state itself, the x' of x'' = …, is not listed again. */
    TlQuantity *quantities;
    size_t quantity_count, output_count;

    /* The settings as the text has them. */
    double start, end;
    TlMethod method;
    TlView *view;
    uint32_t seed;

    TlSource *source; /* NULL in a model made by tl_model_new_variant */
} TlModel;

/* Adds errors and warnings to `diagnostics`, and returns NULL if there was an error. */
const TlModel *tl_model_parse(const char *text, GPtrArray *diagnostics);
/* The same for a text that may read the files in `folder`; with NULL it reads none. */
const TlModel *tl_model_parse_in(const char *text, const char *folder, GPtrArray *diagnostics);

/* Other equations with the parameters and settings of `base`: its tangent system, say. Takes over
 * `graph`, which began as a copy of the base's, and copies `states`. It has no outputs, and the
 * base's integrals, events and noise. */
const TlModel *tl_model_new_variant(const TlModel *base, TlGraph *graph, const TlState *states,
                                    size_t state_count);

const TlModel *tl_model_ref(const TlModel *model);
void tl_model_unref(const TlModel *model);
/* For g_autoptr(TlConstModel). */
typedef const TlModel TlConstModel;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlConstModel, tl_model_unref)

/* An index, or TL_NOT_FOUND. */
size_t tl_model_find_parameter(const TlModel *model, const char *name);
size_t tl_model_find_quantity(const TlModel *model, const char *name);

/* Whether every state has an exact solution. */
bool tl_model_has_exact(const TlModel *model);

/* The TlNodeIds that decide the solution: the rates, then the factors of noise and all that events
 * test and assign. */
GArray *tl_model_dynamics(const TlModel *model);
/* As tl_graph_reachable, but it goes on into the integrands and limits of integrals. */
bool *tl_model_reachable(const TlModel *model, const TlNodeId *roots, size_t root_count);
