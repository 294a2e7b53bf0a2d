#include "run/sink.h"

#include "pass/shelves.h"
#include "platform/progress.h"
#include "platform/topology.h"
#include "run/marks.h"

#include <string.h>

/* Smaller windows go down their column too fast for memory to bring each one's lines. */
#define LEAST_DIRECT_BYTES (4 * SW_LINE)
#define LEAST_DEFERRED_BYTES (2 * SW_KIB) /* of a run */

sw_sink sw_sink_for_job(const sw_program *program, const sw_box *region, const swdft_job *job)
{
    sw_sink sink = {.visit = job->visit, .user = job->user};
    if (sink.visit)
        return sink;
    sink.destination = SW_TO_L2;
    sink.out = sw_grid_dense(job->out, region, program->output_rank, program->item_bytes);
    /* Maps store their few values themselves. */
    if (program->bundled && program->window_bytes < LEAST_DIRECT_BYTES)
        return sink;
    /* The last-level cache is shared with other cores, so count on only part of it. */
    const size_t bytes = sw_box_volume(region, program->rank) * program->window_bytes;
    const bool large = bytes > sw_min(sw_topology_get()->l3_bytes / 2, 16 * SW_MIB);
    /* A stack's kernels fill each line in several visits, which streamed stores cannot combine. */
    sink.destination = large && !sw_is_stacked(program) ? program->far_destination : SW_TO_L2;
    /* Streaming 16 bytes at a time into an unaligned output is no faster than a trip by the buffer.
     */
    const bool aligned = ((uintptr_t)job->out | program->window_bytes) % SW_LINE == 0 &&
                         sw_pass_stores_lines(sw_last_pass(program));
    const bool scattered = program->pass_count > 1 && program->window_bytes < LEAST_DIRECT_BYTES;
    sink.direct =
        program->stores_directly &&
        (sink.destination == SW_TO_STREAMED ? aligned : sink.destination == SW_TO_L2 || !scattered);
    return sink;
}

static void visit(const sw_worker *worker, const sw_batch *batch)
{
    const sw_program *program = worker->program;
    const size_t rank = program->rank;
    size_t *positions = (size_t *)sw_worker_buffer(worker, program->positions);
    /* The inner loop takes rows, so a single row counts as a column. */
    const bool is_row = batch->rows == 1;
    const size_t rows = is_row ? batch->columns : batch->rows,
                 columns = is_row ? 1 : batch->columns;
    const size_t row_axis = is_row ? batch->column_axis : batch->row_axis;
    assert(rows * columns <= sw_most_visited(program));
    for (size_t a = 0; a < rank; a++) {
        const size_t down = a == row_axis, across = a == batch->column_axis;
        size_t top = batch->position[a] + program->sources->axes[a].origin;
        for (size_t c = 0; c < columns; c++, top += across)
            for (size_t r = 0; r < rows; r++)
                positions[(r * columns + c) * rank + a] = top + r * down;
    }
    const swdft_batch shown = {rows * columns, positions, batch->values, worker->index};
    if (worker->sink->visit(worker->sink->user, &shown))
        atomic_store(&worker->reporter->progress->stopped, true);
}

static void store(const sw_worker *worker, const sw_batch *batch)
{
    const sw_sink *sink = worker->sink;
    const size_t row_stride = sink->out.stride[batch->row_axis];
    const size_t column_stride = sink->out.stride[batch->column_axis];
    size_t rows = batch->rows, columns = batch->columns, bytes = worker->program->window_bytes;
    /* Join the windows that are neighbours in the output too. */
    if (column_stride == bytes) {
        bytes *= columns;
        columns = 1;
    }
    if (columns == 1 && row_stride == bytes) {
        bytes *= rows;
        rows = 1;
    }
    const char *results = batch->values;
    char *first = sw_grid_at(&sink->out, worker->program->rank, batch->position);
    for (size_t r = 0; r < rows; r++) {
        for (size_t c = 0; c < columns; c++, results += bytes) {
            char *to = first + r * row_stride + c * column_stride;
            if (sink->destination >= SW_TO_MEMORY)
                worker->program->kernels->copy_out(to, results, bytes, sink->destination);
            else
                memcpy(to, results, bytes);
        }
    }
}

static void hand_over(const sw_worker *worker, const sw_batch *batch)
{
    if (worker->sink->visit)
        visit(worker, batch);
    else
        store(worker, batch);
}

/* Hands over the runs of due windows in a batch of one column. */
static void sift_line(const sw_worker *worker, const sw_batch *line)
{
    const sw_program *program = worker->program;
    const sw_marks *marks = worker->marks;
    const size_t axis = line->row_axis, most = sw_most_visited(program);
    size_t position[SWDFT_MAX_RANK];
    memcpy(position, line->position, program->rank * sizeof *position);
    const unsigned char *own = marks->by_window ? sw_mark_of(marks, program->rank, position) : NULL;
    for (size_t low = 0; low < line->rows && !sw_stopped(worker->reporter);) {
        size_t high = own ? low : sw_min(line->rows, low + most);
        while (high < sw_min(line->rows, low + most) &&
               own[high * marks->bytes.stride[axis]] == marks->due)
            high++;
        position[axis] = line->position[axis] + low;
        if (high > low)
            hand_over(worker, &(sw_batch){position, axis, high - low, axis, 1,
                                          line->values + low * program->window_bytes});
        low = sw_max(high, low + 1);
    }
}

static void sift(const sw_worker *worker, const sw_batch *batch)
{
    const sw_program *program = worker->program;
    if (batch->columns == 1) {
        sift_line(worker, batch);
        return;
    }
    size_t position[SWDFT_MAX_RANK];
    memcpy(position, batch->position, program->rank * sizeof *position);
    for (size_t r = 0; r < batch->rows; r++, position[batch->row_axis]++)
        sift_line(worker,
                  &(sw_batch){position, batch->column_axis, batch->columns, batch->column_axis, 1,
                              batch->values + r * batch->columns * program->window_bytes});
}

void sw_deliver(const sw_worker *worker, const sw_batch *batch)
{
    const sw_marks *marks = worker->marks;
    if (worker->sink->relay)
        worker->sink->relay(worker, batch);
    else if (marks->tried || (marks->by_window && worker->sink->visit))
        sift(worker, batch);
    else
        hand_over(worker, batch);
}

bool sw_defer(const sw_worker *worker, const sw_batch *batch, sw_deferred *deferred)
{
    const sw_sink *sink = worker->sink;
    const size_t window = worker->program->window_bytes, bytes = batch->columns * window;
    if (sink->destination != SW_TO_STREAMED || sink->relay || worker->marks->tried ||
        bytes < LEAST_DEFERRED_BYTES ||
        (batch->columns > 1 && sink->out.stride[batch->column_axis] != window)) {
        sw_deliver(worker, batch);
        return false;
    }
    assert(!deferred->drain.next && batch->rows <= SW_MAX_BURST);
    char *to = sw_grid_at(&sink->out, worker->program->rank, batch->position);
    for (size_t r = 0; r < batch->rows; r++, to += sink->out.stride[batch->row_axis]) {
        const char *from = batch->values + r * bytes;
        const size_t head = -(uintptr_t)to % SW_LINE;
        deferred->heads[r] = (sw_drain_run){to, from, head};
        deferred->runs[r] = (sw_drain_run){to + head, from + head, bytes - head};
        if (head)
            __builtin_prefetch(to, 1);
        if ((bytes - head) % SW_LINE)
            __builtin_prefetch(to + bytes - 1, 1);
    }
    deferred->drain = (sw_drain){deferred->runs, deferred->runs + batch->rows - 1};
    return true;
}

void sw_settle(const sw_worker *worker, sw_deferred *deferred)
{
    for (size_t r = 0; deferred->drain.next && deferred->runs + r <= deferred->drain.last; r++) {
        const sw_drain_run *head = &deferred->heads[r], *rest = &deferred->runs[r];
        memcpy(head->to, head->from, head->bytes);
        worker->program->kernels->copy_out(rest->to, rest->from, rest->bytes, SW_TO_STREAMED);
    }
    deferred->drain.next = NULL;
}
