#include "ops/synthesis/quotients.h"

#include "run/sink.h"

#include <math.h>
#include <string.h>

/* A line of the patch, along the first pass's axis. */
typedef struct line {
    const sw_patch *patch;
    const sw_program *program;
    size_t axis, at[SWDFT_MAX_RANK], count;
    size_t parts, imaginary; /* of a sum, and the bytes from the first to the second */
    const double *weights;   /* of the axis alone, by sample */
    const void *reciprocals; /* of those */
    double least;            /* their smallest magnitude */
    double weight;           /* of the other axes */
    char *out;
} line;

static void weigh_axis(line *l)
{
    const sw_axis *axis = &l->program->sources->axes[l->axis];
    double *weights = (double *)sw_worker_buffer(l->patch->worker, l->patch->own->line);
    char *reciprocals = (char *)(weights + l->count);
    const sw_kernels *kernels = l->program->kernels;
    l->least = INFINITY;
    for (size_t i = 0, padded = l->at[l->axis] + axis->before; i < l->count; i++, padded++) {
        /* Away from the ends, it repeats. */
        if (i >= axis->hop && padded >= axis->window + axis->hop &&
            padded < axis->positions * axis->hop) {
            weights[i] = weights[i - axis->hop];
            sw_real_set(kernels, reciprocals, i, sw_real_get(kernels, reciprocals, i - axis->hop));
            continue;
        }
        weights[i] = sw_coverage_at(&l->patch->own->coverage[l->axis], axis, l->at[l->axis] + i);
        sw_real_set(kernels, reciprocals, i, weights[i] != 0 ? 1 / weights[i] : 0);
        l->least = fmin(l->least, fabs(weights[i]));
    }
    l->weights = weights;
    l->reciprocals = reciprocals;
}

/* A filter leaves a sample of no weight as it was, and an inverse has 0. */
static void keep_sample(const line *l, size_t i, char *out)
{
    const sw_source *source = l->patch->worker->sources;
    if (!l->program->fed_count) {
        memset(out, 0, l->parts * l->program->kernels->real_bytes);
        return;
    }
    const char *sample = source->data + (ptrdiff_t)i * source->axes[l->axis].stride;
    for (size_t a = 0; a < source->rank; a++)
        sample += (ptrdiff_t)l->at[a] * source->axes[a].stride;
    l->program->kernels->load(&(sw_load){out, sample, 1, 1, .type = source->type, .scale = 1});
}

/* For a sample that may have no weight, or have lost some windows. */
static void divide_carefully(const line *l, size_t i, const char *sum, char *out)
{
    const sw_patch *patch = l->patch;
    const sw_kernels *kernels = l->program->kernels;
    double weight = l->weight * l->weights[i];
    if (patch->has_holes) {
        const char *counted =
            sw_worker_buffer(patch->worker, patch->own->weights) + (sum - patch->sums.base);
        if (sw_real_get(kernels, counted + l->imaginary, 0) != 0) {
            const double own = sw_real_get(kernels, counted, 0);
            weight = own * patch->own->factor;
            for (size_t part = 0; own != 0 && part < l->parts; part++)
                sw_real_set(kernels, out, part,
                            sw_real_get(kernels, sum + part * l->imaginary, 0) / own);
        }
    }
    if (!(fabs(weight) > patch->own->least_weight))
        keep_sample(l, i, out);
}

/* Samples first, first + step, ... of the line, before `end`, whose sums are `stride` apart. */
static void divide_run(const line *l, size_t first, size_t end, size_t step, const char *sums,
                       size_t stride)
{
    const sw_synthesis *own = l->patch->own;
    const sw_kernels *kernels = l->program->kernels;
    const size_t bytes = l->patch->worker->sink->out.stride[l->axis];
    const sw_quotients run = {l->out + first * bytes,
                              sums,
                              (const char *)l->reciprocals + first * kernels->real_bytes,
                              sw_ceil_div(end - first, step),
                              step,
                              stride,
                              own->complex_result ? l->imaginary : 0,
                              step * bytes,
                              l->weight != 0 ? own->factor / l->weight : 0};
    kernels->positions->synthesis.divide(&run);
    if (l->patch->has_holes || !(fabs(l->weight) * l->least > own->least_weight))
        for (size_t i = first; i < end; i += step, sums += stride)
            divide_carefully(l, i, sums, l->out + i * bytes);
}

/* `start` is the line's first sample, counted from that of the patch's first window. */
static void divide_phases(const line *l, size_t start)
{
    const sw_patch *patch = l->patch;
    const size_t hop = l->program->sources->axes[l->axis].hop,
                 bytes = l->program->kernels->real_bytes;
    size_t padded[SWDFT_MAX_RANK];
    for (size_t a = 0; a < l->program->rank; a++)
        padded[a] = l->at[a] + l->program->sources->axes[a].before;
    const char *sums = sw_grid_at(&patch->sums, l->program->rank, padded);
    for (size_t i = 0; i < sw_min(hop, l->count); i++)
        divide_run(l, i, l->count, hop,
                   sums + (start + i) % hop * patch->phase_stride + (start + i) / hop * bytes,
                   bytes);
}

/* With one pass, each lane has a line, or else a stretch whose first halo is another lane's. */
static void divide_lanes(const line *l, size_t start)
{
    const sw_patch *patch = l->patch;
    const sw_lanes *lanes = &patch->worker->lanes;
    const sw_axis *axis = &l->program->sources->axes[l->axis];
    const size_t bytes = l->program->kernels->real_bytes;
    const size_t pitch = sw_adjoint_cursor(patch->worker, 0, 0, 0).in.stride;
    if (lanes->axis != l->axis) {
        const size_t lane = l->at[lanes->axis] - patch->windows.first[lanes->axis];
        divide_run(l, 0, l->count, 1, patch->sums.base + start * pitch + lane * bytes, pitch);
        return;
    }
    for (size_t lane = 0, i = 0; i < l->count; lane++) {
        const size_t windows = (lane + 1) * lanes->spacing + sw_halo(axis);
        const size_t end = windows >= patch->windows.count[l->axis]
                               ? start + l->count
                               : sw_min(windows * axis->hop, start + l->count);
        if (end <= start + i)
            continue;
        const size_t own = start + i - lane * lanes->spacing * axis->hop;
        divide_run(l, i, end - start, 1, patch->sums.base + own * pitch + lane * bytes, pitch);
        i = end - start;
    }
}

void sw_patch_divide(const sw_patch *patch)
{
    const sw_program *program = patch->worker->program;
    const sw_axis *axes = program->sources->axes;
    const size_t axis = program->pass_axes[0];
    line l = {patch,
              program,
              axis,
              .count = patch->samples.count[axis],
              .parts = patch->own->complex_result ? 2 : 1,
              .imaginary =
                  patch->plane_bytes ? patch->plane_bytes : program->kernels->vector_bytes};
    sw_box lines = patch->samples;
    lines.count[axis] = 1;
    for (size_t a = 0; a < program->rank; a++)
        l.at[a] = lines.first[a];
    weigh_axis(&l);
    const size_t start =
        l.at[axis] + axes[axis].before - patch->windows.first[axis] * axes[axis].hop;
    do {
        l.weight = 1;
        for (size_t a = 0; a < program->rank; a++)
            l.weight *= a == axis ? 1 : sw_coverage_at(&patch->own->coverage[a], &axes[a], l.at[a]);
        l.out = sw_grid_at(&patch->worker->sink->out, program->rank, l.at);
        if (patch->plane_bytes)
            divide_phases(&l, start);
        else
            divide_lanes(&l, start);
    } while (sw_box_next(&lines, program->rank, NULL, l.at));
}
