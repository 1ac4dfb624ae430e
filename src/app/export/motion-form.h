#pragma once

#include "app/export/form.h"
#include "document/animation.h"

/* The export dialog's fields for what an animation moves. */
typedef struct {
    GArray *offers; /* of TlMotion, with their defaults */
    guint shown;
    GtkDropDown *subject;
    GtkEditable *first, *last, *frame_count, *frame_rate;
} TlMotionForm;

/* It starts on a sweep, or on a turn if `slots` are just a portrait in space. */
TlMotionForm tl_motion_form_new(TlForm *form, const TlScene *scene, unsigned slots);
void tl_motion_form_clear(TlMotionForm *form);

/* Another subject fills in its defaults, which calls the form's owner. False if a field holds no
 * number that it can take. */
bool tl_motion_form_read(TlMotionForm *form, TlMotion *motion);
