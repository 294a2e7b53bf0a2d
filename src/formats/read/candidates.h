/* What the readers of HDF5 and netCDF share in choosing and sizing one of a file's arrays. */
#ifndef SWDFT_CLI_CANDIDATES_H
#define SWDFT_CLI_CANDIDATES_H

#include "formats/array.h"

/* The arrays that the user may have meant. Zero is none. */
typedef struct cli_candidates {
    size_t count, listed;
    cli_words names;
} cli_candidates;

void cli_candidates_add(cli_candidates *candidates, const char *name, const char *shape);

/* Fails with their list, for a name that is not among them or, given null, for the lack of one.
 * `lister` is a command that shows them all. */
int cli_candidates_refuse(const cli_candidates *candidates, const char *name, const char *lister,
                          cli_error *error);

int cli_check_rank(int rank, cli_error *error);

/* Refuses an array, with its shape and type, that so few bytes of a file cannot hold. */
int cli_check_written(const cli_array *array, double stored, cli_error *error);

#endif
