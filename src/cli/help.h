#ifndef SWDFT_CLI_HELP_H
#define SWDFT_CLI_HELP_H

#include "options.h"

/* To standard output: the command's options, or the list of commands for CLI_COMMAND_NONE. */
void cli_print_help(const char *program, cli_command command);

#endif
