#include "engine/random-model.h"

typedef struct {
    GRand *random;
    GString *text;
    int state_count;
    int delay_kinds; /* how many of DELAYED_TIMES are drawn on */
} Writer;

/* In a pattern @ stands for a formula, $ for a state and ~ for a delayed time. */
static const char *const LEAVES[] = {"$", "$", "$", "$(~)", "$(~)", "a", "b", "t", "0.7", "2"};

static const char *const DELAYED_TIMES[] = {
    "t - tau",    "t - 0.3",          "t - tau/50", "t/2", "t - tau*(1 + sin(3*t))",
    "t - abs($)", "t - $(t - tau)^2",
};

static const char *const OPERATIONS[] = {
    "(@ + @)",
    "(@ - @)",
    "(@ * @)",
    "(@ + @)",
    "(@ - @)",
    "(@ * @)",
    "(@ / (1 + @^2))",
    "(-@)",
    "sin(@)",
    "cos(@)",
    "tan(@/9)",
    "asin(tanh(@)/2)",
    "acos(sin(@)/2)",
    "atan(@)",
    "atan2(@, @)",
    "sinh(@/9)",
    "cosh(@/9)",
    "exp(-abs(@))",
    "log(1 + abs(@))",
    "log10(2 + cos(@))",
    "sqrt(1 + abs(@))",
    "erf(@)",
    "(@^3)",
    "((2 + sin(@))^-2)",
    "((0.1 + abs(@))^b)",
    "((2 + sin(@))^cos(@))",
    "min(@, @)",
    "max(@, @)",
    "mod(@, 1.5 + sin(@))",
    "sign(@)",
    "floor(@)",
    "ceil(@)",
    "heav(@)",
    "if(@ < @, @, @)",
    "(@ >= @ and not (@ == @))",
    "(@ <= @ or @ != @)",
    "if(t < 9, @, $(t + 1))",
    "if(a > 1.4, sqrt(@), @)",
};

static const char *pick(const Writer *writer, const char *const *choices, size_t count) {
    return choices[g_rand_int_range(writer->random, 0, (int)count)];
}

static void write_pattern(const Writer *writer, const char *pattern, int depth) {
    for (const char *c = pattern; *c; c++) {
        if (*c == '$')
            g_string_append_printf(writer->text, "y%d",
                                   g_rand_int_range(writer->random, 0, writer->state_count));
        else if (*c == '~')
            write_pattern(writer, pick(writer, DELAYED_TIMES, (size_t)writer->delay_kinds), depth);
        else if (*c == '@' && depth > 0)
            write_pattern(writer, pick(writer, OPERATIONS, G_N_ELEMENTS(OPERATIONS)), depth - 1);
        else if (*c == '@')
            write_pattern(writer, pick(writer, LEAVES, G_N_ELEMENTS(LEAVES)), 0);
        else
            g_string_append_c(writer->text, *c);
    }
}

TlExperiment *tl_test_random_experiment(guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GString) text = g_string_new("param a = 0.8, b = 1.3, tau = 0.45\ntime 0 to 3\n");
    Writer writer = {.random = random, .text = text};
    writer.state_count = g_rand_int_range(random, 1, 5);
    writer.delay_kinds = g_rand_int_range(random, 1, G_N_ELEMENTS(DELAYED_TIMES) + 1);
    for (int i = 0; i < writer.state_count; i++) {
        g_string_append_printf(text, "history y%d = %s\n", i,
                               g_rand_boolean(random) ? "a" : "cos(b*t)");
        if (g_rand_boolean(random))
            g_string_append_printf(text, "initial y%d = -0.%d1\n", i, i);
        g_string_append_printf(text, "y%d' = -y%d + ", i, i);
        write_pattern(&writer, "@\n", 2);
    }
    write_pattern(&writer, "output watched = y0 + $(~) + @\n", 1);
    return tl_test_experiment(text->str);
}

bool tl_test_same_bits(double a, double b) {
    return isnan(a) ? isnan(b) : a == b && !signbit(a) == !signbit(b);
}
