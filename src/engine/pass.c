#include "engine/pass.h"

#include <string.h>

#define SLIDING_BATCH 8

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
    level->slots = sw_add(sw_mul(pass->batch - 1, step->per), level->span);
    /* Wrapping cuts a batch into several short loops. With many trees in a batch it is cheaper to
     * slide the few shared ones back to the start. */
    const bool wraps = sw_level_shared(level) && pass->batch < SLIDING_BATCH;
    ring->slots = wraps ? level->slots : SIZE_MAX;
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
        *end = sw_add(*end, sw_round_up(sw_mul(level->slots, level->ring.stride), SW_LINE));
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

static bool must_slide(const sw_level *level, size_t at, size_t windows)
{
    return level->ring.slots == SIZE_MAX &&
           at + (windows - 1) * level->step.per + level->span > level->slots;
}

static void skip_trees(sw_trees *trees, size_t count)
{
    if (trees->slots == SIZE_MAX)
        trees->base += count * trees->stride;
    else if ((trees->first += count) >= trees->slots)
        trees->first -= trees->slots;
}

void sw_cursor_move(sw_cursor *cursor, size_t windows)
{
    const sw_level *level = cursor->pass->levels;
    cursor->done += windows;
    for (size_t *at = cursor->at; sw_level_shared(level); level++, at++) {
        *at = (must_slide(level, *at, windows) ? 0 : *at) + windows * level->step.per;
        if (*at >= level->ring.slots)
            *at -= level->ring.slots;
    }
}

/* A shared level's trees, from the first one of the step's first window. */
static sw_trees shared_trees(const sw_level *level, char *state, size_t at, size_t windows)
{
    sw_trees trees = level->ring;
    trees.base = state + level->offset;
    if (must_slide(level, at, windows))
        memmove(trees.base, trees.base + at * trees.stride,
                (level->span - level->step.per) * trees.stride);
    else
        skip_trees(&trees, at);
    return trees;
}

/* Windows that start in one block and lie between two marks make one segment. */
static void scan_windows(const sw_cursor *cursor, char *state, sw_call call)
{
    const sw_pass *pass = cursor->pass;
    const sw_step *step = &pass->levels[0].step;
    const size_t n = pass->window, hop = pass->hop, period = SW_SCAN_SEGMENT * hop;
    const size_t slot = scan_slot_bytes(pass, step), end = cursor->done + call.windows;
    char *marks = state + slot;
    sw_scan scan = {.prefix = state, .pitch = node_pitch(pass)};
    scan.bytes = tree_bytes(pass, step->keep);
    for (size_t done = cursor->done; done < end; done += call.windows) {
        const size_t first = (cursor->start + done) * hop % n;
        const size_t in_block = (n - 1 - first) / hop + 1;
        const size_t to_mark = SW_SCAN_SEGMENT - done % SW_SCAN_SEGMENT;
        const bool new_block = !done || first < hop;
        scan.top = sw_min(first + to_mark * hop, n);
        scan.suffix = marks + scan.top / period * slot;
        if (new_block && scan.top < n) {
            sw_call mark = call;
            mark.in.base += to_mark * hop * call.in.stride;
            mark.out = sw_trees_linear(scan.suffix, slot, scan.pitch);
            mark.windows = sw_ceil_div(in_block - to_mark, SW_SCAN_SEGMENT);
            scan.first = scan.top;
            pass->kernels->marks[pass->across_nodes](step, &mark, &scan);
        }
        scan.first = first;
        scan.reached = new_block ? n : first - hop + n;
        call.windows = sw_min(end - done, sw_min(in_block, to_mark));
        pass->kernels->scan[pass->across_nodes](step, &call, &scan);
        call.in.base += call.windows * hop * call.in.stride;
        call.out.base += call.windows * call.out.stride;
    }
}

static void step_block(const sw_cursor *cursor, char *state, char *scratch, const sw_call *whole,
                       size_t lane)
{
    const sw_pass *pass = cursor->pass;
    const size_t lanes = sw_min(pass->block, pass->lanes - lane), width = pass->kernels->width;
    sw_call call = {
        .in = whole->in, .windows = whole->windows, .lanes = (lanes + width - 1) & ~(width - 1)};
    call.in.base += lane * complex_bytes(pass);
    for (size_t l = cursor->from; l < pass->level_count; l++) {
        const sw_level *level = &pass->levels[l];
        const size_t shared = level->span - level->step.per;
        sw_trees made = level->ring;
        if (l + 1 == pass->level_count) {
            made = whole->out;
            made.base += lane * complex_bytes(pass);
            call.lanes = lanes;
            call.streaming = whole->streaming;
        } else if (shared) {
            made = shared_trees(level, state, cursor->at[l], call.windows);
        } else {
            made.base = scratch + level->offset;
        }
        /* The trees that the first window shares are there already, except on a fresh start. */
        call.out = made;
        call.lead = cursor->done ? 0 : shared;
        if (shared && cursor->done) {
            skip_trees(&call.in, shared);
            skip_trees(&call.out, shared);
        }
        if (level->step.kind == SW_STEP_SCAN)
            scan_windows(cursor, state, call);
        else
            level->run(&level->step, &call);
        call.in = made;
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
    for (size_t left = call.windows;; left -= call.windows) {
        call.windows = sw_min(left, pass->batch);
        sw_pass_step(&cursor, state, scratch, &call);
        if (call.windows == left)
            return;
        sw_cursor_move(&cursor, call.windows);
        call.in.base += call.windows * pass->levels[from].step.per_in * call.in.stride;
        call.out.base += call.windows * call.out.stride;
    }
}
