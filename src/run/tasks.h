/* Deals out a region in tasks of a tile or more. Each worker has a queue, and takes tasks from
 * there first. Then it helps the others with theirs. A queue is a box of the region, whose pages
 * may have been placed for its worker, or else a share of the tasks that the operation has cut. */
#ifndef SW_RUN_TASKS_H
#define SW_RUN_TASKS_H

#include "run/execution.h"
#include "run/team.h"

/* On a cache line of its own. */
typedef struct sw_queue {
    _Alignas(SW_LINE) atomic_size_t taken; /* the first task is always the owner's */
    atomic_bool empty;
    atomic_int node; /* where its owner runs */
} sw_queue;

typedef struct sw_tasks {
    const sw_execution *execution;
    sw_queue *queues;
    size_t first, count; /* of this round, among those of execution->cut; none if there is no cut */
} sw_tasks;

/* One worker's way through the queues. */
typedef struct sw_taker {
    size_t visited; /* queues so far */
    size_t low,
        total; /* the current one's tasks, among the pieces of `box`; 0 before it is opened */
    sw_box box;
    size_t sides[SWDFT_MAX_RANK];
} sw_taker;

static inline void sw_taker_begin(sw_taker *taker)
{
    taker->visited = taker->total = 0;
}

/* The most windows in a task that the operation has not cut. */
size_t sw_task_windows(const sw_program *program);

/* The sides of pieces of a box that are whole tiles once folded by `width`. Each has about that
 * much work, or at least a tile, and no more than `most_windows`. */
void sw_task_sides(const sw_program *program, const sw_box *box, size_t width, double work,
                   size_t most_windows, size_t *sides);

/* Before the workers start. */
void sw_tasks_reset(const sw_tasks *tasks, size_t workers);

/* False when nothing is left for this worker. A single worker whose feeds are given gets just
 * one task, unless that would need too many marks. */
bool sw_tasks_take(const sw_tasks *tasks, const sw_member *member, sw_taker *taker, sw_task *task);

#endif
