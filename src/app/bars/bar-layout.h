#pragma once

#include <gtk/gtk.h>

/* For the bar above the plots, whose three children are the boards' buttons, the controls and the
 * buttons at the end. Controls that do not fit between the two get the whole width beneath. */
GtkLayoutManager *tl_bar_layout_new(void);
