#pragma once

#include "app/core/session.h"

/* Where the session's text came from, and whether it is safe on disk. */
typedef struct {
    TlSession *session; /* not referenced */
    char *path;         /* the .dde file that Save writes, or NULL */
    char *name;         /* for new files, without an extension */
    char *baseline;     /* the text as opened or last saved */
} TlDocument;

void tl_document_clear(TlDocument *document);

/* Starts on text that has no file of its own: a built-in model, say. */
void tl_document_start(TlDocument *document, const char *name, const char *text);

/* Opens a .dde file, even one with errors; an .ode file or a figure opens as new text. */
bool tl_document_open(TlDocument *document, const char *path, GPtrArray *diagnostics,
                      GError **error);
bool tl_document_save(TlDocument *document, const char *path, GError **error);

/* Typed text always counts; a moved slider only in a file of the user's own; the view never. */
bool tl_document_needs_saving(const TlDocument *document);

/* Whether another program has changed the file. One that has vanished has not changed. */
bool tl_document_changed_on_disk(const TlDocument *document);

/* The document and the session's text as one string, and back. */
char *tl_document_snapshot(const TlDocument *document, bool with_edits);
bool tl_document_restore(TlDocument *document, const char *snapshot);
