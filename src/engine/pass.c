#include "engine/pass.h"

static size_t complex_bytes(const sw_pass *pass)
{
    return 2 * pass->kernels->real_bytes;
}

/* Between the nodes of a block's tree. */
static size_t node_pitch(const sw_pass *pass)
{
    size_t lanes = pass->across_nodes ? 1 : sw_round_up(pass->block, pass->kernels->width);
    return sw_mul(lanes, complex_bytes(pass));
}

static size_t tree_bytes(const sw_pass *pass, size_t nodes)
{
    return sw_spread(sw_mul(nodes, node_pitch(pass)));
}

/* A scan's state is a prefix sum and then its marks: the suffix sums of the current block at every
 * SW_SCAN_SEGMENT-th window. Keeping those of all windows would take a block of spectra. */
static size_t scan_slot_bytes(const sw_pass *pass, const sw_step *step)
{
    return sw_mul(tree_bytes(pass, step->keep), step->compensated ? 2 : 1);
}

static void arrange_ring(const sw_pass *pass, sw_level *level)
{
    const sw_step *step = &level->step;
    sw_trees *ring = &level->ring;
    ring->pitch = node_pitch(pass);
    if (step->kind == SW_STEP_TAPER || step->kind == SW_STEP_CHIRP) {
        if (step->real)
            ring->pitch /= 2;
        ring->stride = ring->pitch = pass->across_nodes ? ring->pitch : sw_spread(ring->pitch);
    } else {
        /* Taps across nodes write two nodes beyond each end of a tree. */
        bool gap = pass->across_nodes && level[1].step.kind == SW_STEP_TAPS;
        ring->stride = tree_bytes(pass, step->keep + (gap ? 4 : 0));
    }
    ring->wrap = sw_mul(sw_add(sw_mul(pass->batch - 1, step->per), level->span), ring->stride);
}

void sw_pass_arrange(sw_pass *pass)
{
    const sw_step *first = &pass->levels[0].step;
    size_t state = 0, scratch = SW_LINE;
    if (first->kind == SW_STEP_SCAN)
        state =
            sw_mul(scan_slot_bytes(pass, first), pass->window / pass->hop / SW_SCAN_SEGMENT + 2);
    for (size_t l = 0; l + 1 < pass->level_count; l++) {
        sw_level *level = &pass->levels[l];
        arrange_ring(pass, level);
        size_t *end = sw_level_shared(level) ? &state : &scratch;
        level->offset = *end;
        *end = sw_add(*end, sw_round_up(level->ring.wrap, SW_LINE));
    }
    pass->block_state = state;
    pass->state_bytes = sw_mul(state, sw_ceil_div(pass->lanes, pass->block));
    pass->scratch_bytes = sw_add(scratch, SW_LINE);
}

bool sw_pass_stores_vectors(const sw_pass *pass)
{
    const sw_step *last = &pass->levels[pass->level_count - 1].step;
    const size_t width = pass->kernels->width;
    if (!pass->across_nodes)
        return pass->lanes % width == 0;
    if (last->kind == SW_STEP_LEVEL)
        return last->nodes % width == 0 && last->keep == last->nodes * last->radix;
    return last->keep % width == 0;
}

void sw_cursor_start(sw_cursor *cursor, const sw_pass *pass, size_t from, size_t start)
{
    cursor->pass = pass;
    cursor->from = from;
    cursor->start = start;
    cursor->done = 0;
    for (size_t l = 0; sw_level_shared(&pass->levels[l]); l++)
        cursor->at[l] = 0;
}

static size_t forward(const sw_trees *trees, size_t at, size_t count)
{
    at += count * trees->stride;
    return at >= trees->wrap ? at - trees->wrap : at;
}

void sw_cursor_move(sw_cursor *cursor, size_t count)
{
    const sw_level *levels = cursor->pass->levels;
    cursor->done += count;
    for (size_t l = 0; sw_level_shared(&levels[l]); l++)
        cursor->at[l] = forward(&levels[l].ring, cursor->at[l], count * levels[l].step.per);
}

/* Windows that start in one block and lie between two marks make one segment. */
static void scan_windows(const sw_cursor *cursor, char *state, sw_call call)
{
    const sw_pass *pass = cursor->pass;
    const sw_step *step = &pass->levels[0].step;
    const size_t n = pass->window, hop = pass->hop, period = SW_SCAN_SEGMENT * hop;
    const size_t slot = scan_slot_bytes(pass, step), end = cursor->done + call.count;
    char *marks = state + slot;
    sw_scan scan = {.prefix = state, .pitch = node_pitch(pass)};
    scan.bytes = tree_bytes(pass, step->keep);
    for (size_t done = cursor->done; done < end; done += call.count) {
        const size_t first = (cursor->start + done) * hop % n;
        const size_t in_block = (n - 1 - first) / hop + 1;
        const size_t to_mark = SW_SCAN_SEGMENT - done % SW_SCAN_SEGMENT;
        const bool new_block = !done || first < hop;
        scan.top = sw_min(first + to_mark * hop, n);
        scan.suffix = marks + scan.top / period * slot;
        if (new_block && scan.top < n) {
            sw_call mark = call;
            mark.in.at += to_mark * hop * call.in.stride;
            mark.out = sw_trees_linear(scan.suffix, slot, scan.pitch);
            mark.count = sw_ceil_div(in_block - to_mark, SW_SCAN_SEGMENT);
            scan.first = scan.top;
            pass->kernels->marks[pass->across_nodes](step, &mark, &scan);
        }
        scan.first = first;
        scan.reached = new_block ? n : first - hop + n;
        call.count = sw_min(end - done, sw_min(in_block, to_mark));
        pass->kernels->scan[pass->across_nodes](step, &call, &scan);
        call.in.at += call.count * hop * call.in.stride;
        call.out.at += call.count * call.out.stride;
    }
}

static void step_block(const sw_cursor *cursor, char *state, char *scratch, const sw_call *whole,
                       size_t lane)
{
    const sw_pass *pass = cursor->pass;
    const size_t lanes = sw_min(pass->block, pass->lanes - lane), width = pass->kernels->width;
    sw_call call = {.in = whole->in, .lanes = (lanes + width - 1) & ~(width - 1)};
    call.in.base += lane * complex_bytes(pass);
    for (size_t l = cursor->from; l < pass->level_count; l++) {
        const sw_level *level = &pass->levels[l];
        size_t window_at = 0;
        call.count = whole->count * level->step.per;
        if (l + 1 == pass->level_count) {
            call.out = whole->out;
            call.out.base += lane * complex_bytes(pass);
            call.lanes = lanes;
            call.streaming = whole->streaming;
        } else if (sw_level_shared(level)) {
            /* The trees that the first window shares are in the ring, except on a fresh start. */
            const size_t shared = level->span - level->step.per;
            call.out = level->ring;
            call.out.base = state + level->offset;
            call.out.at = window_at = cursor->at[l];
            if (cursor->done) {
                call.in.at = forward(&call.in, call.in.at, shared);
                call.out.at = forward(&call.out, call.out.at, shared);
            } else {
                call.count += shared;
            }
        } else {
            call.out = level->ring;
            call.out.base = scratch + level->offset;
        }
        if (level->step.kind == SW_STEP_SCAN)
            scan_windows(cursor, state, call);
        else
            level->run(&level->step, &call);
        call.in = call.out;
        call.in.at = window_at;
    }
}

void sw_pass_step(const sw_cursor *cursor, char *state, char *scratch, const sw_call *call)
{
    const sw_pass *pass = cursor->pass;
    for (size_t lane = 0; lane < pass->lanes; lane += pass->block, state += pass->block_state)
        step_block(cursor, state, scratch, call, lane);
}

void sw_pass_run(const sw_pass *pass, size_t from, size_t start, char *state, char *scratch,
                 sw_call call)
{
    sw_cursor cursor;
    sw_cursor_start(&cursor, pass, from, start);
    for (size_t left = call.count;; left -= call.count) {
        call.count = sw_min(left, pass->batch);
        sw_pass_step(&cursor, state, scratch, &call);
        if (call.count == left)
            return;
        sw_cursor_move(&cursor, call.count);
        call.in.base += call.count * pass->levels[from].step.per_in * call.in.stride;
        call.out.base += call.count * call.out.stride;
    }
}
