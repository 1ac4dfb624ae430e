#include "app/sidebar/syntax-help.h"

#include "base/i18n.h"

#include <adwaita.h>

static const struct {
    const char *example, *meaning;
} entries[] = {
    {"x' = -a*x + b*x(t - tau)",
     N_("An equation. x is the current value, and x(…) the value at another time.")},
    {"m x'' + c x' = -x(t - 1)\nx'(0) = 0",
     N_("Any order, with terms on either side. LaTeX and Mathematica can be pasted too.")},
    {"param tau = 1 in [0, 3]", N_("A parameter, which gets a slider. The range is optional.")},
    {"history x = cos(t)", N_("The state up to the start. It may use t and parameters.")},
    {"initial x = 2", N_("The start value. Alone, it is the history too.")},
    {"time 0 to 100", N_("The start and the end.")},
    {"r = sqrt(x^2 + 1)\ng(u) = u/(1 + u^10)",
     N_("A named expression and a function, in any order.")},
    {"u[i]' = u[i-1] - u[i]\n  for i = 1..N\nu[0] = 1; N = 50",
     N_("Many equations at once. “for” can also end a history, an output or an event.")},
    {"w = [1, 1.2, 0.9]\nsum(w[j]*u[j], j, 1, 3)", N_("A list, and a sum over an index.")},
    {"when x < 0: v = -v\nevery 12: x = x + 1", N_("Events, on a condition or at set times.")},
    {"x'(t - 1)\nintegral(x(t - s), s, 0, 1)", N_("A neutral term and a distributed delay.")},
    {"noise w", N_("White noise, for an equation such as x' = -x + 0.1 w.")},
    {"data \"counts.csv\"\nobserve x = count",
     N_("The file’s columns become functions of t, or measurements of a state.")},
    {"output energy = x^2/2", N_("One more quantity to plot.")},
    {"exact x = exp(-t)", N_("A known solution, used for the error curves.")},
    {"method nim, theta = 0.5,\n  terms = 3, h = 0.01",
     N_("The method: nim, implicit or reference. Every part is optional.")},
    {"title My model  # comment", N_("The name in the window and in captions.")},
    {"+ - * / ^ < <= == and or not\nif(test, a, b)  |x|  pi  e",
     N_("Products need no sign: 2x and a x(t - 1) work.")},
    {"sin cos tan asin acos atan\natan2 sinh cosh tanh exp log\nlog10 sqrt abs sign min max\nfloor "
     "ceil mod heav erf erfc\ntgamma lgamma besselj bessely",
     N_("Functions. log is the natural logarithm, and heav(0) is 1.")},
};

GtkWindow *tl_syntax_help_new(GtkWindow *parent) {
    g_autoptr(GtkBuilder) builder =
        gtk_builder_new_from_resource("/org/thetalag/Thetalag/ui/syntax-help.ui");
    GtkGrid *grid = GTK_GRID(gtk_builder_get_object(builder, "grid"));
    for (int row = 0; row < (int)G_N_ELEMENTS(entries); row++) {
        GtkWidget *example =
            g_object_new(GTK_TYPE_LABEL, "label", entries[row].example, "xalign", 0.0, "yalign",
                         0.0, "selectable", TRUE, "focusable", FALSE, NULL);
        gtk_widget_add_css_class(example, "monospace");
        gtk_grid_attach(grid, example, 0, row, 1, 1);
        gtk_grid_attach(grid,
                        g_object_new(GTK_TYPE_LABEL, "label", _(entries[row].meaning), "xalign",
                                     0.0, "yalign", 0.0, "wrap", TRUE, "hexpand", TRUE, NULL),
                        1, row, 1, 1);
    }
    GtkWindow *window = GTK_WINDOW(gtk_builder_get_object(builder, "window"));
    gtk_window_set_transient_for(window, parent);
    return window;
}
