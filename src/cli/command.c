#include "cli/command.h"

#include "analysis/stability/equilibrium.h"
#include "base/error.h"
#include "base/i18n.h"
#include "cli/console.h"
#include "cli/overrides.h"
#include "document/open.h"
#include "model/diagnostic.h"
#include "solver/solver.h"

#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const TlOption output_options[] = {
    {"output", "FILE", N_("Write to FILE in place of standard output")},
    {0},
};

static const char *operand_placeholder(const TlCommand *command) {
    if (command->operand == TL_OPERAND_NONE)
        return NULL;
    return command->operand == TL_OPERAND_MODEL ? "MODEL" : "FILE";
}

static GOptionContext *make_context(const TlCommand *command, TlOptions *options) {
    GOptionContext *context = g_option_context_new(operand_placeholder(command));
    g_option_context_set_summary(context, _(command->summary));
    g_autofree char *list = command->list_details ? command->list_details() : NULL;
    g_autofree char *details =
        command->details ? g_strjoin("\n", _(command->details), list, NULL) : NULL;
    g_option_context_set_description(context, details);
    GOptionGroup *group = g_option_group_new(NULL, NULL, NULL, NULL, NULL);
    g_option_group_set_translation_domain(group, GETTEXT_PACKAGE);
    tl_options_declare(options, command->options, group);
    tl_options_declare(options, command->shared_options, group);
    if (command->operand == TL_OPERAND_MODEL)
        tl_options_declare(options, tl_override_options, group);
    tl_options_declare(options, output_options, group);
    g_option_context_set_main_group(context, group);
    return context;
}

/* `words` are those left when the options have been taken out. */
static bool take_operand(const TlCommand *command, char **words, const char **operand,
                         GError **error) {
    if (g_strcmp0(*words, "--") == 0)
        words++;
    if (command->operand != TL_OPERAND_NONE && !*words)
        return TL_REFUSE(error,
                         command->operand == TL_OPERAND_MODEL
                             ? _("“%s” needs a model: a file, - for standard input, or a name from "
                                 "“thetalag-cli models”.")
                             : _("“%s” needs a file, or - for standard input."),
                         command->name);
    if (command->operand != TL_OPERAND_NONE)
        *operand = *words++;
    if (*words)
        g_set_error(error, TL_ERROR, TL_ERROR_OPTION,
                    _("“%s” is one argument too many. “%s --help” shows the usage."), *words,
                    g_get_prgname());
    return !*words;
}

/* A fault that no option has a part in is the file's, and has its place there. */
static bool check_settings(const TlExperiment *experiment, const char *operand, GError **error) {
    const TlModel *model = experiment->model;
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    if (!tl_method_has_step(&experiment->method) || experiment->end != model->end ||
        experiment->method.step != model->method.step || tl_model_check_steps(model, diagnostics))
        return tl_experiment_check(experiment, error) && tl_solver_check(experiment, error);
    tl_open_report_errors(diagnostics, operand, error);
    return false;
}

static bool check_output_spares_operand(const TlCommand *command, const TlInvocation *invocation,
                                        GError **error) {
    struct stat in, out;
    if (command->may_replace_operand || !invocation->operand || !invocation->output_path ||
        stat(invocation->operand, &in) != 0 || stat(invocation->output_path, &out) != 0 ||
        !S_ISREG(in.st_mode) || in.st_dev != out.st_dev || in.st_ino != out.st_ino)
        return true;
    return TL_REFUSE(
        error, _("-o: “%s” is the model’s own file, which would be lost. Choose another name."),
        invocation->output_path);
}

static TlExperiment *open_model(const TlInvocation *invocation, GError **error) {
    g_autoptr(GPtrArray) diagnostics = tl_diagnostics_new();
    g_autoptr(TlExperiment) experiment =
        tl_open_experiment(invocation->operand, diagnostics, error);
    tl_console_warn_of(diagnostics, invocation->operand);
    if (!experiment || !tl_overrides_apply(invocation->options, experiment, error) ||
        !check_settings(experiment, invocation->operand, error))
        return NULL;
    return g_steal_pointer(&experiment);
}

static char unfinished_path[PATH_MAX];
static volatile sig_atomic_t is_finishing; /* the old file may be half overwritten */

static void remove_unfinished_and_end(int signal_number) {
    if (is_finishing)
        return;
    unlink(unfinished_path);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

/* An interrupted run must not leave a hidden file, which may be huge. */
static void remove_when_interrupted(const char *path) {
    const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    if (!path || g_strlcpy(unfinished_path, path, sizeof unfinished_path) >= sizeof unfinished_path)
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++)
        if (signal(signals[i], remove_unfinished_and_end) == SIG_IGN)
            signal(signals[i], SIG_IGN);
}

static bool run_to_output(const TlCommand *command, TlInvocation *invocation, GError **error) {
    g_autoptr(TlOutput) output = tl_output_open(invocation->output_path, error);
    if (!output)
        return false;
    remove_when_interrupted(tl_output_temporary_path(output));
    invocation->output = output;
    invocation->monitor = tl_console_progress();
    g_autoptr(GError) failure = NULL;
    const bool succeeded = command->run(invocation, &failure);
    tl_console_clear_progress();
    is_finishing = true;
    const bool has_result = succeeded || g_error_matches(failure, TL_ERROR, TL_ERROR_STOPPED);
    if (has_result && !command->writes_own_files && !tl_output_finish(output, error))
        return false;
    if (!succeeded)
        g_propagate_error(error, g_steal_pointer(&failure));
    return succeeded;
}

bool tl_command_invoke(const TlCommand *command, char **arguments, GError **error) {
    g_autofree char *usage_name = g_strconcat("thetalag-cli ", command->name, NULL);
    g_set_prgname(usage_name);
    g_autoptr(TlOptions) options = tl_options_new();
    g_autoptr(GOptionContext) context = make_context(command, options);
    g_auto(GStrv) words = g_strdupv(arguments);
    TlInvocation invocation = {.options = options};
    if (!tl_options_parse(options, context, &words, error) ||
        !take_operand(command, words + 1, &invocation.operand, error))
        return false;
    invocation.output_path = tl_options_text(options, "output");
    if (!check_output_spares_operand(command, &invocation, error))
        return false;

    g_autoptr(TlExperiment) experiment = NULL;
    if (command->operand == TL_OPERAND_MODEL) {
        experiment = open_model(&invocation, error);
        if (!experiment)
            return false;
    }
    invocation.experiment = experiment;
    return run_to_output(command, &invocation, error);
}

bool tl_invocation_read_var(const TlInvocation *invocation, size_t *quantity, GError **error) {
    const char *name = tl_options_text(invocation->options, "var");
    *quantity = name ? tl_model_find_quantity(invocation->experiment->model, name) : 0;
    return *quantity != TL_NOT_FOUND ||
           TL_REFUSE(error, _("--var: the model has no state or output named “%s”."), name);
}

bool tl_invocation_read_near(const TlInvocation *invocation, double **near, GError **error) {
    const char *const *assignments = tl_options_texts(invocation->options, "near");
    *near = *assignments ? tl_parse_start_point(invocation->experiment->model, assignments, error)
                         : NULL;
    return *near || !*assignments;
}

void tl_invocation_write_table(TlInvocation *invocation, const TlTable *table) {
    g_autofree char *csv = tl_table_to_csv(table);
    tl_console_clear_progress();
    tl_output_write(invocation->output, csv, strlen(csv));
}
