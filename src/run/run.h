/* The executor. It runs any operation, on either schedule or for a stream: a schedule may first
 * compute feeds, and then the workers take the region's tasks. */
#ifndef SW_RUN_RUN_H
#define SW_RUN_RUN_H

#include "run/execution.h"
#include "run/workspace.h"

/* The memory that running a region takes. */
size_t sw_run_bytes(const sw_program *program, const sw_box *region);

/* SWDFT_OK, SWDFT_STOPPED, or SWDFT_ERROR_MEMORY before anything is written. */
swdft_status sw_run(const sw_program *program, sw_pool *pool, const sw_source *sources,
                    const sw_box *region, const swdft_job *job);

/* Its two parts. This has every worker do its share of making execution->given, and waits for all.
 */
void sw_run_ahead(sw_execution *execution, void (*share)(sw_worker *worker, void *context),
                  void *context);

/* Computes execution->region, which is folded if feeds are given. */
void sw_run_tasks(sw_execution *execution);

#endif
