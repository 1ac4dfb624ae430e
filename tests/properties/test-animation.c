/* Sweeps of random models, as numbered frames. */
#include "base/error.h"
#include "document/animation.h"
#include "model/diagnostic.h"
#include "properties/mixed-model.h"

#include <glib/gstdio.h>

enum {
    FRAMES = 3,
};

static const struct {
    const char *name;
    double low, high;
} sweeps[] = {{"a", 0.5, 1.5}, {"tau", 0.5, 1}, {"method.theta", 0, 1}, {"time.end", 1, 1.5}};

/* Free its scene. */
static TlAnimation choose_animation(GRand *random) {
    g_auto(TlMixedModel) mixed = tl_test_mixed_model(random);
    g_autoptr(TlExperiment) experiment = tl_mixed_model_experiment(&mixed, false);
    experiment->end = experiment->start + 1;
    experiment->method.step = 0.05;
    const int sweep = tl_test_roll(random, G_N_ELEMENTS(sweeps));
    TlAnimation animation = {
        .motion = {.first = sweeps[sweep].low,
                   .last = sweeps[sweep].high,
                   .frame_count = FRAMES,
                   .frame_rate = TL_DEFAULT_FRAME_RATE},
        .paper = {.width = 360, .height = 270, .dpi = 72},
    };
    ck_assert(
        tl_setting_find(experiment->model, sweeps[sweep].name, &animation.motion.setting, NULL));
    animation.scene = tl_scene_new(tl_published_board(experiment, &animation.slots), experiment);
    return animation;
}

static GBytes *take_file(const char *path) {
    char *contents = NULL;
    gsize length = 0;
    ck_assert_msg(g_file_get_contents(path, &contents, &length, NULL), "cannot read %s", path);
    ck_assert_int_eq(g_remove(path), 0);
    return g_bytes_new_take(contents, length);
}

static GPtrArray *draw_frames(const TlAnimation *animation) {
    g_autofree char *folder = g_dir_make_tmp("thetalag-test-XXXXXX", NULL);
    g_autofree char *path = g_build_filename(folder, "a.png", NULL);
    g_autofree char *warning = NULL;
    g_autoptr(GError) error = NULL;
    const bool is_written = tl_animation_write(animation, path, NULL, &warning, &error);
    ck_assert_msg(is_written, "%s", error->message);
    GPtrArray *frames = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    for (size_t frame = 0; frame < FRAMES; frame++) {
        g_autofree char *name = tl_movie_frame_path(path, frame);
        g_ptr_array_add(frames, take_file(name));
    }
    ck_assert_int_eq(g_rmdir(folder), 0);
    return frames;
}

/* So the axes are common to all frames, and nothing that one frame leaves cached spoils another. */
START_TEST(a_sweep_backwards_has_the_same_frames_and_each_carries_its_value) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    TlAnimation animation = choose_animation(random);
    g_autoptr(TlScene) scene = animation.scene;
    const TlMotion motion = animation.motion;
    g_autoptr(GPtrArray) forwards = draw_frames(&animation);
    animation.motion.first = motion.last;
    animation.motion.last = motion.first;
    g_autoptr(GPtrArray) backwards = draw_frames(&animation);
    for (int frame = 0; frame < FRAMES; frame++) {
        ck_assert(g_bytes_equal(forwards->pdata[frame], backwards->pdata[FRAMES - 1 - frame]));
        g_autofree char *text = tl_figure_read_experiment(forwards->pdata[frame], NULL);
        g_autoptr(TlExperiment) carried = tl_test_experiment(text);
        ck_assert_double_eq(tl_setting_get(carried, motion.setting),
                            motion.first + (motion.last - motion.first) * frame / (FRAMES - 1));
    }
}
END_TEST

typedef struct {
    TlMonitor monitor;
    double limit, reached;
} Canceller;

static bool is_below_limit(TlMonitor *self, double fraction_done) {
    Canceller *canceller = (Canceller *)self;
    ck_assert(fraction_done >= 0 && fraction_done <= 1);
    canceller->reached = fmax(canceller->reached, fraction_done);
    return canceller->reached < canceller->limit;
}

START_TEST(cancelling_at_any_point_leaves_the_folder_as_it_was) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    TlAnimation animation = choose_animation(random);
    g_autoptr(TlScene) scene = animation.scene;
    animation.format = _i % (TL_FORMAT_GIF + 1);
    g_autofree char *folder = g_dir_make_tmp("thetalag-test-XXXXXX", NULL);
    g_autofree char *path =
        g_strdup_printf("%s/a.%s", folder, tl_format_extensions[animation.format]);
    g_autofree char *old =
        tl_format_is_movie(animation.format) ? g_strdup(path) : tl_movie_frame_path(path, 0);
    ck_assert(g_file_set_contents_full(old, "old", -1, G_FILE_SET_CONTENTS_NONE, 0666, NULL));

    Canceller canceller = {{is_below_limit}, g_rand_double(random), 0};
    g_autofree char *warning = NULL;
    g_autoptr(GError) error = NULL;
    ck_assert(!tl_animation_write(&animation, path, &canceller.monitor, &warning, &error));
    ck_assert(g_error_matches(error, TL_ERROR, TL_ERROR_CANCELLED));
    g_autoptr(GBytes) kept = take_file(old);
    ck_assert_uint_eq(g_bytes_get_size(kept), strlen("old"));
    ck_assert_int_eq(g_rmdir(folder), 0);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tl_test_add_property(cases, a_sweep_backwards_has_the_same_frames_and_each_carries_its_value,
                         3);
    tl_test_add_property(cases, cancelling_at_any_point_leaves_the_folder_as_it_was, 4);
}
