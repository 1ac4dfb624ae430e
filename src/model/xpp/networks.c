/* XPPAUT's `special` networks. Each element that a formula names is written out as its sum. */
#include "base/i18n.h"
#include "model/xpp/formula.h"
#include "model/xpp/parser.h"
#include "model/xpp/scan.h"
#include "model/xpp/values.h"

#include <math.h>

typedef enum {
    CONVOLUTION, /* zᵢ = Σ w[m + j] y[i + j] for j from −m to m */
    MATRIX,      /* zᵢ = Σ w[im + j] y[j] for j below m */
    SPARSE,      /* zᵢ = Σ w[im + j] y[index[im + j]] */
} Coupling;

/* One letter for each argument: the kind of ends, n elements, m terms, the tables of weights,
 * indices and delays, the first y, the first of the receiving variables, and a function of both. */
static const struct {
    const char *name, *arguments;
    Coupling coupling;
} FORMS[] = {
    {"conv", "enmwy", CONVOLUTION}, {"fconv", "enmwyrf", CONVOLUTION}, {"mmult", "mnwy", MATRIX},
    {"fmmult", "mnwyrf", MATRIX},   {"delmmult", "mnwdy", MATRIX},     {"sparse", "nmwiy", SPARSE},
    {"fsparse", "nmwiyrf", SPARSE}, {"delsparse", "nmwidy", SPARSE},
};

struct TlXppNetwork {
    Coupling coupling;
    char ends; /* of a convolution: p for periodic, e for even; else there is nothing beyond them */
    int size, reach;
    TlXppSymbol *weights, *indices, *delays, *senders, *receivers, *function;
};

static bool read_size(TlXppFile *file, const char *word, int *size) {
    const double number = tl_xpp_leading_number(word, &(size_t){0});
    *size = number >= 1 && number <= 1e6 ? (int)number : 0;
    return *size > 0 ||
           tl_xpp_fail(file, word, _("A whole number from 1 to a million is expected here."));
}

static bool read_argument(TlXppFile *file, TlXppNetwork *network, char letter, const char *word,
                          size_t length) {
    TlXppSymbol *symbol = tl_xpp_find(file, word, length);
    switch (letter) {
    case 'e':
        network->ends = g_ascii_tolower(*word);
        return strchr("pez0", network->ends) ||
               tl_xpp_fail(file, word, _("The ends are “periodic”, “even” or “zero”."));
    case 'n':
    case 'm':
        return read_size(file, word, letter == 'n' ? &network->size : &network->reach);
    case 'y':
    case 'r':
        *(letter == 'y' ? &network->senders : &network->receivers) = symbol;
        return (symbol && symbol->family) ||
               tl_xpp_fail(file, word, _("The name of a variable is expected here."));
    case 'f':
        network->function = symbol;
        return (symbol && symbol->argument_count == 2) ||
               tl_xpp_fail(file, word, _("A function of two arguments is expected here."));
    default:
        *(letter == 'w'   ? &network->weights
          : letter == 'i' ? &network->indices
                          : &network->delays) = symbol;
        return symbol && symbol->table ? tl_xpp_define(file, symbol)
                                       : tl_xpp_fail(file, word, _("A table is expected here."));
    }
}

/* network = form "(" word {"," word} ")" */
bool tl_xpp_define_network(TlXppFile *file, TlXppSymbol *symbol) {
    TlXppParser parser = {.file = file, .at = symbol->definition.text};
    const size_t length = tl_xpp_name_length(parser.at);
    size_t form = 0;
    while (form < G_N_ELEMENTS(FORMS) && !tl_xpp_is_word(parser.at, length, FORMS[form].name))
        form++;
    if (form == G_N_ELEMENTS(FORMS))
        return tl_xpp_fail(file, parser.at, _("“special” with “%.*s” is not supported."),
                           (int)length, parser.at);
    TlXppNetwork *network = tl_xpp_keep(file, g_new(TlXppNetwork, 1));
    *network = (TlXppNetwork){.coupling = FORMS[form].coupling};
    parser.at += length;
    for (const char *letter = FORMS[form].arguments; *letter; letter++) {
        if (!tl_xpp_expect(&parser, letter == FORMS[form].arguments ? "(" : ","))
            return false;
        const char *word = parser.at + tl_xpp_blank_length(parser.at);
        parser.at = word + strcspn(word, " ,)");
        if (!read_argument(file, network, *letter, word, (size_t)(parser.at - word)))
            return false;
    }
    symbol->network = network;
    return tl_xpp_expect(&parser, ")");
}

/* A number, unless a slider can change it. */
static TlXppExpr *table_entry(TlXppParser *parser, TlXppSymbol *table, double entry,
                              const char *at) {
    if (entry >= table->table->count) {
        tl_xpp_fail(parser->file, at, _("The table “%s” has too few points for this network."),
                    table->spelling);
        return NULL;
    }
    TlXppExpr *point = tl_xpp_refer_to(parser, table, at);
    if (!point)
        return NULL;
    point->is_table_point = true;
    tl_xpp_add_operand(point, tl_xpp_new_number(parser, entry, at));
    double value;
    if (point->uses & TL_XPP_USES_PARAMETER)
        return point;
    return tl_xpp_constant_value(parser->file, point, &value) ? tl_xpp_new_number(parser, value, at)
                                                              : NULL;
}

/* The offset of the variable that term j of element i reads: negative for none, NaN on an error. */
static double sender_of(TlXppParser *parser, const TlXppNetwork *network, int i, int j,
                        const char *at) {
    const int n = network->size, k = i + j - network->reach;
    if (network->coupling == MATRIX)
        return j;
    if (network->coupling == SPARSE) {
        TlXppExpr *index =
            table_entry(parser, network->indices, (double)i * network->reach + j, at);
        double value = NAN;
        return index && tl_xpp_fixed_count(parser, index, &value) ? trunc(value) : NAN;
    }
    if (network->ends == 'p')
        return (k % n + n) % n;
    if (network->ends != 'e')
        return k < n ? k : -1;
    return abs(k) < n ? abs(k) : abs(k) < 2 * n ? abs(2 * n - 2 - abs(k)) : -1;
}

static TlXppExpr *variable_at(TlXppParser *parser, const TlXppSymbol *first, double offset,
                              const char *at) {
    TlXppSymbol *symbol = tl_xpp_shifted(parser, first, offset, at);
    return symbol ? tl_xpp_refer_to(parser, symbol, at) : NULL;
}

static TlXppExpr *signal_of(TlXppParser *parser, const TlXppNetwork *network, int i, double sender,
                            double entry, const char *at) {
    if (network->delays)
        return tl_xpp_delayed(parser, tl_xpp_shifted(parser, network->senders, sender, at),
                              table_entry(parser, network->delays, entry, at), at);
    TlXppExpr *sent = variable_at(parser, network->senders, sender, at);
    if (!sent || !network->function)
        return sent;
    TlXppExpr *own = variable_at(parser, network->receivers, i, at);
    TlXppExpr *call = own ? tl_xpp_refer_to(parser, network->function, at) : NULL;
    if (call) {
        tl_xpp_add_operand(call, sent);
        tl_xpp_add_operand(call, own);
    }
    return call;
}

/* element = name "(" expression ")" */
TlXppExpr *tl_xpp_parse_element(TlXppParser *parser, TlXppSymbol *symbol, const char *at) {
    TlXppFile *file = parser->file;
    TlXppExpr *index = tl_xpp_define(file, symbol) && tl_xpp_expect(parser, "(")
                           ? tl_xpp_parse_until(parser, ")")
                           : NULL;
    double element = 0;
    if (!index || !tl_xpp_fixed_count(parser, index, &element))
        return NULL;
    const TlXppNetwork *network = symbol->network;
    const bool is_convolution = network->coupling == CONVOLUTION;
    const int count = element < 0 || element >= network->size ? 0
                      : is_convolution                        ? 2 * network->reach + 1
                                                              : network->reach;
    TlXppExpr *sum = NULL;
    for (int j = 0; j < count && !file->failed && tl_xpp_spend(file, at, 1); j++) {
        const double entry = is_convolution ? j : trunc(element) * network->reach + j;
        const double sender = sender_of(parser, network, (int)element, j, at);
        TlXppExpr *weight = sender >= 0 ? table_entry(parser, network->weights, entry, at) : NULL;
        if (!weight || (weight->kind == TL_XPP_EXPR_NUMBER && weight->number == 0))
            continue;
        TlXppExpr *term = tl_xpp_combine(
            parser, weight, "*", signal_of(parser, network, (int)element, sender, entry, at));
        sum = sum ? tl_xpp_combine(parser, sum, "+", term) : term;
    }
    return file->failed ? NULL : sum ? sum : tl_xpp_new_number(parser, 0, at);
}
