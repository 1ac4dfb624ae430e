#include "app/core/solving.h"

#include "app/core/worker.h"

/* A job expected to end this soon is neither cancelled nor previewed, so that a drag shows whole
 * pictures and does not flicker between halves. */
static const double quick_seconds = 0.15;
/* While a slider never rests, a quick job is let finish this often, so that its errors follow too.
 */
static const double complete_every_seconds = 0.3;
/* A job that has shown nothing by now gives way to a newer one all the same. */
static const double patience_seconds = 1.0;
static const double report_seconds = 0.05;

struct _TlSolving {
    GObject parent_instance;
    TlSession *session;
    TlWorker *worker;
    TlJobCache *cache; /* only the worker's thread touches it */
    TlScene *scene;
    TlSolvingStatus status;
    const TlBoard *board;
    uint64_t serial;       /* of the newest request */
    uint64_t first_serial; /* scenes of earlier requests belong to another document */
    gint64 completed_at;   /* when the plots were last all current */
    bool ran_zoomed;       /* the newest request had a zoom, which a board may have computed for */
};

G_DEFINE_FINAL_TYPE(TlSolving, tl_solving, G_TYPE_OBJECT)

static guint scene_signal, status_signal;

/* News from the worker. */
typedef struct {
    TlTask task;
    TlSolving *solving;
    uint64_t serial;
    TlScene *scene; /* may be NULL */
    double fraction, seconds;
} Report;

typedef struct {
    TlJob job;
    TlWorker *worker;
    Report *news; /* what has not been sent yet */
    gint64 started;
    double reported_at;
    bool has_shown, has_shown_run;
    bool must_finish; /* if it is quick */
} SolvingWatch;

typedef struct {
    Report last_report;
    TlExperiment *experiment;
    TlJobCache *cache;
    gint64 completed_at;
} BoardRequest;

static void deliver(TlTask *task) {
    Report *report = (Report *)task;
    TlSolving *self = report->solving;
    if (report->serial < self->first_serial)
        return;
    self->status.fraction = report->fraction;
    self->status.seconds = report->seconds;
    if (report->scene) {
        g_clear_pointer(&self->scene, tl_scene_unref);
        self->scene = g_steal_pointer(&report->scene);
        self->status.is_current = report->serial == self->serial;
        if (self->scene->is_complete)
            self->completed_at = g_get_monotonic_time();
        if (self->status.is_current && self->scene->is_complete)
            self->status.state = TL_SOLVING_DONE;
        g_signal_emit(self, scene_signal, 0);
    }
    g_signal_emit(self, status_signal, 0);
}

static void free_report(TlTask *task) {
    g_clear_pointer(&((Report *)task)->scene, tl_scene_unref);
    g_free(task);
}

static double seconds_since(gint64 start) {
    return (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
}

/* Sends the news if the job is slow enough to need it. Returns whether the job should go on. */
static bool review(SolvingWatch *watch) {
    Report *news = watch->news;
    news->seconds = seconds_since(watch->started);
    const bool is_slow = news->seconds > quick_seconds * news->fraction;
    const bool is_complete = news->scene && news->scene->is_complete;
    const bool is_due = news->scene || news->seconds - watch->reported_at > report_seconds;

    const bool is_whole = news->scene && news->scene->looks_complete;
    watch->has_shown_run |= is_whole;
    if (is_whole || (is_slow && is_due && !is_complete)) {
        Report *report = g_memdup2(news, sizeof *news);
        report->task = (TlTask){.finish = deliver, .free = free_report};
        watch->has_shown |= news->scene != NULL;
        watch->reported_at = news->seconds;
        news->scene = NULL;
        tl_worker_reply(watch->worker, &report->task);
    }
    const bool has_shown_enough = watch->has_shown_run
                                      ? !watch->must_finish || news->seconds > quick_seconds / 3
                                      : is_slow && watch->has_shown;
    const bool may_give_way = has_shown_enough || news->seconds > patience_seconds;
    return !tl_worker_is_cancelled(watch->worker) &&
           !(may_give_way && tl_worker_has_waiting(watch->worker));
}

static bool note_progress(TlMonitor *monitor, double fraction) {
    SolvingWatch *watch = (SolvingWatch *)monitor;
    watch->news->fraction = CLAMP(fraction, 0, 1);
    return review(watch);
}

static void note_scene(TlJob *job, TlScene *scene) {
    SolvingWatch *watch = (SolvingWatch *)job;
    g_clear_pointer(&watch->news->scene, tl_scene_unref);
    watch->news->scene = tl_scene_ref(scene);
    review(watch);
}

static void run_request(TlTask *task, TlWorker *worker) {
    BoardRequest *request = (BoardRequest *)task;
    const TlBoard *board = tl_board_of(request->experiment);
    SolvingWatch watch = {
        .job = {.monitor = {note_progress},
                .board = board,
                .experiment = request->experiment,
                .slots = tl_board_all_slots(board),
                .cache = request->cache,
                .wants_previews = true,
                .publish = note_scene},
        .worker = worker,
        .news = &request->last_report,
        .started = g_get_monotonic_time(),
        .must_finish = seconds_since(request->completed_at) > complete_every_seconds,
    };
    tl_job_run(&watch.job);
}

static void free_request(TlTask *task) {
    tl_experiment_free(((BoardRequest *)task)->experiment);
    free_report(task);
}

static bool has_zoom(const TlExperiment *experiment, const TlBoard *board) {
    TlBounds zoom;
    for (size_t i = 0; i < board->slot_count; i++)
        if (tl_view_get_zoom(experiment->view, board->slots[i].name, &zoom))
            return true;
    return false;
}

void tl_solving_restart(TlSolving *self) {
    const TlExperiment *experiment = tl_session_experiment(self->session);
    const TlBoard *board = tl_board_of(experiment);
    if (board != self->board)
        tl_worker_cancel(self->worker);
    self->board = board;
    self->ran_zoomed = has_zoom(experiment, board);

    BoardRequest *request = g_new(BoardRequest, 1);
    *request = (BoardRequest){
        .last_report = {.task = {run_request, deliver, free_request},
                        .solving = self,
                        .serial = ++self->serial},
        .experiment = tl_experiment_copy(experiment),
        .cache = self->cache,
        .completed_at = self->completed_at,
    };
    if (self->status.state == TL_SOLVING_DONE)
        request->completed_at = self->completed_at = g_get_monotonic_time();
    tl_worker_submit(self->worker, &request->last_report.task);
    if (self->status.state != TL_SOLVING_BUSY)
        self->status = (TlSolvingStatus){.state = TL_SOLVING_BUSY};
    self->status.is_current = false;
    g_signal_emit(self, status_signal, 0);
}

void tl_solving_stop(TlSolving *self) {
    if (self->status.state != TL_SOLVING_BUSY)
        return;
    tl_worker_cancel(self->worker);
    self->status.state = TL_SOLVING_STOPPED;
    g_signal_emit(self, status_signal, 0);
}

static bool zoom_needs_computing(const TlSolving *self) {
    for (size_t i = 0; self->scene && i < TL_MAX_PANELS; i++)
        if (self->scene->plots[i] && self->scene->plots[i]->refines_on_zoom)
            return true;
    return self->ran_zoomed;
}

static void follow_session(TlSolving *self, unsigned changes) {
    if (changes & TL_CHANGE_OPENED) {
        tl_worker_cancel(self->worker);
        self->first_serial = self->serial + 1;
    }
    if ((changes & (TL_CHANGE_MODEL | TL_CHANGE_SETTINGS | TL_CHANGE_VIEW)) ||
        ((changes & TL_CHANGE_ZOOM) && zoom_needs_computing(self)))
        tl_solving_restart(self);
}

TlScene *tl_solving_scene(TlSolving *self) {
    return self->scene;
}

TlSolvingStatus tl_solving_status(TlSolving *self) {
    return self->status;
}

static void tl_solving_finalize(GObject *object) {
    TlSolving *self = TL_SOLVING(object);
    tl_worker_free(self->worker);
    tl_job_cache_free(self->cache);
    g_clear_pointer(&self->scene, tl_scene_unref);
    g_object_unref(self->session);
    G_OBJECT_CLASS(tl_solving_parent_class)->finalize(object);
}

static void tl_solving_class_init(TlSolvingClass *class) {
    G_OBJECT_CLASS(class)->finalize = tl_solving_finalize;
    scene_signal = g_signal_new("scene-changed", TL_TYPE_SOLVING, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
    status_signal = g_signal_new("status-changed", TL_TYPE_SOLVING, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 0);
}

static void tl_solving_init(TlSolving *self) {
    self->worker = tl_worker_new();
    self->cache = tl_job_cache_new();
}

TlSolving *tl_solving_new(TlSession *session) {
    TlSolving *self = g_object_new(TL_TYPE_SOLVING, NULL);
    self->session = g_object_ref(session);
    g_signal_connect_object(session, "changed", G_CALLBACK(follow_session), self,
                            G_CONNECT_SWAPPED);
    tl_solving_restart(self);
    return self;
}
