/* The right-hand side of a planar system on a grid. The nullclines are its zero contours, found by
 * marching squares and refined by bisection along the grid's edges. */
#include "boards/explore/field.h"

#include "engine/formulas.h"
#include "plot/data/contour.h"
#include "solver/problem.h"

enum {
    SIDE = 129, /* nodes along each */
    BISECTIONS = 6,
};

/* Steady axes may be twice as wide as the data. The two margins differ, so that no line of the grid
 * falls on the middle, where a right-hand side is often exactly 0. */
static const double margin = 0.5137;

typedef struct {
    TlFormulas rates; /* along the horizontal and the vertical axis */
    const TlTraced *traced;
    TlBounds area;
    double time;
} Field;

bool tl_has_field(const TlExperiment *experiment, const TlTraced *traced) {
    const TlFeatures harmless = TL_FEATURE_STATE_SWITCH | TL_FEATURE_EVENTS;
    return experiment->model->state_count == 2 && traced->axis_count == 2 &&
           traced->axes[0] + traced->axes[1] == 1 &&
           tl_problem_features(experiment, ~harmless) == 0;
}

/* From columns and rows. */
static TlPoint to_data(const Field *field, TlPoint place) {
    const TlBounds area = field->area;
    return (TlPoint){area.x.low + (area.x.high - area.x.low) * (place.x / (SIDE - 1)),
                     area.y.low + (area.y.high - area.y.low) * (place.y / (SIDE - 1))};
}

static void evaluate(const Field *field, TlPoint place, double rates[2]) {
    const TlPoint point = to_data(field, place);
    double states[2];
    states[field->traced->axes[0]] = point.x;
    states[field->traced->axes[1]] = point.y;
    tl_evaluator_run(field->rates.evaluator, field->time, states, NULL, rates);
}

static double rate_at(const Field *field, TlPoint place, size_t axis) {
    double rates[2];
    evaluate(field, place, rates);
    return rates[axis];
}

/* The zero on the edge of a contour's point. NaN if the sign changes there by a pole or a jump,
 * whose values do not shrink with the bracket. */
static TlPoint refine(const Field *field, TlPoint place, size_t axis) {
    TlPoint ends[] = {{floor(place.x), floor(place.y)}, {ceil(place.x), ceil(place.y)}};
    double rates[] = {rate_at(field, ends[0], axis), rate_at(field, ends[1], axis)};
    if (rates[0] == 0 || rates[1] == 0)
        return to_data(field, ends[rates[0] != 0]);
    const double first_gap = fabs(rates[1] - rates[0]);
    for (int i = 0; i < BISECTIONS; i++) {
        const TlPoint middle = {(ends[0].x + ends[1].x) / 2, (ends[0].y + ends[1].y) / 2};
        const double rate = rate_at(field, middle, axis);
        const size_t side = (rate <= 0) != (rates[0] <= 0);
        ends[side] = middle;
        rates[side] = rate;
    }
    if (first_gap == 0)
        return to_data(field, place);
    if (!(fabs(rates[1] - rates[0]) < first_gap / 2))
        return (TlPoint){NAN, NAN};
    const double share = rates[0] / (rates[0] - rates[1]);
    return to_data(field, (TlPoint){ends[0].x + share * (ends[1].x - ends[0].x),
                                    ends[0].y + share * (ends[1].y - ends[0].y)});
}

static void add_nullcline(TlPlot *plot, const Field *field, const GArray *vectors,
                          const TlModel *model, size_t axis) {
    g_autofree double *rates = g_new(double, (size_t)SIDE *SIDE);
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++)
        rates[i] = g_array_index(vectors, double, 2 * i + axis);
    g_auto(TlContour) contour = tl_contour_find(rates, SIDE, SIDE);
    if (contour.outline.count == 0)
        return;
    const TlQuantity *state = &model->quantities[field->traced->axes[axis]];
    g_autofree char *label = g_strdup_printf("%s′ = 0", state->symbol);
    TlLayer *layer =
        tl_plot_add(plot, TL_LAYER_LINE, axis == 0 ? TL_INK_SECOND : TL_INK_THIRD, label);
    layer->key = g_strdup(axis == 0 ? "nullcline-across" : "nullcline-up");
    layer->dash = axis == 0 ? TL_DASH_DASHED : TL_DASH_DASH_DOT;
    layer->is_backdrop = true;
    for (size_t i = 0; i < contour.outline.count; i++) {
        const TlPoint place = contour.outline.points[i];
        const TlPoint point = isnan(place.x) ? place : refine(field, place, axis);
        tl_layer_add_point(layer, point.x, point.y);
    }
}

void tl_plot_add_field(TlPlot *plot, const TlExperiment *experiment, const TlTraced *traced,
                       TlBounds shown) {
    const TlModel *model = experiment->model;
    const TlNodeId rates[] = {model->states[traced->axes[0]].rate,
                              model->states[traced->axes[1]].rate};
    Field field = {
        .rates = tl_formulas_of(model->graph, rates, 2, experiment->parameters),
        .traced = traced,
        .area = {tl_range_pad(shown.x, false, margin, 0.5),
                 tl_range_pad(shown.y, false, margin, 0.5)},
        .time = experiment->start,
    };
    TlLayer *arrows = tl_plot_add(plot, TL_LAYER_FIELD, TL_INK_GUIDE, NULL);
    arrows->is_backdrop = true;
    arrows->weight = 0.55;
    arrows->area = field.area;
    arrows->grid_width = arrows->grid_height = SIDE;
    arrows->grid = g_array_set_size(g_array_new(FALSE, FALSE, sizeof(double)), 2 * SIDE * SIDE);
    for (size_t row = 0; row < SIDE; row++)
        for (size_t column = 0; column < SIDE; column++)
            evaluate(&field, (TlPoint){(double)column, (double)row},
                     &g_array_index(arrows->grid, double, 2 * (row * SIDE + column)));
    for (size_t axis = 0; axis < 2; axis++)
        add_nullcline(plot, &field, arrows->grid, model, axis);
    tl_formulas_clear(&field.rates);
}
