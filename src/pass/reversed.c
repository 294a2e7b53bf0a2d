#include "pass/reversed.h"

#include "pass/cursor.h"
#include "pass/recipe.h"
#include "pass/steps.h"

#define ADDING_COST 8.0 /* of a vector */

static bool goes_by_hartley(const sw_pass *pass)
{
    return pass->half_of > 1 && pass->layout == SW_LAYOUT_NODES;
}

static bool build_inner(sw_pass *pass, const sw_dft *dft, sw_arena *arena)
{
    const bool real = goes_by_hartley(pass);
    const size_t values = real ? dft->grid : dft->bins;
    const sw_dft inner = sw_dft_natural(
        (sw_dft){values, values, dft->grid, .spacing = 1, .method = SWDFT_METHOD_DIRECT}, real);
    if (!(pass->inner = sw_arena_take(arena, 1, sizeof *pass->inner)))
        return false;
    *pass->inner = (sw_pass){pass->kernels,    pass->layout,
                             pass->axis,       .lanes = pass->lanes,
                             .hop = inner.hop, .by_rows = pass->layout == SW_LAYOUT_BINS};
    if (!sw_pass_build(pass->inner, &inner, real, arena))
        return false;
    pass->steady += pass->inner->steady;
    return true;
}

/* Shifted bins turn the samples. The bins of half a spectrum count twice. */
static bool fill_weights(const sw_builder *b, sw_step *step)
{
    const sw_dft *dft = b->dft;
    if (goes_by_hartley(b->pass))
        return (step->table = sw_taper_table(b, dft->window, 1));
    void *table = sw_take_table(b, step, dft->window);
    for (size_t j = 0; table && j < dft->window; j++) {
        const sw_exact turn =
            dft->rotation ? sw_quick_root(dft->rotation, j, dft->grid) : (sw_exact){1, 0};
        sw_store_complex(b->pass->kernels, table, j,
                         sw_exact_scaled(turn, sw_taper_weight(dft, j) * (dft->half ? 2 : 1)));
    }
    return table;
}

bool sw_reversed_build(sw_pass *pass, const sw_dft *dft, sw_arena *arena)
{
    assert(dft->grid || dft->bins == 1);
    pass->window = dft->window;
    pass->bins = dft->bins;
    pass->half_of = dft->half ? dft->grid : 0;
    pass->method = SWDFT_METHOD_DIRECT;
    pass->steady = ADDING_COST * sw_vectors(pass, dft->window);
    pass->step_count = 1;
    if (!(pass->steps = sw_arena_take(arena, 1, sizeof *pass->steps)) ||
        !(pass->shelves = sw_arena_take(arena, 1, sizeof *pass->shelves)))
        return false;
    *pass->steps =
        (sw_step){SW_STEP_CHIRP, pass->layout, dft->window,        .keep = sw_max(dft->grid, 1),
                  .span = 1,     .per = 1,     .per_in = pass->hop};
    return (dft->grid <= 1 || build_inner(pass, dft, arena)) &&
           (fill_weights(&(sw_builder){pass, dft, arena}, pass->steps) || arena->sketches);
}

/* The bins that are their own mirror images count only once. */
static void halve_ends(const sw_pass *pass, char *spectrum, size_t pitch, size_t lanes)
{
    const size_t grid = pass->half_of;
    for (size_t k = 0; 2 * k <= grid; k += (grid + 1) / 2)
        pass->kernels->positions->synthesis.keep_lanes(spectrum + k * pitch, lanes,
                                                       sw_pass_row_bytes(pass, 1), 1, 0.5, 0.5);
}

/* Points `reversal` at the DFT of the spectrum that it had. */
static void transform(const sw_cursor *cursor, sw_reversal *reversal)
{
    const sw_pass *inner = cursor->pass->inner;
    const size_t pitch = sw_pass_row_bytes(inner, inner->burst_lanes);
    char *result = cursor->scratch + inner->scratch_bytes;
    sw_cursor_advance(
        &(sw_cursor){inner, .scratch = cursor->scratch, .reporter = cursor->reporter,
                     .in = sw_trees_linear(reversal->spectrum, reversal->pitch, reversal->pitch)},
        &(sw_call){
            .out = sw_trees_linear(result, 0, pitch), .windows = 1, .lanes = reversal->lanes});
    reversal->spectrum = result;
    reversal->pitch = pitch;
}

/* A Hartley transform is its own inverse, and takes only a real DFT. Bluestein's algorithm wants
 * those reals as complex numbers. */
static void add_real_window(const sw_cursor *cursor, char *spectrum)
{
    const sw_pass *pass = cursor->pass, *inner = pass->inner;
    const sw_kernels *kernels = pass->kernels;
    const size_t n = pass->half_of, pitch = sw_pass_sample_bytes(inner);
    char *reals = cursor->scratch + inner->scratch_bytes;
    kernels->hartley(reals, spectrum, n);
    for (size_t j = n; pitch > kernels->real_bytes && j-- > 0;) {
        sw_real_set(kernels, reals, 2 * j, sw_real_get(kernels, reals, j));
        sw_real_set(kernels, reals, 2 * j + 1, 0);
    }
    sw_cursor_advance(&(sw_cursor){inner, .scratch = cursor->scratch, .reporter = cursor->reporter,
                                   .in = sw_trees_linear(reals, pitch, pitch)},
                      &(sw_call){.out = sw_trees_linear(spectrum, 0, sw_pass_row_bytes(inner, 1)),
                                 .windows = 1,
                                 .lanes = 1});
    kernels->hartley(reals, spectrum, n);
    kernels->add_reals(cursor->in.base, reals, pass->steps->table, pass->window);
}

void sw_reversed_advance(sw_cursor *cursor, const sw_call *call)
{
    const sw_pass *pass = cursor->pass;
    const size_t together = pass->inner ? pass->inner->burst_lanes : call->lanes;
    for (size_t w = 0; w < call->windows; w++, sw_cursor_move(cursor, 1)) {
        char *spectrum = call->out.base + w * call->out.stride;
        if (pass->inner && goes_by_hartley(pass)) {
            add_real_window(cursor, spectrum);
            continue;
        }
        if (pass->half_of)
            halve_ends(pass, spectrum, call->out.pitch, call->lanes);
        for (size_t low = 0; low < call->lanes; low += together) {
            const size_t offset = sw_pass_row_bytes(pass, low);
            sw_reversal reversal = {cursor->in.base + offset, spectrum + offset,
                                    pass->steps->table,       pass->window,
                                    pass->steps->keep,        sw_min(together, call->lanes - low),
                                    cursor->in.stride,        call->out.pitch};
            if (pass->inner)
                transform(cursor, &reversal);
            pass->kernels->add_reversed(&reversal);
        }
    }
}
