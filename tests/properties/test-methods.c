/* The methods and the backends on random models that mix the language's features. */
#include "engine/backend.h"
#include "properties/mixed-model.h"
#include "solver/lanes.h"

enum {
    ROWS = 24,
    MOST_STATES = 8,
    REFINEMENT = 16,
};

/* The states at every fourth node of the coarsest grid. */
typedef struct {
    double values[MOST_STATES][ROWS];
} Rows;

/* With round numbers the delays and the set times lie on the grid: exactly, or but for rounding. */
static double coarse_step(const TlMixedModel *mixed, int seed) {
    return !mixed->has[TL_MIX_ROUND_NUMBERS] ? 0.031 : seed % 2 ? 1.0 / 32 : 0.025;
}

static Rows solve(const TlExperiment *experiment, TlMethod method, int refinement,
                  const char *text) {
    method.step /= refinement;
    g_autoptr(TlExperiment) run = tl_experiment_with(experiment, &method, experiment->end);
    const size_t count = run->model->state_count;
    g_autoptr(TlSolver) solver = tl_solver_new(run, (size_t[]){0, 1, 2, 3, 4, 5, 6, 7}, count);
    Rows rows = {0};
    for (int row = 0; row < ROWS; row++) {
        double *columns[MOST_STATES];
        for (size_t i = 0; i < count; i++)
            columns[i] = &rows.values[i][row];
        if (tl_solver_read_nodes(solver, (uint64_t)4 * refinement * (row + 1), 1, columns, NULL))
            continue;
        const TlOutcome outcome = tl_solver_outcome(solver);
        ck_abort_msg("%s: %s\n%s", tl_method_kind_name(method.kind),
                     tl_outcome_describe(&outcome, run), text);
    }
    return rows;
}

/* Of the second worst row, since one may lie between the two times that an event has in them. */
static double distance(const Rows *a, const Rows *b, size_t state_count) {
    double worst = 0, second = 0;
    for (size_t row = 0; row < ROWS; row++) {
        double apart = 0;
        for (size_t i = 0; i < state_count; i++)
            apart = fmax(apart, fabs(a->values[i][row] - b->values[i][row]));
        second = fmax(second, fmin(worst, apart));
        worst = fmax(worst, apart);
    }
    return second;
}

/* That of θ = ½, as the manual has it: a switch costs an order, and so does a jump at the start
 * unless the steps are split. */
static int order_of(const TlMixedModel *mixed, const TlExperiment *experiment) {
    const bool is_split = tl_problem_features(experiment, TL_FEATURE_EVENTS | TL_FEATURE_NEUTRAL |
                                                              TL_FEATURE_DISTRIBUTED);
    return mixed->has[TL_MIX_SWITCHES] || (mixed->has[TL_MIX_START_JUMP] && !is_split) ? 1 : 2;
}

START_TEST(the_theta_methods_converge_to_the_reference_with_their_order) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    g_auto(TlMixedModel) mixed = tl_test_mixed_model(random);
    g_autoptr(TlExperiment) experiment = tl_mixed_model_experiment(&mixed, false);
    const size_t states = experiment->model->state_count;
    TlMethod method = {TL_METHOD_REFERENCE, 0.5, 3 + _i % 3, coarse_step(&mixed, _i), 1e-7};
    const Rows truth = solve(experiment, method, 1, mixed.text);

    method.kind = _i / 2 % 2 ? TL_METHOD_IMPLICIT : TL_METHOD_NIM;
    const Rows coarse = solve(experiment, method, 1, mixed.text);
    const Rows fine = solve(experiment, method, REFINEMENT, mixed.text);
    const int order = order_of(&mixed, experiment);
    const double unit = pow(method.step / REFINEMENT, order);
    const double before = distance(&coarse, &truth, states) / pow(method.step, order);
    const double after = distance(&fine, &truth, states) / unit;
    /* Solutions and their derivatives are of the size 1, and so are the error constants. A lost
     * order would multiply that by REFINEMENT. */
    ck_assert_msg(after < 5 || after < 3 * MIN(before, 10),
                  "%s: the error over h^%d goes from %.3g to %.3g\n%s",
                  tl_method_kind_name(method.kind), order, before, after, mixed.text);

    method.kind = method.kind == TL_METHOD_NIM ? TL_METHOD_IMPLICIT : TL_METHOD_NIM;
    method.theta = _i / 4 % 2;
    const Rows first_order = solve(experiment, method, REFINEMENT, mixed.text);
    const double constant = distance(&first_order, &truth, states) * REFINEMENT / method.step;
    ck_assert_msg(constant < 20, "%s with θ = %g: the error is %.3g h\n%s",
                  tl_method_kind_name(method.kind), method.theta, constant, mixed.text);
}
END_TEST

/* Neutral terms do not go with noise. */
static TlMixedModel mix_for_noise(GRand *random) {
    TlMixedModel mixed = tl_test_mixed_model(random);
    while (mixed.has[TL_MIX_NEUTRAL_TERMS]) {
        tl_mixed_model_clear(&mixed);
        mixed = tl_test_mixed_model(random);
    }
    return mixed;
}

/* Whether a noisy state has met a threshold depends on the step, so `when` has no such limit. */
START_TEST(noise_keeps_its_path_and_vanishes_with_its_factor) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    g_auto(TlMixedModel) mixed = mix_for_noise(random);
    g_autoptr(TlExperiment) noisy = tl_mixed_model_experiment(&mixed, true);
    g_autoptr(TlExperiment) quiet = tl_mixed_model_experiment(&mixed, false);
    noisy->method.kind = TL_METHOD_REFERENCE;
    ck_assert(!tl_solver_check(noisy, NULL));
    const size_t states = noisy->model->state_count;
    TlMethod method = {_i / 2 % 2 ? TL_METHOD_IMPLICIT : TL_METHOD_NIM, 0.5, 3,
                       coarse_step(&mixed, _i), 1e-7};
    const Rows calm = solve(quiet, method, 4, mixed.text);
    const Rows coarse = solve(noisy, method, 4, mixed.text);
    tl_test_set(noisy, "sigma", 0);
    const Rows silenced = solve(noisy, method, 4, mixed.text);
    ck_assert_msg(distance(&silenced, &calm, states) < 1e-9, "%g without noise\n%s",
                  distance(&silenced, &calm, states), mixed.text);

    tl_test_set(noisy, "sigma", 0.2);
    method.kind = TL_METHOD_NIM;
    const Rows fine = solve(noisy, method, REFINEMENT, mixed.text);
    const double error = distance(&coarse, &fine, states), effect = distance(&fine, &calm, states);
    ck_assert_msg(strstr(mixed.text, "when") || error < effect / 4,
                  "the runs differ by %g, and the noise makes %g\n%s", error, effect, mixed.text);
}
END_TEST

static void assert_lane(const double *values, size_t row_count, size_t lane,
                        const TlExperiment *experiment, size_t quantity, const char *text) {
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, &quantity, 1);
    for (size_t row = 0; row < row_count; row++) {
        double alone = NAN;
        ck_assert_uint_eq(tl_solver_advance(solver, 1, NULL, (double *[]){&alone}, NULL), 1);
        const double beside = values[row * tl_lanes_width() + lane];
        if (beside != alone)
            ck_abort_msg("lane %zu, node %zu: %a and not %a\n%s", lane, row, beside, alone, text);
    }
}

/* The lanes run at once and natively, and the single runs a node at a time and interpreted. */
START_TEST(lanes_and_backends_give_the_same_bits) {
    enum {
        LANES = 3,
        NODES = 90
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    const bool is_noisy = _i % 3 == 0;
    g_auto(TlMixedModel) mixed = is_noisy ? mix_for_noise(random) : tl_test_mixed_model(random);
    g_autoptr(TlExperiment) base = tl_mixed_model_experiment(&mixed, is_noisy);
    base->method.kind = _i % 4 == 1 ? TL_METHOD_IMPLICIT : TL_METHOD_NIM;
    base->method.step = coarse_step(&mixed, _i);
    g_autoptr(TlExperiment) other = tl_experiment_copy(base);
    g_autoptr(TlExperiment) third = tl_experiment_copy(base);
    tl_test_set(other, "a", 1.5);
    tl_test_set(other, "method.theta", 0.25);
    tl_test_set(third, _i % 2 ? "tau" : "method.h", 0.013);
    const TlExperiment *const experiments[LANES] = {base, other, third};
    const size_t watched = tl_model_find_quantity(base->model, "watched");

    tl_backend_choose(TL_BACKEND_NATIVE);
    g_autoptr(TlLanes) lanes = tl_lanes_new(experiments, LANES, watched);
    g_autofree double *values = g_new(double, tl_lanes_width() * NODES);
    ck_assert_uint_eq(tl_lanes_advance(lanes, NODES, values, NULL), NODES);
    assert_lane(values, NODES, 0, base, watched, mixed.text);
    tl_backend_choose(TL_BACKEND_INTERPRETER);
    for (size_t lane = 0; lane < LANES; lane++)
        assert_lane(values, NODES, lane, experiments[lane], watched, mixed.text);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tl_test_add_property(cases, the_theta_methods_converge_to_the_reference_with_their_order, 30);
    tl_test_add_property(cases, noise_keeps_its_path_and_vanishes_with_its_factor, 12);
    tl_test_add_property(cases, lanes_and_backends_give_the_same_bits, 6);
}
