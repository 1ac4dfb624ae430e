#pragma once

#include "model/xpp/file.h"

/* What XPPAUT's first window shows. */
typedef struct {
    const TlXppSymbol *waves[TL_XPP_MAX_CURVES]; /* the curves against time */
    size_t wave_count;
    const TlXppSymbol *across, *up; /* of a phase portrait, or NULL */
} TlXppView;

TlXppView tl_xpp_choose_view(TlXppFile *file);
