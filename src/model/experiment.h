#pragma once

#include "model/model.h"

/* A model with its sliders, method and view: all that a .dde file holds. Whoever is handed a const
 * experiment and needs it later, or changed, makes a copy. */
typedef struct {
    const TlModel *model;
    double *parameters;
    double start, end;
    TlMethod method;
    TlView *view;
    uint32_t seed; /* chooses the path of the noise, which is the same for every method */
    uint32_t path; /* its number in an ensemble; 0 for a single run */
} TlExperiment;

/* With the settings that the model's text has. */
TlExperiment *tl_experiment_new(const TlModel *model);
TlExperiment *tl_experiment_copy(const TlExperiment *experiment);
/* The same settings on a model made by tl_model_new_variant. */
TlExperiment *tl_experiment_copy_for(const TlExperiment *experiment, const TlModel *variant);
void tl_experiment_free(TlExperiment *experiment);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlExperiment, tl_experiment_free)

/* Same model, parameters, time and noise, and so the same true solution. */
bool tl_experiment_same_problem(const TlExperiment *a, const TlExperiment *b);
/* The same method too, and so the same numbers. */
bool tl_experiment_same_run(const TlExperiment *a, const TlExperiment *b);

/* Refuses settings that cannot run (θ outside [0, 1], too many steps, …) with TL_ERROR_OPTION. */
bool tl_experiment_check(const TlExperiment *experiment, GError **error);
/* The part of that which the reference is spared, unless it is to be read at every step. */
bool tl_experiment_check_steps(const TlExperiment *experiment, GError **error);
/* The same for a text's own settings, as an error at their place. A text with too many steps is
 * still a model, since a slider or an option can fix it. */
bool tl_model_check_steps(const TlModel *model, GPtrArray *diagnostics);

/* The model's text with the values that differ rewritten; comments and layout stay. */
char *tl_experiment_to_text(const TlExperiment *experiment);

typedef enum {
    TL_SETTING_PARAMETER, /* by its name */
    TL_SETTING_THETA,     /* method.theta */
    TL_SETTING_STEP,      /* method.h */
    TL_SETTING_TERMS,     /* method.terms */
    TL_SETTING_TOLERANCE, /* method.tol */
    TL_SETTING_SEED,      /* method.seed */
    TL_SETTING_END,       /* time.end */
} TlSettingKind;

/* One number of an experiment that a slider, an option or a sweep can set. */
typedef struct {
    TlSettingKind kind;
    size_t parameter;
} TlSetting;

/* TL_ERROR_OPTION for an unknown name, with the nearest known one. */
bool tl_setting_find(const TlModel *model, const char *name, TlSetting *setting, GError **error);
const char *tl_setting_name(const TlModel *model, TlSetting setting);
const char *tl_setting_symbol(const TlModel *model, TlSetting setting);
double tl_setting_get(const TlExperiment *experiment, TlSetting setting);
void tl_setting_set(TlExperiment *experiment, TlSetting setting, double value);
/* The range of its slider, which also serves as the default range of a sweep. It depends on the
 * model alone. The step, the tolerance and the end are best shown on a logarithmic scale. */
void tl_setting_range(const TlModel *model, TlSetting setting, double *low, double *high);
/* Refuses a value that the setting can never have, with TL_ERROR_OPTION. Ask before setting the
 * terms, which tl_setting_set rounds. */
bool tl_setting_check(const TlModel *model, TlSetting setting, double value, GError **error);
