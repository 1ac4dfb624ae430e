/* LaTeX's fractions, roots, sums and integrals. What is malformed stays a command, which the
 * readers then report. */

#include "model/notation/rewriter.h"

enum {
    MAX_DEPTH = 200,
};

/* The argument of a command: tokens between braces, or one token, or one digit of a number. */
typedef struct {
    TlTokenRange tokens;
    TlToken single; /* if there are no such tokens */
} TexArgument;

typedef struct {
    TlRewriter rewriter;
    uint32_t offset; /* the bytes of the token `at` that have been taken */
    int depth;
} TexReader;

static void put_tokens(const TexReader *outer, TlTokenRange tokens);

static bool read_argument(TexReader *reader, TexArgument *argument) {
    TlRewriter *rewriter = &reader->rewriter;
    const uint32_t closing = tl_rewriter_closing(rewriter, rewriter->at, '{');
    TlToken token = tl_rewriter_token(rewriter, rewriter->at);
    if (closing != TL_NONE) {
        *argument = (TexArgument){{rewriter->at + 1, closing}, {0}};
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
    *argument = (TexArgument){{0, 0}, token};
    return true;
}

static void put_bare(TexReader *reader, TexArgument argument) {
    if (argument.tokens.first < argument.tokens.end)
        put_tokens(reader, argument.tokens);
    else
        tl_rewriter_put(&reader->rewriter, argument.single);
}

static void put_bracketed(TexReader *reader, TexArgument argument) {
    TlRewriter *rewriter = &reader->rewriter;
    if (argument.tokens.first == argument.tokens.end) {
        put_bare(reader, argument);
        return;
    }
    tl_rewriter_put(rewriter, rewriter->in[argument.tokens.first - 1]);
    put_bare(reader, argument);
    tl_rewriter_put(rewriter, rewriter->in[argument.tokens.end]);
}

/* The number of tokens in dt or d t, with any braces around the d. */
static uint32_t per_time_length(const TlRewriter *rewriter, uint32_t at) {
    if (tl_rewriter_is(rewriter, at, "dt"))
        return 1;
    if (tl_rewriter_is(rewriter, at, "d") && tl_rewriter_is(rewriter, at + 1, "t"))
        return 2;
    return tl_rewriter_closing(rewriter, at, '{') == at + 2 &&
                   tl_rewriter_is(rewriter, at + 1, "d") && tl_rewriter_is(rewriter, at + 3, "t")
               ? 4
               : 0;
}

static bool is_derivative(const TlRewriter *rewriter, TexArgument above, TexArgument below) {
    if (above.tokens.first == above.tokens.end || below.tokens.first == below.tokens.end)
        return false;
    const uint32_t head = above.tokens.first + (rewriter->in[above.tokens.first].bracket == '{');
    g_autofree char *name = tl_source_key(rewriter->source, rewriter->in[head].span);
    const uint32_t after = below.tokens.first + per_time_length(rewriter, below.tokens.first);
    return name[0] == 'd' && after > below.tokens.first &&
           (after == below.tokens.end || tl_rewriter_has(rewriter, after, TL_TOKEN_POWER));
}

static bool take_fraction(TexReader *reader, TlSpan command) {
    TlRewriter *rewriter = &reader->rewriter;
    TexArgument above, below;
    if (!read_argument(reader, &above) || !read_argument(reader, &below) || reader->offset > 0)
        return false;
    if (is_derivative(rewriter, above, below)) {
        put_bare(reader, above);
        tl_rewriter_put(
            rewriter,
            (TlToken){.kind = TL_TOKEN_DIVIDE, .span = command, .style = TL_STYLE_LEIBNIZ});
        put_bare(reader, below);
        return true;
    }
    /* Braces, since after a state round brackets would hold a time. */
    tl_rewriter_put_bracket(rewriter, '{', command);
    tl_rewriter_last(rewriter)->style = TL_STYLE_BUILT_IN;
    put_bracketed(reader, above);
    tl_rewriter_put_sign(rewriter, TL_TOKEN_DIVIDE, command);
    put_bracketed(reader, below);
    tl_rewriter_put_bracket(rewriter, '}', tl_span_end(rewriter->in[rewriter->at - 1].span));
    return true;
}

static void put_call(TlRewriter *rewriter, TlSpan command, const char *name) {
    tl_rewriter_put_spelled(rewriter, TL_TOKEN_NAME, command, name);
    tl_rewriter_last(rewriter)->style = TL_STYLE_BUILT_IN;
    tl_rewriter_put_bracket(rewriter, '(', tl_span_end(command));
}

static void close_call(TlRewriter *rewriter) {
    tl_rewriter_put_bracket(rewriter, ')', tl_span_end(rewriter->in[rewriter->at - 1].span));
}

static void put_comma(TlRewriter *rewriter, TlSpan command) {
    tl_rewriter_put_sign(rewriter, TL_TOKEN_COMMA, tl_span_end(command));
}

/* \sqrt[n]{x} is pow(x, 1/n). */
static bool take_root(TexReader *reader, TlSpan command) {
    TlRewriter *rewriter = &reader->rewriter;
    const uint32_t open = rewriter->at, closing = tl_rewriter_closing(rewriter, open, '[');
    if (closing != TL_NONE)
        rewriter->at = closing + 1;
    TexArgument radicand;
    if (!read_argument(reader, &radicand) || reader->offset > 0)
        return false;
    put_call(rewriter, command, closing == TL_NONE ? "sqrt" : "pow");
    put_bare(reader, radicand);
    if (closing != TL_NONE) {
        put_comma(rewriter, command);
        tl_rewriter_put_spelled(rewriter, TL_TOKEN_NUMBER, (TlSpan){command.start + 1, command.end},
                                "1");
        tl_rewriter_put_sign(rewriter, TL_TOKEN_DIVIDE, command);
        put_bracketed(reader, (TexArgument){{open + 1, closing}, {0}});
    }
    close_call(rewriter);
    return true;
}

/* _A^B. The lexer has taken the underscore for a name, or for the start of one. */
static bool read_limits(TexReader *reader, TexArgument *lower, TexArgument *upper) {
    TlRewriter *rewriter = &reader->rewriter;
    const TlToken token = tl_rewriter_token(rewriter, rewriter->at);
    if (token.kind != TL_TOKEN_NAME || rewriter->source->text[token.span.start] != '_')
        return false;
    reader->offset = token.span.end > token.span.start + 1;
    rewriter->at += reader->offset == 0;
    if (!read_argument(reader, lower) || reader->offset > 0 ||
        !tl_rewriter_has(rewriter, rewriter->at++, TL_TOKEN_POWER))
        return false;
    return read_argument(reader, upper) && reader->offset == 0;
}

/* A sum takes in the product that follows it. */
static uint32_t end_of_product(const TlRewriter *rewriter, uint32_t first) {
    uint32_t at = first;
    for (; at < rewriter->end; at = tl_rewriter_skip(rewriter, at)) {
        const TlTokenKind kind = rewriter->in[at].kind;
        const bool is_sign = kind == TL_TOKEN_PLUS || kind == TL_TOKEN_MINUS;
        if (is_sign ? at > first && rewriter->in[at - 1].kind < TL_TOKEN_COMMA
                    : kind == TL_TOKEN_CLOSE || kind == TL_TOKEN_COMMA || kind == TL_TOKEN_ASSIGN ||
                          kind >= TL_TOKEN_AND || tl_rewriter_is(rewriter, at, "for"))
            break;
    }
    return at;
}

static void put_operator(TexReader *reader, TlSpan command, const char *name, TlTokenRange body,
                         TlToken variable, const TexArgument limits[2]) {
    TlRewriter *rewriter = &reader->rewriter;
    put_call(rewriter, command, name);
    put_tokens(reader, body);
    put_comma(rewriter, command);
    tl_rewriter_put(rewriter, variable);
    for (int i = 0; i < 2; i++) {
        put_comma(rewriter, command);
        put_bare(reader, limits[i]);
    }
    close_call(rewriter);
}

static bool take_sum(TexReader *reader, TlSpan command) {
    TlRewriter *rewriter = &reader->rewriter;
    TexArgument limits[2];
    if (!read_limits(reader, &limits[0], &limits[1]))
        return false;
    const uint32_t index = limits[0].tokens.first;
    const TlTokenRange body = {rewriter->at, end_of_product(rewriter, rewriter->at)};
    if (index + 2 >= limits[0].tokens.end || !tl_rewriter_has(rewriter, index, TL_TOKEN_NAME) ||
        !tl_rewriter_has(rewriter, index + 1, TL_TOKEN_ASSIGN) || body.first == body.end)
        return false;
    limits[0].tokens.first += 2;
    rewriter->at = body.end;
    TlToken variable = rewriter->in[index];
    variable.style = TL_STYLE_INDEX;
    put_operator(reader, command, "sum", body, variable, limits);
    return true;
}

/* The integrand reaches up to ds or d s, which ends a product. */
static bool take_integral(TexReader *reader, TlSpan command) {
    TlRewriter *rewriter = &reader->rewriter;
    TexArgument limits[2];
    if (!read_limits(reader, &limits[0], &limits[1]))
        return false;
    for (uint32_t at = rewriter->at; at < rewriter->end; at = tl_rewriter_skip(rewriter, at)) {
        TlToken variable = rewriter->in[at];
        const bool is_apart =
            tl_rewriter_is(rewriter, at, "d") && tl_rewriter_has(rewriter, at + 1, TL_TOKEN_NAME);
        const bool is_joined = variable.kind == TL_TOKEN_NAME &&
                               variable.span.end == variable.span.start + 2 &&
                               rewriter->source->text[variable.span.start] == 'd';
        const uint32_t after = at + 1 + is_apart;
        if (variable.kind == TL_TOKEN_CLOSE || tl_rewriter_is(rewriter, at, "\\int"))
            break;
        if ((!is_apart && !is_joined) || at == rewriter->at ||
            tl_rewriter_has(rewriter, after, TL_TOKEN_OPEN) ||
            (tl_rewriter_has(rewriter, after, TL_TOKEN_NAME) &&
             !tl_rewriter_is(rewriter, after, "for")))
            continue;
        variable = rewriter->in[after - 1];
        variable.span.start += is_joined;
        const TlTokenRange body = {rewriter->at, at};
        rewriter->at = after;
        put_operator(reader, command, "integral", body, variable, limits);
        return true;
    }
    return false;
}

static bool take_command(TexReader *reader) {
    static const struct {
        const char *command;
        bool (*take)(TexReader *reader, TlSpan command);
    } commands[] = {{"\\frac", take_fraction},  {"\\dfrac", take_fraction},
                    {"\\tfrac", take_fraction}, {"\\sqrt", take_root},
                    {"\\sum", take_sum},        {"\\int", take_integral}};
    const uint32_t at = reader->rewriter.at;
    for (size_t i = 0; i < G_N_ELEMENTS(commands) && reader->depth < MAX_DEPTH; i++) {
        TexReader trial = *reader;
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
static bool take_braced_arguments(TexReader *reader) {
    TlRewriter *rewriter = &reader->rewriter;
    const uint32_t at = rewriter->at, closing = tl_rewriter_closing(rewriter, at, '{');
    if (closing == TL_NONE || tl_rewriter_closing(rewriter, at + 1, '(') != closing - 1 ||
        rewriter->in[at + 1].style != TL_STYLE_SYMBOL || reader->depth >= MAX_DEPTH ||
        !tl_rewriter_follows_operand(rewriter))
        return false;
    put_tokens(reader, (TlTokenRange){at + 1, closing});
    rewriter->at = closing + 1;
    return true;
}

static void put_tokens(const TexReader *outer, TlTokenRange tokens) {
    TexReader reader = {outer->rewriter, 0, outer->depth + 1};
    TlRewriter *rewriter = &reader.rewriter;
    rewriter->at = tokens.first;
    rewriter->end = tokens.end;
    while (rewriter->at < rewriter->end) {
        const TlToken token = rewriter->in[rewriter->at];
        if (token.kind == TL_TOKEN_COMMAND
                ? take_command(&reader)
                : take_braced_name(rewriter) || take_braced_arguments(&reader))
            continue;
        tl_rewriter_put(rewriter, token);
        rewriter->at++;
    }
}

void tl_rewrite_tex(TlRewriter *rewriter) {
    put_tokens(&(TexReader){*rewriter, 0, 0}, (TlTokenRange){0, rewriter->end});
}
