/* An output file that appears whole or not at all: it is written under a temporary name in the
 * same folder and renamed at the end. A process has one at a time. */
#ifndef SWDFT_CLI_OUTPUT_H
#define SWDFT_CLI_OUTPUT_H

#include "formats/error.h"

#include <limits.h>

typedef struct cli_output {
    int fd;
    const char *name;         /* as the user gave it */
    char target[PATH_MAX];    /* with links followed */
    char temporary[PATH_MAX]; /* empty once published, and for a device or a pipe */
} cli_output;

/* Creates the temporary file, which other processes may open by name; a signal that ends this
 * process removes it. Refuses at once a disk with fewer than `bytes` free. After a success, end
 * with cli_output_close. */
int cli_output_open(cli_output *output, const char *path, size_t bytes, cli_error *error);

int cli_output_write(cli_output *output, const void *data, size_t bytes, cli_error *error);

/* Puts the file in its place now, where it stays whatever follows. */
int cli_output_publish(cli_output *output, cli_error *error);

/* Reports errno as a failure to write this file. */
int cli_output_failure(const cli_output *output, cli_error *error);

/* With `code` CLI_OK puts the file in its place, otherwise removes it. Returns the final code. */
int cli_output_close(cli_output *output, int code, cli_error *error);

#endif
