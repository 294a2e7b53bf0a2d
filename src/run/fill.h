/* SWDFT_MISSING_FILL. Before an execution starts, the samples that it needs are copied with their
 * holes filled, unless they have none.
 *
 * A missing sample gets a blend of the gaps that it lies in, one along each windowed axis. Where
 * gaps cross, none of them may have an end within reach. Such a sample is stranded, and keeps what
 * it gets from bridging the copy along one axis after another. Either way it depends only on the
 * samples within a window's length on each axis, so a region or a piece has the whole array's bits.
 */
#ifndef SW_RUN_FILL_H
#define SW_RUN_FILL_H

#include "run/execution.h"

typedef struct sw_filled {
    sw_source sources[SW_MOST_SOURCES];
    char *memory[SW_MOST_SOURCES];
} sw_filled;

/* The most that filling takes for a region; 0 if the program does not fill. */
size_t sw_fill_bytes(const sw_program *program, const sw_box *region, size_t workers);

/* Runs a function on all workers of an execution, and waits for them. */
typedef void sw_team_fn(sw_execution *execution, void (*share)(sw_worker *worker, void *context),
                        void *context);

/* Points execution->sources into `filled`. False if memory runs out. Release it either way. */
bool sw_fill(sw_filled *filled, sw_execution *execution, sw_team_fn *team);

void sw_filled_release(sw_filled *filled);

#endif
