/* An output that others may read while it grows along its first axis: bare values, or a .npy file
 * whose header counts what it holds. A file takes its place with the first slice, and then stays,
 * whatever happens. */
#ifndef SWDFT_CLI_GROWING_H
#define SWDFT_CLI_GROWING_H

#include "formats/result.h"
#include "output.h"

typedef struct cli_growing {
    cli_output output;
    cli_result result; /* shape[0] counts the slices that are written */
    size_t slice_bytes;
    bool has_header;
} cli_growing;

/* Uses the result's type and its shape after axis 0. After a success, end with cli_output_close. */
int cli_growing_open(cli_growing *growing, const char *path, cli_format format,
                     const cli_result *result, cli_error *error);

int cli_growing_append(cli_growing *growing, const void *slices, size_t count, cli_error *error);

#endif
