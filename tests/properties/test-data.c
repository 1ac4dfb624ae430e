/* Random tables, saved with random habits. */
#include "base/number.h"
#include "model/data/attach.h"
#include "model/data/data.h"
#include "properties/dice.h"
#include "solver/solver.h"

enum {
    MOST_ROWS = 9,
    MOST_COLUMNS = 4,
    TABLES_FOR_A_SEED = 200,
};

typedef struct {
    const char *delimiter, *line_end, *minus, *gap;
    const char *point, *thousands;
    int decimals;
    bool quotes, has_headings, has_title, has_units, has_comments, is_reversed;
} Habits;

typedef struct {
    double cells[MOST_ROWS][MOST_COLUMNS];
    int row_count, column_count;
} Sheet;

static Habits choose_habits(GRand *random) {
    static const char *const delimiters[] = {",", ", ", ";", "\t", " | ", "   "};
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    static const char *const gaps[] = {"NA", "NaN", "#N/A", "-", "?", ""};
    static const char *const marks[][2] = {{".", ""},  {".", ""},  {",", ""},
                                           {".", ","}, {",", "."}, {",", "\u00a0"}};
    const int mark = tl_test_roll(random, G_N_ELEMENTS(marks));
    Habits habits = {.point = marks[mark][0], .thousands = marks[mark][1]};
    habits.delimiter = TL_TEST_PICK(random, delimiters);
    habits.line_end = TL_TEST_PICK(random, line_ends);
    habits.minus = tl_test_roll(random, 4) ? "-" : "−";
    habits.gap = gaps[tl_test_roll(random, G_N_ELEMENTS(gaps) - (habits.delimiter[1] == ' '))];
    /* Without decimals, nothing shows that 1.048 is over a thousand. */
    habits.decimals = *habits.thousands ? 1 + tl_test_roll(random, 4) : tl_test_roll(random, 5);
    habits.quotes = tl_test_roll(random, 5) == 0 ||
                    (habits.delimiter[0] == ',' && (*habits.point == ',' || *habits.thousands));
    habits.has_headings = tl_test_roll(random, 4) > 0;
    habits.has_title = habits.has_headings && tl_test_roll(random, 4) == 0;
    habits.has_units = habits.has_headings && tl_test_roll(random, 4) == 0;
    habits.has_comments = tl_test_roll(random, 4) == 0;
    habits.is_reversed = tl_test_roll(random, 4) == 0;
    return habits;
}

/* The first and last rows have no gaps: a lone number above a table is taken for its title. */
static Sheet fill_sheet(GRand *random, int decimals) {
    Sheet sheet = {.row_count = 2 + tl_test_roll(random, MOST_ROWS - 1)};
    sheet.column_count = 2 + tl_test_roll(random, MOST_COLUMNS - 1);
    const double scale = pow(10, decimals);
    const int reach = (int)pow(10, 1 + tl_test_roll(random, 8));
    for (int row = 0, time = -tl_test_roll(random, 2) * reach; row < sheet.row_count; row++) {
        time += 1 + tl_test_roll(random, reach);
        sheet.cells[row][0] = time / scale;
        for (int column = 1; column < sheet.column_count; column++)
            sheet.cells[row][column] =
                row % (sheet.row_count - 1) > 0 && tl_test_roll(random, 8) == 0
                    ? NAN
                    : g_rand_int_range(random, -reach, reach) / scale;
    }
    return sheet;
}

static void write_number(GString *text, const Habits *habits, double value) {
    if (isnan(value)) {
        g_string_append(text, habits->gap);
        return;
    }
    g_autofree char *digits = g_strdup_printf("%0*ld", habits->decimals + 1,
                                              lround(fabs(value) * pow(10, habits->decimals)));
    g_string_append(text, value < 0 ? habits->minus : "");
    for (int i = 0, whole = (int)strlen(digits) - habits->decimals; digits[i]; i++) {
        if (i == whole)
            g_string_append(text, habits->point);
        else if (i > 0 && i < whole && (whole - i) % 3 == 0)
            g_string_append(text, habits->thousands);
        g_string_append_c(text, digits[i]);
    }
}

/* Of `words`, unless that is NULL. */
static void write_row(GString *text, const Habits *habits, int count, const char *const *words,
                      const double *values) {
    for (int column = 0; column < count; column++) {
        g_string_append(text, column > 0 ? habits->delimiter : "");
        g_string_append(text, habits->quotes ? "\"" : "");
        if (words)
            g_string_append(text, words[column]);
        else
            write_number(text, habits, values[column]);
        g_string_append(text, habits->quotes ? "\"" : "");
    }
    g_string_append(text, habits->line_end);
}

static const char *const headings[MOST_COLUMNS] = {"time", "count", "T_2", "größe"};

static char *write_sheet(const Sheet *sheet, const Habits *habits) {
    static const char *const units[MOST_COLUMNS] = {"(d)", "[1/m²]", "(°C)", "(mm)"};
    GString *text = g_string_new(NULL);
    if (habits->has_title)
        g_string_append_printf(text, "Flies, as counted in 1957%s", habits->line_end);
    if (habits->has_headings)
        write_row(text, habits, sheet->column_count, headings, NULL);
    if (habits->has_units)
        write_row(text, habits, sheet->column_count, units, NULL);
    for (int row = 0; row < sheet->row_count; row++) {
        if (habits->has_comments && row == 1)
            g_string_append_printf(text, "# 2,5; paused%1$s%1$s", habits->line_end);
        write_row(text, habits, sheet->column_count, NULL,
                  sheet->cells[habits->is_reversed ? sheet->row_count - 1 - row : row]);
    }
    return g_string_free(text, FALSE);
}

/* 1,234 has two readings. */
static bool may_be_ambiguous(const Habits *habits) {
    return habits->decimals == 3 && *habits->point == ',';
}

static void assert_column(const TlDataTable *table, const Sheet *sheet, int column,
                          const char *text) {
    for (int row = 0; row < sheet->row_count; row++) {
        const double found = tl_data_table_values(table, column)[row];
        const double written = sheet->cells[row][column];
        ck_assert_msg(found == written || (isnan(found) && isnan(written)), "%g for %g in\n%s",
                      found, written, text);
    }
}

START_TEST(a_table_is_read_exactly_unless_it_has_two_readings) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    for (int i = 0; i < TABLES_FOR_A_SEED; i++) {
        const Habits habits = choose_habits(random);
        const Sheet sheet = fill_sheet(random, habits.decimals);
        g_autofree char *text = write_sheet(&sheet, &habits);
        g_autoptr(GError) error = NULL;
        g_autoptr(TlDataTable) table =
            tl_data_table_read(text, (TlDataOrigin){"a.csv", 0}, TL_DATA_SERIES, &error);
        ck_assert_msg(table || may_be_ambiguous(&habits), "%s\n%s", error->message, text);
        if (!table)
            continue;
        ck_assert_msg((int)table->row_count == sheet.row_count &&
                          (int)table->column_count == sheet.column_count &&
                          (!table->warning || habits.is_reversed),
                      "%zu by %zu, %s:\n%s", table->row_count, table->column_count, table->warning,
                      text);
        for (int column = 0; column < sheet.column_count; column++) {
            const TlDataColumn *read = &table->columns[column];
            ck_assert_msg(!read->fault || may_be_ambiguous(&habits), "%s\n%s", read->fault, text);
            ck_assert_msg(!habits.has_headings || g_str_equal(read->name, headings[column]) ||
                              g_strcmp0(read->alias, headings[column]) == 0,
                          "%s in\n%s", read->name, text);
            if (!read->fault)
                assert_column(table, &sheet, column, text);
        }
    }
}
END_TEST

/* Straight lines give the trapezoidal sum, and held values the sum of rectangles. */
START_TEST(an_input_is_integrated_exactly) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    g_autoptr(GString) text = g_string_new("data \"\"\"\nt,u\n0,0\n");
    const bool is_held = _i % 2;
    double time = 0, value = 0, area = 0;
    for (int row = 2 + tl_test_roll(random, 300); row > 0; row--) {
        const double width = pow(10, g_rand_double_range(random, -6, 0));
        const double next = g_rand_double_range(random, -1, 1);
        area += width * (is_held ? value : (value + next) / 2);
        time += width;
        value = next;
        g_string_append_printf(text, "%s,%s\n", tl_number_exact(time).text,
                               tl_number_exact(value).text);
    }
    g_string_append_printf(text, "\"\"\" %s\nx' = u; x(0) = 0; time 0 to %s; method reference",
                           is_held ? "step" : "", tl_number_exact(time).text);
    g_autoptr(TlExperiment) experiment = tl_test_experiment(text->str);
    g_autoptr(TlSolver) solver = tl_solver_new(experiment, (size_t[]){0}, 1);
    double found = NAN;
    ck_assert_uint_eq(tl_solver_sample(solver, &time, 1, (double *[]){&found}, NULL), 1);
    ck_assert_double_eq_tol(found, area, 1e-10);
}
END_TEST

static const char *const awkward_headings[] = {"πr", "sin", "ẋ", "2nd count", "x", "error"};

START_TEST(any_heading_can_be_observed_and_an_empty_column_is_not) {
    g_autoptr(TlExperiment) experiment = tl_test_experiment("x' = y; y' = 1; history x = 0, y = 0");
    g_autofree char *text = g_strdup_printf("t,none,%s\n0,NA,1\n1,NA,2\n", awkward_headings[_i]);
    g_autoptr(TlDataTable) table =
        tl_data_table_read(text, (TlDataOrigin){0}, TL_DATA_SERIES, NULL);
    g_autofree TlColumnUse *uses = tl_guess_column_uses(experiment->model, table);
    const TlAttachment attachment = {.table = table, .content = text, .uses = uses};
    g_autofree char *attached = tl_attach_data(experiment, NULL, &attachment, NULL);
    g_autoptr(TlExperiment) observed = tl_test_experiment(attached);
    ck_assert_uint_eq(tl_model_observation_count(observed->model), 1);
    ck_assert_str_eq(tl_model_observation(observed->model, 0)->heading, awkward_headings[_i]);
}
END_TEST

void tl_test_add_cases(TCase *cases) {
    tl_test_add_property(cases, a_table_is_read_exactly_unless_it_has_two_readings, 5);
    tcase_add_loop_test(cases, any_heading_can_be_observed_and_an_empty_column_is_not, 0,
                        G_N_ELEMENTS(awkward_headings));
    tl_test_add_property(cases, an_input_is_integrated_exactly, 6);
}
