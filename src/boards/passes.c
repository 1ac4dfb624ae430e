#include "boards/passes.h"

#include "analysis/track/effort.h"
#include "analysis/track/track.h"
#include "base/i18n.h"
#include "boards/explore/plots.h"

static const double preview_waveform_work = 3e7;

static void clear_piece(TlPiece *piece) {
    g_clear_pointer(&piece->plot, tl_plot_unref);
    g_free(piece->summary);
    g_free(piece->warning);
    g_free(piece->stop);
    *piece = (TlPiece){0};
}

static bool is_wanted(const TlJob *job, size_t slot) {
    return job->slots >> slot & 1;
}

static bool is_final(const TlPiece *piece) {
    return piece->plot && !piece->is_rough;
}

/* For a plot that is too slow for the rough pass. */
static TlPlot *placeholder(const TlJob *job, size_t slot) {
    if (!is_wanted(job, slot))
        return NULL;
    return tl_plot_of_reason(_(job->board->slots[slot].title), _("Computing…"));
}

static bool publish(TlJob *job, const TlPiece *pieces) {
    g_autoptr(TlScene) scene = tl_scene_new(job->board, job->experiment);
    scene->is_complete = true;
    for (size_t slot = 0; slot < job->board->slot_count; slot++) {
        const TlPiece *piece = &pieces[slot];
        scene->is_complete &= !is_wanted(job, slot) || is_final(piece);
        scene->plots[slot] = piece->plot ? tl_plot_ref(piece->plot) : placeholder(job, slot);
        if (!scene->summary)
            scene->summary = g_strdup(piece->summary);
        if (!scene->stop)
            scene->stop = g_strdup(piece->stop);
        tl_scene_warn(scene, piece->warning);
    }
    job->publish(job, scene);
    return scene->is_complete;
}

/* False if the job was cancelled. */
static bool make_pass(TlJob *job, const TlPieceMaker *makers, bool is_preview, TlPiece *pieces) {
    for (size_t slot = 0; slot < job->board->slot_count; slot++) {
        if (!is_wanted(job, slot) || is_final(&pieces[slot]))
            continue;
        clear_piece(&pieces[slot]);
        makers[slot](job, is_preview, &pieces[slot]);
        const double done = is_preview ? 0 : (double)(slot + 1) / (double)job->board->slot_count;
        if (!tl_monitor_continue(&job->monitor, done) || (!is_preview && !pieces[slot].plot))
            return false;
    }
    return true;
}

void tl_job_make_pieces(TlJob *job, const TlPieceMaker *makers) {
    TlPiece pieces[TL_MAX_PANELS] = {0};
    const bool is_over =
        job->wants_previews && (!make_pass(job, makers, true, pieces) || publish(job, pieces));
    if (!is_over && make_pass(job, makers, false, pieces))
        publish(job, pieces);
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++)
        clear_piece(&pieces[slot]);
}

void tl_make_waveform_piece(TlJob *job, bool is_preview, TlPiece *piece) {
    const TlExperiment *experiment = job->experiment;
    const double steps = (experiment->end - experiment->start) / experiment->method.step;
    if (is_preview &&
        steps * tl_step_work(experiment->model, &experiment->method) > preview_waveform_work)
        return;
    piece->plot = tl_waveform_plot(job);
    /* The plot marks where a run stops; a run that breaks down mostly does so early. */
    g_autoptr(TlTrack) run =
        tl_track_experiment(experiment, TL_TRACK_STATES, 2, preview_waveform_work / 4, NULL);
    piece->stop = tl_outcome_describe(&run->outcome, experiment);
}

TlPlot *tl_piece_start(TlPiece *piece, const char *title, const char *x_label,
                       const char *y_label) {
    piece->plot = tl_plot_new(title);
    piece->plot->x.label = g_strdup(x_label);
    piece->plot->y.label = g_strdup(y_label);
    return piece->plot;
}

void tl_piece_warn_of_stand_in(TlPiece *piece, const TlExperiment *experiment) {
    if (experiment->method.kind == TL_METHOD_REFERENCE)
        piece->warning = g_strdup(_("The reference has no fixed step, so NIM is shown instead."));
}

GPtrArray *tl_plot_start_sheet(TlPlot *plot, size_t column_count) {
    plot->sheet.column_count = column_count;
    plot->sheet.cells = g_ptr_array_new_with_free_func(g_free);
    return plot->sheet.cells;
}

void tl_axis_fix(TlAxis *axis, double low, double high) {
    axis->is_fixed = true;
    axis->range = (TlRange){low, high};
}
