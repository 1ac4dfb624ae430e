#include "app/files/drafts.h"

#include "app/core/worker.h"
#include "base/file.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    MAX_DRAFTS = 64,
    WRITE_AFTER_MILLISECONDS = 300,
};

typedef struct {
    int number;
    int lock; /* a descriptor, or −1 */
} Claim;

struct TlDrafts {
    TlDocument *document;
    Claim claim;
    TlWorker *writer;
    guint timer;
};

typedef struct {
    TlTask task;
    char *path;
    char *snapshot; /* NULL removes the draft */
} Writing;

static char *state_path(const char *name) {
    g_autofree char *folder = g_build_filename(g_get_user_state_dir(), "thetalag", NULL);
    g_mkdir_with_parents(folder, 0700);
    return g_build_filename(folder, name, NULL);
}

static char *numbered_path(int number, const char *extension) {
    g_autofree char *name = g_strdup_printf("draft-%d.%s", number, extension);
    return state_path(name);
}

/* The lock is a file of its own, because writing a draft replaces that file. */
static Claim claim_draft(bool is_abandoned) {
    for (int number = 0; number < MAX_DRAFTS; number++) {
        g_autofree char *draft = numbered_path(number, "ini");
        if (g_file_test(draft, G_FILE_TEST_EXISTS) != is_abandoned)
            continue;
        g_autofree char *path = numbered_path(number, "lock");
        const int lock = g_open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
        if (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) == 0)
            return (Claim){number, lock};
        if (lock >= 0)
            close(lock);
    }
    return (Claim){.lock = -1};
}

static void release(Claim *claim) {
    if (claim->lock >= 0)
        close(claim->lock);
    claim->lock = -1;
}

static void store(const char *path, const char *snapshot) {
    g_autoptr(GError) error = NULL;
    if (!snapshot)
        g_unlink(path);
    else if (!tl_file_write(path, snapshot, strlen(snapshot), &error))
        g_message("%s", error->message);
}

static bool restore(TlDrafts *drafts, const char *path) {
    g_autofree char *snapshot = NULL;
    return g_file_get_contents(path, &snapshot, NULL, NULL) &&
           tl_document_restore(drafts->document, snapshot);
}

static void run_writing(TlTask *task, TlWorker *worker G_GNUC_UNUSED) {
    const Writing *writing = (Writing *)task;
    store(writing->path, writing->snapshot);
}

static void free_writing(TlTask *task) {
    Writing *writing = (Writing *)task;
    g_free(writing->path);
    g_free(writing->snapshot);
    g_free(writing);
}

static gboolean write_draft(gpointer data) {
    TlDrafts *drafts = data;
    drafts->timer = 0;
    Writing *writing = g_new(Writing, 1);
    *writing = (Writing){
        .task = {.run = run_writing, .free = free_writing},
        .path = numbered_path(drafts->claim.number, "ini"),
        .snapshot = tl_document_needs_saving(drafts->document)
                        ? tl_document_snapshot(drafts->document, true)
                        : NULL,
    };
    tl_worker_submit(drafts->writer, &writing->task);
    return G_SOURCE_REMOVE;
}

void tl_drafts_note_change(TlDrafts *drafts) {
    if (!drafts->timer && drafts->claim.lock >= 0)
        drafts->timer = g_timeout_add(WRITE_AFTER_MILLISECONDS, write_draft, drafts);
}

static void give_up_own_draft(TlDrafts *drafts) {
    g_clear_handle_id(&drafts->timer, g_source_remove);
    tl_worker_free(drafts->writer);
    drafts->writer = tl_worker_new();
    if (drafts->claim.lock < 0)
        return;
    g_autofree char *path = numbered_path(drafts->claim.number, "ini");
    store(path, NULL);
    release(&drafts->claim);
}

void tl_drafts_close(TlDrafts *drafts) {
    give_up_own_draft(drafts);
    g_autofree char *path = state_path("last.ini");
    g_autofree char *snapshot =
        tl_document_snapshot(drafts->document, !tl_document_needs_saving(drafts->document));
    store(path, snapshot);
}

bool tl_drafts_has_abandoned(void) {
    Claim claim = claim_draft(true);
    const bool is_found = claim.lock >= 0;
    release(&claim);
    return is_found;
}

bool tl_drafts_recover(TlDrafts *drafts) {
    Claim claim = claim_draft(true);
    if (claim.lock < 0)
        return false;
    g_autofree char *path = numbered_path(claim.number, "ini");
    if (!restore(drafts, path)) {
        /* Set aside, not deleted: a person may still get their text out of it. */
        g_autofree char *aside = numbered_path(claim.number, "damaged");
        g_rename(path, aside);
        release(&claim);
        return false;
    }
    give_up_own_draft(drafts);
    drafts->claim = claim;
    return true;
}

bool tl_drafts_resume_last(TlDrafts *drafts) {
    g_autofree char *path = state_path("last.ini");
    return restore(drafts, path);
}

TlDrafts *tl_drafts_new(TlDocument *document) {
    TlDrafts *drafts = g_new(TlDrafts, 1);
    *drafts =
        (TlDrafts){.document = document, .claim = claim_draft(false), .writer = tl_worker_new()};
    return drafts;
}

void tl_drafts_free(TlDrafts *drafts) {
    g_clear_handle_id(&drafts->timer, g_source_remove);
    tl_worker_free(drafts->writer);
    release(&drafts->claim);
    g_free(drafts);
}
