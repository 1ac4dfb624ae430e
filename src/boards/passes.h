#pragma once

#include "boards/board.h"

/* For boards whose plots are made one by one: first roughly, if previews are wanted, then well. */

/* One slot's share of a scene. It owns what it points to. */
typedef struct {
    TlPlot *plot;                   /* NULL if cancelled, or too slow for a rough pass */
    char *summary, *warning, *stop; /* as in TlScene */
    bool is_rough;                  /* a second pass would do better */
} TlSlotContent;

/* With `is_preview` it takes some milliseconds at most. */
typedef void (*TlSlotMaker)(TlJob *job, bool is_preview, TlSlotContent *content);

/* `makers` has an entry for each slot of the job's board. */
void tl_job_run_passes(TlJob *job, const TlSlotMaker *makers);

/* The explorer's waveform. */
void tl_make_waveform_slot(TlJob *job, bool is_preview, TlSlotContent *content);

/* Makes the content's plot, with its axes' labels, and returns it. */
TlPlot *tl_content_start(TlSlotContent *content, const char *title, const char *x_label,
                         const char *y_label);

/* For a plot that shows tl_fixed_step_method: says so if the reference is chosen. */
void tl_content_warn_of_stand_in(TlSlotContent *content, const TlExperiment *experiment);

/* Makes the plot a sheet of text and returns its cells, to which the caller adds new strings. */
GPtrArray *tl_plot_start_sheet(TlPlot *plot, size_t column_count);
