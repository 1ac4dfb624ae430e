/* LaTeX's groups, fractions and roots. What is malformed stays a command, which the readers then
 * report. */

#include "model/notation/tex.h"

bool tl_tex_read_argument(TlTexReader *reader, TlTexArgument *argument) {
    TlRewriter *rewriter = &reader->rewriter;
    const uint32_t closing = tl_rewriter_closing(rewriter, rewriter->at, '{');
    TlToken token = tl_rewriter_token(rewriter, rewriter->at);
    if (closing != TL_NONE) {
        *argument = (TlTexArgument){{rewriter->at + 1, closing}, {0}};
        rewriter->at = closing + 1;
        return closing > argument->tokens.first;
    }
    if (token.kind != TL_TOKEN_NAME && token.kind != TL_TOKEN_NUMBER)
        return false;
    const uint32_t end = token.span.end;
    token.span.start += reader->offset;
    if (g_ascii_isdigit(rewriter->source->text[token.span.start])) {
        token.kind = TL_TOKEN_NUMBER;
        token.span.end = token.span.start + 1;
    }
    reader->offset = token.span.end < end ? reader->offset + 1 : 0;
    rewriter->at += reader->offset == 0;
    *argument = (TlTexArgument){{0, 0}, token};
    return true;
}

void tl_tex_put_bare(TlTexReader *reader, TlTexArgument argument) {
    if (argument.tokens.first < argument.tokens.end)
        tl_tex_put_tokens(reader, argument.tokens);
    else
        tl_rewriter_put(&reader->rewriter, argument.single);
}

static void put_bracketed(TlTexReader *reader, TlTexArgument argument) {
    TlRewriter *rewriter = &reader->rewriter;
    if (argument.tokens.first == argument.tokens.end) {
        tl_tex_put_bare(reader, argument);
        return;
    }
    tl_rewriter_put_bracket(rewriter, '{', rewriter->in[argument.tokens.first - 1].span);
    tl_tex_put_bare(reader, argument);
    tl_rewriter_put_bracket(rewriter, '}', rewriter->in[argument.tokens.end].span);
}

/* The number of tokens in dt or d t, with any braces around the d. */
static uint32_t per_time_length(const TlRewriter *rewriter, uint32_t at) {
    if (tl_rewriter_is(rewriter, at, "dt"))
        return 1;
    if (tl_rewriter_is_differential(rewriter, at) && tl_rewriter_is(rewriter, at + 1, "t"))
        return 2;
    return tl_rewriter_closing(rewriter, at, '{') == at + 2 &&
                   tl_rewriter_is(rewriter, at + 1, "d") && tl_rewriter_is(rewriter, at + 3, "t")
               ? 4
               : 0;
}

static bool is_derivative(const TlRewriter *rewriter, TlTexArgument above, TlTexArgument below) {
    if (above.tokens.first == above.tokens.end || below.tokens.first == below.tokens.end)
        return false;
    const uint32_t head = above.tokens.first + (rewriter->in[above.tokens.first].bracket == '{');
    g_autofree char *name = tl_source_key(rewriter->source, rewriter->in[head].span);
    const uint32_t after = below.tokens.first + per_time_length(rewriter, below.tokens.first);
    return (name[0] == 'd' || tl_rewriter_is_differential(rewriter, head)) &&
           after > below.tokens.first &&
           (after == below.tokens.end || tl_rewriter_has(rewriter, after, TL_TOKEN_POWER));
}

static void put_fraction(TlTexReader *reader, TlSpan command, TlTexArgument above,
                         TlTexArgument below) {
    TlRewriter *rewriter = &reader->rewriter;
    if (is_derivative(rewriter, above, below)) {
        tl_tex_put_bare(reader, above);
        tl_rewriter_put(
            rewriter,
            (TlToken){.kind = TL_TOKEN_DIVIDE, .span = command, .style = TL_STYLE_LEIBNIZ});
        tl_tex_put_bare(reader, below);
        return;
    }
    /* Braces, since after a state round brackets would hold a time. */
    tl_rewriter_put_bracket(rewriter, '{', command);
    tl_rewriter_last(rewriter)->style = TL_STYLE_BUILT_IN;
    put_bracketed(reader, above);
    tl_rewriter_put_sign(rewriter, TL_TOKEN_DIVIDE, command);
    put_bracketed(reader, below);
    tl_rewriter_put_bracket(rewriter, '}', tl_span_end(rewriter->in[rewriter->at - 1].span));
}

/* The two letters of \frac ab. */
static bool read_letters(TlRewriter *rewriter, TlTexArgument *above, TlTexArgument *below) {
    const TlToken token = tl_rewriter_token(rewriter, rewriter->at);
    const uint32_t start = token.span.start;
    const char *text = rewriter->source->text + start;
    if (token.kind != TL_TOKEN_NAME || token.span.end != start + 2 || !g_ascii_isalpha(text[0]) ||
        !g_ascii_isalpha(text[1]) || tl_rewriter_is_given(rewriter, rewriter->at))
        return false;
    *above = *below = (TlTexArgument){.single = token};
    above->single.span.end = below->single.span.start = start + 1;
    rewriter->at++;
    return true;
}

static bool take_fraction(TlTexReader *reader, TlSpan command) {
    TlTexArgument above, below;
    if (!read_letters(&reader->rewriter, &above, &below) &&
        (!tl_tex_read_argument(reader, &above) || !tl_tex_read_argument(reader, &below) ||
         reader->offset > 0))
        return false;
    put_fraction(reader, command, above, below);
    return true;
}

/* The \over in the group that starts here, or TL_NONE. */
static uint32_t find_over(const TlRewriter *rewriter, uint32_t open) {
    const TlToken token = rewriter->in[open];
    const uint32_t closing = rewriter->partners[open];
    if (closing == TL_NONE || (token.bracket != '{' && token.style != TL_STYLE_SYMBOL))
        return TL_NONE;
    for (uint32_t at = open + 1; at + 1 < closing; at = tl_rewriter_skip(rewriter, at))
        if (rewriter->in[at].kind == TL_TOKEN_COMMAND && tl_rewriter_is(rewriter, at, "\\over"))
            return at > open + 1 ? at : TL_NONE;
    return TL_NONE;
}

/* \dv{x}{t} and \dv[2]{x}{t}, of the packages physics and derivative. */
static bool take_derivative(TlTexReader *reader, TlSpan command) {
    TlRewriter *rewriter = &reader->rewriter;
    const bool has_order = tl_rewriter_closing(rewriter, rewriter->at, '[') == rewriter->at + 2;
    const unsigned order = has_order ? tl_rewriter_digit(rewriter, rewriter->at + 1) : 1;
    rewriter->at += has_order ? 3 : 0;
    TlTexArgument state, variable;
    if (order == 0 || !tl_tex_read_argument(reader, &state) ||
        !tl_tex_read_argument(reader, &variable))
        return false;
    const uint32_t name = state.tokens.first, end = state.tokens.end;
    const bool has_time = end == name + 4 &&
                          tl_rewriter_closing(rewriter, name + 1, '(') == name + 3 &&
                          tl_rewriter_is(rewriter, name + 2, "t");
    if ((end != name + 1 && !has_time) || !tl_rewriter_has(rewriter, name, TL_TOKEN_NAME) ||
        variable.tokens.end != variable.tokens.first + 1 ||
        !tl_rewriter_is(rewriter, variable.tokens.first, "t"))
        return false;
    tl_rewriter_put(rewriter, rewriter->in[name]);
    command.end = rewriter->in[rewriter->at - 1].span.end;
    tl_rewriter_put_primes(rewriter, order, TL_STYLE_LEIBNIZ, tl_span_end(command));
    return true;
}

void tl_tex_open_call(TlRewriter *rewriter, TlSpan command, const char *name) {
    tl_rewriter_put_spelled(rewriter, TL_TOKEN_NAME, command, name);
    tl_rewriter_last(rewriter)->style = TL_STYLE_BUILT_IN;
    tl_rewriter_put_bracket(rewriter, '(', tl_span_end(command));
}

void tl_tex_close_call(TlRewriter *rewriter) {
    tl_rewriter_put_bracket(rewriter, ')', tl_span_end(rewriter->in[rewriter->at - 1].span));
}

void tl_tex_put_comma(TlRewriter *rewriter, TlSpan command) {
    tl_rewriter_put_sign(rewriter, TL_TOKEN_COMMA, tl_span_end(command));
}

/* \sqrt[n]{x} is pow(x, 1/n). */
static bool take_root(TlTexReader *reader, TlSpan command) {
    TlRewriter *rewriter = &reader->rewriter;
    const uint32_t open = rewriter->at, closing = tl_rewriter_closing(rewriter, open, '[');
    if (closing != TL_NONE)
        rewriter->at = closing + 1;
    TlTexArgument radicand;
    if (!tl_tex_read_argument(reader, &radicand) || reader->offset > 0)
        return false;
    tl_tex_open_call(rewriter, command, closing == TL_NONE ? "sqrt" : "pow");
    tl_tex_put_bare(reader, radicand);
    if (closing != TL_NONE) {
        tl_tex_put_comma(rewriter, command);
        tl_rewriter_put_spelled(rewriter, TL_TOKEN_NUMBER, (TlSpan){command.start + 1, command.end},
                                "1");
        tl_rewriter_put_sign(rewriter, TL_TOKEN_DIVIDE, command);
        put_bracketed(reader, (TlTexArgument){{open + 1, closing}, {0}});
    }
    tl_tex_close_call(rewriter);
    return true;
}

static bool take_command(TlTexReader *reader) {
    static const struct {
        const char *command;
        bool (*take)(TlTexReader *reader, TlSpan command);
    } commands[] = {{"\\frac", take_fraction},  {"\\dfrac", take_fraction},
                    {"\\tfrac", take_fraction}, {"\\cfrac", take_fraction},
                    {"\\dv", take_derivative},  {"\\odv", take_derivative},
                    {"\\pdv", take_derivative}, {"\\sqrt", take_root},
                    {"\\sum", tl_tex_take_sum}, {"\\int", tl_tex_take_integral}};
    const uint32_t at = reader->rewriter.at;
    if (reader->depth >= TL_MAX_NESTING)
        return reader->rewriter.source->error_count == 0 &&
               tl_source_refuse_nesting(reader->rewriter.source, reader->rewriter.in[at].span);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        TlTexReader trial = *reader;
        trial.rewriter.at++;
        if (tl_rewriter_is(&reader->rewriter, at, commands[i].command) &&
            commands[i].take(&trial, reader->rewriter.in[at].span)) {
            *reader = trial;
            return true;
        }
    }
    return false;
}

/* LaTeX does not show braces, so {x}(t - 1) is no product. */
static bool take_braced_name(TlRewriter *rewriter) {
    const uint32_t at = rewriter->at, closing = tl_rewriter_closing(rewriter, at, '{');
    if (closing == TL_NONE || rewriter->in[at].style != TL_STYLE_PLAIN ||
        rewriter->in[closing].dialect != TL_DIALECT_TEX ||
        !tl_rewriter_has(rewriter, at + 1, TL_TOKEN_NAME) ||
        tl_rewriter_has(rewriter, at - 1, TL_TOKEN_POWER))
        return false;
    for (uint32_t i = at + 2; i < closing; i++)
        if (rewriter->in[i].kind != TL_TOKEN_PRIME)
            return false;
    tl_rewriter_put_range(rewriter, at + 1, closing);
    rewriter->at = closing + 1;
    return true;
}

/* SymPy writes x{\left(t - 1 \right)}. */
static bool take_braced_arguments(TlTexReader *reader) {
    TlRewriter *rewriter = &reader->rewriter;
    const uint32_t at = rewriter->at, closing = tl_rewriter_closing(rewriter, at, '{');
    if (closing == TL_NONE || tl_rewriter_closing(rewriter, at + 1, '(') != closing - 1 ||
        rewriter->in[at + 1].style != TL_STYLE_SYMBOL || reader->depth >= TL_MAX_NESTING ||
        !tl_rewriter_follows_operand(rewriter))
        return false;
    tl_tex_put_tokens(reader, (TlTokenRange){at + 1, closing});
    rewriter->at = closing + 1;
    return true;
}

/* Whether the group holds nothing but the \frac of a derivative, as on Wikipedia. */
static bool holds_derivative(const TlTexReader *reader, uint32_t closing) {
    TlTexReader trial = *reader;
    trial.rewriter.at += 2;
    const TlToken command = tl_rewriter_token(&trial.rewriter, reader->rewriter.at + 1);
    g_autofree char *name = command.kind == TL_TOKEN_COMMAND
                                ? tl_source_copy(trial.rewriter.source, command.span)
                                : NULL;
    TlTexArgument above, below;
    return name && g_str_has_suffix(name, "frac") && tl_tex_read_argument(&trial, &above) &&
           tl_tex_read_argument(&trial, &below) && trial.rewriter.at == closing &&
           is_derivative(&trial.rewriter, above, below);
}

/* A fraction brings its own braces, and those around d/dt would part it from its operand. */
static bool take_fraction_group(TlTexReader *reader) {
    TlRewriter *rewriter = &reader->rewriter;
    const uint32_t open = rewriter->at, closing = rewriter->partners[open];
    if (closing >= rewriter->end || reader->depth >= TL_MAX_NESTING)
        return false;
    const bool is_group = rewriter->in[open].style == TL_STYLE_PLAIN;
    if (find_over(rewriter, open) == TL_NONE &&
        !(is_group && rewriter->in[open].bracket == '{' && holds_derivative(reader, closing)))
        return false;
    tl_rewriter_put_range(rewriter, open, open + !is_group);
    tl_tex_put_tokens(reader, (TlTokenRange){open + 1, closing});
    tl_rewriter_put_range(rewriter, closing, closing + !is_group);
    rewriter->at = closing + 1;
    return true;
}

void tl_tex_put_tokens(const TlTexReader *outer, TlTokenRange tokens) {
    TlTexReader reader = {outer->rewriter, 0, outer->depth + 1};
    TlRewriter *rewriter = &reader.rewriter;
    const bool is_group = tokens.first > 0 && rewriter->partners[tokens.first - 1] == tokens.end;
    const uint32_t over = is_group ? find_over(rewriter, tokens.first - 1) : TL_NONE;
    if (over != TL_NONE) {
        rewriter->at = tokens.end + 1;
        put_fraction(&reader, rewriter->in[tokens.first - 1].span,
                     (TlTexArgument){.tokens = {tokens.first, over}},
                     (TlTexArgument){.tokens = {over + 1, tokens.end}});
        return;
    }
    rewriter->at = tokens.first;
    rewriter->end = tokens.end;
    while (rewriter->at < rewriter->end) {
        const TlToken token = rewriter->in[rewriter->at];
        if (token.kind == TL_TOKEN_COMMAND
                ? take_command(&reader)
                : take_braced_name(rewriter) || take_braced_arguments(&reader) ||
                      take_fraction_group(&reader))
            continue;
        tl_rewriter_put(rewriter, token);
        rewriter->at++;
    }
}

void tl_rewrite_tex(TlRewriter *rewriter) {
    tl_tex_put_tokens(&(TlTexReader){*rewriter, 0, 0}, (TlTokenRange){0, rewriter->end});
}
