#pragma once

#include "engine/formulas.h"
#include "solver/grid.h"
#include "solver/theta/ring.h"
#include "solver/theta/scheme.h"

#include <float.h>
#include <math.h>

/* The solution so far, as straight lines between points: the nodes of the grid, which are in the
 * ring, and breaking points, each with a value on either side. Before the start it is the history.
 * A point is a row with the scheme's slots, which hold states and rates. */

/* Which value is meant at a jump, or within rounding of one. */
typedef enum {
    TL_SIDE_LEFT = -1,
    TL_SIDE_RIGHT = 1,
} TlSide;

/* The rows at two neighbouring points. */
typedef struct {
    double from, to;
    const double *first, *last;
} TlMeshCell;

typedef struct {
    const TlScheme *scheme;
    TlGrid grid;
    TlRing *ring;
    size_t width; /* of a row */
    double reach; /* how far back anything reads */

    double now, *row;              /* the newest point, on its right side */
    double front_time, *front_row; /* the end of the step being tried; or `now` itself */
    bool has_read_front_rate;      /* which makes the rate implicit */
    bool has_lost;                 /* something was asked for that no longer fits in memory */

    GArray *breaks;  /* of double: for each its time, its left row and its right row */
    GArray **jumps;  /* for each slot the times, rising */
    TlMeshCell cell; /* read last behind the newest point; emptied when points are added */
    TlFormulas history;
    double history_time, *history_row;
} TlMesh;

void tl_mesh_init(TlMesh *mesh, const TlScheme *scheme, const TlExperiment *experiment,
                  TlRing *ring);
void tl_mesh_clear(TlMesh *mesh);

/* Times near this one that differ by no more are the same. */
static inline double tl_mesh_rounding(const TlMesh *mesh, double time) {
    return 8 * DBL_EPSILON * (fabs(time) + fabs(mesh->grid.start)) + 1e-12 * mesh->grid.step;
}

static inline double tl_mesh_cell_value(const TlMeshCell *cell, size_t slot, double time) {
    const double first = cell->first[slot], last = cell->last[slot];
    if (time >= cell->to)
        return last;
    return time <= cell->from
               ? first
               : first + (time - cell->from) / (cell->to - cell->from) * (last - first);
}

/* As tl_mesh_value, outside the cell that was read last. */
double tl_mesh_search(TlMesh *mesh, size_t slot, double time, double place);

/* `place` is the time moved by its rounding to the side that is meant. A time beyond the front
 * reads the front. */
static inline double tl_mesh_value(TlMesh *mesh, size_t slot, double time, double place) {
    return place >= mesh->cell.from && place < mesh->cell.to
               ? tl_mesh_cell_value(&mesh->cell, slot, time)
               : tl_mesh_search(mesh, slot, time, place);
}

const double *tl_mesh_history(TlMesh *mesh, double time);

/* The slot's last jump up to `time`, else −∞; and its first after that, else +∞. */
void tl_mesh_jumps_around(const TlMesh *mesh, size_t slot, double time, double *before,
                          double *after);

/* Makes the front the newest point, and the ring's next node if it is one. False without memory. */
bool tl_mesh_accept_front(TlMesh *mesh, bool is_node);
/* Makes the newest point a breaking point, with the same row on both sides. False likewise. */
bool tl_mesh_break(TlMesh *mesh);
/* Makes the front's row the right side of that breaking point, and notes what has jumped. */
void tl_mesh_close_break(TlMesh *mesh);
/* After others have added nodes to the ring. */
void tl_mesh_resume(TlMesh *mesh);
