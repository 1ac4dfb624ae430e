#include "model/syntax/names.h"

#include <string.h>

static const char *const statements[] = {"param",  "history", "initial", "output", "exact", "time",
                                         "method", "view",    "title",   "about",  "format"};

/* In the order of Unicode, which has the final sigma after rho. */
static const char *const greek_letters[] = {
    "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
    "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "",
    "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};

bool tl_name_find_function(const char *name, TlOp *op) {
    const char *spelling = g_ascii_strcasecmp(name, "if") == 0 ? "if"
                           : strcmp(name, "log") == 0          ? "ln"
                                                               : name;
    for (TlOp each = 0; each <= TL_OP_SELECT; each++) {
        if (g_strcmp0(spelling, tl_op_traits[each].name) == 0) {
            *op = each;
            return true;
        }
    }
    return false;
}

bool tl_name_find_callable(const char *name, TlOp *op) {
    static const struct {
        const char *name;
        TlOp op;
    } aliases[] = {{"pow", TL_OP_POWER},   {"power", TL_OP_POWER}, {"sgn", TL_OP_SIGN},
                   {"fabs", TL_OP_ABS},    {"arctan", TL_OP_ATAN}, {"arcsin", TL_OP_ASIN},
                   {"arccos", TL_OP_ACOS}, {"log_10", TL_OP_LOG10}};
    for (size_t i = 0; i < G_N_ELEMENTS(aliases); i++) {
        if (strcmp(name, aliases[i].name) == 0) {
            *op = aliases[i].op;
            return true;
        }
    }
    return tl_name_find_function(name, op);
}

const char *tl_name_from_mathematica(const char *name) {
    static const char *const others[][2] = {{"UnitStep", "heav"},   {"HeavisideTheta", "heav"},
                                            {"Ceiling", "ceil"},    {"Gamma", "tgamma"},
                                            {"LogGamma", "lgamma"}, {"Power", "pow"}};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++)
        if (strcmp(name, others[i][0]) == 0)
            return others[i][1];
    g_autofree char *lower = g_ascii_strdown(name, -1);
    TlOp op;
    return g_ascii_isupper(name[0]) && tl_name_find_callable(lower, &op) ? tl_op_traits[op].name
                                                                         : NULL;
}

static bool is_among(const char *name, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (g_ascii_strcasecmp(name, words[i]) == 0)
            return true;
    return false;
}

bool tl_name_is_statement(const char *name) {
    return is_among(name, statements, G_N_ELEMENTS(statements));
}

bool tl_name_is_reserved(const char *name) {
    static const char *const words[] = {"and", "or", "not", "in", "to", "marks"};
    TlOp op;
    return strcmp(name, "t") == 0 ||
           (tl_name_find_function(name, &op) && !tl_op_has(op, TL_TRAIT_UNRESERVED)) ||
           tl_name_is_statement(name) || is_among(name, words, G_N_ELEMENTS(words));
}

static char *greek_or_copy(const char *word, size_t length) {
    static const char *const variants[][2] = {
        {"varepsilon", "ε"}, {"vartheta", "ϑ"}, {"varphi", "φ"}, {"varrho", "ϱ"}, {"ell", "ℓ"}};
    for (size_t i = 0; i < G_N_ELEMENTS(variants); i++)
        if (strlen(variants[i][0]) == length && strncmp(word, variants[i][0], length) == 0)
            return g_strdup(variants[i][1]);
    for (gunichar i = 0; length > 1 && i < G_N_ELEMENTS(greek_letters); i++) {
        const char *letter = greek_letters[i];
        if (strlen(letter) == length && g_ascii_tolower(word[0]) == letter[0] &&
            strncmp(word + 1, letter + 1, length - 1) == 0) {
            const gunichar character = (g_ascii_isupper(word[0]) ? u'Α' : u'α') + i;
            return g_ucs4_to_utf8(&character, 1, NULL, NULL, NULL);
        }
    }
    return g_strndup(word, length);
}

char *tl_name_from_label(const char *label, const char *before_digit) {
    GString *name = g_string_new(NULL);
    bool has_gap = false;
    for (const char *at = label; *at; at = g_utf8_next_char(at)) {
        const gunichar character = g_utf8_get_char(at);
        if (character != '_' && !g_unichar_isdigit(character) && !g_unichar_isalpha(character)) {
            has_gap = name->len > 0;
            continue;
        }
        if (has_gap || (name->len == 0 && g_unichar_isdigit(character)))
            g_string_append(name, has_gap ? "_" : before_digit);
        g_string_append_unichar(name, character);
        has_gap = false;
    }
    return g_string_free(name, name->len == 0);
}

bool tl_name_is_greek(const char *name) {
    g_autofree char *letter = greek_or_copy(name, strlen(name));
    return strcmp(letter, name) != 0;
}

TlNameParts tl_name_split(const char *name) {
    const char *underscore = strchr(name, '_');
    if (underscore && underscore > name && underscore[1] != '\0')
        return (TlNameParts){greek_or_copy(name, (size_t)(underscore - name)),
                             greek_or_copy(underscore + 1, strlen(underscore + 1))};
    size_t length = strlen(name);
    while (length > 1 && g_ascii_isdigit(name[length - 1]))
        length--;
    return (TlNameParts){greek_or_copy(name, length),
                         name[length] ? g_strdup(name + length) : NULL};
}

void tl_name_parts_clear(TlNameParts *parts) {
    g_free(parts->stem);
    g_free(parts->subscript);
}

char *tl_name_symbol(const char *name) {
    const char *rest = name + strcspn(name, "['");
    g_autofree char *stem = g_strndup(name, (size_t)(rest - name));
    g_auto(TlNameParts) parts = tl_name_split(stem);
    GString *symbol = g_string_new(parts.stem);
    if (parts.subscript && parts.subscript[strspn(parts.subscript, "0123456789")] != '\0')
        g_string_append_printf(symbol, "_%s", parts.subscript);
    else
        for (const char *digit = parts.subscript; digit && *digit; digit++)
            g_string_append_unichar(symbol, u'₀' + (gunichar)(*digit - '0'));
    const bool keeps_brackets = parts.subscript || rest[strspn(rest, "[]0123456789,-'")] != '\0';
    for (; *rest; rest++) {
        if (*rest == '\'')
            g_string_append(symbol, "′");
        else if (keeps_brackets || *rest == ',')
            g_string_append_c(symbol, *rest);
        else if (*rest != '[' && *rest != ']')
            g_string_append_unichar(symbol, *rest == '-' ? u'₋' : u'₀' + (gunichar)(*rest - '0'));
    }
    return g_string_free(symbol, FALSE);
}

enum {
    MAX_COMPARED = 24,
};

/* False if the name is too long to compare. */
static bool fold_case(const char *name, gunichar *letters, int *length) {
    for (*length = 0; *name && *length < MAX_COMPARED; name = g_utf8_next_char(name))
        letters[(*length)++] = g_unichar_tolower(g_utf8_get_char(name));
    return *name == '\0';
}

/* Letters left out, added, changed or swapped with their neighbour. */
static int edit_distance(const gunichar *a, int a_length, const gunichar *b, int b_length) {
    int cost[MAX_COMPARED + 1][MAX_COMPARED + 1];
    int last = 0;
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            last = MAX(i, j);
            if (i > 0 && j > 0)
                last = MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1,
                           cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                last = MIN(last, cost[i - 2][j - 2] + 1);
            cost[i][j] = last;
        }
    }
    return last;
}

/* τ for tau, and tau for τ. */
static bool print_alike(const char *a, const char *b) {
    if (g_str_is_ascii(a) == g_str_is_ascii(b))
        return false;
    g_autofree char *a_symbol = tl_name_symbol(a);
    g_autofree char *b_symbol = tl_name_symbol(b);
    g_autofree char *a_plain = g_utf8_normalize(a_symbol, -1, G_NORMALIZE_NFKC);
    g_autofree char *b_plain = g_utf8_normalize(b_symbol, -1, G_NORMALIZE_NFKC);
    return g_strcmp0(a_plain, b_plain) == 0;
}

void tl_name_offer(TlNameSearch *search, const char *name) {
    gunichar typed[MAX_COMPARED], offered[MAX_COMPARED];
    int typed_length, offered_length;
    if (!fold_case(search->typed, typed, &typed_length) ||
        !fold_case(name, offered, &offered_length))
        return;
    const int distance = print_alike(search->typed, name)
                             ? 0
                             : edit_distance(typed, typed_length, offered, offered_length);
    const int allowed = MIN((MAX(typed_length, offered_length) + 1) / 3, 3);
    if (distance <= allowed && (!search->nearest || distance < search->distance)) {
        search->nearest = name;
        search->distance = distance;
    }
}

void tl_name_offer_functions(TlNameSearch *search) {
    for (size_t op = 0; op < TL_OP_COUNT; op++)
        if (tl_op_traits[op].name)
            tl_name_offer(search, tl_op_traits[op].name);
    tl_name_offer(search, "log");
}

void tl_name_offer_statements(TlNameSearch *search) {
    for (size_t i = 0; i < G_N_ELEMENTS(statements); i++)
        tl_name_offer(search, statements[i]);
}
