/* A mosaic has a tile of bins for each position. A spectrogram is a single row of tiles, each one
 * bin wide, with frequency upwards. */
#include "view.h"

#include <math.h>
#include <stdlib.h>

enum { MOSAIC_SIDE = 1536, TILE_GOAL = 32, SPECTROGRAM_GOAL = 512, DB_DEPTH = 80 };

typedef struct tiling {
    cli_point bins, zoom; /* bins as they lie in a tile */
    size_t gap;
    cli_point pitch;
} tiling;

static bool is_spectrogram(const cli_view *view)
{
    return view->problem->desc.rank == 1;
}

static tiling tiling_of(const cli_view *view)
{
    cli_point bins = view->bins;
    size_t zoom = cli_zoom(bins.y > bins.x ? bins.y : bins.x, TILE_GOAL);
    tiling tiles = {.bins = bins, .zoom = {zoom, zoom}, .gap = 1};
    if (is_spectrogram(view))
        tiles = (tiling){.bins = {bins.x, 1},
                         .zoom = {cli_zoom(bins.x, SPECTROGRAM_GOAL),
                                  cli_zoom(view->positions.x, CLI_SIGNAL_WIDTH)}};
    tiles.pitch = (cli_point){tiles.bins.y * tiles.zoom.y + tiles.gap,
                              tiles.bins.x * tiles.zoom.x + tiles.gap};
    return tiles;
}

/* Without a hop from the user, tiles show windows that do not overlap. */
static size_t mosaic_step(const cli_view *view, size_t axis, size_t positions, size_t pitch)
{
    size_t fitting = cli_thinning(positions, cli_zoom(pitch, MOSAIC_SIDE));
    size_t apart = view->options->hop.count ? 1 : view->problem->desc.window[axis];
    return fitting > apart ? fitting : apart;
}

int cli_spectra_steps(const cli_view *view, cli_point *steps, cli_error *error)
{
    /* The one extra bin is that of a one-sided power of two. */
    if (view->bins.y > CLI_PICTURE_SIDE + 1 || view->bins.x > CLI_PICTURE_SIDE + 1)
        return cli_fail(
            error, CLI_USAGE,
            "a picture holds at most %d bins on an axis: use a smaller window or --frequencies",
            CLI_PICTURE_SIDE + 1);
    size_t rank = view->problem->desc.rank;
    cli_point pitch = tiling_of(view).pitch;
    if (is_spectrogram(view))
        *steps = (cli_point){1, cli_thinning(view->positions.x, CLI_SIGNAL_WIDTH)};
    else
        *steps = (cli_point){mosaic_step(view, rank - 2, view->positions.y, pitch.y),
                             mosaic_step(view, rank - 1, view->positions.x, pitch.x)};
    return CLI_OK;
}

static int caption_frequencies(const cli_view *view, size_t axis, size_t bins,
                               const char *direction, cli_words *line, cli_error *error)
{
    double *frequencies = calloc(bins, sizeof *frequencies);
    if (!frequencies)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    int code = cli_check(swdft_plan_frequencies(view->plan, axis, frequencies), error);
    cli_words_add(line, "%s: %.3g to %.3g cycles/sample", direction, frequencies[0],
                  frequencies[bins - 1]);
    free(frequencies);
    return code;
}

static int caption(const cli_view *view, cli_words *lines, cli_error *error)
{
    size_t last = view->problem->desc.rank - 1;
    if (is_spectrogram(view))
        return caption_frequencies(view, last, view->bins.x, "upwards", &lines[1], error);
    int code = caption_frequencies(view, last - 1, view->bins.y, "down", &lines[1], error);
    return code ? code : caption_frequencies(view, last, view->bins.x, "across", &lines[2], error);
}

int cli_spectra_draw(const cli_view *view, cli_figure *figure, cli_error *error)
{
    swdft_output output = view->problem->desc.output;
    tiling tiles = tiling_of(view);
    figure->height = view->positions.y * tiles.pitch.y - tiles.gap;
    figure->width = view->positions.x * tiles.pitch.x - tiles.gap;
    int code = caption(view, figure->caption, error);
    if (code || (code = cli_figure_start(figure, error)))
        return code;
    cli_scale scale;
    cli_view_scale(view, 0, view->result.window_values, output == SWDFT_OUTPUT_PHASE ? 2 * M_PI : 0,
                   output == SWDFT_OUTPUT_DB ? DB_DEPTH : INFINITY, &scale);
    const char *unit = output == SWDFT_OUTPUT_DB      ? "dB"
                       : output == SWDFT_OUTPUT_PHASE ? "phase, radians"
                                                      : cli_output_name(output);
    cli_point corner = cli_figure_panel(
        figure, 0, is_spectrogram(view) ? "spectrogram" : "local spectra", unit, &scale);
    for (size_t window = 0; window < view->positions.y * view->positions.x; window++) {
        size_t top = corner.y + window / view->positions.x * tiles.pitch.y;
        size_t left = corner.x + window % view->positions.x * tiles.pitch.x;
        for (size_t bin = 0; bin < view->result.window_values; bin++) {
            size_t y = is_spectrogram(view) ? tiles.bins.y - 1 - bin : bin / tiles.bins.x,
                   x = bin % tiles.bins.x;
            cli_canvas_fill(&figure->canvas, top + y * tiles.zoom.y, left + x * tiles.zoom.x,
                            tiles.zoom.y, tiles.zoom.x,
                            cli_scale_colour(&scale, cli_view_value(view, window, bin)));
        }
    }
    return CLI_OK;
}
