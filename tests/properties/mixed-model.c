#include "properties/mixed-model.h"

#include "base/number.h"

enum {
    CHOICES = 8,
};

/* In a pattern $ stands for a state, @ for a time from 0.2 to 1.3, and # for a number within ±1. */
static const char *const TERMS[TL_MIX_EVENTS][CHOICES] = {
    [TL_MIX_CONSTANT_DELAYS] = {"$(t - @)", "sin($(t - tau))", "$(t - tau - @)", "tanh($*$(t - @))",
                                "$(t - @/200)"},
    [TL_MIX_TIME_DEPENDENT_DELAYS] = {"$(t - @ - sin(t)^2/3)", "$(t/2)", "$(t - @*(1 + sin(3t)))",
                                      "$(0.7t - tau)"},
    [TL_MIX_STATE_DEPENDENT_DELAYS] = {"$(t - @*(1.5 + sin($)/4))", "$(t - tau - tanh($)^2/4)",
                                       "$(t - @ - sin($(t - @))^2/4)", "$(t - sin($)^2/4)"},
    [TL_MIX_NEUTRAL_TERMS] = {"$'(t - @)/3", "sin($'(t - tau))/3", "$'(t - @ - sin(t)^2/3)/3",
                              "$'(t/2)/4", "$'(t - @ - sin($)/16)/4",
                              "integral($'(t - s)*s, s, 0, @)/2"},
    [TL_MIX_INTEGRALS] = {"integral($(t - s), s, 0, @)",
                          "integral(exp(-8s)*tanh($(t - s)), s, 0, inf)",
                          "integral(cos($(s) - t), s, t - @, t - 0.125)",
                          "integral(s*$(t + s)*$, s, -tau, 0)/2",
                          "integral(exp(s - t)*$(s), s, 0, t)",
                          "integral($(t - s), s, 0, @ + sin($)^2/4)",
                          "integral($(t - s)*sin($(t - s - @)), s, 0.125, @)",
                          "$(t - 0.5 - tanh(integral($(s), s, t - @, t))/8)"},
    [TL_MIX_DATA] = {"food", "$*food(t - @)", "food(t/2)"},
    [TL_MIX_KINKS] = {"abs($ - #)", "max($(t - @), #)", "min($, $(t - tau))", "abs(t - 2*@)"},
    [TL_MIX_SWITCHES] = {"heav(t - 2*@)", "sign($(t - @) - #)", "mod(t, @)", "if($ > #, $, 0.5)",
                         "floor(2*$(t - tau) + 0.01)/2"},
};

static const char *const EVENTS[] = {
    "at 2*@: $ = #",
    "at @, 2.5: x = y, y = x",
    "at 2*@: a = a/2",
    "every @ + 0.25: $ = $/2 + #",
    "every 2*@ from @: $ = $(t - @)",
    "at 2*@: tau = tau/2",
    "every @ + 0.5 from 0 to 2.5: $ = integral($(t - s), s, 0, @)",
    "when y > 1.7: y = $/8",
    "when y(t - @) > 1.3 and t < 2.2: x = x/2",
    "when y - sin(t)/4 > 1.4 or t > 2*@: x = -x",
    "when sin(5t) == #: $ = $(t - tau)/2",
    "when integral(y(t - s), s, 0, 1) > 1.2: x = #",
};

/* The last has a jump in its rate, and so counts as a switch. */
static const char *const HISTORIES[] = {"#", "cos(t + #)", "#*exp(t)", "# + sin(2t)/2",
                                        "abs(t + @)/2"};

typedef struct {
    GRand *random;
    GString *text;
    const bool *has;
    bool is_in_loop;
} MixWriter;

static void write_state(const MixWriter *writer) {
    static const char *const elements[][2] = {{"u[1]", "u[3]"}, {"u[i]", "u[mod(i, 3) + 1]"}};
    const int choice = tl_test_roll(writer->random, 5);
    const char *name = choice % 2 ? "y" : "x";
    if (choice >= 3 && writer->has[TL_MIX_INDICES])
        name = elements[writer->is_in_loop][choice - 3];
    else if (choice == 2 && writer->has[TL_MIX_SECOND_ORDER])
        name = "x'";
    g_string_append(writer->text, name);
}

static void write_pattern(const MixWriter *writer, const char *pattern) {
    for (const char *c = pattern; *c; c++) {
        if (*c == '$') {
            write_state(writer);
        } else if (*c == '@') {
            const double time = writer->has[TL_MIX_ROUND_NUMBERS]
                                    ? (1 + tl_test_roll(writer->random, 5)) / 4.0
                                    : tl_test_between(writer->random, 0.2, 1.3);
            g_string_append(writer->text, tl_number_exact(time).text);
        } else if (*c == '#') {
            g_string_append_printf(writer->text, "(%s)",
                                   tl_number_exact(tl_test_between(writer->random, -1, 1)).text);
        } else {
            g_string_append_c(writer->text, *c);
        }
    }
}

static void write_term(const MixWriter *writer) {
    const char *term = NULL;
    while (!term) {
        const int kind = tl_test_roll(writer->random, G_N_ELEMENTS(TERMS));
        term = writer->has[kind] ? TL_TEST_PICK(writer->random, TERMS[kind]) : NULL;
    }
    write_pattern(writer, " + #*");
    write_pattern(writer, term);
}

static void write_equation(const MixWriter *writer, const char *opening, const char *name) {
    const char *ending = writer->is_in_loop ? " for i = 1..3\n" : "\n";
    write_pattern(writer, opening);
    for (int count = 1 + tl_test_roll(writer->random, 3); count > 0; count--)
        write_term(writer);
    g_string_append_printf(writer->text, "%shistory %s = ", ending, name);
    const size_t histories = G_N_ELEMENTS(HISTORIES) - !writer->has[TL_MIX_SWITCHES];
    write_pattern(writer, HISTORIES[tl_test_roll(writer->random, histories)]);
    g_string_append(writer->text, ending);
}

static void write_data(const MixWriter *writer) {
    write_pattern(writer, "data \"\"\"\nt,food\n");
    for (int row = -3; row <= 9; row++)
        g_string_append_printf(
            writer->text, "%s,%s\n",
            tl_number_exact(row * (writer->has[TL_MIX_ROUND_NUMBERS] ? 0.5 : 0.4375)).text,
            tl_number_exact(tl_test_between(writer->random, -1, 1)).text);
    static const char *const interpolations[] = {"", "smooth", "step"};
    g_string_append_printf(
        writer->text, "\"\"\" %s\n",
        interpolations[tl_test_roll(writer->random, writer->has[TL_MIX_SWITCHES] ? 3 : 2)]);
}

TlMixedModel tl_test_mixed_model(GRand *random) {
    TlMixedModel mixed = {0};
    for (size_t i = 0; i < TL_MIX_COUNT; i++)
        mixed.has[i] = i == TL_MIX_CONSTANT_DELAYS || tl_test_roll(random, 5) < 2;
    MixWriter writer = {random, g_string_new(NULL), mixed.has, false};
    write_pattern(&writer, "param a = 1, tau = @, sigma = 0.2\n");
    write_pattern(&writer, mixed.has[TL_MIX_LATE_START] ? "time 0.75 to 3.75\n" : "time 0 to 3\n");
    write_equation(&writer,
                   mixed.has[TL_MIX_SECOND_ORDER] ? "x'' + x' = -a*x + y + sigma*w"
                                                  : "x' = -a*x + y + sigma*w",
                   "x");
    write_equation(&writer, "y' = 3 - y + sigma*w*cos($)", "y");
    if (mixed.has[TL_MIX_INDICES]) {
        writer.is_in_loop = true;
        write_equation(&writer, "u[i]' = -i*u[i] + sum(sin(u[j](t - j*tau/2)), j, 1, i)/3", "u[i]");
        writer.is_in_loop = false;
    }
    write_pattern(&writer, "output watched = x + $");
    write_term(&writer);
    write_pattern(&writer, mixed.has[TL_MIX_START_JUMP] ? "\ninitial y = #\n" : "\n");
    for (int count = 1 + tl_test_roll(random, 3); mixed.has[TL_MIX_EVENTS] && count > 0; count--) {
        write_pattern(&writer, TL_TEST_PICK(random, EVENTS));
        g_string_append_c(writer.text, '\n');
    }
    if (mixed.has[TL_MIX_DATA])
        write_data(&writer);
    mixed.text = g_string_free(writer.text, FALSE);
    return mixed;
}

void tl_mixed_model_clear(TlMixedModel *mixed) {
    g_free(mixed->text);
}

TlExperiment *tl_mixed_model_experiment(const TlMixedModel *mixed, bool is_noisy) {
    g_autofree char *text = g_strconcat(mixed->text, is_noisy ? "noise w\n" : "w = 0*t\n", NULL);
    return tl_test_experiment(text);
}
