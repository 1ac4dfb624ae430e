#pragma once

#include "model/experiment.h"

typedef enum {
    TL_CONTROL_CHOICE,
    TL_CONTROL_SWITCH, /* "yes" or "no" */
    TL_CONTROL_NUMBER,
    TL_CONTROL_TEXT,
    TL_CONTROL_BUTTON, /* gives the setting that `key` names the number `value` */
    /* These two are typed, where the quantities are too many to list. */
    TL_CONTROL_QUANTITY,
    TL_CONTROL_QUANTITIES, /* a list; ticked off, if the control has choices */
} TlControlKind;

typedef enum {
    TL_PLACE_BAR,
    TL_PLACE_MENU, /* behind the button at the end of the bar */
    TL_PLACE_NONE, /* the key is set on a plot itself, or this model has no use for it */
} TlControlPlace;

/* A key of the view that the user can set, described so that the window can make a widget for it.
 */
typedef struct {
    TlControlKind kind;
    TlControlPlace place;
    char *key;
    char *label; /* a word or two */
    char *value; /* the one in force, default or not */
    char *hint;  /* for a tooltip and an empty field; or NULL */
    char *fault; /* why the board cannot use the value in the view, beyond its kind; or NULL */
    const char *rescales; /* the slot whose zoom means nothing after a change; or NULL. Static */
    GPtrArray *choice_values, *choice_labels;
} TlControl;

/* An array that owns its TlControl pointers. */
GPtrArray *tl_controls_new(void);
TlControl *tl_controls_add(GPtrArray *controls, TlControlKind kind, const char *key,
                           const char *label, const char *value);
void tl_control_add_choice(TlControl *control, const char *value, const char *label);

/* A choice among the model's first `count` quantities, with `chosen` in force. */
TlControl *tl_controls_add_quantity(GPtrArray *controls, const char *key, const char *label,
                                    const TlModel *model, size_t count, size_t chosen);

/* The quantity that the view names under `key`, or the first of several; else `fallback`. */
size_t tl_view_quantity(const TlExperiment *experiment, const char *key, size_t fallback);
