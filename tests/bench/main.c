/* Usage: thetalag-bench [TOPIC...]. Prints a Markdown table of all topics, or of those named. */
#include "bench/bench.h"

#include "engine/backend.h"
#include "model/elementary.h"

#include <locale.h>
#include <stdlib.h>

static const struct {
    const char *name;
    void (*measure)(void);
} topics[] = {
    {"run", tl_bench_run},       {"sweep", tl_bench_sweep},     {"xppaut", tl_bench_xppaut},
    {"slider", tl_bench_slider}, {"desolve", tl_bench_desolve}, {"truth", tl_bench_truth},
};

static bool is_topic(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(topics); i++)
        if (g_str_equal(name, topics[i].name))
            return true;
    return false;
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
    g_print("%u processors, %zu numbers in a vector, %s.\n\n", g_get_num_processors(), vector_size,
            tl_backend_has_native() ? "native code" : "no native code");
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
