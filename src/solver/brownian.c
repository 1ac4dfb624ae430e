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
    TOP_DECADE = 40, /* where the construction starts, unless the run is longer */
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
} Cell;

/* The cells about the time read last, from parts of one tick up. A tick is a power of ten. */
typedef struct {
    const TlZiggurat *ziggurat;
    uint64_t step; /* in ticks */
    size_t count;
    Cell *cells;
} Tree;

struct TlBrownian {
    TlGrid grid;
    Tree tree;
    double last_value; /* the end need not be a whole number of the step's ticks */
};

static inline __attribute__((always_inline)) void draw(const TlZiggurat *ziggurat, Cell *cell,
                                                       unsigned splits) {
    double *values = cell->values;
#pragma GCC unroll 9
    for (size_t i = 0; i < G_N_ELEMENTS(SPLITS); i++) {
        if (!(splits >> i & 1))
            continue;
        const int point = SPLITS[i].point, left = SPLITS[i].left, right = SPLITS[i].right;
        const double share = (double)(point - left) / (right - left);
        const double normal =
            tl_random_normal(ziggurat, tl_random_bits(cell->key, cell->index + (uint64_t)point));
        values[point] = (1 - share) * values[left] + share * values[right] +
                        sqrt(share * (right - point)) * cell->deviation * normal;
    }
    cell->drawn |= splits;
}

static void draw_missing(const TlZiggurat *ziggurat, Cell *cell, unsigned splits) {
    draw(ziggurat, cell, splits & ~cell->drawn);
}

/* Makes `child` the part number `digit` of `parent`. */
static inline void enter(const TlZiggurat *ziggurat, Cell *parent, uint64_t digit, Cell *child) {
    draw_missing(ziggurat, parent, NEEDS[digit] | NEEDS[digit + 1]);
    child->origin = parent->origin + digit * parent->part;
    child->index = 10 * (parent->index + digit);
    child->drawn = 0;
    child->values[0] = parent->values[digit];
    child->values[10] = parent->values[digit + 1];
}

static Cell first_cell(uint64_t key, int decade) {
    return (Cell){.key = tl_random_bits(key, (uint64_t)(int64_t)decade),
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
    tree.cells = g_new(Cell, tree.count);

    const int top = MAX(TOP_DECADE, decade + (int)tree.count);
    Cell cell = first_cell(key, top);
    cell.values[10] =
        sqrt(10) * cell.deviation * tl_random_normal(tree.ziggurat, tl_random_bits(cell.key, 0));
    for (int level = top - decade - 1; level >= 0; level--) {
        Cell child = first_cell(key, decade + level);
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
static double value_at(const Tree *tree, Cell *cell, uint64_t tick) {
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
                         value_at(&whole, whole.cells, whole.step)};
    g_free(whole.cells);
    return path;
}

void tl_brownian_free(TlBrownian *path) {
    g_free(path->tree.cells);
    g_free(path);
}

/* The finest cell that holds `tick`, drawn whole. */
static const Cell *cell_at(const Tree *tree, uint64_t tick) {
    Cell *cell = tree->cells;
    if (tick - cell[1].origin >= 100)
        value_at(tree, &cell[2], tick - tick % 10 + 5);
    enter(tree->ziggurat, &cell[1], (tick - cell[1].origin) / 10, cell);
    draw(tree->ziggurat, cell, ALL_POINTS);
    return cell;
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
    /* Short steps read most points of every cell. */
    while (step < 5 && done < regular) {
        const Cell *cell = cell_at(tree, tick + step - 1);
        for (; done < regular && tick + step <= cell->origin + 10; done++) {
            tick += step;
            const double next = cell->values[tick - cell->origin];
            rates[done * stride] = (next - value) * per_time;
            value = next;
        }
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
