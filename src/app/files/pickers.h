#pragma once

#include <gtk/gtk.h>

/* Fill menus whose items activate win.open-path and win.lesson. */
void tl_recent_menu_fill(GMenu *menu);
void tl_lesson_menu_fill(GMenu *menu);
