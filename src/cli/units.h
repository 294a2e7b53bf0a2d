/* The spacing of a problem's axes, and the words for what is measured in it. */
#ifndef SWDFT_CLI_UNITS_H
#define SWDFT_CLI_UNITS_H

#include "problem.h"

/* Sets problem->spacing and the description's, from the options or the input. */
int cli_choose_spacing(cli_problem *problem, cli_error *error);

/* To standard error, where the user's numbers are unlikely to mean what was meant. */
void cli_warn_of_units(const cli_problem *problem);

/* The first doubt among these axes, or null. */
const char *cli_spacing_doubt(const cli_spacing *spacing, size_t count);

/* The rest names the unit that `count` of the library's axes share, from `first` on. */

const char *cli_length_unit(const cli_problem *problem, size_t first, size_t count);  /* "s" */
cli_words cli_frequency_unit(const cli_problem *problem, size_t first, size_t count); /* "Hz" */

/* Of a spectrum's values, or of the features that are powers: "dB/Hz", "power". */
cli_words cli_value_unit(const cli_problem *problem, swdft_output output);

/* "30 m, 25 m"; an axis that has no spacing gets "none". */
cli_words cli_spacing_words(const cli_spacing *spacing, size_t count);

#endif
