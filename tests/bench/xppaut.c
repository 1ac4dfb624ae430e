#include "bench/baseline.h"
#include "bench/run.h"

enum {
    /* Enough for the start of its process not to count. */
    STEPS = 2000000,
};

static const char WORK[] = "Rössler, one run";

/* Heun's method, which has two evaluations to our three, writing one row in a thousand. */
static const char MODEL[] = "x'=-y-z\ny'=x+a*delay(y,tau)\nz'=b+z*(x-c)\n"
                            "par c=7.9,a=0.2,b=0.2,tau=1\n"
                            "x(0)=0.0001\ny(0)=0.0001\nz(0)=0.0001\n"
                            "@ meth=modeuler,dt=0.01,total=20000,nout=1000,delay=2,bound=1e6\n"
                            "done\n";

typedef struct {
    TlWork work;
    const char *folder;
} Peer;

static void run_peer(TlWork *self) {
    const char *command[] = {"xppaut", "model.ode", "-silent", NULL};
    g_spawn_sync(((Peer *)self)->folder, (char **)command, NULL,
                 G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_STDERR_TO_DEV_NULL,
                 NULL, NULL, NULL, NULL, NULL, NULL);
}

static bool reached_the_end(const char *folder, const char *end) {
    g_autofree char *last = g_strconcat("\n", end, " ", NULL);
    g_autofree char *path = g_build_filename(folder, "output.dat", NULL);
    g_autofree char *rows = NULL;
    return g_file_get_contents(path, &rows, NULL, NULL) && g_strrstr(rows, last);
}

bool tl_bench_against_xppaut(const char *work, const char *text, const char *end, TlWork *ours,
                             TlTimes *times) {
    g_autofree char *program = g_find_program_in_path("xppaut");
    g_autofree char *folder = program ? g_dir_make_tmp("thetalag-bench-XXXXXX", NULL) : NULL;
    if (!folder) {
        tl_bench_skip(work, program ? "no temporary folder" : "xppaut is not installed");
        return false;
    }
    g_autofree char *path = g_build_filename(folder, "model.ode", NULL);
    g_file_set_contents(path, text, -1, NULL);
    Peer peer = {{run_peer}, folder};
    *times = tl_bench_compare(TL_CLOCK_CPU, ours, &peer.work);
    const bool has_finished = reached_the_end(folder, end);
    if (!has_finished)
        tl_bench_skip(work, "xppaut did not finish its run");
    tl_bench_remove_folder(folder);
    return has_finished;
}

void tl_bench_xppaut(void) {
    g_auto(TlRunWork) typed = tl_run_work(tl_baseline_rossler.text, STEPS);
    TlTimes times;
    if (tl_bench_against_xppaut(WORK, MODEL, "20000", &typed.work, &times))
        tl_bench_print((TlBenchRow){WORK, "`xppaut -silent`", "ns/step", times.ours * 1e9 / STEPS,
                                    times.baseline * 1e9 / STEPS, TL_TARGET_FASTER, 10});
}
