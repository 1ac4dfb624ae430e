#include "base/error.h"
#include "base/i18n.h"
#include "cli/console.h"
#include "cli/figure.h"
#include "document/animation.h"

static const TlOption options[] = {
    {"over", "NAME=LO:HI:N", N_("Sweep a setting in N frames; t moves the point, view.turn turns")},
    {"play", NULL, N_("Move the point along the orbit, from the end of the transient")},
    {"turn", NULL, N_("Turn a phase portrait that has a third axis once round")},
    {"frames", "N", N_("How many frames --play or --turn has")},
    {"fps", "N", N_("Frames a second (default 25)")},
    {0},
};

static bool read_over(const TlModel *model, const char *text, TlMotion *motion, GError **error) {
    uint64_t count = 0;
    g_autofree char *name =
        tl_option_parse_over(text, TL_MAX_FRAMES, &motion->first, &motion->last, &count, error);
    if (!name)
        return false;
    motion->frame_count = count;
    motion->kind = g_str_equal(name, "t")           ? TL_MOTION_PLAY
                   : g_str_equal(name, "view.turn") ? TL_MOTION_TURN
                                                    : TL_MOTION_SWEEP;
    return motion->kind != TL_MOTION_SWEEP || tl_setting_find(model, name, &motion->setting, error);
}

/* What --over leaves open, or all but the kind, is still 0. */
static bool read_motion(const TlInvocation *invocation, TlMotion *motion, GError **error) {
    const TlOptions *given = invocation->options;
    const char *const *over = tl_options_texts(given, "over");
    const bool plays = tl_options_has(given, "play"), turns = tl_options_has(given, "turn");
    if (g_strv_length((char **)over) + plays + turns != 1)
        return TL_REFUSE(error, _("Give one of --over NAME=LO:HI:N, --play and --turn."));
    if (over[0] && tl_options_has(given, "frames"))
        return TL_REFUSE(error, _("--over has its own number of frames, so leave out --frames."));
    uint64_t count = 0;
    *motion = (TlMotion){.kind = plays ? TL_MOTION_PLAY : TL_MOTION_TURN,
                         .frame_rate = TL_DEFAULT_FRAME_RATE};
    if (!tl_options_count(given, "frames", 1, TL_MAX_FRAMES, &count, error) ||
        !tl_options_number(given, "fps", &motion->frame_rate, error))
        return false;
    motion->frame_count = count;
    return !over[0] || (read_over(invocation->experiment->model, over[0], motion, error) &&
                        tl_motion_check(motion, invocation->experiment, error));
}

static bool run(TlInvocation *invocation, GError **error) {
    const char *path = invocation->output_path;
    TlAnimation animation = {0};
    TlMotion *motion = &animation.motion;
    TlFigureRequest request;
    if (!path || !tl_format_of_path(path, &animation.format))
        return TL_REFUSE(error, _("“animate” needs -o with a file name that ends in .gif, .mp4 or "
                                  ".webm, or for numbered frames in .png, .svg or .pdf."));
    if (!tl_figure_request_read(invocation, &request, error) ||
        !read_motion(invocation, motion, error) ||
        !tl_movie_check(&request.paper, animation.format, motion->frame_rate, error))
        return false;
    g_autoptr(TlScene) scene = motion->kind == TL_MOTION_SWEEP
                                   ? tl_scene_new(request.board, invocation->experiment)
                                   : tl_board_compute(request.board, invocation->experiment,
                                                      request.slots, invocation->monitor);
    if (!tl_options_has(invocation->options, "over")) {
        const TlMotion usual = tl_motion_default(scene, motion->kind, motion->setting);
        motion->first = usual.first;
        motion->last = usual.last;
        motion->frame_count = motion->frame_count ? motion->frame_count : usual.frame_count;
    }
    animation.scene = scene;
    animation.slots = request.slots;
    animation.paper = request.paper;
    animation.has_caption = request.has_caption;
    g_autofree char *warning = NULL;
    const bool is_whole =
        tl_animation_write(&animation, path, invocation->monitor, &warning, error);
    tl_console_warn(warning);
    return is_whole;
}

const TlCommand tl_animate_command = {
    .name = "animate",
    .summary = N_("Draw a sweep, the moving point or a turn as a GIF, a video or frames"),
    .details = N_("The extension of -o chooses: .gif; .mp4 or .webm, which need ffmpeg; or .png,\n"
                  ".svg or .pdf, where c.pdf stands for c-0.pdf, c-1.pdf and so on. The axes are\n"
                  "the same in every frame. “thetalag-cli plot --help” lists the plots."),
    .writes_own_files = true,
    .options = options,
    .shared_options = tl_figure_options,
    .run = run,
};
