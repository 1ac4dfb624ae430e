#include "base/error.h"
#include "base/i18n.h"
#include "cli/console.h"
#include "cli/figure.h"

static bool read_format(const char *path, TlFormat *format, GError **error) {
    if (path && tl_format_of_path(path, format) && !tl_format_is_movie(*format))
        return true;
    return TL_REFUSE(error, _("“plot” needs -o with a file name that ends in .png, .svg or .pdf."));
}

static bool run(TlInvocation *invocation, GError **error) {
    TlFormat format;
    TlFigureRequest request;
    if (!read_format(invocation->output_path, &format, error) ||
        !tl_figure_request_read(invocation, &request, error) ||
        !tl_paper_check(&request.paper, format, error))
        return false;
    g_autoptr(TlScene) whole =
        tl_board_compute(request.board, invocation->experiment, request.slots, invocation->monitor);
    if (!tl_styled_limits_check(whole, request.slots, error))
        return false;
    g_autoptr(TlScene) scene = tl_styled_scene(whole, request.slots, invocation->monitor);
    tl_console_warn(scene->warning);
    g_autoptr(GBytes) bytes =
        tl_publish_file(scene, request.slots, request.has_caption, &request.paper, format, error);
    if (!bytes)
        return false;
    tl_output_write(invocation->output, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    if (scene->stop)
        g_set_error_literal(error, TL_ERROR, TL_ERROR_STOPPED, scene->stop);
    return !scene->stop;
}

const TlCommand tl_plot_command = {
    .name = "plot",
    .summary = N_("Draw a figure as PNG, SVG or PDF, by the extension of -o"),
    .details = N_("A PNG or SVG carries its model and settings, and can be given as MODEL.\n"
                  "The boards and their plots:"),
    .list_details = tl_boards_list_names,
    .may_replace_operand = true,
    .shared_options = tl_figure_options,
    .run = run,
};
