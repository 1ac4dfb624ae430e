/* Checking every exponent at h/2 would treble a sweep's cost, so a stratified sample is checked. */
#include "analysis/sweep/step-check.h"

#include "base/i18n.h"
#include "base/number.h"
#include "numerics/random.h"

enum {
    FEWEST_CHECKED = 32,
    MOST_CHECKED = 1024,
    RUNS_FOR_EACH = 128,
};

typedef struct {
    TlSweepSink sink;
    const TlSweep *sweep;
    size_t doubtful;
    char *first_place;
} StepCheck;

static bool note_run(TlSweepSink *self, const TlSweepRun *run) {
    StepCheck *check = (StepCheck *)self;
    if (run->measurement->is_made_by_step && check->doubtful++ == 0)
        check->first_place = tl_sweep_describe_place(check->sweep, run->experiment);
    return true;
}

char *tl_sweep_step_warning(const TlSweep *sweep, TlSweepPart part, TlMonitor *monitor) {
    const uint64_t count =
        MIN(part.count, CLAMP(part.count / RUNS_FOR_EACH, FEWEST_CHECKED, MOST_CHECKED));
    /* Equal strides could keep step with the rows of a lattice. */
    uint64_t points[MOST_CHECKED];
    for (uint64_t i = 0; i < count; i++) {
        const uint64_t from = part.count * i / count, to = part.count * (i + 1) / count;
        points[i] = part.first + from + tl_random_bits(0, i) % (to - from);
    }
    TlSweep checked = *sweep;
    checked.measure.checks_step = true;
    StepCheck check = {{note_run, false}, sweep, 0, NULL};
    tl_sweep_run(&checked, (TlSweepPart){0, count, points}, &check.sink, monitor);
    g_autofree char *place = check.first_place;
    if (check.doubtful == 0)
        return NULL;
    return g_strdup_printf(_("The exponent’s sign may come from the step in %s of the %s runs that "
                             "were repeated at h/2, first with %s. Use a smaller step, or "
                             "--uncertainty to check every run."),
                           tl_number_count(check.doubtful).text, tl_number_count(count).text,
                           place);
}
