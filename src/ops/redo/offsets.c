#include "ops/redo/offsets.h"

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

/* Each axis takes the seventeenths of its window in another order. */
static size_t probe_index(const run *r, size_t a, size_t probe)
{
    static const size_t steps[SWDFT_MAX_RANK] = {7, 5, 11, 3, 6, 10, 12, 14};
    const sw_axis *axis = &r->worker->source->axes[a];
    return r->position[a] * axis->hop + (8 + probe * steps[a]) % 17 * axis->window / 17;
}

static void load_probe(const run *r, size_t probe, float *out)
{
    const sw_source *source = r->worker->source;
    const sw_axis *along = &source->axes[r->axis];
    const char *row = source->data;
    memset(out, 0, r->count * r->parts * sizeof *out);
    for (size_t a = 0; a < source->rank; a++) {
        const ptrdiff_t index =
            a == r->axis ? 0 : sw_axis_sample(&source->axes[a], probe_index(r, a, probe));
        if (index == SW_ZERO_SAMPLE)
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
        if (index == SW_ZERO_SAMPLE)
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

static bool mark_run(const run *r, int *marked)
{
    float first[2 * RUN], other[2 * RUN];
    load_probe(r, 0, first);
    for (size_t i = 0; i < r->count; i++)
        marked[i] = 1;
    for (size_t probe = 1; probe < PROBES; probe++) {
        load_probe(r, probe, other);
        if (r->parts == 1 ? !compare(first, other, r->count, 1, marked)
                          : !compare(first, other, r->count, 2, marked))
            return false;
    }
    return true;
}

static void include(sw_marks *marks, size_t rank, const size_t *position)
{
    sw_box *bounds = &marks->bounds;
    for (size_t a = 0; a < rank; a++) {
        const size_t end = sw_max(bounds->first[a] + bounds->count[a], position[a] + 1);
        bounds->first[a] = bounds->count[a] ? sw_min(bounds->first[a], position[a]) : position[a];
        bounds->count[a] = end - bounds->first[a];
    }
}

static void record(sw_marks *marks, const run *r, const int *marked)
{
    const size_t rank = r->worker->program->rank;
    char *bytes = sw_grid_at(&marks->grid, rank, r->position);
    size_t low = SIZE_MAX, high = 0, position[SWDFT_MAX_RANK];
    for (size_t i = 0; i < r->count; i++) {
        if (!marked[i])
            continue;
        bytes[i * marks->grid.stride[r->axis]] = 1;
        marks->count++;
        low = sw_min(low, i);
        high = i;
    }
    memcpy(position, r->position, sizeof position);
    position[r->axis] += low;
    include(marks, rank, position);
    position[r->axis] += high - low;
    include(marks, rank, position);
}

sw_marks sw_mark(const sw_worker *worker, const sw_box *box)
{
    const size_t rank = worker->program->rank;
    size_t step[] = SW_UNIT_STEPS, position[SWDFT_MAX_RANK];
    run r = {worker, position, rank - 1, .parts = sw_type_is_complex(worker->source->type) ? 2 : 1};
    for (size_t a = rank - 1; a-- > 0;)
        r.axis = box->count[r.axis] < 16 && box->count[a] > box->count[r.axis] ? a : r.axis;
    step[r.axis] = RUN;
    sw_marks marks = {sw_grid_dense(sw_worker_buffer(worker, SW_BUFFER_MASKS), box, rank, 1),
                      .count = 0};
    memset(marks.grid.base, 0, sw_box_volume(box, rank));
    memcpy(position, box->first, sizeof position);
    do {
        int marked[RUN];
        r.count = sw_min(RUN, sw_box_left(box, r.axis, position));
        if (mark_run(&r, marked))
            record(&marks, &r, marked);
    } while (sw_box_next(box, rank, step, position));
    return marks;
}
