#pragma once

#include "app/core/solving.h"
#include "app/plots/plot-view.h"

/* The plots of the session's board, side by side. It has them painted on a worker, and emits
 * "scene-changed" when what it shows is different. */
#define TL_TYPE_BOARD_VIEW (tl_board_view_get_type())
G_DECLARE_FINAL_TYPE(TlBoardView, tl_board_view, TL, BOARD_VIEW, GtkWidget)

void tl_board_view_bind(TlBoardView *self, TlSession *session, TlSolving *solving);

/* What is on show, with the current zooms and camera; NULL while there is nothing. */
TlScene *tl_board_view_scene(TlBoardView *self);

/* Shows the slot of that name alone; NULL shows all. Another board shows all again. */
void tl_board_view_enlarge(TlBoardView *self, const char *slot);
const char *tl_board_view_enlarged(TlBoardView *self);
/* The slots on show, as bits. */
unsigned tl_board_view_slots(TlBoardView *self);

void tl_board_view_set_playhead(TlBoardView *self, const TlPlayhead *playhead);
void tl_board_view_set_bold(TlBoardView *self, bool has_thick_lines);

/* For tests, which cannot see whether another picture is still to come. */
bool tl_board_view_is_painting(TlBoardView *self);
