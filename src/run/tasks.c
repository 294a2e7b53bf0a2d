#include "run/tasks.h"

#include "platform/topology.h"
#include "run/split.h"
#include "run/tiles.h"

#include <math.h>

#define LEAST_TASK_WORK 5e4 /* so that taking one costs next to nothing */

void sw_tasks_reset(const sw_tasks *tasks, size_t workers)
{
    for (sw_queue *queue = tasks->queues; queue < tasks->queues + workers; queue++) {
        atomic_store_explicit(&queue->taken, 1, memory_order_relaxed);
        atomic_store_explicit(&queue->empty, false, memory_order_relaxed);
        atomic_store_explicit(&queue->node, SW_NO_NODE, memory_order_relaxed);
    }
}

size_t sw_task_sides(const sw_program *program, const sw_box *box, size_t width, double least_work,
                     size_t *sides)
{
    const size_t axis = program->lane_axis, period = width > 1 ? program->lane_period : 1;
    if (!sw_box_volume(box, program->rank))
        return 0;
    sw_box task = *box;
    sw_box_fold(&task, axis, width, period);
    sw_tile_sides(program, &task, task.count);
    task.count[axis] = sw_mul(sw_round_up(task.count[axis], period), width);
    double factor = least_work / sw_box_work(program, &task);
    size_t count = 1;
    for (size_t a = program->rank; a-- > 0;) {
        const size_t tiles = sw_ceil_div(box->count[a], task.count[a]);
        const size_t together = (size_t)fmax(1, fmin(factor, (double)tiles));
        factor /= (double)together;
        sides[a] = task.count[a] * together;
        count *= sw_ceil_div(tiles, together);
    }
    return count;
}

bool sw_tasks_take(const sw_tasks *tasks, const sw_member *member, sw_taker *taker, sw_box *task)
{
    for (; taker->visited < member->workers; taker->visited++, taker->total = 0) {
        const size_t owner = (member->worker + taker->visited) % member->workers;
        sw_queue *queue = &tasks->queues[owner];
        const bool starting = !taker->visited && !taker->total;
        if (!taker->total) {
            if (starting)
                atomic_store(&queue->node, member->node);
            else if (atomic_load(&queue->empty) ||
                     (tasks->stay_local && atomic_load(&queue->node) != member->node))
                continue;
            taker->box = sw_split(tasks->program, tasks->region, owner, member->workers);
            taker->total = sw_task_sides(tasks->program, &taker->box, tasks->width, LEAST_TASK_WORK,
                                         taker->sides);
        }
        const size_t next =
            starting ? 0 : atomic_fetch_add_explicit(&queue->taken, 1, memory_order_relaxed);
        if (next < taker->total) {
            *task = sw_box_piece(&taker->box, tasks->program->rank, taker->sides, next);
            return true;
        }
        atomic_store(&queue->empty, true);
    }
    return false;
}
