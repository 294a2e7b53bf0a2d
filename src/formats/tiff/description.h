/* Reads what ImageJ, OME or tifffile wrote in a TIFF's description. Nothing here needs libtiff. */
#ifndef SWDFT_CLI_TIFF_DESCRIPTION_H
#define SWDFT_CLI_TIFF_DESCRIPTION_H

#include "stack.h"

/* How many planes of this many values the description promises, listed or not; 0 if it is silent.
 */
size_t cli_stack_promised(const char *description, size_t plane_values);

/* Takes a plain volume, whose planes lie along z in the file's order, and rearranges it as the
 * description says. One that does not fit the file leaves the volume as it is, with a note. */
int cli_stack_arrange(cli_stack *stack, const char *description, cli_error *error);

#endif
