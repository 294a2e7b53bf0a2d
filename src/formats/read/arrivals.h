/* Raw samples that arrive over time, read some whole slices at a time. */
#ifndef SWDFT_CLI_ARRIVALS_H
#define SWDFT_CLI_ARRIVALS_H

#include "read_options.h"

typedef struct cli_arrivals {
    int fd;
    const char *name;
    cli_scalar scalar;
    cli_array slices; /* the latest, row-major; shape[0] counts them */
    unsigned char *stored;
    size_t slice_bytes, capacity, held; /* bytes as they are stored */
    bool ended;
} cli_arrivals;

/* The shape and type of the array that so many slices make. The options' raw shape is that of one
 * slice, and has no axes if a slice is a sample. */
cli_array cli_arrivals_describe(const cli_read_options *options, size_t slices);

/* "-" is standard input. There is room for at least `least` slices. End with cli_arrivals_close,
 * also after a failure. */
int cli_arrivals_open(cli_arrivals *arrivals, const char *path, const cli_read_options *options,
                      size_t least, cli_error *error);

/* Waits for the next slices. The input also counts as ended once `stop` can be read. An error ends
 * it too, and the slices before that are still given. */
int cli_arrivals_next(cli_arrivals *arrivals, int stop, cli_error *error);

/* Fails if the input ended inside a slice. */
int cli_arrivals_check_end(const cli_arrivals *arrivals, cli_error *error);

void cli_arrivals_close(cli_arrivals *arrivals);

#endif
