/* --channel for an array that has its channels along an axis. */
#ifndef SWDFT_CLI_CHANNEL_H
#define SWDFT_CLI_CHANNEL_H

#include "read_options.h"

/* Keeps one index of the axis named c, and drops that axis. Does nothing if there is no such axis
 * or no channel is asked for. */
int cli_channel_pick(cli_array *array, int channel, cli_error *error);

#endif
