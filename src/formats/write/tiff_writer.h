/* A result as a TIFF of 32-bit floats, real or complex: a pixel per position with a sample per
 * value, and a page per index of any further leading axes. With one position axis, a row per
 * position and a column per value. With result->pages, each value, which is real, has a page of its
 * own instead. */
#ifndef SWDFT_CLI_TIFF_WRITER_H
#define SWDFT_CLI_TIFF_WRITER_H

#include "formats/result.h"
#include "output.h"

typedef struct cli_tiff_writer cli_tiff_writer;

/* As cli_writer_check. The other functions take only results that pass. */
int cli_tiff_check(const cli_result *result, size_t *bytes, cli_error *error);

/* Call cli_tiff_free afterwards, also after a failure. */
int cli_tiff_open(cli_tiff_writer **writer, const cli_output *output, const cli_result *result,
                  cli_error *error);

/* The file is complete once the last value is in. */
int cli_tiff_append(cli_tiff_writer *writer, const void *values, size_t count, cli_error *error);

/* Null is allowed. Leaves the output open. */
void cli_tiff_free(cli_tiff_writer *writer);

#endif
