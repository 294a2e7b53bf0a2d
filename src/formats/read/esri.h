/* ESRI's ASCII grid: lines of a keyword and a number, then the cells row by row from the north. */
#ifndef SWDFT_CLI_ESRI_H
#define SWDFT_CLI_ESRI_H

#include "read_options.h"

/* Both take text from cli_text_to_ascii. */
bool cli_is_esri(const char *text);

/* As a decoder. With `header_only` it fills in just the coding. */
int cli_esri_read(cli_array *array, const char *text, bool header_only, cli_error *error);

#endif
