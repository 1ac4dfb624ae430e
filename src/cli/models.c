#include "base/i18n.h"
#include "cli/command.h"
#include "model/gallery.h"

#include <string.h>

static bool run(TlInvocation *invocation, GError **error G_GNUC_UNUSED) {
    for (const char *const *name = tl_gallery_names(); *name; name++) {
        tl_output_write(invocation->output, *name, strlen(*name));
        tl_output_write(invocation->output, "\n", 1);
    }
    return true;
}

const TlCommand tl_models_command = {
    .name = "models",
    .summary = N_("List the names of the built-in models"),
    .details = N_("“thetalag-cli import NAME” writes the text of one."),
    .operand = TL_OPERAND_NONE,
    .run = run,
};
