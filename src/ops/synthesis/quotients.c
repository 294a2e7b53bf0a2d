#include "ops/synthesis/quotients.h"

#include "ops/synthesis/cut.h"
#include "run/sink.h"
#include "run/space.h"

#include <math.h>

enum { HEAD, MIDDLE, TAIL };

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
    bool taken = true;
    for (size_t t = HEAD; t <= TAIL; t++) {
        own->reciprocals.tables[t] = sw_arena_take_table(arena, most[t], program->item_bytes);
        taken = taken && own->reciprocals.tables[t];
    }
    if (taken)
        sw_quotients_fill(program);
    return taken || arena->sketches;
}

void sw_quotients_reserve(sw_program *program)
{
    sw_synthesis *own = program->own;
    const size_t lines =
        program->pass_count > 1 ? sw_patch_samples(program, program->pass_axes[1]) : 0;
    own->line_factors = sw_space_take(program, sw_mul(lines, sizeof(double)));
}

static double reciprocal_at(const sw_patch *patch, size_t a, size_t sample)
{
    const double weight =
        sw_coverage_at(&patch->own->coverage[a], &patch->worker->program->sources->axes[a], sample);
    return weight != 0 ? 1 / weight : 0;
}

static double *line_factors(const sw_patch *patch)
{
    return (double *)sw_worker_buffer(patch->worker, patch->own->line_factors);
}

void sw_quotients_open(const sw_patch *patch)
{
    const sw_program *program = patch->worker->program;
    const size_t a = program->pass_axes[1];
    for (size_t i = 0; program->pass_count > 1 && i < patch->samples.count[a]; i++)
        line_factors(patch)[i] = reciprocal_at(patch, a, patch->samples.first[a] + i);
}

void sw_lines_divide(sw_patch *patch, const sw_lines *lines)
{
    static const double one = 1;
    const sw_program *program = patch->worker->program;
    const sw_reciprocals *r = &patch->own->reciprocals;
    const sw_grid *out = &patch->worker->sink->out;
    const size_t a = program->pass_axes[0], down = program->pass_axes[program->pass_count > 1];
    const size_t end = lines->first[a] + lines->count, parts = patch->sums.parts;
    const size_t pitch =
        lines->lanes ? parts * program->kernels->vector_bytes : program->item_bytes;
    sw_quotients q = {
        sw_grid_at(out, program->rank, lines->first),
        lines->sums,
        .parts = parts,
        out->stride[a],
        patch->own->factor,
        down == a ? &one : line_factors(patch) + (lines->first[down] - patch->samples.first[down]),
        lines->lines,
        out->stride[down],
        lines->line_stride,
        lines->lanes,
        patch->worker->lanes.spacing * out->stride[program->lane_axis]};
    for (size_t p = 2; p < program->pass_count; p++)
        q.factor *=
            reciprocal_at(patch, program->pass_axes[p], lines->first[program->pass_axes[p]]);
    for (size_t i = lines->first[a]; i < end; i += q.count) {
        const size_t t = i < r->low ? HEAD : i < r->high ? MIDDLE : TAIL;
        const size_t entry = t == HEAD     ? i
                             : t == MIDDLE ? sw_rest(i - r->low, program->sources->axes[a].hop)
                                           : i - r->high;
        const size_t stop = t == HEAD     ? r->low
                            : t == MIDDLE ? sw_min(r->high, i + SW_DIVIDED_TOGETHER)
                                          : end;
        q.reciprocals = r->tables[t] + entry * program->item_bytes;
        q.count = sw_min(stop, end) - i;
        patch->own->kernels->divide(&q);
        q.out += q.count * q.stride;
        q.sums += q.count * pitch;
    }
}
