/* A panel for each value of each feature: an image, or a curve for each channel of a signal. */
#include "view.h"

#include "units.h"

#include <math.h>

enum { PANEL_GOAL = 512, SHORT_SIDE = 256, CURVE_HEIGHT = 200, LEAST_HEIGHT = 2 };

int cli_maps_steps(const cli_view *view, cli_point *steps, cli_error *error)
{
    size_t panels = view->result.window_values * view->channels;
    if (panels > CLI_MOST_PANELS)
        return cli_fail(error, CLI_USAGE,
                        "a picture holds at most %d maps, not %zu: write .tif or .npy",
                        CLI_MOST_PANELS, panels);
    size_t side = (view->signal ? CLI_SIGNAL_WIDTH : CLI_PICTURE_SIDE) / cli_figure_columns(panels);
    *steps =
        (cli_point){cli_thinning(view->positions.y, side), cli_thinning(view->positions.x, side)};
    /* One step for both axes keeps the proportions, unless it leaves only a sliver. */
    size_t step = steps->y > steps->x ? steps->y : steps->x;
    if (view->positions.y / step >= SHORT_SIDE && view->positions.x / step >= SHORT_SIDE)
        *steps = (cli_point){step, step};
    return CLI_OK;
}

static cli_words window_unit(const cli_view *view)
{
    return cli_frequency_unit(view->problem, view->problem->batch_rank,
                              view->problem->options->window.count);
}

static cli_words range_words(const cli_view *view, double low, double high)
{
    cli_words words = cli_number_words(low, 3);
    cli_words_add(&words, ":%s", cli_number_words(high, 3).text);
    if (cli_view_has_units(view))
        cli_words_add(&words, " %s", window_unit(view).text);
    return words;
}

static cli_words unit_of(const cli_view *view, swdft_feature_kind kind, size_t component)
{
    const sw_feature_row *row = &sw_feature_rows[kind];
    if (row->is_frequency)
        return row->width == SW_WIDTH_AXES
                   ? cli_frequency_unit(view->problem, view->problem->batch_rank + component, 1)
                   : window_unit(view);
    if (row->is_power && view->problem->desc.scaling)
        return cli_value_unit(view->problem, SWDFT_OUTPUT_POWER);
    return cli_spelling(row->unit ? row->unit : "");
}

static cli_words title_of(const cli_view *view, size_t index, size_t component)
{
    const swdft_feature *feature = &view->problem->features[index];
    size_t components = cli_feature_values(view->problem, index);
    cli_words title = cli_spelling(sw_feature_rows[feature->kind].name);
    if (sw_feature_has_rings(feature))
        cli_words_add(
            &title, ", %s",
            range_words(view, feature->edges[component], feature->edges[component + 1]).text);
    else if (components == 2)
        cli_words_add(&title, component ? ", across" : ", down");
    else if (components > 2)
        cli_words_add(&title, ", axis %zu", component);
    if (!SW_FEATURE_USES(feature->kind, min_frequency))
        return title;
    if (view->problem->options->bands.count > 1)
        cli_words_add(&title, ", band %s",
                      range_words(view, feature->min_frequency, feature->max_frequency).text);
    if (view->problem->options->sectors.count > 1)
        cli_words_add(&title, ", %.3g deg", feature->sector_angle * 180 / M_PI);
    return title;
}

static void draw_image(const cli_view *view, cli_figure *figure, cli_point corner, size_t which,
                       const cli_scale *scale)
{
    size_t zoom = figure->width / view->positions.x;
    for (size_t y = 0; y < view->positions.y; y++)
        for (size_t x = 0; x < view->positions.x; x++)
            cli_canvas_fill(
                &figure->canvas, corner.y + y * zoom, corner.x + x * zoom, zoom, zoom,
                cli_scale_colour(scale, cli_view_value(view, y * view->positions.x + x, which)));
}

/* The colour repeats the height, so the bar below serves as the vertical axis. */
static void draw_curve(const cli_view *view, cli_figure *figure, cli_point corner, size_t channel,
                       size_t which, const cli_scale *scale)
{
    size_t zoom = figure->width / view->positions.x;
    cli_canvas_fill(&figure->canvas, corner.y, corner.x, CURVE_HEIGHT, figure->width, CLI_PAPER);
    for (size_t x = 0; x < view->positions.x; x++) {
        double value = cli_view_value(view, channel * view->positions.x + x, which);
        double fraction = isnan(value) ? 1 : cli_scale_fraction(scale, value);
        size_t height = LEAST_HEIGHT + (size_t)lround(fraction * (CURVE_HEIGHT - LEAST_HEIGHT));
        cli_canvas_fill(&figure->canvas, corner.y + CURVE_HEIGHT - height, corner.x + x * zoom,
                        height, zoom, cli_scale_colour(scale, value));
    }
}

/* `which` counts all values of a window, and `component` those of one feature. */
static void draw_value(const cli_view *view, cli_figure *figure, size_t feature, size_t component,
                       size_t which)
{
    swdft_feature_kind kind = view->problem->features[feature].kind;
    cli_words title = title_of(view, feature, component);
    cli_scale scale;
    cli_view_scale(view, which, 1, sw_feature_rows[kind].period, INFINITY, &scale);
    for (size_t channel = 0; channel < view->channels; channel++) {
        cli_point corner = cli_figure_panel(figure, which * view->channels + channel,
                                            cli_view_title(view, title.text, channel).text);
        cli_figure_bar(figure, corner, unit_of(view, kind, component).text, &scale);
        if (view->signal)
            draw_curve(view, figure, corner, channel, which, &scale);
        else
            draw_image(view, figure, corner, which, &scale);
    }
}

int cli_maps_draw(const cli_view *view, cli_figure *figure, cli_error *error)
{
    const cli_problem *problem = view->problem;
    cli_point positions = view->positions;
    size_t zoom =
        cli_zoom(view->signal ? positions.x : cli_larger(positions.y, positions.x), PANEL_GOAL);
    figure->panels = view->result.window_values * view->channels;
    figure->columns = cli_figure_columns(figure->panels);
    figure->height = view->signal ? CURVE_HEIGHT : positions.y * zoom;
    figure->width = positions.x * zoom;
    for (size_t i = 0; i < problem->desc.feature_count; i++) {
        for (size_t component = 0; component < cli_feature_values(problem, i); component++) {
            cli_words title =
                cli_view_title(view, title_of(view, i, component).text, view->channels - 1);
            cli_words unit = unit_of(view, problem->features[i].kind, component);
            figure->title_width = cli_larger(figure->title_width, cli_text_width(title.text));
            figure->unit_width = cli_larger(figure->unit_width, cli_text_width(unit.text));
        }
    }
    int code = cli_view_position_axes(view, figure, error);
    if (code || (code = cli_figure_start(figure, error)))
        return code;
    for (size_t i = 0, which = 0; i < problem->desc.feature_count; i++)
        for (size_t component = 0; component < cli_feature_values(problem, i); component++)
            draw_value(view, figure, i, component, which++);
    return CLI_OK;
}
