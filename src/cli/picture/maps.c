/* A panel for each value of each feature: an image, or a curve for a 1D input. */
#include "view.h"

#include <math.h>

enum { MOST_PANELS = 64, PANEL_GOAL = 512, SHORT_SIDE = 256, CURVE_HEIGHT = 200, LEAST_HEIGHT = 2 };

static const struct {
    const char *unit;
    double period;
} kinds[] = {
    [SWDFT_FEATURE_PEAK_FREQUENCY] = {"cycles/sample", 0},
    [SWDFT_FEATURE_PEAK_POWER] = {"", 0},
    [SWDFT_FEATURE_PEAK_PHASE] = {"radians", 2 * M_PI},
    [SWDFT_FEATURE_POWER] = {"", 0},
    [SWDFT_FEATURE_BAND_POWER] = {"", 0},
    [SWDFT_FEATURE_CENTROID] = {"cycles/sample", 0},
    [SWDFT_FEATURE_ENTROPY] = {"bits", 0},
    [SWDFT_FEATURE_ORIENTATION] = {"radians", M_PI},
};

static bool is_signal(const cli_view *view)
{
    return view->problem->desc.rank == 1;
}

int cli_maps_steps(const cli_view *view, cli_point *steps, cli_error *error)
{
    size_t panels = view->result.window_values;
    if (panels > MOST_PANELS)
        return cli_fail(error, CLI_USAGE,
                        "a picture holds at most %d maps, not %zu: write .tif or .npy", MOST_PANELS,
                        panels);
    size_t side =
        (is_signal(view) ? CLI_SIGNAL_WIDTH : CLI_PICTURE_SIDE) / cli_figure_columns(panels);
    *steps =
        (cli_point){cli_thinning(view->positions.y, side), cli_thinning(view->positions.x, side)};
    /* One step for both axes keeps the proportions, unless it leaves only a sliver. */
    size_t step = steps->y > steps->x ? steps->y : steps->x;
    if (view->positions.y / step >= SHORT_SIDE && view->positions.x / step >= SHORT_SIDE)
        *steps = (cli_point){step, step};
    return CLI_OK;
}

static cli_words title_of(const cli_view *view, size_t index, size_t component)
{
    const swdft_feature *feature = &view->problem->features[index];
    size_t components = cli_feature_values(view->problem, index);
    cli_words title = {""};
    cli_words_add(&title, "%s", cli_feature_name(feature->kind));
    if (components == 2)
        cli_words_add(&title, component ? ", across" : ", down");
    else if (components > 2)
        cli_words_add(&title, ", axis %zu", component);
    if (feature->kind == SWDFT_FEATURE_POWER)
        return title;
    if (view->options->bands.count > 1)
        cli_words_add(&title, ", band %.3g:%.3g", feature->min_frequency, feature->max_frequency);
    if (view->options->sectors.count > 1)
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
static void draw_curve(const cli_view *view, cli_figure *figure, cli_point corner, size_t which,
                       const cli_scale *scale)
{
    size_t zoom = figure->width / view->positions.x;
    cli_canvas_fill(&figure->canvas, corner.y, corner.x, CURVE_HEIGHT, figure->width,
                    (cli_colour){{238, 238, 238}});
    for (size_t x = 0; x < view->positions.x; x++) {
        double value = cli_view_value(view, x, which);
        double fraction = isnan(value) ? 1 : cli_scale_fraction(scale, value);
        size_t height = LEAST_HEIGHT + (size_t)lround(fraction * (CURVE_HEIGHT - LEAST_HEIGHT));
        cli_canvas_fill(&figure->canvas, corner.y + CURVE_HEIGHT - height, corner.x + x * zoom,
                        height, zoom, cli_scale_colour(scale, value));
    }
}

int cli_maps_draw(const cli_view *view, cli_figure *figure, cli_error *error)
{
    const cli_problem *problem = view->problem;
    cli_point positions = view->positions;
    size_t zoom = cli_zoom(positions.y > positions.x ? positions.y : positions.x, PANEL_GOAL);
    figure->panels = view->result.window_values;
    figure->height = is_signal(view) ? CURVE_HEIGHT : positions.y * zoom;
    figure->width = positions.x * zoom;
    for (size_t i = 0; i < problem->desc.feature_count; i++) {
        size_t width = cli_text_width(title_of(view, i, cli_feature_values(problem, i) - 1).text);
        figure->title_width = width > figure->title_width ? width : figure->title_width;
    }
    if (cli_figure_start(figure, error))
        return CLI_FAILURE;
    for (size_t i = 0, which = 0; i < problem->desc.feature_count; i++) {
        swdft_feature_kind kind = problem->features[i].kind;
        for (size_t component = 0; component < cli_feature_values(problem, i);
             component++, which++) {
            cli_scale scale;
            cli_view_scale(view, which, 1, kinds[kind].period, INFINITY, &scale);
            cli_point corner = cli_figure_panel(figure, which, title_of(view, i, component).text,
                                                kinds[kind].unit, &scale);
            (is_signal(view) ? draw_curve : draw_image)(view, figure, corner, which, &scale);
        }
    }
    return CLI_OK;
}
