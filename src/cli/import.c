#include "base/i18n.h"
#include "cli/command.h"
#include "cli/console.h"
#include "document/open.h"
#include "model/diagnostic.h"

#include <string.h>

static bool run(TlInvocation *invocation, GError **error) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autofree char *text = tl_open_import(invocation->operand, diagnostics, error);
    tl_console_warn_of(diagnostics, invocation->operand);
    if (text)
        tl_output_write(invocation->output, text, strlen(text));
    return text != NULL;
}

const TlCommand tl_import_command = {
    .name = "import",
    .summary = N_("Write an XPPAUT .ode file as .dde text"),
    .details = N_("Standard input (-) is read as an .ode file. FILE may also be a PNG or SVG\n"
                  "figure made by Thetalag, or a built-in name."),
    .operand = TL_OPERAND_FILE,
    .run = run,
};
