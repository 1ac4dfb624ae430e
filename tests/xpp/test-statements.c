#include "imported.h"

/* The value of x at t = 1, and the one warning that the text earns, if any. */
static const struct {
    const char *ode;
    double value;
    const char *warning;
    int line, column;
} MODELS[] = {
    {.ode = "x'=1", .value = 1},
    {.ode = "dX/dT = A\r\nparams  a = 2\r\nI x=1\r\nd\r\nx'=5", .value = 3},
    {.ode = "x'=a\rpar a=2\r", .value = 2},
    {.ode = "x'=a+b+c\np a=1 b, c=2;", .value = 3},
    {.ode = "x'=d+p\nd = 2\np = 3", .value = 5},
    {.ode = "x'=1+\\\n  2 # three", .value = 3},
    {.ode = "x'=−a\npar\u00a0a=−2", .value = 2},
    {.ode = "% note\n\" note\nx'=b\nnumber a=2\n!b=a^2\nset s {a=3}\nonly x", .value = 4},
    {.ode = "x'=shift(a,2)\npar a=1\n!b=7\nnum c=3", .value = 3},
    {.ode = "x'=y3+y[1]\ny[3..1]=[j*2]+[j-1]", .value = 10},
    {.ode = "x'=a1+b2\n%[1..2]\na[j]=[j]\nb[j]=10*a[j]\n%", .value = 21},
    {.ode = "x'=u2+v1\nu[1..2]'=0\nv[1..2]'=0\ninit u[1..2]=1,v[j]=2", .value = 3},
    {.ode = "x'=delay(x,1)\ninit x=1\n@ delay=1", .value = 1},
    {.ode = "x'=delay(x,1)\nx(0)=1\n@ delay=1", .value = 2},
    {.ode = "x'=delay(x,1)\nx(0)=1\ninit x=5\n@ delay=1", .value = 6},
    {.ode = "x'=delay(x,1)\ninit x=5\nx(0)=1\n@ delay=1", .value = 2},
    {.ode = "x'=delay(x,1)\nx(0)=1-2*t\n@ delay=1", .value = 3},
    {.ode = "x'=1\n@ t0=-1,total=2", .value = 2},
    {"x'=delay(x,1)\nx(0)=1", 2, "ignores delays", 1, 4},
    {"x'=0\nx(0)=1/2", 0.5, "starts “x” at 1,", 2, 6},
    {"x'=0\nx(0)=exp(t)", 1, "starts “x” at 0,", 2, 6},
    {.ode = "x1'=0\ninit x1=5\nx[1..1](0)=[j]/2", .value = 0.5},
    {"x1'=0\nx[1..1](0)=2\ninit x1=5", 5, "in favour of the array", 3, 6},
    {"x1'=delay(x1,1)\nx[1..1](0)=2\n@ delay=1", 2, "history stays 0", 2, 1},
    {"x1'=delay(x1,1)\nx[1..1](0)=-2*t\n@ delay=1", 1, "history too", 2, 1},
    {"x'=a\npar b=1, a=1/2", 1, "“1/2” is read as 1.", 2, 12},
    {"x'=0\ninit x=-2*pi", -2 * G_PI, "takes “-2*pi” for -2.", 2, 8},
    {"x'=a\npar a=5mV", 5, "read as 5", 2, 7},
    {"x'=a\na=2*b\nb=t", 1, "further down", 2, 1},
    {"x'=a\na=f(2)\nf(u)=u*b\nb=t", 1, "further down", 2, 1},
    {"x'=a1\na[1..2]=a[j+1]\na3=1", 1, "further down", 2, 1},
    {"x'=1\n@ t0 = -1", 2, "loses this option", 2, 3},
    {"x'=1\n@t0=-1", 2, "loses this option", 2, 2},
    {"x'=1\n@ fold=x", 1, "not wrapped", 2, 3},
    {"x'=1\n@ yp=q", 1, "not plotted", 2, 6},
    {"x'=1\n@ trans=20", 1, "transient", 2, 9},
    {"x'=1\n@ meth=x", 1, "no method", 2, 8},
    {"x'=1\n@ dt=1,5", 1, "decimal point", 2, 8},
    {"x'=1\nbdry x-1", 1, "Boundary", 2, 1},
    {"x'=1\nfoo bar", 1, "ignores this line", 2, 1},
    {"x'=1\nDelay model\ny'=", 1, "“done”", 2, 1},
    {"x'=1\ninit q=2", 1, "left out", 2, 6},
    {"# a \\\nx'=1", 1, "backslash", 2, 1},
    {"x'=a\n!a=x+1\ninit x=3", 7, "once, before the run", 2, 2},
    {"x'=a4\na[4..4]=[j/2]", 2, "misreads", 2, 9},
    {"x'=sum(1,n)of(1)\npar n=3", 3, "slider", 1, 10},
    {"x'=sum(1,2)of(sum(1,3)of(1)*i')", 9, "inner sum", 1, 29},
    {"x'=5-1>2", 5, "compares before", 1, 5},
    {"x'=time\npar time=2", 2, "“time_”", 2, 5},
    {"x'=f(2)\nf(floor)=flr(floor)", 2, "“floor_”", 2, 1},
    {"x'=delay*delay(x,1)\npar delay=2\nx(0)=1\n@ delay=1\naux x=1", 3, "“x_out”", 5, 5},
};

START_TEST(statements_mean_what_they_do_in_xppaut) {
    g_autoptr(TlImported) imported = tl_imported_new(MODELS[_i].ode);
    const char *name = imported->experiment->model->states[0].name;
    ck_assert_double_eq_tol(tl_imported_value(imported, name, 1), MODELS[_i].value, 1e-9);
    ck_assert_uint_eq(imported->warnings->len, MODELS[_i].warning != NULL);
    if (!MODELS[_i].warning)
        return;
    const TlDiagnostic *warning = g_ptr_array_index(imported->warnings, 0);
    ck_assert_msg(strstr(warning->message, MODELS[_i].warning), "%s", warning->message);
    ck_assert_int_eq(warning->line, MODELS[_i].line);
    ck_assert_int_eq(warning->column, MODELS[_i].column);
    g_autofree char *note = g_strconcat("# Note: ", warning->message, NULL);
    tl_imported_assert_lines(imported, note);
}
END_TEST

static const struct {
    const char *options, *lines;
} OPTIONS[] = {
    {"xlo=1", "time 0 to 20"},
    {"t0=0.1,total=0.2", "time 0.1 to 0.3"},
    {"total=1 TOTALTIME=3", "time 0 to 3"},
    {"tot=3", "time 0 to 20"},
    {"dtmin=1e-9,dtmax=1", "method nim, theta = 0.5, h = 0.005"},
    {"total=1e5", "method nim, theta = 0.5, h = 0.05"},
    {"meth=discrete,method=Euler,dt=.1", "method nim, theta = 0, h = 0.1"},
    {"meth=modeuler", "method nim, theta = 0.5, h = 0.05"},
    {"meth=backeul", "method implicit, theta = 1, h = 0.05"},
    {"meth=cvode,dt=2", "method reference, h = 0.2"},
    {"meth=83dp", "method reference, h = 0.005"},
    {"xp=t,yp=Y,yp2=x", "view wave = y"},
    {"xplot=y,yplot=E,transient=5", "view wave = y, across = y, up = e, transient = 5"},
    {"xp=y", "view wave = y, across = y, up = x"},
};

START_TEST(options_become_time_method_and_view) {
    g_autofree char *ode = g_strconcat("x'=y\ny'=-x\naux e=x*y\n@ ", OPTIONS[_i].options, NULL);
    g_autoptr(TlImported) imported = tl_imported_new(ode);
    tl_imported_assert_lines(imported, OPTIONS[_i].lines);
    ck_assert_uint_eq(imported->warnings->len, 0);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, statements_mean_what_they_do_in_xppaut, 0, G_N_ELEMENTS(MODELS));
    tcase_add_loop_test(cases, options_become_time_method_and_view, 0, G_N_ELEMENTS(OPTIONS));
}
