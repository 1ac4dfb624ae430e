/* The window in each of its languages. */
#include "app/driver.h"

#include "app/export/export-dialog.h"
#include "base/i18n.h"

#include <locale.h>

static const char *const languages[] = {"de", "es"};

/* With a locale whose numbers have a comma. */
static void speak(const char *language) {
    g_autofree char *command =
        g_strdup_printf("localedef -i de_DE -f UTF-8 '%s'", tl_driver_path("de_DE.UTF-8"));
    ck_assert(g_spawn_command_line_sync(command, NULL, NULL, NULL, NULL));
    g_setenv("LOCPATH", tl_driver_path("."), TRUE);
    g_setenv("LC_ALL", "de_DE.UTF-8", TRUE);
    g_setenv("LANGUAGE", language, TRUE);
    tl_i18n_init();
    ck_assert_str_eq(localeconv()->decimal_point, ",");
    ck_assert(tl_i18n_is_translating());
}

START_TEST(every_board_fits_the_smallest_window) {
    speak(languages[_i]);
    TlWindow *window = tl_driver_open("logistic");
    tl_driver_act(window, "edit");
    for (const TlBoard *const *board = tl_boards(); *board; board++) {
        g_autofree char *action = g_strconcat("board::", (*board)->name, NULL);
        tl_driver_act(window, action);
        TL_WAIT_UNTIL(tl_board_view_scene(window->board));
        tl_driver_assert_fits(window);
        /* Beside the editor there are 590 pixels, and the controls leave the plots their height. */
        int one_row, narrow;
        gtk_widget_measure(window->board_bar, GTK_ORIENTATION_VERTICAL, -1, &one_row, NULL, NULL,
                           NULL);
        gtk_widget_measure(window->board_bar, GTK_ORIENTATION_VERTICAL, 590, &narrow, NULL, NULL,
                           NULL);
        ck_assert_msg(narrow <= 2 * one_row, "the bar of %s has over two rows", (*board)->name);
    }
}
END_TEST

START_TEST(a_new_model_has_translated_comments_and_runs) {
    speak(languages[_i]);
    TlWindow *window = tl_driver_open(NULL);
    tl_driver_act(window, "new");
    ck_assert(!tl_session_has_error(window->session));
    ck_assert_ptr_nonnull(strstr(tl_session_text(window->session), "\n# "));
    ck_assert_ptr_null(strstr(tl_session_text(window->session), "equation"));
}
END_TEST

static char *export_with_a_pinned_run(const char *name, bool is_translated) {
    TlExportChoices choices = tl_export_choices_load(false);
    choices.has_caption = true;
    choices.is_translated = is_translated;
    tl_export_choices_store(&choices);
    TlWindow *window = tl_driver_open("logistic");
    tl_driver_act(window, "pin");
    tl_driver_enter(window, "tau", "2,5");
    tl_driver_settle(window);
    tl_driver_act(window, "export::");
    tl_export_dialog_write(tl_driver_dialog(TL_TYPE_EXPORT_DIALOG), tl_driver_path(name));
    tl_driver_settle(window);
    gtk_window_destroy(GTK_WINDOW(window));
    return tl_driver_read(tl_driver_path(name));
}

START_TEST(a_figure_is_the_same_in_german_unless_asked_otherwise) {
    g_autofree char *english = export_with_a_pinned_run("english.svg", false);
    speak("de");
    g_autofree char *usual = export_with_a_pinned_run("usual.svg", false);
    g_autofree char *german = export_with_a_pinned_run("german.svg", true);
    ck_assert(g_str_equal(english, usual));
    ck_assert(!g_str_equal(english, german));
}
END_TEST

START_TEST(deferred_messages_nest_and_finish_in_either_language) {
    speak(languages[_i]);
    g_auto(GStrv) texts = g_new0(char *, 3);
    for (int defers = 0; defers < 2; defers++) {
        tl_i18n_defers = defers;
        g_autofree char *inner = g_strdup_printf(ngettext("%s step", "%s steps", 7), "7 %s");
        texts[defers] = g_strdup_printf(_("Line %d: %s"), 3, inner);
    }
    g_autofree char *translated = tl_translate(texts[1]);
    ck_assert_str_eq(translated, texts[0]);
    tl_i18n_use_english(true);
    g_autofree char *english = tl_translate(texts[1]);
    ck_assert_str_eq(english, "Line 3: 7 %s steps");
    ck_assert_str_ne(english, translated);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, tl_driver_set_up, tl_driver_tear_down);
    tcase_add_loop_test(cases, every_board_fits_the_smallest_window, 0, G_N_ELEMENTS(languages));
    tcase_add_loop_test(cases, a_new_model_has_translated_comments_and_runs, 0,
                        G_N_ELEMENTS(languages));
    tcase_add_loop_test(cases, deferred_messages_nest_and_finish_in_either_language, 0,
                        G_N_ELEMENTS(languages));
    tcase_add_test(cases, a_figure_is_the_same_in_german_unless_asked_otherwise);
}
