#pragma once

#include <glib.h>

/* Rows of a run, thinned as they arrive so that memory stays bounded. Every row is kept until there
 * are `capacity` of them. From then on consecutive rows form buckets, which double in size as
 * needed, and of each bucket only the rows stay where some column is least, greatest or first NaN.
 * The first and the latest row always stay. For one thread at a time. */
typedef struct TlEnvelope TlEnvelope;

/* A capacity of 16 000 times the columns leaves over a thousand buckets, whatever the data. */
TlEnvelope *tl_envelope_new(size_t column_count, size_t capacity);
void tl_envelope_free(TlEnvelope *envelope);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlEnvelope, tl_envelope_free)

/* `values` has an entry for each column. Never allocates. */
void tl_envelope_add(TlEnvelope *envelope, double time, const double *values);

/* New arrays of double with the rows kept so far; they line up until the next row is added. */
GArray *tl_envelope_copy_times(const TlEnvelope *envelope);
GArray *tl_envelope_copy_column(const TlEnvelope *envelope, size_t column);
