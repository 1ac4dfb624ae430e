#pragma once

#include "app/bars/control-bar.h"
#include "app/bars/player.h"
#include "app/bars/status-bar.h"
#include "app/core/worker.h"
#include "app/data/file-watch.h"
#include "app/data/fit-bar.h"
#include "app/export/exporter.h"
#include "app/files/drafts.h"
#include "app/sidebar/editor.h"
#include "app/sidebar/slider-panel.h"
#include "app/window/window.h"
#include "document/lesson.h"

/* Something that replaces the document, and so waits until unsaved text is dealt with. */
typedef void (*TlPendingAction)(TlWindow *self, const char *argument);

struct _TlWindow {
    AdwApplicationWindow parent_instance;

    GtkMenuButton *picker, *more_button, *pins_button;
    GtkLabel *title, *about, *notice_label;
    GMenu *recent_menu, *lesson_menu;
    GtkBox *pages, *boards, *equations;
    GtkPaned *paned;
    GtkWidget *board_bar, *notice, *table_button, *syntax_button, *sidebar_heading,
        *presenting_buttons, *working_buttons;
    TlEditor *editor;
    TlSliderPanel *sliders;
    TlFitBar *fit;
    TlControlBar *controls;
    TlBoardView *board;
    TlPlayer *player;
    TlStatusBar *status;
    GtkWidget *lesson_card;
    GtkLabel *lesson_name, *lesson_place, *lesson_title, *lesson_text;

    TlSession *session;
    TlSolving *solving;
    TlDocument document;
    TlDrafts *drafts;
    TlFileWatch *file_watch;
    TlExporter *exporter;
    GtkWindow *syntax_help;
    const TlBoard *last_boards[TL_PAGE_COUNT];

    TlPendingAction pending;
    char *pending_argument;

    TlLesson *lesson;
    size_t lesson_step;
};

/* Each file calls only those above it here, and window.c calls them all. */

/* state.c */
void tl_window_set_state(TlWindow *self, const char *action, GVariant *state);
bool tl_window_is_on(TlWindow *self, const char *action);
void tl_window_enable(TlWindow *self, const char *action, bool is_enabled);
/* Sets plain text in which no line ends inside an equation such as θ = 1. */
void tl_window_set_prose(GtkLabel *label, const char *text);
void tl_window_show_title(TlWindow *self);
void tl_window_arrange_sidebar(TlWindow *self);
/* The line beneath the plots that says why they are not, or not all of, what was asked for. */
void tl_window_show_notice(TlWindow *self);

/* actions.c: pages, panes and help */
void tl_window_add_view_actions(TlWindow *self);

/* pins.c */
void tl_window_add_pin_actions(TlWindow *self);

/* exports.c */
void tl_window_add_export_actions(TlWindow *self);

/* saving.c */
void tl_window_add_save_actions(TlWindow *self);
void tl_window_after_saving(TlWindow *self, TlPendingAction pending, const char *argument);
void tl_window_note_recent(TlWindow *self, const char *path);

/* lessons.c */
void tl_window_add_lesson_actions(TlWindow *self);
/* Takes over the lesson; NULL ends the current one. */
void tl_window_set_lesson(TlWindow *self, TlLesson *lesson);

/* data.c */
void tl_window_add_data_actions(TlWindow *self);
bool tl_is_data_path(const char *path);
void tl_window_add_data_file(GtkWindow *window, const char *path);

/* opening.c */
void tl_window_add_open_actions(TlWindow *self);
void tl_window_start(TlWindow *self, const char *path);

/* GLib's signature for an action's handler, whose data is the window. */
#define TL_ACTION_PARAMETERS                                                                       \
    GSimpleAction *action G_GNUC_UNUSED, GVariant *parameter G_GNUC_UNUSED, gpointer window
