/* Random formulas, written as each source has them, beside their values. */
#include "model/fix.h"
#include "model/helpers.h"
#include "properties/dice.h"

enum {
    DIALECTS = 5, /* plain, a PDF's, LaTeX, Mathematica, MATLAB */
    FORMULAS_FOR_A_SEED = 100,
    DEPTH = 3,
};

/* By tl_test_value, x(s) is s. */
#define A 0.3
#define B 1.9
#define TAU 0.7
#define T 1.1

static const struct {
    const char *spellings[DIALECTS];
    double value;
} leaves[] = {
    {{"a", "𝑎", "a", "a", "a"}, A},
    {{"b", "b", "b", "b", "b"}, B},
    {{"tau", "τ", "\\tau ", "\\[Tau]", "tau"}, TAU},
    {{"t", "𝑡", "t", "t", "t"}, T},
    {{"2", "2", "2", "2", "2"}, 2},
    {{"0.5", ".5", "0.5", "0.5", "5e-1"}, 0.5},
    {{"pi", "π", "\\pi ", "Pi", "pi"}, G_PI},
    {{"x", "𝑥(𝑡)", "x(t)", "x[t]", "x(t)"}, T},
    {{"x(t - tau)", "x(t−τ)", "x(t-\\tau)", "x[t - \\[Tau]]", "x(t-tau)"}, T - TAU},
    {{"x(t/2)", "x(t/2)", "x\\left(\\frac{t}{2}\\right)", "x[t/2]", "x(t./2)"}, T / 2},
};

/* How tightly a formula holds together. */
typedef enum {
    SUM,
    PRODUCT,
    POWER,
    ATOM
} Binding;

/* An operand is ?, @, ~ or #, by the Binding that it needs in order to go without brackets. */
static const char OPERANDS[] = "?@~#";

typedef enum {
    ADD,
    SUBTRACT,
    NEGATE,
    MULTIPLY,
    JUXTAPOSE,
    DIVIDE,
    SQUARE,
    INVERT,
    EXPONENTIAL,
    SINE,
    SQUARED_SINE,
    MAGNITUDE,
    ROOT,
    MAXIMUM,
} Operation;

static const struct {
    const char *spellings[DIALECTS];
    Binding binding;
} operations[] = {
    [ADD] = {{"? + @", "? + @", "?+@", "? + @", "?+@"}, SUM},
    [SUBTRACT] = {{"? - @", "? − @", "?-@", "? - @", "? ...\n - @"}, SUM},
    [NEGATE] = {{"-@", "−@", "-@", "-@", "-@"}, SUM},
    [MULTIPLY] = {{"@*~", "@ · ~", "@\\cdot ~", "@*~", "@.*~"}, PRODUCT},
    [JUXTAPOSE] = {{"@ ~", "@~", "@\\,~", "@ ~", "@ * ~"}, PRODUCT},
    [DIVIDE] = {{"@/~", "@/~", "\\frac{?}{?}", "@/~", "@./~"}, PRODUCT},
    [SQUARE] = {{"#^2", "#²", "#^{2}", "#^2", "#.^2"}, POWER},
    [INVERT] = {{"#^(-1)", "#⁻¹", "#^{-1}", "#^(-1)", "power(?, -1)"}, POWER},
    [EXPONENTIAL] = {{"exp(?)", "e^(?)", "\\mathrm{e}^{?}", "E^(?)", "exp(?)"}, POWER},
    [SINE] = {{"sin(?)", " sin(?)", "\\sin\\left(?\\right)", "Sin[?]", "sin(?)"}, ATOM},
    [SQUARED_SINE] = {{"sin(?)**2", " sin²(?)", "\\sin^2(?)", "Sin[?]^2", "sin(?).^2"}, POWER},
    [MAGNITUDE] = {{"abs(?)", "(|?|)", "\\left|?\\right|", "Abs[?]", "abs(?)"}, ATOM},
    [ROOT] = {{"sqrt(1 + #^2)", "√(1 + #²)", "\\sqrt{1+#^2}", "Sqrt[1 + #^2]", "sqrt(1+#.^2)"},
              POWER},
    [MAXIMUM] = {{"max(?, ?)", " max(?, ?)", "\\max\\{?, ?\\}", "Max[?, ?]", "max(?, ?)"}, ATOM},
};

static double apply(Operation operation, double u, double v) {
    const double values[] = {u + v,           u - v,   -u,          u * v,     u * v,
                             u / v,           u * u,   1 / u,       exp(u),    sin(u),
                             sin(u) * sin(u), fabs(u), hypot(1, u), fmax(u, v)};
    return values[operation];
}

typedef struct {
    GRand *random;
    GString *text;
    int dialect;
    bool may_be_ambiguous; /* it has factors side by side */
    bool is_ill_conditioned;
} FormulaWriter;

/* Whether a factor that follows would join the number or name before it, or be its argument. */
static void keep_apart(const FormulaWriter *writer, size_t joint) {
    const char *text = writer->text->str, *next = text + joint;
    const char *last = g_utf8_prev_char(next);
    while (last > text && strchr(" ,\\", *last))
        last--;
    if (g_ascii_isdigit(*next) || *next == '.' || (*last == 'x' && *next == '('))
        g_string_insert_c(writer->text, (gssize)joint, '*');
    else if (g_unichar_isalpha(g_utf8_get_char(last)) && *next != '(')
        g_string_insert_c(writer->text, (gssize)joint, ' ');
}

static double write_formula(FormulaWriter *writer, int depth, Binding needed) {
    if (depth == 0 || tl_test_roll(writer->random, 5) == 0) {
        const int leaf = tl_test_roll(writer->random, G_N_ELEMENTS(leaves));
        g_string_append(writer->text, leaves[leaf].spellings[writer->dialect]);
        return leaves[leaf].value;
    }
    const Operation operation = tl_test_roll(writer->random, G_N_ELEMENTS(operations));
    const bool is_bracketed = operations[operation].binding < needed;
    g_string_append(writer->text, is_bracketed ? "(" : "");
    double operands[2] = {0};
    size_t count = 0, joint = 0;
    for (const char *c = operations[operation].spellings[writer->dialect]; *c; c++) {
        const char *operand = strchr(OPERANDS, *c);
        joint = writer->text->len;
        if (operand)
            operands[count++] = write_formula(writer, depth - 1, operand - OPERANDS);
        else
            g_string_append_c(writer->text, *c);
    }
    if (operation == JUXTAPOSE && writer->dialect < DIALECTS - 1) {
        writer->may_be_ambiguous = true;
        keep_apart(writer, joint);
    }
    g_string_append(writer->text, is_bracketed ? ")" : "");
    const double value = apply(operation, operands[0], operands[1]);
    writer->is_ill_conditioned |= !(fabs(value) < 1e4);
    return value;
}

static double write_equation(FormulaWriter *writer) {
    static const char *const left_sides[] = {
        "x' = ", "ẋ(𝑡) = ", "\\frac{dx}{dt} &= ", "x'[t] == ", "diff(x, t) == "};
    double value;
    do {
        *writer = (FormulaWriter){writer->random, writer->text, writer->dialect, false, false};
        g_string_assign(writer->text, left_sides[writer->dialect]);
        value = write_formula(writer, DEPTH, SUM);
    } while (writer->is_ill_conditioned);
    return value;
}

static void assert_rate(const TlExperiment *experiment, const char *text, double expected) {
    const double rate = tl_test_value(experiment, experiment->model->states[0].rate, T);
    ck_assert_msg(fabs(rate - expected) < 1e-9, "%.12g and not %.12g: %s", rate, expected, text);
}

START_TEST(a_formula_has_its_value_unless_it_has_two_readings) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    g_autoptr(GString) text = g_string_new(NULL);
    FormulaWriter writer = {.random = random, .text = text, .dialect = _i % DIALECTS};
    int refused = 0;
    for (int i = 0; i < FORMULAS_FOR_A_SEED; i++) {
        const double expected = write_equation(&writer);
        g_string_append_printf(text, "\nparam a = 0.3, b = 1.9, %s = 0.7\nhistory x = 2",
                               writer.dialect == 1 ? "τ" : "tau");
        g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
        g_autoptr(TlConstModel) model = tl_model_parse(text->str, diagnostics);
        if (!model) {
            ck_assert_msg(writer.may_be_ambiguous, "%s: %s",
                          tl_diagnostics_first_error(diagnostics)->message, text->str);
            refused++;
            continue;
        }
        g_autoptr(TlExperiment) experiment = tl_experiment_new(model);
        assert_rate(experiment, text->str, expected);
    }
    ck_assert_int_lt(refused, FORMULAS_FOR_A_SEED / 5);
}
END_TEST

START_TEST(adding_what_is_missing_keeps_the_formula) {
    static const struct {
        const char *name;
        double value;
    } parameters[] = {{"a", A}, {"b", B}, {"tau", TAU}, {"τ", TAU}};
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    g_autoptr(GString) text = g_string_new(NULL);
    FormulaWriter writer = {.random = random, .text = text, .dialect = _i % DIALECTS};
    for (int i = 0; i < FORMULAS_FOR_A_SEED / 4; i++) {
        const double expected = write_equation(&writer);
        g_autofree char *fixed = tl_fix_all(text->str, NULL);
        g_autofree char *again = tl_fix_all(fixed, NULL);
        ck_assert_str_eq(again, fixed);
        g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
        g_autoptr(TlConstModel) model = tl_model_parse(fixed, diagnostics);
        ck_assert_msg(model || writer.may_be_ambiguous, "%s", fixed);
        if (!model)
            continue;
        g_autoptr(TlExperiment) experiment = tl_experiment_new(model);
        for (size_t k = 0; k < G_N_ELEMENTS(parameters); k++)
            if (tl_model_find_parameter(model, parameters[k].name) != TL_NOT_FOUND)
                tl_test_set(experiment, parameters[k].name, parameters[k].value);
        assert_rate(experiment, fixed, expected);
    }
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tl_test_add_property(cases, a_formula_has_its_value_unless_it_has_two_readings, 2 * DIALECTS);
    tl_test_add_property(cases, adding_what_is_missing_keeps_the_formula, 2 * DIALECTS);
}
