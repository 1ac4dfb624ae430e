#include "app/files/pickers.h"

#include "app/common/preferences.h"
#include "base/i18n.h"
#include "document/lesson.h"
#include "model/diagnostic.h"
#include "model/gallery.h"
#include "model/model.h"

#include <adwaita.h>

void tl_model_picker_fill(GtkListBox *list) {
    for (const char *const *name = tl_gallery_names(); *name; name++) {
        g_autofree char *text = tl_gallery_text(*name);
        g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
        g_autoptr(TlConstModel) model = tl_model_parse(text, diagnostics);
        g_autofree char *title = g_markup_escape_text(tl_gallery_translate(model->title), -1);
        g_autofree char *about = g_markup_escape_text(tl_gallery_translate(model->about), -1);
        GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title, "subtitle", about,
                                      "activatable", TRUE, NULL);
        gtk_actionable_set_action_target(GTK_ACTIONABLE(row), "s", *name);
        gtk_actionable_set_action_name(GTK_ACTIONABLE(row), "win.gallery");
        gtk_list_box_append(list, row);
    }
}

static void add_item(GMenu *menu, const char *label, const char *action, GVariant *target) {
    /* A single underscore would mark a mnemonic. */
    g_autoptr(GString) literal = g_string_new(label);
    g_string_replace(literal, "_", "__", 0);
    g_autoptr(GMenuItem) item = g_menu_item_new(literal->str, NULL);
    g_menu_item_set_action_and_target_value(item, action, target);
    g_menu_append_item(menu, item);
}

void tl_recent_menu_fill(GMenu *menu) {
    g_menu_remove_all(menu);
    g_auto(GStrv) paths = tl_recent_files();
    for (size_t i = 0; paths[i]; i++) {
        g_autofree char *name = g_filename_display_basename(paths[i]);
        add_item(menu, name, "win.open-path", g_variant_new_bytestring(paths[i]));
    }
    if (!paths[0])
        g_menu_append(menu, _("No Recent Files"), "win.nothing");
}

void tl_lesson_menu_fill(GMenu *menu) {
    for (const char *const *name = tl_lesson_names(); *name; name++) {
        g_autoptr(TlLesson) lesson = tl_lesson_open_built_in(*name);
        add_item(menu, lesson->title, "win.lesson", g_variant_new_string(*name));
    }
}
