#pragma once

#include <glib.h>
#include <stdbool.h>

/* Keeps the earlier maxima of long runs in a nameless temporary file until it is their turn to be
 * written, so that a sweep's memory does not grow with its steps. The file is made at the first
 * write. For one thread at a time. */
typedef struct TlSpillFile TlSpillFile;

enum {
    TL_SPILL_PAGE = 512, /* numbers */
};

TlSpillFile *tl_spill_file_new(void);
void tl_spill_file_free(TlSpillFile *spill);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlSpillFile, tl_spill_file_free)

void tl_spill_file_write(TlSpillFile *spill, size_t lane, const double *page);

/* The lane's next page from `position` on, which starts at 0. False when there is none. */
bool tl_spill_file_read(TlSpillFile *spill, size_t lane, size_t *position, double *page);

/* False, with TL_ERROR_FILE, if a write or a read has failed. */
bool tl_spill_file_check(const TlSpillFile *spill, GError **error);
