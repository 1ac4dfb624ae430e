#include "cli/row-options.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

static const uint64_t max_every = 1000000000000;

static bool add_time(const char *text, const TlExperiment *experiment, GArray *times,
                     GError **error) {
    double time = 0;
    if (!tl_option_parse_number("at", text, &time, error))
        return false;
    if (time < experiment->start || time > experiment->end)
        return TL_REFUSE(
            error, _("--at: %s lies outside the run, which goes from %s to %s. --to sets its end."),
            text, tl_number_exact(experiment->start).text, tl_number_exact(experiment->end).text);
    g_array_append_val(times, time);
    return true;
}

static bool read_times(const TlInvocation *invocation, GArray *times, GError **error) {
    for (const char *const *list = tl_options_texts(invocation->options, "at"); *list; list++) {
        g_auto(GStrv) texts = g_strsplit(*list, ",", 0);
        if (!texts[0])
            return add_time("", invocation->experiment, times, error);
        for (size_t i = 0; texts[i]; i++)
            if (!add_time(g_strstrip(texts[i]), invocation->experiment, times, error))
                return false;
    }
    return true;
}

bool tl_read_row_options(const TlInvocation *invocation, uint64_t *every, GArray *times,
                         GError **error) {
    if (tl_options_has(invocation->options, "every") && tl_options_has(invocation->options, "at"))
        return TL_REFUSE(error, _("Give either --every or --at, not both."));
    return tl_options_count(invocation->options, "every", 1, max_every, every, error) &&
           read_times(invocation, times, error);
}
