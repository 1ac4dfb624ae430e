#include "solver/lanes.h"
#include "theta/solution.h"

static TlExperiment *with_setting(const TlExperiment *base, const char *name, double value) {
    TlExperiment *experiment = tl_experiment_copy(base);
    tl_test_set(experiment, name, value);
    return experiment;
}

static double value_after(TlLanes *lanes, size_t skipped, size_t lane) {
    ck_assert_uint_eq(tl_lanes_advance(lanes, skipped, NULL, NULL), skipped);
    g_autofree double *row = g_new(double, tl_lanes_width());
    ck_assert_uint_eq(tl_lanes_advance(lanes, 1, row, NULL), 1);
    return row[lane];
}

START_TEST(a_lane_that_stops_leaves_the_others_alone) {
    g_autoptr(TlExperiment) calm =
        tl_test_experiment("y' = a*y^2 - y(t - tau)\nparam a = 0, tau = 1\nhistory y = 1");
    calm->method.kind = _i ? TL_METHOD_IMPLICIT : TL_METHOD_NIM;
    g_autoptr(TlExperiment) wild = with_setting(calm, "a", 2);
    g_autoptr(TlExperiment) early = with_setting(calm, "tau", -1);
    g_autoptr(TlLanes) lanes = tl_lanes_new((const TlExperiment *[]){wild, calm, early}, 3, 0);
    ck_assert_double_eq(value_after(lanes, 1000, 1), tl_test_last_value(calm, 0));
    ck_assert_int_eq(tl_lanes_outcome(lanes, 0).stop, _i ? TL_STOP_NEWTON : TL_STOP_BLOW_UP);
    ck_assert_int_eq(tl_lanes_outcome(lanes, 1).stop, TL_STOP_NONE);
    ck_assert_int_eq(tl_lanes_outcome(lanes, 2).stop, TL_STOP_FUTURE);
    ck_assert_uint_eq(tl_lanes_advance(lanes, 5, NULL, NULL), 0);
}
END_TEST

START_TEST(lanes_may_differ_in_their_method) {
    g_autoptr(TlExperiment) three = tl_test_builtin("logistic");
    three->end = 10;
    three->method.step = 0.1;
    g_autoptr(TlExperiment) five = with_setting(three, "method.terms", 5);
    g_autoptr(TlLanes) lanes = tl_lanes_new((const TlExperiment *[]){three, five}, 2, 0);
    ck_assert_double_eq(value_after(lanes, 100, 1), tl_test_last_value(five, 0));
}
END_TEST

/* The equation is linear, so a segment made four times as large makes all that follows so. */
START_TEST(the_segment_is_all_that_later_steps_read) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("y' = -y(t - 0.25) + z\nz' = -y\nhistory y = 1, z = 1\nmethod h = 0.1");
    const size_t count = _i + 1, lane = _i;
    g_autoptr(TlLanes) lanes =
        tl_lanes_new((const TlExperiment *[]){experiment, experiment}, count, 0);
    g_autoptr(TlTestSolution) plain = tl_test_solve(experiment, 0);
    tl_lanes_advance(lanes, 2, NULL, NULL);
    ck_assert_uint_eq(tl_lanes_segment_length(lanes, lane), 2);
    tl_lanes_advance(lanes, 48, NULL, NULL);
    double segment[4];
    ck_assert_uint_eq(tl_lanes_segment_length(lanes, lane), G_N_ELEMENTS(segment));
    for (size_t state = 0; state < 2; state++) {
        tl_lanes_get_segment(lanes, lane, state, segment);
        for (size_t back = 0; back < G_N_ELEMENTS(segment); back++) {
            ck_assert(state == 1 || segment[back] == plain->values[49 - back]);
            segment[back] *= 4;
        }
        tl_lanes_set_segment(lanes, lane, state, segment);
    }
    ck_assert_double_eq(value_after(lanes, 50, lane), 4 * plain->values[100]);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_lane_that_stops_leaves_the_others_alone, 0, 2);
    tcase_add_test(cases, lanes_may_differ_in_their_method);
    tcase_add_loop_test(cases, the_segment_is_all_that_later_steps_read, 0, 2);
}
