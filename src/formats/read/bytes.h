/* Brings a whole file into memory. */
#ifndef SWDFT_CLI_BYTES_H
#define SWDFT_CLI_BYTES_H

#include "formats/array.h"

/* Maps or reads what is left of an open file into zeroed bytes. Free them also after a failure. A
 * negative `fd` fails with errno's cause. */
int cli_bytes_load(cli_bytes *file, int fd, cli_error *error);

#endif
