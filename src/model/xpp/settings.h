#pragma once

#include "model/method.h"
#include "model/xpp/view.h"

/* What the @ options come to. */
typedef struct {
    double end;
    TlMethod method;
    const char *method_reason; /* a sentence for a comment */
    TlXppView view;
    double transient; /* the start when there is none */
} TlXppSettings;

/* Notes the options of a line that starts with @, cutting the line up. */
void tl_xpp_read_options(TlXppFile *file, char *line);
void tl_xpp_refuse_discrete_method(TlXppFile *file);

/* Also sets the file's start time, and what follows from XPPAUT's step. */
bool tl_xpp_choose_settings(TlXppFile *file, TlXppSettings *settings);
