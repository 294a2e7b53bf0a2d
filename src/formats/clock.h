#ifndef SWDFT_CLI_CLOCK_H
#define SWDFT_CLI_CLOCK_H

#include <time.h>

/* Since some moment in the past. A signal's handler may call it. */
static inline double cli_seconds(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

#endif
