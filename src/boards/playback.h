#pragma once

#include "boards/scene.h"
#include "plot/drawing/playhead.h"

/* The seconds that playing the whole run should take, or 0 if no plot has a curve to follow. */
double tl_playback_duration(const TlScene *scene);

/* The moving point at a fraction of a run that takes `duration` seconds to play. */
TlPlayhead tl_playback_at(const TlScene *scene, double fraction, double duration);
