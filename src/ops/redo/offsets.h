/* Finds the windows whose offset dwarfs their variation. Detrending those cancels most digits. */
#ifndef SW_REDO_OFFSETS_H
#define SW_REDO_OFFSETS_H

#include "transform/worker.h"

/* Marks for the twin those windows of the worker's task of which eight samples lie within 1/256 of
 * the first. It marks the whole task if that is all of them, or any unless `by_window`. */
void sw_mark_offsets(const sw_worker *worker, bool by_window);

#endif
