#pragma once

#include "base/table.h"

#include <stdbool.h>

/* A plot is plain data. It is filled by one thread and never changes once shared. All its strings
 * are plain text, never markup, and belong to it. They are translated as they are drawn. */

typedef struct {
    double low, high;
} TlRange;

typedef struct {
    TlRange x, y;
} TlBounds;

typedef struct {
    char *label;
    bool is_symbol; /* the label is mathematics, with its letters in italics */
    bool is_log;
    bool is_fixed; /* show just `range`, and do not fit the data */
    TlRange range;
    char *setting; /* what a click sets to its position: "c", "method.h", "view.at"; or NULL */
} TlAxis;

static inline void tl_axis_fix(TlAxis *axis, double low, double high) {
    axis->is_fixed = true;
    axis->range = (TlRange){low, high};
}

/* Roles; the style turns them into colours that suit its background. */
typedef enum {
    TL_INK_FIRST,
    TL_INK_SECOND,
    TL_INK_THIRD,
    TL_INK_FOURTH,
    TL_INK_FIFTH,
    TL_INK_SIXTH,
    TL_INK_SEVENTH,
    TL_INK_EIGHTH,
    TL_INK_NINTH,
    TL_INK_TRUE_SOLUTION, /* the colour of text */
    TL_INK_GUIDE,
    TL_INK_ALERT,
} TlInk;

typedef enum {
    TL_DASH_SOLID,
    TL_DASH_DASHED,
    TL_DASH_DOTTED,
    TL_DASH_DASH_DOT,
} TlDash;

typedef enum {
    TL_MARKER_NONE,
    TL_MARKER_SPECK, /* about a pixel, for clouds of a million points */
    TL_MARKER_DOT,
    TL_MARKER_RING,
    TL_MARKER_SQUARE,
    TL_MARKER_TRIANGLE,
    TL_MARKER_CROSS,
} TlMarker;

typedef enum {
    TL_LAYER_LINE,    /* through x, y, broken at NaN, with markers if it has them */
    TL_LAYER_POINTS,  /* markers at x, y */
    TL_LAYER_AREA,    /* shades from the foot of the frame up to a line whose x rises */
    TL_LAYER_POLYGON, /* shades what the line through x, y encloses */
    TL_LAYER_RULE_X,  /* a vertical line at area.x.low */
    TL_LAYER_RULE_Y,  /* a horizontal line at area.y.low */
    TL_LAYER_BAND_X,  /* shades area.x; the ends may be infinite */
    TL_LAYER_BAND_Y,  /* shades area.y */
    TL_LAYER_NOTE,    /* the label beside the point (area.x.low, area.y.low) */
    TL_LAYER_REGION,  /* fills and outlines where the grid, sampled on area's edges too, is ≤ 0 */
    TL_LAYER_CLASSES, /* cells that tile area, coloured by their index into `classes` */
    TL_LAYER_HEAT,    /* cells that tile area, coloured by their value, with a scale about 0 */
    TL_LAYER_FIELD,   /* arrows along the vectors (pairs) of the grid, sampled as for a region */
} TlLayerKind;

typedef struct {
    TlLayerKind kind;
    char *label;        /* in the legend; rules, bands and notes carry it in place. May be NULL */
    const char *key;    /* by which a view hides it, and its legend entry can be clicked; or NULL */
    const char *series; /* static: names its points in CSV, where the plot's table lacks them */
    TlInk ink;
    TlDash dash;
    TlMarker marker;
    double weight;       /* times the style's line width; starts as 1 */
    bool is_faint;       /* a transient, or what is not reliable */
    bool is_backdrop;    /* the axes are not fitted to it, and the cursor passes it by */
    bool is_subject;     /* what Pin keeps and Play follows */
    bool is_pinned;      /* kept by Pin: pale, and the cursor passes it by */
    bool is_hidden;      /* it shows no points, and only the window's legend lists it */
    bool stands_for_run; /* beside pinned runs, it is named by its settings */
    bool keeps_dash;    /* which says whether it is stable, so black and white must not change it */
    bool is_sequential; /* heat from its least value to its greatest, not about 0 */

    /* Arrays of double, each referenced; the layer shows `count` entries from `first` on.
     * `instants`, rising, is the model time of each point, which links plots. It may be NULL. */
    GArray *x, *y, *instants;
    GArray *z; /* NULL in the plane; once projected, the nearness from −1 to 1 */
    size_t first, count;

    TlBounds area;
    /* Row after row from the bottom. NaN is left blank; +∞ is a run that blew up. */
    GArray *grid;
    size_t grid_width, grid_height;
    GStrv classes;
    TlRange heat_range; /* if it rises, the ends of the scale, whatever the values */
} TlLayer;

/* Text in rows and columns, drawn in place of axes and layers. */
typedef struct {
    size_t column_count;
    GPtrArray *cells;                         /* of strings, row after row */
    size_t rule_below_row, rule_after_column; /* counted from 1; 0 for none */
    bool is_whole; /* it leaves out nothing of the plot's table, so LaTeX can copy it as shown */
} TlSheet;

/* Whence a plot in space is seen, in degrees: round its vertical axis, and from above. At 0 and 0
 * the third axis points at the eye. */
typedef struct {
    double turn, tilt;
} TlCamera;

typedef struct TlPlot TlPlot;
struct TlPlot {
    char *title;
    char *subtitle;    /* a line on what it shows; wraps */
    char *description; /* what the data say, for a screen reader */
    char *message;     /* why there is nothing to show; drawn in place of the axes */
    TlAxis x, y;
    TlAxis z;              /* of a plot in space, which is drawn by way of tl_plot_project */
    bool is_z_reversed;    /* it rises away from the eye */
    bool has_equal_scales; /* circles stay round */
    bool refines_on_zoom;  /* computing it again for the zoomed bounds shows more */
    GPtrArray *layers;     /* of TlLayer, from the bottom up */
    TlSheet sheet;         /* used if it has columns */
    TlTable *table;        /* the numbers to export, where the layers' points are not it; or NULL */
    /* The quantities to which a click gives the start of another orbit; either may be NULL. */
    char *start_x, *start_y;

    /* Of a projection: the plot in space (referenced), and the ranges of its three axes. */
    TlPlot *spatial;
    TlCamera camera;
    TlRange cube[3];
};

TlPlot *tl_plot_new(const char *title);
/* A plot with only a title and the reason why it has nothing to show. */
TlPlot *tl_plot_of_reason(const char *title, const char *reason);
/* With layers of its own, which share their points. Without `has_layers` it has none. */
TlPlot *tl_plot_copy(const TlPlot *plot, bool has_layers);
TlPlot *tl_plot_ref(TlPlot *plot);
void tl_plot_unref(TlPlot *plot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlPlot, tl_plot_unref)

/* x, y and z are 0, 1 and 2. */
static inline TlAxis *tl_plot_axis(TlPlot *plot, size_t axis) {
    return axis == 0 ? &plot->x : axis == 1 ? &plot->y : &plot->z;
}

/* False if it shows a message or a sheet. */
bool tl_plot_has_axes(const TlPlot *plot);

/* Whether it has runs all along the setting of its horizontal axis, as a diagram or a map does. */
bool tl_plot_is_sweep(const TlPlot *plot);

/* The plot owns the layer; set its other fields directly. */
TlLayer *tl_plot_add(TlPlot *plot, TlLayerKind kind, TlInk ink, const char *label);
/* A copy of another plot's layer, under another label. */
TlLayer *tl_plot_add_copy(TlPlot *plot, const TlLayer *layer, const char *label);
/* References the arrays and shows all of them. */
void tl_layer_set_points(TlLayer *layer, GArray *x, GArray *y, GArray *instants);
/* Appends to arrays of the layer's own. */
void tl_layer_add_point(TlLayer *layer, double x, double y);

/* Classes or heat. */
bool tl_layer_is_map(const TlLayer *layer);

/* The `count` entries that the layer shows of one of its arrays. NULL if there are none. */
const double *tl_layer_values(const TlLayer *layer, const GArray *array);

/* Leaves it only its entry in the window's legend. */
void tl_layer_hide(TlLayer *layer);

typedef struct {
    const TlPlot *plot;
    const char *label;
    TlInk ink;
} TlPinnedPlot;

/* A copy of `plot` with the subjects of the pinned plots beneath it, each under the key "pinned-"
 * and a letter. `label` may be NULL; else it names what stands for the plot's own run. A pinned
 * plot whose axes show other quantities is passed over. */
TlPlot *tl_plot_with_pinned(TlPlot *plot, const char *label, const TlPinnedPlot *pinned,
                            size_t pinned_count);

/* Its table, or else its points as series,x,y. Layers with a `series` follow a table in that form,
 * after an empty line. */
char *tl_plot_to_csv(const TlPlot *plot);
/* Its sheet if that is whole, else its table, which it must have. */
char *tl_plot_to_latex(const TlPlot *plot);
