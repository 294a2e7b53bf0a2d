#include "ops/synthesis/quotients.h"

#include "run/sink.h"
#include "transform/holes.h"

#include <math.h>
#include <string.h>

enum { HEAD, MIDDLE, TAIL };

/* A line of the patch, along the first pass's axis. */
typedef struct line {
    sw_patch *patch;
    const sw_program *program;
    size_t axis, at[SWDFT_MAX_RANK];
    size_t parts;  /* of a sum */
    double weight; /* of the other axes */
    char *out;     /* of sample at[axis] */
} line;

void sw_quotients_fill(sw_program *program)
{
    sw_synthesis *own = program->own;
    const size_t a = program->pass_axes[0], parts = own->complex_result ? 2 : 1;
    const sw_axis *axis = &program->sources->axes[a];
    sw_reciprocals *r = &own->reciprocals;
    sw_coverage_repeats(axis, &r->low, &r->high);
    const size_t firsts[] = {0, r->low, r->high};
    const size_t counts[] = {r->low, sw_min(r->high - r->low, axis->hop + SW_DIVIDED_TOGETHER),
                             axis->length - r->high};
    const double slight = sw_epsilon(program->kernels) * fabs(own->coverage[a].tails[0]);
    r->least = INFINITY;
    r->light[0] = r->light[1] = 0;
    for (size_t t = HEAD; t <= TAIL; t++) {
        for (size_t i = 0; i < counts[t] * parts; i++) {
            const double weight = sw_coverage_at(&own->coverage[a], axis, firsts[t] + i / parts);
            sw_real_set(program->kernels, r->tables[t], i, weight != 0 ? 1 / weight : 0);
            if (t == HEAD && fabs(weight) <= slight)
                r->light[0] = i / parts + 1;
            else if (t == TAIL && fabs(weight) <= slight)
                r->light[1] = sw_max(r->light[1], counts[t] - i / parts);
            else
                r->least = fmin(r->least, fabs(weight));
        }
    }
}

bool sw_quotients_plan(sw_program *program, sw_arena *arena)
{
    sw_synthesis *own = program->own;
    const sw_axis *axis = &program->sources->axes[program->pass_axes[0]];
    const size_t most[] = {axis->window, axis->hop + SW_DIVIDED_TOGETHER, axis->window};
    for (size_t t = HEAD; t <= TAIL; t++)
        if (!(own->reciprocals.tables[t] = sw_arena_take(arena, most[t], program->item_bytes)))
            return false;
    sw_quotients_fill(program);
    return true;
}

/* Of the sums, and so of the weights after them. */
static size_t line_bytes(const sw_program *program, size_t windows)
{
    const sw_axis *axis = &program->sources->axes[program->pass_axes[0]];
    const size_t samples =
        program->pass_count == 1
            ? program->width * SW_DIVIDED_TOGETHER
            : sw_mul(sw_round_up(sw_add(windows, sw_halo(axis) + 1), program->width), axis->hop);
    return sw_round_up(sw_add(sw_mul(samples, 2 * program->kernels->real_bytes), SW_LINE), SW_LINE);
}

size_t sw_quotients_bytes(const sw_program *program, size_t windows)
{
    return sw_mul(line_bytes(program, windows), 2);
}

static char *output_at(const line *l, size_t index)
{
    return l->out + (index - l->at[l->axis]) * l->patch->worker->sink->out.stride[l->axis];
}

/* For `count` of the caller's samples on the line, from `first` on. It has no output yet. */
static sw_load input_at(const line *l, size_t first, size_t count)
{
    const sw_source *input = l->patch->worker->inputs;
    sw_load load = {.in = input->data,
                    count,
                    1,
                    .stride = input->axes[l->axis].stride,
                    .type = input->type,
                    .scale = 1};
    for (size_t a = 0; a < input->rank; a++)
        load.in += (ptrdiff_t)((a == l->axis ? first : l->at[a]) - input->axes[a].forgotten) *
                   input->axes[a].stride;
    return load;
}

/* A filter leaves samples of no weight as they were, and an inverse has 0 for one. */
static void keep_samples(const line *l, size_t first, size_t count)
{
    if (!l->program->fed_count) {
        memset(output_at(l, first), 0, l->program->item_bytes);
        return;
    }
    sw_load load = input_at(l, first, count);
    load.out = output_at(l, first);
    load.out_stride = l->patch->worker->sink->out.stride[l->axis];
    if (load.out_stride != l->program->item_bytes) {
        load.rows = count;
        load.row_stride = load.stride;
        load.count = 1;
    }
    l->program->kernels->load(&load);
}

/* Windows have gone over the holes, but the result has them where the input did. */
static void keep_missing(const line *l, size_t first, size_t count)
{
    char flags[SW_DIVIDED_TOGETHER + SW_LINE];
    for (size_t left = count; left; left -= count, first += count) {
        count = sw_min(left, SW_DIVIDED_TOGETHER);
        sw_load load = input_at(l, first, count);
        load.out = flags;
        l->program->kernels->flag_missing(&load);
        flags[count] = 0;
        for (const char *at = flags; (at = memchr(at, 1, (size_t)(flags + count - at)));) {
            const size_t run = strlen(at);
            keep_samples(l, first + (size_t)(at - flags), run);
            at += run;
        }
    }
}

/* Goes over a sample again that may have no weight, or have lost some windows. `counted` has the
 * weights of its windows that count and of the others, if the patch has left any out. */
static void divide_carefully(const line *l, size_t index, const char *sum, const char *counted,
                             bool light)
{
    const sw_synthesis *own = l->patch->own;
    const sw_kernels *kernels = l->program->kernels;
    const sw_axis *axis = &l->program->sources->axes[l->axis];
    char *out = output_at(l, index);
    double weight = INFINITY, lost = 0;
    if (counted && sw_real_get(kernels, counted, 1) != 0) {
        const double left = sw_real_get(kernels, counted, 0);
        weight = left * own->factor;
        lost = sw_real_get(kernels, counted, 1) * own->factor;
        for (size_t part = 0; left != 0 && part < l->parts; part++)
            sw_real_set(kernels, out, part, sw_real_get(kernels, sum, part) / left);
    } else if (light || index < own->reciprocals.light[0] ||
               axis->length - index <= own->reciprocals.light[1]) {
        weight = l->weight * sw_coverage_at(&own->coverage[l->axis], axis, index);
    }
    if (fabs(weight) > own->least_weight)
        return;
    keep_samples(l, index, 1);
    l->patch->unfiltered += fabs(weight + lost) > own->least_weight &&
                            isfinite(sw_real_get(kernels, out, 0)) &&
                            isfinite(sw_real_get(kernels, out, l->parts - 1));
}

/* The samples of the line from `first` up to `end`, whose sums and weights start there. */
static void divide_run(const line *l, size_t first, size_t end, const char *sums,
                       const char *counted)
{
    const sw_synthesis *own = l->patch->own;
    const sw_reciprocals *r = &own->reciprocals;
    const size_t real = l->program->kernels->real_bytes, bytes = l->parts * real;
    const size_t hop = l->program->sources->axes[l->axis].hop,
                 length = l->program->sources->axes[l->axis].length;
    sw_quotients q = {.parts = l->parts,
                      .stride = l->patch->worker->sink->out.stride[l->axis],
                      .factor = l->weight != 0 ? own->factor / l->weight : 0};
    for (size_t i = first; i < end; i += q.count) {
        const size_t t = i < r->low ? HEAD : i < r->high ? MIDDLE : TAIL;
        const size_t entry = t == HEAD ? i : t == MIDDLE ? (i - r->low) % hop : i - r->high;
        const size_t stop = t == HEAD     ? r->low
                            : t == MIDDLE ? sw_min(r->high, i + SW_DIVIDED_TOGETHER)
                                          : end;
        q.out = l->out + (i - l->at[l->axis]) * q.stride;
        q.sums = sums + (i - first) * bytes;
        q.reciprocals = r->tables[t] + entry * bytes;
        q.count = sw_min(stop, end) - i;
        l->program->kernels->positions->synthesis.divide(&q);
        const bool light = !(fabs(l->weight) * r->least > own->least_weight);
        const size_t low = counted || light ? i : sw_max(i, t == TAIL ? length - r->light[1] : 0);
        const size_t high =
            counted || light || t == TAIL ? i + q.count : sw_min(i + q.count, r->light[0]);
        for (size_t j = low; j < high; j++)
            divide_carefully(l, j, (const char *)q.sums + (j - i) * bytes,
                             counted ? counted + (j - first) * 2 * real : NULL, light);
        if (l->program->holes.missing && sw_holes_met(l->patch->worker))
            keep_missing(l, i, q.count);
    }
}

/* Puts some sums in the order of their samples, at the start of own->lines. Returns the same for
 * their weights, if windows were left out. u.lane_stride counts samples. */
static const char *unweave(const line *l, sw_unweave u)
{
    const sw_patch *patch = l->patch;
    const sw_kernels *kernels = l->program->kernels;
    const size_t imaginary = patch->plane_bytes ? patch->plane_bytes : kernels->vector_bytes;
    sw_unweave weights = u;
    u.out = sw_worker_buffer(patch->worker, patch->own->lines);
    u.imaginary = l->parts == 2 ? imaginary : 0;
    u.lane_stride *= l->parts * kernels->real_bytes;
    kernels->positions->synthesis.unweave(&u);
    if (!patch->has_holes)
        return NULL;
    weights.out = u.out + line_bytes(l->program, patch->windows.count[l->axis]);
    const size_t wider =
        patch->plane_bytes ? 1 : sw_adjoint_pitch(l->program, SW_SPREAD_TERMS, 0) / u.stride;
    weights.in = sw_worker_buffer(patch->worker, patch->own->weights) +
                 (size_t)(u.in - patch->sums.base) * wider;
    weights.stride *= wider;
    weights.imaginary = imaginary;
    weights.lane_stride *= 2 * kernels->real_bytes;
    kernels->positions->synthesis.unweave(&weights);
    return weights.out;
}

static void aim(line *l)
{
    const sw_axis *axes = l->program->sources->axes;
    l->weight = 1;
    for (size_t a = 0; a < l->program->rank; a++)
        l->weight *=
            a == l->axis ? 1 : sw_coverage_at(&l->patch->own->coverage[a], &axes[a], l->at[a]);
    l->out = sw_grid_at(&l->patch->worker->sink->out, l->program->rank, l->at);
}

/* Those of the samples that were just unwoven, from number `skip` on. */
static void divide_unwoven(const line *l, size_t first, size_t end, size_t skip,
                           const char *counted)
{
    const size_t real = l->program->kernels->real_bytes;
    const char *sums = sw_worker_buffer(l->patch->worker, l->patch->own->lines);
    divide_run(l, first, end, sums + skip * l->parts * real,
               counted ? counted + skip * 2 * real : NULL);
}

/* `start` is the line's first sample, counted from that of the patch's first window. */
static void divide_phases(line *l, size_t start)
{
    const sw_patch *patch = l->patch;
    const sw_program *program = l->program;
    const size_t hop = program->sources->axes[l->axis].hop, count = patch->samples.count[l->axis];
    const size_t first = l->at[l->axis];
    sw_box lines = patch->samples;
    lines.count[l->axis] = 1;
    do {
        size_t padded[SWDFT_MAX_RANK];
        for (size_t a = 0; a < program->rank; a++)
            padded[a] = l->at[a] + program->sources->axes[a].before;
        const char *sums = sw_grid_at(&patch->sums, program->rank, padded);
        aim(l);
        if (hop == 1 && l->parts == 1 && !patch->has_holes) {
            divide_run(l, first, first + count, sums + start * program->kernels->real_bytes, NULL);
            continue;
        }
        const char *counted =
            unweave(l, (sw_unweave){.in = sums,
                                    hop,
                                    patch->phase_stride,
                                    .lane_stride = hop,
                                    sw_ceil_div(start + count, hop * program->width)});
        divide_unwoven(l, first, first + count, start, counted);
    } while (sw_box_next(&lines, program->rank, NULL, l->at));
}

/* With one pass, each lane has a line, or else a stretch whose first halo is another lane's. Sets
 * the samples that are the lane's to finish, and returns where its own begin. All count from the
 * first of the patch's first window. */
static size_t lane_samples(const line *l, size_t lane, size_t *low, size_t *high)
{
    const sw_patch *patch = l->patch;
    const sw_axis *axis = &l->program->sources->axes[l->axis];
    if (!sw_has_stretches(l->program))
        return 0;
    const size_t spacing = patch->worker->lanes.spacing, windows = patch->windows.count[l->axis];
    const size_t before = lane * spacing + sw_halo(axis);
    if (lane)
        *low = before >= windows ? *high : sw_max(*low, before * axis->hop);
    if (before + spacing < windows)
        *high = sw_min(*high, (before + spacing) * axis->hop);
    return lane * spacing * axis->hop;
}

static void divide_lanes(line *l, size_t start)
{
    const sw_patch *patch = l->patch;
    const sw_program *program = l->program;
    const size_t across = program->lane_axis, first = l->at[l->axis];
    const size_t lanes = across == l->axis ? program->width : patch->samples.count[across];
    const size_t pitch = sw_adjoint_cursor(patch->worker, 0, 0, 0).in.stride;
    const size_t samples = sw_pass_samples(patch->own->adjoints->passes, patch->height + 1);
    for (size_t done = 0; done < samples; done += SW_DIVIDED_TOGETHER) {
        const size_t count = sw_min(SW_DIVIDED_TOGETHER, samples - done);
        const char *counted = unweave(l, (sw_unweave){.in = patch->sums.base + done * pitch,
                                                      count,
                                                      pitch,
                                                      .lane_stride = SW_DIVIDED_TOGETHER,
                                                      1});
        for (size_t lane = 0; lane < lanes; lane++) {
            size_t low = start, high = start + patch->samples.count[l->axis];
            const size_t own = lane_samples(l, lane, &low, &high) + done;
            low = sw_max(low, own);
            high = sw_min(high, own + count);
            if (low >= high)
                continue;
            l->at[across] = patch->samples.first[across] + (across == l->axis ? 0 : lane);
            aim(l);
            divide_unwoven(l, first + low - start, first + high - start,
                           lane * SW_DIVIDED_TOGETHER + low - own, counted);
        }
    }
}

void sw_patch_divide(sw_patch *patch)
{
    const sw_program *program = patch->worker->program;
    const size_t a = program->pass_axes[0];
    const sw_axis *axis = &program->sources->axes[a];
    line l = {patch, program, a, .parts = patch->own->complex_result ? 2 : 1};
    memcpy(l.at, patch->samples.first, sizeof l.at);
    const size_t start = l.at[a] + axis->before - patch->windows.first[a] * axis->hop;
    if (patch->plane_bytes)
        divide_phases(&l, start);
    else
        divide_lanes(&l, start);
}
