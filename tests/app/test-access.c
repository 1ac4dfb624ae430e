/* Small screens and screen readers. */
#include "app/driver.h"

#include "app/export/export-dialog.h"

static void assert_controls_are_named(GtkWidget *widget) {
    const bool is_control = GTK_IS_BUTTON(widget) || GTK_IS_MENU_BUTTON(widget) ||
                            GTK_IS_DROP_DOWN(widget) || GTK_IS_EDITABLE(widget) ||
                            GTK_IS_SCALE(widget) || GTK_IS_SWITCH(widget) ||
                            GTK_IS_TEXT_VIEW(widget) || TL_IS_PLOT_VIEW(widget);
    if (!gtk_widget_get_visible(widget) || GTK_IS_WINDOW_CONTROLS(widget))
        return;
    if (is_control) {
        const bool has_words =
            (GTK_IS_BUTTON(widget) && gtk_button_get_label(GTK_BUTTON(widget))) ||
            (GTK_IS_MENU_BUTTON(widget) && gtk_menu_button_get_label(GTK_MENU_BUTTON(widget)));
        GtkAccessible *control = GTK_ACCESSIBLE(widget);
        ck_assert_msg(
            has_words || gtk_test_accessible_has_property(control, GTK_ACCESSIBLE_PROPERTY_LABEL) ||
                gtk_test_accessible_has_relation(control, GTK_ACCESSIBLE_RELATION_LABELLED_BY),
            "a %s in a %s has no name", G_OBJECT_TYPE_NAME(widget),
            G_OBJECT_TYPE_NAME(gtk_widget_get_parent(widget)));
        return;
    }
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        assert_controls_are_named(child);
}

START_TEST(every_board_fits_the_smallest_window_and_describes_itself) {
    TlWindow *window = tl_driver_open("logistic");
    tl_driver_act(window, "edit");
    for (const TlBoard *const *board = tl_boards(); *board; board++) {
        g_autofree char *action = g_strconcat("board::", (*board)->name, NULL);
        tl_driver_act(window, action);
        tl_driver_settle(window);
        tl_driver_assert_current(window);
        tl_driver_assert_fits(window);
        assert_controls_are_named(GTK_WIDGET(window));
        for (size_t i = 0; i < (*board)->slot_count; i++) {
            if (!(tl_board_view_slots(window->board) >> i & 1))
                continue;
            const TlPlot *plot = tl_plot_view_picture(tl_driver_plot(window, i))->plot;
            ck_assert_msg(plot->description || plot->message, "%s has no description",
                          (*board)->slots[i].name);
        }
    }
}
END_TEST

START_TEST(the_export_dialog_names_its_controls) {
    tl_driver_act(tl_driver_open("logistic"), "export::");
    assert_controls_are_named(tl_driver_dialog(TL_TYPE_EXPORT_DIALOG));
    gtk_window_destroy(tl_driver_dialog(TL_TYPE_EXPORT_DIALOG));
}
END_TEST

START_TEST(the_focus_does_not_stay_in_a_closed_menu) {
    TlWindow *window = tl_driver_open("logistic");
    GtkPopover *menu = gtk_menu_button_get_popover(window->picker);
    GtkWidget *button = tl_driver_find(menu, GTK_TYPE_BUTTON, NULL);
    ck_assert(gtk_widget_grab_focus(button));
    ck_assert_ptr_null(gtk_window_get_focus(GTK_WINDOW(window)));
}
END_TEST

START_TEST(tab_goes_from_the_boards_to_their_controls) {
    TlWindow *window = tl_driver_open("logistic");
    tl_driver_act(window, _i ? "board::regions" : "board::equilibria");
    tl_driver_settle(window);
    GtkWidget *controls = GTK_WIDGET(window->controls);
    TL_WAIT_UNTIL(gtk_widget_get_width(gtk_widget_get_first_child(controls)) > 0);
    gtk_widget_grab_focus(gtk_widget_get_last_child(GTK_WIDGET(window->boards)));
    gtk_widget_child_focus(GTK_WIDGET(window), GTK_DIR_TAB_FORWARD);
    ck_assert(gtk_widget_is_ancestor(gtk_window_get_focus(GTK_WINDOW(window)), controls));
}
END_TEST

/* Without it, GTK keeps no names. */
static void set_up(void) {
    g_setenv("GTK_A11Y", "test", TRUE);
    tl_driver_set_up();
}

void tl_test_add_cases(TCase *cases) {
    tcase_add_checked_fixture(cases, set_up, tl_driver_tear_down);
    tcase_add_loop_test(cases, tab_goes_from_the_boards_to_their_controls, 0, 2);
    tcase_add_test(cases, every_board_fits_the_smallest_window_and_describes_itself);
    tcase_add_test(cases, the_focus_does_not_stay_in_a_closed_menu);
    tcase_add_test(cases, the_export_dialog_names_its_controls);
}
