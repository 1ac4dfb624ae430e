#include "analysis/sweep/ranges.h"

bool tl_sweep_parameter_ranges(const TlModel *model, const TlSweepAxis *axes, size_t axis_count,
                               TlParameterRange *ranges, GError **error) {
    for (size_t i = 0; i < axis_count; i++)
        if (!tl_parameter_range_of(model, axes[i].setting, axes[i].low, axes[i].high, &ranges[i],
                                   error))
            return false;
    return true;
}
