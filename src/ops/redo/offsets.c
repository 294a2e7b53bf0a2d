#include "ops/redo/offsets.h"

#include "ops/redo/ladder.h"

#include <math.h>
#include <string.h>

#define PROBES 8
#define OFFSET_RATIO 256
#define RUN ((size_t)256)

/* Windows that follow each other along an axis. */
typedef struct run {
    const sw_worker *worker;
    const size_t *position;
    size_t axis, count, parts;
} run;

/* Each windowed axis takes the seventeenths of its window in another order, wherever the batch axes
 * lie among them. */
static size_t probe_index(const run *r, size_t a, size_t probe)
{
    static const size_t steps[SWDFT_MAX_RANK] = {7, 5, 11, 3, 6, 10, 12, 14};
    const sw_axis *axis = &r->worker->sources->axes[a];
    size_t turn = 0;
    for (size_t earlier = 0; earlier < a; earlier++)
        turn += r->worker->sources->axes[earlier].window > 1;
    return r->position[a] * axis->hop + (8 + probe * steps[turn]) % 17 * axis->window / 17;
}

static void load_probe(const run *r, const sw_source *source, size_t probe, float *out)
{
    const sw_axis *along = &source->axes[r->axis];
    const char *row = source->data;
    memset(out, 0, r->count * r->parts * sizeof *out);
    for (size_t a = 0; a < source->rank; a++) {
        const ptrdiff_t index =
            a == r->axis ? 0 : sw_axis_sample(&source->axes[a], probe_index(r, a, probe));
        if (index == SW_NO_SAMPLE)
            return;
        row += index * source->axes[a].stride;
    }
    sw_load load = {.rows = 1, .type = source->type, .scale = 1};
    for (size_t i = 0; i < r->count; i += load.count) {
        const size_t padded = probe_index(r, r->axis, probe) + i * along->hop;
        const ptrdiff_t index = sw_axis_sample(along, padded);
        const bool inside = padded >= along->before && padded - along->before < along->length;
        load.count = inside
                         ? sw_min(sw_ceil_div(along->length + along->before - padded, along->hop),
                                  r->count - i)
                         : 1;
        if (index == SW_NO_SAMPLE)
            continue;
        load.out = (char *)(out + i * r->parts);
        load.in = row + index * along->stride;
        load.stride = load.count > 1 ? along->stride * (ptrdiff_t)along->hop : 0;
        r->worker->program->kernels->load(&load);
    }
}

/* True if any window is still marked. */
static inline bool compare(const float *first, const float *other, size_t count, size_t parts,
                           int *marked)
{
    int any = 0;
    for (size_t i = 0; i < count; i++) {
        float size = 0, distance = 0;
        for (size_t at = i * parts; at < (i + 1) * parts; at++) {
            size += fabsf(first[at]);
            distance += fabsf(other[at] - first[at]);
        }
        any |= marked[i] &= distance * OFFSET_RATIO < size;
    }
    return any;
}

static bool mark_source(const run *r, const sw_source *source, int *marked)
{
    float first[2 * RUN], other[2 * RUN];
    load_probe(r, source, 0, first);
    for (size_t i = 0; i < r->count; i++)
        marked[i] = 1;
    for (size_t probe = 1; probe < PROBES; probe++) {
        load_probe(r, source, probe, other);
        if (r->parts == 1 ? !compare(first, other, r->count, 1, marked)
                          : !compare(first, other, r->count, 2, marked))
            return false;
    }
    return true;
}

/* An offset in either source counts. */
static bool mark_run(const run *r, int *marked)
{
    const bool any = mark_source(r, r->worker->sources, marked);
    int second[RUN];
    if (r->worker->program->source_count < 2 || !mark_source(r, r->worker->sources + 1, second))
        return any;
    for (size_t i = 0; i < r->count; i++)
        marked[i] |= second[i];
    return true;
}

/* Returns how many windows of the box have an offset. It marks them if `marking`, and otherwise
 * stops at the first run that is not like the windows before it. */
static size_t survey(const sw_worker *worker, const sw_box *box, bool marking)
{
    const size_t rank = worker->program->rank;
    size_t step[] = SW_UNIT_STEPS, position[SWDFT_MAX_RANK], found = 0, seen = 0;
    run r = {worker, position, rank - 1,
             .parts = sw_type_is_complex(worker->sources->type) ? 2 : 1};
    for (size_t a = rank - 1; a-- > 0;)
        r.axis = box->count[r.axis] < 16 && box->count[a] > box->count[r.axis] ? a : r.axis;
    step[r.axis] = RUN;
    memcpy(position, box->first, sizeof position);
    do {
        int marked[RUN];
        seen += r.count = sw_min(RUN, sw_box_left(box, r.axis, position));
        if (!mark_run(&r, marked))
            continue;
        for (size_t i = 0; i < r.count; i++, position[r.axis]++) {
            found += (size_t)marked[i];
            if (marking && marked[i])
                sw_ladder_mark(worker, position, SW_RUNG_DOUBLE);
        }
        position[r.axis] -= r.count;
    } while ((marking || !found || found == seen) && sw_box_next(box, rank, step, position));
    return found;
}

void sw_mark_offsets(const sw_worker *worker, bool by_window)
{
    const sw_program *program = worker->program;
    const size_t parts = sw_task_parts(program, worker->task);
    size_t found = 0, windows = 0;
    for (size_t part = 0; part < parts; part++) {
        const sw_box box = sw_task_part(program, worker->task, part);
        found += survey(worker, &box, false);
        windows += sw_box_volume(&box, program->rank);
    }
    if (found && (found == windows || !by_window)) {
        sw_ladder_mark_all(worker, SW_RUNG_DOUBLE);
        return;
    }
    for (size_t part = 0; found && part < parts; part++) {
        const sw_box box = sw_task_part(program, worker->task, part);
        survey(worker, &box, true);
    }
}
