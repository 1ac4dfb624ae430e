/* From a slider's move to the finished pixels of the opening view: what the window's worker does.
 */
#include "bench/bench.h"
#include "boards/board.h"
#include "model/gallery.h"
#include "plot/drawing/raster.h"

#include <malloc.h>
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

typedef struct {
    TlJob job;
    TlScene *scene;
    TlFrame frames[TL_MAX_PANELS];
} Worker;

static bool never_cancel(TlMonitor *self G_GNUC_UNUSED, double fraction_done G_GNUC_UNUSED) {
    return true;
}

static void keep_scene(TlJob *self, TlScene *scene) {
    Worker *worker = (Worker *)self;
    g_clear_pointer(&worker->scene, tl_scene_unref);
    worker->scene = tl_scene_ref(scene);
}

static TlRaster raster_of(const Worker *worker, size_t slot) {
    const TlFrame *frame = &worker->frames[slot];
    return (TlRaster){.plot = worker->scene->plots[slot],
                      .width = slot == 0 ? BOARD_WIDTH : BOARD_WIDTH / 2,
                      .height = slot == 0 ? WAVEFORM_HEIGHT : LOWER_HEIGHT,
                      .fit = frame->width > 0 ? TL_FIT_STEADILY : TL_FIT_AFRESH,
                      .bounds = frame->bounds};
}

static double time_move(Worker *worker) {
    const TlStyle style = {.font_size = 13, .line_width = 1.5};
    const size_t count = worker->job.board->slot_count;
    const double began = tl_bench_now(TL_CLOCK_WALL);
    worker->job.board->compute(&worker->job);
    TlRaster rasters[TL_MAX_PANELS] = {0};
    for (size_t slot = 0; slot < count; slot++)
        rasters[slot] = raster_of(worker, slot);
    tl_rasterise(rasters, count, &style, 1);
    for (size_t slot = 0; slot < count; slot++) {
        worker->frames[slot] = rasters[slot].frame;
        cairo_surface_destroy(rasters[slot].surface);
    }
    return tl_bench_now(TL_CLOCK_WALL) - began;
}

/* One stroke through every point of the phase portrait, in the frame that the plot gave it. Over
 * half of its time goes to fresh pages of memory, unless earlier work has happened to leave them in
 * the heap; so it always starts without them, as in a program that did nothing else. */
static double time_plain_stroke(const Worker *worker) {
    const size_t phase = 1;
    const TlLayer *orbit = worker->scene->plots[phase]->layers->pdata[0];
    malloc_trim(0);
    const double began = tl_bench_now(TL_CLOCK_WALL);
    const TlRaster size = raster_of(worker, phase);
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, size.width, size.height);
    cairo_t *cr = cairo_create(surface);
    cairo_surface_destroy(surface);
    for (guint i = 0; i < orbit->x->len; i++) {
        double x = 0, y = 0;
        tl_frame_to_pixel(&worker->frames[phase], g_array_index(orbit->x, double, i),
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

/* Drags a slider through the opening value, from `spread` below it to as much above. */
static void drag(const char *name, double spread) {
    g_autofree char *text = tl_gallery_text("rossler");
    g_autoptr(TlExperiment) opening = tl_bench_experiment(text);
    g_autoptr(TlExperiment) experiment = tl_experiment_copy(opening);
    g_autoptr(TlJobCache) cache = tl_job_cache_new();
    const TlBoard *board = tl_board_of(experiment);
    Worker worker = {
        .job = {{never_cancel},
                board,
                experiment,
                tl_board_all_slots(board),
                cache,
                false,
                keep_scene},
    };
    for (int i = 0; i < WARM_UP_MOVES; i++)
        time_move(&worker);
    Worker at_opening = worker;
    at_opening.scene = tl_scene_ref(worker.scene);

    TlSetting setting;
    tl_setting_find(experiment->model, name, &setting, NULL);
    double moves[MOVES], strokes[STROKES];
    for (size_t i = 0; i < MOVES; i++) {
        const double offset = spread * (2 * (double)i / (MOVES - 1) - 1);
        tl_setting_set(experiment, setting, tl_setting_get(opening, setting) + offset);
        moves[i] = time_move(&worker);
    }
    for (size_t i = 0; i < STROKES; i++)
        strokes[i] = time_plain_stroke(&at_opening);
    tl_scene_unref(at_opening.scene);
    tl_scene_unref(worker.scene);

    const size_t percents[] = {50, 95};
    for (size_t i = 0; i < G_N_ELEMENTS(percents); i++) {
        g_autofree char *work = g_strdup_printf("slider %s to finished pixels, %s",
                                                tl_setting_symbol(opening->model, setting),
                                                i == 0 ? "median" : "95th percentile");
        tl_bench_print((TlBenchRow){
            work, "one plain Cairo stroke", "ms", 1e3 * percentile(moves, MOVES, percents[i]),
            1e3 * percentile(strokes, STROKES, 50), TL_TARGET_AT_MOST, 0.2});
    }
}

void tl_bench_slider(void) {
    drag("method.theta", 0.5);
    drag("method.h", 0.002);
    drag("c", 1);
}
