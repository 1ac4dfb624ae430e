#include "boards/board.h"

#include "base/error.h"
#include "base/i18n.h"
#include "boards/list.h"

/* Each board is declared here and listed below, page by page. The first is the default. */
extern const TlBoard tl_explore_board;
extern const TlBoard tl_convergence_board;
extern const TlBoard tl_table_board;
extern const TlBoard tl_step_board;
extern const TlBoard tl_theorems_board;
extern const TlBoard tl_regions_board;
extern const TlBoard tl_equilibria_board;
extern const TlBoard tl_diagram_board;
extern const TlBoard tl_map_board;
extern const TlBoard tl_chaos_board;

static const TlBoard *const boards[] = {
    // clang-format off
    &tl_explore_board,
    &tl_convergence_board,
    &tl_table_board,
    &tl_step_board,
    &tl_theorems_board,
    &tl_regions_board,
    &tl_equilibria_board,
    &tl_diagram_board,
    &tl_map_board,
    &tl_chaos_board,
    NULL,
    // clang-format on
};

const TlBoard *const *tl_boards(void) {
    return boards;
}

const TlBoard *tl_board_of(const TlExperiment *experiment) {
    const char *name = tl_view_get(experiment->view, "board");
    for (size_t i = 0; name && boards[i]; i++)
        if (g_str_equal(boards[i]->name, name))
            return boards[i];
    return boards[0];
}

TlCell tl_board_cell(const TlBoard *board, const TlExperiment *experiment, size_t slot) {
    return board->place ? board->place(experiment, slot) : board->slots[slot].cell;
}

unsigned tl_board_placed_slots(const TlBoard *board, const TlExperiment *experiment) {
    unsigned slots = 0;
    for (size_t i = 0; i < board->slot_count; i++)
        slots |= (unsigned)(tl_board_cell(board, experiment, i).width > 0) << i;
    return slots;
}

char *tl_boards_list_names(void) {
    GString *names = g_string_new(NULL);
    for (size_t i = 0; boards[i]; i++) {
        g_string_append_printf(names, "%s  %s", i > 0 ? "\n" : "", boards[i]->name);
        for (size_t slot = 0; slot < boards[i]->slot_count; slot++)
            g_string_append_printf(names, "%s%s", slot > 0 ? ", " : ": ",
                                   boards[i]->slots[slot].name);
    }
    return g_string_free(names, FALSE);
}

const TlBoard *tl_board_find(const char *name, unsigned *slots, GError **error) {
    for (size_t i = 0; boards[i]; i++) {
        if (g_str_equal(boards[i]->name, name)) {
            *slots = tl_board_all_slots(boards[i]);
            return boards[i];
        }
    }
    for (size_t i = 0; boards[i]; i++) {
        for (size_t slot = 0; slot < boards[i]->slot_count; slot++) {
            if (g_str_equal(boards[i]->slots[slot].name, name)) {
                *slots = 1U << slot;
                return boards[i];
            }
        }
    }
    g_autofree char *names = tl_boards_list_names();
    g_set_error(
        error, TL_ERROR, TL_ERROR_OPTION,
        _("There is no board or plot named “%s”. These are the boards and their plots:\n%s"), name,
        names);
    return NULL;
}

const TlBoard *tl_board_find_several(const char *names, unsigned *slots, GError **error) {
    g_auto(GStrv) items = tl_list_items(names);
    const TlBoard *board = tl_board_find(items[0] ? items[0] : names, slots, error);
    for (size_t i = 1; board && items[i]; i++) {
        unsigned more = 0;
        const TlBoard *other = tl_board_find(items[i], &more, error);
        if (other && other != board)
            g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                        _("“%s” and “%s” are on different boards, and a figure shows only one."),
                        items[0], items[i]);
        if (other != board)
            return NULL;
        *slots |= more;
    }
    return board;
}
