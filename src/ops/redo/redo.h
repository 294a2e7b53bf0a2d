/* A program that detrends in single precision has a twin in double, for the windows that marks.h
 * finds. The twin works in SW_BUFFER_TWIN, and its results are rounded on their way to the sink. */
#ifndef SW_REDO_REDO_H
#define SW_REDO_REDO_H

#include "run/sink.h"

/* The sides of the largest box whose marks are held at once. */
void sw_twin_sides(const sw_program *program, size_t *sides);

/* Computes each window of a box, which is not folded, with the program that suits it. Without a
 * twin there is only one. */
void sw_run_box(sw_worker *worker, const sw_box *box);

/* Replaces the values of a batch's marked windows. The worker's source has their samples. */
void sw_twin_correct(const sw_worker *worker, const sw_batch *batch);

#endif
