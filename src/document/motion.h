#pragma once

#include "boards/board.h"

enum {
    TL_MAX_FRAMES = 10000,
    TL_DEFAULT_FRAME_RATE = 25,
};

typedef enum {
    TL_MOTION_SWEEP, /* of a setting */
    TL_MOTION_PLAY,  /* of the moving point, over time */
    TL_MOTION_TURN,  /* of a portrait in space, in degrees */
} TlMotionKind;

/* What changes from frame to frame, evenly from the first value to the last. Whole turns stop one
 * step short, so that they loop. */
typedef struct {
    TlMotionKind kind;
    TlSetting setting; /* of a sweep */
    double first, last;
    size_t frame_count;
    double frame_rate;      /* a second */
    bool holds_pinned_runs; /* as a slider does; else they keep only what they differ in */
} TlMotion;

/* Whether the slots of a scene have anything that moves so; else TL_ERROR_OPTION. */
bool tl_motion_suits(const TlScene *scene, unsigned slots, TlMotionKind kind, GError **error);

/* A slider's range, ten seconds of Play from the transient's end, or one turn. */
TlMotion tl_motion_default(const TlScene *scene, TlMotionKind kind, TlSetting setting);

/* TL_ERROR_OPTION unless every frame can be computed. */
bool tl_motion_check(const TlMotion *motion, const TlExperiment *experiment, GError **error);

double tl_motion_value(const TlMotion *motion, size_t frame);
/* Of a sweep. */
TlExperiment *tl_motion_experiment(const TlMotion *motion, const TlExperiment *experiment,
                                   size_t frame);

/* Gives a frame's figure the value that it stands for, and its moving point. */
void tl_motion_mark(const TlMotion *motion, const TlScene *scene, size_t frame, TlFigure *figure);
