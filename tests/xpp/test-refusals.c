#include "model/diagnostic.h"
#include "model/xpp/import.h"
#include "support/support.h"

static TlDiagnostic *first_refusal(const char *ode, const char *cause, GPtrArray *diagnostics) {
    g_autofree char *text = tl_xpp_import(ode, NULL, NULL, diagnostics);
    ck_assert_msg(!text, "accepted as\n%.500s", text);
    TlDiagnostic *error = g_ptr_array_index(diagnostics, 0);
    ck_assert_int_eq(error->severity, TL_SEVERITY_ERROR);
    ck_assert_msg(strstr(error->message, cause), "%.500s", error->message);
    return error;
}

/* Each stands below the line x'=-x. */
static const struct {
    const char *lines, *cause;
    int line, column;
} REFUSALS[] = {
    {"global 1 x-1", "An event is written", 2, 1},
    {"global 2 x-1 {x=0}", "direction", 2, 1},
    {"number k=1\nglobal 1 x {k=0}", "only a state or a parameter", 3, 13},
    {"y'=poisson(1)", "“poisson”", 2, 4},
    {"y'=int{x#x}", "kernel must not", 2, 8},
    {"y'=int{int{x}}", "nested", 2, 8},
    {"volt u", "a formula are expected", 2, 6},
    {"markov z 2\n{0} {1}\n{1} {0}", "Markov", 2, 1},
    {"0= x+y", "Algebraic", 2, 1},
    {"solv y=1", "Algebraic", 2, 1},
    {"y(t+1)=y/2", "Maps", 2, 1},
    {"@ total=5,meth=disc", "Maps", 2, 16},
    {"special k=conv(even,3,1,w,x)", "A table is expected", 2, 25},
    {"special k=gill(0,x)", "“gill”", 2, 11},
    {"table w % 2 0 1 1\nspecial k=mmult(1,3,w,x)\ny'=k(2)", "too few points", 4, 4},
    {"table w % 2 0 1 k(0)\nspecial k=mmult(1,1,w,x)", "in terms of itself", 2, 7},
    {"table w w.tab", "no folder", 2, 9},
    {"table w % 5 0 1 x", "depend on the state", 2, 7},
    {"table w % 1 0 1 t", "two points", 2, 11},
    {"export {x} {y}", "compiled libraries", 2, 1},
    {"#include other.ode", "no folder", 2, 1},
    {"#include notes.txt", "must end in", 2, 1},
    {"@ total=1e10,dt=1e-5", "limit of 10¹¹ steps", 2, 17},
    {"@ meth=gear,total=1e10", "limit of 10¹¹ steps", 2, 19},
    {"@ t0=1e15", "lost in rounding", 2, 6},
    {"@ dt=-.1", "back in time", 2, 6},
    {"y'=shift(x,y)", "constant bounds and offsets", 2, 12},
    {"y'=shift(x,2)", "leads out", 2, 4},
    {"a=x\ny'=delay(a,1)", "cannot be delayed", 3, 4},
    {"y'=x(t-1)", "delay(x,tau)", 2, 4},
    {"a=b+1\nb=a", "does not settle", 2, 1},
    {"f(u)=f(u)", "in terms of itself", 2, 6},
    {"par X=1", "already defined in line 1", 2, 5},
    {"par T=1", "is the time", 2, 5},
    {"par a=1 / 2", "not a name", 2, 9},
    {"par a=1e999", "too large", 2, 7},
    {"α=1\ny'=α+\\\n  tua", "“tua” is not defined", 4, 3},
    {"y[10..12]'=y[j]+q", "“q” is not defined", 2, 17},
    {"y[0..1]'=x[j-1]", "-1", 2, 11},
    {"y[0..1]'=[j", "never closed", 2, 10},
    {"y[0..1]'=y[0..2]", "one range", 2, 11},
    {"y'=[j]", "with a range", 2, 5},
    {"%[1..2]\ny[j]'=1", "to end it", 2, 1},
    {"y'=i'", "inside a “sum”", 2, 4},
    {"y'=(x", "“)”", 2, 6},
    {"y'=2x", "operator", 2, 5},
    {"y'=", "is expected", 2, 4},
    {"y'=max(x)", "2 arguments", 2, 4},
    {"y''=x", "cannot be read", 2, 1},
    {"y(0)=ln(0)\ny'=1", "not a valid model", 2, 1},
};

START_TEST(refusals_name_the_cause_and_the_place) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *ode = g_strconcat("x'=-x\n", REFUSALS[_i].lines, NULL);
    const TlDiagnostic *error = first_refusal(ode, REFUSALS[_i].cause, diagnostics);
    ck_assert_int_eq(error->line, REFUSALS[_i].line);
    ck_assert_int_eq(error->column, REFUSALS[_i].column);
}
END_TEST

START_TEST(a_file_without_equations_is_refused) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    first_refusal(_i ? "par a=1\ndone\nx'=1" : "", "no differential equation", diagnostics);
}
END_TEST

START_TEST(each_unsupported_statement_is_named) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    first_refusal("x'=w\nmarkov w 2\nbdry x\nexport {x} {w}", "Markov", diagnostics);
    ck_assert_uint_eq(diagnostics->len, 2);
}
END_TEST

/* The text is `head`, `count` times `opening`, `middle`, and `count` times `closing`. */
static const struct {
    const char *head, *opening, *middle, *closing;
    int count;
    const char *cause;
} GIANTS[] = {
    {"x[1..999999999]'=1", "", "", "", 0, "too large"},
    {"x'=1\n%[1..999999999]\n\n%", "", "", "", 0, "too large"},
    {"x'=sum(1,1e300)of(x)", "", "", "", 0, "too large"},
    {"x'=", "sum(0,1)of(", "x", ")", 60, "too large"},
    {"x'=f60(x)\nf0(u)=u\nf[1..60](u)=f[j-1](u)+f[j-1](u+1)", "", "", "", 0, "too large"},
    {"x'=f60(x)\nf0(u)=u\ntable f[1..60] % 2 0 1 f[j-1](t)", "", "", "", 0, "too large"},
    {"x'=sum(1,99999)of(shift(a,1))\na=1\n", "b", "=1", "", 100000, "too large"},
    {"x'=", "(", "x", ")", 100000, "too deeply"},
    {"x'=", "-", "x", "", 100000, "too deeply"},
    {"x'=", "sin(", "x", ")", 100000, "too deeply"},
    {"x'=", "x^", "x", "", 100000, "too deeply"},
    {"x'=a1\na[1..20000]=a[j+1]\na20001=x", "", "", "", 0, "too deeply"},
    {"x'=f9000(x)\nf0(u)=u\nf[1..9000](u)=f[j-1](u)", "", "", "", 0, "too deeply"},
};

START_TEST(what_grows_huge_or_deep_is_refused) {
    g_autoptr(GString) ode = g_string_new(GIANTS[_i].head);
    for (int i = 0; i < GIANTS[_i].count; i++)
        g_string_append(ode, GIANTS[_i].opening);
    g_string_append(ode, GIANTS[_i].middle);
    for (int i = 0; i < GIANTS[_i].count; i++)
        g_string_append(ode, GIANTS[_i].closing);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    first_refusal(ode->str, GIANTS[_i].cause, diagnostics);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, refusals_name_the_cause_and_the_place, 0, G_N_ELEMENTS(REFUSALS));
    tcase_add_loop_test(cases, a_file_without_equations_is_refused, 0, 2);
    tcase_add_test(cases, each_unsupported_statement_is_named);
    tcase_add_loop_test(cases, what_grows_huge_or_deep_is_refused, 0, G_N_ELEMENTS(GIANTS));
}
