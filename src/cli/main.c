#include "base/error.h"
#include "base/i18n.h"
#include "cli/command.h"
#include "cli/console.h"
#include "config.h"
#include "model/syntax/names.h"

#include <signal.h>
#include <string.h>

typedef enum {
    STATUS_DONE = 0,
    STATUS_FILE = 1,
    STATUS_WRONG_INPUT = 2,
    STATUS_STOPPED = 3,
} Status;

static char *usage(void) {
    GString *text = g_string_new(_("Usage: thetalag-cli COMMAND MODEL [OPTIONS]"));
    g_string_append(text, "\n\n");
    for (const TlCommand *const *command = tl_commands(); *command; command++)
        g_string_append_printf(text, "  %-10s%s\n", (*command)->name, _((*command)->summary));
    g_string_append_printf(
        text, "\n%s\n",
        _("MODEL is a .dde or .ode file, a PNG or SVG figure made by Thetalag, - for\n"
          "standard input, or a built-in name. “thetalag-cli COMMAND --help” lists the\n"
          "options of a command.\n"
          "\n"
          "Exit status: 0 done, 1 a file could not be read or written, 2 a wrong model or\n"
          "option, 3 the run stopped early."));
    return g_string_free(text, FALSE);
}

static const TlCommand *find_command(const char *name, GError **error) {
    g_autofree char *typed = g_utf8_make_valid(name, -1);
    TlNameSearch search = {.typed = typed};
    for (const TlCommand *const *command = tl_commands(); *command; command++) {
        if (g_str_equal((*command)->name, name))
            return *command;
        tl_name_offer(&search, (*command)->name);
    }
    if (search.nearest)
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("There is no command “%s”. Did you mean “%s”?"), typed, search.nearest);
    else
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("There is no command “%s”. “thetalag-cli --help” lists them."), typed);
    return NULL;
}

static bool print(const char *text, GError **error) {
    return tl_file_write(NULL, text, strlen(text), error);
}

static bool dispatch(char **arguments, GError **error) {
    const char *word = arguments[0];
    if (g_str_equal(word, "--version"))
        return print("thetalag-cli " TL_VERSION "\n", error);
    if (g_strv_contains((const char *const[]){"--help", "-h", "help", NULL}, word)) {
        g_autofree char *text = usage();
        if (!arguments[1])
            return print(text, error);
        char help[] = "--help";
        const TlCommand *command = find_command(arguments[1], error);
        return command && tl_command_invoke(command, (char *[]){arguments[1], help, NULL}, error);
    }
    const TlCommand *command = find_command(word, error);
    return command && tl_command_invoke(command, arguments, error);
}

static Status report(const GError *error) {
    /* Editors look for FILE:LINE:COLUMN at the start of the line. */
    const bool has_place = g_error_matches(error, TL_ERROR, TL_ERROR_MODEL);
    tl_console_say("%s%s", has_place ? "" : "thetalag-cli: ", error->message);
    if (has_place || g_error_matches(error, TL_ERROR, TL_ERROR_OPTION))
        return STATUS_WRONG_INPUT;
    return g_error_matches(error, TL_ERROR, TL_ERROR_STOPPED) ? STATUS_STOPPED : STATUS_FILE;
}

int main(int argc, char **argv) {
    tl_i18n_init();
    /* A closed pipe or a size limit then fails the write, which is reported like a full disk. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    if (argc < 2) {
        g_autofree char *text = usage();
        tl_console_say("%s", g_strchomp(text));
        return STATUS_WRONG_INPUT;
    }
    g_autoptr(GError) error = NULL;
    return (int)(dispatch(argv + 1, &error) ? STATUS_DONE : report(error));
}
