/* Brownian motion by Lévy's construction: given W(a) and W(b), W(m) is normal with the mean on the
 * line between them and the variance (m − a)(b − m)/(b − a), and is drawn with m as the counter.
 * Intervals are divided into tenths, not halves, because people type decimal steps: h = 0.01 then
 * costs one draw a step, and each further digit of h about three more. */
#include "solver/brownian.h"

#include "numerics/random.h"

#include <stdlib.h>

enum {
    MOST_DIGITS = 10, /* of a step; the times of its nodes are then right to 10⁻¹⁰ of themselves */
    TICK_DIGITS = 18,
    TOP_DECADE = 40,     /* where the construction starts, unless the run is longer */
    MOST_DENSE_STEP = 8, /* in ticks */
    ALL_POINTS = (1 << 9) - 1,
};

/* The order in which the inner tenths are drawn. */
static const struct {
    int point, left, right;
} SPLITS[] = {{5, 0, 10}, {2, 0, 5},  {7, 5, 10}, {1, 0, 2}, {3, 2, 5},
              {6, 5, 7},  {8, 7, 10}, {4, 3, 5},  {9, 8, 10}};
/* For each tenth, one bit for each of the splits that it rests on. */
static const unsigned NEEDS[11] = {0, 0x0b, 0x03, 0x13, 0x93, 0x01, 0x25, 0x05, 0x45, 0x145, 0};

/* An interval of ten equal parts, with W at their ends as far as it is drawn. */
typedef struct {
    uint64_t origin, part; /* in ticks */
    uint64_t index;        /* origin/part */
    uint64_t key;
    double deviation; /* of W over a part */
    unsigned drawn;
    double values[11];
} Decade;

/* The cells about the time read last, from parts of one tick up. A tick is a power of ten. */
typedef struct {
    const TlZiggurat *ziggurat;
    uint64_t step; /* in ticks */
    size_t count;
    Decade *cells;
} Tree;

struct TlBrownian {
    TlGrid grid;
    Tree tree;
    double last_value; /* the end need not be a whole number of the step's ticks */
    uint64_t origin;   /* the first of the ticks at which `hundred` holds W; 1 for none */
    double hundred[101];
};

/* `values` are those at the tenths of an interval. */
static inline void split(double *values, size_t which, double deviation, double normal) {
    const int point = SPLITS[which].point, left = SPLITS[which].left, right = SPLITS[which].right;
    const double share = (double)(point - left) / (right - left);
    values[point] = (1 - share) * values[left] + share * values[right] +
                    sqrt(share * (right - point)) * deviation * normal;
}

static void draw_missing(const TlZiggurat *ziggurat, Decade *cell, unsigned splits) {
    const unsigned missing = splits & ~cell->drawn;
    cell->drawn |= splits;
#pragma GCC unroll 9
    for (size_t i = 0; i < G_N_ELEMENTS(SPLITS); i++)
        if (missing >> i & 1)
            split(
                cell->values, i, cell->deviation,
                tl_random_normal(
                    ziggurat, tl_random_bits(cell->key, cell->index + (uint64_t)SPLITS[i].point)));
}

/* Makes `child` the part number `digit` of `parent`. */
static inline void enter(const TlZiggurat *ziggurat, Decade *parent, uint64_t digit,
                         Decade *child) {
    draw_missing(ziggurat, parent, NEEDS[digit] | NEEDS[digit + 1]);
    child->origin = parent->origin + digit * parent->part;
    child->index = 10 * (parent->index + digit);
    child->drawn = 0;
    child->values[0] = parent->values[digit];
    child->values[10] = parent->values[digit + 1];
}

static Decade first_cell(uint64_t key, int decade) {
    return (Decade){.key = tl_random_bits(key, (uint64_t)(int64_t)decade),
                    .deviation = pow(10, decade / 2.0)};
}

/* Returns m such that `value` is m·10^decade, to `digits` digits. */
static uint64_t to_decimal(double value, int digits, int *decade) {
    char format[16], text[G_ASCII_DTOSTR_BUF_SIZE], *end = NULL;
    g_snprintf(format, sizeof format, "%%.%de", digits - 1);
    g_ascii_formatd(text, sizeof text, format, value);
    text[1] = text[0];
    uint64_t mantissa = strtoull(text + 1, &end, 10);
    *decade = (int)strtol(end + 1, NULL, 10) - (digits - 1);
    for (; mantissa > 0 && mantissa % 10 == 0; mantissa /= 10)
        ++*decade;
    return mantissa;
}

static Tree make_tree(uint64_t key, double step, uint64_t step_count) {
    const int digits = CLAMP(TICK_DIGITS - 1 - (int)log10((double)step_count + 1), 2, MOST_DIGITS);
    int decade = 0;
    Tree tree = {tl_ziggurat(), to_decimal(step, digits, &decade), 3, NULL};
    for (uint64_t rest = tree.step * step_count / 1000; rest > 0; rest /= 10)
        tree.count++;
    tree.cells = g_new(Decade, tree.count);

    const int top = MAX(TOP_DECADE, decade + (int)tree.count);
    Decade cell = first_cell(key, top);
    cell.values[10] =
        sqrt(10) * cell.deviation * tl_random_normal(tree.ziggurat, tl_random_bits(cell.key, 0));
    for (int level = top - decade - 1; level >= 0; level--) {
        Decade child = first_cell(key, decade + level);
        enter(tree.ziggurat, &cell, 0, &child);
        cell = child;
        if (level < (int)tree.count)
            tree.cells[level] = cell;
    }
    for (size_t level = 0; level < tree.count; level++)
        tree.cells[level].part = level == 0 ? 1 : 10 * tree.cells[level - 1].part;
    return tree;
}

/* Looks in the cells from `cell` up, and then down as far as `tick` has digits. */
static double value_at(const Tree *tree, Decade *cell, uint64_t tick) {
    while (tick - cell->origin > 10 * cell->part)
        cell++;
    for (;; cell--) {
        const uint64_t offset = tick - cell->origin, digit = offset / cell->part;
        if (offset == digit * cell->part) {
            draw_missing(tree->ziggurat, cell, NEEDS[digit]);
            return cell->values[digit];
        }
        enter(tree->ziggurat, cell, digit, cell - 1);
    }
}

TlBrownian *tl_brownian_new(const TlExperiment *experiment, size_t channel) {
    const uint64_t key = tl_random_bits(
        tl_random_bits(tl_random_bits(0, experiment->seed), experiment->path), channel);
    const TlGrid grid = tl_grid_of(experiment);
    const Tree whole = make_tree(key, grid.end - grid.start, 1);
    TlBrownian *path = g_new(TlBrownian, 1);
    *path = (TlBrownian){grid, make_tree(key, grid.step, grid.step_count),
                         value_at(&whole, whole.cells, whole.step), .origin = 1};
    g_free(whole.cells);
    return path;
}

void tl_brownian_free(TlBrownian *path) {
    g_free(path->tree.cells);
    g_free(path);
}

/* A step of few ticks reads much of every cell, so a hundred ticks are drawn at once. These are the
 * same numbers that value_at gives. */
static void draw_hundred(TlBrownian *path, uint64_t origin) {
    const Tree *tree = &path->tree;
    const Decade *fine = &tree->cells[0];
    Decade *coarse = &tree->cells[1];
    value_at(tree, &tree->cells[2], origin + 50);
    draw_missing(tree->ziggurat, coarse, ALL_POINTS);
    double *values = path->hundred, normals[104]; /* whole vectors */
    path->origin = origin;
    for (size_t i = 0; i <= 10; i++)
        values[10 * i] = coarse->values[i];
    if (tree->step == 5) {
        tl_random_normals(tree->ziggurat, fine->key, origin + 5, 10, 16, normals);
        for (size_t i = 0; i < 10; i++)
            split(values + 10 * i, 0, fine->deviation, normals[i]);
        return;
    }
    tl_random_normals(tree->ziggurat, fine->key, origin, 1, G_N_ELEMENTS(normals), normals);
    const double deviation = fine->deviation;
    for (size_t first = 0; first < 100; first += 10) {
#pragma GCC unroll 9
        for (size_t i = 0; i < G_N_ELEMENTS(SPLITS); i++)
            split(values + first, i, deviation, normals[first + (size_t)SPLITS[i].point]);
    }
}

void tl_brownian_rates(TlBrownian *path, uint64_t first, size_t count, double *rates,
                       size_t stride) {
    const Tree *tree = &path->tree;
    const uint64_t last = path->grid.step_count - 1, step = tree->step;
    const size_t regular = first < last ? MIN(count, last - first) : 0;
    const double per_time = 1 / path->grid.step;
    uint64_t tick = MIN(first, last) * step;
    double value = value_at(tree, tree->cells, tick);
    size_t done = 0;
    while (step <= MOST_DENSE_STEP && done < regular) {
        const uint64_t origin = (tick + step - 1) / 100 * 100;
        if (origin != path->origin)
            draw_hundred(path, origin);
        const size_t steps = MIN(regular - done, (origin + 100 - tick) / step);
        const double *values = &path->hundred[tick + step - origin];
        rates[done * stride] = (values[0] - value) * per_time;
#pragma GCC unroll 4
        for (size_t i = 1; i < steps; i++)
            rates[(done + i) * stride] = (values[i * step] - values[(i - 1) * step]) * per_time;
        value = values[(steps - 1) * step];
        tick += steps * step;
        done += steps;
    }
    for (; done < regular; done++) {
        const double next = value_at(tree, tree->cells, tick += step);
        rates[done * stride] = (next - value) * per_time;
        value = next;
    }
    for (; done < count; done++)
        rates[done * stride] =
            first + done == last ? (path->last_value - value) / tl_grid_last_step(&path->grid) : 0;
}
