/* The opening view of a network, against its run alone. */
#include "bench/bench.h"
#include "boards/board.h"
#include "engine/backend.h"
#include "plot/drawing/raster.h"

#include <math.h>

/* The plots of a 1280×800 window. */
enum {
    BOARD_WIDTH = 960,
    BOARD_HEIGHT = 680,
};

typedef struct {
    TlWork work;
    const TlExperiment *experiment;
} Opening;

/* Every pair has a delay of its own. */
static TlExperiment *oscillators(int count) {
    g_autoptr(GString) text = g_string_new("param K = 1\ntime 0 to 20\n");
    for (int i = 0; i < count; i++) {
        g_string_append_printf(text, "history p%d = %d/5\np%d' = 1 + %d/%d + K/%d*(0", i, i, i, i,
                               4 * count, count);
        for (int j = 0; j < count; j++)
            g_string_append_printf(text, " + sin(p%d(t - 0.5 - %d/%d) - p%d)", j, i * count + j,
                                   count * count, i);
        g_string_append(text, ")\n");
    }
    return tl_bench_experiment(text->str);
}

static TlExperiment *ring(int count) {
    g_autoptr(GString) text = g_string_new("param a = -2, tau = 1\ntime 0 to 20\n");
    for (int i = 0; i < count; i++)
        g_string_append_printf(text,
                               "history v%d = sin(%d/50)\nv%d' = -v%d + a*tanh(v%d(t - tau))\n", i,
                               i, i, i, (i + 1) % count);
    return tl_bench_experiment(text->str);
}

static void run_alone(TlWork *work) {
    const TlExperiment *experiment = ((Opening *)work)->experiment;
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, &(size_t){0}, 1);
    double last = NAN;
    if (tl_solver_sample(solver, &experiment->end, 1, (double *[]){&last}, NULL) != 1)
        g_error("The network's run stopped early.");
}

static void open_view(TlWork *work) {
    const TlExperiment *experiment = ((Opening *)work)->experiment;
    const TlBoard *board = tl_board_of(experiment);
    g_autoptr(TlScene) scene = tl_board_compute(board, experiment, tl_board_all_slots(board), NULL);
    TlRaster rasters[TL_MAX_PANELS] = {0};
    for (size_t slot = 0; slot < board->slot_count; slot++)
        rasters[slot] = (TlRaster){.plot = scene->plots[slot],
                                   .width = BOARD_WIDTH / 2,
                                   .height = BOARD_HEIGHT / 2,
                                   .fit = TL_FIT_AFRESH};
    tl_rasterise(rasters, board->slot_count, &(TlStyle){.font_size = 13, .line_width = 1.5}, 1);
    for (size_t slot = 0; slot < board->slot_count; slot++)
        g_clear_pointer(&rasters[slot].surface, cairo_surface_destroy);
}

/* Takes over the experiment. */
static void measure(const char *name, TlExperiment *experiment) {
    Opening view = {{open_view}, experiment}, run = {{run_alone}, experiment};
    const TlTimes times = tl_bench_compare(TL_CLOCK_CPU, &view.work, &run.work);
    g_autofree char *work = g_strdup_printf("%s, the complete opening view", name);
    tl_bench_print((TlBenchRow){work, "its run", "ms", 1e3 * times.ours, 1e3 * times.baseline,
                                TL_TARGET_AT_MOST, 10});
    tl_experiment_free(experiment);
}

void tl_bench_opening(void) {
    /* As in the window: forced, it would also compile the formulas that are evaluated just once. */
    tl_backend_choose(TL_BACKEND_AUTOMATIC);
    measure("32 phase oscillators", oscillators(32));
    measure("100 phase oscillators", oscillators(100));
    measure("a ring of 2,000 neurons", ring(2000));
}
