#pragma once

#include "app/core/session.h"

#include <gtk/gtk.h>

/* Fills `box` with a button for each page, and `boards` with one for each board of the current
 * page. They activate win.page and win.board. */
void tl_page_switcher_fill(GtkBox *box);
void tl_board_switcher_bind(GtkBox *boards, TlSession *session);
