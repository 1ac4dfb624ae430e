#pragma once

#include "boards/look.h"
#include "boards/passes.h"
#include "solver/trajectory.h"

void tl_make_region_slot(TlJob *job, bool is_preview, TlSlotContent *content);
void tl_make_delay_region_slot(TlJob *job, bool is_preview, TlSlotContent *content);

/* Gives a layer of the plot a square grid of `side`² zeros over `area`, to be filled. */
void tl_region_start_grid(TlPlot *plot, TlLayer *layer, TlBounds area, size_t side);

/* The coordinate of a grid's column or row. */
double tl_grid_position(TlRange range, size_t index, size_t side);

/* The range, `factor` times as wide about its middle. */
TlRange tl_range_widened(TlRange range, double factor);

/* "−1.5 ± 2i", or just "−1.5". Free with g_free. */
char *tl_complex_pair_text(double real, double imaginary, int digits);

/* The current run's arguments at some points; NULL if the job was cancelled. Marks the content as
 * rough if a second pass would show more. */
TlTrajectory *tl_job_track(TlJob *job, bool is_preview, TlSlotContent *content);
