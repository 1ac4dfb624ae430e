#pragma once

#include "boards/explore/comparison.h"
#include "boards/explore/runaway.h"
#include "boards/look.h"
#include "boards/scene.h"

/* All that the explorer has computed so far, and the plots and words made of it. */
typedef struct {
    const TlExperiment *experiment;
    TlChoice choice;
    TlTrace *trace;
    /* These are NULL where not wanted or not yet begun. */
    TlComparison *comparison;
    /* For the zoomed times of a thinned run. */
    TlTrace *wave_detail;
    TlComparison *true_solution_detail, *error_detail;
} TlFindings;

TlPlot *tl_findings_waveform(const TlFindings *findings);
TlPlot *tl_findings_phase(const TlFindings *findings);
TlPlot *tl_findings_errors(const TlFindings *findings);

/* Fills in the scene's summary, warning and stop. */
void tl_findings_describe(const TlFindings *findings, TlScene *scene);

/* What the plots share. */

/* "3-term NIM", … Free with g_free. */
char *tl_compared_label(const TlExperiment *experiment, TlComparedMethod which);
/* As tl_calm_until, of the waveform. */
double tl_findings_calm_until(const TlFindings *findings);
/* The times that a plot against time shows when it is not zoomed. */
TlRange tl_findings_times(const TlFindings *findings);
/* A plot against time, with marks where the run stopped and the reference is not reliable. */
TlPlot *tl_findings_time_plot(const TlFindings *findings, const char *title);
/* Infinite if the true solution is reliable throughout, or not known. */
double tl_findings_reliable_until(const TlFindings *findings);
/* A compared method's largest error while the true solution is reliable; negative if it has none
 * yet. */
double tl_findings_largest_error(const TlFindings *findings, TlComparedMethod which);
/* Dots on the nodes, if they are few enough to be told apart. */
TlMarker tl_findings_marker(const TlFindings *findings);
