#include "plot/data/contour.h"

/* The grid inside a rim of nodes that are outside, which closes every loop. Each node has two
 * edges, numbered 2·node to its right neighbour and 2·node + 1 to the one above. */
typedef struct {
    const double *grid;
    size_t width, height; /* with the rim */
} Lattice;

static bool is_on_rim(const Lattice *lattice, size_t node) {
    const size_t column = node % lattice->width, row = node / lattice->width;
    return column == 0 || row == 0 || column == lattice->width - 1 || row == lattice->height - 1;
}

static double value_at(const Lattice *lattice, size_t node) {
    const size_t column = node % lattice->width - 1, row = node / lattice->width - 1;
    return is_on_rim(lattice, node) ? NAN : lattice->grid[row * (lattice->width - 2) + column];
}

static size_t far_node(const Lattice *lattice, size_t edge) {
    return edge / 2 + (edge % 2 ? lattice->width : 1);
}

static bool touches_rim(const Lattice *lattice, size_t edge) {
    return is_on_rim(lattice, edge / 2) || is_on_rim(lattice, far_node(lattice, edge));
}

/* Whether the edge has a value at both ends, so that the level is really passed on it. */
static bool is_defined(const Lattice *lattice, size_t edge) {
    return !isnan(value_at(lattice, edge / 2)) &&
           !isnan(value_at(lattice, far_node(lattice, edge)));
}

static TlPoint crossing_on(const Lattice *lattice, size_t edge) {
    const size_t node = edge / 2, row = node / lattice->width;
    const double near = value_at(lattice, node), far = value_at(lattice, far_node(lattice, edge));
    double share = isfinite(near) && isfinite(far) ? near / (near - far) : 0.5;
    if (touches_rim(lattice, edge))
        share = is_on_rim(lattice, node) ? 1 : 0;
    return (TlPoint){(double)(node % lattice->width) - 1 + (edge % 2 ? 0 : share),
                     (double)row - 1 + (edge % 2 ? share : 0)};
}

/* Going round a cell, the boundary runs from each edge that leaves the region to one that enters
 * it. At a saddle, the mean of the corners decides which. */
static void link_cell(const Lattice *lattice, const bool *is_inside, size_t node, size_t *next) {
    const size_t above = node + lattice->width;
    const size_t corners[] = {node, node + 1, above + 1, above};
    const size_t edges[] = {2 * node, 2 * (node + 1) + 1, 2 * above, 2 * node + 1};
    double sum = 0;
    for (size_t i = 0; i < 4; i++)
        sum += value_at(lattice, corners[i]);
    const size_t turn = sum <= 0 ? 1 : 3;
    for (size_t i = 0; i < 4; i++) {
        if (!is_inside[corners[i]] || is_inside[corners[(i + 1) % 4]])
            continue;
        size_t j = (i + turn) % 4;
        while (is_inside[corners[j]] || !is_inside[corners[(j + 1) % 4]])
            j = (j + turn) % 4;
        next[edges[i]] = edges[j];
    }
}

/* For each edge, the one that the boundary crosses next; 0, an edge of the rim, for none. */
static size_t *link_edges(const Lattice *lattice) {
    const size_t width = lattice->width, count = width * lattice->height;
    g_autofree bool *is_inside = g_new0(bool, count);
    for (size_t row = 1; row + 1 < lattice->height; row++)
        for (size_t column = 1; column + 1 < width; column++)
            is_inside[row * width + column] =
                lattice->grid[(row - 1) * (width - 2) + column - 1] <= 0;
    size_t *next = g_new0(size_t, 2 * count);
    for (size_t node = 0; node + width + 1 < count; node++) {
        const bool *at = is_inside + node;
        if ((at[0] + at[1] + at[width] + at[width + 1]) % 4 != 0)
            link_cell(lattice, is_inside, node, next);
    }
    return next;
}

TlContour tl_contour_find(const double *grid, size_t width, size_t height) {
    const Lattice lattice = {grid, width + 2, height + 2};
    g_autofree size_t *next = link_edges(&lattice);
    TlContour contour = {0};
    for (size_t start = 0; start < 2 * lattice.width * lattice.height; start++) {
        if (!next[start])
            continue;
        /* It comes back to the start, whose link is spent by then. */
        for (size_t edge = start, following; edge; edge = following) {
            const TlPoint point = crossing_on(&lattice, edge);
            tl_path_add(&contour.loops, point);
            if (is_defined(&lattice, edge))
                tl_path_add(&contour.outline, point);
            else
                tl_path_lift(&contour.outline);
            following = next[edge];
            next[edge] = 0;
        }
        tl_path_lift(&contour.loops);
        tl_path_lift(&contour.outline);
    }
    return contour;
}

void tl_contour_clear(TlContour *contour) {
    tl_path_clear(&contour->loops);
    tl_path_clear(&contour->outline);
}
