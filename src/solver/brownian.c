/* Brownian motion by Lévy's construction: given W(a) and W(b), W(m) is normal with the mean on the
 * line between them and the variance (m − a)(b − m)/(b − a), and is drawn with m as the counter.
 * Intervals are divided into tenths, not halves, because people type decimal steps: h = 0.01 then
 * costs one draw a step, and each further digit of h about three more. */
#include "solver/brownian.h"

#include "numerics/clones.h"
#include "numerics/random.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_DIGITS = 10, /* of a step; the times of its nodes are then right to 10⁻¹⁰ of themselves */
    TICK_DIGITS = 18,
    TOP_DECADE = 40, /* where the construction starts, unless the run is longer */
    /* Steps of up to so many ticks are drawn a block at a time, in vectors. */
    LONGEST_BLOCK_STEP = 300,
    COLUMNS = TL_MOST_NORMALS,
    BLOCK_STEPS = 10 * COLUMNS,
    FEWEST_COLUMNS = 3, /* that are worth a vector */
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
    double last_value;    /* the end need not be a whole number of the step's ticks */
    uint64_t block_start; /* the first of the nodes at which `block` holds W; 1 for none */
    double block[BLOCK_STEPS + 1];
};

/* W at a split's point, from W on its two sides. */
static inline double bridge(size_t which, double deviation, double before, double after,
                            double normal) {
    const int point = SPLITS[which].point, left = SPLITS[which].left, right = SPLITS[which].right;
    const double share = (double)(point - left) / (right - left);
    return (1 - share) * before + share * after +
           sqrt(share * (right - point)) * deviation * normal;
}

static void draw_missing(const TlZiggurat *ziggurat, Decade *cell, unsigned splits) {
    const unsigned missing = splits & ~cell->drawn;
    cell->drawn |= splits;
#pragma GCC unroll 9
    for (size_t i = 0; i < G_N_ELEMENTS(SPLITS); i++)
        if (missing >> i & 1)
            cell->values[SPLITS[i].point] = bridge(
                i, cell->deviation, cell->values[SPLITS[i].left], cell->values[SPLITS[i].right],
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
    const uint64_t margin = tree.step <= LONGEST_BLOCK_STEP ? BLOCK_STEPS : 0;
    for (uint64_t rest = tree.step * (step_count + margin) / 1000; rest > 0; rest /= 10)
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
    path->grid = grid;
    path->tree = make_tree(key, grid.step, grid.step_count);
    path->last_value = value_at(&whole, whole.cells, whole.step);
    path->block_start = 1;
    g_free(whole.cells);
    return path;
}

void tl_brownian_free(TlBrownian *path) {
    g_free(path->tree.cells);
    g_free(path);
}

/* Draws `splits` in `count` cells of one level side by side: those from the number `first` on, at a
 * distance of `stride`. Row k of `tenths` is W at their tenth k; the first and last rows are given.
 */
TL_VECTOR_CLONES static void draw_columns(const Tree *tree, size_t level, uint64_t first,
                                          uint64_t stride, size_t count, unsigned splits,
                                          double (*restrict tenths)[COLUMNS]) {
    const double deviation = tree->cells[level].deviation;
#pragma GCC unroll 9
    for (size_t i = 0; i < G_N_ELEMENTS(SPLITS); i++) {
        if (!(splits >> i & 1))
            continue;
        double *row = tenths[SPLITS[i].point];
        tl_random_normals(tree->ziggurat, tree->cells[level].key,
                          10 * first + (uint64_t)SPLITS[i].point, 10 * stride, (count + 7) / 8 * 8,
                          row);
        for (size_t j = 0; j < count; j++)
            row[j] =
                bridge(i, deviation, tenths[SPLITS[i].left][j], tenths[SPLITS[i].right][j], row[j]);
    }
}

static inline void take_every(const double *values, size_t stride, size_t count,
                              double *restrict taken) {
#pragma GCC unroll 4
    for (size_t j = 0; j < count; j++)
        taken[j] = values[j * stride];
}

static void draw_groups(const Tree *tree, size_t level, uint64_t first, uint64_t step,
                        size_t groups, double *values);

/* W at the ends of `count` cells of one level, from the number `first` on. Free with g_free. */
static double *draw_ends(const Tree *tree, size_t level, uint64_t first, size_t count) {
    const size_t before = first % 10, groups = (before + count + 9) / 10;
    double *values = g_new(double, 10 * groups + 1);
    if (groups >= FEWEST_COLUMNS) {
        draw_groups(tree, level + 1, first / 10, 1, groups, values);
        return memmove(values, values + before, (count + 1) * sizeof *values);
    }
    for (size_t i = 0; i <= count; i++)
        values[i] = value_at(tree, &tree->cells[level], (first + i) * 10 * tree->cells[level].part);
    return values;
}

/* Writes W at 10·groups + 1 points that are `step` parts of one level apart, from the beginning of
 * its cell `first` on; the same numbers that value_at gives. Each group of ten points covers `step`
 * cells, and needs the same splits in them as the other groups. */
static void draw_groups(const Tree *tree, size_t level, uint64_t first, uint64_t step,
                        size_t groups, double *values) {
    g_autofree double *ends = draw_ends(tree, level, first, groups * step);
    _Alignas(64) double tenths[11][COLUMNS];
    for (size_t done = 0; done < groups; done += COLUMNS) {
        const size_t count = MIN(groups - done, COLUMNS);
        for (uint64_t point = 0, next = 0; point < 10;) {
            const uint64_t cell = point * step / 10;
            unsigned splits = 0;
            for (; next * step / 10 == cell; next++)
                splits |= NEEDS[next * step % 10];
            const double *column = ends + done * step + cell;
            if (point > 0 && step < 10)
                memcpy(tenths[0], tenths[10], count * sizeof(double));
            else
                take_every(column, step, count, tenths[0]);
            take_every(column + 1, step, count, tenths[10]);
            draw_columns(tree, level, first + done * step + cell, step, count, splits, tenths);
            for (; point < next; point++)
#pragma GCC unroll 4
                for (size_t j = 0; j < count; j++)
                    values[10 * (done + j) + point] = tenths[point * step % 10][j];
        }
    }
    values[10 * groups] = ends[groups * step];
}

/* Returns how many of the `count` rates it has written: those up to the end of one block. */
static size_t read_block(TlBrownian *path, uint64_t first, size_t count, double *rates,
                         size_t stride) {
    const uint64_t start = first - first % BLOCK_STEPS, step = path->tree.step;
    if (start != path->block_start)
        draw_groups(&path->tree, 0, start / 10 * step, step,
                    MIN((path->grid.step_count - start) / 10 + 1, COLUMNS), path->block);
    path->block_start = start;
    const double *values = path->block + (first - start), per_time = 1 / path->grid.step;
    count = MIN(count, start + BLOCK_STEPS - first);
    double value = values[0];
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        const double next = values[i + 1];
        rates[i * stride] = (next - value) * per_time;
        value = next;
    }
    return count;
}

void tl_brownian_rates(TlBrownian *path, uint64_t first, size_t count, double *rates,
                       size_t stride) {
    const Tree *tree = &path->tree;
    const uint64_t last = path->grid.step_count - 1, step = tree->step;
    const size_t regular = first < last ? MIN(count, last - first) : 0;
    const double per_time = 1 / path->grid.step;
    size_t done = 0;
    while (step <= LONGEST_BLOCK_STEP && done < regular)
        done += read_block(path, first + done, regular - done, rates + done * stride, stride);
    if (done == count)
        return;
    uint64_t tick = MIN(first + done, last) * step;
    double value = value_at(tree, tree->cells, tick);
    for (; done < regular; done++) {
        const double next = value_at(tree, tree->cells, tick += step);
        rates[done * stride] = (next - value) * per_time;
        value = next;
    }
    for (; done < count; done++)
        rates[done * stride] =
            first + done == last ? (path->last_value - value) / tl_grid_last_step(&path->grid) : 0;
}
