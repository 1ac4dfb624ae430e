/* XPPAUT's ran, normal and wiener. In an equation they are noise. Elsewhere they come from a
 * counter-based generator, a polynomial modulo a prime, which is exact in doubles and so can be
 * written in the model language. */
#include "model/xpp/random.h"

#include "base/i18n.h"
#include "base/number.h"
#include "model/xpp/parser.h"

#include <math.h>

enum {
    PRIME = 67108859, /* its square is below 2⁵² */
    COUNTER_FACTOR = 40499,
    STREAM_FACTOR = 7368787,
    INCREMENT = 12345,
};

static double mix(double u) {
    return fmod(u * u + INCREMENT, PRIME);
}

static double uniform(double counter, size_t stream) {
    const double first =
        tl_op_apply(TL_OP_MOD, COUNTER_FACTOR * counter + STREAM_FACTOR * (double)stream, PRIME, 0);
    return (mix(mix(mix(first))) + 0.5) / PRIME;
}

/* By the Box–Muller transform, from this stream and the next. */
double tl_xpp_random(double counter, size_t stream, bool is_normal) {
    const double u = uniform(counter, stream);
    return is_normal ? sqrt(-2 * log(u)) * cos(2 * G_PI * uniform(counter, stream + 1)) : u;
}

void tl_xpp_print_generator(GPtrArray *lines, const TlXppFile *file) {
    const char *mixer = file->helpers[TL_XPP_HELPER_MIX],
               *one = file->helpers[TL_XPP_HELPER_UNIFORM];
    g_ptr_array_add(lines, g_strdup_printf("%s(u) = mod(u*u + %d, %d)", mixer, INCREMENT, PRIME));
    g_ptr_array_add(lines, g_strdup_printf("%s(n, k) = (%s(%s(%s(mod(%d*n + %d*k, %d)))) + 0.5)/%d",
                                           one, mixer, mixer, mixer, COUNTER_FACTOR, STREAM_FACTOR,
                                           PRIME, PRIME));
    g_ptr_array_add(lines,
                    g_strdup_printf("%s(n, k) = sqrt(-2*ln(%s(n, k)))*cos(2*pi*%s(n, k + 1))",
                                    file->helpers[TL_XPP_HELPER_NORMAL], one, one));
}

/* A draw that lasts for a time δ and has the variance 1 acts as √δ times white noise. */
void tl_xpp_print_noise(GPtrArray *lines, const TlXppFile *file, const TlXppSymbol *noise) {
    const TlXppDistribution distribution = noise->distribution;
    const bool is_uniform = distribution == TL_XPP_UNIFORM;
    const TlNumberText step = tl_number_exact(file->step);
    if (file->holds_noise) {
        g_autofree char *scale =
            distribution == TL_XPP_WHITE ? g_strdup_printf("/sqrt(%s)", step.text) : g_strdup("");
        g_ptr_array_add(
            lines, g_strdup_printf(
                       "%s = %s(floor(t/%s + 1e-6), %zu)%s", noise->name,
                       file->helpers[is_uniform ? TL_XPP_HELPER_UNIFORM : TL_XPP_HELPER_NORMAL],
                       step.text, noise->stream, scale));
    } else if (distribution == TL_XPP_WHITE) {
        g_ptr_array_add(lines, g_strconcat("noise ", noise->name, NULL));
    } else {
        g_ptr_array_add(lines, g_strconcat("noise ", noise->twin_name, NULL));
        g_ptr_array_add(
            lines, g_strdup_printf("%s = %ssqrt(%s%s)*%s", noise->name, is_uniform ? "0.5 + " : "",
                                   tl_number_exact(tl_number_round(file->draw_duration, 12)).text,
                                   is_uniform ? "/12" : "", noise->twin_name));
    }
}

static size_t new_stream(TlXppFile *file) {
    file->stream_count += 2;
    return file->stream_count - 1;
}

void tl_xpp_use_noise(TlXppFile *file, TlXppSymbol *noise) {
    if (noise->stream == 0)
        noise->stream = new_stream(file);
    if (!file->first_noise)
        file->first_noise = noise->at;
}

static TlXppExpr *new_noise(TlXppParser *parser, const char *at, bool is_normal) {
    TlXppSymbol *noise = tl_xpp_add_symbol(parser->file, TL_XPP_NOISE, at, "draw");
    noise->distribution = is_normal ? TL_XPP_NORMAL : TL_XPP_UNIFORM;
    noise->needs_twin = true;
    if (parser->owner && parser->owner->kind == TL_XPP_FUNCTION)
        parser->owner->draws = true;
    return tl_xpp_refer_to(parser, noise, at);
}

/* The number of the table's point that is being computed. */
static TlXppExpr *point_number(TlXppParser *parser, const TlXppTable *table, const char *at) {
    const double spacing = (table->high - table->low) / (table->count - 1);
    TlXppExpr *place = tl_xpp_new_expr(parser, TL_XPP_EXPR_ARGUMENT, at);
    place->uses = TL_XPP_USES_ARGUMENT;
    place = tl_xpp_combine(parser, place, "/", tl_xpp_new_number(parser, spacing, at));
    place = tl_xpp_combine(parser, place, "+",
                           tl_xpp_new_number(parser, 0.5 - table->low / spacing, at));
    return tl_xpp_apply(parser, "flr", place);
}

static TlXppExpr *event_counter(TlXppParser *parser, const char *at) {
    TlXppFile *file = parser->file;
    if (!file->draw_count) {
        file->draw_count = tl_xpp_add_symbol(file, TL_XPP_PARAMETER, at, "draws");
        file->draw_count->definition.text = file->text.bytes->str;
        file->draw_count->is_assigned = true;
    }
    parser->event->draws = true;
    return tl_xpp_refer_to(parser, file->draw_count, at);
}

/* Uniform in (0, 1), or standard normal. */
static TlXppExpr *new_draw(TlXppParser *parser, const char *at, bool is_normal) {
    TlXppFile *file = parser->file;
    const TlXppSymbol *owner = parser->owner;
    const bool is_once = parser->draws_once || (owner && owner->kind == TL_XPP_DERIVED);
    if (!is_once && !parser->event && !(owner && owner->table))
        return new_noise(parser, at, is_normal);
    tl_xpp_warn(file, at,
                _("These random numbers are not XPPAUT's, and are the same in every run."));
    if (is_once)
        return tl_xpp_new_number(parser, tl_xpp_random(0, new_stream(file), is_normal), at);
    TlXppExpr *counter =
        parser->event ? event_counter(parser, at) : point_number(parser, owner->table, at);
    if (!counter)
        return NULL;
    TlXppExpr *draw =
        tl_xpp_new_expr(parser, is_normal ? TL_XPP_EXPR_NORMAL : TL_XPP_EXPR_UNIFORM, at);
    draw->stream = new_stream(file);
    tl_xpp_add_operand(draw, counter);
    file->needs_generator = true;
    return draw;
}

/* random = "ran" "(" upper ")" | "normal" "(" mean "," deviation ")" */
TlXppExpr *tl_xpp_parse_random(TlXppParser *parser, const char *at, bool is_normal) {
    if (!tl_xpp_expect(parser, "("))
        return NULL;
    TlXppExpr *mean = is_normal ? tl_xpp_parse_until(parser, ",") : NULL;
    TlXppExpr *scale = mean || !is_normal ? tl_xpp_parse_until(parser, ")") : NULL;
    TlXppExpr *draw = scale ? new_draw(parser, at, is_normal) : NULL;
    if (draw && !(scale->kind == TL_XPP_EXPR_NUMBER && scale->number == 1))
        draw = tl_xpp_combine(parser, scale, "*", draw);
    return mean ? tl_xpp_combine(parser, mean, "+", draw) : draw;
}
