#pragma once

#include "boards/board.h"

/* A computed scene as it is shown: with the zooms of `view`, and with the curves of `pinned` as
 * pinned runs, named by the settings in which they differ. `pinned` may be NULL. */
TlScene *tl_scene_compose(const TlScene *computed, const TlView *view, const TlScene *pinned);
