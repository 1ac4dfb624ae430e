#pragma once

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

#include <glib.h>

/* ThreadSanitizer cannot see the count of one of GLib's atomic boxes. Call this before giving up a
 * reference, and again before clearing the box, to tell it what the count orders. */
static inline void tl_reference_count_synchronise(gconstpointer box G_GNUC_UNUSED) {
#ifdef __SANITIZE_THREAD__
    __tsan_release((gpointer)box);
    __tsan_acquire((gpointer)box);
#endif
}
