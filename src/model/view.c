#include "model/view.h"

#include "base/number.h"

#include <string.h>

struct TlView {
    GPtrArray *keys;    /* in the order in which they were first set; owned by `values` */
    GHashTable *values; /* by key */
};

TlView *tl_view_new(void) {
    TlView *view = g_new(TlView, 1);
    view->keys = g_ptr_array_new();
    view->values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    return view;
}

TlView *tl_view_copy(const TlView *view) {
    TlView *copy = tl_view_new();
    for (size_t i = 0; i < tl_view_size(view); i++)
        tl_view_set(copy, tl_view_key(view, i), tl_view_get(view, tl_view_key(view, i)));
    return copy;
}

void tl_view_free(TlView *view) {
    if (!view)
        return;
    g_ptr_array_unref(view->keys);
    g_hash_table_unref(view->values);
    g_free(view);
}

bool tl_view_equal(const TlView *a, const TlView *b) {
    for (size_t i = 0; i < tl_view_size(a); i++) {
        const char *key = tl_view_key(a, i);
        if (g_strcmp0(tl_view_get(a, key), tl_view_get(b, key)) != 0)
            return false;
    }
    return tl_view_size(a) == tl_view_size(b);
}

bool tl_view_is_key(const char *text) {
    bool starts_name = true;
    for (const char *c = text; *c; c = g_utf8_next_char(c)) {
        const bool is_joint = *c == '.' || *c == '-';
        const bool is_letter = *c == '_' || g_unichar_isalpha(g_utf8_get_char(c));
        if (!is_letter && (starts_name || !(is_joint || g_ascii_isdigit(*c))))
            return false;
        starts_name = is_joint;
    }
    return !starts_name;
}

size_t tl_view_size(const TlView *view) {
    return view->keys->len;
}

const char *tl_view_key(const TlView *view, size_t position) {
    return view->keys->pdata[position];
}

const char *tl_view_get(const TlView *view, const char *key) {
    return g_hash_table_lookup(view->values, key);
}

static bool read_number(const char *text, double *number) {
    return !strchr(text, ',') && tl_number_parse_typed(text, number);
}

bool tl_view_get_switch(const TlView *view, const char *key, bool fallback) {
    const char *value = tl_view_get(view, key);
    return fallback ? g_strcmp0(value, "no") != 0 : g_strcmp0(value, "yes") == 0;
}

double tl_view_get_number(const TlView *view, const char *key, double fallback) {
    const char *value = tl_view_get(view, key);
    double number;
    return value && read_number(value, &number) ? number : fallback;
}

bool tl_view_get_numbers(const TlView *view, const char *key, double *numbers, size_t count) {
    const char *value = tl_view_get(view, key);
    if (!value || value[0] != '[' || !g_str_has_suffix(value, "]"))
        return false;
    g_autofree char *inside = g_strndup(value + 1, strlen(value) - 2);
    g_auto(GStrv) parts = g_strsplit(inside, ",", -1);
    if (g_strv_length(parts) != count)
        return false;
    g_autofree double *parsed = g_new(double, count + 1);
    for (size_t i = 0; i < count; i++)
        if (!read_number(parts[i], &parsed[i]))
            return false;
    for (size_t i = 0; i < count; i++)
        numbers[i] = parsed[i];
    return true;
}

void tl_view_set(TlView *view, const char *key, const char *value) {
    gpointer known_key = NULL;
    const bool is_known = g_hash_table_lookup_extended(view->values, key, &known_key, NULL);
    if (value) {
        char *new_key = g_strdup(key);
        if (!is_known)
            g_ptr_array_add(view->keys, new_key);
        /* Keeps a known key and frees the new one. */
        g_hash_table_insert(view->values, new_key, g_utf8_make_valid(value, -1));
    } else if (is_known) {
        g_ptr_array_remove(view->keys, known_key);
        g_hash_table_remove(view->values, known_key);
    }
}

void tl_view_set_number(TlView *view, const char *key, double number) {
    tl_view_set(view, key, tl_number_exact(number).text);
}

void tl_view_set_numbers(TlView *view, const char *key, const double *numbers, size_t count) {
    g_autoptr(GString) list = g_string_new("[");
    for (size_t i = 0; i < count; i++)
        g_string_append_printf(list, "%s%s", i > 0 ? ", " : "", tl_number_exact(numbers[i]).text);
    tl_view_set(view, key, g_string_append_c(list, ']')->str);
}
