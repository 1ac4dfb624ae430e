#include "model/xpp/events.h"

#include "base/i18n.h"
#include "base/number.h"
#include "model/xpp/parser.h"
#include "model/xpp/print.h"
#include "model/xpp/scan.h"
#include "model/xpp/values.h"

#include <math.h>

/* What XPPAUT takes for 0 in an event without a direction. */
static const double EXACTLY_ZERO = 5e-16;

static char *stripped(char *text) {
    return g_strchomp(text + tl_xpp_blank_length(text));
}

/* actions = name "=" formula {";" name "=" formula} */
static bool read_actions(TlXppEvent *event, char *actions) {
    for (char *action; (action = strsep(&actions, ";"));) {
        char *name = stripped(strsep(&action, "="));
        if (!action && !*name)
            continue;
        if (!action || !*name || event->assignment_count == TL_XPP_MAX_ASSIGNMENTS)
            return false;
        event->assignments[event->assignment_count++] =
            (TlXppAssignment){.spelling = name, .formula.text = stripped(action)};
    }
    return event->assignment_count > 0;
}

/* global = "global" sign (formula | "{" formula "}") "{" actions "}" */
TlXppEvent *tl_xpp_read_event(TlXppFile *file, const char *keyword, char *rest) {
    TlXppEvent *event = tl_xpp_keep(file, g_new0(TlXppEvent, 1));
    size_t length;
    const double sign = tl_xpp_leading_number(rest, &length);
    char *cursor = rest + length + tl_xpp_blank_length(rest + length);
    const bool is_braced = *cursor == '{';
    cursor += is_braced;
    char *condition = strsep(&cursor, is_braced ? "}" : "{");
    if (cursor && is_braced)
        strsep(&cursor, "{");
    char *actions = cursor ? strsep(&cursor, "}") : NULL;
    if (length == 0 || fabs(sign) > 1 || !cursor || !read_actions(event, actions)) {
        tl_xpp_fail(file, keyword,
                    _("An event is written as “global 1 x-1 {x=0;y=y+1}”, with the direction 1, "
                      "-1 or 0 and at most %d assignments."),
                    TL_XPP_MAX_ASSIGNMENTS);
        return NULL;
    }
    if (*stripped(cursor))
        tl_xpp_warn(file, stripped(cursor), _("XPPAUT ignores what follows an event's last “}”."));
    event->direction = (int)sign;
    event->condition.text = stripped(condition);
    return event;
}

static bool find_target(TlXppFile *file, TlXppEvent *event, TlXppAssignment *assignment) {
    const char *name = assignment->spelling;
    const size_t length = strlen(name);
    TlXppSymbol *target = tl_xpp_find(file, name, length);
    if (target && !target->integral_name &&
        (target->kind == TL_XPP_STATE || target->kind == TL_XPP_PARAMETER)) {
        target->is_assigned = true;
        assignment->target = target;
    } else if (tl_xpp_is_word(name, length, "arret")) {
        event->stops = tl_xpp_leading_number(assignment->formula.text, &(size_t){0}) > 0;
        return event->stops ||
               tl_xpp_fail(file, name, _("Only “arret=1”, which always stops, is supported."));
    } else if (tl_xpp_is_word(name, length, "out_put") ||
               tl_xpp_is_word(name, length, "no_interp")) {
        tl_xpp_warn(file, name, _("“%s” steers XPPAUT's own output or search, and is left out."),
                    name);
    } else {
        return tl_xpp_fail(file, name,
                           _("An event can change only a state or a parameter, and “%s” is "
                             "neither."),
                           name);
    }
    return true;
}

bool tl_xpp_find_targets(TlXppFile *file, TlXppEvent *event) {
    for (size_t i = 0; i < event->assignment_count; i++)
        if (!find_target(file, event, &event->assignments[i]))
            return false;
    return true;
}

static bool is_only_at_start(const TlXppEvent *event) {
    return event->direction == 0 && event->condition.tree->kind == TL_XPP_EXPR_TIME;
}

bool tl_xpp_parse_event(TlXppFile *file, TlXppEvent *event) {
    event->condition.tree =
        tl_xpp_parse_whole(&(TlXppParser){.file = file, .at = event->condition.text});
    for (size_t i = 0; i < event->assignment_count && !file->failed; i++) {
        TlXppAssignment *assignment = &event->assignments[i];
        TlXppParser parser = {.file = file,
                              .at = assignment->formula.text,
                              .event = event,
                              .draws_once = is_only_at_start(event)};
        if (assignment->target)
            assignment->formula.tree = tl_xpp_parse_whole(&parser);
    }
    return !file->failed;
}

TlXppExpr *tl_xpp_assigned_value(TlXppParser *parser, const TlXppSymbol *symbol, const char *at) {
    const TlXppEvent *event = parser->event;
    for (size_t i = event ? event->assignment_count : 0; i-- > 0;) {
        const TlXppAssignment *earlier = &event->assignments[i];
        if (!earlier->formula.tree || earlier->target->kind != TL_XPP_STATE)
            continue;
        if (symbol->kind == TL_XPP_FUNCTION && symbol->uses & TL_XPP_USES_STATE)
            tl_xpp_warn(parser->file, at,
                        _("In XPPAUT the body of “%s” sees what this event has already assigned. "
                          "Here it sees the state before the event."),
                        symbol->spelling);
        if (earlier->target != symbol)
            continue;
        TlXppExpr *alias = tl_xpp_new_expr(parser, TL_XPP_EXPR_ALIAS, at);
        alias->original = earlier->formula.tree;
        alias->uses = alias->original->uses;
        alias->depth = alias->original->depth + 1;
        return alias;
    }
    return NULL;
}

static bool is_test(const TlXppExpr *condition) {
    return tl_xpp_level(condition) <= TL_XPP_LEVEL_COMPARISON;
}

/* The P of mod(t, P), or NULL. That touches 0 without passing through it. */
static const TlXppExpr *period_of(const TlXppEvent *event) {
    const TlXppExpr *condition = event->condition.tree;
    const bool is_periodic = event->direction == 0 && condition->kind == TL_XPP_EXPR_PREFIX &&
                             condition->prefix->op == TL_OP_MOD &&
                             condition->first->kind == TL_XPP_EXPR_TIME &&
                             !(condition->last->uses & TL_XPP_CHANGES);
    return is_periodic ? condition->last : NULL;
}

void tl_xpp_review_event(TlXppFile *file, TlXppEvent *event) {
    TlXppExpr *condition = event->condition.tree;
    const double first = tl_xpp_start_value(file, condition);
    event->fires_at_start =
        event->direction == 0 && fabs(first) < EXACTLY_ZERO && !period_of(event);
    event->fires_later =
        condition->uses & TL_XPP_CHANGES && !(event->fires_at_start && is_only_at_start(event));
    if (!event->fires_at_start && !event->fires_later)
        tl_xpp_warn(file, condition->at,
                    _("This never changes during a run, so the event is left out."));
    else if (event->fires_later && event->direction == 0)
        tl_xpp_warn(file, condition->at,
                    _("XPPAUT fires this event only where a step ends exactly on a zero. Here it "
                      "fires at every zero."));
    else if (event->fires_later && is_test(condition))
        tl_xpp_warn(file, condition->at,
                    _("XPPAUT waits for a change of sign, which a comparison never has. Here the "
                      "event fires when its value changes."));
}

static void print_actions(GString *text, const TlXppFile *file, const TlXppEvent *event) {
    const char *separator = ": ";
    for (size_t i = 0; i < event->assignment_count; i++) {
        const TlXppAssignment *assignment = &event->assignments[i];
        bool counts = assignment->target;
        for (size_t later = i + 1; later < event->assignment_count; later++)
            counts &= event->assignments[later].target != assignment->target;
        if (!counts)
            continue;
        g_string_append_printf(text, "%s%s = ", separator, assignment->target->name);
        tl_xpp_print(text, file, NULL, assignment->formula.tree);
        separator = ", ";
    }
    if (event->draws)
        g_string_append_printf(text, ", %1$s = %1$s + 1", file->draw_count->name);
    if (event->stops)
        g_string_append_printf(text, "%sstop", separator);
}

static void print_trigger(GString *text, const TlXppFile *file, const TlXppEvent *event) {
    const TlXppExpr *condition = event->condition.tree, *period = period_of(event);
    const char *relation = (const char *const[]){" <= ", " == ", " > "}[event->direction + 1];
    const bool is_difference = condition->kind == TL_XPP_EXPR_CHAIN &&
                               condition->first->next == condition->last &&
                               condition->last->link->op == TL_OP_SUBTRACT &&
                               !is_test(condition->first) && !is_test(condition->last);
    g_string_append(text, period ? "every " : "when ");
    if (period) {
        tl_xpp_print(text, file, NULL, period);
        g_string_append(text, " from 0");
    } else if (is_difference) {
        tl_xpp_print(text, file, NULL, condition->first);
        g_string_append(text, relation);
        tl_xpp_print(text, file, NULL, condition->last);
    } else if (is_test(condition)) {
        g_string_append(text, event->direction > 0 ? "(" : "not (");
        tl_xpp_print(text, file, NULL, condition);
        g_string_append_c(text, ')');
    } else {
        tl_xpp_print(text, file, NULL, condition);
        g_string_append_printf(text, "%s0", relation);
    }
}

void tl_xpp_print_event(GPtrArray *lines, const TlXppFile *file, const TlXppEvent *event) {
    g_autoptr(GString) actions = g_string_new(NULL), trigger = g_string_new(NULL);
    print_actions(actions, file, event);
    print_trigger(trigger, file, event);
    if (actions->len > 0 && event->fires_at_start)
        g_ptr_array_add(lines,
                        g_strconcat("at ", tl_number_exact(file->start).text, actions->str, NULL));
    if (actions->len > 0 && event->fires_later)
        g_ptr_array_add(lines, g_strconcat(trigger->str, actions->str, NULL));
}
