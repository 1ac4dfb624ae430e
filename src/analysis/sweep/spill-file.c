#include "analysis/sweep/spill-file.h"

#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

/* The file is a row of records: a lane, then a page. */
enum {
    PAGE_BYTES = TL_SPILL_PAGE * sizeof(double),
    RECORD_BYTES = sizeof(size_t) + PAGE_BYTES,
};

struct TlSpillFile {
    FILE *file;
    size_t record_count;
    int failure; /* the first errno */
};

TlSpillFile *tl_spill_file_new(void) {
    return g_new0(TlSpillFile, 1);
}

void tl_spill_file_free(TlSpillFile *spill) {
    if (spill->file)
        fclose(spill->file);
    g_free(spill);
}

static bool succeeded(TlSpillFile *spill, bool success) {
    if (!success && !spill->failure)
        spill->failure = errno ? errno : EIO;
    return success;
}

void tl_spill_file_write(TlSpillFile *spill, size_t lane, const double *page) {
    if (spill->failure)
        return;
    if (!spill->file)
        spill->file = tl_file_scratch();
    if (succeeded(spill, spill->file && fwrite(&lane, sizeof lane, 1, spill->file) == 1 &&
                             fwrite(page, PAGE_BYTES, 1, spill->file) == 1 &&
                             fflush(spill->file) == 0))
        spill->record_count++;
}

static bool read_at(TlSpillFile *spill, size_t offset, void *bytes, size_t length) {
    return succeeded(spill,
                     pread(fileno(spill->file), bytes, length, (off_t)offset) == (ssize_t)length);
}

bool tl_spill_file_read(TlSpillFile *spill, size_t lane, size_t *position, double *page) {
    while (*position < spill->record_count) {
        const size_t offset = (*position)++ * RECORD_BYTES;
        size_t owner;
        if (!read_at(spill, offset, &owner, sizeof owner))
            return false;
        if (owner == lane)
            return read_at(spill, offset + sizeof owner, page, PAGE_BYTES);
    }
    return false;
}

bool tl_spill_file_check(const TlSpillFile *spill, GError **error) {
    if (spill->failure)
        g_set_error(error, TL_ERROR, TL_ERROR_FILE,
                    _("The maxima of these long runs could not be kept in “%s”: %s. Set TMPDIR to "
                      "another folder."),
                    tl_temporary_folder(), g_strerror(spill->failure));
    return !spill->failure;
}
