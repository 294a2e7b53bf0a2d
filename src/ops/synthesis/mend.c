#include "ops/synthesis/mend.h"

#include "run/sink.h"
#include "transform/holes.h"

#include <math.h>
#include <string.h>

/* A line of the patch, along the first pass's axis. */
typedef struct line {
    sw_patch *patch;
    const sw_program *program;
    size_t axis, at[SWDFT_MAX_RANK];
    double weight; /* of the other axes */
    char *out;     /* of sample at[axis] */
} line;

static line line_at(sw_patch *patch, const size_t *at)
{
    const sw_program *program = patch->worker->program;
    line l = {patch, program, program->pass_axes[0], .weight = 1,
              sw_grid_at(&patch->worker->sink->out, program->rank, at)};
    memcpy(l.at, at, sizeof l.at);
    for (size_t p = 1; p < program->pass_count; p++) {
        const size_t a = program->pass_axes[p];
        l.weight *= sw_coverage_at(&patch->own->coverage[a], &program->sources->axes[a], at[a]);
    }
    return l;
}

static void move_across(line *l, size_t items)
{
    l->at[l->program->lane_axis] += items;
    l->out += items * l->patch->worker->sink->out.stride[l->program->lane_axis];
}

static double weight_at(const line *l, size_t index)
{
    return l->weight * sw_coverage_at(&l->patch->own->coverage[l->axis],
                                      &l->program->sources->axes[l->axis], index);
}

static bool is_light(const line *l, double weight)
{
    return !(fabs(weight) > l->patch->own->least_weight);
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

static void reweigh(const line *l, size_t index, double left)
{
    const sw_kernels *kernels = l->program->kernels;
    const size_t parts = l->patch->own->complex_result ? 2 : 1;
    const double whole = weight_at(l, index);
    char *out = output_at(l, index);
    if (is_light(l, whole))
        return;
    if (is_light(l, left)) {
        keep_samples(l, index, 1);
        l->patch->unfiltered += isfinite(sw_real_get(kernels, out, 0)) &&
                                isfinite(sw_real_get(kernels, out, parts - 1));
        return;
    }
    for (size_t part = 0; part < parts; part++)
        sw_real_set(kernels, out, part, sw_real_get(kernels, out, part) * (whole / left));
}

void sw_lines_reweigh(sw_patch *patch, const sw_lines *lines)
{
    const sw_program *program = patch->worker->program;
    const sw_kernels *kernels = program->kernels;
    const size_t width = lines->lanes ? program->width : 1;
    size_t at[SWDFT_MAX_RANK];
    memcpy(at, lines->first, sizeof at);
    for (size_t done = 0; done < lines->lines; done++, at[program->pass_axes[1]]++) {
        const char *weights = lines->sums + done * lines->line_stride;
        line l = line_at(patch, at);
        for (size_t lane = 0; lane < sw_max(lines->lanes, 1); lane++) {
            for (size_t i = 0, place = lane; i < lines->count; i++, place += 2 * width)
                if (sw_real_get(kernels, weights, place + width) != 0)
                    reweigh(&l, at[l.axis] + i,
                            sw_real_get(kernels, weights, place) * patch->own->factor);
            move_across(&l, lane + 1 < lines->lanes ? patch->worker->lanes.spacing : 0);
        }
    }
}

/* Keeps those from `first` up to `end` that have no weight. */
static void keep_light(const line *l, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++)
        if (is_light(l, weight_at(l, i)))
            keep_samples(l, i, 1);
}

static void mend_line(line l)
{
    const sw_patch *patch = l.patch;
    const sw_program *program = l.program;
    const sw_reciprocals *r = &patch->own->reciprocals;
    const size_t first = l.at[l.axis], end = first + patch->samples.count[l.axis];
    const bool light = is_light(&l, l.weight * r->least);
    const bool holes = program->holes.missing && sw_holes_met(patch->worker);
    const size_t head = light ? end : sw_min(r->light[0], end);
    const size_t tail =
        sw_max(sw_max(first, head), program->sources->axes[l.axis].length - r->light[1]);
    const size_t items =
        program->lane_axis == l.axis ? 1 : patch->samples.count[program->lane_axis];
    for (size_t item = 0; item < items && (holes || first < head || tail < end); item++) {
        move_across(&l, item > 0);
        if (l.weight == 0) {
            keep_samples(&l, first, end - first);
            continue;
        }
        keep_light(&l, first, head);
        keep_light(&l, tail, end);
        if (holes)
            keep_missing(&l, first, end - first);
    }
}

void sw_patch_mend(sw_patch *patch)
{
    const sw_program *program = patch->worker->program;
    size_t step[] = SW_UNIT_STEPS, at[SWDFT_MAX_RANK];
    step[program->lane_axis] = patch->samples.count[program->lane_axis];
    step[program->pass_axes[0]] = patch->samples.count[program->pass_axes[0]];
    memcpy(at, patch->samples.first, sizeof at);
    do
        mend_line(line_at(patch, at));
    while (sw_spend(patch->worker->reporter, (double)step[program->pass_axes[0]]) &&
           sw_box_next(&patch->samples, program->rank, step, at));
}
