#include "document/motion.h"

#include "analysis/sweep/sweep.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/compare.h"
#include "boards/playback.h"

enum {
    SWEEP_SECONDS = 4,
    TURN_SECONDS = 6,
    PLAY_SECONDS = 10,
    MOST_DECIMALS = 8,
};

bool tl_motion_suits(const TlScene *scene, unsigned slots, TlMotionKind kind, GError **error) {
    for (size_t slot = 0; slot < TL_MAX_PANELS && kind != TL_MOTION_SWEEP; slot++) {
        const TlPlot *plot = slots >> slot & 1 ? scene->plots[slot] : NULL;
        if (plot && kind == TL_MOTION_TURN && plot->spatial)
            return true;
        for (guint i = 0; plot && kind == TL_MOTION_PLAY && i < plot->layers->len; i++)
            if (tl_layer_is_followed(plot->layers->pdata[i]))
                return true;
    }
    return kind == TL_MOTION_SWEEP ||
           TL_REFUSE(error,
                     kind == TL_MOTION_PLAY
                         ? _("No plot of this figure has a curve for the point to move along.")
                         : _("Only a phase portrait with a third axis turns. The view’s "
                             "“depth” gives it one, as in depth = z."));
}

TlMotion tl_motion_default(const TlScene *scene, TlMotionKind kind, TlSetting setting) {
    const TlExperiment *experiment = scene->experiment;
    TlMotion motion = {kind, setting, .frame_rate = TL_DEFAULT_FRAME_RATE};
    size_t seconds = SWEEP_SECONDS;
    if (kind == TL_MOTION_SWEEP) {
        tl_setting_range(experiment->model, setting, &motion.first, &motion.last);
    } else if (kind == TL_MOTION_TURN) {
        seconds = TURN_SECONDS;
        motion.first = tl_view_camera(experiment->view).turn;
        motion.last = motion.first + 360;
    } else {
        seconds = PLAY_SECONDS;
        const double transient = tl_view_transient(experiment);
        const double span = tl_number_round((experiment->end - experiment->start) * PLAY_SECONDS /
                                                fmax(tl_playback_duration(scene), PLAY_SECONDS),
                                            2);
        motion.first = transient < experiment->end ? transient : experiment->start;
        motion.last = fmin(experiment->end, motion.first + span);
    }
    motion.frame_count = seconds * TL_DEFAULT_FRAME_RATE;
    return motion;
}

double tl_motion_value(const TlMotion *motion, size_t frame) {
    const bool loops =
        motion->kind == TL_MOTION_TURN && fabs(remainder(motion->last - motion->first, 360)) < 1e-9;
    const TlSweepAxis axis = {
        .low = motion->first, .high = motion->last, .count = motion->frame_count + loops};
    return tl_sweep_axis_value(&axis, frame);
}

TlExperiment *tl_motion_experiment(const TlMotion *motion, const TlExperiment *experiment,
                                   size_t frame) {
    TlExperiment *changed = tl_experiment_copy(experiment);
    tl_setting_set(changed, motion->setting, tl_motion_value(motion, frame));
    if (motion->holds_pinned_runs)
        tl_carry_pinned_runs(experiment, changed);
    return changed;
}

bool tl_motion_check(const TlMotion *motion, const TlExperiment *experiment, GError **error) {
    if (motion->frame_count < 1 || motion->frame_count > TL_MAX_FRAMES)
        return TL_REFUSE(error, _("An animation has from 1 to %s frames."),
                         tl_number_count(TL_MAX_FRAMES).text);
    if (!isfinite(motion->last - motion->first))
        return TL_REFUSE(error, _("The first and the last value are too far apart."));
    if (motion->kind == TL_MOTION_PLAY &&
        !(experiment->start <= motion->first && motion->first < motion->last &&
          motion->last <= experiment->end))
        return TL_REFUSE(
            error, _("The point moves forwards within the run, which goes from t = %s to %s."),
            tl_number_shown(experiment->start, 6).text, tl_number_shown(experiment->end, 6).text);
    /* Each setting is valid in one interval, so the ends speak for all frames. */
    for (size_t end = 0; end < 2 && motion->kind == TL_MOTION_SWEEP; end++) {
        g_autoptr(TlExperiment) changed =
            tl_motion_experiment(motion, experiment, end * (motion->frame_count - 1));
        if (!tl_setting_check(experiment->model, motion->setting,
                              end ? motion->last : motion->first, error) ||
            !tl_experiment_check(changed, error))
            return false;
    }
    return true;
}

/* With as many decimals in every frame, so that the digits keep their places. */
static char *make_stamp(const TlMotion *motion, const TlExperiment *experiment, size_t frame) {
    if (motion->kind == TL_MOTION_TURN)
        return NULL;
    double value = tl_motion_value(motion, frame);
    const char *symbol = "t";
    if (motion->kind == TL_MOTION_SWEEP) {
        g_autoptr(TlExperiment) changed = tl_motion_experiment(motion, experiment, frame);
        value = tl_setting_get(changed, motion->setting);
        symbol = tl_setting_symbol(experiment->model, motion->setting);
    }
    const double step =
        fabs(tl_motion_value(motion, MIN(1, motion->frame_count - 1)) - motion->first);
    double decimals = fmax(0, ceil(-log10(step) - 1e-9));
    /* One more unless those are exact, as they are not for steps of 0.25. */
    const double unit = pow(10, -decimals);
    const double rests[] = {remainder(step, unit), remainder(motion->first, unit)};
    if (fabs(rests[0]) + fabs(rests[1]) > 1e-6 * unit)
        decimals++;
    if (!(decimals <= MOST_DECIMALS && fabs(value) < 1e7))
        return g_strdup_printf("%s = %s", symbol, tl_number_shown(value, 6).text);
    g_autofree char *format = g_strdup_printf("%%.%df", (int)decimals);
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(digits, sizeof digits, format, fabs(value));
    return g_strdup_printf("%s = %s%s", symbol, value < 0 ? "−" : "", digits);
}

void tl_motion_mark(const TlMotion *motion, const TlScene *scene, size_t frame, TlFigure *figure) {
    figure->stamp = make_stamp(motion, scene->experiment, frame);
    figure->has_playhead = motion->kind == TL_MOTION_PLAY;
    if (!figure->has_playhead)
        return;
    const double start = scene->experiment->start, span = scene->experiment->end - start;
    const double seconds = (double)motion->frame_count / motion->frame_rate;
    /* The trail is as long as the pace makes it, but no longer than in the window. */
    const double duration =
        fmax(seconds * span / (motion->last - motion->first), tl_playback_duration(scene));
    figure->playhead =
        tl_playback_at(scene, (tl_motion_value(motion, frame) - start) / span, duration);
}
