#include "pass/reversed.h"

#include "pass/cursor.h"
#include "pass/recipe.h"
#include "pass/steps.h"

#define ADDING_COST 8.0 /* of a vector */

static bool build_inner(sw_pass *pass, const sw_dft *dft, sw_arena *arena)
{
    const sw_dft inner = {dft->bins,    dft->bins,         dft->grid,
                          .spacing = 1, .bins = dft->grid, .method = SWDFT_METHOD_DIRECT};
    if (!(pass->inner = sw_arena_take(arena, 1, sizeof *pass->inner)))
        return false;
    *pass->inner = (sw_pass){pass->kernels,    pass->layout,
                             pass->axis,       .lanes = pass->lanes,
                             .hop = inner.hop, .by_rows = pass->layout == SW_LAYOUT_BINS};
    if (!sw_pass_build(pass->inner, &inner, false, arena))
        return false;
    pass->steady += pass->inner->steady;
    return true;
}

/* Shifted bins turn the samples. The bins of half a spectrum count twice. */
static bool fill_weights(const sw_builder *b, sw_step *step)
{
    const sw_dft *dft = b->dft;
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
           (arena->sketches || fill_weights(&(sw_builder){pass, dft, arena}, pass->steps));
}

/* The bins that are their own mirror images count only once. */
static void halve_ends(const sw_pass *pass, char *spectrum, size_t pitch)
{
    const size_t grid = pass->half_of;
    assert(pass->lanes == 1);
    pass->kernels->positions->synthesis.keep_lanes(spectrum, 2 - grid % 2, grid / 2 * pitch, 1, 0.5,
                                                   0.5);
}

/* Points `reversal` at the DFT of the spectrum that it had. */
static void transform(const sw_cursor *cursor, sw_reversal *reversal)
{
    const sw_pass *inner = cursor->pass->inner;
    const size_t pitch = sw_pass_row_bytes(inner, inner->burst_lanes);
    char *result = cursor->scratch + inner->scratch_bytes;
    sw_cursor_advance(
        &(sw_cursor){inner, .scratch = cursor->scratch,
                     .in = sw_trees_linear(reversal->spectrum, reversal->pitch, reversal->pitch)},
        &(sw_call){
            .out = sw_trees_linear(result, 0, pitch), .windows = 1, .lanes = reversal->lanes});
    reversal->spectrum = result;
    reversal->pitch = pitch;
}

void sw_reversed_advance(sw_cursor *cursor, const sw_call *call)
{
    const sw_pass *pass = cursor->pass;
    const size_t together = pass->inner ? pass->inner->burst_lanes : call->lanes;
    for (size_t w = 0; w < call->windows; w++, sw_cursor_move(cursor, 1)) {
        char *spectrum = call->out.base + w * call->out.stride;
        if (pass->half_of)
            halve_ends(pass, spectrum, call->out.pitch);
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
