/* One line of progress on standard error, if that is a terminal. */
#ifndef SWDFT_CLI_PROGRESS_H
#define SWDFT_CLI_PROGRESS_H

#include <stdbool.h>

typedef struct cli_progress {
    bool enabled, shown;
    double start, latest; /* seconds */
} cli_progress;

cli_progress cli_progress_start(bool quiet);
void cli_progress_show(cli_progress *progress, double fraction);

/* Clears the line; then, unless `path` is null, says what was written there. */
void cli_progress_end(const cli_progress *progress, const char *path, const char *what);

#endif
