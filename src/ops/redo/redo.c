#include "ops/redo/redo.h"

#include "ops/redo/offsets.h"
#include "run/tiles.h"

#include <math.h>
#include <string.h>

#define ROUNDED_TOGETHER ((size_t)512)

/* Passes on the marked windows of the twin, or the others of the program itself. */
typedef struct sieve {
    const sw_worker *outer;
    const sw_grid *marks;
} sieve;

/* In place. A feature that is too large for its precision is NaN. */
static void round_values(const sw_program *program, char *values, size_t count)
{
    float rounded[ROUNDED_TOGETHER];
    sw_load load = {(char *)rounded, .rows = 1, .stride = sizeof(double), .type = SWDFT_FLOAT64,
                    .scale = 1};
    for (size_t done = 0; done < count; done += load.count) {
        load.in = values + done * sizeof(double);
        load.count = sw_min(count - done, ROUNDED_TOGETHER);
        program->kernels->load(&load);
        for (size_t i = 0; program->features && i < load.count; i++)
            rounded[i] = isinf(rounded[i]) ? NAN : rounded[i];
        memcpy(values + done * sizeof *rounded, rounded, load.count * sizeof *rounded);
    }
}

/* Delivers the runs that have this mark, in one line of a batch. */
static void sift_line(const sieve *s, sw_batch line, char mark)
{
    const sw_program *program = s->outer->program;
    const char *marks = sw_grid_at(s->marks, program->rank, line.position);
    const size_t axis = line.row_axis, stride = s->marks->stride[axis],
                 most = sw_most_visited(program);
    size_t position[SWDFT_MAX_RANK];
    memcpy(position, line.position, program->rank * sizeof *position);
    for (size_t low = 0; low < line.rows && !sw_stopped(&s->outer->reporter);) {
        size_t high = low;
        while (high < sw_min(line.rows, low + most) && marks[high * stride] == mark)
            high++;
        position[axis] = line.position[axis] + low;
        if (high > low)
            sw_deliver(s->outer, &(sw_batch){position, axis, high - low, axis, 1,
                                             line.values + low * program->window_bytes});
        low = sw_max(high, low + 1);
    }
}

static void sift(const sw_worker *worker, const sw_batch *batch)
{
    const sieve *s = worker->sink->user;
    const sw_program *program = s->outer->program;
    const char mark = (char)(worker->program != program);
    if (mark)
        round_values(program, batch->values,
                     batch->rows * batch->columns * program->window_bytes / sizeof(float));
    if (batch->columns == 1) {
        sift_line(s, *batch, mark);
        return;
    }
    size_t position[SWDFT_MAX_RANK];
    memcpy(position, batch->position, program->rank * sizeof *position);
    for (size_t r = 0; r < batch->rows; r++, position[batch->row_axis]++)
        sift_line(s,
                  (sw_batch){position, batch->column_axis, batch->columns, batch->column_axis, 1,
                             batch->values + r * batch->columns * program->window_bytes},
                  mark);
}

static void run_tiles(sw_worker *worker, sw_box box)
{
    worker->lanes = sw_program_fold(worker->program, &box);
    sw_tiles_run(worker, &box, NULL);
}

/* Both return the worker's reporter as it is afterwards. */
static sw_reporter run_unmarked(const sw_worker *worker, const sw_box *box, const sw_marks *marks)
{
    const sw_sink sink = {.relay = sift, .user = &(sieve){worker, &marks->grid}};
    sw_worker own = *worker;
    own.sink = &sink;
    run_tiles(&own, *box);
    return own.reporter;
}

static sw_reporter run_marked(const sw_worker *worker, const sw_marks *marks, bool reporting)
{
    const sw_program *twin = worker->program->twin;
    const sw_sink sink = {.relay = sift, .user = &(sieve){worker, &marks->grid}};
    sw_source source = *worker->source;
    for (size_t a = 0; a < source.rank; a++)
        source.axes[a].separate = twin->source.axes[a].separate;
    sw_worker own = {twin, &source, twin->average ? worker->sink : &sink, worker->reporter,
                     .space = sw_worker_buffer(worker, SW_BUFFER_TWIN)};
    own.reporter.every = reporting ? own.reporter.every : 0;
    run_tiles(&own, marks->bounds);
    return reporting ? own.reporter : worker->reporter;
}

void sw_twin_sides(const sw_program *program, size_t *sides)
{
    const size_t axis = program->lane_axis;
    memcpy(sides, program->tile, sizeof program->tile);
    sides[axis] = sw_mul(sw_round_up(sides[axis], program->lane_period), program->width);
}

void sw_run_box(sw_worker *worker, const sw_box *box)
{
    if (!worker->program->twin) {
        run_tiles(worker, *box);
        return;
    }
    const size_t rank = worker->program->rank;
    size_t sides[SWDFT_MAX_RANK];
    sw_twin_sides(worker->program, sides);
    sw_box piece = *box;
    do {
        for (size_t a = 0; a < rank; a++)
            piece.count[a] = sw_min(sides[a], sw_box_left(box, a, piece.first));
        sw_marks marks = sw_mark(worker, &piece);
        /* A sum cannot be corrected afterwards. */
        if (marks.count && worker->program->average)
            marks = (sw_marks){.count = sw_box_volume(&piece, rank), .bounds = piece};
        const bool all = marks.count == sw_box_volume(&piece, rank);
        /* What is stored can simply be overwritten. */
        if (!all && marks.count && worker->sink->visit)
            worker->reporter = run_unmarked(worker, &piece, &marks);
        else if (!all)
            run_tiles(worker, piece);
        if (marks.count && !sw_stopped(&worker->reporter))
            worker->reporter = run_marked(worker, &marks, all);
    } while (!sw_stopped(&worker->reporter) && sw_box_next(box, rank, sides, piece.first));
}

void sw_twin_correct(const sw_worker *worker, const sw_batch *batch)
{
    const sw_program *program = worker->program;
    sw_box box = {.count = SW_UNIT_STEPS};
    sw_sink sink = {{batch->values, {0}, {0}}, .destination = SW_TO_L2};
    memcpy(box.first, batch->position, program->rank * sizeof *box.first);
    memcpy(sink.out.first, box.first, sizeof box.first);
    box.count[batch->column_axis] = batch->columns;
    sink.out.stride[batch->column_axis] = program->window_bytes;
    if (batch->rows > 1) {
        box.count[batch->row_axis] = batch->rows;
        sink.out.stride[batch->row_axis] = batch->columns * program->window_bytes;
    }
    sw_worker own = *worker;
    own.sink = &sink;
    const sw_marks marks = sw_mark(&own, &box);
    if (marks.count)
        run_marked(&own, &marks, false);
}
