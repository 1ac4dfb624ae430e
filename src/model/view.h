#pragma once

#include <glib.h>
#include <stdbool.h>

/* The `view` statement: what the window shows, as KEY = VALUE pairs. Here they are only text; the
 * boards give them meaning. A key is names joined by dots or hyphens (zoom.return-map). Any text is
 * a value: the file quotes it where it must. */
typedef struct TlView TlView;

TlView *tl_view_new(void);
TlView *tl_view_copy(const TlView *view);
void tl_view_free(TlView *view);
bool tl_view_equal(const TlView *a, const TlView *b);

bool tl_view_is_key(const char *text);

size_t tl_view_size(const TlView *view);
const char *tl_view_key(const TlView *view, size_t position);

/* NULL when the key is not set. */
const char *tl_view_get(const TlView *view, const char *key);
/* "yes" or "no"; anything else counts as missing. */
bool tl_view_get_switch(const TlView *view, const char *key, bool fallback);
double tl_view_get_number(const TlView *view, const char *key, double fallback);
/* Reads "[1, 2.5]"; false unless the value is a list of just `count` numbers. */
bool tl_view_get_numbers(const TlView *view, const char *key, double *numbers, size_t count);

/* NULL removes the key. */
void tl_view_set(TlView *view, const char *key, const char *value);
void tl_view_set_number(TlView *view, const char *key, double number);
void tl_view_set_numbers(TlView *view, const char *key, const double *numbers, size_t count);
