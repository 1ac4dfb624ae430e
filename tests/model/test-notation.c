#include "helpers.h"

static const char settings[] = "\nparam a = 0.3, b = 1.9, tau = 0.7\nhistory x = 2";

/* Each beside the first-order system that it means, and before the settings. */
static const char *const equations[][2] = {
    {"\\begin{align} \\dot x &= -x % \\end{align}\n\\end{align}\ntime 0 to 5", "x' = -x"},
    {"\\begin{equation}\\begin{split} \\dot x &= -x \\end{split}\ntime 0 to 5", "x' = -x"},
    {"$x' = y$, $y' = z$\\\\z' = x\nhistory y = 0, z = 0",
     "x' = y; y' = z; z' = x\nhistory y = 0, z = 0"},
    {"x^{(3)} + x'' = -x^{(1)}", "x' = v; v' = w; w' = -w - v\nhistory v = 0, w = 0"},
    {"bx'' + ax' + x = 0", "x' = v; v' = -(a*v + x)/b\nhistory v = 0"},
    {"\\frac{d}{dt}\\left[x(t) - ax(t-\\tau)\\right] = -x(t)", "x' = a*x'(t - tau) - x"},
    {"b d/dt (t x^2 + x(t/2)) = 1", "x' = (1/b - x^2 - x'(t/2)/2)/(2*t*x)"},
    {"(t x'(t) + x(t - 1))' = 0", "x' = v; v' = -(v + v(t - 1))/t\nhistory v = 0"},
    {"\\frac{d}{d t} x{\\left(t \\right)} = - a x{\\left(t - \\tau \\right)}",
     "x' = -a*x(t - tau)"},
    {"\\dot x = x(1 - x(t-\\tau)/b) + x(a - bx) + x(2t - x)",
     "x' = x*(1 - x(t - tau)/b) + x*(a - b*x) + x(2t - x)"},
    {"x' = y^{2}_{1} + x^*; y'_1 = -y_1; x^* = 3; y_1(0) = 1", "x' = y^2 + 3; y' = -y; y(0) = 1"},
    {"x′ = xᵇ + (1 + x)ᵃ", "x' = x^b + (1 + x)^a"},
    {"x'[t] == -x[t] (* decay *)", "x' = -x"},
    {"x'' + a x' = -b x(t - tau)", "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"x″ + a x′ + b x(t − tau) = 0", "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"ẍ + aẋ = −b x(t − tau)", "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"x¨ + a x˙ = −b x(t − tau)", "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"d²x/dt² + a dx/dt = -b x(t - tau)", "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"d^2x/dt^2 = -a d/dt(x) - b x(t - tau)", "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"d2x/dt2 + a*dx(t)/dt = -b x(t - tau)", "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"0 = 2x'' + 2a x' + 2b x(t - tau)", "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"\\ddot{x}(t) + a\\dot x(t) = -bx(t-\\tau).",
     "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"\\frac{d^{2}x}{dt^{2}} + a\\frac{\\mathrm{d}x}{\\mathrm{d}t} = -b\\,x(t-\\tau)",
     "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"x^{\\prime\\prime} + a{x}^\\prime = -b{x}(t-\\tau)",
     "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"x''[t] + a x'[t] == -b x[t - tau]", "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"D[x[t], {t, 2}] + a D[x[t], t] == -b x[t - \\[Tau]]",
     "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"diff(x, t, 2) + a*diff(x, t) == -b*x(t - tau);",
     "x' = v; v' = -a*v - b*x(t - tau)\nhistory v = 0"},
    {"x''' = -x''(t - 1) + x'(t - 2)",
     "x' = v; v' = w; w' = -w(t - 1) + v(t - 2)\nhistory v = 0, w = 0"},
    {"a*x' = -x + 1 - x(t - 1)", "x' = (1 - x - x(t - 1))/a"},
    {"(1 + x^2) x'/b - t = x'", "x' = t/((1 + x^2)/b - 1)"},
    {"-x' = a x(t - tau)", "x' = -a*x(t - tau)"},
    {"x' = x'/2 - a x(t - tau)/2", "x' = -a*x(t - tau)"},
    {"x' + a x'(t - 1) = -x", "x' = -x - a x'(t - 1)"},
    {"inertia = b*x'\nx' + inertia = 1", "x' = 1/(1 + b)"},
    {"y' = 2x' + 1; x' = -a x; y(0) = 0", "y' = 1 - 2a x; x' = -a x; y(0) = 0"},
    {"x'[t] = -a x[t - tau]", "x' = -a*x(t - tau)"},
    {"𝑥′(𝑡) = −𝑎𝑥(𝑡 − tau)", "x' = -a*x(t - tau)"},
    {"x′(t) = −ax(t − tau), (2.1)", "x' = -a*x(t - tau)"},
    {"x' = -a x(t - tau), t > 0", "x' = -a*x(t - tau)"},
    {"$\\dot{x} = -a \\cdot x\\left(t - \\tau\\right)$", "x' = -a*x(t - tau)"},
    {"\\begin{equation}\\label{eq:x}\n  \\frac{d}{dt}x(t) = -a x(t-\\tau), \\quad t \\geq "
     "0.\n\\end{equation}",
     "x' = -a*x(t - tau)"},
    {"\\begin{align*}\n\\dot x &= y \\\\\n  &\\quad - a x, \\\\[2mm]\n\\dot y &= -xy. % "
     "note\n\\end{align*}\ny(0) = 1",
     "x' = y - a*x; y' = -x*y; y(0) = 1"},
    {"\\[ \\left\\{\\begin{array}{l} \\dot x = y \\\\ \\dot y = -x \\end{array}\\right. \\]\ny(0) "
     "= 1",
     "x' = y; y' = -x; y(0) = 1"},
    {"\\dot x = y, \\qquad \\dot y = -x\ny(0) = 1", "x' = y; y' = -x; y(0) = 1"},
    {"\\dot x = \\frac{a x(t-\\tau)}{1 + x^{10}(t-\\tau)} - bx",
     "x' = a*x(t - tau)/(1 + x(t - tau)^10) - b*x"},
    {"\\dot x = ax\\left(1 - \\frac{x(t-\\tau)}{b}\\right)", "x' = a*x*(1 - x(t - tau)/b)"},
    {"\\dot x = x\\frac{t}{2} + \\tfrac12 x + \\sqrt[3]{x} + \\sqrt{a x}",
     "x' = x*t/2 + x/2 + x^(1/3) + sqrt(a*x)"},
    {"\\dot x = \\sin x \\cos at + \\sin^2(x) + \\ln 2x + \\mathrm{e}^{-ax} + \\log_{10}(x)",
     "x' = sin(x)*cos(a*t) + sin(x)^2 + ln(2*x) + exp(-a*x) + log10(x)"},
    {"\\dot x = k_{1}x + k_{-1} + \\tau_{\\mathrm{on}} + \\varepsilon + \\bar{x}\nk_1 = 2; k_m1 = "
     "3; tau_on = 5; ε = 7; \\bar x = 11",
     "x' = 2x + 26"},
    {"\\dot x = \\left| x - 1 \\right| + \\lvert a - x \\rvert \\max\\{x, 1\\}",
     "x' = abs(x - 1) + abs(a - x)*max(x, 1)"},
    {"\\dot x = \\sum_{k=1}^{3} \\frac{x(t - k\\tau)}{k} - x",
     "x' = x(t - tau) + x(t - 2tau)/2 + x(t - 3tau)/3 - x"},
    {"x' = |x - 1| - a|x|x + ||x| - 2| + |1 - |x||",
     "x' = abs(x - 1) - a*abs(x)*x + abs(abs(x) - 2) + abs(1 - abs(x))"},
    {"x' = √x + √(x + 1)/2 + pow(x, a)", "x' = sqrt(x) + sqrt(x + 1)/2 + x^a"},
    {"% MATLAB\nx' = x.^2 .* a ...\n  - 1./x + (x ~= 1);", "x' = x^2*a - 1/x + (x != 1)"},
    {"x'[t] == Sin[Pi x[t]] + E^(-t) + Abs[x[t - 1]] UnitStep[t]",
     "x' = sin(pi*x) + exp(-t) + abs(x(t - 1))*heav(t)"},
    {"{\\displaystyle {\\frac {d}{dt}}x(t)=a{\\frac {x{\\bigl (}t-\\tau {\\bigr )}}{1+x^{2}}}-bx,}",
     "x' = a*x(t - tau)/(1 + x^2) - b*x"},
    {"{\\displaystyle \\left\\{{\\begin{aligned}{\\dot {x}}&=y,\\\\[6pt]{\\frac {\\mathrm {d} "
     "y}{\\mathrm {d} t}}&=-x.\\end{aligned}}\\right.}\ny(0) = 1",
     "x' = y; y' = -x; y(0) = 1"},
    {":<math display=\"block\">{d^{2}x \\over dt^{2}} + a{dx \\over dt} = \\sqrt{b \\over 1 + "
     "x}.</math>",
     "x'' + a x' = sqrt(b/(1 + x))"},
    {"\\dot x = e^{a \\over b} \\left( 1 + x \\over 2 \\right) + \\frac ab x",
     "x' = exp(a/b)*(1 + x)/2 + a*x/b"},
    {"\\frac{\\partial^2 x}{\\partial t^2} + a\\,\\partial_t x = \\frac{\\partial}{\\partial t} "
     "x(t - 1)",
     "x'' + a x' = x'(t - 1)"},
    {"\\partial_{tt} x + \\partial_t^2 x = -x", "x'' = -x/2"},
    {"∂²x/∂t² + a∂ₜx = −x", "x'' + a x' = -x"},
    {"\\dv[2]{x}{t} + a\\frac{\\dd x}{\\dd t} = -\\|x\\| \\lfloor x + 1 \\rfloor \\eqno(3)",
     "x'' + a x' = -abs(x)*floor(x + 1)"},
    {"\\dot x = \\begin{cases} 1 - x, & t < 1, \\\\ -x, & \\text{otherwise}. \\end{cases}",
     "x' = if(t < 1, 1 - x, -x)"},
    {"\\dot x = f(t) + 10f(t - 1)\nf(u) := \\begin{cases}\n  a & \\text{if } u < 0 \\\\\n  b u & "
     "\\text{if } 0 \\le u \\le 1 \\\\\n  5 & \\text{if } u > 1\n\\end{cases}",
     "x' = if(t < 1, b*t + 10a, 5 + 10b*(t - 1))"},
    {"\\dot x = 1 + x \\begin{cases} a, & t \\in [0.3, 1.7) \\\\ b & \\text{else} \\end{cases}",
     "x' = 1 + x*if(t < 1, a, b)"},
    {"\\dot x = \\left\\{\\begin{array}{ll} a & \\mbox{if $t = 0.3$ or $t > 5$}; \\\\ b & "
     "\\mbox{otherwise} \\\\ \\end{array}\\right.",
     "x' = if(t < 1, a, b)"},
    {"\\begin{equation}\n\\dot x = a x(t-1)\n  \\left(1 - x\\right)\n\\end{equation}",
     "x' = a*x(t - 1)*(1 - x)"},
    {"\\dot x = y \\quad \\text{and} \\quad \\dot y = \\overline{y}; \\overline{y} = 3; y(0) = 1",
     "x' = y; y' = 3; y(0) = 1"},
    {"x' = e⁻ᵗ + e⁻ᵃᵗx + e²ᵗ + xᵇ⁻¹ + xᵇ⁺¹ + eᵃᵗ + x⁻²",
     "x' = exp(-t) + exp(-a*t)*x + exp(2t) + x^(b - 1) + x^(b + 1) + exp(a*t) + 1/x^2"},
    {"Derivative[2][x][t] + a (x^\\[Prime])[t] \\[Equal] 1/2 x[-1 + t] + 1.5*^-2",
     "x'' + a x' = x(t - 1)/2 + 0.015"},
    {"x'[t] == Subscript[k, 1] Subscript[y, 2][t]\nDerivative[1][Subscript[y, 2]][t] == 1; "
     "Subscript[k, 1] = 3; Subscript[y, 2][0] == 1",
     "x' = 3y; y' = 1; y(0) = 1"},
    {"x'[t] == f[t] + Piecewise[{{1, 0 < t < 1}}]\nf[u_] := Piecewise[{{Sin[u], u < 1}, {2, u > "
     "9}}, u^2]",
     "x' = if(t < 1, sin(t) + 1, t^2)"},
    {"eqns = {x'[t] == y[t], y'[t] == -x[t - 1], y[0] == 1};", "x' = y; y' = -x(t - 1); y(0) = 1"},
    {"syms x(t)\neqn = diff(x, t) == -a*x(t - 1);", "x' = -a*x(t - 1)"},
    {"\\begin{align} \\dot x &= y & \\dot y &= -x && t > 0 \\end{align}\ny(0) = 1",
     "x' = y; y' = -x; y(0) = 1"},
    {"\\begin{subequations}\\begin{align}\n\\dot x &= "
     "y\n\\end{align}\\begin{align}\n\\frac{dy}{dt}\n&= -x\n\\end{align}\\end{subequations}\ny(0) "
     "= 1",
     "x' = y; y' = -x; y(0) = 1"},
};

START_TEST(an_equation_means_its_plain_form) {
    g_autofree char *text = g_strconcat(equations[_i][0], settings, NULL);
    g_autofree char *plain = g_strconcat(equations[_i][1], settings, NULL);
    tl_test_assert_same_problem(text, plain);
}
END_TEST

static const char *const starts[][2] = {
    {"x'' = -x\nhistory x = cos(2t)", "x' = v; v' = -x\nhistory x = cos(2t), v = -2sin(2t)"},
    {"x'' = -x; x(0) = 1; x'(0) = 3", "x' = v; v' = -x; history x = 1, v = 0; initial v = 3"},
    {"x'' = -x; history x = t, x' = 5", "x' = v; v' = -x; history x = t, v = 5"},
    {"x''' = 0; history x = t^3; initial x' = 1",
     "x' = v; v' = w; w' = 0; history x = t^3, v = 3t^2, w = 6t; initial v = 1"},
    {"ẍ = -x; x(0) = 1, ẋ(0) = 3", "x' = v; v' = -x; history x = 1, v = 0; initial v = 3"},
    {"x' = -x(t - 1)\nx(t) = 1 + t for t <= 0", "x' = -x(t - 1); history x = 1 + t"},
    {"x' = -x(t - 1)\nhistory x = 1 + t for t < 0", "x' = -x(t - 1); history x = 1 + t"},
    {"x' = -x(t - 1)\nx(t) = 1 + t, −1 ≤ t ≤ 0", "x' = -x(t - 1); history x = 1 + t"},
    {"x' = -x(t - 1)\nx(t) = 1 + t \\quad \\text{for } t \\in [-1, 0]",
     "x' = -x(t - 1); history x = 1 + t"},
    {"x' = -x(t - 1)\nx[t /; t <= 0] == 1 + t", "x' = -x(t - 1); history x = 1 + t"},
    {"{x'[t] == y[t], y'[t] == -x[t - 1],\n x[t /; t <= 0] == t, y[0] == 2}",
     "x' = y; y' = -x(t - 1); history x = t, y = 2"},
    {"x' = -x(t - 1); x(\\theta) = 1 + \\theta, \\quad \\theta \\in [-1, 0]",
     "x' = -x(t - 1); history x = 1 + t"},
    {"\\begin{cases} x'(t) = -x(t-1), & t \\ge 0, \\\\ x(s) = s & \\text{for } -1 \\le s \\le 0 "
     "\\end{cases}",
     "x' = -x(t - 1); history x = t"},
};

START_TEST(a_start_means_its_plain_form) {
    tl_test_assert_same_problem(starts[_i][0], starts[_i][1]);
}
END_TEST

static const char *const lookalikes[][2] = {
    {"x' = x^{(2)} + aⁿ; aⁿ = 3; x(0) = 1", "x' = x^2 + 3; x(0) = 1"},
    {"vx' = 2_a; _a = 3; history vx = 1", "x' = 6; x(0) = 1"},
    {"𝑥' = 𝑥(1 - 𝑥(t - 1)); x(0) = 1", "x' = x(1 - x(t - 1)); x(0) = 1"},
    {"x' = a[1 - x] + x[1 - x(t - 1)] + x [t - 1]; a = 2; x(0) = 1",
     "x' = 2*(1 - x) + x*(1 - x(t - 1)) + x*(t - 1); x(0) = 1"},
    {"dx/dt = dx/dt; dx = 3; dt = 2; x(0) = 1", "x' = 1.5; x(0) = 1"},
    {"x' = ẋ + ä; ẋ = -x; ä = 2; x(0) = 1", "x' = 2 - x; x(0) = 1"},
    {"x' = f(t); f(t) = 1 for t <= 0; for = -2; x(0) = 1", "x' = 1; x(0) = 1"},
    {"x' = x_{2} + w[3]; x_ = 5; w = [1 + 1]; initial x[0] = 1", "x' = 16; x(0) = 1"},
    {"x' = x || 0; x(0) = 1; view note = a|b\\left&c..d", "x' = 1; x(0) = 1"},
    {"{\\displaystyle 1 + 1} x' = k; k = {x == x}; x(0) = 1", "x' = 0.5; x(0) = 1"},
    {"x' = kᵉx + u[2]; kᵉx = 3; u[i_] = i_ for i_ = 1..2; x(0) = 1", "x' = 5; x(0) = 1"},
    {"x' = 2 +\nsyms x; syms = 3; x(0) = 1", "x' = 2 + 3x; x(0) = 1"},
};

START_TEST(what_only_looks_like_a_notation_keeps_its_meaning) {
    tl_test_assert_same_problem(lookalikes[_i][0], lookalikes[_i][1]);
}
END_TEST

static const char *const words[] = {
    "for",       "For",        "sum",     "pow",     "power", "matrix", "i",      "diff",
    "D",         "dt",         "Pi",      "E",       "Sin",   "sgn",    "arctan", "frac",
    "dot",       "left",       "erfc",    "besselj", "start", "math",   "syms",   "Piecewise",
    "Subscript", "Derivative", "NDSolve", "partial", "over"};

START_TEST(a_new_word_is_free_as_a_name) {
    static const char *const uses[] = {"x' = 2 W x; W = 3; x(0) = 1",
                                       "x' = 2 W x; param W = 3; x(0) = 1",
                                       "x' = W(x, 2); W(u, v) = 3u v; x(0) = 1",
                                       "x' = f(x); f(W) = 6 W; x(0) = 1",
                                       "W' = 6 W(t); history W = 1",
                                       "x' = 2 W; output W = 3x; x(0) = 1"};
    for (size_t i = 0; i < G_N_ELEMENTS(uses); i++) {
        g_autoptr(GString) text = g_string_new(uses[i]);
        g_string_replace(text, "W", words[_i], 0);
        tl_test_assert_same_problem(text->str, "x' = 6x; x(0) = 1");
    }
}
END_TEST

static const char *const refusals[][2] = {
    {"x'[t] == Derivative[1]", "Unknown name"},
    {"x'^2 = x", "linear in its highest"},
    {"sin(x'') = x", "Solve it for x''"},
    {"x' = x' + 1", "factor of x' is 0"},
    {"x' + y' = 1; y' - x' = 0; y(0) = 0", "depend on each other"},
    {"x' = y''(t - 1); y' = 1; y(0) = 0", "of order 1"},
    {"x' = 1; x'(0) = 1", "takes no start value"},
    {"x' = |a|x|b|", "two ways"},
    {"x' = sin x a", "where the argument ends"},
    {"x' = √2x", "where the argument ends"},
    {"x' = sin x/2", "where the argument ends"},
    {"x' = sin^-1(x)", "inverse or a reciprocal"},
    {"\\dot x = \\frac{a}", "\\frac{a}{b}"},
    {"\\dot x = \\sum_j x", "\\sum_{j=1}"},
    {"\\dot x = \\begin{cases} 1 \\\\ 2 & x > 0 \\end{cases}", "\\begin{cases} a & x < 0"},
    {"\\dot x = 1 \\over x", "{a \\over b}"},
    {"\\dot x = \\coth x", "LaTeX's “\\coth”"},
    {"x' = erfc*x", "is a function"},
    {"x' = 1; y' = d/dt x^2; y(0) = 0", "what is differentiated"},
    {"d/dt(x(t) + y) = 1; y' = 1; y(0) = 0", "term by term"},
    {"d/dt(x(t) + heav(t - 1)) = 1", "smooth"},
    {"d/dt(a x) = 1", "which state"},

    {"x' = 1 for t > 2", "at the start"},
    {"x' = a'", "not a state"},
    {"x' = f; f = 1 for t > 0", "if(t > 0"},
    {"x' = |x", "never closed"},
};

START_TEST(what_has_no_one_reading_is_refused) {
    g_autofree char *text = g_strconcat(refusals[_i][0], settings, NULL);
    g_autoptr(GPtrArray) diagnostics = tl_test_refusal(text);
    tl_test_assert_says(tl_diagnostics_first_error(diagnostics), refusals[_i][1]);
}
END_TEST

static const char *const unsupported[][2] = {
    {"{x'[t] == 1, WhenEvent[x[t] == 1, x[t] -> 0]}", "when x < 0"},
    {"\\frac{\\partial u}{\\partial t} = D \\frac{\\partial^2 u}{\\partial z^2}", "in space"},
    {"\\partial_t u = D \\Delta u", "in space"},
    {"\\frac{dx}{ds} = -x(s - 1)", "must be called t"},
    {"y'(z) = -y(z - 1)", "must be called t"},
    {"{}^{C}D^{\\alpha} x(t) = -x(t - 1)", "Fractional"},
    {"dX = -a X dt + b dW", "noise w"},
    {"x_{n+1} = a x_n (1 - x_n)", "Maps"},
    {"function dydt = f(t, y, Z)\ndydt = -Z(:,1);\nend", "MATLAB"},
    {"f = @(t, y, Z) -Z;", "MATLAB"},
    {"\\begin{pmatrix} \\dot x \\\\ \\dot y \\end{pmatrix} = A x", "each component"},
    {"{x''[t] == -x[t], x[0] == x'[0] == 1}", "its own equation"},
    {"dx\ndt = −x(t − 1)", "lost its bar"},
};

START_TEST(what_the_language_lacks_gets_one_message) {
    g_autoptr(GPtrArray) diagnostics = tl_test_refusal(unsupported[_i][0]);
    ck_assert_uint_eq(diagnostics->len, 1);
    tl_test_assert_says(diagnostics->pdata[0], unsupported[_i][1]);
}
END_TEST

/* Each runs. Without a second string there is no warning. */
static const char *const doubts[][2] = {
    {"x′ = a − x(t − 1)   t > 0", "put a comma"},
    {"\\dot x = -x(t-1) && t \\ge 0", "put a comma"},
    {"\\dot x = [1 - x]^+ - x", "positive part"},
    {"x′ = −x(t − 1) + a x(t)   (2.1)", "equation's number"},
    {"x′ = a x(t − 1)e−x(t−1)", "exponent may have been lost"},
    {"x′ = 1.5 × 10−3 x", "exponent may have been lost"},
    {"x′ = 2e−3t", "exponent may have been lost"},
    {"x' = sum(w[j], j, 1, 2); w = [1 -2]", "no elements"},
    {"\\dot x = \\begin{cases} 1 & x > 1 \\\\ -1 & x < -1 \\end{cases}", "gap"},
    {"\\dot x = \\begin{cases} 1 & 0 < x \\\\ -1 & x \\le 0. \\end{cases}"},
    {"x′ = e − 10 − 3 + 2e−3 x + a(2) + a[1 − x] + (10−x)"},
};

START_TEST(a_likely_misreading_gets_a_warning) {
    g_autofree char *text = g_strconcat(doubts[_i][0], settings, NULL);
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
    ck_assert_ptr_nonnull(model);
    ck_assert_uint_eq(diagnostics->len, doubts[_i][1] != NULL);
    if (doubts[_i][1])
        tl_test_assert_says(diagnostics->pdata[0], doubts[_i][1]);
}
END_TEST

START_TEST(a_call_of_ndsolve_gives_the_time_too) {
    static const char text[] =
        "sol = NDSolve[{x'[t] == -x[t - 1],\n  x[t /; t <= 0] == t}, x, {t, 0, %s}];\n";
    g_autofree char *pasted = g_strdup_printf(text, "2 Pi"), *expected = g_strdup_printf(text, "9");
    tl_test_assert_same_problem(pasted, "x' = -x(t - 1); history x = t");
    g_autoptr(TlExperiment) experiment = tl_test_experiment(pasted);
    ck_assert_double_eq(experiment->end, 2 * G_PI);
    experiment->end = 9;
    g_autofree char *saved = tl_experiment_to_text(experiment);
    ck_assert_str_eq(saved, expected);
}
END_TEST

START_TEST(a_message_points_into_the_pasted_text) {
    g_autoptr(GPtrArray) diagnostics =
        tl_test_refusal("x(0) = 1\n\\frac{dx}{dt} = \\frac{1}{1 + \\beta_{2}}");
    const TlDiagnostic *error = diagnostics->pdata[0];
    tl_test_assert_says(error, "param beta_2 = 1");
    ck_assert(error->line == 2 && error->column == 30 && error->length == 9);
}
END_TEST

START_TEST(a_derivative_is_a_column_with_a_start_value) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "\\ddot\\theta = -\\theta'(t - \\tau)\nparam \\tau = \\frac{1}{2}\n\\theta(0) = 1\n");
    const TlModel *model = experiment->model;
    static const char *const names[] = {"theta", "theta'", "theta'(t-tau)", "theta''"};
    ck_assert_uint_eq(model->quantity_count, G_N_ELEMENTS(names));
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        ck_assert_str_eq(model->quantities[i].name, names[i]);
    tl_test_set(experiment, "tau", 2);
    tl_test_set(experiment, "start.theta'", 3);
    g_autofree char *saved = tl_experiment_to_text(experiment);
    ck_assert_str_eq(saved,
                     "\\ddot\\theta = -\\theta'(t - \\tau)\nparam \\tau = 2\n\\theta(0) = 1\n"
                     "initial theta' = 3\n");
}
END_TEST

START_TEST(a_latex_integral_is_an_integral) {
    g_autoptr(TlExperiment) experiment =
        tl_test_experiment("\\dot x = -\\int_0^\\infty e^{-s} x(t-s)\\,\\mathrm{d}s + "
                           "\\int^{t}_{t-1} x(u) du; x(0) = 1");
    const TlModel *model = experiment->model;
    ck_assert_uint_eq(model->integral_count, 2);
    ck_assert_double_eq(tl_test_value(experiment, model->integrals[0].upper, 5), INFINITY);
    ck_assert_double_eq(tl_test_value(experiment, model->integrals[1].upper, 5), 1);
}
END_TEST

START_TEST(deep_commands_end_at_the_limit) {
    g_autoptr(GString) text = g_string_new("x(0) = 1; x' = ");
    for (int i = 0; i < 20000; i++)
        g_string_append(text, _i == 0 ? "\\frac{1}{" : "\\sqrt{");
    g_string_append_c(text, 'x');
    for (int i = 0; i < 20000; i++)
        g_string_append_c(text, '}');
    g_autoptr(GPtrArray) diagnostics = tl_test_refusal(text->str);
    tl_test_assert_says(diagnostics->pdata[0], "limit of 200");
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, an_equation_means_its_plain_form, 0, G_N_ELEMENTS(equations));
    tcase_add_loop_test(cases, a_start_means_its_plain_form, 0, G_N_ELEMENTS(starts));
    tcase_add_loop_test(cases, what_only_looks_like_a_notation_keeps_its_meaning, 0,
                        G_N_ELEMENTS(lookalikes));
    tcase_add_loop_test(cases, a_new_word_is_free_as_a_name, 0, G_N_ELEMENTS(words));
    tcase_add_loop_test(cases, what_has_no_one_reading_is_refused, 0, G_N_ELEMENTS(refusals));
    tcase_add_loop_test(cases, what_the_language_lacks_gets_one_message, 0,
                        G_N_ELEMENTS(unsupported));
    tcase_add_loop_test(cases, a_likely_misreading_gets_a_warning, 0, G_N_ELEMENTS(doubts));
    tcase_add_test(cases, a_call_of_ndsolve_gives_the_time_too);
    tcase_add_test(cases, a_message_points_into_the_pasted_text);
    tcase_add_test(cases, a_derivative_is_a_column_with_a_start_value);
    tcase_add_test(cases, a_latex_integral_is_an_integral);
    tcase_add_loop_test(cases, deep_commands_end_at_the_limit, 0, 2);
}
