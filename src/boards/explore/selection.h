#pragma once

#include "analysis/error/compared-methods.h"

/* No state can have this name. */
#define TL_ALL_STATES "all-states"

enum {
    TL_MAX_WAVES = 12,
    TL_MAX_SPACE_ROWS = 256,
    TL_LARGE_EVALUATION = 1000, /* operations, beyond which one implicit step may take long */
};

/* The quantities of a space–time picture, from the bottom up. */
typedef struct {
    size_t rows[TL_MAX_SPACE_ROWS], row_count; /* none, if there is no picture */
    size_t member_count; /* of the family, among which the rows are spread evenly */
    bool is_all_states;
} TlSpace;

/* What a run must deliver. Unused entries are 0. */
typedef struct {
    size_t waves[TL_MAX_WAVES], wave_count;
    size_t axes[3], axis_count; /* of the portrait: horizontal, vertical and perhaps depth */
    size_t embedded_delay;      /* the depth is its value one lag earlier; or TL_NOT_FOUND */
    TlSpace space;
} TlTraced;

/* What the view asks the explorer to show, with the defaults filled in. */
typedef struct {
    TlTraced traced;
    TlMeasured measured;
    double transient;
    bool hides_unlike_waves; /* neither `wave` nor `hide` says which are shown */
    bool is_log, shows_history, shows_equilibria, shows_field;
    bool shows_envelope; /* of an error that oscillates too densely to be read */
    bool is_signed;
    bool has_costly_errors; /* the model is too large for the reference and the other methods */
    bool spares_errors;     /* and the view does not ask for them all the same */
} TlSelection;

TlSelection tl_selection_of(const TlExperiment *experiment);

bool tl_traced_equal(const TlTraced *a, const TlTraced *b);
bool tl_traced_same_waves(const TlTraced *a, const TlTraced *b);

/* The depth y(t − 2τ) of a model with one state and a constant delay, as it is typed and printed.
 * The name is NULL for other models. Free with g_free. */
char *tl_embedding_name(const TlModel *model);
char *tl_embedding_symbol(const TlModel *model);

/* Of one of the portrait's axes. Free with g_free. */
char *tl_traced_axis_symbol(const TlTraced *traced, const TlModel *model, size_t axis);
