#include "imported.h"

/* With x = 2, y = 3 and a = 5. The values follow from XPPAUT's rules of precedence. */
static const struct {
    const char *ode, *dde;
    double value;
} FORMULAS[] = {
    {"x^y^2", "(x^y)^2", 64},
    {"x**(y^2)", "x^(y^2)", 512},
    {"-x^2", "-x^2", -4},
    {"(-x)^2", "(-x)^2", 4},
    {"x^-1*y", "x^(-1)*y", 1.5},
    {"-x*y+a", "-x*y + a", -1},
    {"-(x*y)", "-(x*y)", -6},
    {"a*-x", "a*(-x)", -10},
    {"((a-x))-(y)", "a - x - y", 0},
    {"a-(x-y)", "a - (x - y)", 6},
    {"(x*y)/(x*a)", "x*y/(x*a)", 0.6},
    {"a-1>x", "a - (1 > x)", 5},
    {"(a-1)>x", "a - 1 > x", 1},
    {"a*y>x", "a*(y > x)", 5},
    {"1<x^2", "(1 < x)^2", 1},
    {"a>y>x", "(a > y) > x", 0},
    {"-x>=1", "-(x >= 1)", -1},
    {"x+y&0", "x + (y and 0)", 2},
    {"x*y&a", "x*y and a", 1},
    {"x&y*a", "(x and y)*a", 5},
    {"0|x+y", "(0 or x) + y", 4},
    {"(x>y)|(x==2)&(y<=3)", "x > y or x == 2 and y <= 3", 1},
    {"not(x)>y", "not (x > y)", 1},
    {"not(0)*y", "(not 0)*y", 3},
    {"IF(X>Y)THEN(1)ELSE(A)^2", "if(x > y, 1, a)^2", 25},
    {"log(exp(x))+flr(-.5)", "log(exp(x)) + floor(-0.5)", 1},
    {"heav(0)+sign(0)", "heav(0) + sign(0)", 1},
    {"cos(PI)*.25e+02", "cos(pi)*25", -25},
    {"mod(-a,3)", "mod(-a, 3)", 1},
    {"mod(a,-y)", "xpp_mod(a, -y)", 2},
    {"mod(-a,-y)", "xpp_mod(-a, -y)", -5},
    {"mod(-6,-y)", "xpp_mod(-6, -y)", 0},
    {"mod(-a,y)", "xpp_mod(-a, y)", 1},
    {"(x-2)/(y-3)", "(x - 2)/nonzero(y - 3)", 0},
    {"2.23e-15/(y-3)", "2.23e-15/nonzero(y - 3)", 1},
    {"if(y==3)then(1)else(1/(y-3))", "if(y == 3, 1, 1/(y - 3))", 1},
    {"a*sum(1,3)of(i'^2)", "a*(1^2 + 2^2 + 3^2)", 70},
    {"sum(-1,0)of(i'^2)", "(-1)^2 + 0^2", 1},
    {"sum(2,1)of(shift(x,9))", "0", 0},
    {"sum(.6,1.7)of(shift(x,i'))", "x + y", 5},
    {"sum(0,1)of(if(i'<1)then(shift(x,i'+1))else(a))", "y + a", 8},
    {"sum(1,2)of(i'*sum(0,1)of(shift(x,i')))", "1*(x + y) + 2*(x + y)", 15},
    {"delay(x,a+1)", "x(t - (a + 1))", 2},
    {"del_shft(x,1,a*x)", "y(t - a*x)", 3},
};

START_TEST(formulas_keep_their_meaning) {
    g_autofree char *ode =
        g_strdup_printf("x'=0\ny'=0\nx(0)=2\ny(0)=3\npar a=5\naux f=%s", FORMULAS[_i].ode);
    g_autoptr(TlImported) imported = tl_imported_new(ode);
    g_autofree char *line = g_strconcat("output f = ", FORMULAS[_i].dde, NULL);
    tl_imported_assert_lines(imported, line);
    ck_assert_double_eq_tol(tl_imported_value(imported, "f", 0), FORMULAS[_i].value, 1e-13);
}
END_TEST

START_TEST(a_table_is_straight_between_its_points_and_beyond_them) {
    g_autoptr(TlImported) imported =
        tl_imported_new("x'=0\ntable f % 3 -1 3 k*t^2\npar k=1\naux g=f(t-3)");
    /* Through (-1, 1), (1, 1) and (3, 9). */
    const double expected[] = {1, 1, 1, 1, 1, 5, 9, 13};
    for (int t = 0; t < (int)G_N_ELEMENTS(expected); t++)
        ck_assert_double_eq_tol(tl_imported_value(imported, "g", t), expected[t], 1e-13);
    tl_test_set(imported->experiment, "k", 2);
    ck_assert_double_eq_tol(tl_imported_value(imported, "g", 5), 10, 1e-13);
}
END_TEST

START_TEST(a_zero_divisor_is_found_in_functions_and_tables) {
    g_autoptr(TlImported) imported =
        tl_imported_new("x'=f(x)+1\nf(u)=u*u/u\ntable g % 3 -1 1 sin(t)/t\naux h=g(t-1)");
    tl_imported_assert_lines(imported, "f(u) = u*u/nonzero(u)");
    ck_assert_double_eq_tol(tl_imported_value(imported, "x", 1), G_E - 1, 1e-8);
    ck_assert_double_eq(tl_imported_value(imported, "h", 1), 0);
}
END_TEST

START_TEST(arguments_hide_names_only_in_their_own_body) {
    g_autoptr(TlImported) imported = tl_imported_new("x'=0\ny'=0\nx(0)=t+2\ninit y=3\n"
                                                     "twice=2*x\n"
                                                     "f(X)=x+twice\n"
                                                     "g(t)=t+delay(x,1)\n"
                                                     "h(y)=y+shift(x,1)\n"
                                                     "now=t\ns(t)=t*t+now\n"
                                                     "aux a=f(10)\naux b=g(10)\naux c=h(10)\n"
                                                     "aux d=s(10)");
    ck_assert_double_eq(tl_imported_value(imported, "a", 0), 14);
    ck_assert_double_eq(tl_imported_value(imported, "b", 0), 11);
    ck_assert_double_eq(tl_imported_value(imported, "c", 0), 13);
    ck_assert_double_eq(tl_imported_value(imported, "d", 0), 100);
}
END_TEST

START_TEST(long_sums_and_chains_are_not_deep) {
    g_autoptr(TlImported) imported = tl_imported_new("x'=0\naux total=sum(1,5000)of(i'+x)\n"
                                                     "aux last=a3000\na0=x\na[1..3000]=a[j-1]+1");
    ck_assert_double_eq(tl_imported_value(imported, "total", 0), 5000.0 * 5001 / 2);
    ck_assert_double_eq(tl_imported_value(imported, "last", 0), 3000);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, formulas_keep_their_meaning, 0, G_N_ELEMENTS(FORMULAS));
    tcase_add_test(cases, a_table_is_straight_between_its_points_and_beyond_them);
    tcase_add_test(cases, a_zero_divisor_is_found_in_functions_and_tables);
    tcase_add_test(cases, arguments_hide_names_only_in_their_own_body);
    tcase_add_test(cases, long_sums_and_chains_are_not_deep);
}
