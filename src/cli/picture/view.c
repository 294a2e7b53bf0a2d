#include "view.h"

#include "units.h"

#include <complex.h>
#include <math.h>
#include <string.h>

double cli_view_value(const cli_view *view, size_t window, size_t which)
{
    size_t index = window * view->result.window_values + which;
    if (view->result.type == SWDFT_COMPLEX128)
        return 10 * log10(cabs(((const double complex *)view->values)[index]));
    if (view->result.type == SWDFT_COMPLEX64)
        return 10 * log10(cabs(((const float complex *)view->values)[index]));
    return view->result.type == SWDFT_FLOAT64 ? ((const double *)view->values)[index]
                                              : ((const float *)view->values)[index];
}

void cli_view_scale(const cli_view *view, size_t first, size_t count, double period, double depth,
                    cli_scale *scale)
{
    const cli_pairs *range = &view->problem->options->range;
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

bool cli_view_has_units(const cli_view *view)
{
    return view->problem->spacing[view->problem->batch_rank].step > 0;
}

int cli_view_axis(const cli_view *view, cli_axis *axis, size_t direction, bool frequencies,
                  cli_error *error)
{
    size_t index = view->problem->desc.rank - direction;
    const char *way = direction == CLI_DOWN ? "down" : "across";
    const char *unit = cli_length_unit(view->problem, index, 1);
    if (frequencies)
        cli_words_add(&axis->label, "%s (%s)", view->signal ? "frequency" : way,
                      cli_frequency_unit(view->problem, index, 1).text);
    else
        cli_words_add(&axis->label, "%s (%s)",
                      strcmp(unit, "s") == 0 ? "time"
                      : view->signal         ? "position"
                                             : way,
                      unit);
    return cli_result_scale(&axis->values, &axis->count, view->plan, index, frequencies, error);
}

int cli_view_position_axes(const cli_view *view, cli_figure *figure, cli_error *error)
{
    if (!cli_view_has_units(view))
        return CLI_OK;
    int code = cli_view_axis(view, &figure->across, CLI_ACROSS, false, error);
    return code || view->signal ? code : cli_view_axis(view, &figure->down, CLI_DOWN, false, error);
}

cli_words cli_view_title(const cli_view *view, const char *title, size_t channel)
{
    cli_words words = {""};
    cli_words_add(&words, "%s", title);
    if (view->channels > 1)
        cli_words_add(&words, ", channel %zu", channel);
    return words;
}

int cli_view_check_bins(const cli_view *view, cli_error *error)
{
    /* The one extra bin is that of a one-sided power of two. */
    if (cli_larger(view->bins.y, view->bins.x) <= CLI_PICTURE_SIDE + 1)
        return CLI_OK;
    return cli_fail(
        error, CLI_USAGE,
        "a picture holds at most %d bins on an axis: use a smaller window or --frequencies",
        CLI_PICTURE_SIDE + 1);
}

size_t cli_zoom(size_t length, size_t goal)
{
    return length < goal ? goal / length : 1;
}

size_t cli_thinning(size_t length, size_t most)
{
    return (length - 1) / most + 1;
}
