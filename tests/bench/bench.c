#include "bench/bench.h"

#include "base/number.h"
#include "model/diagnostic.h"

#include <glib/gstdio.h>
#include <math.h>
#include <sys/resource.h>
#include <time.h>

enum {
    LEAST_TURNS = 5,
};

static double seconds_of(struct timeval time) {
    return (double)time.tv_sec + 1e-6 * (double)time.tv_usec;
}

double tl_bench_now(TlClock clock) {
    struct timespec now;
    clock_gettime(clock == TL_CLOCK_CPU ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_MONOTONIC, &now);
    struct rusage children = {0};
    if (clock == TL_CLOCK_CPU)
        getrusage(RUSAGE_CHILDREN, &children);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec + seconds_of(children.ru_utime) +
           seconds_of(children.ru_stime);
}

static double time_once(TlClock clock, TlWork *work) {
    const double start = tl_bench_now(clock);
    work->run(work);
    return tl_bench_now(clock) - start;
}

TlTimes tl_bench_compare(TlClock clock, TlWork *ours, TlWork *baseline) {
    TlTimes best = {INFINITY, INFINITY};
    const double end = tl_bench_now(clock) + 1;
    for (int turn = 0; turn < LEAST_TURNS || tl_bench_now(clock) < end; turn++) {
        best.ours = fmin(best.ours, time_once(clock, ours));
        best.baseline = fmin(best.baseline, time_once(clock, baseline));
    }
    return best;
}

void tl_bench_print_header(void) {
    g_print("| work | ours | against | ratio | target | |\n|---|---|---|---|---|---|\n");
}

void tl_bench_print(TlBenchRow row) {
    const bool is_speed =
        row.kind == TL_TARGET_FASTER || (row.kind == TL_TARGET_NONE && row.ours < row.baseline);
    const double ratio = is_speed ? row.baseline / row.ours : row.ours / row.baseline;
    g_print("| %s | %s %s | %s: %s %s | %s× %s | ", row.work, tl_number_shown(row.ours, 3).text,
            row.unit, row.against, tl_number_shown(row.baseline, 3).text, row.unit,
            tl_number_shown(ratio, 3).text, is_speed ? "faster" : "as much");
    if (row.kind == TL_TARGET_NONE)
        g_print("| |\n");
    else
        g_print("%s %s× | %s |\n", is_speed ? "≥" : "≤", tl_number_shown(row.target, 3).text,
                (is_speed ? ratio >= row.target : ratio <= row.target) ? "met" : "**missed**");
}

void tl_bench_skip(const char *work, const char *reason) {
    g_print("| %s | | %s | | | skipped |\n", work, reason);
}

TlExperiment *tl_bench_experiment(const char *text) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
    if (!model)
        g_error("%s", tl_diagnostic_format(tl_diagnostics_first_error(diagnostics), "model"));
    return tl_experiment_new(model);
}

void tl_bench_remove_folder(const char *folder) {
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
    for (const char *name; files && (name = g_dir_read_name(files));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_remove(path);
    }
    g_rmdir(folder);
}
