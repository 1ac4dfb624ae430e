#include "engine/backend.h"
#include "engine/random-model.h"
#include "expr/elementary.h"
#include "solver/lanes.h"
#include "theta/solution.h"

#include <pthread.h>

enum {
    RANDOM_MODELS = 10,
    LANE_COUNT = 7, /* fits the narrowest vectors */
};

static void assert_same_solution(const TlTestSolution *a, const TlTestSolution *b) {
    ck_assert_uint_eq(a->count, b->count);
    ck_assert_int_eq(a->outcome.stop, b->outcome.stop);
    for (size_t i = 0; i < a->count; i++)
        if (!tl_test_same_bits(a->values[i], b->values[i]) || a->times[i] != b->times[i])
            ck_abort_msg("node %zu: %a and %a", i, a->values[i], b->values[i]);
}

/* Lane i runs experiment i modulo LANE_COUNT. */
static void assert_lanes_give(TlExperiment *const *experiments, size_t quantity,
                              TlTestSolution *const *expected) {
    const size_t width = tl_lanes_width(), block = 37;
    const TlExperiment *all[TL_MOST_LANES];
    for (size_t lane = 0; lane < width - 1; lane++)
        all[lane] = experiments[lane % LANE_COUNT];
    g_autoptr(TlLanes) lanes = tl_lanes_new(all, width - 1, quantity);
    g_autofree double *values = g_new(double, block *width);
    size_t node = 0;
    for (size_t rows = block; rows == block; node += rows) {
        rows = tl_lanes_advance(lanes, block, values, NULL);
        for (size_t i = 0; i < rows * width; i++) {
            const size_t lane = i % width, here = node + i / width;
            const TlTestSolution *run = expected[lane % LANE_COUNT];
            const double value = lane < width - 1 && here < run->count ? run->values[here] : NAN;
            if (!tl_test_same_bits(values[i], value))
                ck_abort_msg("lane %zu of %zu, node %zu: %a, not %a", lane, width, here, values[i],
                             value);
        }
    }
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        ck_assert_uint_ge(node, expected[lane]->count);
        ck_assert_double_eq(tl_lanes_outcome(lanes, lane).time, expected[lane]->outcome.time);
    }
}

/* Lanes 0 to 2 share their grid and delay. For every other seed all of them do. */
static TlExperiment *vary(const TlExperiment *base, GRand *random, size_t lane, bool same_grid) {
    TlExperiment *experiment = tl_experiment_copy(base);
    tl_test_set(experiment, "a", g_rand_double_range(random, 0, 1.5));
    tl_test_set(experiment, "b", lane % 3 ? g_rand_double_range(random, -3, 9) : (double)lane - 2);
    experiment->method.theta = g_rand_int_range(random, 0, 5) / 4.0;
    if (lane > 2 && !same_grid) {
        tl_test_set(experiment, "tau", lane == 3 ? 0 : g_rand_double(random));
        experiment->method.step = g_rand_double_range(random, 0.02, 0.2);
    }
    return experiment;
}

START_TEST(interpreter_native_code_and_every_lane_give_the_same_bits) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    g_autoptr(TlExperiment) base = tl_test_random_experiment(_i);
    base->method.kind = _i % 3 == 2 ? TL_METHOD_IMPLICIT : TL_METHOD_NIM;
    base->method.terms = g_rand_int_range(random, 2, 6);
    base->method.step = 0.03;
    const size_t quantity = tl_model_find_quantity(base->model, "watched");

    TlExperiment *experiments[LANE_COUNT];
    TlTestSolution *expected[LANE_COUNT];
    tl_backend_choose(TL_BACKEND_INTERPRETER);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        experiments[lane] = vary(base, random, lane, _i % 2);
        expected[lane] = tl_test_solve(experiments[lane], quantity);
    }
    for (size_t size = 2; size <= 8; size *= 2) {
        tl_limit_vector_size(size);
        assert_lanes_give(experiments, quantity, expected);
    }

    /* Compiling is slow, so each model gets one size of vector. */
    tl_backend_choose(TL_BACKEND_NATIVE);
    tl_limit_vector_size(8 >> (_i / 2 % 3));
    assert_lanes_give(experiments, quantity, expected);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        g_autoptr(TlTestSolution) native = tl_test_solve(experiments[lane], quantity);
        assert_same_solution(native, expected[lane]);
        tl_test_solution_free(expected[lane]);
        tl_experiment_free(experiments[lane]);
    }
    ck_assert((tl_backend_compiled_count() > 0) == tl_backend_has_native());
}
END_TEST

/* Lanes read the past in another way for each: delays within a step of each other, a few steps
 * apart, far apart, and some shorter than a step. */
START_TEST(lanes_with_different_delays_give_the_same_bits) {
    const double first = _i % 4 == 3 ? 0 : 1,
                 spacing = (double[]){0.001, 0.007, 0.17, 0.006}[_i % 4];
    g_autoptr(TlExperiment) base = tl_test_experiment(
        "x' = -x - y(t - tau)\ny' = x(t - tau) - x(t - 0.5)\n"
        "param tau = 1\nhistory x = cos(t), y = t\ntime 0 to 6\nmethod nim, h = 0.01");
    tl_limit_vector_size(_i < 4 ? 8 : 4);
    TlExperiment *experiments[LANE_COUNT];
    TlTestSolution *expected[LANE_COUNT];
    tl_backend_choose(TL_BACKEND_INTERPRETER);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        experiments[lane] = tl_experiment_copy(base);
        tl_test_set(experiments[lane], "tau", first + spacing * (double)lane);
        expected[lane] = tl_test_solve(experiments[lane], 0);
    }
    tl_backend_choose(TL_BACKEND_NATIVE);
    assert_lanes_give(experiments, 0, expected);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        tl_test_solution_free(expected[lane]);
        tl_experiment_free(experiments[lane]);
    }
}
END_TEST

START_TEST(sliders_and_reading_the_text_again_compile_nothing) {
    tl_backend_choose(TL_BACKEND_NATIVE);
    size_t compiled = 0;
    for (int move = 0; move < 6; move++) {
        g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
        tl_test_set(experiment, "c", 3 + move);
        tl_test_set(experiment, "tau", 1 + 0.03 * move);
        tl_test_set_method(experiment, TL_METHOD_NIM, 0.2 * move, 0.01 + 0.003 * move);
        experiment->method.terms = 2 + move;
        experiment->end = 10 + move;
        tl_test_last_value(experiment, 0);
        if (move == 0)
            compiled = tl_backend_compiled_count();
    }
    ck_assert_uint_eq(tl_backend_compiled_count(), compiled);
}
END_TEST

static void *solve_on_thread(void *experiment) {
    return tl_test_solve(experiment, 0);
}

START_TEST(threads_may_change_to_native_code_in_the_middle_of_a_run) {
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    tl_test_set(experiment, "c", 9);
    tl_backend_choose(TL_BACKEND_INTERPRETER);
    g_autoptr(TlTestSolution) expected = tl_test_solve(experiment, 0);
    const bool has_native = tl_backend_has_native();
    const size_t compiled = tl_backend_compiled_count();

    tl_backend_choose(TL_BACKEND_AUTOMATIC);
    do {
        pthread_t threads[3];
        for (size_t i = 0; i < G_N_ELEMENTS(threads); i++)
            ck_assert_int_eq(pthread_create(&threads[i], NULL, solve_on_thread, experiment), 0);
        for (size_t i = 0; i < G_N_ELEMENTS(threads); i++) {
            void *solution;
            pthread_join(threads[i], &solution);
            assert_same_solution(solution, expected);
            tl_test_solution_free(solution);
        }
    } while (has_native && tl_backend_compiled_count() == compiled);
}
END_TEST

/* Each round leaves at another moment of loading or compiling. */
START_TEST(the_process_may_end_while_the_compiler_works) {
    tl_backend_choose(TL_BACKEND_AUTOMATIC);
    g_autoptr(TlExperiment) experiment = tl_test_builtin("rossler");
    experiment->end = 60;
    tl_test_last_value(experiment, 0);
    g_usleep(5000 * (gulong)_i);
    exit(7);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    const char *wanted = g_getenv("THETALAG_RANDOM_MODELS");
    tcase_add_loop_test(cases, interpreter_native_code_and_every_lane_give_the_same_bits, 0,
                        wanted ? (int)g_ascii_strtoll(wanted, NULL, 10) : RANDOM_MODELS);
    tcase_add_loop_test(cases, lanes_with_different_delays_give_the_same_bits, 0, 8);
    tcase_add_test(cases, sliders_and_reading_the_text_again_compile_nothing);
    tcase_add_test(cases, threads_may_change_to_native_code_in_the_middle_of_a_run);
    tcase_add_loop_exit_test(cases, the_process_may_end_while_the_compiler_works, 7, 0, 8);
}
