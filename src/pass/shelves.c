#include "pass/shelves.h"

#include "pass/adjoint.h"
#include "pass/reversed.h"
#include "pass/scan.h"
#include "platform/topology.h"

#define LEAST_LINES 5 /* of a lone window's rows, in one call */
#define MOST_LINES 17
#define WRAPPING_VECTORS 4
#define SPECTRA_PER_MOVE 32 /* nodes that are made for each one that a shelf moves */
#define LEAST_PERIOD 64     /* windows */

static bool is_joined(const sw_step *step)
{
    return step->kind == SW_STEP_JOINED_LEVEL;
}

/* A short run moves its trees a few times at most, and never if there is room for all of it. The
 * small trees of a long window's early levels are cheap to move, beside the rest of its work. */
static size_t spare_bursts(const sw_pass *pass, const sw_step *step, size_t shared, size_t fresh)
{
    if (pass->longest_run)
        return sw_min(sw_ceil_div(shared, fresh), sw_ceil_div(pass->longest_run, pass->burst));
    /* Moments come with a spectrum. */
    const size_t made = step->kind == SW_STEP_MOMENTS ? pass->window : pass->bins;
    const size_t cheap = sw_mul(sw_mul(shared, step->keep), SPECTRA_PER_MOVE) / made;
    return sw_min(sw_ceil_div(2 * shared, fresh),
                  sw_ceil_div(sw_max(cheap, LEAST_PERIOD), pass->burst));
}

/* Returns the bytes that the shelf needs. */
static size_t arrange_shelf(const sw_pass *pass, const sw_step *step, sw_shelf *shelf)
{
    const bool across_nodes = pass->layout == SW_LAYOUT_NODES;
    shelf->unit =
        across_nodes || step->kind == SW_STEP_MOMENTS || is_joined(step) || is_joined(step + 1)
            ? 1
            : sw_pass_width(pass);
    const size_t pitch = sw_pass_row_bytes(pass, sw_round_up(pass->burst_lanes, shelf->unit));
    const size_t margin = sw_step_margin(step + 1);
    sw_trees *trees = &shelf->trees;
    if (step->kind == SW_STEP_TAPER || (step->kind == SW_STEP_CHIRP && step->span > 1)) {
        trees->stride = trees->pitch =
            !across_nodes ? sw_spread(pitch) : pitch >> (step->real && step->kind == SW_STEP_TAPER);
    } else {
        trees->pitch = pitch;
        trees->stride = across_nodes && step->kind == SW_STEP_MOMENTS
                            ? step->keep * pitch
                            : sw_spread(sw_mul(step->keep + 2 * margin, pitch));
    }
    shelf->start = margin ? SW_LINE : 0;
    /* Wrapping costs a little for every node. Where nodes are short it is cheaper to move the
     * shared trees back to the start now and then, which some spare room makes rare. */
    const size_t shared = step->span - step->per, fresh = sw_mul(pass->burst, step->per);
    const size_t row = across_nodes ? step->keep : pass->burst_lanes;
    const bool one_bundle = pass->layout == SW_LAYOUT_POSITIONS && row == sw_pass_width(pass);
    const bool wraps = shared && !pass->adjoint &&
                       (step->kind == SW_STEP_LEVEL || is_joined(step)) && !one_bundle &&
                       (row >= WRAPPING_VECTORS * sw_pass_width(pass) || pass->burst == 1);
    shelf->period =
        sw_mul(pass->burst, wraps || !shared ? 1 : spare_bursts(pass, step, shared, fresh));
    shelf->capacity = sw_add(sw_mul(shelf->period, step->per), shared);
    const size_t bytes = sw_mul(shelf->capacity, trees->stride);
    trees->wrap = wraps ? bytes : SIZE_MAX;
    return sw_add(shelf->start, bytes);
}

static bool can_fetch(const sw_step *step)
{
    const sw_step_kind kind = step->kind;
    return step->layout == SW_LAYOUT_NODES && kind != SW_STEP_TAPS && kind != SW_STEP_UNPAIR &&
           kind != SW_STEP_SCAN && kind != SW_STEP_MOMENTS &&
           !(is_joined(step) && step->level.slides);
}

/* Each step takes an equal part of the samples that a window adds. */
static void share_fetching(sw_pass *pass)
{
    size_t sharers = 0, left = pass->hop * sw_pass_sample_bytes(pass);
    for (size_t i = 0; i < pass->step_count; i++)
        sharers += can_fetch(&pass->steps[i]);
    for (size_t i = 0; sharers; i++) {
        if (can_fetch(&pass->steps[i])) {
            pass->shelves[i].fetch_step = sw_ceil_div(left / sharers--, pass->steps[i].per);
            left -= sw_min(left, pass->shelves[i].fetch_step * pass->steps[i].per);
        }
    }
}

static void arrange(sw_pass *pass, size_t burst, size_t lanes)
{
    pass->burst = sw_min(sw_max(burst, 1), SW_MAX_BURST);
    pass->burst_lanes = lanes;
    /* Steps that share nothing take turns at two halves of the scratch. */
    size_t halves[2] = {0, 0};
    pass->state_bytes = pass->method != SWDFT_METHOD_SCAN ? 0
                        : pass->adjoint                   ? sw_adjoint_scan_bytes(pass)
                                                          : sw_scan_state_bytes(pass);
    for (size_t i = 0; i + 1 < pass->step_count; i++) {
        const size_t bytes = arrange_shelf(pass, &pass->steps[i], &pass->shelves[i]);
        if (sw_step_is_shared(&pass->steps[i]))
            pass->shelves[i].buffer = sw_reserve(&pass->state_bytes, bytes);
        else
            halves[i % 2] = sw_max(halves[i % 2], bytes);
    }
    pass->scratch_bytes = 0;
    const sw_buffer even = sw_reserve(&pass->scratch_bytes, halves[0]);
    const sw_buffer odd = sw_reserve(&pass->scratch_bytes, halves[1]);
    for (size_t i = 0; i + 1 < pass->step_count; i++)
        if (!sw_step_is_shared(&pass->steps[i]))
            pass->shelves[i].buffer = i % 2 ? odd : even;
    share_fetching(pass);
}

/* An odd number of lines keeps a butterfly's
 * nodes out of each other's cache sets. */
size_t sw_pass_lone_lanes(const sw_pass *pass)
{
    const size_t fit = sw_topology_get()->l2_bytes / 2 / SW_LINE / sw_max(pass->bins, pass->window);
    const size_t lines = sw_min(sw_max(fit, LEAST_LINES), MOST_LINES) | 1;
    return sw_min(lines * SW_LINE / sw_pass_row_bytes(pass, 1), pass->lanes);
}

size_t sw_pass_cached_lanes(const sw_pass *pass)
{
    const size_t line = SW_LINE / sw_pass_row_bytes(pass, 1);
    const size_t fit = sw_topology_get()->l2_bytes / 8 / SW_LINE / sw_max(pass->bins, pass->window);
    return sw_min(sw_max(fit, 1) * line, pass->lanes);
}

/* The same with the FFT of a lone window's way back. */
static void arrange_with_fft(sw_pass *pass, size_t burst, size_t lanes)
{
    arrange(pass, burst, lanes);
    if (!pass->inner || pass->method == SWDFT_METHOD_SCAN)
        return;
    arrange(pass->inner, pass->burst, 1);
    pass->scratch_bytes = sw_add(pass->inner->scratch_bytes, sw_reversed_scratch_bytes(pass));
}

/* Returns the scratch of a pass that takes one window at a time, or 0 if it is null. */
static size_t arrange_for_one(sw_pass *pass, size_t lanes)
{
    if (!pass)
        return 0;
    arrange_with_fft(pass, 1, lanes);
    return pass->scratch_bytes;
}

void sw_pass_arrange(sw_pass *pass, size_t burst, size_t lanes)
{
    sw_pass *inner = pass->inner;
    arrange_with_fft(pass, burst, lanes);
    if (pass->method == SWDFT_METHOD_SCAN && (inner || pass->opening)) {
        const size_t whole =
            pass->layout == SW_LAYOUT_NODES ? 1 : sw_round_up(lanes, sw_pass_width(pass));
        const size_t bytes =
            sw_max(arrange_for_one(inner, whole), arrange_for_one(pass->opening, lanes));
        pass->inner_at = sw_reserve(&pass->scratch_bytes, bytes).offset;
    }
}

void sw_pass_guard(const sw_pass *pass, char *state, size_t states, char *scratch)
{
    for (size_t i = 0; i + 1 < pass->step_count; i++) {
        const bool shared = sw_step_is_shared(&pass->steps[i]);
        for (size_t s = 0; shared && s < states; s++)
            sw_guard(state + s * pass->state_bytes, pass->shelves[i].buffer);
        if (!shared && scratch)
            sw_guard(scratch, pass->shelves[i].buffer);
    }
}

bool sw_pass_stores_lines(const sw_pass *pass)
{
    const sw_step *last = &pass->steps[pass->step_count - 1];
    const size_t bytes = 2 * pass->kernels->real_bytes;
    /* A Zen 3 takes twice as long over eight half-written lines, if their rows are long or they lie
     * a power of two apart. */
    const size_t row = pass->lanes * bytes, apart = last->nodes * row;
    const bool crowded = row >= SW_KIB || (last->nodes > 1 && !(apart & (apart - 1)));
    if (last->kind == SW_STEP_LEVEL && last->inputs >= 8 && crowded &&
        pass->kernels->bin_vector_bytes < SW_LINE)
        return false;
    switch (last->kind) {
    /* These write too many places at once for non-temporal stores to combine. */
    case SW_STEP_SCAN:
    case SW_STEP_TRANSPOSED_LEVEL:
    case SW_STEP_SYMMETRIC_MATRIX:
    case SW_STEP_UNPAIR:
        return false;
    case SW_STEP_JOINED_LEVEL:
        return last->nodes * pass->lanes * bytes % SW_LINE == 0 &&
               last->keep == last->nodes * last->inputs;
    default:
        return (pass->layout == SW_LAYOUT_NODES ? last->keep : pass->lanes) * bytes % SW_LINE == 0;
    }
}
