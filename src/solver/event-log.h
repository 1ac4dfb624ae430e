#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    double time;
    size_t event; /* among the model's */
} TlFiring;

/* The events that a run has fired, in order, with the run's quantities on both sides of each. A
 * solver may run a little ahead of what it has delivered. */
typedef struct {
    size_t quantity_count;
    GArray *firings; /* of TlFiring */
    GArray *values;  /* of double: for each firing the quantities before it, then after it */
    bool is_full;    /* later firings were left out */
} TlEventLog;

TlEventLog *tl_event_log_new(size_t quantity_count);
void tl_event_log_free(TlEventLog *log);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlEventLog, tl_event_log_free)

/* For a caller that has used the firings so far, and for a run that begins again. */
void tl_event_log_empty(TlEventLog *log);
void tl_event_log_add(TlEventLog *log, TlFiring firing, const double *before, const double *after);

static inline const double *tl_event_log_before(const TlEventLog *log, size_t firing) {
    return &g_array_index(log->values, double, 2 * firing * log->quantity_count);
}

static inline const double *tl_event_log_after(const TlEventLog *log, size_t firing) {
    return tl_event_log_before(log, firing) + log->quantity_count;
}
