#pragma once

#include "model/diagnostic.h"
#include "support/support.h"

/* An .ode text that must import. */
typedef struct {
    char *text;
    GPtrArray *warnings;
    TlExperiment *experiment;
} TlImported;

TlImported *tl_imported_new(const char *ode);
void tl_imported_free(TlImported *imported);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlImported, tl_imported_free)

/* Of a state or output, by the reference solver. */
double tl_imported_value(const TlImported *imported, const char *name, double time);

/* Fails the test unless the translation has these whole lines. */
void tl_imported_assert_lines(const TlImported *imported, const char *lines);
