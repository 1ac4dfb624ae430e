#pragma once

#include "app/window/window-private.h"
#include "support/support.h"

/* Drives the real window. check forks, so GTK starts inside each test. */

/* A checked fixture: a home folder of the test's own, and the application. */
void tl_driver_set_up(void);
void tl_driver_tear_down(void);

/* A path in that folder. It lives until the test ends. */
const char *tl_driver_path(const char *name);
const char *tl_driver_write(const char *name, const char *text);
char *tl_driver_read(const char *path);

/* A window that is on screen and settled. */
TlWindow *tl_driver_open(const char *path);

/* Runs the main loop until every worker is idle and the last picture is on screen. */
void tl_driver_settle(TlWindow *window);
/* Runs the main loop until `condition` holds; the test's time-out ends a vain wait. */
#define TL_WAIT_UNTIL(condition)                                                                   \
    while (!(condition))                                                                           \
    tl_driver_turn()
void tl_driver_turn(void);

/* Activates a window action, written as in a menu: "gallery::logistic". */
void tl_driver_act(TlWindow *window, const char *detailed_action);

GPtrArray *tl_driver_find_all(gpointer root, GType type);
/* The first descendant of that type, and with that widget name unless it is NULL. */
gpointer tl_driver_find(gpointer root, GType type, const char *name);
TlPlotView *tl_driver_plot(TlWindow *window, size_t slot);
/* A part of the slider for a setting. */
gpointer tl_driver_slider_part(TlWindow *window, const char *setting, GType type);
void tl_driver_enter(TlWindow *window, const char *setting, const char *text);
double tl_driver_setting(TlWindow *window, const char *setting);

/* Replaces the first `old` in the editor, as typing would. */
void tl_driver_edit(TlWindow *window, const char *old, const char *new);
GtkTextBuffer *tl_driver_buffer(TlWindow *window);

/* The open window of that type, or NULL. */
gpointer tl_driver_dialog(GType type);
void tl_driver_answer(const char *response);

/* Fails unless the pictures on screen are of the session's present experiment. */
void tl_driver_assert_current(TlWindow *window);

/* Fails if the window cannot be as small as 1024×640. */
void tl_driver_assert_fits(TlWindow *window);
