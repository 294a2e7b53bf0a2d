/* Cuts a result into slabs: regions that follow each other in the file and fit a memory budget. */
#ifndef SWDFT_CLI_SLABS_H
#define SWDFT_CLI_SLABS_H

#include "results.h"

/* A slab is one position thick before `axis`, up to `step` along it, and whole after it. */
typedef struct cli_slabs {
    size_t axis, step;
    size_t count;
    size_t bytes; /* that the largest needs; above the budget only if a single window is */
    size_t
        spare; /* where in those the library writes: 0, unless its samples have to be reordered */
    const char *remedy; /* if one does not fit in memory */
} cli_slabs;

/* What the user can do if a single window needs too much memory. */
const char *cli_window_remedy(const cli_problem *problem);

/* Of a layout as from cli_result_layout. A picture or a table is one slab. Otherwise the budget is
 * --slab, by default 256 MiB or less where memory is short. */
cli_slabs cli_slabs_of(const cli_problem *problem, const swdft_layout *layout);

/* Room for the largest slab; release it with free. */
int cli_slab_allocate(void **memory, const cli_slabs *slabs, cli_error *error);

/* Sets the job's region and output to those of a slab, and returns its number of windows. */
size_t cli_slab_job(const cli_slabs *slabs, const cli_problem *problem, const swdft_layout *layout,
                    size_t index, void *memory, swdft_job *job);

/* After the job, leaves the file's values at the start of the memory. */
void cli_slab_finish(const cli_problem *problem, const cli_result *result, const swdft_job *job,
                     size_t windows, void *memory);

#endif
