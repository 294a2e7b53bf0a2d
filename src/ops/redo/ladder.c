#include "ops/redo/ladder.h"

#include <string.h>

static bool has_gaps(const sw_task *task)
{
    return task->given && task->box.count[task->given->lanes.axis] < task->given->lanes.spacing;
}

size_t sw_task_parts(const sw_program *program, const sw_task *task)
{
    if (program->width == 1 || !has_gaps(task))
        return 1;
    const sw_lanes *lanes = &task->given->lanes;
    return sw_ceil_div(lanes->end - task->box.first[lanes->axis], lanes->spacing);
}

sw_box sw_task_part(const sw_program *program, const sw_task *task, size_t part)
{
    sw_box box = task->box;
    if (program->width == 1 || !task->given)
        return box;
    const sw_lanes *lanes = &task->given->lanes;
    const size_t left = lanes->end - (box.first[lanes->axis] += part * lanes->spacing);
    box.count[lanes->axis] = has_gaps(task) ? sw_min(box.count[lanes->axis], left) : left;
    return box;
}

/* Gives each window of the task a byte. */
static void open_marks(const sw_worker *worker)
{
    const sw_program *program = worker->program;
    const sw_task *task = worker->task;
    const size_t parts = sw_task_parts(program, task);
    sw_marks *marks = worker->marks;
    sw_box box = sw_task_part(program, task, 0);
    marks->axis = parts > 1 ? task->given->lanes.axis : 0;
    marks->own = box.count[marks->axis];
    marks->apart = parts > 1 ? task->given->lanes.spacing : marks->own;
    box.count[marks->axis] *= parts;
    assert(!marks->tried && sw_box_volume(&box, program->rank) <= program->marks.bytes);
    marks->bytes = sw_grid_dense(sw_worker_buffer(worker, program->marks), &box, program->rank, 1);
    memset(marks->bytes.base, SW_UNMARKED, sw_box_volume(&box, program->rank));
    marks->by_window = true;
}

void sw_ladder_mark(const sw_worker *worker, const size_t *position, sw_rung rung)
{
    sw_marks *marks = worker->marks;
    if (!marks->by_window)
        open_marks(worker);
    const sw_program *program = worker->program;
    const sw_box *task = &worker->task->box;
    size_t first[SWDFT_MAX_RANK] = {0}, last[SWDFT_MAX_RANK] = {0};
    for (size_t a = 0; a < program->rank; a++) {
        first[a] = a < program->output_rank ? position[a] : task->first[a];
        last[a] = a < program->output_rank ? position[a] : task->first[a] + task->count[a] - 1;
    }
    unsigned char *mark = sw_mark_of(marks, program->rank, first);
    if (*mark != marks->due)
        return;
    *mark = *sw_mark_of(marks, program->rank, last) = SW_MARK(rung);
    marks->pending |= 1U << rung;
    marks->count++;
}

void sw_ladder_mark_all(const sw_worker *worker, sw_rung rung)
{
    assert(!worker->marks->pending);
    worker->marks->by_window = false;
    worker->marks->pending = 1U << rung;
}
