/* Interval arithmetic (Moore): each operation maps intervals to an interval that holds its values.
 * An input that occurs twice makes the result too wide, by an amount that shrinks with the inputs'
 * widths; where it is t in a polynomial, a centred form (Krawczyk and Neumaier) makes that second
 * order. Ends are not rounded outwards, and arguments without a value are left out. */
#include "expr/interval.h"

static const double GAMMA_MINIMUM = 1.4616321449683623;

typedef struct {
    TlNodeId id;
    TlNode node;
} Instruction;

/* A value lies in centre + slope·δ, where δ is t's distance from the middle of its interval. */
typedef struct {
    TlInterval centre, slope;
} CentredForm;

struct TlEnclosure {
    GArray *code;       /* of Instruction: the nodes that the parameters do not fix */
    TlInterval *values; /* by node */
    CentredForm *forms; /* by node; NULL unless both terms of some sum hold t */
};

static bool is_point(TlInterval a) {
    return a.low == a.high;
}

static bool holds(TlInterval a, double value) {
    return a.low <= value && value <= a.high;
}

static TlInterval between(double a, double b) {
    return (TlInterval){fmin(a, b), fmax(a, b)};
}

static TlInterval within(TlInterval a, double low, double high) {
    return a.high < low || a.low > high ? tl_interval_point(NAN)
                                        : (TlInterval){fmax(a.low, low), fmin(a.high, high)};
}

static TlInterval monotone(TlOp op, TlInterval a) {
    return between(tl_op_apply(op, a.low, 0, 0), tl_op_apply(op, a.high, 0, 0));
}

static TlInterval absolute(TlInterval a) {
    return (TlInterval){holds(a, 0) ? 0 : fmin(fabs(a.low), fabs(a.high)),
                        tl_interval_magnitude(a)};
}

/* An infinite end is never reached, so its product with 0 is 0. */
static double times(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
}

static TlInterval product(TlInterval a, TlInterval b) {
    return tl_interval_hull(between(times(a.low, b.low), times(a.low, b.high)),
                            between(times(a.high, b.low), times(a.high, b.high)));
}

static TlInterval quotient(TlInterval a, TlInterval b) {
    if (is_point(b) && b.low != 0)
        return between(a.low / b.low, a.high / b.low);
    if (b.low < 0 && b.high > 0)
        return product(a, TL_WHOLE_LINE);
    return product(
        a, (TlInterval){b.high == 0 ? -INFINITY : 1 / b.high, b.low == 0 ? INFINITY : 1 / b.low});
}

/* Of a function that is monotone in each argument. */
static TlInterval corners(TlOp op, TlInterval a, TlInterval b) {
    return tl_interval_hull(
        between(tl_op_apply(op, a.low, b.low, 0), tl_op_apply(op, a.low, b.high, 0)),
        between(tl_op_apply(op, a.high, b.low, 0), tl_op_apply(op, a.high, b.high, 0)));
}

static TlInterval power(TlInterval a, TlInterval b) {
    if (!is_point(b) || b.low != floor(b.low))
        return a.low < 0 && !is_point(b) ? TL_WHOLE_LINE
                                         : corners(TL_OP_POWER, within(a, 0, INFINITY), b);
    if (fmod(b.low, 2) == 0)
        return corners(TL_OP_POWER, absolute(a), b);
    return b.low < 0 && holds(a, 0) ? TL_WHOLE_LINE : corners(TL_OP_POWER, a, b);
}

/* Whether `a` holds phase + k·period for a whole k. */
static bool meets(TlInterval a, double phase, double period) {
    return ceil((a.low - phase) / period) <= (a.high - phase) / period;
}

static TlInterval wave(TlOp op, TlInterval a, double crest) {
    const bool has_crest = meets(a, crest, 2 * G_PI), has_trough = meets(a, crest + G_PI, 2 * G_PI);
    const TlInterval ends = has_crest && has_trough ? TL_WHOLE_LINE : monotone(op, a);
    return (TlInterval){has_trough ? -1 : ends.low, has_crest ? 1 : ends.high};
}

static TlInterval modulo(TlInterval a, TlInterval b) {
    const TlInterval turns = monotone(TL_OP_FLOOR, quotient(a, b));
    if (!is_point(turns))
        return tl_interval_hull(b, tl_interval_point(0));
    const TlInterval whole = product(b, turns);
    return (TlInterval){a.low - whole.high, a.high - whole.low};
}

static TlInterval truth(bool is_certain, bool is_possible) {
    return (TlInterval){is_certain, is_possible};
}

static bool is_zero(TlInterval a) {
    return a.low == 0 && a.high == 0;
}

static TlInterval apply_test(TlOp op, TlInterval a, TlInterval b) {
    const bool overlap = a.low <= b.high && b.low <= a.high;
    switch (op) {
    case TL_OP_NOT:
        return truth(is_zero(a), holds(a, 0));
    case TL_OP_LESS:
        return truth(a.high < b.low, a.low < b.high);
    case TL_OP_LESS_EQUAL:
        return truth(a.high <= b.low, a.low <= b.high);
    case TL_OP_EQUAL:
        return truth(false, overlap);
    case TL_OP_NOT_EQUAL:
        return truth(!overlap, true);
    case TL_OP_AND:
        return truth(!holds(a, 0) && !holds(b, 0), !is_zero(a) && !is_zero(b));
    default:
        return truth(!holds(a, 0) || !holds(b, 0), !is_zero(a) || !is_zero(b));
    }
}

static TlInterval apply_unary(TlOp op, TlInterval a) {
    switch (op) {
    case TL_OP_NEGATE:
        return (TlInterval){-a.high, -a.low};
    case TL_OP_SIN:
        return wave(op, a, G_PI_2);
    case TL_OP_COS:
        return wave(op, a, 0);
    case TL_OP_TAN:
        return meets(a, G_PI_2, G_PI) ? TL_WHOLE_LINE : monotone(op, a);
    case TL_OP_ASIN:
    case TL_OP_ACOS:
        return monotone(op, within(a, -1, 1));
    case TL_OP_LOG:
    case TL_OP_LOG10:
    case TL_OP_SQRT:
        return monotone(op, within(a, 0, INFINITY));
    case TL_OP_ABS:
    case TL_OP_COSH:
        return monotone(op, absolute(a));
    case TL_OP_ATAN:
    case TL_OP_SINH:
    case TL_OP_TANH:
    case TL_OP_EXP:
    case TL_OP_SIGN:
    case TL_OP_FLOOR:
    case TL_OP_CEIL:
    case TL_OP_HEAV:
    case TL_OP_ERF:
    case TL_OP_ERFC:
        return monotone(op, a);
    case TL_OP_TGAMMA:
    case TL_OP_LGAMMA:
        return a.low > 0 ? tl_interval_hull(
                               monotone(op, a),
                               monotone(op, tl_interval_point(CLAMP(GAMMA_MINIMUM, a.low, a.high))))
                         : TL_WHOLE_LINE;
    default:
        return TL_WHOLE_LINE;
    }
}

static TlInterval apply_binary(TlOp op, TlInterval a, TlInterval b) {
    switch (op) {
    case TL_OP_ADD:
        return (TlInterval){a.low + b.low, a.high + b.high};
    case TL_OP_SUBTRACT:
        return (TlInterval){a.low - b.high, a.high - b.low};
    case TL_OP_MULTIPLY:
        return product(a, b);
    case TL_OP_DIVIDE:
        return quotient(a, b);
    case TL_OP_POWER:
        return power(a, b);
    case TL_OP_ATAN2:
        return holds(a, 0) && b.low <= 0 ? (TlInterval){-G_PI, G_PI} : corners(op, a, b);
    case TL_OP_LOCATE:
        return corners(op, a, b);
    case TL_OP_LOOKUP:
        return is_point(a) && floor(b.low) == floor(b.high) ? corners(op, a, b) : TL_WHOLE_LINE;
    case TL_OP_MIN:
    case TL_OP_MAX:
        return (TlInterval){tl_op_apply(op, a.low, b.low, 0), tl_op_apply(op, a.high, b.high, 0)};
    case TL_OP_MOD:
        return modulo(a, b);
    default:
        return TL_WHOLE_LINE;
    }
}

TlInterval tl_interval_apply(TlOp op, TlInterval a, TlInterval b, TlInterval c) {
    if (op == TL_OP_SELECT)
        return is_zero(a) ? c : holds(a, 0) ? tl_interval_hull(b, c) : b;
    if (tl_op_arity(op) == 1)
        b = tl_interval_point(0);
    if (is_point(a) && is_point(b))
        return tl_interval_point(tl_op_apply(op, a.low, b.low, 0));
    if (isnan(a.low) || isnan(b.low))
        return tl_op_has(op, TL_TRAIT_TEST) ? truth(false, true) : tl_interval_point(NAN);
    if (tl_op_has(op, TL_TRAIT_TEST))
        return apply_test(op, a, b);
    return tl_op_arity(op) == 1 ? apply_unary(op, a) : apply_binary(op, a, b);
}

static TlInterval apply_node(const TlInterval *values, const TlNode *node) {
    TlInterval x[G_N_ELEMENTS(node->args)] = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(x) && i < tl_op_arity(node->op); i++)
        x[i] = values[node->args[i]];
    if (node->op == TL_OP_MULTIPLY && node->args[0] == node->args[1])
        x[0] = x[1] = absolute(x[0]);
    return tl_interval_apply(node->op, x[0], x[1], x[2]);
}

static CentredForm centred_form(const TlEnclosure *enclosure, const Instruction *instruction) {
    const TlNode *node = &instruction->node;
    const TlInterval value = enclosure->values[instruction->id];
    if (node->op == TL_OP_TIME)
        return (CentredForm){tl_interval_point((value.low + value.high) / 2), {1, 1}};
    const CentredForm plain = {.centre = value};
    if (tl_op_arity(node->op) == 0 || !(node->uses & TL_USES_TIME))
        return plain;
    const TlNodeId second = node->args[tl_op_arity(node->op) > 1];
    const CentredForm a = enclosure->forms[node->args[0]], b = enclosure->forms[second];
    const TlInterval other = enclosure->values[second];
    switch (node->op) {
    case TL_OP_NEGATE:
        return (CentredForm){apply_unary(node->op, a.centre), apply_unary(node->op, a.slope)};
    case TL_OP_ADD:
    case TL_OP_SUBTRACT:
        return (CentredForm){apply_binary(node->op, a.centre, b.centre),
                             apply_binary(node->op, a.slope, b.slope)};
    case TL_OP_MULTIPLY:
        return (CentredForm){
            product(a.centre, b.centre),
            apply_binary(TL_OP_ADD, product(a.slope, other), product(a.centre, b.slope))};
    case TL_OP_DIVIDE:
        return (CentredForm){quotient(a.centre, other), quotient(a.slope, other)};
    case TL_OP_POWER:
        if (!is_point(other) || other.low < 1 || other.low != floor(other.low))
            return plain;
        const TlInterval base = tl_interval_hull(enclosure->values[node->args[0]], a.centre);
        return (CentredForm){
            power(a.centre, other),
            product(product(other, power(base, tl_interval_point(other.low - 1))), a.slope)};
    default:
        return plain;
    }
}

static void narrow(TlEnclosure *enclosure, const Instruction *instruction, double radius) {
    const CentredForm form = enclosure->forms[instruction->id] =
        centred_form(enclosure, instruction);
    if (instruction->node.op != TL_OP_ADD && instruction->node.op != TL_OP_SUBTRACT)
        return;
    TlInterval *value = &enclosure->values[instruction->id];
    const double reach = times(tl_interval_magnitude(form.slope), radius);
    *value = between(fmax(value->low, form.centre.low - reach),
                     fmin(value->high, form.centre.high + reach));
}

static bool adds_terms_in_time(const TlGraph *graph, const TlNode *node) {
    return (node->op == TL_OP_ADD || node->op == TL_OP_SUBTRACT) &&
           tl_graph_node(graph, node->args[0]).uses & tl_graph_node(graph, node->args[1]).uses &
               TL_USES_TIME;
}

TlEnclosure *tl_enclosure_new(const TlGraph *graph, const TlNodeId *roots, size_t root_count,
                              const double *parameters) {
    TlEnclosure *enclosure = g_new0(TlEnclosure, 1);
    enclosure->code = g_array_new(FALSE, FALSE, sizeof(Instruction));
    enclosure->values = g_new0(TlInterval, tl_graph_size(graph) + 1);
    g_autofree bool *reached = tl_graph_reachable(graph, roots, root_count);
    for (TlNodeId id = 0; id < tl_graph_size(graph); id++) {
        if (!reached[id])
            continue;
        const Instruction instruction = {id, tl_graph_node(graph, id)};
        const TlNode *node = &instruction.node;
        enclosure->values[id] = TL_WHOLE_LINE;
        if (node->uses > TL_USES_PARAMETER)
            g_array_append_val(enclosure->code, instruction);
        else if (node->op == TL_OP_CONSTANT)
            enclosure->values[id] = tl_interval_point(node->value);
        else if (node->op == TL_OP_PARAMETER)
            enclosure->values[id] = tl_interval_point(parameters[node->index]);
        else
            enclosure->values[id] = apply_node(enclosure->values, node);
        if (!enclosure->forms && adds_terms_in_time(graph, node))
            enclosure->forms = g_new0(CentredForm, tl_graph_size(graph));
    }
    for (TlNodeId id = 0; enclosure->forms && id < tl_graph_size(graph); id++)
        enclosure->forms[id].centre = enclosure->values[id];
    return enclosure;
}

void tl_enclosure_free(TlEnclosure *enclosure) {
    g_array_unref(enclosure->code);
    g_free(enclosure->values);
    g_free(enclosure->forms);
    g_free(enclosure);
}

void tl_enclosure_assume(TlEnclosure *enclosure, TlNodeId past_value, TlInterval range) {
    enclosure->values[past_value] = range;
}

const TlInterval *tl_enclosure_run(TlEnclosure *enclosure, TlInterval time,
                                   const TlInterval *states) {
    const double radius = (time.high - time.low) / 2;
    for (guint i = 0; i < enclosure->code->len; i++) {
        const Instruction *instruction = &g_array_index(enclosure->code, Instruction, i);
        const TlNode *node = &instruction->node;
        TlInterval *value = &enclosure->values[instruction->id];
        if (!tl_op_traits[node->op].reads)
            *value = apply_node(enclosure->values, node);
        else if (node->op == TL_OP_TIME)
            *value = time;
        else if (node->op == TL_OP_STATE)
            *value = states ? states[node->index] : TL_WHOLE_LINE;
        if (enclosure->forms && radius > 0 && isfinite(radius))
            narrow(enclosure, instruction, radius);
    }
    return enclosure->values;
}
