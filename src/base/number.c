#include "base/number.h"

#include "base/decimal.h"

#include <glib.h>
#include <math.h>
#include <string.h>

static TlNumberText print_digits(double value, int precision, char conversion) {
    char format[8];
    g_snprintf(format, sizeof format, "%%.%d%c", precision, conversion);
    TlNumberText number;
    g_ascii_formatd(number.text, sizeof number.text, format, value);
    return number;
}

/* 1e-09 becomes 1e-9, and 1e+24 becomes 1e24. */
static void shorten_exponent(char *text) {
    char *exponent = strchr(text, 'e');
    if (!exponent)
        return;
    char *digits = exponent + (exponent[1] == '-' ? 2 : 1);
    const size_t padding = strspn(digits, "+0");
    if (digits[padding] == '\0')
        *exponent = '\0';
    else
        memmove(digits, digits + padding, strlen(digits + padding) + 1);
}

TlNumberText tl_number_exact(double value) {
    if (isnan(value))
        return (TlNumberText){"nan"};
    if (value == 0)
        return signbit(value) ? (TlNumberText){"-0"} : (TlNumberText){"0"};
    TlNumberText number;
    if (tl_decimal_write(value, number.text))
        return number;
    number = print_digits(value, 15, 'g');
    for (int digits = 16; digits <= 17 && g_ascii_strtod(number.text, NULL) != value; digits++)
        number = print_digits(value, digits, 'g');
    shorten_exponent(number.text);
    return number;
}

double tl_number_round(double value, int digits) {
    const double rounded = g_ascii_strtod(print_digits(value, digits - 1, 'e').text, NULL);
    return isfinite(rounded) ? rounded : value;
}

static TlNumberText scientific(double value, int digits) {
    TlNumberText number = print_digits(value, digits - 1, 'e');
    char *exponent = strchr(number.text, 'e');
    char *end = exponent;
    while (digits > 1 && end[-1] == '0')
        end--;
    if (end[-1] == '.')
        end--;
    memmove(end, exponent, strlen(exponent) + 1);
    shorten_exponent(number.text);
    return number;
}

TlNumberText tl_number_shown(double value, int digits) {
    if (isnan(value))
        return (TlNumberText){"NaN"};
    if (isinf(value))
        return value > 0 ? (TlNumberText){"∞"} : (TlNumberText){"−∞"};
    if (value == 0)
        return (TlNumberText){"0"};

    const double rounded = tl_number_round(value, digits);
    const bool is_moderate = fabs(rounded) >= 1e-3 && fabs(rounded) < 1e6;
    const TlNumberText plain = is_moderate ? tl_number_exact(rounded) : scientific(value, digits);
    TlNumberText shown = {""};
    for (const char *c = plain.text; *c; c++)
        g_strlcat(shown.text, *c == '-' ? "−" : (char[]){*c, '\0'}, sizeof shown.text);
    return shown;
}

TlNumberText tl_number_count(uint64_t count) {
    char digits[24];
    const int length = g_snprintf(digits, sizeof digits, "%" G_GUINT64_FORMAT, count);
    TlNumberText grouped = {""};
    for (int i = 0; i < length; i++) {
        if (i > 0 && length > 4 && (length - i) % 3 == 0)
            g_strlcat(grouped.text, "\u202f", sizeof grouped.text);
        g_strlcat(grouped.text, (char[]){digits[i], '\0'}, sizeof grouped.text);
    }
    return grouped;
}

bool tl_number_parse(const char *text, double *value) {
    /* strtod also takes "inf", "nan" and hexadecimal, which nobody means here. */
    if (text[0] == '\0' || text[strspn(text, "0123456789+-.eE")] != '\0')
        return false;
    char *end = NULL;
    const double parsed = g_ascii_strtod(text, &end);
    if (*end != '\0' || !isfinite(parsed))
        return false;
    *value = parsed;
    return true;
}

bool tl_number_parse_typed(const char *text, double *value) {
    g_autoptr(GString) plain = g_string_new(text);
    g_string_replace(plain, ",", ".", 0);
    g_string_replace(plain, "−", "-", 0);
    return tl_number_parse(g_strstrip(plain->str), value);
}

double tl_number_round_down(double value) {
    const double generous = value * (1 + 1e-9);
    const double decade = pow(10, floor(log10(generous)));
    const double leading = generous / decade;
    return tl_number_round(decade * (leading >= 5 ? 5 : leading >= 2 ? 2 : 1), 1);
}
