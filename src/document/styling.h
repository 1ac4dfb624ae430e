#pragma once

#include "boards/board.h"
#include "plot/files/export.h"

/* Carries out the view's figure options (boards/figure-keys.h). */

/* Some slots of a scene with their headings, letters, labels and limits, arranged for the paper. */
void tl_styled_figure(const TlScene *scene, unsigned slots, const TlPaper *paper, TlFigure *figure);
TlPaper tl_styled_paper(const TlView *view, TlPaper paper);

/* TL_ERROR_OPTION for limits that those plots cannot show. */
bool tl_styled_limits_check(const TlScene *scene, unsigned slots, GError **error);

/* The scene, computed again if its limits call for more detail, as a zoom would. NULL if the
 * monitor cancelled. */
TlScene *tl_styled_scene(TlScene *scene, unsigned slots, TlMonitor *monitor);

/* Fixes the three axes of a panel's projection. */
void tl_panel_fix_cube(TlPanel *panel, const TlRange cube[3]);
