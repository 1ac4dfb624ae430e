#include "boards/bifurcations/chaos-plots.h"

#include "analysis/oscillation/period.h"
#include "analysis/oscillation/spectrum.h"
#include "base/i18n.h"
#include "base/number.h"
#include "boards/bifurcations/axes.h"
#include "engine/tape.h"
#include "plot/data/scale.h"

#include <float.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum {
    FIRST_SHOWN_SAMPLE = 4,  /* estimates from fewer say nothing */
    MAXIMA_IN_A_PIECE = 160, /* of the spectrum, at most: it then tells period 32 from 16 */
    NOISY_PIECES = 16,       /* at least, whose mean is steady enough to read */
    HARMONICS = 4,           /* of the strongest frequency, at least */
};

/* A cycle's points differ only by interpolation, which an axis must not blow up into a pattern. So
 * it spans at least this share of the quantity's range. */
static const double NARROWEST_AXIS = 0.01;

/* Beside the highest peak. Further down lie only leakage and rounding. */
static const TlRange DECIBELS = {-110, 5};
static const double DECIBEL_STEP = 30; /* in which the axis shortens, so that it stays steady */

static const char *symbol_of(const TlRecordedRun *run, size_t column) {
    return run->experiment->model->quantities[run->recording->quantities[column]].symbol;
}

/* The value to the decimal place of its uncertainty, but to at most four digits. */
static char *describe_exponent(const char *symbol, TlExponent exponent) {
    if (isnan(exponent.value))
        return g_strdup_printf(_("%s is lost in rounding"), symbol);
    if (isinf(exponent.uncertainty))
        return g_strdup_printf(_("%s is undecided"), symbol);
    const double doubt = fmax(exponent.uncertainty, 1e-4 * fabs(exponent.value));
    const double unit = doubt > 0 ? pow(10, floor(log10(doubt / 0.9))) : 1;
    return g_strdup_printf("%s = %s ± %s", symbol,
                           tl_number_shown(round(exponent.value / unit) * unit + 0.0, 6).text,
                           tl_number_shown(ceil(doubt / unit) * unit, 1).text);
}

static const char *verdict_on(TlExponent largest) {
    if (tl_exponent_is_made_by_step(largest))
        return _("Undecided: the largest changes when h is halved. Use a smaller step");
    if (largest.value > largest.uncertainty)
        return _("The largest is positive: nearby orbits diverge");
    if (largest.value < -largest.uncertainty)
        return _("The largest is negative: nearby orbits converge");
    return _("The largest cannot be told from 0, as on a cycle");
}

void tl_lyapunov_plot_fill(TlPlot *plot, const TlGrowth *growth) {
    static const char *const symbols[] = {"λ₁", "λ₂", "λ₃"};
    const char *names[] = {"t", "exponent1", "exponent2", "exponent3", NULL};
    const size_t count = MIN(growth->count, G_N_ELEMENTS(symbols));
    names[1 + count] = NULL;
    plot->table = tl_table_new(names);
    TlExponent exponents[G_N_ELEMENTS(symbols)] = {0};
    for (size_t i = 0; i < count; i++)
        exponents[i] = tl_growth_exponent(growth, i);
    const double dimension = tl_kaplan_yorke_dimension(exponents, count);
    plot->subtitle = dimension > 0 ? g_strdup_printf(_("%s. Kaplan–Yorke dimension %s"),
                                                     verdict_on(exponents[0]),
                                                     tl_number_shown(dimension, 3).text)
                                   : g_strdup(verdict_on(exponents[0]));
    tl_axis_show_symbol(&plot->x, "t");
    tl_axis_show_symbol(&plot->y, "λ");
    tl_plot_add(plot, TL_LAYER_RULE_Y, TL_INK_GUIDE, NULL);

    TlLayer *lines[G_N_ELEMENTS(symbols)];
    char *labels[G_N_ELEMENTS(symbols) + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        lines[i] = tl_plot_add(plot, TL_LAYER_LINE, (TlInk)(TL_INK_FIRST + i), NULL);
        lines[i]->label = labels[i] = describe_exponent(symbols[i], exponents[i]);
        lines[i]->dash = (TlDash)(TL_DASH_SOLID + i);
        lines[i]->is_subject = i == 0;
    }
    plot->description = g_strjoinv("; ", labels);
    TlRange leading = {0, 0};
    for (size_t sample = FIRST_SHOWN_SAMPLE; sample < TL_GROWTH_SAMPLES; sample++) {
        double row[1 + G_N_ELEMENTS(symbols)] = {growth->times[sample]};
        for (size_t i = 0; i < count; i++) {
            row[1 + i] = tl_growth_exponent_until(growth, i, sample + 1);
            tl_layer_add_point(lines[i], row[0], row[1 + i]);
            if (i + 1 < count)
                leading = (TlRange){fmin(leading.low, row[1 + i]), fmax(leading.high, row[1 + i])};
        }
        tl_table_add_row(plot->table, row);
    }
    /* A strongly negative last exponent would flatten the others; the legend has its value. */
    const double last = exponents[count - 1].value;
    const double spread = leading.high - leading.low;
    lines[count - 1]->is_backdrop = spread > 0 && last < leading.low - 10 * spread;
}

/* The few points of a cycle are drawn larger than a cloud's. */
static TlLayer *add_dots(TlPlot *plot, const TlRecordedRun *run) {
    const double period = tl_period_of_peaks(&g_array_index(run->peaks, TlPeak, 0), run->peaks->len,
                                             0, (double)run->recording->count);
    TlLayer *dots = tl_plot_add(plot, TL_LAYER_POINTS, TL_INK_FIRST, NULL);
    dots->marker = TL_MARKER_DOT;
    dots->weight = period >= 1 && isfinite(period) ? 1.1 : 0.5;
    dots->is_subject = true;
    return dots;
}

static void keep_wide(TlAxis *axis, const GArray *shown, const TlRecordedRun *run, size_t column) {
    const TlRange whole = tl_values_range(run->recording->columns[column], run->recording->count);
    const TlRange part = tl_values_range(&g_array_index(shown, double, 0), shown->len);
    const double least = NARROWEST_AXIS * fmin(whole.high - whole.low, 10 * fabs(part.high));
    const double middle = part.low / 2 + part.high / 2;
    axis->is_fixed = part.high - part.low < least;
    axis->range = (TlRange){middle - least, middle + least};
}

static void tabulate_points(TlPlot *plot, const TlLayer *dots, const char *x_name,
                            const char *y_name) {
    plot->table = tl_table_new((const char *[]){x_name, y_name, NULL});
    for (size_t i = 0; i < dots->count; i++)
        tl_table_add_row(plot->table, (double[]){g_array_index(dots->x, double, i),
                                                 g_array_index(dots->y, double, i)});
}

/* A coordinate of the section: a column, some time ago. */
typedef struct {
    size_t column;
    double lag;
} Coordinate;

/* For delay coordinates: the model's first constant delay, else a quarter of a turn. */
static double embedding_lag(const TlRecordedRun *run, size_t crossing_count) {
    const TlExperiment *experiment = run->experiment;
    const double duration = run->recording->spacing * (double)run->recording->count;
    for (size_t i = 0; i < experiment->model->delay_count; i++) {
        const TlDelay *delay = &experiment->model->delays[i];
        if (delay->kind != TL_DELAY_CONSTANT)
            continue;
        const double lag = tl_evaluate_once(experiment->model->graph, delay->lag, experiment->start,
                                            experiment->parameters);
        if (lag > run->recording->spacing && lag < duration / 8)
            return lag;
    }
    return tl_number_round(duration / (double)MAX(crossing_count, 8) / 4, 2);
}

/* Other states while there are some, and then the watched quantity's own past. */
static Coordinate coordinate_of(const TlRecordedRun *run, size_t index, double lag, TlAxis *axis) {
    axis->is_symbol = true;
    if (index + 1 < run->recording->column_count) {
        axis->label = g_strdup(symbol_of(run, index + 1));
        return (Coordinate){index + 1, 0};
    }
    const Coordinate past = {0, lag * (double)(index + 2 - run->recording->column_count)};
    axis->label =
        g_strdup_printf("%s(t − %s)", symbol_of(run, 0), tl_number_shown(past.lag, 4).text);
    return past;
}

static double read_coordinate(const TlTrajectory *recording, Coordinate coordinate,
                              double position) {
    return tl_section_value(recording, coordinate.column,
                            position - coordinate.lag / recording->spacing);
}

/* The mean, rounded as far as the size of the oscillation allows, so that it can be typed. */
static double mean_level(const TlTrajectory *recording) {
    const double mean = gsl_stats_mean(recording->columns[0], 1, recording->count);
    const TlRange range = tl_values_range(recording->columns[0], recording->count);
    const double unit = pow(10, floor(log10((range.high - range.low) / 20)));
    return unit > 0 ? round(mean / unit) * unit + 0.0 : mean;
}

void tl_section_plot_fill(TlPlot *plot, const TlRecordedRun *run) {
    const TlTrajectory *recording = run->recording;
    const double level = isnan(run->level) ? mean_level(recording) : run->level;
    const TlNumberText level_text = tl_number_shown(level, 8);
    g_autoptr(GArray) crossings = tl_section_crossings(recording, 0, level);
    const double lag = embedding_lag(run, crossings->len);
    const Coordinate across = coordinate_of(run, 0, lag, &plot->x);
    const Coordinate up = coordinate_of(run, 1, lag, &plot->y);
    TlLayer *dots = add_dots(plot, run);
    for (guint i = 0; i < crossings->len; i++) {
        const double position = g_array_index(crossings, double, i);
        const double x = read_coordinate(recording, across, position);
        const double y = read_coordinate(recording, up, position);
        if (isfinite(x) && isfinite(y))
            tl_layer_add_point(dots, x, y);
    }
    if (dots->count == 0) {
        plot->message = g_strdup_printf(_("After the transient, %s does not rise through %s."),
                                        symbol_of(run, 0), level_text.text);
        return;
    }
    keep_wide(&plot->x, dots->x, run, across.column);
    keep_wide(&plot->y, dots->y, run, up.column);
    tabulate_points(plot, dots, plot->x.label, plot->y.label);
    plot->subtitle = g_strdup_printf(_("The moments when %s rises through %s"), symbol_of(run, 0),
                                     level_text.text);
    plot->description =
        g_strdup_printf(_("%s against %s at the crossings, which number %s."), plot->y.label,
                        plot->x.label, tl_number_count(dots->count).text);
}

void tl_return_map_plot_fill(TlPlot *plot, const TlRecordedRun *run) {
    TlLayer *diagonal = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_GUIDE, NULL);
    diagonal->is_backdrop = true;
    diagonal->dash = TL_DASH_DASHED;
    diagonal->weight = 0.7;
    TlLayer *dots = add_dots(plot, run);
    for (guint i = 1; i < run->peaks->len; i++)
        tl_layer_add_point(dots, g_array_index(run->peaks, TlPeak, i - 1).value,
                           g_array_index(run->peaks, TlPeak, i).value);
    keep_wide(&plot->x, dots->x, run, 0);
    keep_wide(&plot->y, dots->y, run, 0);
    const TlRange range = tl_values_range(&g_array_index(dots->x, double, 0), dots->count);
    const double reach = range.high - range.low + plot->x.range.high - plot->x.range.low;
    tl_layer_add_point(diagonal, range.low - reach, range.low - reach);
    tl_layer_add_point(diagonal, range.high + reach, range.high + reach);

    plot->x.label = g_strdup(_("maximum"));
    plot->y.label = g_strdup(_("next maximum"));
    plot->subtitle =
        g_strdup_printf(_("Each maximum of %s against the one before"), symbol_of(run, 0));
    plot->description =
        g_strdup_printf(_("The maxima of %s number %s, and lie between %s and %s."),
                        symbol_of(run, 0), tl_number_count(run->peaks->len).text,
                        tl_number_shown(range.low, 4).text, tl_number_shown(range.high, 4).text);
    tabulate_points(plot, dots, "maximum", "next");
}

/* How many bins hold the first harmonics and a `share` of the power. */
static size_t bins_worth_showing(const TlSpectrum *spectrum, double strongest, double share) {
    const size_t count = spectrum->densities->len;
    const double *densities = &g_array_index(spectrum->densities, double, 0);
    const double total = gsl_stats_mean(densities, 1, count) * (double)count;
    size_t bins = 0;
    for (double sum = 0; bins < count; sum += densities[bins++]) {
        if (sum > share * total &&
            g_array_index(spectrum->frequencies, double, bins) > (HARMONICS + 0.5) * strongest)
            break;
    }
    /* On to the next trough, so that the plot does not end halfway up a line. */
    const size_t most = MIN(count, 2 * bins);
    while (bins < most && densities[bins] > densities[bins - 1])
        bins++;
    while (bins < most && densities[bins] < densities[bins - 1])
        bins++;
    return bins;
}

void tl_spectrum_plot_fill(TlPlot *plot, const TlRecordedRun *run) {
    const TlTrajectory *recording = run->recording;
    const bool has_noise = run->experiment->model->noise_term_count > 0;
    g_auto(TlSpectrum) spectrum =
        tl_spectrum_of(recording->columns[0], recording->count, recording->spacing,
                       has_noise ? recording->count / NOISY_PIECES
                                 : recording->count / run->peaks->len * MAXIMA_IN_A_PIECE);
    const double strongest = tl_spectrum_strongest(&spectrum);
    if (!isfinite(strongest)) {
        plot->message = g_strdup(_("The run has too few finite values for a spectrum."));
        return;
    }
    TlLayer *line = tl_plot_add(plot, TL_LAYER_LINE, TL_INK_FIRST, NULL);
    line->weight = 0.7;
    line->is_subject = true;
    plot->table = tl_table_new((const char *[]){"frequency", "density", NULL});
    const size_t bins = bins_worth_showing(&spectrum, strongest, has_noise ? 0.98 : 0.999);
    const TlRange powers = tl_values_range(&g_array_index(spectrum.densities, double, 0), bins);
    for (size_t bin = 0; bin < bins; bin++) {
        const double row[] = {g_array_index(spectrum.frequencies, double, bin),
                              g_array_index(spectrum.densities, double, bin)};
        tl_table_add_row(plot->table, row);
        tl_layer_add_point(line, row[0], 10 * log10(fmax(row[1] / powers.high, DBL_MIN)));
    }
    plot->x.label = g_strdup(_("frequency"));
    plot->y.label = g_strdup(_("power (dB)"));
    tl_axis_fix(&plot->x, 0, g_array_index(spectrum.frequencies, double, bins - 1));
    const double unused = fmax(10 * log10(powers.low / powers.high) - DECIBELS.low, 0);
    tl_axis_fix(&plot->y, DECIBELS.low + DECIBEL_STEP * floor(unused / DECIBEL_STEP),
                DECIBELS.high);
    if (!tl_spectrum_has_line(&spectrum))
        plot->subtitle =
            g_strdup_printf(_("The power of %s is spread, with no sharp line"), symbol_of(run, 0));
    else
        plot->subtitle = g_strdup_printf(_("%s is strongest at the frequency %s, a period of %s"),
                                         symbol_of(run, 0), tl_number_shown(strongest, 3).text,
                                         tl_number_shown(1 / strongest, 3).text);
    plot->description = g_strdup(plot->subtitle);
}
