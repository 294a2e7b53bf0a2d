#include "problem.h"

#include "inverse.h"

#include <stdlib.h>

const swdft_synthesis *cli_problem_synthesis(const cli_problem *problem)
{
    return problem->options->synthesis.count ? &problem->synthesis : NULL;
}

int cli_problem_plan(swdft_plan **plan, cli_problem *problem, cli_error *error)
{
    const cli_options *options = problem->options;
    const swdft_desc *desc = &problem->desc;
    const swdft_synthesis *synthesis = cli_problem_synthesis(problem);
    if (cli_makes_cross(options)) {
        swdft_cross cross =
            options->command == CLI_COMMAND_CSD ? SWDFT_CROSS_CSD : SWDFT_CROSS_COHERENCE;
        return cli_check(swdft_plan_cross(plan, desc, cross, problem->batch_rank), error);
    }
    if (options->average)
        return cli_check(swdft_plan_average(plan, desc, problem->batch_rank), error);
    if (options->rule.given)
        return cli_check(swdft_plan_filter(plan, desc, &problem->rule, synthesis), error);
    if (options->command != CLI_COMMAND_INVERSE)
        return cli_check(swdft_plan_create(plan, desc), error);
    swdft_layout layout = {.size = sizeof layout};
    int code = cli_check(swdft_plan_inverse(plan, desc, synthesis), error);
    if (!code)
        code = cli_check(swdft_plan_layout(*plan, &layout), error);
    return code ? code : cli_inverse_fit(&problem->input, desc, &layout, error);
}

size_t cli_problem_items(const cli_problem *problem)
{
    size_t items = 1;
    for (size_t axis = 0; axis < problem->desc.rank; axis++)
        items *= problem->desc.window[axis] == 1 ? problem->desc.shape[axis] : 1;
    return items;
}

int cli_problem_estimate_sigma(cli_problem *problem, size_t plane, cli_error *error)
{
    const size_t items = cli_problem_items(problem);
    if (!problem->sigmas && !(problem->sigmas = calloc(items, sizeof *problem->sigmas)))
        return cli_fail(error, CLI_FAILURE, "out of memory");
    for (size_t item = 0; item < items; item++) {
        swdft_desc one = problem->desc;
        const char *first = cli_array_plane(&problem->input, plane);
        for (size_t axis = one.rank, rest = item; axis-- > 0;) {
            if (one.window[axis] != 1)
                continue;
            first += (ptrdiff_t)(rest % one.shape[axis]) * problem->strides[axis];
            rest /= one.shape[axis];
            one.shape[axis] = 1;
        }
        int code = cli_check(swdft_estimate_noise(&one, first, &problem->sigmas[item]), error);
        if (code)
            return code;
    }
    return CLI_OK;
}

swdft_job cli_problem_job(const cli_problem *problem)
{
    const double *given = problem->options->rule.sigmas;
    return (swdft_job){.size = sizeof(swdft_job),
                       .second = problem->second.data,
                       .alphas = problem->alphas,
                       .sigmas = given ? given : problem->sigmas};
}

size_t cli_feature_values(const cli_problem *problem, size_t feature)
{
    return sw_feature_value_count(&problem->features[feature],
                                  problem->desc.rank - problem->batch_rank);
}
