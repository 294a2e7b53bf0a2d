#include "names.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

cli_words cli_axis_words(const cli_problem *problem, size_t moved)
{
    cli_words words = {""};
    size_t axis = problem->order.own[moved], from_last = problem->desc.rank - 1 - axis;
    char letter = problem->input.axes[axis];
    if (!*problem->input.axes && problem->desc.rank > 1 && from_last < 3)
        letter = "xyz"[from_last];
    if (letter && letter != '?')
        cli_words_add(&words, " %c", letter);
    else if (problem->desc.rank > 1)
        cli_words_add(&words, " axis %zu", axis);
    return words;
}

static cli_words name_of(const cli_problem *problem, const swdft_feature *feature, size_t value)
{
    const sw_feature_row *row = &sw_feature_rows[feature->kind];
    cli_words words = cli_spelling(row->name);
    if (row->width == SW_WIDTH_AXES)
        cli_words_add(&words, "%s", cli_axis_words(problem, problem->batch_rank + value).text);
    if (sw_feature_has_rings(feature))
        cli_words_add(&words, " %g:%g", feature->edges[value], feature->edges[value + 1]);
    if (!SW_FEATURE_USES(feature->kind, min_frequency))
        return words;
    if (problem->options->bands.count)
        cli_words_add(&words, " band %g:%g", feature->min_frequency, feature->max_frequency);
    if (problem->options->sectors.count)
        cli_words_add(&words, " sector %gdeg:%gdeg", feature->sector_angle * 180 / M_PI,
                      feature->sector_width * 180 / M_PI);
    return words;
}

int cli_name_values(cli_problem *problem, cli_error *error)
{
    size_t features = problem->desc.feature_count;
    double values = 0;
    for (size_t i = 0; i < features; i++)
        values += (double)cli_feature_values(problem, i);
    if (cli_check_memory(values * sizeof(cli_name), error))
        return cli_fail(error, CLI_FAILURE, "a list of %.0f values for each window is %s", values,
                        error->message);
    cli_name *name = problem->names = calloc((size_t)values, sizeof *name);
    if (!name)
        return cli_fail(error, CLI_FAILURE, "out of memory");
    for (size_t i = 0; i < features; i++)
        for (size_t value = 0; value < cli_feature_values(problem, i); value++, name++)
            snprintf(name->text, sizeof name->text, "%.*s", (int)sizeof name->text - 1,
                     name_of(problem, &problem->features[i], value).text);
    return CLI_OK;
}
