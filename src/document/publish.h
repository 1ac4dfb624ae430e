#pragma once

#include "document/styling.h"

/* Some slots of a scene as a figure, with the equations and settings beneath it if wanted. */
void tl_publish_figure(const TlScene *scene, unsigned slots, bool has_caption, const TlPaper *paper,
                       TlFigure *figure);

/* That figure as the bytes of a file which carries the scene's experiment and names its board. */
GBytes *tl_publish_file(const TlScene *scene, unsigned slots, bool has_caption,
                        const TlPaper *paper, TlFormat format, GError **error);

/* The .dde text that such a file carries. Free with g_free. */
char *tl_published_text(const TlScene *scene, unsigned slots, const TlPaper *paper);

/* The board and slots that a view names: for an experiment out of a figure, those of the figure. */
const TlBoard *tl_published_board(const TlExperiment *experiment, unsigned *slots);

/* The numbers behind some slots of a scene, as a CSV file. */
bool tl_publish_data(const TlScene *scene, unsigned slots, const char *path, TlMonitor *monitor,
                     GError **error);
