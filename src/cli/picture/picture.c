#include "picture.h"

#include "view.h"

static cli_point last_two(size_t rank, const size_t *sizes)
{
    return (cli_point){rank > 1 ? sizes[rank - 2] : 1, sizes[rank - 1]};
}

static int make_view(cli_view *view, const cli_problem *problem, const cli_options *options,
                     const swdft_plan *plan, cli_error *error)
{
    swdft_layout layout = {.size = sizeof layout};
    int code = cli_check(swdft_plan_layout(plan, &layout), error);
    if (code)
        return code;
    for (size_t axis = 0; axis + 2 < layout.rank; axis++)
        if (layout.positions[axis] > 1 || (layout.bins[axis] > 1 && !problem->desc.feature_count))
            return cli_fail(
                error, CLI_USAGE,
                "a picture shows one or two axes, but the input is %s: write .tif or .npy",
                cli_shape_words(layout.rank, problem->desc.shape).text);
    *view = (cli_view){
        .problem = problem,
        .options = options,
        .plan = plan,
        .result = cli_result_of(problem, &layout),
        .positions = last_two(layout.rank, layout.positions),
        .bins = last_two(layout.rank, layout.bins),
    };
    return CLI_OK;
}

static void lengthen_hop(size_t *hop, size_t factor)
{
    *hop = (*hop ? *hop : 1) * factor;
}

int cli_picture_adapt(cli_problem *problem, const cli_options *options, cli_error *error)
{
    swdft_desc *desc = &problem->desc;
    if (!desc->feature_count) {
        if (desc->output == SWDFT_OUTPUT_COMPLEX)
            desc->output = SWDFT_OUTPUT_DB;
        /* The negative half of a real signal's spectrogram only mirrors the other. */
        desc->onesided |= desc->rank == 1 && !desc->shift && !desc->frequencies[0] &&
                          !cli_type_is_complex(desc->type);
        desc->shift = 1;
    }
    swdft_plan *plan;
    cli_view view;
    cli_point steps;
    int code = cli_check(swdft_plan_create(&plan, desc), error);
    if (!code)
        code = make_view(&view, problem, options, plan, error);
    if (!code)
        code = (desc->feature_count ? cli_maps_steps : cli_spectra_steps)(&view, &steps, error);
    swdft_plan_destroy(plan);
    if (code)
        return code;
    lengthen_hop(&desc->hop[desc->rank - 1], steps.x);
    if (desc->rank > 1)
        lengthen_hop(&desc->hop[desc->rank - 2], steps.y);
    return CLI_OK;
}

int cli_picture_draw(cli_canvas *canvas, const cli_problem *problem, const cli_options *options,
                     const swdft_plan *plan, const void *values, cli_error *error)
{
    const swdft_desc *desc = &problem->desc;
    cli_view view;
    int code = make_view(&view, problem, options, plan, error);
    if (code)
        return code;
    view.values = values;
    cli_figure figure = {.panels = 1};
    size_t shown = desc->rank > 1 ? 2 : 1;
    cli_words_add(&figure.caption[0], "window %s, hop %s",
                  cli_shape_words(options->window.count, options->window.values).text,
                  cli_shape_words(shown, desc->hop + desc->rank - shown).text);
    code = (desc->feature_count ? cli_maps_draw : cli_spectra_draw)(&view, &figure, error);
    *canvas = figure.canvas;
    return code;
}
