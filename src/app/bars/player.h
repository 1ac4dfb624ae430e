#pragma once

#include "app/plots/board-view.h"

/* Play: runs a point along the solution in all plots of a board, with pause, scrub and speed. */
#define TL_TYPE_PLAYER (tl_player_get_type())
G_DECLARE_FINAL_TYPE(TlPlayer, tl_player, TL, PLAYER, GtkBox)

void tl_player_bind(TlPlayer *self, TlBoardView *board);

void tl_player_toggle(TlPlayer *self);
/* Stops, and takes the point away. */
void tl_player_rewind(TlPlayer *self);
