/* Writes mean spectra as a table: a row per bin, with its frequency on each axis and then its value
 * in each mean. A complex value takes two columns. */
#ifndef SWDFT_CLI_TEXT_WRITER_H
#define SWDFT_CLI_TEXT_WRITER_H

#include "formats/result.h"
#include "formats/words.h"
#include "output.h"

typedef struct cli_table {
    size_t axes, bins[SWDFT_MAX_RANK];
    double *frequencies[SWDFT_MAX_RANK];
    cli_words headings[SWDFT_MAX_RANK + 1]; /* of the frequencies, then of the values */
} cli_table;

/* `values` is the whole result. The header of CLI_FORMAT_TEXT is a comment. */
int cli_text_write(cli_output *output, cli_format format, const cli_table *table,
                   const cli_result *result, const void *values, cli_error *error);

#endif
