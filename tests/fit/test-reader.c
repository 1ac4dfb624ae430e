#include "model/data/data-table.h"
#include "support/support.h"

static TlDataTable *read_series(const char *text, GError **error) {
    return tl_data_table_read(text, (TlDataOrigin){"a.csv", 0}, TL_DATA_SERIES, error);
}

/* Each says that `count` is 1.5, −2 and 1250 at the times 0, 0.5 and 2. */
static const char *const spellings[] = {
    "t,count\n0,1.5\n0.5,-2\n2,1250\n",
    "t;count\r\n0;1,5\r\n0,5;-2\r\n2;1250",
    "t;count\r0;1,5\r0,5;−2\r2;1.250\r",
    "t\tcount\n0\t1,5\n0,5\t-2\n2\t1 250\n",
    "  t   count\n  0   1.5\n0.5    -2\n  2  1.25D3\n",
    "\"t\",\"count\"\n\"0\",\"1,5\"\n\"0,5\",\"-2\"\n\"2\",\"1250\"\n",
    "t, count\n0, +1.5\n.5, -2.\n2, \"1,250\"\n",
    "sep=;\nFlies, as counted\n\nt (d);count [1/m²]\n;\n0;1,5\n\n0,5;-2\n2;1250\n;\n",
    "2024 census of flies\nt,count,\n0,1.5,\n0.5,-2,\n2,1250,\n",
    "t,count\n(d),(flies)\n0,1.5\n0.5,-2\n2,1250\n",
    "t,count\nd,flies\n0,1.5\n0.5,-2\n2,1250\n",
    "time (d) count (per trap)\n0 1.5\n0.5 -2\n2 1250\n",
    "# Made by a logger, twice\n# t count\n0 1.5\n# paused\n0.5 -2\n2 1250\n",
    "t,count\n０,１.５\n0.5,-2\n2,1250\n",
    "Site,north\nTraps,12\nt,count\n0,1.5\n0.5,-2\n2,1250\n",
    "t,count\n2,1250\n0,1.5\n0.5,-2\n",
    "\"\",\"time\",\"count\"\n\"1\",0,1.5\n\"2\",0.5,-2\n\"3\",2,1250\n",
    ",,\n,t,count\n,0,1.5\n,0.5,-2\n,2,1250\n",
    "t,count,note\n0,1.5,\"cold, \"\"wet\"\"\nday\"\n0.5,-2,\n2,1250,fine\n",
    "t,count\n0,1.5\nt,count\n0.5,-2\n2,1250\n",
    "date,count\n2024-03-01,1250\n2024-02-28,1.5\n2024-02-28T14:00:00+02:00,-2\n",
    "| t | count |\n|---|---|\n| 0 | 1.5 |\n| 0.5 | -2 |\n| 2 | 1250 |\n",
    "date,count\n28 Feb 2024,1.5\n28-Feb-2024 12:00:00,-2\n\"March 1, 2024\",1250\n",
    "count,Date\n1.5,28 Feb 2024\n-2,28 Feb 2024 12:00\n1250,1 Mar 2024\n",
    "count,t\n1.5,0\n-2,0.5\n1250,2\n",
    "count;Time (d);site\n1,5;0;a\n-2;0,5;b\n1250;2;c\n",
    "count,time\nflies,d\n1.5,0\n-2,0.5\n1250,2\n",
    "\"\",\"count\",\"time\"\n\"1\",1.5,0\n\"2\",-2,0.5\n\"3\",1250,2\n",
    "day,count,time\n0,1.5,9\n0.5,-2,8\n2,1250,7\n",
};

START_TEST(files_as_people_save_them_agree) {
    g_autoptr(GError) error = NULL;
    g_autoptr(TlDataTable) table = read_series(spellings[_i], &error);
    ck_assert_msg(table, "%s", error->message);
    ck_assert_ptr_null(table->warning);
    ck_assert_uint_eq(table->row_count, 3);
    const TlDataColumn *column = &table->columns[1];
    ck_assert(g_str_equal(column->name, "count") || g_strcmp0(column->alias, "count") == 0);
    ck_assert_ptr_null(column->fault);
    const double times[] = {0, 0.5, 2}, counts[] = {1.5, -2, 1250};
    for (size_t row = 0; row < G_N_ELEMENTS(times); row++) {
        ck_assert_double_eq(tl_data_table_values(table, 0)[row], times[row]);
        ck_assert_double_eq(tl_data_table_values(table, 1)[row], counts[row]);
    }
}
END_TEST

static const struct {
    const char *text, *message;
} faults[] = {
    {"t\tx\n1\t1,234\n2\t5\n", "a.csv:2: “1,234” may have a decimal mark"},
    {"t;x\n1;1,5\n2;2.5\n3;1.234\n", "a.csv:4: “1.234” may have a decimal mark"},
    {"t,x\n01/02/2024,1\n02/02/2024,2\n", "a.csv:2: The date “01/02/2024”"},
    {"t,x\n0,5,1,5\n1,5,2,5\n", "a.csv:2: This row has 4 cells, but there are 2 headings"},
    {"t x y\n0 1 2\n1 3\n", "a.csv:3: This row has 2 cells for 3 headings"},
    {"t,x\n0,1\n1,<0.1\n", "a.csv:3: “<0.1” is not a number"},
    {"t,x\n0,1\none,2\n2,3\n", "a.csv:3: “one” is not a number"},
    {"t,x\nabout 1,2\n2,3\n", "a.csv:2: “about 1” is not a number"},
    {"t,x\n0,1\n2024-01-01,2\n", "a.csv:3: The times mix"},
    {"t,x\n0,1\n1,1e999\n", "a.csv:3: “1e999” is not a number"},
    {"t,x\n0,1\n1,\"2\n2,3\n", "a.csv:3: A quotation mark"},
    {"t,x\n", "no rows"},
    {"", "no rows"},
};

START_TEST(what_is_ambiguous_is_named_with_its_line) {
    g_autoptr(GError) error = NULL;
    g_autoptr(TlDataTable) table = read_series(faults[_i].text, &error);
    const char *message = table ? table->columns[1].fault : error->message;
    ck_assert_msg(message && strstr(message, faults[_i].message), "%s", message);
}
END_TEST

START_TEST(gaps_are_kept_apart_from_zeros) {
    g_autoptr(TlDataTable) table =
        read_series("t,air temp (°C),y\n0,NA,0\n1,,\n2,4\n,7,7\nTotal,4,0\n", NULL);
    ck_assert_str_eq(table->columns[1].name, "air_temp");
    ck_assert_uint_eq(table->row_count, 3);
    ck_assert(isnan(tl_data_table_values(table, 1)[0]) && isnan(tl_data_table_values(table, 1)[1]));
    ck_assert(tl_data_table_values(table, 2)[0] == 0 && isnan(tl_data_table_values(table, 2)[2]));
    ck_assert_ptr_nonnull(strstr(table->warning, "a.csv:5"));
}
END_TEST

START_TEST(a_comma_in_a_title_is_no_decimal_mark) {
    g_autoptr(TlDataTable) table = read_series("Flies, counted\nt;x\n1.125;2.375\n", NULL);
    ck_assert_double_eq(tl_data_table_values(table, 1)[0], 2.375);
}
END_TEST

START_TEST(a_doubtful_time_is_named) {
    g_autoptr(TlDataTable) first = read_series("t,x\nNA,1\n2,3\n", NULL);
    ck_assert_ptr_nonnull(strstr(first->warning, "a.csv:2"));
    static const char *const doubtful[] = {"x,day\n0,1\n2,3\n", "5,0\n3,1\n8,2\n1,3\n",
                                           "Reaction time\n0 1\n2 3\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(doubtful); i++) {
        g_autoptr(TlDataTable) swapped = read_series(doubtful[i], NULL);
        ck_assert_ptr_nonnull(strstr(swapped->warning, "put that column first"));
    }
}
END_TEST

START_TEST(labels_may_stand_before_the_time) {
    g_autoptr(TlDataTable) table = read_series("site;T;time\nnorth;20,5;3\nsouth;18;1\n", NULL);
    ck_assert_ptr_null(table->warning);
    ck_assert_str_eq(table->columns[2].name, "T");
    ck_assert_double_eq(tl_data_table_values(table, 0)[1], 3);
    ck_assert_double_eq(tl_data_table_values(table, 2)[1], 20.5);
}
END_TEST

START_TEST(a_matrix_keeps_its_order) {
    g_autoptr(TlDataTable) table =
        tl_data_table_read("3;1,5\n0;2\n", (TlDataOrigin){0}, TL_DATA_MATRIX, NULL);
    ck_assert_double_eq(tl_data_table_values(table, 0)[0], 3);
    ck_assert_double_eq(tl_data_table_values(table, 1)[0], 1.5);
    ck_assert_ptr_null(tl_data_table_read("1,2\n3\n", (TlDataOrigin){0}, TL_DATA_MATRIX, NULL));
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tcase_add_loop_test(cases, files_as_people_save_them_agree, 0, G_N_ELEMENTS(spellings));
    tcase_add_loop_test(cases, what_is_ambiguous_is_named_with_its_line, 0, G_N_ELEMENTS(faults));
    tcase_add_test(cases, gaps_are_kept_apart_from_zeros);
    tcase_add_test(cases, a_comma_in_a_title_is_no_decimal_mark);
    tcase_add_test(cases, a_doubtful_time_is_named);
    tcase_add_test(cases, labels_may_stand_before_the_time);
    tcase_add_test(cases, a_matrix_keeps_its_order);
}
