#pragma once

#include "app/files/document.h"

/* Keeps snapshots of a document under the user's state folder: a draft while it has unsaved text,
 * which outlives a crash, and the last experiment at a clean close. Each running program locks a
 * draft of its own, so one that is not locked was left by a crash. */
typedef struct TlDrafts TlDrafts;

/* The document must outlive it. */
TlDrafts *tl_drafts_new(TlDocument *document);
/* Leaves the draft on disk, as a crash would. */
void tl_drafts_free(TlDrafts *drafts);

/* Writes or removes the draft shortly, off the main thread. */
void tl_drafts_note_change(TlDrafts *drafts);
/* Removes the draft, and keeps the experiment, less any unsaved text, for the next start. */
void tl_drafts_close(TlDrafts *drafts);

bool tl_drafts_has_abandoned(void);
/* Each loads into the document, if there is something to load. */
bool tl_drafts_recover(TlDrafts *drafts);
bool tl_drafts_resume_last(TlDrafts *drafts);
