#pragma once

#include "model/experiment.h"

/* What a model's `data` and `observe` statements give it, and the files that it has read. */

typedef struct {
    size_t quantity;
    char *heading;
    /* Of double, in the order of time and without gaps; `uncertainties` may be NULL. */
    GArray *times, *values, *uncertainties;
} TlObservation;

size_t tl_model_observation_count(const TlModel *model);
const TlObservation *tl_model_observation(const TlModel *model, size_t index);

/* The spans of the columns that its formulas read, as sentences; NULL if there are none. g_free it.
 */
char *tl_model_describe_data_spans(const TlModel *model);

/* As tl_experiment_to_text, with the content of each file in place of its name, so that the text
 * can be opened anywhere. */
char *tl_experiment_to_portable_text(const TlExperiment *experiment);

/* The names of the files that a text reads, whether or not it has errors. */
GStrv tl_text_file_names(const char *text);

/* The text as a block in triple quotation marks, which stands wherever a file's name can. */
char *tl_text_to_block(const char *content);

/* A data file's text. Fails with TL_ERROR_FILE or TL_ERROR_MODEL, and calls the file `name`. */
char *tl_data_file_read(const char *path, const char *name, GError **error);
