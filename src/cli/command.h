#pragma once

#include "base/file.h"
#include "base/monitor.h"
#include "base/table.h"
#include "cli/options.h"
#include "model/experiment.h"

/* All that a command works with. The frame owns it. */
typedef struct {
    const char *operand;      /* MODEL as it was typed, or NULL */
    TlExperiment *experiment; /* opened, overridden and checked; NULL unless TL_OPERAND_MODEL */
    const TlOptions *options;
    const char *output_path; /* -o, or NULL */
    /* Open on that path or on standard output. The frame finishes it if the command succeeds or
     * fails with TL_ERROR_STOPPED; after any other failure an old file stays as it was. */
    TlOutput *output;
    TlMonitor *monitor; /* shows progress on a terminal */
} TlInvocation;

typedef enum {
    TL_OPERAND_MODEL, /* with the options that override a model's settings */
    TL_OPERAND_FILE,
    TL_OPERAND_NONE,
} TlOperand;

/* A command is one file that defines one of these, and a line in commands.c. */
typedef struct {
    const char *name;
    const char *summary;         /* one short line, marked with N_() */
    const char *details;         /* for its --help, marked with N_(); or NULL */
    char *(*list_details)(void); /* more lines for --help, to g_free; or NULL */
    TlOperand operand;
    bool may_replace_operand; /* since its output holds the model too */
    bool writes_own_files;    /* so `output` only holds the place of -o, and is never finished */
    /* Its own, and those that it shares with another command. Each ends with {0}, or is NULL. */
    const TlOption *options, *shared_options;
    /* The code of the error decides the exit status, and the frame prints its message. */
    bool (*run)(TlInvocation *invocation, GError **error);
} TlCommand;

/* Ends with NULL. */
const TlCommand *const *tl_commands(void);

/* Runs a command on the arguments that follow its name; `arguments[0]` is that name. */
bool tl_command_invoke(const TlCommand *command, char **arguments, GError **error);

/* The quantity of --var, else the first state. */
bool tl_invocation_read_var(const TlInvocation *invocation, size_t *quantity, GError **error);
/* The point of --near, as tl_parse_start_point gives it; NULL without that option. */
bool tl_invocation_read_near(const TlInvocation *invocation, double **near, GError **error);

/* A failure to write is reported when the frame finishes the output. */
void tl_invocation_write_table(TlInvocation *invocation, const TlTable *table);
