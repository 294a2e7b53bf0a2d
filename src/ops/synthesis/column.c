/* Takes one column of windows to spectra and back: through a rule, or from stored spectra. */
#include "ops/synthesis/synthesis.h"
#include "pass/adjoint.h"
#include "run/tiles.h"
#include "transform/stages.h"

#include <string.h>

#define MOST_LANES 16

typedef struct trip {
    sw_patch *patch;
    const sw_column *column;
    const sw_pass *pass; /* the last adjoint one */
    const sw_position_kernels *kernels;
    size_t bundle, stride; /* bytes: of one, and of its moments */
    char *values, *moments;
} trip;

unsigned sw_column_lanes(const sw_patch *patch, const sw_column *column, size_t index)
{
    const sw_program *program = patch->worker->program;
    const sw_lanes *lanes = &patch->worker->lanes;
    const bool along = lanes->axis == sw_last_pass(program, SW_SPECTRA)->axis;
    const size_t left = lanes->end - column->position[lanes->axis] - (along ? index : 0);
    const bool all = left > (program->width - 1) * lanes->spacing;
    return (1U << (all ? program->width : sw_ceil_div(left, lanes->spacing))) - 1;
}

sw_cursor sw_back_cursor(const sw_worker *worker, size_t t, size_t p, size_t position)
{
    const sw_transform *back = &worker->program->synthesis->backs[t];
    const sw_pass *pass = &back->passes[p];
    const bool last = p + 1 == worker->program->pass_count;
    const size_t pitch = last ? sw_stage_pitch(pass) : sw_pass_sample_bytes(pass);
    sw_cursor cursor = sw_worker_cursor(worker, back, p, position);
    cursor.in = sw_trees_linear(worker->space + back->stages[p].offset, pitch, pitch);
    return cursor;
}

/* The lanes of a window that count. Every bin depends on every sample, so the first to be seen, if
 * `bin` is not null, tells which are not finite. */
static unsigned counting_lanes(const trip *t, size_t index, const char *bin)
{
    const unsigned lanes = sw_column_lanes(t->patch, t->column, index);
    uint16_t *left_out = &t->column->left_out[index];
    if (bin) {
        *left_out = (uint16_t)(lanes & ~t->kernels->synthesis.finite_lanes(bin));
        t->patch->has_holes = t->patch->has_holes || *left_out;
    }
    return lanes & ~(unsigned)*left_out;
}

static unsigned all_lanes(const trip *t)
{
    return (1U << sw_pass_width(t->pass)) - 1;
}

/* From the windows of a block that starts `done` after the column's first. */
static void subtract_trend(const trip *t, const sw_block *block, size_t row, size_t done)
{
    const sw_trend *trend = &t->patch->worker->program->trend;
    if (!trend->response || !trend->response[row].count)
        return;
    const sw_moments moments = sw_moments_at(trend, 0, t->moments, done);
    t->kernels->subtract(block, &trend->response[row], &moments, NULL);
}

/* Returns whether every lane of every window counts, which later rows need not ask again. */
static bool filter_row(const trip *t, sw_cursor forward, sw_cursor back, size_t row, bool all_count)
{
    const size_t bins = t->pass->bins;
    sw_block block = {t->values, 0, t->pass->burst * t->bundle};
    sw_call call = {.out = sw_trees_linear(t->values, t->bundle, block.pitch),
                    .lanes = t->pass->burst_lanes};
    sw_rule rule = t->patch->rule;
    if (rule.gains)
        rule.gains = (const char *)rule.gains + sw_pass_row_bytes(t->pass, row * bins);
    forward.in.base += row * t->bundle;
    back.in.base += row * t->bundle;
    for (size_t done = 0; done < t->column->count; done += block.count) {
        block.count = call.windows = sw_min(t->column->count - done, sw_cursor_room(&back));
        sw_cursor_advance(&forward, &call);
        for (size_t w = 0; !row && w < block.count; w++)
            all_count &= counting_lanes(t, done + w, t->values + w * t->bundle) == all_lanes(t);
        subtract_trend(t, &block, row, done);
        t->kernels->synthesis.apply(&rule, &block, bins);
        for (size_t w = 0; !all_count && w < block.count; w++) {
            const unsigned lanes = counting_lanes(t, done + w, NULL);
            if (lanes != all_lanes(t))
                t->kernels->synthesis.keep_lanes(t->values + w * t->bundle, bins, block.pitch,
                                                 lanes, 1, 1);
        }
        sw_adjoint_advance(&back, &call);
    }
    sw_adjoint_finish(&back, call.lanes);
    return all_count;
}

static size_t spectrum_values(const trip *t)
{
    return t->pass->bins * (t->pass->lanes / sw_pass_width(t->pass));
}

/* Moves the phase origin of one bundle of whole spectra, if it is not the first sample. */
static void turn(const trip *t, char *spectra, bool back)
{
    const sw_rule rule = {SWDFT_RULE_GAIN, .gains = t->patch->own->turns[back]};
    if (rule.gains)
        t->kernels->synthesis.apply(&rule, &(sw_block){spectra, 1, t->bundle}, spectrum_values(t));
}

static void position_of(const trip *t, size_t index, size_t lane, size_t *position)
{
    const sw_worker *worker = t->patch->worker;
    memcpy(position, t->column->position, worker->program->rank * sizeof *position);
    position[t->pass->axis] += index;
    position[worker->lanes.axis] += lane * worker->lanes.spacing;
}

/* Memory is kept busy both here and in the last level, for which this sets call->fetch. */
static void load_stored(const trip *t, size_t done, sw_call *call)
{
    const sw_worker *worker = t->patch->worker;
    const sw_program *program = worker->program;
    const sw_box all = sw_box_all(program);
    const sw_grid stored =
        sw_grid_dense((void *)worker->source->data, &all, program->rank, program->window_bytes);
    const size_t apart = worker->lanes.spacing * stored.stride[worker->lanes.axis];
    const size_t down = stored.stride[t->pass->axis];
    const bool adjacent = apart == program->window_bytes;
    char *first = sw_grid_at(&stored, program->rank, t->column->position);
    for (size_t w = 0; w < call->windows; w++) {
        const unsigned lanes = sw_column_lanes(t->patch, t->column, done + w);
        char *spectra[MOST_LANES];
        for (size_t l = 0; l < program->width; l++)
            spectra[l] = lanes >> l & 1 ? first + (done + w) * down + l * apart : NULL;
        t->kernels->synthesis.load_spectra(
            t->values + w * call->out.stride, spectra, spectrum_values(t),
            adjacent && done + w + 2 < t->column->count ? spectra[0] + 2 * down : NULL);
    }
    if (adjacent && done + call->windows < t->column->count)
        call->fetch = first + (done + call->windows) * down;
}

/* Shows the windows that count to the callback, and takes them back. */
static void edit(const trip *t, size_t done, const sw_call *call)
{
    sw_worker *worker = t->patch->worker;
    const sw_program *program = worker->program;
    char *shown = sw_worker_buffer(worker, SW_BUFFER_RESULTS), *spectra[SW_MAX_BURST][MOST_LANES];
    size_t *positions = (size_t *)sw_worker_buffer(worker, SW_BUFFER_POSITIONS), count = 0;
    for (size_t w = 0; w < call->windows; w++) {
        const sw_block block = {t->values + w * call->out.stride, 1, t->bundle};
        const unsigned lanes = counting_lanes(t, done + w, block.values);
        subtract_trend(t, &block, 0, done + w);
        turn(t, block.values, false);
        for (size_t l = 0; l < program->width; l++) {
            spectra[w][l] = lanes >> l & 1 ? shown + count * program->window_bytes : NULL;
            if (!spectra[w][l])
                continue;
            size_t *position = positions + count++ * program->rank;
            position_of(t, done + w, l, position);
            for (size_t a = 0; a < program->rank; a++)
                position[a] += program->source.axes[a].origin;
        }
        t->kernels->synthesis.store_spectra(block.values, spectra[w], spectrum_values(t));
    }
    const swdft_job *job = t->patch->job;
    if (count &&
        job->edit(job->user, &(swdft_batch){count, positions, shown, worker->index}, shown))
        atomic_store(&worker->reporter.progress->stopped, true);
    for (size_t w = 0; w < call->windows; w++)
        t->kernels->synthesis.load_spectra(t->values + w * call->out.stride, spectra[w],
                                           spectrum_values(t), NULL);
}

/* `forward` is null for an inverse. */
static void run_whole(const trip *t, sw_cursor *forward, sw_cursor back)
{
    const size_t pitch = sw_pass_row_bytes(t->pass, t->pass->lanes);
    sw_call call = {.out = sw_trees_linear(t->values, t->pass->bins * pitch, pitch),
                    .lanes = t->pass->lanes};
    for (size_t done = 0; done < t->column->count; done += call.windows) {
        if (sw_stopped(&t->patch->worker->reporter))
            return;
        call.windows = sw_min(t->column->count - done, sw_cursor_room(&back));
        if (forward) {
            sw_cursor_advance(forward, &call);
            edit(t, done, &call);
        } else {
            load_stored(t, done, &call);
        }
        for (size_t w = 0; w < call.windows; w++)
            turn(t, t->values + w * call.out.stride, true);
        sw_adjoint_advance(&back, &call);
    }
    sw_adjoint_finish(&back, call.lanes);
}

/* Runs the forward transforms up to the last pass of the spectra, which it returns. */
static sw_cursor go_forward(const trip *t)
{
    const sw_worker *worker = t->patch->worker;
    const sw_program *program = worker->program;
    sw_box box = {.count = SW_UNIT_STEPS};
    sw_feed feeds[SW_TRANSFORMS];
    memcpy(box.first, t->column->position, sizeof box.first);
    box.count[t->pass->axis] = t->column->count;
    for (size_t i = program->transform_count; i-- > 0;)
        sw_feed_tile(worker, &program->transforms[i], &box, &feeds[i]);
    if (program->transform_count > SW_MOMENTS) {
        sw_cursor moments = sw_feed_cursor(worker, feeds, SW_MOMENTS, box.first);
        sw_cursor_run(&moments,
                      (sw_call){.out = sw_trees_linear(t->moments, t->stride,
                                                       sw_pass_sample_bytes(moments.pass)),
                                .windows = t->column->count,
                                .lanes = moments.pass->lanes});
    }
    return sw_feed_cursor(worker, feeds, SW_SPECTRA, box.first);
}

bool sw_column_run(sw_patch *patch, const sw_column *column)
{
    const sw_worker *worker = patch->worker;
    const sw_program *program = worker->program;
    const size_t last = program->pass_count - 1, vector = program->kernels->vector_bytes;
    const trip t = {patch,
                    column,
                    &patch->own->backs[SW_SPECTRA].passes[last],
                    program->kernels->positions,
                    2 * vector,
                    sw_moments_stride(program),
                    sw_worker_buffer(worker, SW_BUFFER_SPECTRA),
                    sw_worker_buffer(worker, SW_BUFFER_MOMENTS)};
    const sw_cursor back = sw_back_cursor(worker, SW_SPECTRA, last, column->position[t.pass->axis]);
    /* An unpadded array may end up to a hop after its last window. */
    memset(back.in.base, 0, sw_pass_samples(t.pass, column->count + 1) * back.in.stride);
    if (!program->transform_count) {
        run_whole(&t, NULL, back);
        return !sw_stopped(&worker->reporter);
    }
    sw_cursor forward = go_forward(&t);
    bool all_count = true;
    if (patch->own->whole)
        run_whole(&t, &forward, back);
    for (size_t row = 0; !patch->own->whole && row < t.pass->lanes / program->width; row++)
        all_count = filter_row(&t, forward, back, row, all_count);
    if (sw_stopped(&worker->reporter))
        return false;
    for (size_t w = 0; program->trend.count && w < column->count; w++)
        t.kernels->synthesis.keep_lanes(t.moments + w * t.stride, t.stride / t.bundle, t.bundle,
                                        counting_lanes(&t, w, NULL), 1, 1);
    return true;
}
