#include "losses.h"

#include "lines.h"

#include <unistd.h>

bool cli_losses_are_told(const cli_problem *problem)
{
    return !problem->desc.feature_count || (!problem->options->quiet && isatty(STDERR_FILENO));
}

void cli_losses_add(swdft_losses *total, const swdft_losses *part)
{
    total->windows += part->windows;
    total->omitted_windows += part->omitted_windows;
    total->unfiltered_samples += part->unfiltered_samples;
    total->weak_samples += part->weak_samples;
}

static const char *remedy_for_holes(const cli_problem *problem)
{
    if (problem->desc.missing != SWDFT_MISSING_OMIT)
        return "lower --min-coverage";
    return problem->options->live ? "add --missing zero" : "add --missing fill or --missing zero";
}

static const char *remedy_for_ends(const cli_problem *problem)
{
    const swdft_desc *desc = &problem->desc;
    for (size_t axis = 0; axis < desc->rank; axis++)
        if (desc->window[axis] > 1 && desc->pad[axis] == SWDFT_PAD_NONE)
            return "--pad reflect --cover-end";
    return desc->cover_end ? "a shorter --hop" : "--cover-end";
}

void cli_losses_tell(const swdft_losses *losses, const cli_problem *problem)
{
    if (!cli_losses_are_told(problem))
        return;
    if (losses->omitted_windows > losses->windows / 10)
        cli_warn(
            "%zu of %zu windows (%.0f%%) are left out because of missing samples; to use them, "
            "%s",
            losses->omitted_windows, losses->windows,
            100 * (double)losses->omitted_windows / (double)losses->windows,
            remedy_for_holes(problem));
    if (losses->unfiltered_samples)
        cli_warn("%zu samples near missing ones are left unfiltered; to filter them, %s",
                 losses->unfiltered_samples, remedy_for_holes(problem));
    if (losses->weak_samples)
        cli_warn("%zu samples are barely covered by windows, so they are lost or changes to the "
                 "spectra are magnified there; transform and invert with %s",
                 losses->weak_samples, remedy_for_ends(problem));
}
