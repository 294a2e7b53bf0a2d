#include "pass/cursor.h"

#include "pass/abreast.h"
#include "pass/scan.h"
#include "platform/progress.h"

#include <string.h>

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

/* The byte of a shared shelf at which the trees of the next window start. */
static size_t find_window(const sw_step *step, const sw_shelf *shelf, char *base, size_t done)
{
    const size_t stride = shelf->trees.stride;
    if (shelf->trees.wrap != SIZE_MAX)
        return sw_rest(done * step->per, shelf->capacity) * stride;
    const size_t windows = sw_rest(done, shelf->period);
    if (!windows)
        memmove(base, base + shelf->period * step->per * stride, (step->span - step->per) * stride);
    return windows * step->per * stride;
}

static void repeat_dc(const sw_cursor *cursor, sw_step last, sw_call *call)
{
    assert(sw_pass_repeats_dc(cursor->pass));
    last.keep = 1;
    last.level.slides = false;
    call->powers = false;
    point(&call->out, cursor->dc, cursor->dc->base, 0);
    sw_kernel_for(cursor->pass->kernels, cursor->pass->layout, last.kind)(&last, call);
}

static void run_steps(const sw_cursor *cursor, const sw_call *asked)
{
    const sw_pass *pass = cursor->pass;
    const sw_step *step = pass->steps + cursor->from, *last = pass->steps + pass->step_count - 1;
    const sw_shelf *shelf = pass->shelves + cursor->from;
    /* The first step to write the output, where a last one works in place. */
    const sw_step *writer = last - (sw_step_works_in_place(last) && !asked->powers &&
                                    asked->destination != SW_TO_STREAMED);
    /* The trees of the step before, and the first one of the first window. */
    const sw_trees *in = &cursor->in;
    char *in_base = in->base;
    size_t in_at = 0;
    sw_call call;
    call.windows = asked->windows;
    call.part = asked->part;
    call.parts = asked->parts;
    call.fetch = asked->fetch;
    call.search = asked->search;
    call.scan = NULL;
    call.drain = asked->drain;
    call.probe = NULL;
    for (;; step++, shelf++) {
        /* The trees that the first window shares are there already, except on a fresh start. */
        const size_t shared = step->span - step->per, known = cursor->done ? shared : 0;
        const sw_trees *out = &asked->out;
        char *base = out->base;
        call.lanes = asked->lanes;
        call.destination = asked->destination;
        if (step < writer) {
            out = &shelf->trees;
            base = (shared ? cursor->state : cursor->scratch) + shelf->buffer.offset + shelf->start;
            call.lanes = (asked->lanes + shelf->unit - 1) & -shelf->unit;
            call.destination = shelf->destination;
        }
        const size_t at = known ? find_window(step, shelf, base, cursor->done) : 0;
        call.powers = asked->powers && step == last;
        call.lead = shared - known;
        call.fetch_step = asked->fetch ? shelf->fetch_step : 0;
        point(&call.in, in, in_base, in_at + known * in->stride);
        point(&call.out, out, base, at + known * out->stride);
        if (step->kind == SW_STEP_SCAN)
            sw_scan_advance(cursor, call, sw_cursor_advance);
        else
            sw_kernel_for(pass->kernels, pass->layout, step->kind)(step, &call);

        if (call.powers && cursor->dc)
            repeat_dc(cursor, *step, &call);
        if (step == last || (cursor->reporter && !sw_take_turn(cursor->reporter)))
            return;
        call.fetch =
            sw_displaced(call.fetch, (ptrdiff_t)(call.windows * step->per * call.fetch_step));
        in = out;
        in_base = base;
        in_at = at;
    }
}

static void copy_spectra(const sw_cursor *cursor, const sw_call *call)
{
    const sw_trees *in = &cursor->in, *out = &call->out;
    for (size_t w = 0; w < call->windows; w++)
        for (size_t k = 0; k < cursor->pass->bins; k++)
            memcpy(out->base + w * out->stride + k * out->pitch,
                   in->base + w * in->stride + k * in->pitch,
                   call->lanes * 2 * cursor->pass->kernels->real_bytes);
}

static void run_lanes_in_turn(sw_cursor cursor, sw_call call)
{
    const size_t most = cursor.pass->burst_lanes, bytes = sw_pass_row_bytes(cursor.pass, most);
    assert(sw_pass_may_cut_lanes(cursor.pass));
    for (size_t left = call.lanes; left; left -= call.lanes) {
        call.lanes = sw_min(left, most);
        run_steps(&cursor, &call);
        cursor.in.base += bytes;
        call.out.base += bytes;
    }
}

/* It replaces the scan's first windows. */
static void run_opening(sw_cursor cursor, sw_call call, size_t left)
{
    assert(!cursor.apart);
    cursor.scratch += cursor.pass->inner_at;
    cursor.pass = cursor.pass->opening;
    call.windows = 1;
    call.fetch = NULL;
    call.drain = NULL;
    call.destination = SW_TO_L1;
    for (; left; left--, call.out.base += call.out.stride) {
        run_steps(&cursor, &call);
        sw_cursor_move(&cursor, 1);
    }
}

/* Each has an ordinary state, and calls take all its lanes. */
static void run_columns_in_turn(sw_cursor cursor, sw_call call)
{
    const size_t columns = call.windows;
    sw_trees dc = cursor.dc ? *cursor.dc : call.out;
    assert(call.lanes == cursor.pass->lanes && !call.search);
    cursor.dc = cursor.dc ? &dc : NULL;
    cursor.state += cursor.column * cursor.pass->state_bytes;
    call.windows = 1;
    for (size_t c = 0; c < columns; c++) {
        run_steps(&cursor, &call);
        cursor.in.base += cursor.apart;
        cursor.state += cursor.pass->state_bytes;
        call.out.base += call.out.stride;
        dc.base += dc.stride;
    }
}

void sw_cursor_advance(sw_cursor *cursor, const sw_call *call)
{
    assert(call->windows && call->windows <= sw_cursor_room(cursor));
    if (cursor->apart && cursor->pass->abreast)
        sw_abreast_run(cursor, call);
    else if (cursor->apart)
        run_columns_in_turn(*cursor, *call);
    else if (cursor->from == cursor->pass->step_count)
        copy_spectra(cursor, call);
    else if (call->lanes > cursor->pass->burst_lanes)
        run_lanes_in_turn(*cursor, *call);
    else
        run_steps(cursor, call);
    const size_t opened = sw_scan_opened(cursor, cursor->done, call->windows);
    if (opened && !cursor->from)
        run_opening(*cursor, *call, opened);
    sw_cursor_move(cursor, call->windows);
}

void sw_cursor_run(sw_cursor *cursor, sw_call call)
{
    for (size_t left = call.windows;; left -= call.windows) {
        const char *in = cursor->in.base;
        call.windows = sw_min(left, sw_cursor_room(cursor));
        sw_cursor_advance(cursor, &call);
        if (call.windows == left)
            return;
        call.fetch = call.fetch ? sw_displaced(call.fetch, cursor->in.base - in) : NULL;
        call.out.base += call.windows * call.out.stride;
    }
}
