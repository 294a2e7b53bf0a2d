/* Keeps one index of an axis, for --channel or --dataset. */
#ifndef SWDFT_CLI_CHANNEL_H
#define SWDFT_CLI_CHANNEL_H

#include "read_options.h"

/* Keeps one index of the axis named c, and drops that axis. Does nothing if there is no such axis
 * or no channel is asked for. */
int cli_channel_pick(cli_array *array, int channel, cli_error *error);

/* The same for the first axis, with the index as the user wrote it. Refuses to leave fewer axes
 * than `least_rank`. */
int cli_slice_pick(cli_array *array, const char *number, size_t least_rank, cli_error *error);

#endif
