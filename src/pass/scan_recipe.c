#include "pass/scan_recipe.h"

#include "pass/level_recipes.h"
#include "pass/scan.h"
#include "pass/steps.h"

#include <math.h>

#define LONGEST_PLAIN_SCAN 512 /* beyond it, plain sums lose four times what an FFT does */
#define SHORT_RUN 128          /* windows, over which a scan's start has to pay */

/* In single precision a flat window is done again in double. */
static size_t longest_plain(const sw_draft *d)
{
    return d->dft->longest_plain && !sw_is_single(d->pass->kernels) ? d->dft->longest_plain
                                                                    : LONGEST_PLAIN_SCAN;
}

void sw_draft_middle(sw_middle *m, const sw_draft *d, const sw_step *scan)
{
    const sw_dft *s = d->dft;
    const size_t samples = scan->scan.middle, halo = (scan->keep - s->bins) / 2;
    m->pass = (sw_pass){d->pass->kernels,           d->pass->layout, d->pass->axis,
                        .lanes = d->pass->lanes,    .hop = samples,  .by_rows = true,
                        .adjoint = d->pass->adjoint};
    m->dft = (sw_dft){samples,
                      samples,
                      s->grid,
                      .spacing = 1,
                      .bins = scan->keep,
                      .rotation = (s->rotation + halo) % s->grid,
                      .half = s->half && d->real && !halo};
    m->draft.pass = &m->pass;
    m->draft.dft = &m->dft;
    m->draft.real_values = m->draft.real = d->real;
    m->draft.best.steady = INFINITY;
    /* Bluestein's algorithm takes any run of the grid, and so also the halo of the taps. An adjoint
     * has no pruned levels. */
    if (halo || (d->pass->adjoint && scan->keep < s->grid))
        sw_try_chirps(&m->draft, false);
    else
        sw_try_direct(&m->draft);
}

/* Returns the work of a short run of windows. */
static double add_scan(sw_draft *d, size_t block)
{
    const sw_dft *s = d->dft;
    const size_t apart = sw_scan_apart(s);
    /* Without a halo, the middle is an ordinary real transform. */
    const bool mirrored =
        s->half && d->real && s->grid == s->window && !s->points && block < s->window;
    const size_t halo = mirrored ? 0 : sw_mul(2 * sw_taper_reach(s->taper), apart);
    sw_step scan = sw_step_once(SW_STEP_SCAN, block, 1, sw_add(s->bins, halo));
    scan.scan.middle = s->window - block;
    scan.scan.compensated = !scan.scan.middle && block > longest_plain(d);
    scan.scan.real_values = d->real_values && !scan.scan.compensated;
    scan.real = scan.scan.real_values && d->real;
    sw_draft_begin(d, SWDFT_METHOD_SCAN);
    if (sw_scan_may_cut(s) && scan.scan.middle) {
        sw_middle m;
        sw_draft_middle(&m, d, &scan);
        d->recipe.steady = m.draft.best.steady * (double)d->pass->hop / (double)block;
        d->recipe.restart = m.draft.best.steady + m.draft.best.restart;
    }
    sw_draft_add(d, scan, false);
    /* A sample goes into three of a scan's sums, and into a fourth for its piece. */
    if (!sw_scan_may_cut(s) && scan.scan.middle) {
        d->recipe.restart += d->recipe.steady / 3 * (double)scan.scan.middle / (double)d->pass->hop;
        d->recipe.steady *= 4.0 / 3;
    }
    sw_draft_taps(d, mirrored ? s->window : scan.keep, apart,
                  mirrored ? SW_EDGE_MIRRORED : SW_EDGE_HALO);
    return d->recipe.restart + SHORT_RUN * d->recipe.steady;
}

void sw_try_scan(sw_draft *d)
{
    const sw_dft *s = d->dft;
    const size_t block = sw_round_up(SW_SHORT_BLOCK, d->pass->hop);
    const bool may_cut = !s->scan_block && sw_scan_may_cut(s) && s->window > 2 * block;
    const double cut = may_cut ? add_scan(d, block) : INFINITY;
    const size_t uncut = s->scan_block ? s->scan_block
                         : d->pass->adjoint
                             ? s->window
                             : sw_scan_block_without_fft(s, d->pass->hop, longest_plain(d));
    if (cut < add_scan(d, uncut))
        add_scan(d, block);
    sw_draft_finish(d);
}

/* A direct pass takes real samples as they are, and Kahan sums do not. */
bool sw_wants_opening(const sw_draft *d)
{
    const sw_dft *s = d->dft;
    return d->best.method == SWDFT_METHOD_SCAN && s->method == SWDFT_METHOD_AUTO && s->grid &&
           !s->points && d->pass->layout != SW_LAYOUT_POSITIONS && !d->pass->adjoint &&
           d->pass->hop < s->window && !d->best.steps->scan.compensated;
}
