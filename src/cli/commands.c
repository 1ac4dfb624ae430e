#include "cli/command.h"

extern const TlCommand tl_import_command;
extern const TlCommand tl_models_command;

/* In the order of --help. */
static const TlCommand *const commands[] = {
    // clang-format off
    &tl_import_command,
    &tl_models_command,
    NULL,
    // clang-format on
};

const TlCommand *const *tl_commands(void) {
    return commands;
}
