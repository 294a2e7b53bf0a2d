#include "run/space.h"

#include "pass/shelves.h"
#include "run/op.h"
#include "transform/holes.h"
#include "transform/passes.h"
#include "transform/stacks.h"
#include "transform/stages.h"
#include "transform/sweep.h"

#include <string.h>

sw_buffer sw_space_take(sw_program *program, size_t bytes)
{
    sw_space *space = &program->space;
    assert(space->count < SW_MOST_BUFFERS);
    return space->buffers[space->count++] = sw_reserve(&space->bytes, bytes);
}

sw_buffer sw_space_take_for_tile(sw_program *program, size_t bytes)
{
    sw_reserve(&program->space.tile_bytes, bytes);
    return sw_space_take(program, bytes);
}

/* The sources take turns at the buffers that hold nothing from one call to the next. */
static const sw_transform *of_first_source(const sw_program *program, const sw_transform *second)
{
    return second - sw_transforms_per_source(program);
}

static void take_stages(sw_program *program, sw_transform *transform, const size_t *sides)
{
    const sw_pass *first = transform->passes;
    transform->loadable = sw_first_pass_takes_rows(program) ? first->burst : sides[first->axis];
    const size_t samples = sw_pass_samples(first, transform->loadable);
    transform->samples =
        sw_space_take_for_tile(program, sw_mul(samples, sw_pass_sample_bytes(first)));
    transform->converted =
        transform->source
            ? of_first_source(program, transform)->converted
            : sw_space_take_for_tile(program, program->width > 1 ? transform->samples.bytes : 0);
    /* A history takes the place of the last stage. */
    for (size_t p = 0; p + 1 + program->live < program->pass_count; p++) {
        sw_grid stage;
        sw_box tile = {{0}, {0}};
        memcpy(tile.count, sides, program->rank * sizeof *sides);
        sw_box_to_samples(&tile, transform->passes, p + 1, program->pass_count);
        size_t *slices = &tile.count[sw_last_pass(program)->axis];
        if (transform->slices && p + 2 < program->pass_count)
            *slices = sw_min(*slices, transform->slices);
        transform->stages[p] =
            sw_space_take_for_tile(program, sw_stage_shape(&stage, program, transform, p, &tile));
    }
}

static void take_stack(sw_program *program, sw_transform *transform, size_t windows)
{
    for (size_t p = 0; p < program->pass_count; p++)
        *(p ? &transform->stages[p - 1] : &transform->samples) =
            sw_space_take_for_tile(program, sw_stack_bytes(program, transform, p, windows));
    if (program->bundled)
        transform->converted = sw_space_take_for_tile(program, transform->samples.bytes);
}

void sw_space_feed(sw_program *program, sw_transform *transform, const size_t *sides)
{
    if (sw_is_stacked(program))
        take_stack(program, transform, sides[program->column_axis]);
    else
        take_stages(program, transform, sides);
}

void sw_space_stages(sw_program *program, const size_t *sides, size_t windows)
{
    for (size_t t = 0; t < program->fed_count; t++) {
        sw_space_feed(program, &program->transforms[t], sides);
        if (t % sw_transforms_per_source(program) == SW_MOMENTS)
            program->transforms[t].values =
                sw_space_take_for_tile(program, sw_mul(windows, program->trend.bytes));
    }
}

void sw_space_states(sw_program *program, sw_transform *transform, size_t runs)
{
    transform->last_states = program->live ? 0 : runs;
    for (size_t p = 0; p < program->pass_count; p++) {
        const size_t states = p + 1 == program->pass_count ? transform->last_states : 1;
        transform->states[p] =
            sw_space_take(program, sw_mul(states, transform->passes[p].state_bytes));
        transform->scratch[p] = transform->source
                                    ? of_first_source(program, transform)->scratch[p]
                                    : sw_space_take(program, transform->passes[p].scratch_bytes);
    }
}

/* They do not count as the tile's, so that an average sums the same tiles whatever it does about
 * holes. */
void sw_space_holes(sw_program *program, size_t windows)
{
    sw_holes *holes = &program->holes;
    if (!holes->missing && !holes->reported)
        return;
    holes->counts = sw_space_take(program, sw_mul(windows, program->source_count * sizeof(size_t)));
    holes->flags = sw_space_take(program, sw_holes_flag_bytes(program));
}

static void take_bounds(sw_program *program, size_t bundles)
{
    sw_bounds *bounds = &program->rows.bounds;
    const size_t rows = sw_last_pass(program)->lanes / program->width;
    const size_t pitch = sw_bounds_shape(program, bundles);
    bounds->sums = sw_space_take_for_tile(program, sw_mul(rows, pitch));
    bounds->moments = sw_space_take_for_tile(program, sw_mul(program->trend.count, pitch));
    /* A vector for each row, and then the sum of its lanes. */
    bounds->totals = sw_space_take(program, sw_mul(rows, 2 * program->kernels->vector_bytes));
    bounds->visits =
        sw_space_take(program, program->rows.kept ? sw_mul(rows, sizeof(sw_visit)) : 0);
}

void sw_space_sweeps(sw_program *program, const size_t *sides)
{
    const sw_pass *last = sw_last_pass(program);
    sw_rows *rows = &program->rows;
    const size_t bundles = sw_sweep_most(program, sides[program->column_axis]);
    const size_t runs = rows->kept ? sw_ceil_div(last->lanes, last->burst_lanes) : 1;
    const size_t one = sw_burst_bytes(last), all = sw_mul(runs, one);
    sw_space_stages(program, sides, bundles);
    sw_space_holes(program, sw_mul(sides[program->column_axis], program->width));
    if (rows->has_pedestals)
        rows->pedestals = sw_space_take_for_tile(
            program, sw_mul(bundles, SW_TOTALS * program->kernels->vector_bytes));
    if (rows->bounds.planned)
        take_bounds(program, sides[program->column_axis]);
    for (size_t t = 0; t < program->fed_count; t++) {
        sw_transform *transform = &program->transforms[t];
        const bool spectra = t % sw_transforms_per_source(program) == SW_SPECTRA;
        sw_space_states(program, transform, spectra ? runs : 1);
        if (!spectra)
            continue;
        if (rows->has_pedestals)
            transform->powers = sw_space_take(program, rows->kept == SW_NEEDS_POWERS ? all
                                                       : rows->only_values ? sw_burst_pitch(last)
                                                                           : one);
        transform->values =
            sw_space_take(program, sw_mul(rows->kept == SW_NEEDS_VALUES ? all : one, 2));
    }
}

void sw_space_map(sw_program *program)
{
    program->space.bytes = program->space.tile_bytes = program->space.count = 0;
    sw_transforms_repeat(program);
    program->op->reserve(program);
}

size_t sw_space_budget(const sw_program *program)
{
    const size_t shared = program->op->shared_bytes ? program->op->shared_bytes(program, 1) : 0;
    return program->budget - sw_min(shared, program->budget);
}

void sw_space_guard(const sw_program *program, char *space)
{
    if (!sw_unguard(space, program->space.bytes))
        return;
    for (size_t i = 0; i < program->space.count; i++)
        sw_guard(space, program->space.buffers[i]);
    for (size_t t = 0; t < program->transform_count; t++) {
        const sw_transform *own = &program->transforms[t];
        for (size_t p = 0; p < program->pass_count; p++)
            sw_pass_guard(&own->passes[p], space + own->states[p].offset,
                          p + 1 == program->pass_count ? own->last_states : 1,
                          space + own->scratch[p].offset);
    }
}
