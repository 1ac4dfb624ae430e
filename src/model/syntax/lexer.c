#include "model/syntax/lexer.h"
#include "model/decode.h"

#include <string.h>

enum {
    BLOCK_QUOTES = sizeof TL_BLOCK_QUOTES - 1,
};

/* Longer spellings stand before those that they start with. */
static const struct {
    const char *spelling;
    TlTokenKind kind;
} signs[] = {
    {"**", TL_TOKEN_POWER},        {"<=", TL_TOKEN_LESS_EQUAL}, {">=", TL_TOKEN_GREATER_EQUAL},
    {"==", TL_TOKEN_EQUAL},        {"!=", TL_TOKEN_NOT_EQUAL},  {"&&", TL_TOKEN_AND},
    {"||", TL_TOKEN_OR},           {"+", TL_TOKEN_PLUS},        {"-", TL_TOKEN_MINUS},
    {"*", TL_TOKEN_TIMES},         {"/", TL_TOKEN_DIVIDE},      {"^", TL_TOKEN_POWER},
    {"(", TL_TOKEN_OPEN},          {")", TL_TOKEN_CLOSE},       {",", TL_TOKEN_COMMA},
    {"=", TL_TOKEN_ASSIGN},        {"'", TL_TOKEN_PRIME},       {";", TL_TOKEN_SEMICOLON},
    {"[", TL_TOKEN_OPEN},          {"]", TL_TOKEN_CLOSE},       {"{", TL_TOKEN_OPEN},
    {"}", TL_TOKEN_CLOSE},         {"<", TL_TOKEN_LESS},        {">", TL_TOKEN_GREATER},
    {"−", TL_TOKEN_MINUS},         {"–", TL_TOKEN_MINUS},       {"\u2010", TL_TOKEN_MINUS},
    {"\u2011", TL_TOKEN_MINUS},    {"·", TL_TOKEN_TIMES},       {"⋅", TL_TOKEN_TIMES},
    {"×", TL_TOKEN_TIMES},         {"∗", TL_TOKEN_TIMES},       {"÷", TL_TOKEN_DIVIDE},
    {"′", TL_TOKEN_PRIME},         {"’", TL_TOKEN_PRIME},       {"´", TL_TOKEN_PRIME},
    {"″", TL_TOKEN_PRIME},         {"≤", TL_TOKEN_LESS_EQUAL},  {"≠", TL_TOKEN_NOT_EQUAL},
    {"≥", TL_TOKEN_GREATER_EQUAL}, {"—", TL_TOKEN_MINUS},       {".^", TL_TOKEN_POWER},
    {".*", TL_TOKEN_TIMES},        {"./", TL_TOKEN_DIVIDE},     {"~=", TL_TOKEN_NOT_EQUAL},
    {"\\\\", TL_TOKEN_INVALID},    {"...", TL_TOKEN_RANGE},     {"..", TL_TOKEN_RANGE},
    {"…", TL_TOKEN_RANGE},         {"‴", TL_TOKEN_PRIME},       {"⩽", TL_TOKEN_LESS_EQUAL},
    {"⩾", TL_TOKEN_GREATER_EQUAL},
};

static const gunichar superscript_digits[] = {u'⁰', u'¹', u'²', u'³', u'⁴',
                                              u'⁵', u'⁶', u'⁷', u'⁸', u'⁹'};

/* −1 if it is none. */
static int superscript_digit(const char *c) {
    for (int digit = 0; digit < 10; digit++)
        if (g_utf8_get_char(c) == superscript_digits[digit])
            return digit;
    return -1;
}

static bool is_line_end(char c) {
    return c == '\n' || c == '\r' || c == '\0';
}

/* Text pasted from a page also brings invisible marks, such as the zero-width space. */
static const char *skip_spaces(const char *c) {
    while (!is_line_end(*c) && (g_unichar_isspace(g_utf8_get_char(c)) ||
                                g_unichar_type(g_utf8_get_char(c)) == G_UNICODE_FORMAT))
        c = g_utf8_next_char(c);
    return c;
}

static bool starts_name(gunichar c) {
    return c == '_' || g_unichar_isalpha(c);
}

static bool continues_name(gunichar c) {
    return starts_name(c) || g_unichar_isdigit(c) || g_unichar_ismark(c) ||
           (c >= u'₀' && c <= u'₉');
}

static const char *skip_name(const char *c) {
    /* As in sin(2πt). */
    if (g_utf8_get_char(c) == u'π' && g_ascii_isalpha(*g_utf8_next_char(c)))
        return g_utf8_next_char(c);
    while (continues_name(g_utf8_get_char(c)))
        c = g_utf8_next_char(c);
    return c;
}

static const char *skip_digits(const char *c) {
    while (g_ascii_isdigit(*c))
        c++;
    return c;
}

/* number = digits ["." [digits]] [exponent] | "." digits [exponent], where Mathematica starts an
 * exponent with *^ */
static const char *skip_number(const char *c) {
    c = skip_digits(c);
    if (*c == '.' && c[1] != '.')
        c = skip_digits(c + 1);
    const bool has_caret = c[0] == '*' && c[1] == '^';
    if (*c != 'e' && *c != 'E' && !has_caret)
        return c;
    const char *digits = c + 1 + has_caret;
    const gunichar sign = g_utf8_get_char(digits);
    if (sign == '+' || sign == '-' || sign == u'−' || sign == u'–')
        digits = g_utf8_next_char(digits);
    return g_ascii_isdigit(*digits) ? skip_digits(digits) : c;
}

static bool is_word(const char *start, const char *end, const char *word) {
    return (size_t)(end - start) == strlen(word) &&
           g_ascii_strncasecmp(start, word, strlen(word)) == 0;
}

static TlTokenKind word_kind(const char *start, const char *end) {
    if (is_word(start, end, "and"))
        return TL_TOKEN_AND;
    if (is_word(start, end, "or"))
        return TL_TOKEN_OR;
    return is_word(start, end, "not") ? TL_TOKEN_NOT : TL_TOKEN_NAME;
}

static bool opens_block(const char *c) {
    return strncmp(c, TL_BLOCK_QUOTES, BLOCK_QUOTES) == 0 &&
           is_line_end(*skip_spaces(c + BLOCK_QUOTES));
}

static TlTokenKind scan_block(const char *c, const char **end) {
    do
        c += strcspn(c, "\r\n");
    while (*c && strncmp(++c, TL_BLOCK_QUOTES, BLOCK_QUOTES) != 0);
    *end = *c ? c + BLOCK_QUOTES : c;
    return *c ? TL_TOKEN_STRING : TL_TOKEN_INVALID;
}

/* One that is not closed takes the rest of its line. */
static TlTokenKind scan_string(const char *c, const char **end) {
    if (opens_block(c))
        return scan_block(c, end);
    for (c++; !is_line_end(*c) && *c != '"'; c++)
        if (*c == '\\' && !is_line_end(c[1]))
            c++;
    *end = *c == '"' ? c + 1 : c;
    return *c == '"' ? TL_TOKEN_STRING : TL_TOKEN_INVALID;
}

static TlTokenKind scan(const char *c, const char **end) {
    if (g_ascii_isdigit(*c) || (*c == '.' && g_ascii_isdigit(c[1]))) {
        *end = skip_number(c);
        return TL_TOKEN_NUMBER;
    }
    if (starts_name(g_utf8_get_char(c))) {
        *end = skip_name(c);
        return word_kind(c, *end);
    }
    if (*c == '\\' && g_ascii_isalpha(c[1])) {
        for (*end = c + 1; g_ascii_isalpha(**end);)
            ++*end;
        return TL_TOKEN_COMMAND;
    }
    if (*c == '"')
        return scan_string(c, end);
    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
        if (*c == signs[i].spelling[0] &&
            strncmp(c, signs[i].spelling, strlen(signs[i].spelling)) == 0) {
            *end = c + strlen(signs[i].spelling);
            return signs[i].kind;
        }
    }
    *end = g_utf8_next_char(c);
    if (superscript_digit(g_utf8_get_char(c) == u'⁻' ? *end : c) < 0)
        return TL_TOKEN_INVALID;
    while (superscript_digit(*end) >= 0)
        *end = g_utf8_next_char(*end);
    return TL_TOKEN_SUPERSCRIPT;
}

/* `title = 3`, `title' = …` and `title(u) = …` are left to the parser. */
static bool introduces_text(const char *start, const char *end) {
    if (!is_word(start, end, "title") && !is_word(start, end, "about"))
        return false;
    const char *next = skip_spaces(end);
    return *next != '=' && (next > end || *next == ':' || is_line_end(*next));
}

/* The # of "C# port" and "Example #3" starts no comment. */
static const char *skip_text(const char *c) {
    const char *end = c;
    for (const char *start = c; !is_line_end(*c); c++) {
        if (*c == '#' && (c == start || g_ascii_isspace(c[-1])) && !g_ascii_isdigit(c[1]))
            break;
        if (!g_ascii_isspace(*c) && *c != ';')
            end = c + 1;
    }
    return end;
}

static void add_token(GArray *tokens, TlTokenKind kind, bool starts_line, const char *text,
                      const char *start, const char *end) {
    const TlToken token = {
        kind,
        {(uint32_t)(start - text), (uint32_t)(end - text)},
        .starts_line = starts_line,
        .bracket = (char)(kind == TL_TOKEN_OPEN || kind == TL_TOKEN_CLOSE ? *start : '\0')};
    g_array_append_val(tokens, token);
}

GArray *tl_lex(const char *text) {
    GArray *tokens = g_array_new(FALSE, FALSE, sizeof(TlToken));
    bool starts_line = true, starts_statement = true;
    const char *c = text;
    for (c = skip_spaces(c); *c && tokens->len <= TL_MAX_TEXT_BYTES; c = skip_spaces(c)) {
        if (*c == '#') {
            while (!is_line_end(*c))
                c++;
        } else if (is_line_end(*c)) {
            starts_line = starts_statement = true;
            c++;
        } else {
            const char *end;
            const TlTokenKind kind = scan(c, &end);
            add_token(tokens, kind, starts_line, text, c, end);
            if (starts_statement && introduces_text(c, end)) {
                c = skip_spaces(*end == ':' ? end + 1 : end);
                end = skip_text(c);
                add_token(tokens, TL_TOKEN_TEXT, false, text, c, end);
            }
            starts_line = false;
            starts_statement = kind == TL_TOKEN_SEMICOLON;
            c = end;
        }
    }
    add_token(tokens, TL_TOKEN_END, true, text, c, c);
    return tokens;
}

double tl_token_number(const char *text, TlToken token) {
    g_autofree char *plain = g_malloc(token.span.end - token.span.start + 1);
    size_t length = 0;
    for (const char *c = text + token.span.start; c < text + token.span.end;
         c = g_utf8_next_char(c)) {
        if (*c == '*')
            continue;
        if ((guchar)*c < 0x80)
            plain[length++] = (char)(*c == '^' ? 'e' : *c);
        else
            plain[length++] = "-0123456789"[superscript_digit(c) + 1];
    }
    plain[length] = '\0';
    return g_ascii_strtod(plain, NULL);
}

static const char escaped[] = "\\\"\n\r", escapes[] = "\\\"nr";

bool tl_token_is_block(const char *text, TlToken token) {
    return token.kind == TL_TOKEN_STRING && opens_block(text + token.span.start);
}

char *tl_token_unquote(const char *text, TlToken token) {
    if (tl_token_is_block(text, token))
        return g_strndup(text + token.span.start + BLOCK_QUOTES,
                         token.span.end - token.span.start - 2 * BLOCK_QUOTES);
    GString *content = g_string_new(NULL);
    for (const char *c = text + token.span.start + 1; c < text + token.span.end - 1; c++) {
        const char *escape = *c == '\\' ? strchr(escapes, c[1]) : NULL;
        g_string_append_c(content, escape ? escaped[escape - escapes] : *c);
        if (escape)
            c++;
    }
    return g_string_free(content, FALSE);
}

char *tl_token_quote(const char *content) {
    GString *quoted = g_string_new("\"");
    for (const char *c = content; *c; c++) {
        const char *special = strchr(escaped, *c);
        if (special)
            g_string_append_c(quoted, '\\');
        g_string_append_c(quoted, special ? escapes[special - escaped] : *c);
    }
    return g_string_free(g_string_append_c(quoted, '"'), FALSE);
}
