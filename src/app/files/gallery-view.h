#pragma once

#include <gtk/gtk.h>

/* The built-in models by field, with thumbnails and a search. A row activates win.gallery. It
 * costs nothing until it is first shown. */
#define TL_TYPE_GALLERY_VIEW (tl_gallery_view_get_type())
G_DECLARE_FINAL_TYPE(TlGalleryView, tl_gallery_view, TL, GALLERY_VIEW, GtkBox)
