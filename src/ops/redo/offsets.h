/* Finds the windows whose offset dwarfs their variation. Detrending those cancels most digits. */
#ifndef SW_REDO_OFFSETS_H
#define SW_REDO_OFFSETS_H

#include "transform/worker.h"

typedef struct sw_marks {
    sw_grid grid; /* a byte for each window, which is 1 if it is marked */
    size_t count;
    sw_box bounds; /* of the marked ones */
} sw_marks;

/* A window is marked if eight of its samples lie within 1/256 of the first of them. That depends on
 * the window alone. It leaves the bytes in SW_BUFFER_MASKS. */
sw_marks sw_mark(const sw_worker *worker, const sw_box *box);

#endif
