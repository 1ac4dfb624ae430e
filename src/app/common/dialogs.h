#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

/* File choosers and questions. The calls that later versions of GTK and libadwaita deprecate are
 * all behind this header. No callback comes once `owner` is gone. */

typedef struct {
    const char *name;
    const char *const *suffixes; /* ends with NULL */
} TlFileKind;

/* `path` is NULL if the user cancelled. */
typedef void (*TlFileChosen)(GtkWindow *owner, const char *path);

void tl_choose_file_to_open(GtkWindow *owner, const char *title, const TlFileKind *kind,
                            TlFileChosen chosen);
/* A name without an extension gets that of `suggested_name`. */
void tl_choose_file_to_save(GtkWindow *owner, const char *title, const char *suggested_name,
                            const TlFileKind *kind, TlFileChosen chosen);

typedef enum {
    TL_ANSWER_CANCEL,
    TL_ANSWER_DESTRUCTIVE,
    TL_ANSWER_SUGGESTED,
} TlAnswer;

typedef void (*TlAnswered)(GtkWindow *owner, TlAnswer answer);

/* Heading and body are plain text. */
void tl_ask(GtkWindow *owner, const char *heading, const char *body, const char *destructive,
            const char *suggested, TlAnswered answered);
void tl_alert(GtkWindow *owner, const char *heading, const char *body);

/* In the desktop's program for its kind. `path` is absolute. */
void tl_show_file(GtkWindow *owner, const char *path);
