#pragma once

#include "cli/command.h"
#include "document/publish.h"

/* What `plot` and `animate` share. */
extern const TlOption tl_figure_options[];

typedef struct {
    const TlBoard *board;
    unsigned slots;
    TlPaper paper;
    bool has_caption;
} TlFigureRequest;

/* The options that a figure carries go into the experiment's view. */
bool tl_figure_request_read(TlInvocation *invocation, TlFigureRequest *request, GError **error);
