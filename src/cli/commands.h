/* The commands, each on options that have been parsed. */
#ifndef SWDFT_CLI_COMMANDS_H
#define SWDFT_CLI_COMMANDS_H

#include "options.h"

/* Runs the command, or shows the help or version, in this process alone. */
int cli_run_command(const char *program, const cli_options *options, cli_error *error);

int cli_compute(const cli_options *options, cli_error *error); /* transform, map and plan */
int cli_info(const cli_options *options, cli_error *error);
int cli_sample(const cli_options *options, cli_error *error);

/* Prints one of the library's descriptions with exactly one newline at its end. */
void cli_print_lines(const char *text);

#endif
