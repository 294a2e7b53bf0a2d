#include "run/space.h"

#include "ops/average/average.h"
#include "ops/spectra/spectra.h"
#include "transform/stages.h"

#include <string.h>

/* A load waits for recent stores to the same place in any page. Where rows are powers of two long
 * that can halve the speed, unless the loads of the last step run a little ahead of its stores. */
#define ALIASING (4 * SW_KIB)
#define LOADS_AHEAD (5 * SW_LINE)
#define LEAST_VISITED 64 /* windows that a stream can show in one burst */

void sw_space_stages(const sw_program *program, sw_transform *transform, size_t *end)
{
    const sw_pass *first = transform->passes;
    const size_t samples = sw_pass_samples(first, sw_loadable_windows(program, transform));
    transform->samples = sw_reserve(end, sw_mul(samples, sw_pass_sample_bytes(first)));
    transform->converted = sw_reserve(end, program->width > 1 ? transform->samples.bytes : 0);
    for (size_t p = 0; p + 1 < program->pass_count; p++) {
        sw_grid stage;
        sw_box tile = {{0}, {0}};
        memcpy(tile.count, program->tile, sizeof tile.count);
        sw_box_to_samples(&tile, transform->passes, p + 1, program->pass_count);
        transform->stages[p] =
            sw_reserve(end, sw_stage_shape(&stage, program, transform, p, &tile));
    }
}

void sw_space_states(const sw_program *program, sw_transform *transform, size_t runs, size_t *end)
{
    transform->last_states = runs;
    for (size_t p = 0; p < program->pass_count + transform->has_tall_pass; p++) {
        const size_t states = p + 1 == program->pass_count ? runs : 1;
        transform->states[p] = sw_reserve(end, sw_mul(states, transform->passes[p].state_bytes));
        transform->scratch[p] = sw_reserve(end, transform->passes[p].scratch_bytes);
    }
}

size_t sw_space_for_tile(sw_program *program)
{
    const sw_features *features = program->features;
    const sw_pass *last = sw_last_pass(program, SW_SPECTRA);
    sw_buffer *buffers = program->buffers;
    size_t end = 0;
    for (size_t t = 0; t < program->transform_count; t++)
        sw_space_stages(program, &program->transforms[t], &end);
    if (features) {
        const size_t plane = sw_mul(sw_features_span(program), program->kernels->vector_bytes);
        buffers[SW_BUFFER_TOTALS] =
            sw_reserve(&end, sw_mul(plane, features->reducer_count * SW_TOTALS));
        buffers[SW_BUFFER_PLANES] = sw_reserve(&end, sw_mul(plane, features->values));
    }
    const size_t windows =
        features ? sw_features_span(program) : program->group * program->tile[last->axis];
    if (program->trend.count)
        buffers[SW_BUFFER_MOMENTS] = sw_reserve(&end, sw_mul(windows, program->trend.bytes));
    return end;
}

/* Where the last step reads, or any offset if that is the samples. */
static size_t last_input(const sw_program *program)
{
    const size_t p = program->pass_count - 1;
    const sw_transform *transform = &program->transforms[SW_SPECTRA];
    const sw_pass *pass = &transform->passes[p];
    const size_t steps =
        pass->step_count - sw_step_works_in_place(&pass->steps[pass->step_count - 1]);
    if (steps < 2)
        return 0;
    const bool shared = sw_step_is_shared(&pass->steps[steps - 2]);
    return (shared ? transform->states : transform->scratch)[p].offset +
           pass->shelves[steps - 2].buffer.offset;
}

static void reserve_spares(sw_program *program, size_t *end)
{
    const sw_pass *pass = sw_last_pass(program, SW_SPECTRA);
    const size_t lanes =
        sw_max(pass->burst_lanes, program->transforms->has_tall_pass ? pass[1].burst_lanes : 0);
    const size_t samples = sw_pass_samples(pass, sw_max(sw_features_span(program), SW_MAX_BURST));
    program->buffers[SW_BUFFER_SPARE_SAMPLES] =
        sw_reserve(end, sw_mul(samples, sw_pass_row_bytes(pass, lanes)));
    program->buffers[SW_BUFFER_SPARE_TOTALS] =
        sw_reserve(end, program->buffers[SW_BUFFER_TOTALS].bytes);
    for (size_t t = 0; t < program->transform_count; t++) {
        const sw_pass *last = sw_last_pass(program, t);
        const size_t tall = program->transforms[t].has_tall_pass ? last[1].state_bytes : 0;
        program->buffers[SW_BUFFER_SPARE_STATE + t] =
            sw_reserve(end, sw_max(last->state_bytes, tall));
    }
}

void sw_space_map(sw_program *program)
{
    const sw_pass *last = sw_last_pass(program, SW_SPECTRA);
    const bool keeps = program->features && sw_features_keep(program->features);
    const size_t runs = keeps ? sw_ceil_div(last->lanes, last->burst_lanes) : program->group;
    sw_buffer *buffers = program->buffers;
    size_t end = sw_space_for_tile(program), windows = last->burst * program->group;
    for (size_t t = 0; t < program->transform_count; t++) {
        sw_space_states(program, &program->transforms[t], t == SW_SPECTRA ? runs : 1, &end);
    }
    if (program->features) {
        windows = sw_features_span(program);
        const size_t one =
                         sw_max(sw_group_bytes(last),
                                program->transforms->has_tall_pass ? sw_group_bytes(last + 1) : 0),
                     all = sw_mul(runs, one);
        buffers[SW_BUFFER_POWERS] = sw_reserve(&end, program->features->keeps_powers ? all : one);
        buffers[SW_BUFFER_SPECTRA] =
            sw_reserve(&end, sw_mul(program->features->keeps_values ? all : one, 2));
        const size_t summed = program->average ? program->average->bins : 0;
        buffers[SW_BUFFER_SUMS] = sw_reserve(&end, sw_mul(summed, program->kernels->vector_bytes));
        buffers[SW_BUFFER_RESULTS] = sw_reserve(
            &end, summed ? sw_mul(sw_round_up(summed, program->width), program->kernels->real_bytes)
                         : buffers[SW_BUFFER_PLANES].bytes);
        if (program->features->may_leave_range)
            reserve_spares(program, &end);
    } else {
        end = sw_add(end, (last_input(program) - LOADS_AHEAD - end) % ALIASING);
        buffers[SW_BUFFER_SPECTRA] = sw_reserve(&end, sw_mul(windows, program->spectra->bytes));
    }
    buffers[SW_BUFFER_POSITIONS] =
        sw_reserve(&end, sw_max(windows, LEAST_VISITED) * program->rank * sizeof(size_t));
    program->space_bytes = end;
}
