#include "engine/jacobian.h"
#include "engine/random-model.h"

enum {
    MOST_STATES = 4,
    MOST_INPUTS = 64,
};

/* The inputs are the states, then the delayed values, whatever their times. */
typedef struct {
    TlPastReader reader;
    const TlModel *model;
    double inputs[MOST_INPUTS];
} Point;

static double read_input(TlPastReader *self, TlNodeId node, size_t state G_GNUC_UNUSED,
                         double time G_GNUC_UNUSED) {
    const Point *point = (Point *)self;
    size_t delay = 0;
    while (point->model->delays[delay].value != node)
        delay++;
    return point->inputs[point->model->state_count + delay];
}

static void rates_at(TlEvaluator *evaluator, Point point, size_t input, double shift,
                     double *rates) {
    point.inputs[input] += shift;
    tl_evaluator_run(evaluator, 0.37, point.inputs, &point.reader, rates);
}

START_TEST(jacobians_agree_with_finite_differences) {
    size_t compared = 0;
    for (guint32 seed = 0; seed < 400; seed++) {
        g_autoptr(TlExperiment) experiment = tl_test_random_experiment(seed);
        const TlModel *model = experiment->model;
        const size_t n = model->state_count, input_count = n + model->delay_count;
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        Point point = {{read_input}, model, {0}};
        for (size_t j = 0; j < input_count; j++)
            point.inputs[j] = g_rand_double_range(random, -1.5, 1.5);
        TlNodeId rates[MOST_STATES];
        for (size_t i = 0; i < n; i++)
            rates[i] = model->states[i].rate;
        g_autoptr(TlTape) tape = tl_tape_new(model->graph, rates, n);
        g_autoptr(TlEvaluator) evaluator = tl_evaluator_new(tape, experiment->parameters);
        g_autoptr(TlJacobian) jacobian = tl_jacobian_new(experiment);
        double exact[MOST_STATES * MOST_INPUTS], below[MOST_STATES], above[MOST_STATES];
        tl_jacobian_evaluate(jacobian, 0.37, point.inputs, &point.reader, exact, exact + n * n);

        for (size_t j = 0; j < input_count; j++) {
            rates_at(evaluator, point, j, -1e-6, below);
            rates_at(evaluator, point, j, 1e-6, above);
            for (size_t i = 0; i < n; i++) {
                const double difference = (above[i] - below[i]) / 2e-6;
                if (!(fabs(exact[i + n * j] - difference) <= 1e-7 * (1 + fabs(difference))))
                    ck_abort_msg("seed %u: %g, not %g", seed, exact[i + n * j], difference);
                compared += difference != 0;
            }
        }
    }
    ck_assert_uint_gt(compared, 1000);
}
END_TEST

START_TEST(an_infinite_slope_spoils_no_other_entry) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "x' = sqrt(x) + 3y + x^p\ny' = x^2 + x^y\nparam p = 0\ninitial x = 0, y = 2");
    g_autoptr(TlJacobian) jacobian = tl_jacobian_new(experiment);
    double matrix[4];
    tl_jacobian_evaluate(jacobian, 0, (double[]){0, 2}, NULL, matrix, NULL);
    ck_assert(isinf(matrix[0]));
    ck_assert_double_eq(matrix[1], 0);
    ck_assert_double_eq(matrix[2], 3);
    ck_assert_double_eq(matrix[3], 0);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, jacobians_agree_with_finite_differences);
    tcase_add_test(cases, an_infinite_slope_spoils_no_other_entry);
}
