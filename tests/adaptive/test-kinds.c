/* One problem or more of each kind of delay and switch, all with a solution in closed form. */
#include "adaptive/sample.h"
#include "solver/solver.h"

typedef struct {
    const char *text;
    int theta_order; /* at which the θ-methods converge with θ = ½; 0 where their steps cannot */
} Problem;

static const Problem PROBLEMS[] = {
    /* Constant delays. */
    {"y' = -y(t - pi/2)\nhistory y = sin(t)\nexact y = sin(t)\ntime 0 to 50", 2},
    {"y' = y + y(t - pi) + 3cos(t) + 5sin(t)\ntime 0 to 3.5\n"
     "history y = 3sin(t) - 5cos(t)\nexact y = 3sin(t) - 5cos(t)",
     2},
    {"x' = y\ny' = -(x(t - 2pi) - x(t - pi) + y(t - pi/2))/3\nhistory x = sin(t), y = cos(t)\n"
     "exact x = sin(t)\nexact y = cos(t)",
     2},
    {"p(s, k) = max(s, 0)^k\ny' = y(t - 1)\nhistory y = 1\n"
     "exact y = 1 + t + p(t - 1, 2)/2 + p(t - 2, 3)/6 + p(t - 3, 4)/24\ntime 0 to 4",
     2},
    /* Zero, and shorter than any step. */
    {"param tau = 0\ny' = -y(t - tau)\ninitial y = 1\nexact y = exp(-t)", 2},
    {"param tau = 1e-4\ny' = -exp(-tau)*y(t - tau)\nhistory y = exp(-t)\nexact y = exp(-t)", 2},
    {"param tau = 1e-13\ny' = -y(t - tau)\ninitial y = 1\nexact y = exp(-t)", 2},
    {"y' = cos(t) - 2(y(t - 0.03) - sin(t - 0.03))\nhistory y = sin(t)\nexact y = sin(t)", 2},
    /* Time-dependent and vanishing. */
    {"y' = y(t/2)^2\ninitial y = 1\nexact y = exp(t)\ntime 0 to 5", 2},
    {"y' = 1 - 2y(t/2)^2\ninitial y = 0\nexact y = sin(t)\ntime 0 to 6", 2},
    {"y' = 1 - y(exp(1 - 1/t))\nhistory y = ln(t)\nexact y = ln(t)\ntime 0.1 to 10", 2},
    {"a = t - sin(t)^2\ny' = cos(t) + sin(a) - y(a)\ninitial y = 0\nexact y = sin(t)", 2},
    {"a = t - abs(t - 3)\ny' = cos(t) + sin(a) - y(a)\nhistory y = sin(t)\nexact y = sin(t)", 2},
    {"y' = (t - 1)/t*y*y(t - ln(t) - 1)\nhistory y = 1\nexact y = exp(t - ln(t) - 1)\ntime 1 to 3",
     2},
    {"y' = -y(floor(t))/2\ninitial y = 1\nexact y = 0.5^floor(t)*(1 - mod(t, 1)/2)", 1},
    /* A delayed time that goes to and fro across a jump. */
    {"y' = y(-1 - 2sin(t))\nhistory y = heav(t + 1)\ninitial y = 1\n"
     "exact y = 1 + max(t - pi, 0)\ntime 0 to 3.6",
     1},
    /* State-dependent. */
    {"y' = y*y(ln(y(t)))/t\nhistory y = 1\nexact y = if(t <= e, t, exp(t/e))\ntime 1 to e^2", 2},
    {"y' = cos(t)*y(y(t) - 2)\nhistory y = 1\nexact y = sin(t) + 1", 2},
    {"y' = y(y(t) - sqrt(2) + 1)/(2sqrt(t))\nhistory y = 1\n"
     "exact y = if(t <= 2, sqrt(t), t/4 + 1/2 + (1 - sqrt(2)/2)*sqrt(t))\ntime 1 to 5",
     2},
    {"y' = y(y(t))\nhistory y = 0.5\ninitial y = 1\n"
     "exact y = if(t <= 4, t/2, 2exp(t/2 - 2))\ntime 2 to 4 + 2ln(2)",
     1},
    {"x' = y\ny' = -y(exp(1 - y(t)))*y^2*exp(1 - y)\nhistory x = ln(t), y = 1/t\n"
     "exact x = ln(t)\nexact y = 1/t\ntime 0.1 to 5",
     2},
    {"y' = y(y(t)) + 3t^2 - t^9\ninitial y = 0\nexact y = t^3\ntime 0 to 0.99", 2},
    {"y' = cos(t) + y(t - y^2) - sin(t - sin(t)^2)\ninitial y = 0\nexact y = sin(t)\ntime 0 to 4",
     2},
    /* Histories with jumps. */
    {"y' = y(t - 1)\nhistory y = heav(t + 0.3)\nexact y = 1 + max(t - 0.7, 0)\ntime 0 to 1.7", 1},
    {"y' = y(t - 2)\nhistory y = if(abs(t + 1) < 1e-4, 5000, 0)\n"
     "exact y = 5000min(max(t - 0.9999, 0), 2e-4)\ntime 0 to 2.9",
     0},
    {"y' = y(t - 5)\nhistory y = mod(t, 1)\nexact y = floor(t)/2 + mod(t, 1)^2/2\ntime 0 to 5", 1},
    {"y' = y(t - 1)\nhistory y = if(t < 0, 0, 1)\nexact y = max(t, 1)\ntime 0 to 2", 1},
    {"y' = y(t - 1)\nhistory y = sqrt(t + 1)\nexact y = 1 + 2t^1.5/3\ntime 0 to 1", 1},
    /* Switches in time. */
    {"y' = 1000heav(t - 700)*heav(700.001 - t)\ninitial y = 0\n"
     "exact y = 1000min(max(t - 700, 0), 0.001)\ntime 0 to 1000",
     0},
    {"y' = if((t - 61.3)^2 < 1e-6, 500, 0)\ninitial y = 0\nexact y = heav(t - 61.3)\ntime 0 to 100",
     0},
    {"y' = cos(t - pi) > cos(0.001)\ninitial y = 0\nexact y = 0.002floor(t/(2pi) + 0.5)\n"
     "time 0 to 300",
     0},
    {"y' = if(mod(t, 24) < 0.01, 100, 0)\ninitial y = 0\n"
     "exact y = floor(t/24) + min(100mod(t, 24), 1)\ntime 0 to 1000",
     0},
    {"y' = exp(-((t - 50)/0.01)^2)\ninitial y = 0\n"
     "exact y = 0.005sqrt(pi)*(1 + erf((t - 50)/0.01))\ntime 0 to 100",
     0},
    {"y' = sign(sin(t))\ninitial y = 0\nexact y = acos(cos(t))\ntime 0 to 20", 1},
    {"y' = ceil(t)\ninitial y = 0\nexact y = floor(t)*(floor(t) + 1)/2 + ceil(t)*mod(t, 1)", 1},
    {"y' = sqrt(abs(t - 1))\ninitial y = 0\nexact y = (1 + sign(t - 1)*abs(t - 1)^1.5)*2/3", 1},
    {"y' = if(t < 1, floor(1/(2 - t)), y(t - 1) + 1)\ninitial y = 0\nexact y = max(t - 1, 0)\n"
     "time 0 to 2",
     1},
    {"y' = if(t < 100, 1, y(t + 1) + floor(1/(2 - t)))\ninitial y = 0\nexact y = t", 2},
    /* Switches in the state, present or past. */
    {"y' = max(y, 2)\ninitial y = 0\nexact y = if(t < 1, 2t, 2exp(t - 1))\ntime 0 to 3", 2},
    {"y' = 1 + floor(y)\ninitial y = 0\n"
     "exact y = if(t < 1, t, if(t < 1.5, 2t - 1, 3t - 2.5))\ntime 0 to 1.8",
     1},
    {"y' = -1 - y + 2(y(t/2) < 0)\ninitial y = 1\ntime 0 to 2ln(66)\n"
     "exact y = if(t < 2ln(2), 2exp(-t) - 1, if(t < 2ln(6), 1 - 6exp(-t), 66exp(-t) - 1))",
     1},
    {"y' = -sign(y(t - 1))\nhistory y = 1\nexact y = abs(mod(t, 4) - 2) - 1\ntime 0 to 21", 1},
    {"x' = 1\nz' = cos(x - pi) > cos(0.001)\ninitial x = 0, z = 0\n"
     "exact z = 0.002floor(t/(2pi) + 0.5)\ntime 0 to 19",
     0},
    {"y' = abs(y - 1)\ninitial y = 0\nexact y = 1 - exp(-t)\ntime 0 to 200", 2},
    /* Sliding along a switch, and leaving it again. */
    {"y' = -sign(y)\ninitial y = 1\nexact y = max(1 - t, 0)", 0},
    {"param tau = 0\ny' = -sign(y(t - tau))\ninitial y = 1\nexact y = max(1 - t, 0)", 0},
    {"y' = if(y < 1, 2, -3)\ninitial y = 0\nexact y = min(2t, 1)", 0},
    {"y' = heav(-y) - 2heav(y)\ninitial y = 1\nexact y = max(1 - 2t, 0)", 0},
    {"y' = t/4 - sign(y)\ninitial y = 0\nexact y = max(t - 4, 0)^2/8", 0},
    {"y' = cos(t)/2 - sign(y - sin(t))\ninitial y = 0\nexact y = sin(t)", 0},
    {"x' = -sign(x)\ny' = x/2 - 2sign(y)\ninitial x = 1, y = 0\nexact x = max(1 - t, 0)", 0},
    {"x' = v\nv' = -x - sign(v)\ninitial x = 4.5, v = 0\n"
     "exact x = if(t < pi, 1 + 3.5cos(t), if(t < 2pi, -1 + 1.5cos(t), 0.5))",
     0},
    /* A switch that leaps away from the solution, or across it. */
    {"y' = -sign(y - heav(t - 3))\ninitial y = 0.5\n"
     "exact y = max(0.5 - t, 0) + min(max(t - 3, 0), 1)",
     0},
    {"y' = -sign(y - 2heav(t - 0.5))\ninitial y = 1\nexact y = min(0.5 + abs(t - 0.5), 2)", 0},
    {"y' = -sign(y - 1000 + abs(y - 1000)/2)\ninitial y = 1000.1\nexact y = 1000 + max(0.1 - t, 0)",
     0},
    /* Sliding along a switch that looks into the past. */
    {"y' = -2sign(y - y(t - 1)/2)\nhistory y = 1\nexact y = 0.5^floor(t)*max(1 - 2mod(t, 1), 0.5)",
     0},
    {"y' = -2sign(y - y(t - 1)/2)\nhistory y = 1 + t\n"
     "exact y = max(1 - 2t, t/2)\ntime 0 to 1",
     0},
    {"y' = -3sign(y + y(t - pi))\nhistory y = sin(t)\nexact y = sin(t)\ntime 0 to 30", 0},
    {"y' = -9sign(y - 2y(t/2)*cos(t/2))\nhistory y = sin(t)\nexact y = sin(t)\ntime 1 to 3", 0},
    {"y' = -9sign(y - sin(t) + (y(t - 2 - y) - sin(t - 2 - y))/2)\nhistory y = sin(t)\nexact y = "
     "sin(t)",
     0},
    {"x' = 1\ny' = -sign(y - x(t - 2))\nhistory x = 0, y = 0\ninitial x = 1\n"
     "exact y = max(t - 2, 0)",
     0},
    /* Roots that come to rest, and removable singularities. */
    {"y' = -sqrt(y)\ninitial y = 1\nexact y = max(1 - t/2, 0)^2", 0},
    {"y' = -y^(1/3)\ninitial y = 1\nexact y = max(1 - t/1.5, 0)^1.5", 0},
    {"y' = sqrt(1 - y^2)\ninitial y = 0\nexact y = sin(min(t, pi/2))", 0},
    {"x' = -sqrt(x - y)\ny' = sqrt(x - y)\ninitial x = 1, y = 0\nexact x = (1 + max(1 - t, 0)^2)/2",
     0},
    {"x' = -1\ny' = x/(exp(x) - 1)*(exp(x) - 1 + heav(x)*(exp(x) - 1))\ninitial x = 1, y = "
     "0\nexact y = t - t^2/2 + (1 - max(1 - t, 0)^2)/2",
     0},
    {"y' = (sin(t)/t)*t\ninitial y = 0\nexact y = 1 - cos(t)", 0},
    /* Units, and states that start at 0 or end there. */
    {"param T = 1e-9\ny' = -y(t - T*pi/2)/T\nhistory y = 1e24sin(t/T)\nexact y = 1e24sin(t/T)\n"
     "time 0 to 1e-8",
     2},
    {"param T = 1e12\ny' = -y(t - T*pi/2)/T\nhistory y = 1e-24sin(t/T)\nexact y = 1e-24sin(t/T)\n"
     "time 0 to 1e13",
     2},
    {"x' = 1e48y\ny' = -1e-48x\ninitial x = 0, y = 1e-24\nexact x = 1e24sin(t)\n"
     "exact y = 1e-24cos(t)",
     2},
    {"y' = 12t^11\ninitial y = 0\nexact y = t^12\ntime 0 to 2", 2},
    {"y' = 12max(t - 1, 0)^11\ninitial y = 0\nexact y = max(t - 1, 0)^12\ntime 0 to 3", 2},
    {"y' = (t - 20)*y\ninitial y = 1\nexact y = exp(t^2/2 - 20t)\ntime 0 to 40", 2},
    {"y' = -y\ninitial y = 1\nexact y = exp(-t)\ntime 0 to 1000", 2},
    {"y' = 1 - exp(y)\nz' = y(t - 1) - z\ninitial y = ln(2), z = 0\nexact y = -ln(1 - exp(-t)/2)\n"
     "time 0 to 200",
     2},
    {"y' = -y\nz' = sin(t)^2 + cos(t)^2 - 1\ninitial y = 1, z = 0\nexact y = exp(-t)", 2},
    {"y' = (t*sin(t) - 1 + cos(t))/t^2\ninitial y = 1 + 5e-6\nexact y = 1 + 2sin(t/2)^2/t\ntime "
     "1e-5 to 10",
     0},
    {"y' = -y(t - pi/2)\nhistory y = sin(t - 1e5)\nexact y = sin(t - 1e5)\ntime 1e5 to 1e5 + 10",
     2},
};

START_TEST(the_reference_solves_it_in_few_steps) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(PROBLEMS[_i].text);
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_ALL);
    const double error = error_against_exact(reference, experiment);
    ck_assert_double_le(error, 10 * DEFAULT_TOLERANCE);
    ck_assert_uint_le(tl_solver_evaluations(reference), 100000);
}
END_TEST

START_TEST(the_theta_methods_converge) {
    const Problem *problem = &PROBLEMS[_i];
    g_autoptr(TlExperiment) experiment = tl_test_experiment(problem->text);
    for (TlMethodKind kind = TL_METHOD_NIM; problem->theta_order > 0 && kind <= TL_METHOD_IMPLICIT;
         kind++) {
        experiment->method.kind = kind;
        const double coarse = theta_error_against_exact(experiment, 1013);
        const double fine = theta_error_against_exact(experiment, 16 * 1013 + 1);
        /* Where a jump falls in its step is chance, which a factor of 4 allows for. */
        ck_assert_msg(fine <= 4 * coarse / pow(16, problem->theta_order) + 1e-10,
                      "%s: the error went from %g to %g", tl_method_kind_name(kind), coarse, fine);
    }
}
END_TEST

/* A pulse passed down a delayed chain that is at rest: xₖ = sᵏe⁻ˢ/k! with s = t − kτ. */
START_TEST(states_may_leave_zero_ever_more_smoothly) {
    const double lag = (double[]){0.5, 0.3, 0.01}[_i % 3];
    const double tolerance = (double[]){1e-6, 1e-10, 1e-12}[_i / 3];
    const int last = 15;
    g_autoptr(GString) text = g_string_new("x0' = -x0\nhistory x0 = 0\ninitial x0 = 1\n");
    for (int k = 1; k <= last; k++)
        g_string_append_printf(text, "x%d' = x%d(t - tau) - x%d\nhistory x%d = 0\n", k, k - 1, k,
                               k);
    g_string_append(text, "param tau = 1\ntime 0 to 20");
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
    tl_test_set(experiment, "tau", lag);
    g_autoptr(TlSolver) reference = tl_solver_new_reference(experiment, tolerance, TL_KEEP_NEEDED);
    const double s = 20 - last * lag, exact = pow(s, last) * exp(-s) / tgamma(last + 1);
    ck_assert_double_eq_tol(sample_at(reference, last, 20), exact, 10 * tolerance * exact);
}
END_TEST

/* Each root magnifies whatever a state has before it should leave 0. The θ-method keeps such zeros
 * when its step divides the delay, and is good to about 1e-7 here. */
START_TEST(a_state_leaves_zero_no_earlier_than_it_should) {
    const size_t last = 11;
    g_autoptr(GString) text = g_string_new("x0' = 1 - x0\nhistory x0 = 0\n");
    for (size_t k = 1; k <= last; k++)
        g_string_append_printf(text, "x%zu' = sqrt(abs(x%zu(t - 0.4))) - x%zu\nhistory x%zu = 0\n",
                               k, k - 1, k, k);
    g_string_append(text, "time 0 to 8\nmethod h = 1e-5");
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
    g_autoptr(TlSolver) run = tl_solver_new(experiment, &last, 1);
    double time = 0, value = 0;
    while (time < 8)
        if (tl_solver_advance(run, 1, &time, (double *[]){&value}, NULL) == 0)
            ck_abort_msg("the run stopped at %g", time);
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, DEFAULT_TOLERANCE, TL_KEEP_NEEDED);
    ck_assert_double_eq_tol(sample_at(reference, last, 8), value, 1e-6);
}
END_TEST

/* The value is by mpmath, from the time that u takes to reach each value. */
START_TEST(a_switch_on_a_removable_singularity) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("u' = -0.04u/(exp(0.04u) - 1) - 0.2heav(u)\ninitial u = 1");
    g_autoptr(TlSolver) reference =
        tl_solver_new_reference(experiment, pow(10, -6 - 2 * _i), TL_KEEP_NEEDED);
    ck_assert_double_eq_tol(sample_at(reference, 0, 3), -2.2074641673508686, pow(10, -5 - 2 * _i));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, a_switch_on_a_removable_singularity, 0, 3);
    tcase_add_test(cases, a_state_leaves_zero_no_earlier_than_it_should);
    tcase_add_loop_test(cases, states_may_leave_zero_ever_more_smoothly, 0, 9);
    tcase_add_loop_test(cases, the_reference_solves_it_in_few_steps, 0, G_N_ELEMENTS(PROBLEMS));
    tcase_add_loop_test(cases, the_theta_methods_converge, 0, G_N_ELEMENTS(PROBLEMS));
}
