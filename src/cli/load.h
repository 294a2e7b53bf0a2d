/* Options and an input become a problem. */
#ifndef SWDFT_CLI_LOAD_H
#define SWDFT_CLI_LOAD_H

#include "problem.h"

/* Reads the input and any weights. Call cli_problem_free afterwards, also after a failure. */
int cli_problem_load(cli_problem *problem, const cli_options *options, cli_error *error);
void cli_problem_free(cli_problem *problem);

/* To standard error: what the reader had to say and, if the whole problem loaded, doubts about
 * units. */
void cli_problem_warn(const cli_problem *problem, bool loaded);

#endif
