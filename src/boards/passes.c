#include "boards/passes.h"

#include "base/i18n.h"
#include "boards/explore/plots.h"
#include "boards/publisher.h"
#include "solver/cost.h"
#include "solver/trajectory.h"

static const double preview_waveform_work = 3e7;

typedef struct {
    TlPublisher publisher;
    TlSlotContent contents[TL_MAX_PANELS];
    uint64_t passes_done;
} Passes;

static void clear_content(TlSlotContent *content) {
    g_clear_pointer(&content->plot, tl_plot_unref);
    g_free(content->summary);
    g_free(content->warning);
    g_free(content->stop);
}

static bool needs_pass(const Passes *passes, size_t slot) {
    const TlSlotContent *content = &passes->contents[slot];
    return tl_publisher_wants(&passes->publisher, slot) && (!content->plot || content->is_rough);
}

static uint64_t progress_mark(const TlPublisher *publisher) {
    return ((const Passes *)publisher)->passes_done;
}

static void fill(const TlPublisher *publisher, TlScene *scene) {
    for (size_t slot = 0; slot < scene->board->slot_count; slot++) {
        const TlSlotContent *content = &((const Passes *)publisher)->contents[slot];
        if (content->plot)
            scene->plots[slot] = tl_plot_ref(content->plot);
        else if (tl_publisher_wants(publisher, slot))
            scene->plots[slot] =
                tl_plot_of_reason(_(scene->board->slots[slot].title), _("Computing…"));
        if (!scene->summary)
            scene->summary = g_strdup(content->summary);
        if (!scene->stop)
            scene->stop = g_strdup(content->stop);
        tl_scene_warn(scene, content->warning);
    }
}

/* False if the job was cancelled. */
static bool make_pass(Passes *passes, const TlSlotMaker *makers, bool is_preview) {
    TlJob *job = &passes->publisher.job;
    for (size_t slot = 0; slot < job->board->slot_count; slot++) {
        if (!needs_pass(passes, slot))
            continue;
        tl_publisher_preview(&passes->publisher);
        TlSlotContent content = {0};
        makers[slot](job, is_preview, &content);
        clear_content(&passes->contents[slot]);
        passes->contents[slot] = content;
        const double done = is_preview ? 0 : (double)(slot + 1) / (double)job->board->slot_count;
        if ((!is_preview && !content.plot) || !tl_monitor_continue(&job->monitor, done))
            return false;
    }
    passes->passes_done++;
    return true;
}

void tl_job_run_passes(TlJob *job, const TlSlotMaker *makers) {
    Passes passes = {.publisher = {.progress_mark = progress_mark, .fill = fill}};
    tl_publisher_begin(&passes.publisher, job);
    tl_publisher_end(&passes.publisher,
                     (!job->wants_previews || make_pass(&passes, makers, true)) &&
                         make_pass(&passes, makers, false));
    for (size_t slot = 0; slot < TL_MAX_PANELS; slot++)
        clear_content(&passes.contents[slot]);
}

void tl_make_waveform_slot(TlJob *job, bool is_preview, TlSlotContent *content) {
    const TlExperiment *experiment = job->experiment;
    const double steps = (experiment->end - experiment->start) / experiment->method.step;
    if (is_preview &&
        steps * tl_step_work(experiment->model, &experiment->method) > preview_waveform_work)
        return;
    content->plot = tl_waveform_plot(job);
    /* The plot marks where a run stops; a run that breaks down mostly does so early. */
    g_autoptr(TlTrajectory) run = tl_trajectory_experiment(experiment, TL_TRAJECTORY_STATES, 2,
                                                           preview_waveform_work / 4, NULL);
    content->stop = tl_outcome_describe_fault(&run->outcome, experiment);
}

TlPlot *tl_content_start(TlSlotContent *content, const char *title, const char *x_label,
                         const char *y_label) {
    content->plot = tl_plot_new(title);
    content->plot->x.label = g_strdup(x_label);
    content->plot->y.label = g_strdup(y_label);
    return content->plot;
}

void tl_content_warn_of_stand_in(TlSlotContent *content, const TlExperiment *experiment) {
    if (!tl_method_has_step(&experiment->method))
        content->warning = g_strdup(_("The reference has no fixed step, so NIM is shown instead."));
}

GPtrArray *tl_plot_start_sheet(TlPlot *plot, size_t column_count) {
    plot->sheet.column_count = column_count;
    plot->sheet.cells = g_ptr_array_new_with_free_func(g_free);
    return plot->sheet.cells;
}
