/* Usage: thetalag-bench [TOPIC...]. Prints a Markdown table of all topics, or of those named. */
#include "bench/bench.h"

#include "engine/backend.h"
#include "expr/elementary.h"

#include <locale.h>
#include <stdlib.h>

static const struct {
    const char *name;
    void (*measure)(void);
} topics[] = {
    {"run", tl_bench_run},         {"noise", tl_bench_noise},
    {"sweep", tl_bench_sweep},     {"xppaut", tl_bench_xppaut},
    {"slider", tl_bench_slider},   {"opening", tl_bench_opening},
    {"desolve", tl_bench_desolve}, {"reference", tl_bench_true_solution},
    {"stiff", tl_bench_stiff},     {"continuation", tl_bench_continuation},
    {"kinds", tl_bench_kinds},     {"fit", tl_bench_fit},
    {"network", tl_bench_network},
};

static bool is_topic(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(topics); i++)
        if (g_str_equal(name, topics[i].name))
            return true;
    return false;
}

static void print_machine(void) {
    g_autofree char *info = NULL, *system = g_get_os_info(G_OS_INFO_KEY_PRETTY_NAME);
    g_file_get_contents("/proc/cpuinfo", &info, NULL, NULL);
    g_auto(GStrv) parts = g_regex_split_simple("model name\\s*: (.*)", info ? info : "", 0, 0);
    g_print("%s, %u processors, %zu numbers in a vector, %s; %s.\n\n",
            g_strv_length(parts) > 1 ? parts[1] : "Unnamed model", g_get_num_processors(),
            tl_vector_size(), tl_backend_has_native() ? "native code" : "no native code",
            system ? system : "unnamed system");
}

int main(int argc, char **argv) {
    setlocale(LC_CTYPE, "C.UTF-8");
    for (int i = 1; i < argc; i++) {
        if (!is_topic(argv[i])) {
            g_printerr("There is no topic “%s”. The topics are:\n", argv[i]);
            for (size_t j = 0; j < G_N_ELEMENTS(topics); j++)
                g_printerr("  %s\n", topics[j].name);
            return EXIT_FAILURE;
        }
    }
    const size_t vector_size = tl_vector_size();
    print_machine();
    tl_bench_print_header();
    for (size_t i = 0; i < G_N_ELEMENTS(topics); i++) {
        if (argc > 1 && !g_strv_contains((const char *const *)argv + 1, topics[i].name))
            continue;
        tl_backend_choose(TL_BACKEND_NATIVE);
        tl_limit_vector_size(vector_size);
        topics[i].measure();
    }
    return EXIT_SUCCESS;
}
