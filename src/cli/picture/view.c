#include "view.h"

#include <math.h>

double cli_view_value(const cli_view *view, size_t window, size_t which)
{
    size_t index = window * view->result.window_values + which;
    return view->result.type == SWDFT_FLOAT64 ? ((const double *)view->values)[index]
                                              : ((const float *)view->values)[index];
}

void cli_view_scale(const cli_view *view, size_t first, size_t count, double period, double depth,
                    cli_scale *scale)
{
    const cli_pairs *range = &view->options->range;
    double low = -period / 2, high = period / 2;
    if (range->count) {
        low = range->values[0][0];
        high = range->values[0][1];
    } else if (period == 0) {
        low = high = NAN; /* which fmin and fmax pass over */
        for (size_t window = 0; window < view->positions.y * view->positions.x; window++) {
            for (size_t which = first; which < first + count; which++) {
                double value = cli_view_value(view, window, which);
                if (isfinite(value)) {
                    low = fmin(low, value);
                    high = fmax(high, value);
                }
            }
        }
        low = fmax(low, high - depth);
    }
    /* Part of a circle has two different ends. */
    cli_scale_init(scale, low, high, period != 0 && !range->count);
}

size_t cli_zoom(size_t length, size_t goal)
{
    return length < goal ? goal / length : 1;
}

size_t cli_thinning(size_t length, size_t most)
{
    return (length - 1) / most + 1;
}
