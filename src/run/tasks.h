/* Deals out a region in tasks of a tile or more. Each worker has a box, whose pages may have been
 * placed for it, and takes tasks from there first. Then it helps the others with theirs. */
#ifndef SW_RUN_TASKS_H
#define SW_RUN_TASKS_H

#include "run/team.h"
#include "transform/program.h"

#include <stdatomic.h>

/* Of one worker's box, on a cache line of its own. */
typedef struct sw_queue {
    _Alignas(SW_LINE) atomic_size_t taken; /* the first task is always the owner's */
    atomic_bool empty;
    atomic_int node; /* where its owner runs */
} sw_queue;

typedef struct sw_tasks {
    const sw_program *program;
    const sw_box *region;
    size_t width;    /* that each task will be folded by: 1 if the region already is */
    bool stay_local; /* workers help only on their own node */
    sw_queue *queues;
} sw_tasks;

/* One worker's way through the queues. Starts zeroed. */
typedef struct sw_taker {
    size_t visited; /* queues so far */
    size_t total;   /* tasks in the current one; 0 before it is opened */
    sw_box box;
    size_t sides[SWDFT_MAX_RANK];
} sw_taker;

/* Cuts a box into pieces of whole tiles that will be folded by `width`, each with about that much
 * work or more. Returns how many there are. */
size_t sw_task_sides(const sw_program *program, const sw_box *box, size_t width, double least_work,
                     size_t *sides);

/* Before the workers start. */
void sw_tasks_reset(const sw_tasks *tasks, size_t workers);

/* False when nothing is left for this worker. */
bool sw_tasks_take(const sw_tasks *tasks, const sw_member *member, sw_taker *taker, sw_box *task);

#endif
