/* Every way to write a derivative becomes NAME [INDICES] PRIME… [(TIME)]. The primes remember the
 * style, for typesetting. */

#include "model/notation/rewriter.h"

#include "model/syntax/names.h"

#include <string.h>

enum {
    MAX_NAME_BYTES = 400,
};

/* What is differentiated. */
typedef struct {
    uint32_t name;
    size_t prefix; /* the characters of d or d2 that the name's token starts with */
    TlTokenRange indices, time;
    unsigned order;
} Derivative;

/* ², ^2 or ^{2}; 1 if there is none. */
static unsigned read_power(const TlRewriter *rewriter, uint32_t *at) {
    const bool has_sign = tl_rewriter_has(rewriter, *at, TL_TOKEN_POWER);
    const bool has_braces = has_sign && tl_rewriter_closing(rewriter, *at + 1, '{') == *at + 3;
    const unsigned power = tl_rewriter_digit(rewriter, *at + has_sign + has_braces);
    if (power == 0 || (!has_sign && !tl_rewriter_has(rewriter, *at, TL_TOKEN_SUPERSCRIPT)))
        return 1;
    *at += has_braces ? 4U : has_sign ? 2U : 1U;
    return power;
}

/* "/" ("dt" | "d" "t") with the power `order` */
static bool read_per_time(const TlRewriter *rewriter, uint32_t *at, unsigned order) {
    const char joined[] = {'d', 't', (char)('0' + order), '\0'};
    if (!tl_rewriter_has(rewriter, (*at)++, TL_TOKEN_DIVIDE))
        return false;
    if (order > 1 && tl_rewriter_is(rewriter, *at, joined)) {
        ++*at;
        return true;
    }
    const bool is_apart = tl_rewriter_is_differential(rewriter, *at) &&
                          tl_rewriter_is(rewriter, *at + 1, "t") &&
                          (rewriter->in[*at - 1].style == TL_STYLE_LEIBNIZ ||
                           rewriter->in[*at].style == TL_STYLE_SYMBOL);
    if (!is_apart && !tl_rewriter_is(rewriter, *at, "dt"))
        return false;
    *at += 1 + is_apart;
    return read_power(rewriter, at) == order;
}

/* NAME ["[" … "]"] ["(t)" | "(t - " LAG ")"]. At any other time the chain rule would add a factor.
 */
static bool read_target(const TlRewriter *rewriter, uint32_t *at, Derivative *derivative) {
    derivative->name = *at;
    if (!tl_rewriter_has(rewriter, (*at)++, TL_TOKEN_NAME))
        return false;
    derivative->indices.first = *at;
    if (tl_rewriter_closing(rewriter, *at, '[') != TL_NONE && tl_rewriter_touches(rewriter, *at))
        *at = tl_rewriter_skip(rewriter, *at);
    derivative->indices.end = derivative->time.first = derivative->time.end = *at;
    const uint32_t closing = tl_rewriter_closing(rewriter, *at, '(');
    if (closing == TL_NONE)
        return true;
    const bool is_delayed =
        closing == *at + 4 && tl_rewriter_has(rewriter, *at + 2, TL_TOKEN_MINUS);
    if (!tl_rewriter_is(rewriter, *at + 1, "t") || (closing != *at + 2 && !is_delayed))
        return false;
    derivative->time.end = *at = closing + 1;
    return true;
}

/* After an operator such as d/dt, x² is the derivative of a square and not the reverse. */
static bool read_operand(const TlRewriter *rewriter, uint32_t *at, Derivative *derivative) {
    if (!tl_rewriter_has(rewriter, *at, TL_TOKEN_OPEN))
        return read_target(rewriter, at, derivative) &&
               !tl_rewriter_has(rewriter, *at, TL_TOKEN_POWER) &&
               !tl_rewriter_has(rewriter, *at, TL_TOKEN_SUPERSCRIPT);
    const uint32_t closing = rewriter->partners[(*at)++];
    return read_target(rewriter, at, derivative) && (*at)++ == closing;
}

/* d[power] TARGET /dt[power] | d[power]/dt[power] (TARGET | "(" TARGET ")") */
static bool read_leibniz(const TlRewriter *rewriter, uint32_t *at, const char *head,
                         Derivative *derivative) {
    const bool has_digit = head[1] >= '2' && head[1] <= '9';
    const gunichar initial = g_utf8_get_char(head + 1 + has_digit);
    derivative->order = has_digit ? (unsigned)(head[1] - '0') : 1;
    if (initial) {
        derivative->prefix = 1 + has_digit;
        return (initial == '_' || g_unichar_isalpha(initial)) &&
               read_target(rewriter, at, derivative) &&
               read_per_time(rewriter, at, derivative->order);
    }
    ++*at;
    if (!has_digit)
        derivative->order = read_power(rewriter, at);
    if (!tl_rewriter_has(rewriter, *at, TL_TOKEN_DIVIDE))
        return read_target(rewriter, at, derivative) &&
               read_per_time(rewriter, at, derivative->order);
    return read_per_time(rewriter, at, derivative->order) && read_operand(rewriter, at, derivative);
}

/* ∂_t x, ∂_tt x, ∂_t² x, ∂ₜx, or ∂ in place of d. */
static bool read_partial(const TlRewriter *rewriter, uint32_t *at, const char *subscript,
                         Derivative *derivative) {
    if (!*subscript) {
        const TlSpan next = tl_rewriter_token(rewriter, *at + 1).span;
        if (strncmp(rewriter->source->text + next.start, "ₜ", strlen("ₜ")) != 0)
            return read_leibniz(rewriter, at, "d", derivative);
        derivative->prefix = next.end > next.start + strlen("ₜ");
        derivative->order = 1;
        *at += derivative->prefix > 0 ? 1 : 2;
        return read_operand(rewriter, at, derivative);
    }
    const size_t count = strspn(subscript + 1, "t");
    ++*at;
    derivative->order = (unsigned)count * read_power(rewriter, at);
    return count > 0 && !subscript[1 + count] && read_operand(rewriter, at, derivative);
}

/* diff(x, t), diff(x(t), t, 2), diff(x), D[x[t], t] and D[x[t], {t, 2}], whose brackets are round
 * by now. */
static bool read_operator(const TlRewriter *rewriter, uint32_t *at, Derivative *derivative) {
    const uint32_t closing = tl_rewriter_closing(rewriter, *at + 1, '(');
    *at += 2;
    if (closing == TL_NONE || !read_target(rewriter, at, derivative))
        return false;
    derivative->order = 0;
    for (; *at < closing; ++*at) {
        const TlToken token = rewriter->in[*at];
        if (tl_rewriter_is(rewriter, *at, "t"))
            derivative->order++;
        else if (tl_rewriter_digit(rewriter, *at))
            derivative->order = tl_rewriter_digit(rewriter, *at);
        else if (token.kind != TL_TOKEN_COMMA && token.bracket != '{' && token.bracket != '}')
            return false;
    }
    const bool is_product =
        derivative->order == 0 && tl_rewriter_is(rewriter, derivative->name - 2, "D");
    derivative->order = MAX(derivative->order, 1);
    ++*at;
    return !is_product;
}

/* `is_left`: outside brackets and before the equals sign, where dx/dt is never a quotient. */
static bool may_be_leibniz(const TlRewriter *rewriter, bool is_left) {
    return is_left || rewriter->in[rewriter->at].dialect == TL_DIALECT_TEX ||
           !rewriter->source->has_name_dt;
}

static bool take_derivative(TlRewriter *rewriter, const char *head, bool is_left) {
    const uint32_t first = rewriter->at;
    const TlDialect dialect = rewriter->in[first].dialect;
    const bool is_operator = dialect == TL_DIALECT_MATHEMATICA
                                 ? g_str_equal(head, "diff") || g_str_equal(head, "D")
                                 : is_left && g_str_equal(head, "diff") &&
                                       tl_rewriter_closing(rewriter, first + 3, '(') != TL_NONE;
    Derivative derivative = {0};
    uint32_t end = first;
    const bool is_read = is_operator ? read_operator(rewriter, &end, &derivative)
                         : g_str_has_prefix(head, "∂")
                             ? read_partial(rewriter, &end, head + strlen("∂"), &derivative)
                             : head[0] == 'd' && may_be_leibniz(rewriter, is_left) &&
                                   read_leibniz(rewriter, &end, head, &derivative);
    if (!is_read)
        return false;
    g_autofree char *name = tl_source_copy(rewriter->source, rewriter->in[derivative.name].span);
    const TlSpan span = tl_rewriter_span(rewriter, first, end - 1);
    tl_rewriter_put_spelled(rewriter, TL_TOKEN_NAME, span,
                            g_utf8_offset_to_pointer(name, (glong)derivative.prefix));
    tl_rewriter_put_range(rewriter, derivative.indices.first, derivative.indices.end);
    tl_rewriter_put_primes(rewriter, derivative.order, TL_STYLE_LEIBNIZ, tl_span_end(span));
    tl_rewriter_put_range(rewriter, derivative.time.first, derivative.time.end);
    rewriter->at = end;
    return true;
}

/* d/dt [x - c x(t - 1)] becomes the same brackets with a prime. `primes` has those still to come,
 * by closing bracket. */
static bool take_derivative_of_group(TlRewriter *rewriter, bool is_left, bool *primes) {
    uint32_t at = rewriter->at + 1;
    if (!tl_rewriter_is_differential(rewriter, rewriter->at) ||
        !may_be_leibniz(rewriter, is_left) || !read_per_time(rewriter, &at, 1) ||
        !tl_rewriter_has(rewriter, at, TL_TOKEN_OPEN) || rewriter->partners[at] == TL_NONE)
        return false;
    /* The sign keeps the brackets from being the arguments of a name before them. */
    if (tl_rewriter_follows_operand(rewriter))
        tl_rewriter_put_sign(rewriter, TL_TOKEN_TIMES, rewriter->in[rewriter->at].span);
    primes[rewriter->partners[at]] = true;
    rewriter->at = at;
    return true;
}

/* The loose ˙ and ¨ that a PDF leaves beside the letter. */
static unsigned loose_dots(const TlRewriter *rewriter, uint32_t at) {
    if (!tl_rewriter_has(rewriter, at, TL_TOKEN_INVALID))
        return 0;
    const gunichar mark = g_utf8_get_char(rewriter->source->text + rewriter->in[at].span.start);
    return mark == u'˙' ? 1 : mark == u'¨' ? 2 : 0;
}

/* Takes the dots off ẋ or θ̈₁. In cẋ, `*factor` becomes the bytes of the c. */
static unsigned strip_dots(GString *name, size_t *factor) {
    static const char *const marks[] = {"\u0307", "\u0308", "\u20db"};
    for (unsigned i = 0; i < G_N_ELEMENTS(marks); i++) {
        const char *mark = strstr(name->str, marks[i]);
        const char *rest = mark ? mark + strlen(marks[i]) : NULL;
        if (!mark || mark == name->str || g_unichar_isalpha(g_utf8_get_char(rest)))
            continue;
        g_autofree char *stem = g_strndup(name->str, (size_t)(mark - name->str));
        const glong letters = tl_name_is_greek(stem) ? 1 : g_utf8_strlen(stem, -1);
        if (letters > 2)
            return 0;
        *factor = letters == 2 ? (size_t)(g_utf8_next_char(stem) - stem) : 0;
        g_string_erase(name, mark - name->str, rest - mark);
        return i + 1;
    }
    return 0;
}

static bool take_dotted(TlRewriter *rewriter) {
    TlSource *source = rewriter->source;
    const uint32_t first = rewriter->at, at = first + (loose_dots(rewriter, first) > 0);
    const TlSpan typed = tl_rewriter_token(rewriter, at).span;
    const bool has_dots_after = at == first && loose_dots(rewriter, at + 1) &&
                                tl_rewriter_touches(rewriter, at + 1) &&
                                !(tl_rewriter_has(rewriter, at + 2, TL_TOKEN_NAME) &&
                                  tl_rewriter_touches(rewriter, at + 2));
    const bool is_loose = has_dots_after || at > first;
    if (!tl_rewriter_has(rewriter, at, TL_TOKEN_NAME) || typed.end - typed.start > MAX_NAME_BYTES ||
        (at > first && tl_rewriter_touches(rewriter, first) &&
         tl_rewriter_has(rewriter, first - 1, TL_TOKEN_NAME)))
        return false;
    g_autofree char *copy = tl_source_copy(source, typed);
    if (!is_loose && g_str_is_ascii(copy))
        return false;
    g_autofree char *decomposed = g_utf8_normalize(copy, -1, G_NORMALIZE_NFKD);
    g_autoptr(GString) name = g_string_new(decomposed);
    if (is_loose)
        g_string_append(name, loose_dots(rewriter, at > first ? first : at + 1) == 1 ? "\u0307"
                                                                                     : "\u0308");
    size_t factor = 0;
    const unsigned dots = strip_dots(name, &factor);
    source->has_dotted_names |= dots > 0 && !is_loose;
    if (dots == 0 || (!is_loose && source->options.dots_are_letters) || (at > first && factor > 0))
        return false;

    TlSpan span = tl_rewriter_span(rewriter, first, at + has_dots_after);
    if (factor > 0) {
        const uint32_t second =
            (uint32_t)(g_utf8_next_char(source->text + span.start) - source->text);
        tl_rewriter_put_sign(rewriter, TL_TOKEN_NAME, (TlSpan){span.start, second});
        span.start = second;
    }
    rewriter->at = at + has_dots_after + 1;
    tl_rewriter_put_spelled(rewriter, TL_TOKEN_NAME, span, name->str + factor);
    tl_rewriter_last(rewriter)->dialect = TL_DIALECT_PDF;
    tl_rewriter_put_primes(rewriter, dots, TL_STYLE_DOT, tl_span_end(span));
    return true;
}

void tl_rewrite_derivatives(TlRewriter *rewriter) {
    const uint32_t sign = tl_rewriter_find(rewriter, 0, TL_TOKEN_ASSIGN);
    g_autofree bool *primes = g_new0(bool, rewriter->end);
    for (uint32_t outer = 0; rewriter->at < rewriter->end;) {
        const uint32_t at = rewriter->at;
        const TlToken token = rewriter->in[at];
        while (outer < at)
            outer = tl_rewriter_skip(rewriter, outer);
        g_autofree char *key = token.kind == TL_TOKEN_NAME || token.kind == TL_TOKEN_PRIME
                                   ? tl_source_key(rewriter->source, token.span)
                                   : NULL;
        const bool is_left = outer == at && at < sign && sign != TL_NONE;
        if (token.kind == TL_TOKEN_NAME && (take_derivative(rewriter, key, is_left) ||
                                            take_derivative_of_group(rewriter, is_left, primes)))
            continue;
        if (take_dotted(rewriter))
            continue;
        rewriter->at++;
        if (token.kind == TL_TOKEN_PRIME && g_str_has_prefix(key, "′′")) /* ″ and ‴ */
            tl_rewriter_put_primes(rewriter, (unsigned)g_utf8_strlen(key, -1), token.style,
                                   token.span);
        else
            tl_rewriter_put(rewriter, token);
        tl_rewriter_put_primes(rewriter, primes[at], TL_STYLE_LEIBNIZ, tl_span_end(token.span));
    }
}
