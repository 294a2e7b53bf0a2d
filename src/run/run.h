/* One execution, on either schedule. */
#ifndef SW_RUN_RUN_H
#define SW_RUN_RUN_H

#include "run/workspace.h"

/* The memory that running a region takes. */
size_t sw_run_bytes(const sw_program *program, const sw_box *region);

/* SWDFT_OK, SWDFT_STOPPED, or SWDFT_ERROR_MEMORY before anything is written. */
swdft_status sw_run(const sw_program *program, sw_pool *pool, const sw_source *source,
                    const sw_box *region, const swdft_job *job);

/* The same for an average. */
size_t sw_average_bytes(const sw_program *program, const sw_box *region);
swdft_status sw_run_average(const sw_program *program, sw_pool *pool, const sw_source *source,
                            const sw_box *region, const swdft_job *job);

/* The same for an inverse or a filter, whose region is one of samples. */
size_t sw_back_workers(const sw_program *program, const sw_box *region, size_t most);
size_t sw_back_bytes(const sw_program *program, const sw_box *region);
swdft_status sw_run_back(const sw_program *program, sw_pool *pool, const sw_source *source,
                         const sw_box *region, const swdft_job *job);

#endif
