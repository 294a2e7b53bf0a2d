/* The steps that weigh each sample or bin: tapers, taps, and the chirps of Bluestein's algorithm.
 */
#include "pass/chirp_filter.h"
#include "pass/steps.h"

#define WEIGHED_TOGETHER 2048

const void *sw_taper_table(const sw_builder *b, size_t count, size_t copies)
{
    const sw_kernels *kernels = b->pass->kernels;
    void *weights = sw_arena_take_table(b->arena, count, copies * kernels->real_bytes);
    double some[WEIGHED_TOGETHER];
    for (size_t low = 0; weights && low < b->dft->window; low += WEIGHED_TOGETHER) {
        const size_t together = sw_min(WEIGHED_TOGETHER, b->dft->window - low);
        sw_taper_weights(b->dft, low, together, some);
        for (size_t c = 0; c < copies; c++)
            for (size_t j = 0; j < together; j++)
                sw_real_set(kernels, weights, (low + j) * copies + c, some[j]);
    }
    return weights;
}

static double taper_cost(const sw_pass *pass, const sw_step *step)
{
    return sw_vectors(pass, step->keep) * (step->real ? 1.5 : 3) + SW_TREE_COST;
}

static bool fill_taper(const sw_builder *b, sw_step *step)
{
    const bool by_reals = step->layout == SW_LAYOUT_NODES && !step->real;
    return (step->table = sw_taper_table(b, step->inputs, by_reals ? 2 : 1));
}

const sw_step_type sw_taper_type = {taper_cost, fill_taper};

static double taps_cost(const sw_pass *pass, const sw_step *step)
{
    const double taps = (double)step->taps.reach + 1;
    return sw_vectors(pass, step->keep) * taps * (step->layout == SW_LAYOUT_NODES ? 3 : 2) +
           sw_trip_cost(pass, step) + SW_TREE_COST;
}

long double sw_scale_left(const sw_step *last, const sw_dft *dft)
{
    const bool leaves = last->kind == SW_STEP_TAPS && last->layout == SW_LAYOUT_POSITIONS;
    return leaves ? sw_taper_tap(dft->taper, 0) : 1;
}

static bool fill_taps(const sw_builder *b, sw_step *step)
{
    void *table = sw_take_table(b, step, step->taps.reach + 1);
    for (size_t d = 0; table && d <= step->taps.reach; d++)
        sw_store_real(b->pass->kernels, table, d,
                      sw_taper_tap(b->dft->taper, d) / sw_scale_left(step, b->dft));
    return table;
}

const sw_step_type sw_taps_type = {taps_cost, fill_taps};

static double chirp_cost(const sw_pass *pass, const sw_step *step)
{
    return sw_vectors(pass, step->keep) * (step->layout == SW_LAYOUT_POSITIONS ? 4 : 9) +
           SW_TREE_COST;
}

/* The one between the FFTs is left to sw_chirp_filter_fill. */
static bool fill_chirp(const sw_builder *b, sw_step *step)
{
    const sw_dft s = sw_chirped_dft(b->pass, b->dft);
    void *table = sw_take_table(b, step, step->inputs);
    if (!table || sw_is_chirp_filter(step))
        return table;
    const bool first = !step->chirp.conjugate;
    sw_roots chirp = sw_chirp(&s, first ? sw_dft_point(&s, 0) : 0);
    for (size_t j = 0; j < step->inputs; j++)
        sw_store_rounded(b->pass->kernels, table, j, sw_next_root(&chirp),
                         first ? (double)sw_taper_weight(&s, j) : 1);
    return true;
}

const sw_step_type sw_chirp_type = {chirp_cost, fill_chirp};
