#include "engine/pass.h"

#include <string.h>

#define WRAPPING_VECTORS 4

/* Between the nodes of a scan's saved sum. */
static size_t sum_pitch(const sw_pass *pass)
{
    size_t lanes = pass->across_nodes ? 1 : sw_round_up(pass->lanes, pass->kernels->width);
    return sw_mul(lanes, 2 * pass->kernels->real_bytes);
}

static size_t sum_bytes(const sw_pass *pass, size_t nodes)
{
    return sw_spread(sw_mul(nodes, sum_pitch(pass)));
}

/* A scan's state is a prefix sum and then its marks: the suffix sums of the current block at every
 * SW_SCAN_SEGMENT-th window. Keeping those of all windows would take a block of spectra. */
static size_t scan_slot_bytes(const sw_pass *pass, const sw_step *step)
{
    return sw_mul(sum_bytes(pass, step->keep), step->compensated ? 2 : 1);
}

static size_t stored_lanes(const sw_pass *pass, const sw_level *level)
{
    if (level->step.copies || level[1].step.copies || pass->across_nodes)
        return pass->lanes;
    return sw_round_up(pass->lanes, pass->kernels->width);
}

static void arrange_ring(const sw_pass *pass, sw_level *level)
{
    const sw_step *step = &level->step;
    sw_trees *ring = &level->ring;
    ring->pitch = sw_mul(level->lanes, 2 * pass->kernels->real_bytes);
    if (step->kind == SW_STEP_TAPER || step->kind == SW_STEP_CHIRP) {
        if (step->real)
            ring->pitch /= 2;
        ring->stride = ring->pitch = pass->across_nodes ? ring->pitch : sw_spread(ring->pitch);
    } else {
        /* Taps across nodes write two nodes beyond each end of a tree. */
        bool gap = pass->across_nodes && level[1].step.kind == SW_STEP_TAPS;
        ring->stride = sw_spread(sw_mul(step->keep + (gap ? 4 : 0), ring->pitch));
    }
    /* Wrapping costs a little for every node. Where nodes are short it is cheaper to slide the
     * shared trees back to the start now and then, which some spare room makes rare. */
    const size_t shared = level->span - step->per, fresh = sw_mul(pass->batch, step->per);
    const size_t row = pass->across_nodes ? step->keep : pass->lanes;
    const bool wraps = shared && step->kind == SW_STEP_LEVEL &&
                       (row >= WRAPPING_VECTORS * pass->kernels->width || pass->batch == 1);
    const size_t spare = wraps || fresh >= 2 * shared ? 0 : sw_max(2 * shared - fresh, fresh);
    level->bytes = sw_mul(sw_add(sw_add(fresh, shared), spare), ring->stride);
    ring->wrap = wraps ? level->bytes : SIZE_MAX;
}

static bool can_fetch(const sw_step *step)
{
    const sw_step_kind kind = step->kind;
    return step->across_nodes && kind != SW_STEP_TAPS && kind != SW_STEP_UNPAIR &&
           kind != SW_STEP_SCAN && !sw_step_slides(step);
}

/* Each step takes an equal part of the samples that a window adds. */
static void share_fetching(sw_pass *pass)
{
    size_t steps = 0, left = pass->hop * sw_pass_sample_bytes(pass);
    for (size_t l = 0; l < pass->level_count; l++)
        steps += can_fetch(&pass->levels[l].step);
    for (sw_level *level = pass->levels; steps; level++) {
        if (can_fetch(&level->step)) {
            level->fetch_step = sw_ceil_div(left / steps--, level->step.per);
            left -= sw_min(left, level->fetch_step * level->step.per);
        }
    }
}

void sw_pass_arrange(sw_pass *pass)
{
    const sw_step *first = &pass->levels[0].step;
    size_t state = 0, halves[2] = {0, 0};
    if (first->kind == SW_STEP_SCAN)
        state =
            sw_mul(scan_slot_bytes(pass, first), pass->window / pass->hop / SW_SCAN_SEGMENT + 2);
    size_t l = 0;
    for (; l + 1 < pass->level_count; l++) {
        sw_level *level = &pass->levels[l];
        level->lanes = stored_lanes(pass, level);
        arrange_ring(pass, level);
        const size_t bytes = sw_round_up(level->bytes, SW_LINE);
        if (sw_level_shared(level)) {
            pass->shared_count = l + 1;
            level->offset = state;
            state = sw_add(state, bytes);
        } else {
            halves[l % 2] = sw_max(halves[l % 2], bytes);
        }
    }
    /* Levels that are not shared take turns at two halves of the scratch. Taps need a gap. */
    for (l = pass->shared_count; l + 1 < pass->level_count; l++)
        pass->levels[l].offset = l % 2 ? sw_add(halves[0], 2 * SW_LINE) : SW_LINE;
    pass->state_bytes = state;
    pass->scratch_bytes = sw_add(sw_add(halves[0], halves[1]), 3 * SW_LINE);
    share_fetching(pass);
}

bool sw_pass_stores_lines(const sw_pass *pass)
{
    const sw_step *last = &pass->levels[pass->level_count - 1].step;
    const size_t width = SW_LINE / (2 * pass->kernels->real_bytes);
    /* These write too many places at once for non-temporal stores to combine. */
    if (last->kind == SW_STEP_SCAN || last->kind == SW_STEP_TRANSPOSED ||
        last->kind == SW_STEP_UNPAIR)
        return false;
    if (!pass->across_nodes)
        return pass->lanes * (last->copies ? last->nodes : 1) % width == 0;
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
    memset(cursor->at, 0, pass->shared_count * sizeof *cursor->at);
}

static bool must_slide(const sw_level *level, size_t at, size_t windows)
{
    return level->ring.wrap == SIZE_MAX &&
           at + ((windows - 1) * level->step.per + level->span) * level->ring.stride > level->bytes;
}

void sw_cursor_move(sw_cursor *cursor, size_t windows)
{
    const sw_level *level = cursor->pass->levels;
    cursor->done += windows;
    for (size_t *at = cursor->at; at < cursor->at + cursor->pass->shared_count; level++, at++) {
        size_t next = must_slide(level, *at, windows) ? 0 : *at;
        next += windows * level->step.per * level->ring.stride;
        *at = sw_wrapped(next, level->ring.wrap);
    }
}

/* Points `trees` at byte `at` of a run, which may be past one wrap. It goes field by field, since a
 * wide copy of what was just written would wait for all of a kernel's stores. */
static void point(sw_trees *trees, const sw_trees *like, char *base, size_t at)
{
    const size_t wrap = like->wrap;
    trees->stride = like->stride;
    trees->pitch = like->pitch;
    trees->wrap = wrap;
    trees->base = wrap == SIZE_MAX ? base + at : base;
    trees->at = wrap == SIZE_MAX ? 0 : sw_wrapped(at, wrap);
}

/* Windows that start in one block and lie between two marks make one segment. */
static void scan_windows(const sw_cursor *cursor, char *state, sw_call call)
{
    const sw_pass *pass = cursor->pass;
    const sw_step *step = &pass->levels[0].step;
    const size_t n = pass->window, hop = pass->hop, period = SW_SCAN_SEGMENT * hop;
    const size_t slot = scan_slot_bytes(pass, step), end = cursor->done + call.windows;
    char *marks = state + slot;
    sw_scan scan = {.prefix = state, .pitch = sum_pitch(pass)};
    scan.bytes = sum_bytes(pass, step->keep);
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

void sw_pass_step(const sw_cursor *cursor, char *state, char *scratch, const sw_call *whole)
{
    const sw_pass *pass = cursor->pass;
    const sw_level *level = pass->levels + cursor->from,
                   *last = pass->levels + pass->level_count - 1;
    /* The first level to write the output, where a last one works in place. */
    const sw_level *writer =
        last - (sw_step_works_in_place(&last->step) && whole->home != SW_HOME_STREAMED);
    /* The trees of the level before, and the first one of the first window. */
    const sw_trees *in = &whole->in;
    char *in_base = in->base;
    size_t in_at = 0;
    sw_call call;
    call.windows = whole->windows;
    call.fetch = whole->fetch;
    for (;; level++) {
        const size_t shared = level->span - level->step.per;
        const sw_trees *out = &level->ring;
        char *base = (shared ? state : scratch) + level->offset;
        size_t at = shared ? cursor->at[level - pass->levels] : 0;
        call.lanes = level->lanes;
        call.home = level->home;
        call.fetch_step = whole->fetch ? level->fetch_step : 0;
        if (level >= writer) {
            out = &whole->out;
            base = out->base;
            call.lanes = pass->lanes;
            call.home = whole->home;
        } else if (at && must_slide(level, at, call.windows)) {
            memmove(base, base + at, shared * out->stride);
            at = 0;
        }
        /* The trees that the first window shares are there already, except on a fresh start. */
        const size_t known = cursor->done ? shared : 0;
        call.lead = shared - known;
        point(&call.in, in, in_base, in_at + known * in->stride);
        point(&call.out, out, base, at + known * out->stride);
        if (level->step.kind == SW_STEP_SCAN)
            scan_windows(cursor, state, call);
        else
            level->run(&level->step, &call);
        if (level == last)
            return;
        call.fetch =
            sw_displaced(call.fetch, (ptrdiff_t)(call.windows * level->step.per * call.fetch_step));
        in = out;
        in_base = base;
        in_at = at;
    }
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
        const size_t step = call.windows * pass->levels[from].step.per_in * call.in.stride;
        call.in.base += step;
        call.fetch = call.fetch ? sw_displaced(call.fetch, (ptrdiff_t)step) : NULL;
        call.out.base += call.windows * call.out.stride;
    }
}
