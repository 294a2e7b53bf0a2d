/* Missing samples, which are NaN or infinite.
 *
 * Under SWDFT_MISSING_OMIT they spoil their windows by arithmetic alone. Otherwise passes never see
 * them: the loader makes zeros of them (source.c), or the executor fills them first (run/fill.h).
 * What is left to do is to count them. A window that lacks too many is sparse, and is spoiled after
 * its last pass, so that an operation cannot tell it from one that held a NaN. */
#ifndef SW_TRANSFORM_HOLES_H
#define SW_TRANSFORM_HOLES_H

#include "transform/worker.h"

/* Sets program->holes, once the program has its sources. */
void sw_holes_measure(sw_program *program, const swdft_desc *desc);

size_t sw_holes_flag_bytes(const sw_program *program);

/* `count` windows along the last pass's axis from `corner`, in each of `width` lanes. */
typedef struct sw_strip {
    const size_t *corner;
    size_t count;
    sw_lanes lanes;
    size_t width;
} sw_strip;

/* False if it is known that no window of the task so far has a missing sample. */
static inline bool sw_holes_met(const sw_worker *worker)
{
    return *worker->densest;
}

const size_t *sw_holes_count_met(const sw_worker *worker, const sw_strip *strip);

/* The number of missing samples of each window, by position and then by lane, in whichever input
 * has more. The task has loaded them by now. Null if they make no difference: none is sparse, and
 * no coverage below 1 is to be reported. */
static inline const size_t *sw_holes_count(const sw_worker *worker, const sw_strip *strip)
{
    return worker->program->holes.counts.bytes && sw_holes_met(worker)
               ? sw_holes_count_met(worker, strip)
               : NULL;
}

#endif
