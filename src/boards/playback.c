#include "boards/playback.h"

/* At normal speed the eye can follow one oscillation in this time. */
static const double seconds_per_peak = 1.5;
static const double shortest_seconds = 10, longest_seconds = 600;
static const double trail_seconds = 1.4;

static size_t count_peaks(const TlLayer *layer) {
    const double *y = &g_array_index(layer->y, double, layer->first);
    size_t peaks = 0;
    for (size_t i = 1; i + 1 < layer->count; i++)
        peaks += y[i] > y[i - 1] && y[i] >= y[i + 1];
    return peaks;
}

double tl_playback_duration(const TlScene *scene) {
    for (size_t slot = 0; scene && slot < TL_MAX_PANELS; slot++) {
        const TlPlot *plot = scene->plots[slot];
        double peaks = -1;
        for (guint i = 0; plot && i < plot->layers->len; i++) {
            const TlLayer *layer = g_ptr_array_index(plot->layers, i);
            if (tl_layer_is_followed(layer))
                peaks = fmax(peaks, 0) + (double)count_peaks(layer);
        }
        if (peaks >= 0)
            return CLAMP(peaks * seconds_per_peak, shortest_seconds, longest_seconds);
    }
    return 0;
}

static double delayed_instant(const TlScene *scene, double instant) {
    if (!scene->instants || !scene->delayed_instants || scene->instants->len == 0)
        return NAN;
    const double *times = (const double *)scene->instants->data;
    size_t low = 0, high = scene->instants->len - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (times[middle] < instant)
            low = middle + 1;
        else
            high = middle;
    }
    return instant - (times[low] - g_array_index(scene->delayed_instants, double, low));
}

TlPlayhead tl_playback_at(const TlScene *scene, double fraction, double duration) {
    const double span = scene->experiment->end - scene->experiment->start;
    const double instant = scene->experiment->start + span * fraction;
    return (TlPlayhead){instant, delayed_instant(scene, instant), span * trail_seconds / duration};
}
