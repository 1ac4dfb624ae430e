#pragma once

#include <glib.h>
#include <stdbool.h>

/* Keeps the earlier maxima of long runs in a nameless temporary file until it is their turn to be
 * written, so that a sweep's memory does not grow with its steps. The file is made at the first
 * write. For one thread at a time. */
typedef struct TlSpool TlSpool;

enum {
    TL_SPOOL_PAGE = 512, /* numbers */
};

TlSpool *tl_spool_new(void);
void tl_spool_free(TlSpool *spool);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSpool, tl_spool_free)

void tl_spool_write(TlSpool *spool, size_t lane, const double *page);

/* The lane's next page from `position` on, which starts at 0. False when there is none. */
bool tl_spool_read(TlSpool *spool, size_t lane, size_t *position, double *page);

/* False, with TL_ERROR_FILE, if a write or a read has failed. */
bool tl_spool_check(const TlSpool *spool, GError **error);
