/* The value of --taper and --synthesis. */
#ifndef SWDFT_CLI_TAPERS_H
#define SWDFT_CLI_TAPERS_H

#include "options.h"

/* As the parsers of values.h: hann,kaiser:8. The library judges the ranges. */
int cli_parse_tapers(char *text, cli_tapers *tapers, cli_error *error);
void cli_tapers_free(cli_tapers *tapers);

/* "none or boxcar, hann, ..., weights:FILE" */
cli_words cli_taper_forms(void);

#endif
