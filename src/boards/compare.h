#pragma once

#include "model/experiment.h"

/* Pinned runs live in the view, each as the settings in which it differs from the current run:
 *
 *     view compare = "c = 2.3; c = 5, method.theta = 0; method = implicit"
 *
 * So files and figures keep them. Whoever changes a setting writes them again, or they would
 * follow.
 */
#define TL_COMPARE_KEY "compare"

enum {
    TL_MAX_PINNED = 6,
};

/* Makes the settings of a list such as "c = 5, method = implicit". The result is for
 * tl_experiment_check. */
bool tl_apply_settings(TlExperiment *experiment, const char *list, GError **error);

/* The TlExperiments, which the array owns and whose own views pin nothing. It ends before the first
 * that is faulty, with TL_ERROR_OPTION. */
GPtrArray *tl_pinned_runs(const TlExperiment *experiment, GError **error);

/* Makes these the pinned runs. They may be of an earlier text: parameters are matched by name. */
void tl_set_pinned_runs(TlExperiment *experiment, const GPtrArray *runs);

/* Keeps the pinned runs of `before` where they are, unless `after` has been given others. */
void tl_carry_pinned_runs(const TlExperiment *before, TlExperiment *after);

/* For people: the settings of `run` in which any of the others differs from it, as in
 * "θ = 0.5, c = 2.3"; NULL if there are none. Free with g_free. */
char *tl_describe_differences(const TlExperiment *run, const TlExperiment *const *others,
                              size_t other_count);
