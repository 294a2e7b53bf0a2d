#include "run/tasks.h"

#include "platform/topology.h"
#include "run/split.h"
#include "run/tiles.h"

#include <math.h>
#include <string.h>

#define LEAST_TASK_WORK 5e4          /* so that taking one costs next to nothing */
#define TASK_WINDOWS ((size_t)32768) /* at most, unless a tile has more */

void sw_tasks_reset(const sw_tasks *tasks, size_t workers)
{
    for (sw_queue *queue = tasks->queues; queue < tasks->queues + workers; queue++) {
        atomic_store_explicit(&queue->taken, 1, memory_order_relaxed);
        atomic_store_explicit(&queue->empty, false, memory_order_relaxed);
        atomic_store_explicit(&queue->node, SW_NO_NODE, memory_order_relaxed);
    }
}

size_t sw_task_windows(const sw_program *program)
{
    size_t windows = program->width;
    for (size_t a = 0; a < program->rank; a++)
        windows = sw_mul(windows, sw_round_up(program->tile[a],
                                              a == program->lane_axis ? program->lane_period : 1));
    return sw_max(windows, TASK_WINDOWS);
}

void sw_task_sides(const sw_program *program, const sw_box *box, size_t width, double work,
                   size_t most_windows, size_t *sides)
{
    const size_t axis = program->lane_axis, period = width > 1 ? program->lane_period : 1;
    sw_box task = *box;
    sw_box_fold(&task, axis, width, period);
    sw_tile_sides(program, &task, task.count);
    task.count[axis] = sw_mul(sw_round_up(task.count[axis], period), width);
    const size_t windows = sw_mul(sw_box_volume(&task, program->rank), program->width / width);
    double factor =
        fmin(work / sw_box_work(program, &task), (double)most_windows / (double)windows);
    /* Position lanes load best as neighbours, so their axis grows last. */
    const size_t last = width > 1 ? axis : 0;
    for (size_t i = program->rank; i-- > 0;) {
        const size_t a = !i ? last : i <= last ? i - 1 : i;
        const size_t tiles = sw_ceil_div(box->count[a], task.count[a]);
        const size_t together = (size_t)fmax(1, fmin(factor, (double)tiles));
        factor /= (double)together;
        sides[a] = task.count[a] * together;
    }
}

/* Each window of a task may need a mark. */
static size_t most_windows(const sw_program *program)
{
    return program->marks.bytes ? program->marks.bytes : SIZE_MAX;
}

static void open_queue(const sw_tasks *tasks, size_t owner, size_t workers, sw_taker *taker)
{
    const sw_execution *execution = tasks->execution;
    const sw_program *program = execution->program;
    if (tasks->count) {
        taker->box = execution->region;
        memcpy(taker->sides, execution->cut.sides, sizeof taker->sides);
        taker->low = tasks->first + sw_share(tasks->count, owner, workers);
        taker->total = tasks->first + sw_share(tasks->count, owner + 1, workers) - taker->low;
        return;
    }
    taker->box = sw_split(program, &execution->region, owner, workers);
    taker->low = taker->total = 0;
    if (!sw_box_volume(&taker->box, program->rank))
        return;
    sw_task_sides(program, &taker->box, execution->given.count ? 1 : program->width,
                  LEAST_TASK_WORK, most_windows(program), taker->sides);
    taker->total = sw_box_pieces(&taker->box, program->rank, taker->sides);
}

static bool is_one_task(const sw_tasks *tasks, size_t workers)
{
    const sw_execution *execution = tasks->execution;
    const sw_program *program = execution->program;
    /* Position lanes load best as neighbours, so a box that is still to be folded stays narrow. */
    return workers == 1 && !tasks->count &&
           (execution->given.count || program->width == 1 ||
            execution->region.count[program->lane_axis] <=
                program->tile[program->lane_axis] * program->width) &&
           sw_mul(sw_box_volume(&execution->region, program->rank),
                  execution->given.count ? program->width : 1) <= most_windows(program);
}

bool sw_tasks_take(const sw_tasks *tasks, const sw_member *member, sw_taker *taker, sw_task *task)
{
    const sw_execution *execution = tasks->execution;
    task->given = execution->given.count ? &execution->given : NULL;
    if (!taker->visited && is_one_task(tasks, member->workers)) {
        task->box = execution->region;
        taker->visited = 1;
        return true;
    }
    /* Pages that were placed for a worker are best left to its node. */
    const bool stays_local = task->given || execution->sink.destination >= SW_TO_MEMORY;
    for (; taker->visited < member->workers; taker->visited++, taker->total = 0) {
        const size_t owner = (member->worker + taker->visited) % member->workers;
        sw_queue *queue = &tasks->queues[owner];
        const bool starting = !taker->visited && !taker->total;
        if (!taker->total) {
            if (starting)
                atomic_store(&queue->node, member->node);
            else if (atomic_load(&queue->empty) ||
                     (stays_local && atomic_load(&queue->node) != member->node))
                continue;
            open_queue(tasks, owner, member->workers, taker);
        }
        const size_t next =
            starting ? 0 : atomic_fetch_add_explicit(&queue->taken, 1, memory_order_relaxed);
        if (next < taker->total) {
            task->box = sw_box_piece(&taker->box, execution->program->rank, taker->sides,
                                     taker->low + next);
            task->slot = taker->low + next - tasks->first;
            return true;
        }
        atomic_store(&queue->empty, true);
    }
    return false;
}
