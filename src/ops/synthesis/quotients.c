#include "ops/synthesis/quotients.h"

#include "ops/synthesis/damage.h"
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
    size_t parts;   /* of a sum */
    double weight;  /* of the other axes */
    char *out;      /* of sample at[axis] */
    size_t lanes;   /* the lines of batch items that go together, or 0 */
    size_t spacing; /* between those items */
} line;

/* The sums of a line from some sample on, and their weights if the patch has left windows out:
 * those of the windows that count, and those of the others. */
typedef struct run {
    const char *sums, *counted;
    size_t pitch, counted_pitch; /* from sample to sample */
    size_t second;               /* from part to part */
} run;

static run run_from(run r, size_t samples, size_t bytes)
{
    r.sums += samples * r.pitch + bytes;
    r.counted = r.counted ? r.counted + samples * r.counted_pitch + bytes : NULL;
    return r;
}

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
            const double weight =
                sw_coverage_at(&own->coverage[a], axis, firsts[t] + (parts == 2 ? i / 2 : i));
            sw_real_set(program->kernels, r->tables[t], i, weight != 0 ? 1 / weight : 0);
            if (t == HEAD && fabs(weight) <= slight)
                r->light[0] = i / parts + 1;
            else if (t == TAIL && fabs(weight) <= slight)
                r->light[1] = sw_max(r->light[1], counts[t] - i / parts);
            else if (fabs(weight) < r->least)
                r->least = fabs(weight);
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
        sw_mul(sw_round_up(sw_add(windows, sw_halo(axis) + 1), program->width), axis->hop);
    return sw_round_up(sw_add(sw_mul(samples, 2 * program->kernels->real_bytes), SW_LINE), SW_LINE);
}

size_t sw_quotients_bytes(const sw_program *program, size_t windows)
{
    return sw_order_of(program) == SW_IN_PHASES ? sw_mul(line_bytes(program, windows), 2) : 0;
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

/* A filter leaves samples of no weight as they were, and an inverse has 0. */
static void keep_samples(const line *l, size_t first, size_t count)
{
    if (!l->program->fed_count) {
        for (size_t i = first; i < first + count; i++)
            memset(output_at(l, i), 0, l->program->item_bytes);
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
            const size_t length = strlen(at);
            keep_samples(l, first + (size_t)(at - flags), length);
            at += length;
        }
    }
}

/* Goes over a sample again that may have no weight, or have lost some windows. */
static void divide_carefully(const line *l, size_t index, run r, bool light)
{
    const sw_synthesis *own = l->patch->own;
    const sw_kernels *kernels = l->program->kernels;
    const sw_axis *axis = &l->program->sources->axes[l->axis];
    char *out = output_at(l, index);
    const double lost = r.counted ? sw_real_get(kernels, r.counted + r.second, 0) : 0;
    double weight = INFINITY;
    if (r.counted && lost != 0) {
        const double left = sw_real_get(kernels, r.counted, 0);
        weight = left * own->factor;
        for (size_t part = 0; left != 0 && part < l->parts; part++)
            sw_real_set(kernels, out, part,
                        sw_real_get(kernels, r.sums + part * r.second, 0) / left);
    } else if (light || index < own->reciprocals.light[0] ||
               axis->length - index <= own->reciprocals.light[1]) {
        weight = l->weight * sw_coverage_at(&own->coverage[l->axis], axis, index);
    }
    if (fabs(weight) > own->least_weight)
        return;
    keep_samples(l, index, 1);
    l->patch->unfiltered += fabs(weight + lost * own->factor) > own->least_weight &&
                            isfinite(sw_real_get(kernels, out, 0)) &&
                            isfinite(sw_real_get(kernels, out, l->parts - 1));
}

/* Mends the quotients of one line from `first` up to `end`, where a plain division does not serve.
 */
static void mend(const line *l, size_t first, size_t end, run r, bool light)
{
    const sw_reciprocals *table = &l->patch->own->reciprocals;
    const size_t tail = l->program->sources->axes[l->axis].length - table->light[1];
    if (l->weight == 0) {
        keep_samples(l, first, end - first);
        return;
    }
    for (size_t i = first; i < end; i++) {
        if (!r.counted && !light && i >= table->light[0] && i < tail)
            i = tail - 1;
        else
            divide_carefully(l, i, run_from(r, i - first, 0), light);
    }
    if (l->program->holes.missing && sw_holes_met(l->patch->worker))
        keep_missing(l, first, end - first);
}

/* The samples of the line from `first` up to `end`, whose sums start there. */
static void divide_run(const line *l, size_t first, size_t end, run sums)
{
    const sw_program *program = l->program;
    const sw_synthesis *own = l->patch->own;
    const sw_reciprocals *r = &own->reciprocals;
    const sw_axis *axis = &program->sources->axes[l->axis];
    const size_t *strides = l->patch->worker->sink->out.stride;
    sw_quotients q = {.parts = l->parts,
                      .stride = strides[l->axis],
                      .factor = l->weight != 0 ? own->factor / l->weight : 0,
                      l->lanes,
                      l->spacing * strides[program->lane_axis],
                      sums.second};
    for (size_t i = first; i < end; i += q.count) {
        const size_t t = i < r->low ? HEAD : i < r->high ? MIDDLE : TAIL;
        const size_t entry = t == HEAD ? i : t == MIDDLE ? (i - r->low) % axis->hop : i - r->high;
        const size_t stop = t == HEAD     ? r->low
                            : t == MIDDLE ? sw_min(r->high, i + SW_DIVIDED_TOGETHER)
                                          : end;
        q.out = output_at(l, i);
        q.sums = sums.sums + (i - first) * sums.pitch;
        q.reciprocals = r->tables[t] + entry * program->item_bytes;
        q.count = sw_min(stop, end) - i;
        program->kernels->positions->synthesis.divide(&q);
    }
    const bool light = !(fabs(l->weight) * r->least > own->least_weight);
    if (!light && !sums.counted && first >= r->light[0] && end <= axis->length - r->light[1] &&
        !(program->holes.missing && sw_holes_met(l->patch->worker)))
        return;
    line one = *l;
    for (size_t lane = 0; lane < sw_max(l->lanes, 1); lane++) {
        mend(&one, first, end, run_from(sums, 0, lane * program->kernels->real_bytes), light);
        one.at[program->lane_axis] += l->spacing;
        one.out += q.lane_stride;
    }
}

/* Puts the sums of a line in the order of their samples, in own->lines. */
static run unweave(const line *l, run phases, size_t samples)
{
    const sw_patch *patch = l->patch;
    const sw_program *program = l->program;
    const size_t hop = program->sources->axes[l->axis].hop, real = program->kernels->real_bytes;
    sw_unweave u = {sw_worker_buffer(patch->worker, patch->own->lines),
                    phases.sums,
                    hop,
                    patch->phase_stride,
                    l->parts == 2 ? patch->plane_bytes : 0,
                    hop * program->item_bytes,
                    .blocks = sw_ceil_div(samples, hop * program->width)};
    run r = {u.out, NULL, program->item_bytes, 2 * real, real};
    program->kernels->positions->synthesis.unweave(&u);
    if (!phases.counted)
        return r;
    r.counted = u.out += line_bytes(program, patch->windows.count[l->axis]);
    u.in = phases.counted;
    u.imaginary = patch->plane_bytes;
    u.lane_stride = hop * 2 * real;
    program->kernels->positions->synthesis.unweave(&u);
    return r;
}

/* Those of the line, from the first sample of the patch's first window up to so many. */
static run sums_of(const line *l, size_t samples, bool damaged)
{
    const sw_patch *patch = l->patch;
    const sw_program *program = l->program;
    const size_t real = program->kernels->real_bytes, vector = program->kernels->vector_bytes;
    const sw_order order = sw_order_of(program);
    size_t offset = 0;
    for (size_t p = 1; p < program->pass_count; p++) {
        const size_t a = program->pass_axes[p];
        offset += (l->at[a] + program->sources->axes[a].before - patch->sums.first[a]) *
                  patch->sums.stride[a];
    }
    const char *sums = patch->sums.base + offset;
    const char *counted = damaged ? patch->weights + offset : NULL;
    if (order == SW_IN_LANES)
        return (run){sums, counted, vector, vector, patch->plane_bytes};
    const run r = {sums, counted, program->item_bytes, 2 * real, real};
    const bool one_phase = program->sources->axes[l->axis].hop == 1 && l->parts == 1 && !counted;
    return order == SW_IN_SAMPLES || one_phase ? r : unweave(l, r, samples);
}

static void aim(line *l)
{
    const sw_program *program = l->program;
    l->weight = 1;
    for (size_t p = 1; p < program->pass_count; p++) {
        const size_t a = program->pass_axes[p];
        l->weight *=
            sw_coverage_at(&l->patch->own->coverage[a], &program->sources->axes[a], l->at[a]);
    }
    l->out = sw_grid_at(&l->patch->worker->sink->out, program->rank, l->at);
}

/* The same line of each bundle of a stack. */
static void divide_stack(line l, run sums)
{
    const sw_patch *patch = l.patch;
    const sw_program *program = l.program;
    const sw_pass *last = sw_last_pass(program);
    const size_t across = program->lane_axis, items = patch->samples.count[across];
    const size_t apart =
        last->window * (last->axis == l.axis ? sums.pitch : patch->sums.stride[last->axis]);
    l.lanes = sw_ceil_div(items, l.spacing);
    for (size_t b = 0; b < l.spacing; b++, l.at[across]++) {
        l.lanes -= b + (l.lanes - 1) * l.spacing == items;
        divide_run(&l, l.at[l.axis], l.at[l.axis] + patch->samples.count[l.axis],
                   run_from(sums, 0, b * apart));
        l.out += patch->worker->sink->out.stride[across];
    }
}

/* `start` is the line's first sample, counted from that of the patch's first window. */
static void divide_line(const line *l, size_t start)
{
    const sw_patch *patch = l->patch;
    const size_t first = l->at[l->axis], count = patch->samples.count[l->axis];
    bool damaged = false;
    const bool whole =
        !patch->damage_count || sw_damage_run(patch, l->at, count, &damaged) == count;
    const run sums = run_from(sums_of(l, start + count, damaged || !whole), start, 0);
    if (sw_is_stacked(l->program)) {
        divide_stack(*l, sums);
        return;
    }
    size_t at[SWDFT_MAX_RANK];
    memcpy(at, l->at, sizeof at);
    for (size_t done = 0, part; done < count; done += part) {
        at[l->axis] = first + done;
        part = whole ? count : sw_damage_run(patch, at, count - done, &damaged);
        run own = run_from(sums, done, 0);
        own.counted = damaged ? own.counted : NULL;
        divide_run(l, first + done, first + done + part, own);
    }
}

void sw_patch_divide(sw_patch *patch)
{
    const sw_program *program = patch->worker->program;
    const size_t a = program->pass_axes[0], across = program->lane_axis;
    const sw_axis *axis = &program->sources->axes[a];
    const size_t start =
        patch->samples.first[a] + axis->before - patch->windows.first[a] * axis->hop;
    line l = {patch,
              program,
              a,
              .parts = patch->own->complex_result ? 2 : 1,
              .lanes = across != a ? patch->samples.count[across] : 0,
              patch->worker->lanes.spacing};
    size_t step[] = SW_UNIT_STEPS;
    step[across] = patch->samples.count[across];
    step[a] = patch->samples.count[a];
    memcpy(l.at, patch->samples.first, sizeof l.at);
    do {
        aim(&l);
        divide_line(&l, start);
    } while (sw_box_next(&patch->samples, program->rank, step, l.at));
}
