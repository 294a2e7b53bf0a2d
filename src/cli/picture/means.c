/* An average: curves over frequency, all in one panel, or an image of the frequency plane for each
 * mean. Here the view's positions are the means. */
#include "view.h"

#include "units.h"

#include <math.h>
#include <stdlib.h>

enum { PLOT_HEIGHT = 400, PLOT_WIDTH = 960, PLANE_GOAL = 512, CURVE_DEPTH = 120, STROKE = 2 };

/* A cross-spectrum is shown by its magnitude. */
static bool in_decibels(const cli_problem *problem)
{
    return problem->desc.output == SWDFT_OUTPUT_DB || problem->options->command == CLI_COMMAND_CSD;
}

static const char *title_of(const cli_problem *problem)
{
    return problem->options->command == CLI_COMMAND_CSD         ? "mean cross-spectrum"
           : problem->options->command == CLI_COMMAND_COHERENCE ? "coherence"
                                                                : "mean spectrum";
}

/* Keeps the highest and lowest points off the frame, and gives a flat or empty plot a range. */
static void widen(cli_scale *scale)
{
    if (isnan(scale->low))
        scale->low = scale->high = 0;
    double margin = scale->high > scale->low ? scale->high / 25 - scale->low / 25
                                             : fmax(fabs(scale->low) / 2, 1);
    scale->low -= margin;
    scale->high += margin;
}

static int describe_values(cli_axis *axis, const cli_scale *scale, cli_words label,
                           cli_error *error)
{
    *axis = (cli_axis){PLOT_HEIGHT, calloc(PLOT_HEIGHT, sizeof(double)), label};
    if (!axis->values)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    for (size_t y = 0; y < PLOT_HEIGHT; y++)
        axis->values[y] = scale->high + (scale->low - scale->high) * (double)y / (PLOT_HEIGHT - 1);
    return CLI_OK;
}

static void draw_line(cli_canvas *canvas, cli_point from, cli_point to, cli_colour colour)
{
    double down = (double)to.y - (double)from.y, across = (double)to.x - (double)from.x;
    size_t steps = (size_t)fmax(fmax(fabs(down), fabs(across)), 1);
    for (size_t i = 0; i <= steps; i++) {
        double part = (double)i / (double)steps;
        cli_canvas_fill(canvas, (size_t)((double)from.y + part * down),
                        (size_t)((double)from.x + part * across), STROKE, STROKE, colour);
    }
}

static void draw_curve(const cli_view *view, cli_canvas *canvas, cli_point corner, size_t mean,
                       const cli_scale *scale)
{
    cli_colour colour = cli_channel_colour(mean);
    cli_point last = {0}; /* no pixel of a panel: there is nothing to join */
    for (size_t bin = 0; bin < view->bins.x; bin++) {
        double value = cli_view_value(view, mean, bin);
        if (isnan(value)) {
            last = (cli_point){0};
            continue;
        }
        cli_point point = {
            corner.y +
                (size_t)lround((1 - cli_scale_fraction(scale, value)) * (PLOT_HEIGHT - STROKE)),
            corner.x + (size_t)(((double)bin + 0.5) / (double)view->bins.x * (PLOT_WIDTH - 1))};
        draw_line(canvas, last.y ? last : point, point, colour);
        last = point;
    }
}

static int draw_curves(const cli_view *view, cli_figure *figure, cli_error *error)
{
    const cli_problem *problem = view->problem;
    cli_scale scale;
    cli_view_scale(view, 0, view->bins.x, 0, in_decibels(problem) ? CURVE_DEPTH : INFINITY, &scale);
    if (!problem->options->range.count)
        widen(&scale);
    figure->height = PLOT_HEIGHT;
    figure->width = PLOT_WIDTH;
    int code = describe_values(&figure->down, &scale, cli_value_unit(problem, problem->desc.output),
                               error);
    if (code || (code = cli_view_axis(view, &figure->across, CLI_ACROSS, true, error)) ||
        (code = cli_figure_start(figure, error)))
        return code;
    cli_point corner = cli_figure_panel(figure, 0, title_of(problem));
    cli_canvas_fill(&figure->canvas, corner.y, corner.x, PLOT_HEIGHT, PLOT_WIDTH, CLI_PAPER);
    for (size_t mean = 0; mean < view->channels; mean++)
        draw_curve(view, &figure->canvas, corner, mean, &scale);
    if (view->channels > 1)
        cli_figure_legend(figure, corner, view->channels);
    return CLI_OK;
}

static int draw_planes(const cli_view *view, cli_figure *figure, cli_error *error)
{
    swdft_output output = view->problem->desc.output;
    cli_words unit = cli_value_unit(view->problem, output);
    cli_point bins = view->bins;
    size_t zoom = cli_zoom(cli_larger(bins.y, bins.x), PLANE_GOAL);
    figure->panels = view->channels;
    figure->columns = cli_figure_columns(view->channels);
    figure->height = bins.y * zoom;
    figure->width = bins.x * zoom;
    figure->unit_width = cli_text_width(unit.text);
    int code = cli_view_axis(view, &figure->down, CLI_DOWN, true, error);
    if (code || (code = cli_view_axis(view, &figure->across, CLI_ACROSS, true, error)) ||
        (code = cli_figure_start(figure, error)))
        return code;
    cli_scale scale;
    cli_view_scale(view, 0, bins.y * bins.x, 0,
                   in_decibels(view->problem) ? CLI_DB_DEPTH : INFINITY, &scale);
    for (size_t mean = 0; mean < view->channels; mean++) {
        cli_point corner = cli_figure_panel(
            figure, mean, cli_view_title(view, title_of(view->problem), mean).text);
        cli_figure_bar(figure, corner, unit.text, &scale);
        for (size_t bin = 0; bin < bins.y * bins.x; bin++)
            cli_canvas_fill(&figure->canvas, corner.y + bin / bins.x * zoom,
                            corner.x + bin % bins.x * zoom, zoom, zoom,
                            cli_scale_colour(&scale, cli_view_value(view, mean, bin)));
    }
    return CLI_OK;
}

/* Every window counts, so no hop is lengthened. */
int cli_means_steps(const cli_view *view, cli_point *steps, cli_error *error)
{
    *steps = (cli_point){1, 1};
    if (view->problem->options->window.count > 2 || !view->channels)
        return cli_fail(error, CLI_USAGE,
                        "a picture shows up to %d means, of windows of one or two axes: write "
                        ".npy, .tif or .csv",
                        CLI_MOST_CHANNELS);
    return view->signal ? CLI_OK : cli_view_check_bins(view, error);
}

int cli_means_draw(const cli_view *view, cli_figure *figure, cli_error *error)
{
    return (view->signal ? draw_curves : draw_planes)(view, figure, error);
}
