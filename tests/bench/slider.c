/* From a slider's move to the finished pixels of the opening view: what the window's worker does.
 */
#include "bench/bench.h"
#include "boards/board.h"
#include "model/gallery.h"
#include "plot/drawing/raster.h"

#include <malloc.h>
#include <math.h>
#include <stdlib.h>

enum {
    WARM_UP_MOVES = 3,
    MOVES = 100,
    STROKES = 5,
    /* The plots of a 1280×800 window. */
    BOARD_WIDTH = 960,
    WAVEFORM_HEIGHT = 310,
    LOWER_HEIGHT = 390,
};

enum {
    WAVEFORM,
    PHASE,
    ERRORS,
};

/* As in the window, a painter draws each scene while the job goes on. */
typedef struct {
    TlJob job;
    TlScene *scene;
    TlFrame frames[TL_MAX_PANELS];
    GThreadPool *painter; /* one lasting thread, which keeps its fonts */
    GAsyncQueue *painted;
    size_t pushed;
    double shown[TL_MAX_PANELS]; /* when each slot first had its new plot in this move; or 0 */
} Worker;

typedef struct {
    double run, errors; /* seconds until each is on show */
} Move;

static bool never_cancel(TlMonitor *self G_GNUC_UNUSED, double fraction_done G_GNUC_UNUSED) {
    return true;
}

static void keep_scene(TlJob *self, TlScene *scene) {
    Worker *worker = (Worker *)self;
    g_clear_pointer(&worker->scene, tl_scene_unref);
    worker->scene = tl_scene_ref(scene);
    worker->pushed++;
    g_thread_pool_push(worker->painter, tl_scene_ref(scene), NULL);
}

static TlRaster raster_of(const Worker *worker, const TlScene *scene, size_t slot) {
    const TlFrame *frame = &worker->frames[slot];
    return (TlRaster){.plot = scene->plots[slot],
                      .width = slot == WAVEFORM ? BOARD_WIDTH : BOARD_WIDTH / 2,
                      .height = slot == WAVEFORM ? WAVEFORM_HEIGHT : LOWER_HEIGHT,
                      .fit = frame->width > 0 ? TL_FIT_STEADILY : TL_FIT_AFRESH,
                      .bounds = frame->bounds};
}

static void paint(Worker *worker, const TlScene *scene, size_t first, size_t last) {
    const TlStyle style = {.font_size = 13, .line_width = 1.5};
    TlRaster rasters[TL_MAX_PANELS] = {0};
    for (size_t slot = first; slot <= last; slot++)
        rasters[slot] = raster_of(worker, scene, slot);
    tl_rasterise(rasters + first, last + 1 - first, &style, 1);
    for (size_t slot = first; slot <= last; slot++) {
        worker->frames[slot] = rasters[slot].frame;
        cairo_surface_destroy(rasters[slot].surface);
    }
}

/* While a slider moves, the window paints each plot once for each position. */
static void paint_news(gpointer data, gpointer pool_data) {
    Worker *worker = pool_data;
    g_autoptr(TlScene) scene = data;
    const size_t first = worker->shown[WAVEFORM] > 0 ? ERRORS : WAVEFORM;
    const bool has_errors = !scene->stale_slots && (scene->looks_complete || scene->is_complete);
    const size_t last = has_errors && worker->shown[ERRORS] == 0 ? ERRORS : PHASE;
    if (first <= last)
        paint(worker, scene, first, last);
    for (size_t slot = first; slot <= last; slot++)
        worker->shown[slot] = tl_bench_now(TL_CLOCK_WALL);
    g_async_queue_push(worker->painted, worker);
}

static Move time_move(Worker *worker) {
    worker->shown[WAVEFORM] = worker->shown[ERRORS] = 0;
    const double began = tl_bench_now(TL_CLOCK_WALL);
    tl_job_run(&worker->job);
    for (; worker->pushed > 0; worker->pushed--)
        g_async_queue_pop(worker->painted);
    return (Move){worker->shown[WAVEFORM] - began, worker->shown[ERRORS] - began};
}

/* One stroke through every point of the phase portrait, in the frame that the plot gave it. Over
 * half of its time goes to fresh pages of memory, unless earlier work has happened to leave them in
 * the heap; so it always starts without them, as in a program that did nothing else. */
static double time_plain_stroke(const Worker *worker) {
    const TlLayer *orbit = worker->scene->plots[PHASE]->layers->pdata[0];
    malloc_trim(0);
    const double began = tl_bench_now(TL_CLOCK_WALL);
    const TlRaster size = raster_of(worker, worker->scene, PHASE);
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, size.width, size.height);
    cairo_t *cr = cairo_create(surface);
    cairo_surface_destroy(surface);
    for (guint i = 0; i < orbit->x->len; i++) {
        double x = 0, y = 0;
        tl_frame_to_pixel(&worker->frames[PHASE], g_array_index(orbit->x, double, i),
                          g_array_index(orbit->y, double, i), &x, &y);
        cairo_line_to(cr, x, y);
    }
    cairo_set_line_width(cr, 1.5);
    cairo_stroke(cr);
    cairo_destroy(cr);
    return tl_bench_now(TL_CLOCK_WALL) - began;
}

static int compare_times(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static double percentile(double *times, size_t count, size_t percent) {
    qsort(times, count, sizeof *times, compare_times);
    return times[(count - 1) * percent / 100];
}

static void print_rows(const char *what, double *times, double stroke, double target) {
    const size_t percents[] = {50, 95};
    for (size_t i = 0; i < G_N_ELEMENTS(percents); i++) {
        g_autofree char *work =
            g_strdup_printf("%s, %s", what, i == 0 ? "median" : "95th percentile");
        tl_bench_print((TlBenchRow){work, "one plain Cairo stroke", "ms",
                                    1e3 * percentile(times, MOVES, percents[i]), 1e3 * stroke,
                                    TL_TARGET_AT_MOST, target});
    }
}

/* Drags a slider through the opening value, from `spread` below it to as much above. */
static void drag(Worker *worker, TlExperiment *experiment, const char *name, double spread,
                 double stroke) {
    TlSetting setting;
    tl_setting_find(experiment->model, name, &setting, NULL);
    const double opening = tl_setting_get(experiment, setting);
    double runs[MOVES], errors[MOVES];
    for (int i = -WARM_UP_MOVES; i < MOVES; i++) {
        tl_setting_set(experiment, setting,
                       opening + spread * (2 * fabs((double)i) / (MOVES - 1) - 1));
        const Move move = time_move(worker);
        runs[MAX(i, 0)] = move.run;
        errors[MAX(i, 0)] = move.errors;
    }
    tl_setting_set(experiment, setting, opening);
    const char *symbol = tl_setting_symbol(experiment->model, setting);
    g_autofree char *run = g_strdup_printf("slider %s to the waveform and portrait", symbol);
    g_autofree char *error = g_strdup_printf("slider %s to the error curves", symbol);
    print_rows(run, runs, stroke, 0.1);
    print_rows(error, errors, stroke, 0.2);
}

static void turn(Worker *worker, TlExperiment *experiment, double stroke) {
    tl_view_set(experiment->view, "depth", "z");
    time_move(worker);
    double turns[MOVES];
    for (size_t i = 0; i < MOVES; i++) {
        const double began = tl_bench_now(TL_CLOCK_WALL);
        tl_view_set_camera(experiment->view, &(TlCamera){360.0 * (double)i / MOVES, 20});
        g_autoptr(TlScene) turned = tl_scene_with_view(worker->scene, experiment->view);
        paint(worker, turned, PHASE, PHASE);
        turns[i] = tl_bench_now(TL_CLOCK_WALL) - began;
    }
    print_rows("turning the portrait", turns, stroke, 0.1);
}

void tl_bench_slider(void) {
    g_autofree char *text = tl_gallery_text("rossler");
    g_autoptr(TlExperiment) experiment = tl_bench_experiment(text);
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    const TlBoard *board = tl_board_of(experiment);
    Worker worker = {
        .job =
            {{never_cancel}, board, experiment, tl_board_all_slots(board), cache, true, keep_scene},
        .painter = g_thread_pool_new(paint_news, &worker, 1, TRUE, NULL),
        .painted = g_async_queue_new(),
    };
    /* The first job may be slow enough for a preview, whose axes do not hold the whole orbit. */
    time_move(&worker);
    worker.frames[WAVEFORM] = worker.frames[PHASE] = (TlFrame){0};
    time_move(&worker);
    double strokes[STROKES];
    for (size_t i = 0; i < STROKES; i++)
        strokes[i] = time_plain_stroke(&worker);
    const double stroke = percentile(strokes, STROKES, 50);
    drag(&worker, experiment, "method.theta", 0.5, stroke);
    drag(&worker, experiment, "method.h", 0.002, stroke);
    drag(&worker, experiment, "c", 1, stroke);
    turn(&worker, experiment, stroke);
    g_thread_pool_free(worker.painter, FALSE, TRUE);
    g_async_queue_unref(worker.painted);
    tl_scene_unref(worker.scene);
}
