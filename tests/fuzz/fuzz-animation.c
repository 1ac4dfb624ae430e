/* Any model as two frames of the board that its view names, so this tries the view's keys too. */
#include "fuzz.h"

#include "base/error.h"
#include "document/animation.h"

#include <glib/gstdio.h>

enum {
    STEPS = 200,
    REPORTS = 60,
    FRAMES = 2,
};

static void write_and_remove(const TlAnimation *animation, TlMonitor *monitor) {
    g_autofree char *folder = g_dir_make_tmp("thetalag-fuzz-XXXXXX", NULL);
    g_autofree char *path =
        g_strdup_printf("%s/a.%s", folder, tl_format_extensions[animation->format]);
    g_autofree char *warning = NULL;
    g_autoptr(GError) error = NULL;
    const bool is_whole = tl_animation_write(animation, path, monitor, &warning, &error);
    g_assert_true(is_whole == !error);
    if (error)
        tl_fuzz_check_message(error->message);

    const bool is_written = is_whole || g_error_matches(error, TL_ERROR, TL_ERROR_STOPPED);
    const bool is_movie = tl_format_is_movie(animation->format);
    for (size_t frame = 0; is_written && frame < (is_movie ? 1 : FRAMES); frame++) {
        g_autofree char *file = is_movie ? g_strdup(path) : tl_movie_frame_path(path, frame);
        g_assert_cmpint(g_remove(file), ==, 0);
    }
    /* This fails if anything else was left. */
    g_assert_cmpint(g_rmdir(folder), ==, 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    g_autoptr(TlExperiment) experiment = tl_fuzz_experiment(data, size, STEPS);
    if (!experiment)
        return 0;
    const TlMotionKind kind = size % (TL_MOTION_TURN + 1);
    TlSetting setting = {size / 3 % (TL_SETTING_END + 1), 0};
    if (experiment->model->parameter_count == 0 && setting.kind == TL_SETTING_PARAMETER)
        return 0;
    TlAnimation animation = {
        .paper = {.width = 240, .height = 180, .dpi = 72},
        .format = size / 21 % (TL_FORMAT_GIF + 1),
        .has_caption = size % 2,
    };
    const TlBoard *board = tl_published_board(experiment, &animation.slots);
    TlFuzzMonitor monitor = tl_fuzz_monitor(REPORTS);
    g_autoptr(TlScene) scene =
        kind == TL_MOTION_SWEEP
            ? tl_scene_new(board, experiment)
            : tl_board_compute(board, experiment, animation.slots, &monitor.monitor);
    if (!scene)
        return 0;
    animation.scene = scene;
    animation.motion = tl_motion_default(scene, kind, setting);
    animation.motion.frame_count = FRAMES;
    write_and_remove(&animation, &monitor.monitor);
    return 0;
}
