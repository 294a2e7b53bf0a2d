#include "results.h"

#include "options/padding.h"

#include <stdlib.h>
#include <string.h>

int cli_result_layout(swdft_layout *layout, const cli_problem *problem, const swdft_plan *plan,
                      cli_error *error)
{
    *layout = (swdft_layout){.size = sizeof *layout};
    int code = cli_check(swdft_plan_layout(plan, layout), error);
    for (size_t axis = problem->batch_rank; problem->options->average && axis < layout->rank;
         axis++)
        layout->positions[axis] = 1;
    if (code || !cli_makes_samples(problem->options))
        return code;
    cli_order_restore(&problem->order, problem->desc.shape, layout->positions);
    layout->window_values = 1;
    layout->window_bytes = cli_type_size(layout->type);
    return CLI_OK;
}

bool cli_result_is_reordered(const cli_problem *problem)
{
    return problem->order.moved && cli_makes_samples(problem->options);
}

bool cli_result_leaves_ground(const cli_problem *problem)
{
    const cli_order *order = &problem->order;
    return order->moved && !cli_makes_samples(problem->options) &&
           (order->own[order->rank - 1] != order->rank - 1 ||
            order->own[order->rank - 2] != order->rank - 2);
}

static void locate(cli_result *result, const cli_problem *problem)
{
    const swdft_desc *desc = &problem->desc;
    const cli_array *input = &problem->input;
    bool samples = cli_makes_samples(problem->options);
    for (size_t axis = 0; axis < desc->rank; axis++) {
        result->hop[axis] = samples || !desc->hop[axis] ? 1 : desc->hop[axis];
        size_t middle = samples ? 0 : sw_pad_first_centre(desc->pad[axis], desc->window[axis]);
        result->centre[axis] = (double)middle;
    }
    if (problem->options->command == CLI_COMMAND_INVERSE)
        return;
    for (size_t axis = 0; axis < desc->rank; axis++)
        result->axes[axis] = input->axes[samples ? axis : problem->order.own[axis]];
    if (input->rank >= 2 && cli_geo_is_known(&input->geo) && !cli_result_leaves_ground(problem))
        result->geo = &input->geo;
}

cli_result cli_result_of(const cli_problem *problem, const swdft_layout *layout)
{
    bool means = problem->options->average;
    size_t rank = means ? problem->batch_rank : layout->rank;
    cli_result result = {.rank = rank, .position_rank = rank, .type = layout->type, .means = means};
    memcpy(result.shape, layout->positions, sizeof layout->positions);
    size_t features = problem->desc.feature_count;
    if (features) {
        for (size_t i = 0; i < features; i++)
            result.window_values += cli_feature_values(problem, i);
        if (features > 1 || sw_feature_has_rings(problem->features) ||
            sw_feature_rows[problem->features->kind].width == SW_WIDTH_AXES)
            result.shape[result.rank++] = result.window_values;
    } else if (cli_makes_samples(problem->options)) {
        result.window_values = 1;
    } else {
        result.window_values = layout->window_values;
        for (size_t axis = problem->batch_rank; axis < layout->rank; axis++)
            result.shape[result.rank++] = layout->bins[axis];
    }
    result.window_bytes = result.window_values * cli_type_size(result.type);
    result.bytes = layout->output_bytes / layout->window_bytes * result.window_bytes;
    result.names = problem->names;
    result.pages = problem->options->pages;
    if (!means)
        locate(&result, problem);
    return result;
}

void cli_result_pack(const cli_problem *problem, const cli_result *result, void *values,
                     size_t windows)
{
    if (!problem->batch_rank || !problem->desc.feature_count)
        return;
    size_t size = cli_type_size(result->type);
    char *to = values;
    const char *from = values;
    for (size_t window = 0; window < windows; window++) {
        for (size_t i = 0; i < problem->desc.feature_count; i++) {
            size_t bytes = cli_feature_values(problem, i) * size;
            if (sw_feature_rows[problem->features[i].kind].width == SW_WIDTH_AXES)
                from += problem->batch_rank * size;
            memmove(to, from, bytes);
            to += bytes;
            from += bytes;
        }
    }
}

int cli_result_scale(double **values, size_t *count, const swdft_plan *plan, size_t axis,
                     bool frequencies, cli_error *error)
{
    swdft_layout layout = {.size = sizeof layout};
    int code = cli_check(swdft_plan_layout(plan, &layout), error);
    if (code)
        return code;
    *count = frequencies ? layout.bins[axis] : layout.positions[axis];
    if (!(*values = calloc(*count, sizeof **values)))
        return cli_fail(error, CLI_FAILURE, "out of memory");
    return cli_check(
        (frequencies ? swdft_plan_frequencies : swdft_plan_coordinates)(plan, axis, *values),
        error);
}
