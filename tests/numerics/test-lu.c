#include "numerics/lu.h"
#include "support/support.h"

#include <math.h>

typedef struct {
    int n, reach; /* each row has so many neighbours on either side, round a ring */
} Shape;

/* Tiny and full, tiny, sparse, and too full to be sparse. */
static const Shape SHAPES[] = {{1, 0}, {3, 1}, {9, 1}, {200, 2}, {20, 7}};

static TlPattern *new_ring(Shape shape) {
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(TlPatternEntry));
    for (int j = 0; j < shape.n; j++) {
        for (int shift = -shape.reach; shift <= shape.reach; shift++) {
            const TlPatternEntry entry = {(j + shift + shape.n) % shape.n, j};
            g_array_append_val(entries, entry);
        }
    }
    return tl_pattern_new((size_t)shape.n, (TlPatternEntry *)entries->data, entries->len);
}

/* The entry `shift` below the diagonal is large, so the pivots depend on it. */
static void fill(TlLu *lu, const TlPattern *pattern, TlField field, size_t shift,
                 double complex *image) {
    const size_t n = pattern->size;
    for (size_t j = 0; j < n; j++) {
        for (int k = pattern->starts[j]; k < pattern->starts[j + 1]; k++) {
            const size_t i = (size_t)pattern->rows[k];
            const double size = i == (j + shift) % n ? 30 : i == j ? 1e-13 : sin(k);
            const double complex entry = field == TL_REAL ? size : size * cexp(I * k);
            if (field == TL_REAL)
                tl_lu_matrix(lu)[k] = size;
            else
                tl_lu_complex_matrix(lu)[k] = entry;
            image[i] += entry * (double)(j + 1);
        }
    }
}

START_TEST(solves_one_matrix_after_another) {
    const TlField field = _i % 2 ? TL_COMPLEX : TL_REAL;
    g_autoptr(TlPattern) pattern = new_ring(SHAPES[_i / 2]);
    g_autoptr(TlLu) lu = tl_lu_new_sparse(pattern, field, SIZE_MAX);
    const size_t n = pattern->size;
    for (size_t round = 0; round < 4; round++) {
        const size_t shift = round / 2;
        g_autofree double complex *image = g_new0(double complex, n);
        g_autofree double *real = g_new0(double, n);
        fill(lu, pattern, field, shift, image);
        ck_assert(tl_lu_factorise(lu));
        for (size_t i = 0; i < n; i++)
            real[i] = creal(image[i]);
        if (field == TL_REAL) {
            tl_lu_solve(lu, real);
            /* The large entries form a cycle, which is odd if its length is even. */
            ck_assert(tl_lu_determinant_is_positive(lu) == (shift == 0 || n % 2 == 1));
        } else {
            tl_lu_solve_complex(lu, image);
        }
        for (size_t i = 0; i < n; i++)
            ck_assert_double_lt(cabs((field == TL_REAL ? real[i] : image[i]) - (double)(i + 1)),
                                1e-11);
    }
}
END_TEST

START_TEST(reports_a_singular_matrix_and_recovers) {
    g_autoptr(TlPattern) pattern = new_ring((Shape){_i ? 50 : 4, 0});
    g_autoptr(TlLu) lu = tl_lu_new_sparse(pattern, TL_REAL, SIZE_MAX);
    for (int round = 0; round < 3; round++) {
        for (size_t k = 0; k < tl_pattern_count(pattern); k++)
            tl_lu_matrix(lu)[k] = round == 1 && k == 2 ? 0 : 1;
        ck_assert(tl_lu_factorise(lu) == (round != 1));
    }
}
END_TEST

START_TEST(solves_a_dense_complex_matrix) {
    g_autoptr(TlLu) lu = tl_lu_new(2, TL_COMPLEX, SIZE_MAX);
    const double complex matrix[] = {0, I, 2, 1};
    double complex vector[] = {2 * I, 2 * I};
    memcpy(tl_lu_complex_matrix(lu), matrix, sizeof matrix);
    ck_assert(tl_lu_factorise(lu));
    tl_lu_solve_complex(lu, vector);
    ck_assert(vector[0] == 1 && vector[1] == I);
}
END_TEST

START_TEST(keeps_to_its_memory) {
    g_autoptr(TlPattern) pattern = new_ring((Shape){1000, 1});
    ck_assert_ptr_null(tl_lu_new(1000, TL_REAL, 1000000));
    ck_assert_ptr_null(tl_lu_new_sparse(pattern, TL_REAL, 1000));
    g_autoptr(TlLu) lu = tl_lu_new_sparse(pattern, TL_REAL, 1000000);
    ck_assert_ptr_nonnull(lu);
}
END_TEST

START_TEST(colours_columns_that_share_no_row) {
    g_autoptr(TlPattern) pattern = new_ring((Shape){300, 1});
    size_t colours[300];
    ck_assert_uint_eq(tl_pattern_colour(pattern, colours), 3);
    for (size_t j = 0; j < 300; j++) {
        ck_assert_uint_ne(colours[j], colours[(j + 1) % 300]);
        ck_assert_uint_ne(colours[j], colours[(j + 2) % 300]);
    }
    ck_assert_uint_eq(tl_pattern_find(pattern, 299, 0), 2);
    ck_assert_uint_eq(tl_pattern_find(pattern, 5, 5), 16);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, solves_one_matrix_after_another, 0, 2 * G_N_ELEMENTS(SHAPES));
    tcase_add_loop_test(cases, reports_a_singular_matrix_and_recovers, 0, 2);
    tcase_add_test(cases, solves_a_dense_complex_matrix);
    tcase_add_test(cases, keeps_to_its_memory);
    tcase_add_test(cases, colours_columns_that_share_no_row);
}
