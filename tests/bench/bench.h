#pragma once

#include "model/experiment.h"

/* The topics, each in a file of its own and listed in main.c. They begin with native code forced
 * and the widest vectors. */
void tl_bench_run(void);
void tl_bench_noise(void);
void tl_bench_kinds(void);
void tl_bench_network(void);
void tl_bench_sweep(void);
void tl_bench_xppaut(void);
void tl_bench_slider(void);
void tl_bench_fit(void);
void tl_bench_opening(void);
void tl_bench_desolve(void);
void tl_bench_true_solution(void);
void tl_bench_stiff(void);
void tl_bench_continuation(void);

typedef enum {
    TL_CLOCK_CPU, /* of the process and of the children it has waited for */
    TL_CLOCK_WALL,
} TlClock;

/* In seconds. */
double tl_bench_now(TlClock clock);

/* Something to time. One with state embeds this struct as its first member. */
typedef struct TlWork TlWork;
struct TlWork {
    void (*run)(TlWork *self);
};

typedef struct {
    double ours, baseline; /* seconds */
} TlTimes;

/* The best times of the two, which are run in turns for about a second and at least five times, so
 * that both meet the same machine. */
TlTimes tl_bench_compare(TlClock clock, TlWork *ours, TlWork *baseline);

typedef enum {
    TL_TARGET_AT_MOST, /* ours / baseline ≤ target */
    TL_TARGET_FASTER,  /* baseline / ours ≥ target */
    TL_TARGET_NONE,    /* only shown */
} TlTarget;

/* One row of the Markdown table. The two figures are in `unit`, such as "ns/step". */
typedef struct {
    const char *work, *against, *unit;
    double ours, baseline;
    TlTarget kind;
    double target;
} TlBenchRow;

void tl_bench_print_header(void);
void tl_bench_print(TlBenchRow row);
/* A row that cannot be measured here, as when a peer is not installed. */
void tl_bench_skip(const char *work, const char *reason);

/* Ends the program if the text has an error. */
TlExperiment *tl_bench_experiment(const char *text);

/* Removes a temporary folder with the files in it. */
void tl_bench_remove_folder(const char *folder);

/* Runs an R script beside the file model.c, and returns the words that it prints; none if it fails.
 */
GStrv tl_bench_run_r(const char *model, const char *script);
/* Times `ours` against `xppaut -silent` on an .ode text that ends at t = `end`. If that cannot be
 * done it prints `work` as skipped and returns false. */
bool tl_bench_against_xppaut(const char *work, const char *text, const char *end, TlWork *ours,
                             TlTimes *times);
