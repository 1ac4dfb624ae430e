#include "engine/random-model.h"
#include "expr/elementary.h"

#include <float.h>

enum {
    COUNT = 4096,
};

static const struct {
    TlOp op;
    long double (*truth)(long double);
} FUNCTIONS[] = {
    {TL_OP_SIN, sinl},   {TL_OP_COS, cosl},   {TL_OP_TAN, tanl},   {TL_OP_ASIN, asinl},
    {TL_OP_ACOS, acosl}, {TL_OP_ATAN, atanl}, {TL_OP_SINH, sinhl}, {TL_OP_COSH, coshl},
    {TL_OP_TANH, tanhl}, {TL_OP_EXP, expl},   {TL_OP_LOG, logl},   {TL_OP_LOG10, log10l},
    {TL_OP_ERF, erfl},
};

static double any_number(GRand *random) {
    static const double special[] = {0,  -0.0, 1,      -1,    0.5,      2,         -3,
                                     10, 33,   1e-310, 1e308, INFINITY, -INFINITY, NAN};
    if (g_rand_int_range(random, 0, 40) == 0)
        return special[g_rand_int_range(random, 0, G_N_ELEMENTS(special))];
    const int exponent = g_rand_int_range(random, 0, 20) ? 3 : g_rand_int_range(random, -80, 80);
    return ldexp(g_rand_double_range(random, -0.3, 1), exponent);
}

static void assert_near(double value, double truth, double tolerance) {
    if (!tl_test_same_bits(value, truth) &&
        !(fabs(value - truth) <= tolerance * fabs(truth) + 1e-307))
        ck_abort_msg("%a, not %a", value, truth);
}

static void assert_same_at_every_width(TlOp op, const double *a, const double *b) {
    for (size_t size = 2; size <= 8; size *= 2) {
        tl_limit_vector_size(size);
        double results[COUNT];
        tl_elementary_many(op, COUNT)(op, COUNT, a, b, results);
        for (size_t i = 0; i < COUNT; i++)
            if (!tl_test_same_bits(results[i], tl_op_apply(op, a[i], b[i], 0)))
                ck_abort_msg("%a and %a give %a in vectors of %zu", a[i], b[i], results[i], size);
    }
}

START_TEST(functions_are_accurate_and_the_same_at_every_width) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    double a[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        a[i] = any_number(random);
        assert_near(tl_op_apply(FUNCTIONS[_i].op, a[i], 0, 0), (double)FUNCTIONS[_i].truth(a[i]),
                    8e-16);
    }
    assert_same_at_every_width(FUNCTIONS[_i].op, a, a);
}
END_TEST

START_TEST(powers_are_accurate_and_the_same_at_every_width) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    double a[COUNT], b[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        a[i] = any_number(random);
        b[i] = (double[]){any_number(random), 9.65, 10, -7, 0, 0.5, 32}[_i];
        /* 32 roundings in a product of squares, or those of the logarithm, magnified by exp. */
        const double truth = (double)powl(a[i], b[i]);
        const double roundings = b[i] == rint(b[i]) ? 32 : 3 + 3 * fmin(fabs(log(truth)), 64);
        assert_near(tl_op_apply(TL_OP_POWER, a[i], b[i], 0), truth, roundings * DBL_EPSILON / 2);
    }
    assert_same_at_every_width(TL_OP_POWER, a, b);
}
END_TEST

/* Near a multiple of π/2 all depends on how well that is taken off. */
START_TEST(sines_are_accurate_near_their_zeros_and_never_exceed_one) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    double a[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        a[i] = floor(exp(g_rand_double_range(random, 0, 23))) * (i % 2 ? G_PI_2 : -G_PI_4);
        const double sine = tl_op_apply(TL_OP_SIN, a[i], 0, 0);
        const double cosine = tl_op_apply(TL_OP_COS, a[i], 0, 0);
        assert_near(sine, (double)sinl(a[i]), 2 * DBL_EPSILON);
        assert_near(cosine, (double)cosl(a[i]), 2 * DBL_EPSILON);
        ck_assert(fabs(sine) <= 1 && fabs(cosine) <= 1);
    }
    assert_same_at_every_width(TL_OP_SIN, a, a);
    assert_same_at_every_width(TL_OP_COS, a, a);
    ck_assert_double_eq(tl_op_apply(TL_OP_SIN, G_PI_2, 0, 0), 1);
    ck_assert_double_eq(tl_op_apply(TL_OP_COS, 0, 0, 0), 1);
    ck_assert(tl_test_same_bits(tl_op_apply(TL_OP_SIN, -0.0, 0, 0), -0.0));
}
END_TEST

START_TEST(everyday_powers_are_exact) {
    static const double cases[][3] = {
        {10, 22, 1e22},    {10, -3, 0.001}, {-2, 3, -8}, {49, 0.5, 7},
        {2, 100, 0x1p100}, {0, 0, 1},       {1, 0.3, 1},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        ck_assert_double_eq(tl_op_apply(TL_OP_POWER, cases[i][0], cases[i][1], 0), cases[i][2]);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, functions_are_accurate_and_the_same_at_every_width, 0,
                        G_N_ELEMENTS(FUNCTIONS));
    tcase_add_loop_test(cases, powers_are_accurate_and_the_same_at_every_width, 0, 7);
    tcase_add_test(cases, sines_are_accurate_near_their_zeros_and_never_exceed_one);
    tcase_add_test(cases, everyday_powers_are_exact);
}
