#include "plot/data/scale.h"
#include "plot/layout/ticks.h"
#include "support/support.h"

#include <float.h>

static const struct {
    TlRange range;
    bool is_log;
    const char *labels, *note;
} examples[] = {
    {{0, 500}, false, "0 100 200 300 400 500", ""},
    {{-0.31, 0.45}, false, "−0.2 0 0.2 0.4", ""},
    {{0, 1e24}, false, "0 0.2 0.4 0.6 0.8 1.0", "×10<sup>24</sup>"},
    {{0.9996, 0.99966}, false, "0.99960 0.99962 0.99964 0.99966", ""},
    {{0, 4e-9}, false, "0 1 2 3 4", "×10<sup>−9</sup>"},
    {{1.0000001, 1.0000002}, false, "1.0 1.2 1.4 1.6 1.8 2.0", "×10<sup>−7</sup> + 1"},
    {{-1000003, -1000000}, false, "−3 −2 −1 0", "− 1×10<sup>6</sup>"},
    {{5e-4, 2}, true, "10<sup>−3</sup> 10<sup>−2</sup> 10<sup>−1</sup> 10<sup>0</sup>", ""},
    {{0.015, 0.3}, true, "0.02 0.05 0.1 0.2", ""},
};

START_TEST(ticks_are_round) {
    const TlTicks ticks = tl_ticks_choose(examples[_i].range, examples[_i].is_log, 6);
    g_autoptr(GString) labels = g_string_new(NULL);
    for (size_t i = 0; i < ticks.count; i++)
        g_string_append_printf(labels, "%s%s", i > 0 ? " " : "", ticks.ticks[i].label);
    ck_assert_str_eq(labels->str, examples[_i].labels);
    ck_assert_str_eq(ticks.note, examples[_i].note);
}
END_TEST

/* What a reader takes a label and its note to mean: label × factor + offset. */
static long double read_tick(const char *label, const char *note) {
    g_autoptr(GString) text = g_string_new(g_str_has_prefix(label, "10<") ? "1×" : "");
    g_string_append_printf(text, "%s%s%s", label, g_str_has_prefix(note, "×") ? "" : " ", note);
    const char *const changes[][2] = {
        {"×10<sup>", "e"}, {"</sup>", ""}, {"−", "-"}, {"- ", "-"}, {"+ ", "+"}};
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++)
        g_string_replace(text, changes[i][0], changes[i][1], 0);
    char *rest;
    const long double value = strtold(text->str, &rest);
    return value + strtold(rest, NULL);
}

static double any_double(GRand *random) {
    const double special[] = {0, DBL_MAX, DBL_MIN, DBL_TRUE_MIN, 1};
    const int reach = g_rand_boolean(random) ? 308 : 7;
    const double size = g_rand_int_range(random, 0, 8) == 0
                            ? special[g_rand_int_range(random, 0, G_N_ELEMENTS(special))]
                            : pow(10, g_rand_double_range(random, -reach, reach));
    return g_rand_boolean(random) ? size : -size;
}

static bool are_sane(const TlTicks *ticks, TlRange range, bool is_log, size_t most) {
    const TlScale scale = tl_scale_new(range, is_log, 0, 1000);
    bool is_sane = ticks->count >= 2 && ticks->count <= MAX(most, 5);
    double previous = -INFINITY;
    for (size_t i = 0; i < ticks->count; i++) {
        const TlTick *tick = &ticks->ticks[i];
        const double position = tl_scale_position(&scale, tick->value);
        const double read = tl_scale_position(&scale, (double)read_tick(tick->label, ticks->note));
        is_sane &= position > previous + 1 && position > -0.01 && position < 1000.01;
        is_sane &= fabs(read - position) < 5;
        is_sane &= strchr(tick->label, '<') || g_utf8_strlen(tick->label, -1) <= 7;
        previous = position;
    }
    return is_sane;
}

START_TEST(any_finite_range_has_sane_ticks) {
    const bool is_log = _i;
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    for (int trial = 0; trial < 20000; trial++) {
        const double one = any_double(random);
        const double near = one * (1 - pow(10, g_rand_double_range(random, -18, 0)));
        const TlRange range =
            tl_range_drawable((TlRange){one, trial % 2 ? near : any_double(random)}, is_log);
        const size_t most = g_rand_int_range(random, 2, TL_MAX_TICKS + 1);
        const TlTicks ticks = tl_ticks_choose(range, is_log, most);
        if (!are_sane(&ticks, range, is_log, most))
            ck_abort_msg("%.17g to %.17g, at most %zu: %zu ticks from %s %s", range.low, range.high,
                         most, ticks.count, ticks.ticks[0].label, ticks.note);
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, ticks_are_round, 0, G_N_ELEMENTS(examples));
    tcase_add_loop_test(cases, any_finite_range_has_sane_ticks, 0, 2);
}
