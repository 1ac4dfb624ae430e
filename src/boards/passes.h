#pragma once

#include "boards/board.h"

/* For boards whose plots are made one by one: first roughly, if previews are wanted, then well. */

/* One slot's share of a scene. It owns what it points to. */
typedef struct {
    TlPlot *plot;                   /* NULL if cancelled, or too slow for a rough pass */
    char *summary, *warning, *stop; /* as in TlScene */
    bool is_rough;                  /* a second pass would do better */
} TlPiece;

/* With `is_preview` it takes some milliseconds at most. */
typedef void (*TlPieceMaker)(TlJob *job, bool is_preview, TlPiece *piece);

/* `makers` has an entry for each slot of the job's board. */
void tl_job_make_pieces(TlJob *job, const TlPieceMaker *makers);

/* The explorer's waveform as a piece. */
void tl_make_waveform_piece(TlJob *job, bool is_preview, TlPiece *piece);

/* Makes the piece's plot, with its axes' labels, and returns it. */
TlPlot *tl_piece_start(TlPiece *piece, const char *title, const char *x_label, const char *y_label);

/* For a piece that shows tl_fixed_step_method: says so if the reference is chosen. */
void tl_piece_warn_of_stand_in(TlPiece *piece, const TlExperiment *experiment);

/* Makes the plot a sheet of text and returns its cells, to which the caller adds new strings. */
GPtrArray *tl_plot_start_sheet(TlPlot *plot, size_t column_count);

void tl_axis_fix(TlAxis *axis, double low, double high);
