/* The commands that have a window. */
#ifndef SWDFT_CLI_COMPUTE_H
#define SWDFT_CLI_COMPUTE_H

#include "problem.h"

int cli_compute(const cli_options *options, cli_error *error);

/* Stands in for swdft_run, on the problem's input. */
typedef int cli_runner(void *user, const swdft_job *job, cli_error *error);

/* Writes the result of a problem that has been loaded and planned, and is computed elsewhere.
 * Sigmas must have been estimated, and a picture adapted. */
int cli_compute_through(cli_runner *runner, void *user, cli_problem *problem,
                        const swdft_plan *plan, cli_error *error);

#endif
