#include "problem.h"

#include "inverse.h"

#include <float.h>

const swdft_synthesis *cli_problem_synthesis(const cli_problem *problem)
{
    return problem->options->synthesis.count ? &problem->synthesis : NULL;
}

int cli_problem_plan(swdft_plan **plan, cli_problem *problem, cli_error *error)
{
    const cli_options *options = problem->options;
    const swdft_desc *desc = &problem->desc;
    const swdft_synthesis *synthesis = cli_problem_synthesis(problem);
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

bool cli_problem_lacks_sigma(const cli_problem *problem)
{
    const swdft_rule *asked = &problem->options->rule.values;
    return asked->kind == SWDFT_RULE_DENOISE && asked->sigma == 0;
}

int cli_problem_estimate_sigma(cli_problem *problem, size_t plane, cli_error *error)
{
    double sigma = 0;
    int code = cli_check(
        swdft_estimate_noise(&problem->desc, cli_array_plane(&problem->input, plane), &sigma),
        error);
    /* 0 would ask for an estimate again. */
    problem->rule.sigma = sigma > 0 ? sigma : DBL_MIN;
    return code;
}

size_t cli_feature_values(const cli_problem *problem, size_t feature)
{
    return sw_feature_value_count(&problem->features[feature],
                                  problem->desc.rank - problem->batch_rank);
}
