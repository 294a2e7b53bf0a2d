/* Takes spectra from the last pass, while they are in cache, to the output or the callback. */
#ifndef SW_SINK_H
#define SW_SINK_H

#include "engine/worker.h"

/* The spectra in a worker's batch buffer: `rows` runs of `columns`, starting at `position`. */
typedef struct sw_batch {
    const size_t *position;
    size_t row_axis, rows, column_axis, columns;
} sw_batch;

sw_sink sw_sink_for_job(const sw_program *program, const sw_box *region, const swdft_job *job);

/* Detrends, converts or reduces the batch, and stores it or shows it to the callback. */
void sw_deliver(sw_worker *worker, const sw_batch *batch);

#endif
