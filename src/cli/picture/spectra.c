/* A mosaic has a tile of bins for each position. A spectrogram is a single row of tiles, each one
 * bin wide, with frequency upwards; each channel has one. */
#include "view.h"

#include "units.h"

#include <math.h>
#include <stdlib.h>

enum { MOSAIC_SIDE = 1536, TILE_GOAL = 32, SPECTROGRAM_GOAL = 512 };

typedef struct tiling {
    cli_point bins, zoom; /* bins as they lie in a tile */
    size_t gap;
    cli_point pitch;
} tiling;

static tiling tiling_of(const cli_view *view)
{
    cli_point bins = view->bins;
    size_t zoom = cli_zoom(cli_larger(bins.y, bins.x), TILE_GOAL);
    tiling tiles = {.bins = bins, .zoom = {zoom, zoom}, .gap = 1};
    if (view->signal)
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
    size_t apart = view->problem->desc.hop[axis] ? 1 : view->problem->desc.window[axis];
    return fitting > apart ? fitting : apart;
}

int cli_spectra_steps(const cli_view *view, cli_point *steps, cli_error *error)
{
    if (cli_view_check_bins(view, error))
        return CLI_USAGE;
    size_t rank = view->problem->desc.rank;
    cli_point pitch = tiling_of(view).pitch;
    if (view->signal)
        *steps = (cli_point){1, cli_thinning(view->positions.x, CLI_SIGNAL_WIDTH)};
    else
        *steps = (cli_point){mosaic_step(view, rank - 2, view->positions.y, pitch.y),
                             mosaic_step(view, rank - 1, view->positions.x, pitch.x)};
    return CLI_OK;
}

static int caption_frequencies(const cli_view *view, size_t direction, const char *way,
                               cli_words *line, cli_error *error)
{
    size_t axis = view->problem->desc.rank - direction, bins;
    double *frequencies = NULL;
    int code = cli_result_scale(&frequencies, &bins, view->plan, axis, true, error);
    if (!code)
        cli_words_add(line, "%s: %s to %s %s", way, cli_number_words(frequencies[0], 3).text,
                      cli_number_words(frequencies[bins - 1], 3).text,
                      cli_frequency_unit(view->problem, axis, 1).text);
    free(frequencies);
    return code;
}

static int describe_frequencies(const cli_view *view, cli_figure *figure, cli_error *error)
{
    cli_words *lines = figure->caption;
    if (!view->signal) {
        int code = caption_frequencies(view, CLI_DOWN, "down", &lines[1], error);
        return code ? code : caption_frequencies(view, CLI_ACROSS, "across", &lines[2], error);
    }
    if (!cli_view_has_units(view))
        return caption_frequencies(view, CLI_ACROSS, "upwards", &lines[1], error);
    cli_axis *axis = &figure->down;
    int code = cli_view_axis(view, axis, CLI_ACROSS, true, error);
    for (size_t low = 0, high = axis->count; !code && low < --high; low++) {
        double value = axis->values[low];
        axis->values[low] = axis->values[high];
        axis->values[high] = value;
    }
    return code;
}

static void draw_tiles(const cli_view *view, cli_figure *figure, cli_point corner, size_t channel,
                       const cli_scale *scale)
{
    tiling tiles = tiling_of(view);
    size_t windows = view->positions.y / view->channels * view->positions.x;
    for (size_t window = 0; window < windows; window++) {
        size_t top = corner.y + window / view->positions.x * tiles.pitch.y;
        size_t left = corner.x + window % view->positions.x * tiles.pitch.x;
        for (size_t bin = 0; bin < view->result.window_values; bin++) {
            size_t y = view->signal ? tiles.bins.y - 1 - bin : bin / tiles.bins.x,
                   x = bin % tiles.bins.x;
            cli_canvas_fill(
                &figure->canvas, top + y * tiles.zoom.y, left + x * tiles.zoom.x, tiles.zoom.y,
                tiles.zoom.x,
                cli_scale_colour(scale, cli_view_value(view, channel * windows + window, bin)));
        }
    }
}

int cli_spectra_draw(const cli_view *view, cli_figure *figure, cli_error *error)
{
    swdft_output output = view->problem->desc.output;
    cli_words unit = cli_value_unit(view->problem, output);
    tiling tiles = tiling_of(view);
    figure->panels = view->channels;
    figure->height = view->positions.y / view->channels * tiles.pitch.y - tiles.gap;
    figure->width = view->positions.x * tiles.pitch.x - tiles.gap;
    figure->unit_width = cli_text_width(unit.text);
    int code = describe_frequencies(view, figure, error);
    if (code || (code = cli_view_position_axes(view, figure, error)) ||
        (code = cli_figure_start(figure, error)))
        return code;
    cli_scale scale;
    cli_view_scale(view, 0, view->result.window_values, output == SWDFT_OUTPUT_PHASE ? 2 * M_PI : 0,
                   output == SWDFT_OUTPUT_DB ? CLI_DB_DEPTH : INFINITY, &scale);
    for (size_t channel = 0; channel < view->channels; channel++) {
        cli_words title =
            cli_view_title(view, view->signal ? "spectrogram" : "local spectra", channel);
        cli_point corner = cli_figure_panel(figure, channel, title.text);
        cli_figure_bar(figure, corner, unit.text, &scale);
        draw_tiles(view, figure, corner, channel, &scale);
    }
    return CLI_OK;
}
