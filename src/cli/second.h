/* The second input of csd, coherence and correlation. */
#ifndef SWDFT_CLI_SECOND_H
#define SWDFT_CLI_SECOND_H

#include "problem.h"

/* Reads it, after the first. If they differ in type or order, both get the wider type and C order.
 */
int cli_second_load(cli_problem *problem, cli_error *error);

#endif
