#include "ops/redo/redo.h"

#include "ops/redo/ladder.h"
#include "ops/redo/offsets.h"
#include "run/op.h"
#include "run/space.h"

#include <string.h>

#define ROUNDED_TOGETHER ((size_t)512)

/* The samples are multiplied by a gain and a scale at once, so their product must be in range. */
void sw_redo_plan_gains(sw_program *program)
{
    const bool single = sw_is_single(program->kernels);
    const int limit = (single ? FLT_MAX_EXP : DBL_MAX_EXP) - 3;
    int up = single ? SW_GAIN_SINGLE : SW_GAIN_DOUBLE, down = -up;
    for (size_t t = 0; t < program->fed_count; t++) {
        const double scale = program->transforms[t].passes[0].scale;
        const int exponent = isnormal(scale) ? ilogb(scale) : 0;
        up = exponent + up > limit ? limit - exponent : up;
        down = exponent + down < -limit ? -limit - exponent : down;
    }
    program->rescales = true;
    program->louder = ldexp(1, up > 0 ? up : 0);
    program->quieter = ldexp(1, down < 0 ? down : 0);
}

bool sw_redo_wants_twin(const sw_program *program, const swdft_desc *desc)
{
    /* 8-bit samples have one too, so that they give the same bits as floats of the same values. */
    return program->op->redo && desc->detrend != SWDFT_DETREND_NONE &&
           sw_is_single(program->kernels);
}

static void begin_attempt(sw_worker *worker, sw_rung rung)
{
    const int raised = worker->program->rescales ? fetestexcept(FE_UNDERFLOW | FE_OVERFLOW) : 0;
    if (raised)
        feclearexcept(raised);
    worker->marks->rung = rung;
    for (size_t i = 0; i < SW_MOST_SOURCES; i++)
        worker->gains[i] = sw_rung_gain(worker->program, sw_rung_of_source(rung, i));
}

/* Faint data tends to stay so, and then it saves time to start on its rung. */
bool sw_redo_screen(sw_worker *worker)
{
    const sw_given *given = worker->task->given;
    sw_marks *marks = worker->marks;
    sw_marks_clear(marks, given ? given->rung : marks->guess);
    marks->guess = marks->rung;
    marks->raised = given ? atomic_load(&given->raised) : 0;
    /* Results that are merged cannot be corrected window by window. */
    if (worker->program->twin)
        sw_mark_offsets(worker, !worker->program->op->merge);
    begin_attempt(worker, marks->rung);
    return marks->by_window || !marks->pending;
}

/* In place. */
static void round_values(const sw_program *program, char *values, size_t count)
{
    float rounded[ROUNDED_TOGETHER];
    sw_load load = {(char *)rounded, .rows = 1, .stride = sizeof(double), .type = SWDFT_FLOAT64,
                    .scale = 1};
    for (size_t done = 0; done < count; done += load.count) {
        load.in = values + done * sizeof(double);
        load.count = sw_min(count - done, ROUNDED_TOGETHER);
        program->kernels->load(&load);
        for (size_t i = 0; program->op->overflows_to_nan && i < load.count; i++)
            rounded[i] = isinf(rounded[i]) ? NAN : rounded[i];
        memcpy(values + done * sizeof *rounded, rounded, load.count * sizeof *rounded);
    }
}

static void round_and_deliver(const sw_worker *twin, const sw_batch *batch)
{
    const sw_worker *worker = twin->sink->user;
    const sw_program *program = worker->program;
    round_values(program, batch->values,
                 batch->rows * batch->columns * program->window_bytes / sizeof(float));
    sw_deliver(worker, batch);
}

/* Runs the task with a program that shares the space of the worker's own. */
static void run_with(sw_worker *worker, const sw_program *other)
{
    const sw_program *own = worker->program;
    worker->program = other;
    sw_space_guard(other, worker->space);
    other->op->task(worker);
    sw_space_guard(own, worker->space);
}

static void run_twin(sw_worker *worker)
{
    const sw_program *twin = worker->program->twin;
    sw_source sources[SW_MOST_SOURCES];
    for (size_t i = 0; i < twin->source_count; i++) {
        sources[i] = worker->sources[i];
        for (size_t a = 0; a < twin->rank; a++)
            sources[i].axes[a].separate = twin->sources[i].axes[a].separate;
    }
    sw_worker own = *worker;
    own.sources = sources;
    own.sink = &(sw_sink){.relay = round_and_deliver, .user = worker};
    run_with(&own, twin);
}

/* Narrows a box to the windows that have one mark, and gives those another. False if none has. */
static bool replace_marks(const sw_marks *marks, size_t rank, sw_box *box, unsigned char old,
                          unsigned char fresh)
{
    const size_t last = rank - 1;
    size_t step[] = SW_UNIT_STEPS, low[SWDFT_MAX_RANK], high[SWDFT_MAX_RANK] = {0};
    sw_box at = *box;
    step[last] = box->count[last];
    memset(low, 0xff, sizeof low);
    do {
        unsigned char *line = sw_mark_of(marks, rank, at.first);
        size_t first = SIZE_MAX, end = 0;
        for (size_t i = 0; i < step[last]; i++) {
            first = line[i] == old ? sw_min(first, i) : first;
            end = line[i] == old ? i + 1 : end;
            line[i] = line[i] == old ? fresh : line[i];
        }
        for (size_t a = 0; end && a < rank; a++) {
            low[a] = sw_min(low[a], at.first[a] + (a == last ? first : 0));
            high[a] = sw_max(high[a], at.first[a] + (a == last ? end : 1));
        }
    } while (sw_box_next(box, rank, step, at.first));
    for (size_t a = 0; high[0] && a < rank; a++) {
        box->first[a] = low[a];
        box->count[a] = high[a] - low[a];
    }
    return high[0];
}

/* Computes the box around the windows of a rung, from the sources. */
static void attempt(const sw_worker *outer, sw_rung rung, sw_reporter *reporter)
{
    const sw_program *program = outer->program;
    sw_marks *marks = outer->marks;
    marks->due = SW_MARK(rung);
    marks->raised = 0;
    for (size_t part = 0; part < sw_task_parts(program, outer->task); part++) {
        sw_task task = {sw_task_part(program, outer->task, part), .slot = outer->task->slot};
        if (sw_stopped(reporter) ||
            (marks->by_window &&
             !replace_marks(marks, program->rank, &task.box, marks->due, marks->due)))
            continue;
        sw_worker worker = *outer;
        worker.task = &task;
        worker.reporter = reporter;
        begin_attempt(&worker, rung);
        if (rung == SW_RUNG_DOUBLE)
            run_twin(&worker);
        else if (program->live)
            run_with(&worker, program->usual);
        else
            program->op->task(&worker);
        if (marks->by_window)
            replace_marks(marks, program->rank, &task.box, marks->due, SW_FINISHED);
    }
}

static bool is_all_faint(const sw_worker *worker)
{
    const sw_marks *marks = worker->marks;
    size_t windows = 0;
    for (size_t part = 0; part < sw_task_parts(worker->program, worker->task); part++) {
        const sw_box box = sw_task_part(worker->program, worker->task, part);
        windows += sw_box_volume(&box, worker->program->rank);
    }
    const bool each = worker->program->output_rank == worker->program->rank;
    return marks->pending == 1U << SW_RUNG_LOUDER &&
           (!marks->by_window || (each && marks->count == windows));
}

void sw_redo(sw_worker *worker)
{
    sw_marks *marks = worker->marks;
    /* Progress counts each window once, in the task's first attempt. */
    const bool first = !marks->by_window && marks->pending == 1U << SW_RUNG_DOUBLE;
    sw_reporter silent = {.progress = worker->reporter->progress,
                          .is_caller = worker->reporter->is_caller};
    marks->guess =
        worker->program->source_count == 1 && is_all_faint(worker) ? SW_RUNG_LOUDER : SW_RUNG_PLAIN;
    while (marks->pending) {
        marks->tried |= 1U << marks->rung;
        const sw_rung rung = (sw_rung)__builtin_ctz(marks->pending);
        marks->pending &= ~(1U << rung);
        marks->rung = rung;
        attempt(worker, rung, first ? worker->reporter : &silent);
    }
}
