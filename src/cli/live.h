/* filter --live: slices are filtered as they arrive, and written as soon as they are finished. */
#ifndef SWDFT_CLI_LIVE_H
#define SWDFT_CLI_LIVE_H

#include "options.h"

/* After Ctrl-C it writes what has arrived, and then ends the process. */
int cli_filter_live(const cli_options *options, cli_error *error);

#endif
