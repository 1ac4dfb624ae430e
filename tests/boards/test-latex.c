/* Every table that can be copied as LaTeX goes through pdflatex. */
#include "base/latex.h"
#include "boards/board.h"
#include "support/support.h"

/* The text of the PDF. */
static char *compile(const char *tables) {
    g_autofree char *folder = g_dir_make_tmp("thetalag-XXXXXX", NULL);
    g_autofree char *path = g_build_filename(folder, "t.tex", NULL);
    g_autofree char *document = g_strconcat("\\documentclass{article}\\pdfpagewidth=99cm\n"
                                            "\\begin{document}\n",
                                            tables, "\\end{document}\n", NULL);
    ck_assert(g_file_set_contents(path, document, -1, NULL));
    const char *script = "trap 'rm -r \"$PWD\"' EXIT; pdflatex -halt-on-error t.tex >out </dev/null"
                         " && ! grep 'Missing character' t.log && pdftotext t.pdf - ||"
                         "{ tail out; exit 1; }";
    char *text = NULL;
    int status = 0;
    ck_assert(g_spawn_sync(folder, (char *[]){"sh", "-c", (char *)script, NULL}, NULL,
                           G_SPAWN_SEARCH_PATH, NULL, NULL, &text, NULL, &status, NULL));
    ck_assert_msg(status == 0, "needs the package texlive-latex-base: %.900s", text);
    return text;
}

START_TEST(the_tables_of_every_board_compile) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment(
        "ξ' = -ω_1\nω_1' = ξ(t - τ) + μ*(1 - ξ^2)*ω_1\nparam μ = 0.5 in [0.4, 1], τ = 0.1 in "
        "[0, 0.2]\nhistory ξ = 1, ω_1 = 0\ntime 0 to 60\nmethod nim, h = 0.25\nview detail = "
        "draft\n");
    g_autoptr(GString) tables = g_string_new(NULL);
    int count = 0;
    for (const TlBoard *const *board = tl_boards(); *board; board++) {
        g_autoptr(TlScene) scene =
            tl_board_compute(*board, experiment, tl_board_all_slots(*board), NULL);
        for (size_t i = 0; i < (*board)->slot_count; i++) {
            if (!scene->plots[i] || !scene->plots[i]->table)
                continue;
            /* Later pages of a long table are more of the same. */
            TlTable *table = scene->plots[i]->table;
            table->row_count = MIN(table->row_count, 100);
            g_autofree char *latex = tl_plot_to_latex(scene->plots[i]);
            g_string_append_printf(tables, "%s\n", latex);
            count++;
        }
    }
    ck_assert_int_ge(count, 18);
    g_autofree char *text = compile(tables->str);
    ck_assert_ptr_nonnull(strstr(text, "ξ"));
}
END_TEST

START_TEST(every_character_compiles) {
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(cells, g_strdup("θ τ x(t − 1) 周"));
    for (gunichar letter = 1; letter < 0x2300; letter = letter == 0x450 ? 0x1e00 : letter + 1)
        g_ptr_array_add(cells, g_ucs4_to_utf8((gunichar[]){letter, 'x'}, 2, NULL, NULL, NULL));
    g_autofree char *latex = tl_cells_to_latex(cells, 1, 1, 0);
    ck_assert(g_str_is_ascii(latex));
    g_autofree char *text = compile(latex);
    ck_assert_msg(strstr(text, "θ τ x(t − 1) (U+5468)"), "%.100s", text);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_test(cases, the_tables_of_every_board_compile);
    tcase_add_test(cases, every_character_compiles);
}
