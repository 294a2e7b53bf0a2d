#include "progress.h"

#include "formats/clock.h"

#include <stdio.h>
#include <unistd.h>

enum { LINE_WIDTH = 40 };

cli_progress cli_progress_start(bool quiet)
{
    double start = cli_seconds();
    return (cli_progress){
        .enabled = !quiet && isatty(STDERR_FILENO), .start = start, .latest = start};
}

void cli_progress_show(cli_progress *progress, double fraction)
{
    if (!progress->enabled || fraction <= 0 || cli_seconds() - progress->latest < 0.2)
        return;
    progress->latest = cli_seconds();
    progress->shown = true;
    char line[LINE_WIDTH + 1];
    snprintf(line, sizeof line, "%3d%%, about %.0f s left", (int)(100 * fraction),
             (progress->latest - progress->start) * (1 - fraction) / fraction);
    fprintf(stderr, "\r%-*s", LINE_WIDTH, line);
}

void cli_progress_end(const cli_progress *progress, const char *path, const char *what)
{
    if (progress->shown)
        fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
    if (progress->enabled && path)
        fprintf(stderr, "wrote %s: %s, in %.2f s\n", path, what, cli_seconds() - progress->start);
}
