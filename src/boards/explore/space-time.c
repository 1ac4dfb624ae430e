#include "boards/explore/space-time.h"

#include "base/i18n.h"
#include "base/number.h"
#include "boards/control.h"
#include "plot/data/scale.h"

#include <string.h>

enum {
    LEAST_MEMBERS = 8, /* of a family that is pictured unasked */
    LEAST_STATES = 12, /* for the same without a family */

    MOST_OFFERED = 20,
    MOST_COLUMNS = 1200,
};

static const char no_picture[] = "none";

/* Where a name has its index: in brackets, or as the digits at its end. Empty if it has none. */
static void find_index(const char *name, size_t *start, size_t *end) {
    const char *open = strchr(name, '['), *close = strrchr(name, ']');
    *start = open && close ? (size_t)(open - name) : strlen(name);
    *end = open && close ? (size_t)(close + 1 - name) : *start;
    while (!open && *start > 1 && g_ascii_isdigit(name[*start - 1]))
        --*start;
}

/* The name without its index; NULL if it has none. */
static char *family_of(const char *name) {
    size_t start, end;
    find_index(name, &start, &end);
    return start < end ? g_strdup_printf("%.*s%s", (int)start, name, name + end) : NULL;
}

static bool is_member(const char *name, const char *family) {
    size_t start, end;
    find_index(name, &start, &end);
    return start < end && strncmp(name, family, start) == 0 &&
           strcmp(name + end, family + start) == 0;
}

static size_t candidate_count(const TlModel *model) {
    return model->state_count + model->output_count;
}

static TlSpace space_of_family(const TlModel *model, const char *family) {
    TlSpace space = {.is_all_states = g_str_equal(family, TL_ALL_STATES)};
    g_autofree size_t *members = g_new(size_t, candidate_count(model));
    for (size_t i = 0; i < candidate_count(model); i++)
        if (space.is_all_states ? i < model->state_count
                                : is_member(model->quantities[i].name, family))
            members[space.member_count++] = i;
    space.row_count = space.member_count > 1 ? MIN(space.member_count, TL_MAX_SPACE_ROWS) : 0;
    for (size_t row = 0; row < space.row_count; row++)
        space.rows[row] = members[(2 * row + 1) * space.member_count / (2 * space.row_count)];
    return space;
}

TlSpace tl_space_of(const TlExperiment *experiment) {
    const TlModel *model = experiment->model;
    const char *named = tl_view_get(experiment->view, "space");
    TlSpace space = named ? space_of_family(model, named) : (TlSpace){0};
    if (space.row_count > 0 || g_strcmp0(named, no_picture) == 0 ||
        model->state_count < LEAST_MEMBERS)
        return space;
    g_autofree char *family = family_of(model->states[0].name);
    space = family ? space_of_family(model, family) : (TlSpace){0};
    if (space.member_count >= LEAST_MEMBERS)
        return space;
    return model->state_count >= LEAST_STATES ? space_of_family(model, TL_ALL_STATES)
                                              : (TlSpace){0};
}

static char *name_of(const TlSpace *space, const TlModel *model) {
    if (space->row_count == 0 || space->is_all_states)
        return g_strdup(space->row_count == 0 ? no_picture : TL_ALL_STATES);
    return family_of(model->quantities[space->rows[0]].name);
}

void tl_space_list_control(const TlExperiment *experiment, GPtrArray *controls) {
    const TlModel *model = experiment->model;
    const TlSpace space = tl_space_of(experiment);
    g_autofree char *value = name_of(&space, model);
    TlControl *control =
        tl_controls_add(controls, TL_CONTROL_CHOICE, "space", _("Space–time picture"), value);
    control->place =
        space.row_count > 0 || model->state_count >= LEAST_MEMBERS ? TL_PLACE_MENU : TL_PLACE_NONE;
    tl_control_add_choice(control, no_picture, _("none"));
    const char *latest = "";
    for (size_t i = 0; i < candidate_count(model) && control->choice_values->len <= MOST_OFFERED;
         i++) {
        const char *name = model->quantities[i].name;
        g_autofree char *family = is_member(name, latest) ? NULL : family_of(name);
        if (!family ||
            g_ptr_array_find_with_equal_func(control->choice_values, family, g_str_equal, NULL))
            continue;
        tl_control_add_choice(control, family, family);
        latest = control->choice_values->pdata[control->choice_values->len - 1];
    }
    if (space.row_count > 0 && !space.is_all_states &&
        !g_ptr_array_find_with_equal_func(control->choice_values, value, g_str_equal, NULL))
        tl_control_add_choice(control, value, value);
    tl_control_add_choice(control, TL_ALL_STATES, _("all states"));
}

TlSpaceTime tl_space_time_make(const TlSpace *space, const TlNodeRange *span) {
    const uint64_t nodes = span->end - span->first;
    TlSpaceTime picture = {.spacing = (nodes - 1) / MOST_COLUMNS + 1};
    picture.column_count = (size_t)((nodes - 1) / picture.spacing + 1);
    const size_t cells = picture.column_count * space->row_count;
    picture.grid = g_array_set_size(tl_doubles_new(cells), (guint)cells);
    for (size_t i = 0; i < cells; i++)
        g_array_index(picture.grid, double, i) = NAN;
    return picture;
}

void tl_space_time_append(TlSpaceTime *picture, double *const *rows, uint64_t passed,
                          size_t count) {
    const uint64_t first = (passed + picture->spacing - 1) / picture->spacing;
    for (size_t row = 0; row * picture->column_count < picture->grid->len; row++) {
        double *cells = &g_array_index(picture->grid, double, row * picture->column_count);
        for (uint64_t column = first; column * picture->spacing < passed + count; column++)
            cells[column] = rows[row][column * picture->spacing - passed];
    }
}

/* NaN unless the name has one number for an index. */
static double index_of(const char *name) {
    size_t start, end;
    find_index(name, &start, &end);
    const size_t bracket = name[start] == '[';
    g_autofree char *digits = g_strndup(name + start + bracket, end - start - 2 * bracket);
    double index = NAN;
    return tl_number_parse(digits, &index) ? index : NAN;
}

/* The members' own indices, if they count up one by one; else they are numbered from 1. */
static TlRange index_range(const TlSpace *space, const TlModel *model) {
    const size_t last_row = space->row_count - 1, count = space->member_count;
    const size_t first_place = count / (2 * space->row_count);
    const size_t last_place = (2 * last_row + 1) * count / (2 * space->row_count);
    const double first = index_of(model->quantities[space->rows[0]].name) - (double)first_place;
    const double last =
        index_of(model->quantities[space->rows[last_row]].name) - (double)last_place;
    const double low = !space->is_all_states && first == last ? first : 1;
    return (TlRange){low - 0.5, low + (double)count - 0.5};
}

void tl_space_time_fill(TlPlot *plot, const TlSpaceTime *picture, const TlSpace *space,
                        const TlModel *model, const TlNodeRange *span, bool is_finished) {
    g_autofree char *family =
        space->is_all_states ? g_strdup(_("the states")) : name_of(space, model);
    const TlRange indices = index_range(space, model);
    plot->y = (TlAxis){.label = g_strdup(_("index")), .is_fixed = true, .range = indices};
    plot->subtitle = space->row_count < space->member_count
                         ? g_strdup_printf(_("%s, at %zu of %s indices"), family, space->row_count,
                                           tl_number_count(space->member_count).text)
                         : g_strdup_printf(_("%s, at every index"), family);
    TlLayer *layer =
        tl_plot_add(plot, TL_LAYER_HEAT, TL_INK_FIRST, space->is_all_states ? NULL : family);
    /* Beneath the marks that the plot has already. */
    tl_plot_lower_layers(plot, plot->layers->len - 1);
    layer->grid = is_finished ? g_array_ref(picture->grid) : g_array_copy(picture->grid);
    layer->grid_width = picture->column_count;
    layer->grid_height = space->row_count;
    const double width = span->grid.step * (double)picture->spacing;
    const double left = tl_grid_time(&span->grid, span->first) - width / 2;
    layer->area = (TlBounds){{left, left + width * (double)picture->column_count}, indices};
    const TlRange values = tl_values_range((const double *)layer->grid->data, layer->grid->len);
    layer->is_sequential = true;
    if (values.low <= values.high)
        plot->description = g_strdup_printf(
            _("%s as colours over time and index, between %s and %s."), family,
            tl_number_shown(values.low, 4).text, tl_number_shown(values.high, 4).text);
}
