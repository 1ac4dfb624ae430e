#include "plot/layout/sheet.h"

#include "base/number.h"
#include "plot/drawing/text.h"

#include <math.h>
#include <string.h>

/* In font sizes. */
#define SMALLEST_TYPE 0.68
#define TIGHTEST_ROW 1.3
#define LOOSEST_ROW 1.9
#define TIGHTEST_GAP 0.9
#define LOOSEST_GAP 2.6

typedef struct {
    double whole, fraction; /* the widest parts of numbers, before and from the point */
    double width;
} Column;

typedef struct {
    const TlCanvas *canvas;
    const TlSheet *sheet;
    size_t row_count, shown_count;
    double size;
    Column *columns;
} Setting;

/* Two thirds down, one row stands for those left out. */
static const char *cell_at(const Setting *setting, size_t shown_row, size_t column) {
    const size_t hidden = setting->row_count - setting->shown_count;
    const size_t gap_row = setting->shown_count * 2 / 3;
    if (hidden > 0 && shown_row == gap_row)
        return "⋮";
    const size_t row = shown_row > gap_row ? shown_row + hidden : shown_row;
    const size_t index = row * setting->sheet->column_count + column;
    const GPtrArray *cells = setting->sheet->cells;
    return index < cells->len && cells->pdata[index] ? cells->pdata[index] : "";
}

static TlText set_cell(const Setting *setting, const char *cell, double max_width) {
    return tl_text_plain(setting->canvas, cell,
                         (TlTextStyle){.size = setting->size, .max_width = max_width});
}

/* Of a number's part before its point; NaN for other text. */
static double width_of_whole(const Setting *setting, const char *cell) {
    double value;
    if (!tl_number_parse_typed(cell, &value))
        return NAN;
    g_autofree char *whole = g_strndup(cell, strcspn(cell, ".e"));
    return set_cell(setting, whole, 0).width;
}

/* Returns the sum of their widths. */
static double measure_columns(Setting *setting) {
    double total = 0;
    for (size_t j = 0; j < setting->sheet->column_count; j++) {
        Column column = {0};
        for (size_t row = 0; row < setting->shown_count; row++) {
            const char *cell = cell_at(setting, row, j);
            const double width = set_cell(setting, cell, 0).width,
                         whole = width_of_whole(setting, cell);
            column.whole = fmax(column.whole, whole);
            column.fraction = fmax(column.fraction, width - whole);
            column.width = fmax(column.width, fmax(width, column.whole + column.fraction));
        }
        setting->columns[j] = column;
        total += column.width;
    }
    return total;
}

static void draw_cell(const Setting *setting, const char *cell, const Column *column,
                      TlPoint left) {
    TlText text = set_cell(setting, cell, 0);
    const double numbers = column->whole + column->fraction;
    double indent = (column->width - numbers) / 2 + column->whole - width_of_whole(setting, cell);
    if (text.width > column->width + 0.01)
        text = set_cell(setting, cell, fmax(column->width, 1));
    if (isnan(indent) || numbers > column->width)
        indent = (column->width - text.width) / 2;
    tl_text_draw(setting->canvas, &text, (TlPoint){left.x + indent, left.y - text.height / 2},
                 tl_style_ink(&setting->canvas->style, TL_INK_TRUE_SOLUTION));
}

static void draw_table(const Setting *setting, TlBox box, double gap) {
    const TlCanvas *canvas = setting->canvas;
    const TlSheet *sheet = setting->sheet;
    const double row_height = tl_box_height(box) / (double)setting->shown_count;
    const TlColour rule = tl_style_grey(&canvas->style, 0.6);
    const bool has_header = sheet->rule_below_row == 1;
    for (size_t row = 0; row < setting->shown_count; row++) {
        const double top = box.top + (double)row * row_height, bottom = top + row_height;
        if (has_header && row > 0 && row % 2 == 0)
            tl_canvas_fill(canvas,
                           tl_canvas_snap_box(canvas, (TlBox){box.left, top, box.right, bottom}),
                           tl_style_ink(&canvas->style, TL_INK_TRUE_SOLUTION), 0.045);
        double x = box.left;
        for (size_t j = 0; j < sheet->column_count; j++) {
            draw_cell(setting, cell_at(setting, row, j), &setting->columns[j],
                      (TlPoint){x + gap / 2, top + row_height / 2});
            x += setting->columns[j].width + gap;
            if (row == 0 && j + 1 == sheet->rule_after_column)
                tl_canvas_rule(canvas, (TlBox){x, box.top, x, box.bottom}, rule);
        }
        const size_t hidden =
            row >= setting->shown_count * 2 / 3 ? setting->row_count - setting->shown_count : 0;
        if (row + hidden + 1 == sheet->rule_below_row ||
            (has_header && row + 1 == setting->shown_count))
            tl_canvas_rule(canvas, (TlBox){box.left, bottom, box.right, bottom}, rule);
    }
}

void tl_sheet_draw(const TlCanvas *canvas, const TlSheet *sheet, TlBox room) {
    const double em = canvas->style.font_size, width = tl_box_width(room),
                 height = tl_box_height(room);
    if (!sheet->cells || sheet->cells->len == 0 || width <= 0 || height < TIGHTEST_ROW * em)
        return;
    g_autofree Column *columns = g_new(Column, sheet->column_count);
    const size_t row_count = (sheet->cells->len + sheet->column_count - 1) / sheet->column_count;
    const size_t most_rows = (size_t)(height / (TIGHTEST_ROW * SMALLEST_TYPE * em));
    Setting setting = {canvas, sheet, row_count, MIN(row_count, most_rows), 0, columns};
    const double rows = (double)setting.shown_count, count = (double)sheet->column_count;

    /* Sizes go in steps, since each one loads a font. Cut numbers are worse than small ones. */
    int steps = (int)(25 * fmin(1, height / (rows * TIGHTEST_ROW * em)) + 1e-9);
    double total, needed;
    for (;; steps = MAX(10, MIN(steps - 1, (int)(steps * width / needed)))) {
        setting.size = steps / 25.0;
        total = measure_columns(&setting);
        needed = total + count * TIGHTEST_GAP * setting.size * em;
        if (needed <= width || steps <= 10)
            break;
    }
    if (needed > width) {
        for (size_t j = 0; j < sheet->column_count; j++)
            columns[j].width *= width / needed;
        total *= width / needed;
    }
    const double gap = fmin((width - total) / count, LOOSEST_GAP * setting.size * em);
    const double table_width = total + count * gap;
    const double table_height = fmin(height, rows * LOOSEST_ROW * setting.size * em);
    const double left = room.left + (width - table_width) / 2;
    const double top = room.top + fmin((height - table_height) / 3, em);
    draw_table(&setting, (TlBox){left, top, left + table_width, top + table_height}, gap);
}
