#pragma once

#include <gtk/gtk.h>

/* Fills `list` with a row for each built-in model, which activates win.gallery. */
void tl_model_picker_fill(GtkListBox *list);

/* Fill menus whose items activate win.open-path and win.lesson. */
void tl_recent_menu_fill(GMenu *menu);
void tl_lesson_menu_fill(GMenu *menu);
