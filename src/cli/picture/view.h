/* What the two kinds of picture share. A 1D input is viewed as a single row. */
#ifndef SWDFT_CLI_VIEW_H
#define SWDFT_CLI_VIEW_H

#include "figure.h"
#include "problem.h"

#define CLI_PICTURE_SIDE 4096 /* the most pixels of data along either side */
#define CLI_SIGNAL_WIDTH 1536 /* the most positions of a 1D input */

typedef struct cli_view {
    const cli_problem *problem;
    const cli_options *options;
    const swdft_plan *plan;
    cli_result result;
    cli_point positions, bins;
    const void *values; /* null while the hop is chosen */
} cli_view;

/* Value number `which` of the window with this row-major index. */
double cli_view_value(const cli_view *view, size_t window, size_t which);

/* The scale for `count` values of each window from `first` on: the user's range; or one period
 * around 0 if `period` is not 0; or the finite values' range, cut to at most `depth`. */
void cli_view_scale(const cli_view *view, size_t first, size_t count, double period, double depth,
                    cli_scale *scale);

/* The whole factor, at least 1, that brings `length` closest to `goal` from below. */
size_t cli_zoom(size_t length, size_t goal);

/* The least step that leaves at most `most` of `length` positions. */
size_t cli_thinning(size_t length, size_t most);

/* Each kind first says which positions it shows, as a step per axis, and then draws them. */
int cli_maps_steps(const cli_view *view, cli_point *steps, cli_error *error);
int cli_maps_draw(const cli_view *view, cli_figure *figure, cli_error *error);
int cli_spectra_steps(const cli_view *view, cli_point *steps, cli_error *error);
int cli_spectra_draw(const cli_view *view, cli_figure *figure, cli_error *error);

#endif
