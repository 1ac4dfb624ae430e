#pragma once

#include "boards/bifurcations/study.h"
#include "boards/board.h"

/* A job that publishes what is ready whenever it reports progress and a picture is due. So previews
 * come by the clock, however slow the model, while the threads work on. A board embeds this struct
 * as its first member, and hands its own work `job` in place of the client's. */
typedef struct TlShow TlShow;
struct TlShow {
    TlJob job;
    TlJob *client;
    /* Grows whenever there is more to show; 0 while that is too little to be worth it. */
    uint64_t (*progress_mark)(const TlShow *self);
    void (*fill)(const TlShow *self, TlScene *scene);

    TlPlot *plots[TL_MAX_PANELS]; /* by slot: those that `fill` need not make again */
    uint64_t plots_kept;
    gint64 begun, due;   /* monotonic microseconds */
    bool holds_progress; /* at 0, during work that is small beside what follows */
    bool has_published;
    uint64_t published_progress_mark;
};

void tl_show_begin(TlShow *show, TlJob *client);
bool tl_show_wants(const TlShow *show, size_t slot);

/* Publishes what is new without waiting for the clock. */
void tl_show_preview(TlShow *show);
/* Publishes the complete scene if the work is done, and frees what the show holds. */
void tl_show_end(TlShow *show, bool is_done);

/* Takes over the plot, for this and all later scenes. */
void tl_show_keep(TlShow *show, size_t slot, TlPlot *plot);

/* Keeps one of the explorer's plots of the present run, if that slot is wanted. False if cancelled.
 */
bool tl_show_present(TlShow *show, size_t slot, TlPlot *(*make)(TlJob *job));

/* The tangent model of the job's model, kept in the cache so that it is compiled only once.
 * TL_ERROR_OPTION if the study can have no exponents. */
const TlModel *tl_job_tangent(TlJob *job, const TlStudy *study, size_t count, GError **error);

/* Fills a scene's summary and warnings from the survey that it shows, which may be NULL. */
void tl_scene_describe_survey(TlScene *scene, const TlSurvey *survey);
