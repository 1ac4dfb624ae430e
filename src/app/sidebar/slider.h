#pragma once

#include "app/core/session.h"

#include <gtk/gtk.h>

/* One number of the experiment: a scale, a field to type it, and a button to sweep it. */
#define TL_TYPE_SLIDER (tl_slider_get_type())
G_DECLARE_FINAL_TYPE(TlSlider, tl_slider, TL, SLIDER, GtkBox)

typedef enum {
    TL_SCALE_LINEAR,
    TL_SCALE_LOG,
    TL_SCALE_WHOLE,
} TlScaleKind;

typedef struct {
    const char *symbol;
    const char *meaning; /* either may be NULL, but not both */
    TlScaleKind kind;
    TlRange range;
    const double *marks;
    const char *const *mark_labels; /* NULL labels the marks with their values */
    size_t mark_count;
} TlSliderSpec;

/* `name` is for tl_session_set. */
TlSlider *tl_slider_new(TlSession *session, const char *name);

/* Shows a value, on a scale that is stretched to reach it. Cheap when the spec is as before. */
void tl_slider_show(TlSlider *self, const TlSliderSpec *spec, double value);

const char *tl_slider_name(TlSlider *self);
void tl_slider_stop_sweeping(TlSlider *self);
