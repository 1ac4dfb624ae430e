#pragma once

#include "boards/board.h"
#include "plot/files/paper.h"

/* The keys of the view that style an exported figure and leave the window as it is:
 *
 *     figure                                                    its plots, unless it has all
 *     figure.headings, letters, grid, monochrome, svg-text      yes or no
 *     figure.line-width                                         in points
 *     figure.size                                               as in 85x95mm 600dpi 7pt
 *     figure.title                                              text
 *     figure.title.PLOT, xlabel.PLOT, ylabel.PLOT, zlabel.PLOT  text
 *     figure.xlim.PLOT, ylim.PLOT, zlim.PLOT                    LOW:HIGH; either may be left out
 *
 * An `option` is the word after "figure.", and `plot` is NULL for one of the whole figure. */
#define TL_FIGURE_KEY "figure"
#define TL_FIGURE_PREFIX TL_FIGURE_KEY "."

bool tl_is_figure_key(const char *key);

/* The slots of the board that view.figure names; else all. */
unsigned tl_figure_slots(const TlExperiment *experiment, const TlBoard *board);
void tl_figure_set_slots(TlExperiment *experiment, const TlBoard *board, unsigned slots);

/* They end with NULL. Labels and limits are by axis. */
extern const char *const tl_switch_options[], *const tl_label_options[], *const tl_limit_options[];

/* NULL if it is not set, or not well. */
const char *tl_figure_option(const TlView *view, const char *option, const char *plot);
bool tl_figure_switch(const TlView *view, const char *option);
/* An end that is not given is NaN. */
TlRange tl_figure_limits(const TlView *view, const char *option, const char *plot);
/* The size that a figure was exported at, in millimetres; false if the view has none. */
bool tl_figure_size(const TlView *view, TlPaperSize *size);

/* NULL removes it. */
void tl_figure_set_option(TlView *view, const char *option, const char *plot, const char *value);
/* A switch in its default position leaves no key. */
void tl_figure_set_switch(TlView *view, const char *option, bool is_on);
void tl_figure_set_size(TlView *view, const TlPaper *paper);
/* Gives `view` just those keys of this kind that `from` has. */
void tl_figure_copy_options(TlView *view, const TlView *from);

/* What is wrong with a value, as the end of a sentence; or NULL. */
const char *tl_figure_option_fault(const char *option, const char *plot, const char *value);
const char *tl_figure_key_fault(const char *key, const char *value);
