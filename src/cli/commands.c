#include "cli/command.h"

extern const TlCommand tl_solve_command;
extern const TlCommand tl_error_command;
extern const TlCommand tl_ensemble_command;
extern const TlCommand tl_order_command;
extern const TlCommand tl_table_command;
extern const TlCommand tl_roots_command;
extern const TlCommand tl_lyapunov_command;
extern const TlCommand tl_sweep_command;
extern const TlCommand tl_continue_command;
extern const TlCommand tl_floquet_command;
extern const TlCommand tl_fit_command;
extern const TlCommand tl_plot_command;
extern const TlCommand tl_animate_command;
extern const TlCommand tl_import_command;
extern const TlCommand tl_models_command;

/* In the order of --help. */
static const TlCommand *const commands[] = {
    // clang-format off
    &tl_solve_command,
    &tl_error_command,
    &tl_ensemble_command,
    &tl_order_command,
    &tl_table_command,
    &tl_roots_command,
    &tl_lyapunov_command,
    &tl_sweep_command,
    &tl_continue_command,
    &tl_floquet_command,
    &tl_fit_command,
    &tl_plot_command,
    &tl_animate_command,
    &tl_import_command,
    &tl_models_command,
    NULL,
    // clang-format on
};

const TlCommand *const *tl_commands(void) {
    return commands;
}
