#include "app/application.h"

#include "app/common/preferences.h"
#include "app/window/window.h"
#include "base/i18n.h"
#include "config.h"

#include <stdlib.h>

struct _TlApplication {
    AdwApplication parent_instance;
    GStrv files;
};

G_DEFINE_FINAL_TYPE(TlApplication, tl_application, ADW_TYPE_APPLICATION)

static const char *const theme_words[] = {"system", "light", "dark", NULL};

static const struct {
    const char *action;
    const char *keys[3];
} shortcuts[] = {
    {"win.new", {"<Control>n"}},
    {"win.open", {"<Control>o"}},
    {"win.pick", {"<Control>m"}},
    {"win.save", {"<Control>s"}},
    {"win.save-as", {"<Control><Shift>s"}},
    {"win.export::", {"<Control><Shift>e"}},
    {"win.export-data", {"<Control><Shift>d"}},
    {"win.copy-figure::", {"<Control><Shift>c"}},
    {"win.edit", {"<Control>e"}},
    {"win.syntax", {"F1"}},
    {"win.restore-defaults", {"<Control>r"}},
    {"win.play", {"<Control>space"}},
    {"win.pin", {"<Control>p"}},
    {"win.present", {"F11", "F5"}},
    {"win.page(0)", {"<Alt>1"}},
    {"win.page(1)", {"<Alt>2"}},
    {"win.page(2)", {"<Alt>3"}},
    {"win.page(3)", {"<Alt>4"}},
    {"window.close", {"<Control>w", "<Control>q"}},
};

static void change_theme(GSimpleAction *action, GVariant *state, gpointer data G_GNUC_UNUSED) {
    const char *word = g_variant_get_string(state, NULL);
    g_simple_action_set_state(action, state);
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                       g_str_equal(word, "light")  ? ADW_COLOR_SCHEME_FORCE_LIGHT
                                       : g_str_equal(word, "dark") ? ADW_COLOR_SCHEME_FORCE_DARK
                                                                   : ADW_COLOR_SCHEME_DEFAULT);
    tl_preference_set_word("window", "theme", word);
}

static void show_about(GSimpleAction *action G_GNUC_UNUSED, GVariant *parameter G_GNUC_UNUSED,
                       gpointer application) {
    g_autofree char *comments = g_strdup_printf(
        "%s\n\n%s\n%s",
        _("Explore delay differential equations, and see how far to trust the picture."),
        _("The θ-methods are those of:"),
        "Yogita Mahatekar and Pallavi S. Scindia, <i>A new family of methods for solving delay "
        "differential equations</i>.");
    adw_show_about_window(gtk_application_get_active_window(application), "application-name",
                          "Thetalag", "application-icon", TL_APP_ID, "version", TL_VERSION,
                          "developer-name", _("The Thetalag developers"), "comments", comments,
                          "license-type", GTK_LICENSE_MIT_X11,
                          /* Translators: say who or what made the translation. */
                          "translator-credits", _("translator-credits"), NULL);
}

static void tl_application_startup(GApplication *application) {
    static const GActionEntry actions[] = {
        {.name = "theme", .parameter_type = "s", .state = "'system'", .change_state = change_theme},
        {.name = "about", .activate = show_about},
    };
    G_APPLICATION_CLASS(tl_application_parent_class)->startup(application);
    gtk_window_set_default_icon_name(TL_APP_ID);
    g_action_map_add_action_entries(G_ACTION_MAP(application), actions, G_N_ELEMENTS(actions),
                                    application);
    const char *theme = theme_words[tl_preference_choice("window", "theme", theme_words, 0)];
    g_action_group_change_action_state(G_ACTION_GROUP(application), "theme",
                                       g_variant_new_string(theme));
    for (size_t i = 0; i < G_N_ELEMENTS(shortcuts); i++)
        gtk_application_set_accels_for_action(GTK_APPLICATION(application), shortcuts[i].action,
                                              shortcuts[i].keys);
}

static void tl_application_activate(GApplication *application) {
    const GStrv files = TL_APPLICATION(application)->files;
    gtk_window_present(
        GTK_WINDOW(tl_window_new(GTK_APPLICATION(application), files ? files[0] : NULL)));
}

static int tl_application_handle_local_options(GApplication *application, GVariantDict *options) {
    const GStrv files = TL_APPLICATION(application)->files;
    if (g_variant_dict_contains(options, "version")) {
        g_print("Thetalag %s\n", TL_VERSION);
        return EXIT_SUCCESS;
    }
    if (files && g_strv_length(files) > 1) {
        g_printerr("%s\n", _("Thetalag opens one file at a time."));
        return 2;
    }
    return -1;
}

static void tl_application_finalize(GObject *object) {
    g_strfreev(TL_APPLICATION(object)->files);
    G_OBJECT_CLASS(tl_application_parent_class)->finalize(object);
}

static void tl_application_class_init(TlApplicationClass *class) {
    G_OBJECT_CLASS(class)->finalize = tl_application_finalize;
    G_APPLICATION_CLASS(class)->startup = tl_application_startup;
    G_APPLICATION_CLASS(class)->activate = tl_application_activate;
    G_APPLICATION_CLASS(class)->handle_local_options = tl_application_handle_local_options;
}

static void tl_application_init(TlApplication *self) {
    const GOptionEntry options[] = {
        {.long_name = "version", .description = _("Show the version")},
        {.long_name = G_OPTION_REMAINING,
         .arg = G_OPTION_ARG_FILENAME_ARRAY,
         .arg_data = &self->files,
         .arg_description = _("[FILE]")},
        {0},
    };
    g_application_add_main_option_entries(G_APPLICATION(self), options);
    g_application_set_option_context_summary(G_APPLICATION(self),
                                             _("FILE is a model (.dde, .ode), a lesson, an "
                                               "exported figure or a built-in model’s name."));
}

TlApplication *tl_application_new(void) {
    return g_object_new(TL_TYPE_APPLICATION, "application-id", TL_APP_ID, "flags",
                        G_APPLICATION_NON_UNIQUE, NULL);
}
