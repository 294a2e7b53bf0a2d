/* Reads an array from a file of any supported format, which is told by content. */
#ifndef SWDFT_CLI_READ_H
#define SWDFT_CLI_READ_H

#include "read_options.h"

/* "-" is standard input. A .npy file in a native type is mapped, so only the pages that a process
 * uses are read. On failure the array is left zeroed. */
int cli_read(cli_array *array, const char *path, const cli_read_options *options, cli_error *error);

#endif
