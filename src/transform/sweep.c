#include "transform/sweep.h"

#include <string.h>

sw_sweep sw_sweep_open(sw_worker *worker, const sw_feed *feeds, const size_t *corner,
                       sw_cursor *cursors)
{
    const sw_program *program = worker->program;
    cursors[SW_SPECTRA] = sw_feed_cursor(worker, feeds, SW_SPECTRA, corner);
    if (program->trend.count)
        cursors[SW_MOMENTS] = sw_feed_cursor(worker, feeds, SW_MOMENTS, corner);
    sw_sweep s = {worker,
                  program->features,
                  cursors[SW_SPECTRA].pass,
                  .ahead = feeds->ahead,
                  .bundle_totals = SW_TOTALS * program->kernels->vector_bytes,
                  .totals = sw_worker_buffer(worker, SW_BUFFER_TOTALS),
                  .planes = sw_worker_buffer(worker, SW_BUFFER_PLANES)};
    memcpy(s.position, corner, sizeof s.position);
    return s;
}

void sw_sweep_take(sw_sweep *s, size_t count)
{
    const sw_lanes *lanes = &s->worker->lanes;
    s->count = count;
    s->lanes = sw_ceil_div(lanes->end - s->position[lanes->axis], lanes->spacing);
}

size_t sw_sweep_last_count(const sw_sweep *s)
{
    const sw_lanes *lanes = &s->worker->lanes;
    const size_t left = lanes->end - s->position[lanes->axis] - (s->lanes - 1) * lanes->spacing;
    return lanes->axis == s->pass->axis ? sw_min(left, s->count) : s->count;
}

static void magnify(const sw_sweep *s, char *bundles, size_t count, size_t stride)
{
    if (s->gain != 1)
        s->pass->kernels->positions->synthesis.keep_lanes(bundles, count, stride, ~0U, s->gain,
                                                          s->gain);
}

static void find_moments(const sw_sweep *s, sw_cursor cursor)
{
    const sw_trend *trend = &s->worker->program->trend;
    const size_t bundle = 2 * s->pass->kernels->vector_bytes;
    char *buffer = sw_worker_buffer(s->worker, SW_BUFFER_MOMENTS);
    sw_cursor_run(&cursor, (sw_call){.out = sw_trees_linear(buffer, trend->bytes,
                                                            sw_pass_sample_bytes(cursor.pass)),
                                     .windows = s->count,
                                     .lanes = cursor.pass->lanes});
    magnify(s, buffer, s->count * trend->bytes / bundle, bundle);
    const sw_moments moments = sw_moments_at(trend, 0, buffer, 0);
    s->pass->kernels->positions->add_pedestal(sw_sweep_totals(s, SW_PEDESTAL_REDUCER, 0), s->count,
                                              &moments, trend->gains);
}

static void run_reducer(const sw_sweep *s, size_t r, size_t row, const sw_block *block, size_t done)
{
    const sw_kernels *kernels = s->pass->kernels;
    const sw_reducer *reducer = &s->features->reducers[r];
    const sw_terms *terms = &reducer->rows[row];
    if (terms->count && reducer->reduction == SW_REDUCE_RINGS)
        kernels->positions->rings(
            block, terms, sw_sweep_totals(s, r, done),
            &(sw_block){sw_sweep_plane(s, reducer->feature->value) + done * kernels->vector_bytes,
                        block->count, s->count * kernels->vector_bytes});
    else if (terms->count)
        kernels->positions->reduce[reducer->reduction](block, terms, sw_sweep_totals(s, r, done));
}

/* Finds the level, and leaves the powers after detrending. Unless `has_powers`, the pass has given
 * only values. */
static void detrend_row(const sw_sweep *s, size_t row, bool has_powers, const sw_block *values,
                        const sw_block *powers, size_t done)
{
    const sw_position_kernels *kernels = s->pass->kernels->positions;
    const sw_trend *trend = &s->worker->program->trend;
    const sw_terms *level = &s->features->reducers[SW_PEDESTAL_REDUCER].rows[row];
    const size_t reached =
        trend->response && s->features->needs[row] ? trend->response[row].count : 0;
    const bool in_place = reached && s->features->keeps_values;
    if (!has_powers && !in_place && reached < s->pass->bins)
        kernels->powers(powers, values, s->pass->bins);
    else if (!has_powers && level->count)
        kernels->powers(
            &(sw_block){powers->values + *level->bins * powers->pitch, powers->count, 0},
            &(sw_block){values->values + *level->bins * values->pitch, values->count, 0}, 1);
    run_reducer(s, SW_PEDESTAL_REDUCER, row, powers, done);
    if (!reached)
        return;
    const sw_moments moments =
        sw_moments_at(trend, trend->first, sw_worker_buffer(s->worker, SW_BUFFER_MOMENTS), done);
    kernels->subtract(values, &trend->response[row], &moments, in_place ? NULL : powers);
    if (in_place)
        kernels->powers(powers, values, s->pass->bins);
}

/* One row of a batch that starts at bundle `done` of the span. */
static void reduce_row(const sw_sweep *s, size_t row, bool has_powers, const sw_block *values,
                       const sw_block *powers, size_t done)
{
    const sw_features *features = s->features;
    const sw_kernels *kernels = s->pass->kernels;
    detrend_row(s, row, has_powers, values, powers, done);
    for (size_t r = SW_FIRST_REDUCER; r < features->reducer_count; r++)
        run_reducer(s, r, row,
                    sw_reduction_takes_powers(features->reducers[r].reduction) ? powers : values,
                    done);
    if (s->sums)
        kernels->positions->add_powers(s->sums + row * s->pass->bins * kernels->vector_bytes,
                                       powers, s->pass->bins,
                                       sw_sweep_totals(s, SW_PEDESTAL_REDUCER, done));
}

/* A copy of some rows of the span's samples, times the gain. They are far fewer than the bins. */
static sw_trees magnified_samples(const sw_sweep *s, sw_trees in, size_t lanes)
{
    const size_t count = sw_pass_samples(s->pass, s->count),
                 bundle = 2 * s->pass->kernels->vector_bytes;
    const size_t bytes = sw_min(lanes * 2 * s->pass->kernels->real_bytes, in.stride);
    char *copy = sw_worker_buffer(s->worker, SW_BUFFER_SPARE_SAMPLES);
    for (size_t j = 0; j < count; j++)
        memcpy(copy + j * bytes, in.base + j * in.stride, bytes);
    magnify(s, copy, sw_ceil_div(count * bytes, bundle), bundle);
    return sw_trees_linear(copy, bytes, bytes);
}

/* Takes the rows from `low` up to `high` down the span, and reduces each batch as it comes. Where
 * nothing needs the values themselves, the last step leaves only their powers. */
static void run_rows(const sw_sweep *s, sw_cursor cursor, bool lasting, size_t low, size_t high,
                     char *values, char *powers)
{
    const sw_pass *pass = s->pass;
    const size_t vector = pass->kernels->vector_bytes, pitch = sw_group_pitch(pass);
    /* A state that lasts must not keep the gain. */
    const bool gain_first = s->gain > 1 && !lasting && !cursor.from,
               gain_last = s->gain != 1 && !gain_first;
    sw_need need = SW_NEEDS_NOTHING;
    for (size_t row = low; row < high; row++)
        need = s->features->needs[row] > need ? s->features->needs[row] : need;
    sw_call call = {.out = sw_trees_linear(values, 2 * vector, 2 * pitch),
                    .lanes = (high - low) * sw_pass_width(pass),
                    .powers =
                        need < SW_NEEDS_VALUES && !gain_last && sw_cursor_gives_powers(&cursor)};
    const sw_trees to_values = call.out;
    cursor.near_dc = need == SW_NEEDS_NEAR_DC ? &to_values : NULL;
    if (call.powers)
        call.out = sw_trees_linear(powers, vector, pitch);
    cursor.in.base += low * 2 * vector;
    for (size_t j = 0; s->ahead && need != SW_NEEDS_NOTHING && j < sw_pass_samples(pass, s->count);
         j++)
        __builtin_prefetch(sw_displaced(cursor.in.base + j * cursor.in.stride, s->ahead), 0, 2);
    if (gain_first && need != SW_NEEDS_NOTHING)
        cursor.in = magnified_samples(s, cursor.in, call.lanes);
    for (size_t done = 0; need != SW_NEEDS_NOTHING && done < s->count; done += call.windows) {
        call.windows = sw_min(s->count - done, sw_cursor_room(&cursor));
        sw_cursor_advance(&cursor, &call);
        if (gain_last)
            magnify(s, values, pass->bins * pitch / vector, 2 * vector);
        for (size_t row = low, at = 0; row < high; row++, at += vector)
            reduce_row(s, row, call.powers, &(sw_block){values + 2 * at, call.windows, 2 * pitch},
                       &(sw_block){powers + at, call.windows, pitch}, done);
    }
}

void sw_sweep_reduce(const sw_sweep *s, const sw_cursor *cursors, bool lasting)
{
    if (s->worker->program->trend.count)
        find_moments(s, cursors[SW_MOMENTS]);
    sw_cursor own = cursors[SW_SPECTRA];
    const sw_features *features = s->features;
    const size_t group = sw_group_rows(s->pass), bytes = sw_group_bytes(s->pass);
    char *values = sw_worker_buffer(s->worker, SW_BUFFER_SPECTRA);
    char *powers = sw_worker_buffer(s->worker, SW_BUFFER_POWERS);
    for (size_t low = 0; low < features->rows; low += group) {
        run_rows(s, own, lasting, low, sw_min(low + group, features->rows), values, powers);
        own.state += lasting ? s->pass->state_bytes : 0;
        values += features->keeps_values ? 2 * bytes : 0;
        powers += features->keeps_powers ? bytes : 0;
    }
}
