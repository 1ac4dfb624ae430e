#include "app/files/pickers.h"

#include "app/common/preferences.h"
#include "base/i18n.h"
#include "document/lesson.h"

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
