/* Every row of tests/data/continuation/values.csv, to 7 digits or those given. Successive rows of
 * one model, with the same fixed parameters and kind, describe one point. */
#include "analysis/continuation/extrema.h"
#include "analysis/continuation/multipliers.h"
#include "continuation/follow.h"

enum {
    MODEL,
    FIXED,
    KIND,
    QUANTITY,
    VALUE,
    DIGITS,
};

static const struct {
    const char *model, *parameter;
    double low, high;
    size_t orbit_branches;
    const char *second; /* parameter, for curves */
    double second_low, second_high;
    size_t orbit_curves;
} PLANS[] = {
    {"rossler", "c", 0.2, 8.3, 4, "tau", 0, 1.75, 1},
    {"mackey-glass", "tau", 0, 17.5, 3, NULL, 0, 0, 0},
    {"wright", "r", 1, 3.1, 1, NULL, 0, 0, 0},
    {"shayer-campbell", "a21", 0.05, 3, 1, "taus", 1, 16, 0},
    {"fitzhugh-nagumo", "beta", 1.85, 1.95, 1, NULL, 0, 0, 0},
    {"humphries", "k1", 3, 6.9, 1, NULL, 0, 0, 0},
    {"mathieu", "delta", 0.5, 2.6, 1, NULL, 0, 0, 0},
    {"turning", "w", 0, 1, 0, "tau", 0.5, 20, 0},
};

/* The rows of one point. */
typedef struct {
    char ***rows;
    size_t count;
    TlExperiment *experiment; /* with its fixed parameters */
} Group;

static bool is_kind(const Group *group, const char *words) {
    return strstr(group->rows[0][KIND], words) != NULL;
}

static double given(const Group *group, const char *quantity) {
    for (size_t i = 0; i < group->count; i++)
        if (g_str_equal(group->rows[i][QUANTITY], quantity))
            return g_ascii_strtod(group->rows[i][VALUE], NULL);
    return NAN;
}

static double multiplier_part(const TlEquations *equations, const TlCurvePoint *point,
                              TlMultipliers *multipliers, const char *quantity) {
    if (!multipliers->table)
        ck_assert(tl_multipliers_of_orbit(equations, point->profile, multipliers));
    long place = strtol(quantity + strlen("multiplier"), NULL, 10);
    for (size_t row = 0; row < multipliers->table->row_count; row++) {
        const double *parts = tl_table_row(multipliers->table, row) + 1;
        if (parts[1] >= 0 && --place == 0)
            return strstr(quantity, "modulus") ? hypot(parts[0], parts[1])
                                               : parts[strstr(quantity, " im") != NULL];
    }
    return NAN;
}

static double computed(const TlEquations *equations, const TlCurvePoint *point,
                       TlMultipliers *multipliers, const char *quantity) {
    const double frequency = cimag(point->critical);
    if (g_str_equal(quantity, "period"))
        return tl_curve_point_period(point);
    if (g_str_equal(quantity, "omega"))
        return frequency;
    if (g_str_has_prefix(quantity, "omega"))
        return (quantity[5] == '1' ? fmin : fmax)(frequency, point->second_frequency);
    if (g_str_has_prefix(quantity, "L1"))
        return point->lyapunov;
    if (g_str_equal(quantity, "multiplier angle"))
        return carg(point->critical);
    if (g_str_has_prefix(quantity, "multiplier"))
        return multiplier_part(equations, point, multipliers, quantity);
    if (g_str_has_prefix(quantity, "min ") || g_str_has_prefix(quantity, "max ")) {
        g_auto(TlObservable) observable = tl_observable_of(equations, 0);
        g_autoptr(GArray) extrema =
            tl_observable_extrema(&observable, point->profile, quantity[1] == 'a' ? 1 : -1);
        return g_array_index(extrema, double, 0);
    }
    g_autofree double *parameters = tl_equations_parameters(equations, point->profile->parameters);
    return parameters[tl_model_find_parameter(equations->experiment->model, quantity)];
}

static void check_point(const Group *group, const TlEquations *equations, const GPtrArray *points) {
    const char *first = group->rows[0][QUANTITY];
    const TlCurvePoint *point = NULL;
    double least = INFINITY;
    for (guint i = 0; i < points->len; i++) {
        g_auto(TlMultipliers) multipliers = {0};
        const double miss =
            fabs(computed(equations, points->pdata[i], &multipliers, first) - given(group, first));
        point = miss < least ? points->pdata[i] : point;
        least = fmin(least, miss);
    }
    ck_assert_msg(point, "%s at %s: none found", group->rows[0][KIND], group->rows[0][FIXED]);
    if (is_kind(group, "stable "))
        ck_assert(point->is_decided && (point->unstable > 0) == is_kind(group, "unstable"));
    g_auto(TlMultipliers) multipliers = {0};
    for (size_t i = 0; i < group->count; i++) {
        char **row = group->rows[i];
        if (g_str_equal(row[QUANTITY], "criticality")) {
            ck_assert(
                g_str_has_prefix(row[VALUE], tl_curve_point_type_name(point) + strlen("hopf-")));
            continue;
        }
        const double expected = g_ascii_strtod(row[VALUE], NULL);
        const double digits =
            g_str_equal(row[DIGITS], "exact") ? 7 : fmin(g_ascii_strtod(row[DIGITS], NULL), 7);
        const double unit = pow(10, floor(log10(fabs(expected))) + 1 - digits);
        const double value = computed(equations, point, &multipliers, row[QUANTITY]);
        /* Beside the trivial multiplier 1, what is below 1e-12 is rounding. */
        ck_assert_msg(fabs(value - expected) <= 0.6 * unit + 1e-12, "%s at %s: %s is %.12g, not %s",
                      row[KIND], row[FIXED], row[QUANTITY], value, row[VALUE]);
    }
}

static TlPointType type_of(const Group *group) {
    static const struct {
        const char *words;
        TlPointType type;
    } types[] = {
        {"double Hopf", TL_POINT_DOUBLE_HOPF},
        {"Hopf", TL_POINT_HOPF},
        {"fold of orbits", TL_POINT_ORBIT_FOLD},
        {"fold", TL_POINT_FOLD},
        {"doubling", TL_POINT_DOUBLING},
        {"multiplier -1", TL_POINT_DOUBLING},
        {"branch point", TL_POINT_BRANCH},
        {"multiplier +1", TL_POINT_BRANCH},
        {"torus", TL_POINT_TORUS},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
        if (is_kind(group, types[i].words))
            return types[i].type;
    return TL_POINT_REGULAR;
}

static void check_group(const Group *group, const TlContinuation *continuation) {
    const TlEquations *equations = tl_continuation_equations(continuation);
    const TlPointType type = type_of(group);
    const size_t cut = equations->range_count - 1;
    const double fixed = group->experiment->parameters[equations->ranges[cut].parameter];
    g_autoptr(GPtrArray) points =
        type == TL_POINT_DOUBLE_HOPF || (cut == 0 && type != TL_POINT_REGULAR)
            ? tl_continuation_points(continuation)
            : tl_test_cut(continuation, cut, is_kind(group, "lobe") ? given(group, "tau") : fixed,
                          cut == 0 ? 1e-12 : TL_MESH_TOLERANCE);
    for (guint i = points->len; i-- > 0;)
        if (((const TlCurvePoint *)points->pdata[i])->type != type)
            g_ptr_array_remove_index(points, i);
    check_point(group, equations, points);
}

static Group next_group(char ***rows, size_t left) {
    Group group = {rows, 1, tl_test_continuation_problem(rows[0][MODEL])};
    while (group.count < left && g_str_equal(rows[group.count][FIXED], rows[0][FIXED]) &&
           g_str_equal(rows[group.count][KIND], rows[0][KIND]) &&
           !g_str_equal(rows[group.count][QUANTITY], rows[0][QUANTITY]))
        group.count++;
    g_auto(GStrv) settings = g_strsplit(rows[0][FIXED], " ", 0);
    for (size_t i = 0; settings[i]; i++) {
        g_auto(GStrv) sides = g_strsplit(settings[i], "=", 2);
        if (sides[1] && !g_str_equal(sides[0], "omega"))
            tl_test_set(group.experiment, sides[0], g_ascii_strtod(sides[1], NULL));
    }
    return group;
}

/* Whether it is for these values of all other parameters. */
static bool serves(const TlContinuation *continuation, const TlExperiment *experiment) {
    const TlEquations *equations = tl_continuation_equations(continuation);
    double values[2];
    tl_equations_values_of(equations, experiment, values);
    g_autofree double *parameters = tl_equations_parameters(equations, values);
    return memcmp(parameters, experiment->parameters,
                  experiment->model->parameter_count * sizeof(double)) == 0;
}

START_TEST(every_value_is_reached) {
    g_autoptr(GPtrArray) all = tl_test_csv("continuation/values.csv");
    g_autoptr(GPtrArray) rows = g_ptr_array_new();
    for (guint i = 0; i < all->len; i++)
        if (g_str_equal(((char **)all->pdata[i])[MODEL], PLANS[_i].model))
            g_ptr_array_add(rows, all->pdata[i]);
    ck_assert_uint_gt(rows->len, 10);

    g_autoptr(TlExperiment) plain = tl_test_continuation_problem(PLANS[_i].model);
    TlParameterRange ranges[2] = {
        tl_test_range(plain, PLANS[_i].parameter, PLANS[_i].low, PLANS[_i].high)};
    g_autoptr(TlContinuation) branches = tl_test_follow(plain, ranges, 1, PLANS[_i].orbit_branches);
    g_autoptr(TlContinuation) curves = NULL;
    if (PLANS[_i].second) {
        ranges[1] =
            tl_test_range(plain, PLANS[_i].second, PLANS[_i].second_low, PLANS[_i].second_high);
        curves = tl_test_follow(plain, ranges, 2, PLANS[_i].orbit_curves);
    }
    for (size_t first = 0; first < rows->len;) {
        const Group group = next_group((char ***)rows->pdata + first, rows->len - first);
        const bool is_curve =
            is_kind(&group, "curve") || is_kind(&group, "lobe") || is_kind(&group, "double Hopf");
        if (!is_curve && !serves(branches, group.experiment)) {
            tl_continuation_free(branches);
            branches = tl_test_follow(group.experiment, ranges, 1, PLANS[_i].orbit_branches);
        }
        check_group(&group, is_curve ? curves : branches);
        tl_experiment_free(group.experiment);
        first += group.count;
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, every_value_is_reached, 0, G_N_ELEMENTS(PLANS));
}
