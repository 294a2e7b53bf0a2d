#include "ops/synthesis/column.h"

#include "ops/synthesis/ahead.h"
#include "ops/synthesis/amounts.h"
#include "pass/adjoint.h"
#include "run/execution.h"
#include "transform/sweep.h"

#include <string.h>

#define MOST_LANES 16
#define TRIP_WINDOWS 8 /* between requests to prefetch */

typedef struct trip {
    sw_patch *patch;
    const sw_column *column;
    const sw_pass *pass; /* the last adjoint one */
    const sw_position_kernels *kernels;
    size_t bundle;         /* bytes */
    sw_cursor top, cursor; /* of that pass: at the start of the column, and on its way */
    bool all_count;        /* every lane of every window so far */
    sw_rule rule;
    double row_share; /* of a window */
    sw_ahead ahead;
    bool has_kept; /* own->kept is up to date */
} trip;

bool sw_column_advance(sw_patch *patch, double bundles)
{
    patch->earned += bundles * patch->rate;
    const size_t samples = sw_min((size_t)(ptrdiff_t)patch->earned, patch->untold);
    patch->earned -= (double)(ptrdiff_t)samples;
    patch->untold -= samples;
    return sw_advance(patch->worker->reporter, samples);
}

unsigned sw_column_lanes(const sw_patch *patch, const sw_column *column, size_t index)
{
    const sw_program *program = patch->worker->program;
    const sw_lanes *lanes = &patch->worker->lanes;
    const bool along = lanes->axis == program->column_axis;
    const size_t left = lanes->end - column->position[lanes->axis] - (along ? index : 0);
    const bool all = left > (program->width - 1) * lanes->spacing;
    return (1U << (all ? program->width : sw_ceil_div(left, lanes->spacing))) - 1;
}

static void leave_out(const trip *t, size_t index, unsigned lanes)
{
    t->column->left_out[index] = (uint16_t)lanes;
    t->patch->has_holes = t->patch->has_holes || lanes;
}

/* The lanes of a window that count. Every bin depends on every sample, so the first to be seen, if
 * `bin` is not null, tells which are not finite. */
static unsigned counting_lanes(const trip *t, size_t index, const char *bin)
{
    const unsigned lanes = sw_column_lanes(t->patch, t->column, index);
    if (bin)
        leave_out(t, index, lanes & ~t->kernels->synthesis.finite_lanes(bin));
    return lanes & ~(unsigned)t->column->left_out[index];
}

static unsigned all_lanes(const trip *t)
{
    return (1U << t->patch->worker->program->width) - 1;
}

/* Clears the other lanes of a window's values. */
static void keep_lanes(const trip *t, char *values, size_t count, size_t pitch, unsigned lanes)
{
    if (lanes != all_lanes(t))
        t->kernels->synthesis.keep_lanes(values, count, pitch, lanes, 1, 1);
}

static size_t spectrum_values(const trip *t)
{
    return t->pass->bins * t->patch->worker->program->rows.count;
}

static bool is_lone(const trip *t)
{
    return t->patch->worker->program->width == 1;
}

static void apply_to_whole(const trip *t, const sw_rule *rule, char *spectra)
{
    const sw_synthesis_kernels *kernels = t->patch->own->kernels;
    (is_lone(t) ? kernels->apply_alone : kernels->apply)(rule, &(sw_block){spectra, 1, t->bundle},
                                                         spectrum_values(t));
}

/* Moves the phase origin of one bundle of whole spectra, if it is not the first sample. */
static void turn(const trip *t, char *spectra, bool backwards)
{
    const void *gains = t->patch->own->turns[backwards];
    if (gains)
        apply_to_whole(t, &(sw_rule){SWDFT_RULE_GAIN, .gains = gains, .gain_pitch = t->bundle},
                       spectra);
}

static void position_of(const trip *t, size_t index, size_t lane, size_t *position)
{
    const sw_worker *worker = t->patch->worker;
    memcpy(position, t->column->position, worker->program->rank * sizeof *position);
    position[worker->program->column_axis] += index;
    position[worker->lanes.axis] += lane * worker->lanes.spacing;
}

/* A lone window's pass can read its spectrum in the array, but maybe a little beyond it. */
static bool reads_in_place(const trip *t, size_t index)
{
    if (!is_lone(t) || t->patch->own->turns[1] || sw_adjoint_overwrites(t->pass))
        return false;
    size_t position[SWDFT_MAX_RANK];
    position_of(t, index, 0, position);
    return t->pass->layout == SW_LAYOUT_NODES ||
           sw_box_next(&t->patch->windows, t->patch->worker->program->rank, NULL, position);
}

/* Memory is kept busy both here and in the last level, for which this sets call->fetch. Where each
 * lane's spectra follow each other, they load as one. */
static void load_stored(const trip *t, size_t done, sw_call *call)
{
    const sw_worker *worker = t->patch->worker;
    const sw_program *program = worker->program;
    const sw_box all = sw_box_all(program);
    const sw_grid stored =
        sw_grid_dense((void *)worker->sources->data, &all, program->rank, program->window_bytes);
    const size_t apart = worker->lanes.spacing * stored.stride[worker->lanes.axis];
    const size_t down = stored.stride[program->column_axis], left = t->column->count - done;
    const bool adjacent = apart == program->window_bytes && !is_lone(t);
    char *first = sw_grid_at(&stored, program->rank, t->column->position) + done * down;
    if (reads_in_place(t, done)) {
        call->out.base = first;
        call->fetch = left > 1 && t->pass->burst_lanes < call->lanes ? first + down : NULL;
        return;
    }
    const unsigned to_end = sw_column_lanes(t->patch, t->column, done + call->windows - 1);
    for (size_t w = 0, run; w < call->windows; w += run) {
        const unsigned lanes = sw_column_lanes(t->patch, t->column, done + w);
        char *spectra[MOST_LANES];
        for (size_t l = 0; l < program->width; l++)
            spectra[l] = lanes >> l & 1 ? first + w * down + l * apart : NULL;
        run = down == program->window_bytes && lanes == to_end ? call->windows - w : 1;
        t->kernels->synthesis.load_spectra(
            call->out.base + w * call->out.stride, spectra, run * spectrum_values(t),
            adjacent && w + 2 < left ? first + (w + 2) * down : NULL);
    }
    if (adjacent && call->windows < left)
        call->fetch = first + call->windows * down;
}

/* Shows the windows that count to the callback, and takes them back. */
static void edit(const trip *t, size_t done, const sw_call *call)
{
    sw_worker *worker = t->patch->worker;
    const sw_program *program = worker->program;
    char *shown = sw_worker_buffer(worker, t->patch->own->shown),
         *spectra[SW_MAX_BURST][MOST_LANES];
    size_t *positions = (size_t *)sw_worker_buffer(worker, program->positions), count = 0;
    for (size_t w = 0; w < call->windows; w++) {
        const sw_block block = {call->out.base + w * call->out.stride, 1, t->bundle};
        const unsigned lanes = counting_lanes(t, done + w, block.values);
        turn(t, block.values, false);
        for (size_t l = 0; l < program->width; l++) {
            spectra[w][l] = lanes >> l & 1 ? shown + count * program->window_bytes : NULL;
            if (!spectra[w][l])
                continue;
            size_t *position = positions + count++ * program->rank;
            position_of(t, done + w, l, position);
            for (size_t a = 0; a < program->rank; a++)
                position[a] += program->sources->axes[a].origin;
        }
        t->kernels->synthesis.store_spectra(block.values, spectra[w], spectrum_values(t));
    }
    const swdft_job *job = worker->execution->job;
    if (count &&
        job->edit(job->user, &(swdft_batch){count, positions, shown, worker->index}, shown))
        atomic_store(&worker->reporter->progress->stopped, true);
    for (size_t w = 0; w < call->windows; w++)
        t->kernels->synthesis.load_spectra(call->out.base + w * call->out.stride, spectra[w],
                                           spectrum_values(t), NULL);
}

/* Takes the next burst of the trip's cursor through the adjoint pass. */
static void synthesise(trip *t, const sw_call *call)
{
    sw_adjoint_advance(&t->cursor, call);
    if (t->cursor.done == t->column->count)
        sw_adjoint_finish(&t->cursor, call->lanes);
}

/* For a block of this row that starts at this bundle of the column. */
static sw_rule rule_from(const trip *t, size_t index, size_t row)
{
    sw_rule rule = t->rule;
    if (rule.gains)
        rule.gains = (const char *)rule.gains +
                     sw_pass_row_bytes(t->pass, is_lone(t) ? row : row * t->pass->bins);
    if (rule.amounts)
        rule.amounts += index * rule.amount_stride;
    return rule;
}

/* Asks for the samples and the sums that the same burst of the next row adds to its predecessors'.
 * They lie too far apart for the processor to foresee. */
static void fetch_next_row(const trip *t, const sw_sweep *sweep, const sw_burst *burst)
{
    const size_t stride = t->top.in.stride, next = burst->high * t->bundle;
    const size_t end = sw_pass_samples(t->pass, burst->first + burst->values->count);
    for (size_t j = burst->first ? sw_pass_samples(t->pass, burst->first) : 0; j < end; j++) {
        __builtin_prefetch(sw_displaced(sweep->cursors->in.base, (ptrdiff_t)(j * stride + next)), 0,
                           2);
        __builtin_prefetch(sw_displaced(t->top.in.base, (ptrdiff_t)(j * stride + next)), 0, 2);
    }
}

static bool filter_row(void *context, const sw_sweep *sweep, const sw_burst *burst)
{
    trip *t = context;
    const sw_block *block = burst->values;
    const size_t bins = t->pass->bins, row = burst->low, rows = burst->high - row;
    if (!burst->first) {
        t->cursor = t->top;
        t->cursor.in.base += row * t->bundle;
    }
    if (t->ahead.rate > 0)
        sw_ahead_fetch(&t->ahead, block->count * rows);
    if (t->patch->own->spills)
        fetch_next_row(t, sweep, burst);
    for (size_t w = 0; !row && w < block->count; w++)
        t->all_count &=
            counting_lanes(t, burst->first + w, block->values + w * t->bundle) == all_lanes(t);
    const sw_rule rule = rule_from(t, burst->first, row);
    if (is_lone(t))
        t->patch->own->kernels->apply_alone(&rule, &(sw_block){block->values, rows, block->pitch},
                                            bins);
    else
        t->kernels->synthesis.apply(&rule, block, bins);
    for (size_t r = 0; !t->all_count && r < rows; r++)
        for (size_t w = 0; w < block->count; w++)
            keep_lanes(t, sw_block_row(sweep, *block, r, 2).values + w * t->bundle, bins,
                       block->pitch, counting_lanes(t, burst->first + w, NULL));
    synthesise(t, &(sw_call){.out = sw_trees_linear(block->values, t->bundle, block->pitch),
                             .windows = block->count,
                             .lanes = rows * sweep->worker->program->width});
    return sw_column_advance(t->patch, (double)(block->count * rows) * t->row_share);
}

/* Takes a row through round trips. If it is the first, they find the lanes that count. */
static bool filter_samples(void *context, const sw_sweep *sweep, size_t row,
                           const sw_trees *samples)
{
    trip *t = context;
    const sw_column *column = t->column;
    uint16_t *kept = (uint16_t *)sw_worker_buffer(sweep->worker, t->patch->own->kept);
    for (size_t w = 0; !t->has_kept && w < column->count; w++)
        kept[w] =
            (uint16_t)(row ? counting_lanes(t, w, NULL) : sw_column_lanes(t->patch, column, w));
    t->has_kept = true;
    for (size_t w = 0; w < column->count; w += TRIP_WINDOWS) {
        const size_t first = w * t->pass->hop, windows = sw_min(column->count - w, TRIP_WINDOWS);
        const sw_rule rule = rule_from(t, w, row);
        if (t->ahead.rate > 0)
            sw_ahead_fetch(&t->ahead, windows);
        t->kernels->synthesis.round_trip(&(sw_round_trip){
            sweep->pass->steps, t->pass->steps, &rule, samples->base + first * samples->stride,
            t->top.in.base + first * t->top.in.stride + row * t->bundle, samples->stride,
            t->top.in.stride, windows, kept + w, .checks = !row});
    }
    for (size_t w = 0; !row && w < column->count; w++) {
        leave_out(t, w, sw_column_lanes(t->patch, column, w) & ~(unsigned)kept[w]);
        t->all_count &= kept[w] == all_lanes(t);
    }
    return sw_column_advance(t->patch, (double)column->count * t->row_share);
}

static sw_call whole_spectra(const trip *t, const char *values, size_t windows)
{
    const size_t pitch = sw_pass_row_bytes(t->pass, t->pass->lanes);
    return (sw_call){.out = sw_trees_linear(values, t->pass->bins * pitch, pitch),
                     .windows = windows,
                     .lanes = t->pass->lanes};
}

/* False if the execution has been stopped. */
static bool synthesise_whole(trip *t, const sw_call *call)
{
    for (size_t w = 0; t->patch->own->turns[1] && w < call->windows; w++)
        turn(t, call->out.base + w * call->out.stride, true);
    synthesise(t, call);
    return sw_column_advance(t->patch, (double)call->windows);
}

static bool edit_rows(void *context, const sw_sweep *sweep, const sw_burst *burst)
{
    (void)sweep;
    const sw_call call = whole_spectra(context, burst->values->values, burst->values->count);
    edit(context, burst->first, &call);
    return synthesise_whole(context, &call);
}

static bool filter_whole(void *context, const sw_sweep *sweep, const sw_burst *burst)
{
    (void)sweep;
    trip *t = context;
    const sw_call call = whole_spectra(t, burst->values->values, burst->values->count);
    for (size_t w = 0; w < call.windows; w++) {
        const sw_block block = {call.out.base + w * call.out.stride, 1, t->bundle};
        const sw_rule rule = rule_from(t, burst->first + w, 0);
        const unsigned lanes = counting_lanes(t, burst->first + w, block.values);
        apply_to_whole(t, &rule, block.values);
        keep_lanes(t, block.values, spectrum_values(t), t->bundle, lanes);
    }
    return synthesise_whole(t, &call);
}

static bool invert(trip *t)
{
    const char *values = sw_worker_buffer(t->patch->worker, t->patch->own->stored);
    while (t->cursor.done < t->column->count) {
        const size_t done = t->cursor.done;
        sw_call call =
            whole_spectra(t, values, sw_min(t->column->count - done, sw_cursor_room(&t->cursor)));
        load_stored(t, done, &call);
        if (!synthesise_whole(t, &call))
            return false;
    }
    return true;
}

static bool filter(trip *t)
{
    sw_worker *worker = t->patch->worker;
    const sw_program *program = worker->program;
    sw_box box = {.count = SW_UNIT_STEPS};
    sw_feed feeds[SW_MOST_FED];
    memcpy(box.first, t->column->position, sizeof box.first);
    box.count[program->column_axis] = t->column->count;
    const size_t moved = t->column->moved;
    t->ahead = sw_ahead_of(t->patch, t->column);
    t->rule = sw_amounts_find(t->patch, &box, moved);
    for (size_t i = program->fed_count; i-- > 0;)
        sw_feed_leg(worker, &program->transforms[i], &box, moved, &feeds[i]);
    if (sw_stopped(worker->reporter))
        return false;
    sw_sweep sweep;
    sw_sweep_open(&sweep, worker, feeds, box.first, t->column->count);
    sw_sweep_next(&sweep, t->column->count);
    sw_burst_fn *take = program->edits            ? edit_rows
                        : program->rows.by_window ? filter_whole
                                                  : filter_row;
    const bool trips = t->patch->own->round_trips && !sw_adjoint_sets(t->pass->steps);
    if (!sw_sweep_drive(&sweep,
                        &(sw_client){take, t, .take_samples = trips ? filter_samples : NULL}))
        return false;
    const size_t bytes = program->trend.bytes;
    char *moments = sw_worker_buffer(worker, program->transforms[SW_MOMENTS].values);
    for (size_t w = 0; program->trend.count && w < t->column->count; w++)
        t->kernels->synthesis.keep_lanes(moments + w * bytes, bytes / t->bundle, t->bundle,
                                         counting_lanes(t, w, NULL), 1, 1);
    return true;
}

void sw_column_clear(const sw_column *column, const sw_cursor *top)
{
    const sw_pass *pass = top->pass;
    const size_t stride = top->in.stride, carried = column->moved ? pass->window - pass->hop : 0;
    const size_t samples = sw_pass_samples(pass, column->count);
    if (carried)
        memmove(top->in.base, top->in.base + column->moved * pass->hop * stride, carried * stride);
    if (!sw_adjoint_sets(pass->steps))
        memset(top->in.base + carried * stride, 0, (samples - carried) * stride);
}

bool sw_column_run(sw_patch *patch, const sw_column *column)
{
    const sw_program *program = patch->worker->program;
    const size_t last = program->pass_count - 1;
    const sw_cursor top =
        sw_adjoint_cursor(patch, 0, last, column->position[program->pass_axes[last]]);
    trip t = {patch,
              column,
              top.pass,
              program->kernels->positions,
              2 * program->kernels->vector_bytes,
              top,
              top,
              true,
              .row_share = 1 / (double)program->rows.count};
    sw_column_clear(column, &top);
    return program->fed_count ? filter(&t) : invert(&t);
}
