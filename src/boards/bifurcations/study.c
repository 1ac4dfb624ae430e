#include "boards/bifurcations/study.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/bifurcations/axes.h"
#include "boards/board.h"
#include "solver/cost.h"

#include <math.h>

enum {
    KIND_COUNT = TL_MEASURE_LYAPUNOV + 1,
    DRAFT_MAXIMA = 24,
    WIGGLES_IN_A_TURN = 32,
    MOST_PILOT_STRETCH = 64,
};

/* Costs in seconds, as tl_run_cost has them. */
static const double SKETCH_RUN_COST = 2.5e-4;
static const double MOST_RUN_COST = 0.5;
static const double EXPONENT_COST = 4; /* times that of the plain run */

typedef struct {
    size_t most_side;
    double seconds;       /* for one sweep */
    double stretched_run; /* runs are lengthened only up to this cost */
    double wanted_maxima;
} Budget;

/* By detail, then by the number of axes. */
static const Budget BUDGETS[][TL_MAX_AXES + 1] = {
    [TL_DETAIL_COARSE] = {{1, 0, 4e-4, 100}, {256, 0.1, 4e-4, 0}, {32, 0.1, 1e-4, 0}},
    [TL_DETAIL_NORMAL] = {{1, 0, 4e-3, 1500}, {2048, 3, 3e-3, 150}, {256, 10, 5e-4, 80}},
    [TL_DETAIL_FINE] = {{1, 0, 4e-2, 10000}, {4096, 40, 2e-2, 500}, {512, 200, 4e-3, 160}},
};
static const size_t LEAST_SIDES[TL_MAX_AXES + 1] = {1, 32, 8};

struct TlStudy {
    TlSweep request; /* the swept settings are at their low ends */
    double run_cost; /* of the dearest run, before any stretching */
    double stretch;  /* the pilot's so far */
    double maxima;   /* in a typical run of that length */
    bool is_planned;
    TlSweep stages[TL_STAGE_COUNT]; /* each owns its experiment, or has none */
    TlNestedSweep *nested[KIND_COUNT][TL_STAGE_COUNT];
    const TlModel *tangent;
};

static void sweep_clear(TlSweep *sweep) {
    if (sweep->experiment)
        tl_experiment_free((TlExperiment *)g_steal_pointer(&sweep->experiment));
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TlSweep, sweep_clear)

static void study_free(gpointer data) {
    TlStudy *study = data;
    for (size_t stage = 0; stage < TL_STAGE_COUNT; stage++) {
        for (size_t kind = 0; kind < KIND_COUNT; kind++)
            g_clear_pointer(&study->nested[kind][stage], tl_nested_sweep_free);
        sweep_clear(&study->stages[stage]);
    }
    sweep_clear(&study->request);
    g_clear_pointer(&study->tangent, tl_model_unref);
    g_free(study);
}

static bool same_request(const TlSweep *a, const TlSweep *b) {
    for (size_t i = 0; i < a->axis_count; i++) {
        const TlSweepAxis *first = &a->axes[i];
        const TlSweepAxis *second = &b->axes[i];
        if (!tl_same_setting(first->setting, second->setting) || first->low != second->low ||
            first->high != second->high)
            return false;
    }
    return tl_experiment_same_run(a->experiment, b->experiment) &&
           tl_view_detail(a->experiment) == tl_view_detail(b->experiment) &&
           a->measure.skip == b->measure.skip && a->measure.quantity == b->measure.quantity;
}

/* The request with its runs, and their transients, `factor` times as long. */
static TlSweep stretched(const TlSweep *request, double factor) {
    TlSweep sweep = *request;
    TlExperiment *experiment = tl_experiment_copy(request->experiment);
    if (factor != 1) {
        experiment->end = experiment->start + factor * (experiment->end - experiment->start);
        sweep.measure.skip = experiment->start + factor * (sweep.measure.skip - experiment->start);
    }
    sweep.experiment = experiment;
    return sweep;
}

/* First a step up to the model's own, then a shorter time. */
static void plan_sketch(TlStudy *study) {
    const double excess = study->run_cost / SKETCH_RUN_COST;
    if (excess < 3)
        return;
    const TlExperiment *asked = study->request.experiment;
    double coarsening = tl_method_has_step(&asked->method)
                            ? CLAMP(asked->model->method.step / asked->method.step, 1, excess)
                            : 1;
    for (size_t i = 0; i < study->request.axis_count; i++) {
        if (study->request.axes[i].setting.kind == TL_SETTING_STEP)
            coarsening = 1;
    }
    TlSweep *sketch = &study->stages[TL_STAGE_SKETCH];
    *sketch = stretched(&study->request, coarsening / excess);
    ((TlExperiment *)sketch->experiment)->method.step *= coarsening;
    if (!tl_sweep_check(sketch, NULL))
        sweep_clear(sketch);
}

TlStudy *tl_study_of(TlJob *job, const TlSweepAxis *axes, size_t axis_count, size_t quantity,
                     GError **error) {
    g_assert(axis_count <= TL_MAX_AXES);
    TlExperiment *experiment = tl_experiment_copy(job->experiment);
    g_auto(TlSweep) request = {
        .experiment = experiment,
        .axis_count = axis_count,
        .measure = {.skip = tl_default_skip(experiment), .quantity = quantity},
    };
    for (size_t i = 0; i < axis_count; i++) {
        request.axes[i] = axes[i];
        request.axes[i].count = 2;
        tl_setting_set(experiment, axes[i].setting, axes[i].low);
    }
    TlStudy *study = tl_job_cache_get(job->cache, job->board->name);
    if (study && same_request(&study->request, &request))
        return study;
    if (!tl_sweep_check(&request, error))
        return NULL;
    const double run_cost = tl_run_cost(experiment);
    if (run_cost > MOST_RUN_COST) {
        g_set_error_literal(
            error, TL_ERROR, TL_ERROR_OPTION,
            tl_method_has_step(&experiment->method)
                ? _("These runs are too long for the window. Choose a larger h or an earlier end, "
                    "or use the commands sweep and lyapunov of thetalag-cli.")
                : _("These runs are too long for the window. Choose a looser tolerance or an "
                    "earlier end, or use the command sweep of thetalag-cli."));
        return NULL;
    }

    study = g_new0(TlStudy, 1);
    study->request = stretched(&request, 1);
    study->run_cost = run_cost;
    study->stretch = 1;
    plan_sketch(study);
    tl_job_cache_set(job->cache, job->board->name, study, study_free);
    return study;
}

bool tl_study_check_exponents(const TlStudy *study, GError **error) {
    TlSweep sweep = study->request;
    sweep.measure.kind = TL_MEASURE_LYAPUNOV;
    return tl_sweep_check(&sweep, error);
}

static const Budget *budget_of(const TlStudy *study) {
    return &BUDGETS[tl_view_detail(study->request.experiment)][study->request.axis_count];
}

static bool can_stretch(const TlStudy *study, double factor) {
    g_auto(TlSweep) sweep = stretched(&study->request, factor);
    /* The budgets are meant for lanes, and would leave a lone run without them too short. */
    const TlSolverType *type = tl_solver_type(&sweep.experiment->method);
    const bool is_lone =
        sweep.axis_count == 0 && !(type->has_lanes && type->has_lanes(sweep.experiment->model));
    return factor * study->run_cost <= (is_lone ? 25 : 1) * budget_of(study)->stretched_run &&
           tl_sweep_check(&sweep, NULL);
}

/* The mean number of maxima in the runs that have some; negative if all runs stopped. */
static double typical_maxima(const TlNestedSweep *pilot) {
    double maxima = 0;
    size_t oscillating = 0;
    size_t stopped = 0;
    for (size_t i = 0; i < tl_nested_sweep_size(pilot); i++) {
        const TlSweepPoint *point = tl_nested_sweep_point(pilot, i);
        maxima += (double)point->peak_count;
        oscillating += point->peak_count > 0;
        stopped += point->has_stopped;
    }
    return stopped == tl_nested_sweep_size(pilot) ? -1 : maxima / (double)MAX(oscillating, 1);
}

/* Lengthens a few runs until they have enough maxima for a draft. */
static bool run_pilot(TlStudy *study, TlMonitor *monitor) {
    for (;;) {
        g_auto(TlSweep) sweep = stretched(&study->request, study->stretch);
        g_autoptr(TlNestedSweep) pilot = tl_nested_sweep_new(&sweep, LEAST_SIDES[sweep.axis_count]);
        if (!tl_nested_sweep_refine(pilot, SIZE_MAX, monitor))
            return false;
        const double maxima = typical_maxima(pilot);
        if (maxima < 0) {
            study->stretch = MAX(study->stretch / 4, 1);
            study->maxima = 0;
            return true;
        }
        study->maxima = maxima;
        if (maxima >= DRAFT_MAXIMA || study->stretch >= MOST_PILOT_STRETCH ||
            !can_stretch(study, 4 * study->stretch))
            return true;
        study->stretch *= 4;
    }
}

bool tl_study_plan(TlStudy *study, TlMonitor *monitor) {
    if (study->is_planned)
        return true;
    /* A lone run's spacing of maxima is wanted even when it cannot be lengthened. */
    if ((can_stretch(study, 2) || study->request.axis_count == 0) && !run_pilot(study, monitor))
        return false;
    /* The wiggles of a noisy run tell nothing of how many turns it makes. */
    const bool is_spectrum_of_noise =
        study->request.axis_count == 0 && study->request.experiment->model->noise_term_count > 0;
    const double wanted =
        budget_of(study)->wanted_maxima * (is_spectrum_of_noise ? WIGGLES_IN_A_TURN : 1);
    double further = 1;
    while (study->maxima > 0 && further * study->maxima < wanted &&
           can_stretch(study, 2 * further * study->stretch))
        further *= 2;
    if (further > 1)
        study->stages[TL_STAGE_DRAFT] = stretched(&study->request, study->stretch);
    study->stages[TL_STAGE_FINAL] = stretched(&study->request, further * study->stretch);
    study->is_planned = true;
    return true;
}

const TlSweep *tl_study_sweep(const TlStudy *study, TlStage stage) {
    return study->stages[stage].experiment ? &study->stages[stage] : NULL;
}

double tl_study_steps_between_maxima(const TlStudy *study) {
    const TlExperiment *experiment = study->request.experiment;
    const double steps = (experiment->end - study->request.measure.skip) / experiment->method.step;
    return study->maxima > 0 ? study->stretch * steps / study->maxima : 0;
}

static size_t affordable_side(const TlStudy *study, const TlSweep *sweep) {
    const Budget *budget = budget_of(study);
    const bool is_exponent = sweep->measure.kind == TL_MEASURE_LYAPUNOV;
    const double cost = tl_run_cost(sweep->experiment) *
                        (is_exponent ? EXPONENT_COST * (sweep->measure.checks_step ? 3 : 1) : 1);
    /* A curve needs fewer points than a cloud. */
    size_t side = budget->most_side / (is_exponent && sweep->axis_count == 1 ? 4 : 1);
    while (side > LEAST_SIDES[sweep->axis_count] &&
           pow((double)side, (double)sweep->axis_count) * cost > budget->seconds)
        side /= 2;
    return side;
}

bool tl_study_refine(TlStudy *study, TlMeasureKind kind, const TlModel *tangent, TlStage stage,
                     size_t side, TlMonitor *monitor) {
    TlMonitorPart planning = tl_monitor_part(monitor, 0, 0);
    if (stage != TL_STAGE_SKETCH && !tl_study_plan(study, &planning.monitor))
        return false;
    if (stage == TL_STAGE_DRAFT && !tl_study_sweep(study, stage))
        stage = TL_STAGE_FINAL;
    if (!tl_study_sweep(study, stage))
        return true;
    if (tangent && !study->tangent)
        study->tangent = tl_model_ref(tangent);
    TlNestedSweep **nested = &study->nested[kind][stage];
    if (!*nested) {
        TlSweep sweep = study->stages[stage];
        sweep.measure.kind = kind;
        sweep.measure.tangent = study->tangent;
        sweep.measure.checks_step = stage == TL_STAGE_FINAL;
        *nested = tl_nested_sweep_new(&sweep, affordable_side(study, &sweep));
    }
    return tl_nested_sweep_refine(*nested, side, monitor);
}

static size_t best_stage(const TlStudy *study, TlMeasureKind kind) {
    size_t best = TL_STAGE_COUNT;
    size_t side_to_match = 1;
    for (size_t stage = 0; stage < TL_STAGE_COUNT; stage++) {
        const TlNestedSweep *nested = study->nested[kind][stage];
        if (nested && (tl_nested_sweep_side(nested) >= side_to_match ||
                       tl_nested_sweep_is_finished(nested))) {
            best = stage;
            side_to_match = stage == TL_STAGE_SKETCH ? 1 : tl_nested_sweep_side(nested);
        }
    }
    return best;
}

const TlNestedSweep *tl_study_best(const TlStudy *study, TlMeasureKind kind) {
    const size_t stage = best_stage(study, kind);
    return stage < TL_STAGE_COUNT ? study->nested[kind][stage] : NULL;
}

bool tl_study_is_sketch(const TlStudy *study, const TlSweep *sweep) {
    return sweep->experiment == study->stages[TL_STAGE_SKETCH].experiment;
}

char *tl_study_subtitle(const TlStudy *study, const TlSweep *sweep, const char *what) {
    if (!sweep)
        return g_strdup(what);
    if (tl_study_is_sketch(study, sweep))
        return g_strdup(_("A rough sketch from cheaper runs, until the real ones are done"));
    /* Translators: the first is what a plot shows, as in "The local maxima of x". */
    return g_strdup_printf(_("%s, for t from %s to %s"), what,
                           tl_number_shown(sweep->measure.skip, 6).text,
                           tl_number_shown(sweep->experiment->end, 6).text);
}

uint64_t tl_study_progress_mark(const TlStudy *study, TlMeasureKind kind) {
    const size_t stage = best_stage(study, kind);
    return stage < TL_STAGE_COUNT ? (stage << 16) + tl_nested_sweep_side(study->nested[kind][stage])
                                  : 0;
}
