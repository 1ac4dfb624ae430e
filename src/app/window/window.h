#pragma once

#include <adwaita.h>

#define TL_TYPE_WINDOW (tl_window_get_type())
G_DECLARE_FINAL_TYPE(TlWindow, tl_window, TL, WINDOW, AdwApplicationWindow)

/* Starts on the file or built-in model `path`. With NULL, it starts on text left by a crash, else
 * on the last experiment, else on the first built-in model. */
TlWindow *tl_window_new(GtkApplication *application, const char *path);
