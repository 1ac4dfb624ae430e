#pragma once

#include "model/data/data-table.h"
#include "model/data/interpolant.h"
#include "model/experiment.h"

/* Writes the statements that give a model a table of data. */

typedef enum {
    TL_ROLE_NONE,
    TL_ROLE_MEASUREMENT,
    TL_ROLE_UNCERTAINTY, /* of the nearest measurements on its left */
    TL_ROLE_INPUT,
    TL_ROLE_HISTORY,
} TlColumnRole;

typedef struct {
    TlColumnRole role;
    size_t quantity; /* that is measured, or the state whose history it is */
} TlColumnUse;

typedef struct {
    const TlDataTable *table;
    const char *file_name; /* by which the model can read it; with NULL it gets `content` */
    const char *content;
    TlInterpolation interpolation;
    const TlColumnUse *uses; /* for each column; the time's is ignored */
} TlAttachment;

/* What a column is likely to be, from its heading and its place. Free with g_free. */
TlColumnUse *tl_guess_column_uses(const TlModel *model, const TlDataTable *table);

/* The name by which the model's formulas can read a column. Free with g_free. */
char *tl_column_name_in(const TlModel *model, const TlDataColumn *column);

/* The experiment's text with the data, and with a time that suits them. `folder` is the model's.
 * Fails with TL_ERROR_OPTION if the uses make no sense. */
char *tl_attach_data(const TlExperiment *experiment, const char *folder,
                     const TlAttachment *attachment, GError **error);

/* The `data` statement alone, for a text that has no experiment because it waits for an input. */
char *tl_data_statement(const TlAttachment *attachment);
