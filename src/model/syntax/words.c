#include "model/syntax/words.h"

#include "expr/op.h"
#include "model/syntax/lexer.h"

#include <string.h>

enum {
    MIN_TYPED = 2, /* most names are one letter, and need no list in the way */
    MAX_WORDS = 50,
};

static const char *const openings[] = {"param",  "history", "initial", "output", "exact", "time",
                                       "method", "view",    "title",   "about",  "when",  "every",
                                       "noise",  "data",    "observe", NULL};
static const char *const method_words[] = {"nim",   "implicit", "reference", "theta",
                                           "terms", "tol",      "seed",      NULL};
static const char *const inner_words[] = {"for",  "sum",   "integral", "matrix", "pow",
                                          "from", "marks", "stop",     NULL};

typedef struct {
    GPtrArray *words;
    const char *typed;
} WordSearch;

static void offer(const WordSearch *search, const char *word, size_t length) {
    const size_t typed = strlen(search->typed);
    if (length < typed || search->words->len == MAX_WORDS ||
        strncmp(word, search->typed, typed) != 0)
        return;
    g_autofree char *copy = g_strndup(word, length);
    if (!g_ptr_array_find_with_equal_func(search->words, copy, g_str_equal, NULL))
        g_ptr_array_add(search->words, g_steal_pointer(&copy));
}

static void offer_all(const WordSearch *search, const char *const *words) {
    for (; *words; words++)
        offer(search, *words, strlen(*words));
}

static void offer_words(const WordSearch *search, const char *text, const GArray *tokens,
                        guint own) {
    const TlToken *all = (const TlToken *)tokens->data;
    guint head = own;
    while (!all[head].starts_line && all[head - 1].kind != TL_TOKEN_SEMICOLON)
        head--;
    if (head == own) {
        offer_all(search, openings);
    } else if (g_str_has_prefix(text + all[head].span.start, "method")) {
        offer_all(search, method_words);
        return;
    }
    for (guint i = 0; i < tokens->len; i++)
        if (i != own && all[i].kind == TL_TOKEN_NAME &&
            (head == own || !all[i].starts_line || all[i + 1].kind != TL_TOKEN_NAME))
            offer(search, text + all[i].span.start, all[i].span.end - all[i].span.start);
    if (head == own)
        return;
    for (TlOp op = 0; op <= TL_OP_SELECT; op++)
        if (tl_op_traits[op].name)
            offer(search, tl_op_traits[op].name, strlen(tl_op_traits[op].name));
    offer_all(search, inner_words);
}

GStrv tl_complete_word(const char *text, size_t place, int *typed) {
    g_autoptr(GArray) tokens = tl_lex(text);
    GPtrArray *words = g_ptr_array_new_with_free_func(g_free);
    *typed = 0;
    for (guint i = 0; i < tokens->len; i++) {
        const TlToken token = g_array_index(tokens, TlToken, i);
        if (token.kind != TL_TOKEN_NAME || token.span.end != place)
            continue;
        g_autofree char *word = g_strndup(text + token.span.start, place - token.span.start);
        *typed = (int)g_utf8_strlen(word, -1);
        if (*typed >= MIN_TYPED)
            offer_words(&(WordSearch){words, word}, text, tokens, i);
        /* A word that is complete as it stands is left alone. */
        if (g_ptr_array_find_with_equal_func(words, word, g_str_equal, NULL))
            g_ptr_array_set_size(words, 0);
    }
    g_ptr_array_add(words, NULL);
    return (GStrv)g_ptr_array_free(words, FALSE);
}
