/* Parses the command line, and refuses what is incomplete or contradictory. */
#ifndef SWDFT_CLI_ARGUMENTS_H
#define SWDFT_CLI_ARGUMENTS_H

#include "options.h"

/* Call cli_options_free afterwards, also after a failure. */
int cli_options_parse(cli_options *options, int argc, char *const *argv, cli_error *error);
void cli_options_free(cli_options *options);

#endif
