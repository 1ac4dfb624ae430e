#include "app/plots/picture.h"

void tl_picture_clear(TlPicture *picture) {
    g_clear_pointer(&picture->plot, tl_plot_unref);
    g_clear_object(&picture->texture);
    *picture = (TlPicture){0};
}

GdkTexture *tl_texture_take_surface(cairo_surface_t *surface) {
    cairo_surface_flush(surface);
    const int height = cairo_image_surface_get_height(surface);
    const size_t stride = (size_t)cairo_image_surface_get_stride(surface);
    g_autoptr(GBytes) pixels =
        g_bytes_new_with_free_func(cairo_image_surface_get_data(surface), stride * (size_t)height,
                                   (GDestroyNotify)cairo_surface_destroy, surface);
    return gdk_memory_texture_new(cairo_image_surface_get_width(surface), height,
                                  GDK_MEMORY_DEFAULT, pixels, stride);
}
