#pragma once

#include <glib.h>

/* The fields that the gallery is grouped by, in its order. */
typedef enum {
    TL_GALLERY_PAPER,
    TL_GALLERY_POPULATIONS,
    TL_GALLERY_BIOLOGY,
    TL_GALLERY_PHYSICS,
    TL_GALLERY_ENGINEERING,
    TL_GALLERY_MATHEMATICS,
    TL_GALLERY_GROUP_COUNT,
} TlGalleryGroup;

/* The names of the built-in models, the paper's three first. Ends with NULL. */
const char *const *tl_gallery_names(void);

/* Of the model at that position among the names. */
TlGalleryGroup tl_gallery_group(size_t position);
const char *tl_gallery_group_title(TlGalleryGroup group);

/* A built-in model's .dde text, or NULL for an unknown name. Free with g_free. */
char *tl_gallery_text(const char *name);

/* A built-in model's title or sentence in the user's language; any other words as they are. */
const char *tl_gallery_translate(const char *words);

/* The short commented example that a new model starts from, translated. Free with g_free. */
char *tl_gallery_template(void);
