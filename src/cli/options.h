#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *name;        /* without the dashes */
    const char *placeholder; /* for its value in --help, as in "N"; NULL for a switch */
    const char *help;        /* marked with N_() */
} TlOption;

/* The options that were typed, looked up by name. Failures are TL_ERROR_OPTION. */
typedef struct TlOptions TlOptions;

TlOptions *tl_options_new(void);
void tl_options_free(TlOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TlOptions, tl_options_free)

/* Has the group parse into `options`. The list ends with {0} and must outlive both. */
void tl_options_declare(TlOptions *options, const TlOption *list, GOptionGroup *group);

/* Takes the options out of `*arguments`, which it may replace. --help prints and exits. */
bool tl_options_parse(TlOptions *options, GOptionContext *context, GStrv *arguments,
                      GError **error);

bool tl_options_has(const TlOptions *options, const char *name);
/* The last value given, or NULL. */
const char *tl_options_text(const TlOptions *options, const char *name);
/* All values of a repeatable option; ends with NULL and is never NULL. */
const char *const *tl_options_texts(const TlOptions *options, const char *name);

/* These leave `*value` as it is when the option was not given. */
bool tl_options_number(const TlOptions *options, const char *name, double *value, GError **error);
bool tl_options_count(const TlOptions *options, const char *name, uint64_t least, uint64_t most,
                      uint64_t *value, GError **error);

/* For the parts of a value; `name` is the option to blame. */
bool tl_option_parse_number(const char *name, const char *text, double *value, GError **error);
bool tl_option_parse_count(const char *name, const char *text, uint64_t least, uint64_t most,
                           uint64_t *value, GError **error);
/* Splits NAME=VALUE: returns NAME (g_free it) and points `*value` into `text`. */
char *tl_option_split(const char *name, const char *text, const char **value, GError **error);
/* Reads the value of --over, NAME=LO:HI:N or without `count` NAME=LO:HI. Returns NAME (g_free it).
 */
char *tl_option_parse_over(const char *text, uint64_t most, double *low, double *high,
                           uint64_t *count, GError **error);

enum {
    TL_MAX_THREADS = 1024,
};

#define TL_THREADS_OPTION                                                                          \
    { "threads", "N", N_("How many threads work (default: one for each processor)") }
