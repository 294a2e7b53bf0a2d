#include "pass/adjoint.h"

#include "pass/reversed.h"
#include "pass/scan.h"

#include <string.h>

#define ALL_LANES (~0U)

static const sw_synthesis_kernels *kernels_of(const sw_pass *pass)
{
    return &pass->kernels->positions->synthesis;
}

/* Rounds the call's lanes up to whole vectors. */
static void run_back(const sw_pass *pass, const sw_step *step, sw_call *call)
{
    const bool bundles = pass->layout == SW_LAYOUT_POSITIONS;
    if (!bundles)
        call->lanes = sw_round_up(call->lanes, sw_pass_width(pass));
    (bundles ? kernels_of(pass)->adjoints : pass->kernels->bin_adjoints)[step->kind](step, call);
}

static const sw_step *last_step(const sw_pass *pass)
{
    return &pass->steps[pass->step_count - 1];
}

static bool ends_with_level(const sw_pass *pass)
{
    const sw_step_kind kind = last_step(pass)->kind;
    return kind == SW_STEP_LEVEL || kind == SW_STEP_TAPERED_LEVEL || kind == SW_STEP_SHORT_FFT;
}

bool sw_adjoint_halves(const sw_pass *pass)
{
    const sw_step *last = last_step(pass);
    return pass->half_of && pass->layout != SW_LAYOUT_NODES && !ends_with_level(pass) &&
           !(last->kind == SW_STEP_TAPS && last->taps.edge == SW_EDGE_MIRRORED);
}

bool sw_adjoint_overwrites(const sw_pass *pass)
{
    return pass->layout != SW_LAYOUT_NODES &&
           (pass->half_of || last_step(pass)->kind == SW_STEP_TAPS);
}

/* Half a spectrum stands for the whole. Mirrored levels know that, but their taps need the bins
 * that are their own mirror images to be real. For other steps, those count half. */
static void complete_half(const sw_pass *pass, const sw_call *call)
{
    if (ends_with_level(pass))
        return;
    const size_t grid = pass->half_of;
    const bool halves = sw_adjoint_halves(pass);
    for (size_t w = 0; w < call->windows; w++)
        kernels_of(pass)->keep_lanes(call->out.base + w * call->out.stride, 2 - grid % 2,
                                     grid / 2 * call->out.pitch, ALL_LANES, halves ? 0.5 : 1,
                                     halves ? 0.5 : 0);
}

/* The output trees of step i, from those of the window `windows` after the shelf's start. */
static sw_trees trees_at(const sw_cursor *cursor, size_t i, size_t windows)
{
    const sw_step *step = &cursor->pass->steps[i];
    const sw_shelf *shelf = &cursor->pass->shelves[i];
    const sw_trees *trees = &shelf->trees;
    char *base = (sw_step_is_shared(step) ? cursor->state : cursor->scratch) + shelf->buffer.offset;
    return sw_trees_linear(base + windows * step->per * trees->stride, trees->stride, trees->pitch);
}

/* Readies the trees that step i + 1 is about to add to. */
static sw_trees open_trees(const sw_cursor *cursor, size_t i, size_t windows)
{
    const sw_step *step = &cursor->pass->steps[i];
    const size_t period = cursor->pass->shelves[i].period;
    const bool opens = sw_adjoint_opens(step + 1);
    const size_t shared = step->span - step->per;
    const size_t begun = opens ? (step[1].inputs - 1) * step[1].shift : shared;
    const size_t kept = cursor->done ? begun : 0;
    const size_t since = shared ? sw_rest(cursor->done, period) : 0;
    const sw_trees trees = trees_at(cursor, i, since);
    if (kept && !since)
        memmove(trees.base, trees_at(cursor, i, period).base, kept * trees.stride);
    const size_t needed = opens ? begun : windows * step->per + shared;
    if (!sw_adjoint_sets(step + 1) && kept < needed)
        memset(trees.base + kept * trees.stride, 0, (needed - kept) * trees.stride);
    return trees;
}

/* For `lanes` of the call's, from `low` on. */
static void undo_steps(const sw_cursor *cursor, const sw_call *given, size_t low, size_t lanes)
{
    const sw_pass *pass = cursor->pass;
    sw_call call = {given->out, .windows = given->windows, .lanes = lanes};
    if (given->fetch)
        call.fetch = given->fetch + sw_pass_row_bytes(pass, low * pass->bins);
    call.in.base += sw_pass_row_bytes(pass, low);
    for (size_t i = pass->step_count; i-- > 0;) {
        const sw_step *step = &pass->steps[i];
        call.out = call.in;
        if (step->kind == SW_STEP_TAPS) {
            sw_kernel_for(pass->kernels, pass->layout, SW_STEP_TAPS)(step, &call);
            continue;
        }
        call.in = i ? open_trees(cursor, i - 1, call.windows) : cursor->in;
        call.in.base += i ? 0 : sw_pass_row_bytes(pass, low);
        run_back(pass, step, &call);
        call.fetch = NULL;
    }
}

/* ---- A scan keeps the spectra of a whole block, and after them a tree for its taps or its middle.
 * ---- */

static sw_trees held_trees(const sw_pass *pass, char *state, size_t slot)
{
    const size_t unit = pass->layout == SW_LAYOUT_NODES ? 1 : sw_pass_width(pass);
    const size_t pitch = sw_pass_row_bytes(pass, sw_round_up(pass->burst_lanes, unit));
    const size_t stride = sw_spread(sw_mul(pass->steps[0].keep, pitch));
    return sw_trees_linear(sw_displaced(state, (ptrdiff_t)(slot * stride)), stride, pitch);
}

static size_t block_windows(const sw_pass *pass)
{
    return sw_ceil_div(pass->steps->inputs, pass->hop);
}

size_t sw_adjoint_scan_bytes(const sw_pass *pass)
{
    return sw_mul(block_windows(pass) + 2, held_trees(pass, NULL, 0).stride);
}

static size_t place_in_block(const sw_cursor *cursor, size_t window)
{
    return sw_rest((cursor->start + window) * cursor->pass->hop, cursor->pass->steps->inputs);
}

/* The spectra are those of the last windows before the cursor, which all start in one block. */
static void unscan_block(const sw_cursor *cursor, sw_trees spectra, size_t windows, size_t lanes)
{
    const sw_pass *pass = cursor->pass;
    const bool lone = pass->layout == SW_LAYOUT_NODES;
    const sw_trees middle = held_trees(pass, cursor->state, block_windows(pass));
    const sw_scan scan = {place_in_block(cursor, cursor->done - windows), .pitch = middle.pitch,
                          .middle = middle.base};
    sw_call call = {cursor->in, spectra, windows, .lanes = lanes, .scan = &scan};
    call.in.base -= windows * pass->hop * call.in.stride;
    if (lone)
        pass->kernels->unscan_nodes(pass->steps, &call);
    else
        run_back(pass, pass->steps, &call);
    if (!pass->inner)
        return;
    sw_cursor inner = {pass->inner, .in = call.in, .scratch = cursor->scratch + pass->inner_at};
    inner.in.base += (pass->steps->inputs - scan.first) * call.in.stride;
    call.out = middle;
    call.windows = 1;
    if (lone)
        sw_reversed_add(&inner, &call, 0);
    else
        undo_steps(&inner, &call, 0, lanes);
}

static void unscan_held(const sw_cursor *cursor, size_t lanes)
{
    const sw_pass *pass = cursor->pass;
    const size_t slots = place_in_block(cursor, cursor->done - 1) / pass->hop + 1;
    const size_t windows = sw_min(cursor->done - sw_scan_opened(cursor, 0, cursor->done), slots);
    if (windows)
        unscan_block(cursor, held_trees(pass, cursor->state, slots - windows), windows, lanes);
}

/* Most rows are a single bundle, for which a call would take longer than the copy. */
static void copy_rows(char *to, size_t to_pitch, const char *from, size_t pitch, size_t rows,
                      size_t bytes)
{
    if (to_pitch == bytes && pitch == bytes) {
        memcpy(to, from, rows * bytes);
        return;
    }
    for (; rows; rows--, to += to_pitch, from += pitch) {
        if (bytes == SW_LINE)
            memcpy(to, from, SW_LINE);
        else
            memcpy(to, from, bytes);
    }
}

/* Taps with a halo are undone by the same taps on a spectrum with zeros around it. */
static void hold_spectrum(const sw_cursor *cursor, const char *spectrum, size_t pitch, size_t lanes,
                          sw_trees held)
{
    const sw_pass *pass = cursor->pass;
    const size_t halo = pass->steps[0].keep - pass->bins;
    const size_t bytes = sw_pass_row_bytes(pass, lanes);
    if (!halo) {
        copy_rows(held.base, held.pitch, spectrum, pitch, pass->bins, bytes);
        return;
    }
    sw_step taps = *last_step(pass);
    sw_call call = {held, held, 1, .lanes = lanes};
    call.in.base = cursor->state + block_windows(pass) * held.stride;
    char *to = call.in.base + halo * held.pitch;
    copy_rows(to, held.pitch, spectrum, pitch, pass->bins, bytes);
    memset(call.in.base, 0, halo * held.pitch);
    memset(to + pass->bins * held.pitch, 0, halo * held.pitch);
    taps.keep = pass->steps[0].keep;
    taps.nodes = taps.keep + halo;
    sw_kernel_for(pass->kernels, pass->layout, SW_STEP_TAPS)(&taps, &call);
}

/* The taps of a lone window have no halo. They need a margin, which their shelf has. */
static void hold_tapped(const sw_cursor *cursor, const char *spectrum, sw_trees held)
{
    const sw_pass *pass = cursor->pass;
    sw_call call = {trees_at(cursor, 0, 0), held, 1, .lanes = 1};
    call.in.base += pass->shelves->start;
    call.out = call.in;
    memcpy(call.in.base, spectrum, pass->bins * held.pitch);
    if (pass->half_of)
        complete_half(pass, &call);
    call.out = held;
    pass->kernels->node_steps[SW_STEP_TAPS](last_step(pass), &call);
}

static bool ends_block(const sw_cursor *cursor)
{
    return place_in_block(cursor, cursor->done) < cursor->pass->hop;
}

static void undo_opening(sw_cursor *cursor, sw_call call, size_t windows)
{
    sw_cursor opening = *cursor;
    opening.pass = cursor->pass->opening;
    opening.scratch += cursor->pass->inner_at;
    for (call.windows = 1; windows; windows--, call.out.base += call.out.stride) {
        opening.in = cursor->in;
        sw_reversed_add(&opening, &call, 0);
        sw_cursor_move(cursor, 1);
    }
}

/* A lone window's kernel can take a whole block where it is. */
static void unscan(sw_cursor *cursor, const sw_call *call)
{
    const sw_pass *pass = cursor->pass;
    const bool lone = pass->layout == SW_LAYOUT_NODES, taps = pass->step_count > 1;
    const size_t opens = sw_scan_opened(cursor, cursor->done, call->windows);
    if (opens) {
        undo_opening(cursor, *call, opens);
    } else if (lone && !taps && ends_block(cursor) && call->windows == block_windows(pass)) {
        sw_cursor_move(cursor, call->windows);
        unscan_block(cursor, call->out, call->windows, 1);
        return;
    }
    const sw_trees block = held_trees(pass, cursor->state, 0);
    size_t place = place_in_block(cursor, cursor->done), slot = place / pass->hop;
    for (size_t w = opens; w < call->windows; w++) {
        const char *spectrum = call->out.base + w * call->out.stride;
        sw_trees held = block;
        held.base += slot++ * block.stride;
        if (lone && taps)
            hold_tapped(cursor, spectrum, held);
        else
            hold_spectrum(cursor, spectrum, call->out.pitch, call->lanes, held);
        sw_cursor_move(cursor, 1);
        if ((place += pass->hop) < pass->steps->inputs)
            continue;
        unscan_held(cursor, call->lanes);
        place -= pass->steps->inputs;
        slot = 0;
    }
}

/* ---- Any pass ---- */

void sw_adjoint_advance(sw_cursor *cursor, const sw_call *given)
{
    const sw_pass *pass = cursor->pass;
    assert(pass->adjoint && given->windows <= sw_cursor_room(cursor));
    if (pass->half_of && pass->layout != SW_LAYOUT_NODES)
        complete_half(pass, given);
    if (pass->method == SWDFT_METHOD_SCAN) {
        unscan(cursor, given);
        return;
    }
    assert(given->lanes <= pass->burst_lanes || sw_pass_may_cut_lanes(pass));
    if (pass->layout == SW_LAYOUT_NODES)
        sw_reversed_add(cursor, given, pass->hop * cursor->in.stride);
    else
        for (size_t low = 0; low < given->lanes; low += pass->burst_lanes)
            undo_steps(cursor, given, low, sw_min(given->lanes - low, pass->burst_lanes));
    sw_cursor_move(cursor, given->windows);
}

/* The shared trees of step i that no further window will add to. */
static sw_trees trees_left(const sw_cursor *cursor, size_t i)
{
    return trees_at(cursor, i, (cursor->done - 1) % cursor->pass->shelves[i].period + 1);
}

void sw_adjoint_finish(const sw_cursor *cursor, size_t lanes)
{
    const sw_pass *pass = cursor->pass;
    if (pass->method == SWDFT_METHOD_SCAN && !ends_block(cursor))
        unscan_held(cursor, lanes);
    for (size_t i = pass->step_count; i-- > 0;) {
        const sw_step *step = &pass->steps[i];
        if (!sw_step_is_shared(step))
            continue;
        sw_call call = {i ? trees_left(cursor, i - 1) : cursor->in, trees_left(cursor, i),
                        .lead = step->span - step->per, .lanes = lanes};
        run_back(pass, step, &call);
    }
}

void sw_adjoint_run(sw_cursor cursor, sw_call call)
{
    for (size_t left = call.windows; left; left -= call.windows) {
        call.windows = sw_min(left, sw_cursor_room(&cursor));
        sw_adjoint_advance(&cursor, &call);
        call.out.base += call.windows * call.out.stride;
    }
    sw_adjoint_finish(&cursor, call.lanes);
}
