/* Events, noise, integrals and networks, and the slips that XPPAUT passes over. */
#include "solver/solver.h"
#include "xpp/imported.h"

#include <math.h>

/* At the end of the run, by the method that the translation chose. */
static double last_value(const TlImported *imported, const char *name) {
    const TlExperiment *experiment = imported->experiment;
    const size_t quantity = tl_model_find_quantity(experiment->model, name);
    ck_assert_msg(quantity != TL_NOT_FOUND, "no %s in\n%s", name, imported->text);
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, &quantity, 1);
    double value;
    ck_assert_msg(tl_solver_sample(solver, &experiment->end, 1, &(double *){&value}, NULL) == 1,
                  "%s", imported->text);
    return value;
}

/* Each runs to t = 1 with dt = 0.01. The warning is part of the first one, or NULL for none. */
static const struct {
    const char *ode, *name;
    double value, tolerance;
    const char *warning;
} CASES[] = {
    /* Events */
    {"x'=1\nglobal 1 x-.3 {x=0}", "x", 0.1, 1e-9, NULL},
    {"x'=-1\nglobal -1 {x+.3} {x=x+.25}", "x", -0.25, 1e-9, NULL},
    {"x'=cos(10*t)\nn'=0\ninit x=.01\nglobal -1 x {n=n+1}", "n", 2, 0, NULL},
    {"x'=cos(10*t)\nn'=0\ninit x=.01\nglobal 0 x {n=n+1}", "n", 3, 0, "every zero"},
    {"x'=0\npar a=7\nglobal 0 t {x=a}", "x", 7, 0, NULL},
    {"x'=0\nglobal 0 mod(t,.3) {x=x+1}", "x", 4, 0, "every zero"},
    {"x'=a\npar a=1\n!b=2*a\naux c=b+x\nglobal 1 t-.25 {a=3}", "c", 8.5, 1e-9, NULL},
    {"x'=0\ny'=0\ninit x=1\nglobal 1 t-.5 {x=x+1;y=2*x;x=x*y}\naux z=10*x+y", "z", 84, 0, NULL},
    {"x'=0\npar a=1\nglobal 1 t-.5 {a=5;x=a}", "x", 1, 0, NULL},
    {"v[1..3]'=[j]\nglobal 1 v[1..3]-.7 {v[j]=0}", "v3", 0.2, 1e-9, NULL},
    {"x'=0\nglobal 1 t>.55 {x=t}", "x", 0.55, 1e-9, "comparison"},
    {"x'=1\npar a=1\nglobal 1 a {x=5}", "x", 1, 1e-9, "left out"},
    {"when'=1\nglobal 1 when-.6 {when=0}", "when_", 0.4, 1e-9, "already in use"},
    /* Integrals: u = cos t, sin t, exp t, 1 + 4/3·t^(3/2) and sin t again */
    {"u'=-int{u}\ninit u=1", "u", 0.5403023059, 1e-4, NULL},
    {"u(t)=t-int{t#u}", "u", 0.8414709848, 1e-4, NULL},
    {"f=2*u\ng(a)=a*u\nvolt u=1+int{f-g(1)}", "u", G_E, 1e-4, NULL},
    {"u'=int[.5]{1#c}\nc'=0\ninit u=1,c=1", "u", 7.0 / 3, 1e-3, NULL},
    {"u(t)=t-2-int{(t-t')*u}\n@ t0=2", "u", 0.8414709848, 1e-4, NULL},
    /* Networks, on y = 1, 2, 4 with the weights 1, 2, 3 … */
    {"special z=conv(periodic,3,1,w,y0)\naux a=z(0)", "a", 4 + 2 + 6, 0, NULL},
    {"special z=conv(even,3,1,w,y0)\naux a=z(2)", "a", 2 + 8 + 6, 0, NULL},
    {"special z=conv(zero,3,1,w,y0)\naux a=z(0)", "a", 2 + 6, 0, NULL},
    {"special z=mmult(3,2,w,y0)\naux a=z(1)", "a", 4 + 10 + 24, 0, NULL},
    {"f(p,q)=p-q\nspecial z=fmmult(3,2,w,y0,y1,f)\naux a=z(0)", "a", -1 + 0 + 6, 0, NULL},
    {"table c % 4 0 3 2-t\nspecial z=sparse(2,2,w,c,y0)\naux a=z(0)+z(1)", "a", 8 + 3, 0, NULL},
    {"par g=2\ntable v % 3 0 2 g*t\nspecial z=mmult(3,1,v,y0)\naux a=z(0)", "a", 4 + 16, 0, NULL},
    {"x'=1\nx(0)=0\ntable d % 2 0 1 .25\nspecial z=delmmult(1,2,w,d,x)\naux a=z(1)\n@ delay=1", "a",
     1.5, 1e-9, NULL},
    /* Functions, by mpmath */
    {"x'=0\npar n=1.7\naux a=besselj(n,2)+bessely(0,2)", "a", 1.0871004804066184, 1e-14, NULL},
    {"x'=0\naux a=besseli(2,3)+besselis(0,20)", "a", 2.3349927528147774, 1e-13, NULL},
    {"x'=0\naux a=erfc(1)+lgamma(4)", "a", 1.9490586762783402, 1e-14, NULL},
    /* Slips */
    {"3PG'=-2k*3PG\n2k=2e0\ninit 3PG=1", "_3PG", 0.1353352832, 1e-6, "with a digit"},
    {"a=1+b/4\nb=t+a/4\nz'=a", "z", 1.2, 1e-4, "depends on itself"},
    {"x'=cos(3*t)\nm=max(x,m)\naux top=m", "top", 1.0 / 3, 1e-4, "depends on itself"},
    {"y'=0\ninit y[1]=3*ran; y=-1+ran\ny1'=0\naux a=y1+y", "a", 2, 0, "is read as 3"},
    {"y'=1\ny90)=2", "y", 1, 1e-9, "no effect"},
    {"y'=1\npar y(0)=2", "y", 1, 1e-9, "no effect"},
    {"y'=a\npar a=3,5", "y", 3, 1e-9, "decimal point"},
    {"y'=a\npar a=0.8*(2^0.5)", "y", 0.8, 1e-9, "is read as 0.8"},
    {"y'=0\nh'=0\ninit y=2\nh(0)=y", "h", 0, 0, "is read as 0"},
    {"m[1..2]'=0\nn[1..2]'=0\ninit m[1..2]=3,n[1..2]=4", "n2", 4, 0, "first range"},
};

START_TEST(has_its_value_and_its_warning) {
    const char *network = strstr(CASES[_i].ode, "special")
                              ? "\ny[0..2]'=0\ninit y0=1,y1=2,y2=4\ntable w % 6 1 6 t"
                              : "";
    g_autofree char *ode = g_strconcat(CASES[_i].ode, network, "\n@ total=1,dt=.01", NULL);
    g_autoptr(TlImported) imported = tl_imported_new(ode);
    const double value = last_value(imported, CASES[_i].name);
    ck_assert_msg(fabs(value - CASES[_i].value) <= CASES[_i].tolerance, "%.17g from\n%s", value,
                  imported->text);
    const TlDiagnostic *first = imported->warnings->len ? imported->warnings->pdata[0] : NULL;
    ck_assert_msg(CASES[_i].warning ? first && strstr(first->message, CASES[_i].warning) : !first,
                  "%s", imported->text);
}
END_TEST

/* 400 independent copies of x, whose mean and variance at t = 1 are known. */
static const struct {
    const char *ode;
    double mean, variance;
} SAMPLES[] = {
    {"wiener w[1..400]\nx[1..400]'=2*w[j]", 0, 4},
    {"x[1..400]'=normal(1,10)", 1, 100 * 0.05},
    {"f(a)=ran(a)\nx[1..400]'=f(6)", 3, 3 * 0.05},
    /* Not linear, so held for each step: the sum of 20 squares of N(0, 1). */
    {"wiener w[1..400]\nx[1..400]'=w[j]^2", 20, 40},
    {"x[1..400]'=0\nx[1..400](0)=ran(6)", 3, 3},
    {"x[1..400]'=0\nglobal 0 t {x[1..400]=normal(1,2)}", 1, 4},
    {"table r % 400 1 400 normal(1,2)\nx[1..400]'=r([j])", 1, 4},
    {"x[1..400]'=0\nglobal 0 mod(t,.3) {x[1..400]=x[j]+ran(6)}", 12, 12},
};

START_TEST(random_numbers_have_their_mean_and_variance) {
    g_autofree char *ode = g_strconcat(SAMPLES[_i].ode,
                                       "\nm=sum(0,399)of(shift(x1,i'))/400\naux mean=m\n"
                                       "aux variance=sum(0,399)of((shift(x1,i')-m)^2)/399\n"
                                       "@ total=1,dt=.05,meth=euler",
                                       NULL);
    g_autoptr(TlImported) imported = tl_imported_new(ode);
    /* Four standard errors. */
    const double variance = SAMPLES[_i].variance;
    ck_assert_double_eq_tol(last_value(imported, "mean"), SAMPLES[_i].mean,
                            4 * sqrt(variance / 400));
    ck_assert_double_eq_tol(last_value(imported, "variance"), variance,
                            4 * variance * sqrt(2.0 / 399));
}
END_TEST

START_TEST(a_network_reads_the_random_table_that_formulas_read) {
    g_autoptr(TlImported) imported =
        tl_imported_new("table w % 9 -4 4 ran(1)\nx'=0\ninit x=1\nspecial z=mmult(1,9,w,x)\n"
                        "aux gap=z(7)-w(3)\naux other=z(6)-w(3)\n@ total=1");
    ck_assert_double_eq(last_value(imported, "gap"), 0);
    ck_assert_double_ne(last_value(imported, "other"), 0);
}
END_TEST

static const char *const LINES[][2] = {
    {"@ xp=t,yp1=b,yp2=a,nplot=2", "view wave = [b, a]\n"},
    {"@ yp=b,yp2=a", "view wave = b\n"},
    {"s=t/1000\naux secs=s-2\n@ xp=secs,yp=b", "view wave = b\n"},
    {"c'=.001\n@ xp=c,yp=b", "view wave = b\n"},
    {"aux drive=sin(t)\n@ xp1=drive,yp=b", "view wave = drive, across = drive, up = b\n"},
    {"global 1 a-1 {b=0;arret=1}", "when a > 1: b = 0, stop\n"},
    {"wiener unused,w\nc'=w\n@ meth=euler", "noise w\nc' = w\n"},
};

START_TEST(is_written_as_one_would) {
    g_autofree char *ode = g_strconcat("a'=-a\nb'=a\n", LINES[_i][0], NULL);
    g_autoptr(TlImported) imported = tl_imported_new(ode);
    ck_assert_msg(strstr(imported->text, LINES[_i][1]), "%s", imported->text);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, has_its_value_and_its_warning, 0, G_N_ELEMENTS(CASES));
    tcase_add_loop_test(cases, random_numbers_have_their_mean_and_variance, 0,
                        G_N_ELEMENTS(SAMPLES));
    tcase_add_test(cases, a_network_reads_the_random_table_that_formulas_read);
    tcase_add_loop_test(cases, is_written_as_one_would, 0, G_N_ELEMENTS(LINES));
}
