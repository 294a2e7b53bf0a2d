/* From stored values to what they mean: NaN for missing ones, and the others scaled. */
#ifndef SWDFT_CLI_CODING_H
#define SWDFT_CLI_CODING_H

#include "read_options.h"

/* Puts the user's --nodata in place of the file's. */
cli_coding cli_coding_chosen(cli_coding coding, const cli_read_options *options);

/* Whether a stored value of this type is marked as missing. */
bool cli_coding_marks(const cli_coding *coding, swdft_type type, double value);

/* Applies array->coding and array->mask, and adds to array->missing. An array with nothing to
 * change is left as it is. Otherwise integers become float64, which holds them exactly and is
 * transformed in the same precision. An array without storage of its own is copied, not written to.
 */
int cli_coding_apply(cli_array *array, cli_error *error);

#endif
