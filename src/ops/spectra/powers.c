#include "ops/spectra/powers.h"

#include "ops/spectra/edits.h"
#include "run/bursts.h"
#include "run/space.h"
#include "run/tiling.h"
#include "transform/mirrors.h"
#include "transform/moments.h"
#include "transform/passes.h"
#include "transform/stacks.h"
#include "transform/sweep.h"

#include <math.h>
#include <string.h>

/* The points of a window, beyond which the kept rows crowd the level-2 cache. Bundles lose their
 * lead sooner where there are no mirror images to spare, and windows share most of their work. */
#define MOST_POINTS 1024
#define MOST_DENSE_POINTS 256
#define LEAST_HOP_APART 4
#define SHOWN_BYTES (16 * SW_KIB) /* of a batch, which stays in the level-1 cache */

/* One axis would gain too, but not in a stream, where a push may fill a single lane. */
bool sw_powers_suit(const sw_problem *problem)
{
    const swdft_desc *desc = problem->desc;
    size_t passes = 0, points = 1;
    bool apart = true;
    for (const sw_dft *s = problem->asked; s < problem->asked + desc->rank; s++) {
        if (sw_dft_is_batch(s))
            continue;
        passes++;
        points = sw_mul(points, sw_max(s->window, sw_max(s->grid, s->bins)));
        apart = apart && s->hop >= LEAST_HOP_APART;
    }
    const bool dense = !apart && !sw_has_mirrors(desc, problem->asked);
    return desc->output == SWDFT_OUTPUT_POWER && passes == 2 &&
           points <= (dense ? MOST_DENSE_POINTS : MOST_POINTS);
}

/* Where each bin of the result lies among the kept rows. */
static bool list_places(const sw_program *program, const sw_problem *problem,
                        const sw_dft *computed)
{
    sw_spectra *own = program->own;
    const sw_pass *last = sw_last_pass(program);
    const size_t rank = program->rank, rows = program->rows.count;
    uint32_t *places = sw_arena_take(problem->arena, own->bins, sizeof *places);
    sw_box all = {{0}, {0}}, bin = all;
    for (size_t a = 0; a < rank; a++)
        all.count[a] = problem->asked[a].bins;
    for (size_t k = 0; places && k < own->bins; k++, sw_box_next(&all, rank, NULL, bin.first)) {
        size_t points[SWDFT_MAX_RANK];
        for (size_t a = 0; a < rank; a++)
            points[a] = sw_dft_point(&problem->asked[a], bin.first[a]);
        const size_t index = sw_index_in(computed, rank, points);
        places[k] = (uint32_t)sw_kept_place(last, index % rows, index / rows);
    }
    return (own->places = places);
}

static bool list_needs(sw_program *program, bool clears_dc, sw_arena *arena)
{
    sw_rows *rows = &program->rows;
    rows->count = sw_last_pass(program)->lanes / program->width;
    rows->kept = SW_NEEDS_POWERS;
    rows->has_pedestals = true; /* which brings the buffer for powers */
    unsigned char *needs = sw_arena_take(arena, rows->count, sizeof *needs);
    for (size_t row = 0; needs && row < rows->count; row++)
        needs[row] = SW_NEEDS_POWERS | (clears_dc && !row ? SW_NEEDS_VALUES : 0);
    return (rows->needs = needs);
}

bool sw_powers_plan(sw_program *program, sw_problem *problem)
{
    const swdft_desc *desc = problem->desc;
    sw_spectra *own = program->own = sw_arena_take(problem->arena, 1, sizeof *own);
    if (!own)
        return false;
    sw_dft computed[SWDFT_MAX_RANK];
    sw_halve_dfts(desc, problem->asked, computed);
    const double scale = sw_plan_doubling(own, problem);
    const sw_transform_request request = {computed, .position_lanes = true,
                                          .held = SW_HELD_BY_SWEEP, .scale = scale};
    const sw_trend_request trend = sw_trend_request_for(desc, computed, scale);
    own->dc = sw_clears_dc(desc, &trend) ? 0 : SIZE_MAX;
    sw_transform_axes(program, &request);
    if (!sw_transform_add(program, &request, problem->arena) ||
        !sw_plan_trend(program, &trend, problem->arena) ||
        !list_needs(program, !own->dc, problem->arena))
        return false;
    own->bins = program->window_bytes / program->kernels->real_bytes;
    own->output = desc->output;
    if (!problem->purpose->stream)
        sw_stacks_choose(program, sw_stack_axis(program, 0, program->rank));
    sw_bursts_choose(program);
    sw_tiling_choose(program);
    return list_places(program, problem, computed);
}

static size_t bundles_shown(const sw_program *program)
{
    return sw_min(sw_max(SHOWN_BYTES / (program->width * program->window_bytes), 1),
                  sw_last_pass(program)->burst);
}

void sw_powers_reserve(sw_program *program)
{
    sw_spectra *own = program->own;
    sw_space_sweeps(program, program->tile);
    program->most_shown = bundles_shown(program) * program->width;
    own->results = sw_space_take(program, program->most_shown * program->window_bytes);
}

/* To zero, unless the value is not finite. Its power could not tell that from an overflow. */
static bool clear_dc(void *context, const sw_sweep *s, const sw_burst *burst)
{
    (void)context;
    const sw_kernels *kernels = s->pass->kernels;
    const size_t width = s->worker->program->width;
    for (size_t i = 0; !burst->low && i < burst->powers->count * width; i++) {
        const size_t re = i + i / width * width;
        const double sum = 0 * sw_real_get(kernels, burst->values->values, re) +
                           0 * sw_real_get(kernels, burst->values->values, re + width);
        sw_real_set(kernels, burst->powers->values, i, fabs(sum));
    }
    return true;
}

/* For one window of floats, that is faster than transposing the bundle. */
static void take_first_lane(float *out, const float *bundle, const sw_spectra *own, size_t width)
{
    for (size_t k = 0; k < own->bins; k++)
        out[k] = bundle[own->places[k] * width];
}

/* Writes the results of one bundle of the sweep, with NaN for sparse windows. */
static void unbundle(const sw_sweep *s, size_t bundle, char *out, size_t lane_stride)
{
    const sw_program *program = s->worker->program;
    const sw_spectra *own = program->own;
    const char *kept = sw_worker_buffer(s->worker, program->transforms->powers);
    kept += bundle * program->kernels->vector_bytes;
    if (s->lanes == 1 && sw_is_single(program->kernels))
        take_first_lane((float *)out, (const float *)kept, own, program->width);
    else
        program->kernels->positions->unbundle(out, lane_stride, kept, own->places, own->bins);
    for (size_t l = 0; s->missing && l < s->lanes; l++)
        if (s->missing[bundle * program->width + l] > program->holes.allowed)
            for (size_t k = 0; k < own->bins; k++)
                sw_real_set(program->kernels, out + l * lane_stride, k, NAN);
}

/* Of `count` bundles of the sweep, from `first` on. Lanes that are neighbours make one batch. */
static void deliver(const sw_sweep *s, size_t first, size_t count)
{
    const sw_worker *worker = s->worker;
    const sw_program *program = worker->program;
    const sw_spectra *own = program->own;
    const size_t along = program->column_axis, across = worker->lanes.axis;
    const size_t bytes = program->window_bytes;
    const bool neighbours = worker->lanes.spacing == 1 && across != along;
    size_t position[SWDFT_MAX_RANK];
    memcpy(position, s->position, sizeof position);
    position[along] += first;
    sw_batch batch = {position,
                      along,
                      count,
                      across,
                      neighbours ? s->lanes : 1,
                      sw_worker_buffer(worker, own->results)};
    for (size_t b = 0; b < count; b++)
        unbundle(s, first + b, batch.values + b * batch.columns * bytes,
                 neighbours ? bytes : count * bytes);
    if (own->doubled_grid)
        sw_halve_ends(program, batch.values, NULL, count * s->lanes);
    for (size_t l = 0; l < s->lanes && !sw_stopped(worker->reporter); l += batch.columns) {
        if (l + 1 == s->lanes)
            batch.rows = sw_min(count, s->last_count - sw_min(first, s->last_count));
        if (batch.rows)
            sw_deliver(worker, &batch);
        position[across] += worker->lanes.spacing;
        batch.values += count * bytes;
    }
}

bool sw_powers_columns(sw_worker *worker, const sw_columns *columns)
{
    const sw_spectra *own = worker->program->own;
    const size_t most = bundles_shown(worker->program);
    sw_sweep s;
    sw_sweep_open(&s, worker, columns->feeds, columns->corner, columns->count);
    for (size_t left = columns->count; left; left -= s.count) {
        sw_sweep_next(&s, left);
        if (!sw_sweep_drive(&s, &(sw_client){.take = own->dc ? NULL : clear_dc}))
            return false;
        for (size_t first = 0; first < s.count; first += most)
            deliver(&s, first, sw_min(most, s.count - first));
        if (!sw_advance(worker->reporter, sw_sweep_windows(&s)))
            return false;
    }
    return true;
}
