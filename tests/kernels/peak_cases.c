/* Cases for the kernels that serve peaks, and for the check of sizes. */
#include "other_parts.h"

#define PEAKS 5 /* different indices */

static const char *const size_variants[] = {"sums", "largest", NULL};

static void build_sizes(other_call *c)
{
    sw_sizes *s = &c->sizes;
    s->largest = c->variant;
    s->rows = size(c, 1, 4, 17);
    s->block = size(c, 1, 6, 4);
    s->count = size(c, 1, 20, 32);
    s->stride = s->rows * BUNDLE + size(c, 0, 1, 1) * VECTOR;
    s->pitch = (sw_ceil_div(s->count, s->block) + size(c, 0, 1, 0)) * VECTOR;
    char *in = random_reals(s->count * s->stride / REAL, REAL);
    if (!s->largest && size(c, 0, 1, 0))
        set_real(in + between(0, s->count - 1) * s->stride, between(0, 2 * REALS - 1), NAN);
    s->in = in;
    s->out = sandbox_take(s->rows * s->pitch, VECTOR);
    s->totals = size(c, 0, 1, 1) ? sandbox_take(s->rows * VECTOR, VECTOR) : NULL;
    c->entry = &tested->positions->sizes;
}

static void expect_sizes(const other_call *c)
{
    reference_sizes(&c->sizes);
}

static void run_sizes(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    tested->positions->sizes(&c->sizes);
}

static char *small_integers(size_t count)
{
    char *reals = sandbox_take(count * REAL, VECTOR);
    for (size_t i = 0; i < count; i++)
        set_real(reals, i, (double)between(1, 2));
    return reals;
}

/* Bounds are small integers, so that nothing is rounded. Few lanes have a peak as low as theirs. */
static void build_contenders(other_call *c)
{
    sw_contest *k = &c->contest;
    k->together = size(c, 1, 8, 4);
    k->count = size(c, 1, (one_in(4) ? SW_MOST_CONTENDERS : 9) * k->together, 128);
    k->blocks = size(c, 1, 3, 9);
    k->step = size(c, 1, 3, 1);
    k->terms = size(c, 0, 2, 0);
    k->searches = size(c, 1, 2, 1);
    const size_t groups = sw_ceil_div(k->count, k->together);
    char *sums = small_integers(((groups - 1) * k->step + k->blocks) * REALS);
    if (!c->tidy && one_in(4))
        set_real(sums, between(0, k->blocks * REALS - 1), NAN);
    k->sums = sums;
    k->weights = small_integers(k->blocks);
    k->reaches = small_integers(k->terms + 1);
    for (size_t t = 0; t < k->terms; t++)
        k->moments[t] = small_integers(groups * REALS);
    k->search_bytes = k->count * SW_TOTALS * VECTOR;
    char *totals = sandbox_take(k->searches * k->search_bytes, VECTOR);
    for (size_t lane = 0; lane < k->searches * k->count * REALS; lane++) {
        const size_t peak = one_in(k->together * REALS) ? between(0, 4 * k->blocks) : 1000;
        set_real(total_at(totals, lane, 0), 0, (double)(peak * peak));
    }
    k->totals = totals;
    c->out = sandbox_take(sizeof(uint64_t), REAL);
    c->entry = &tested->positions->contenders;
}

static void expect_contenders(const other_call *c)
{
    const uint64_t found = reference_contenders(&c->contest);
    expect_bytes(c->out, &found, sizeof found);
}

static void run_contenders(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    const uint64_t found = tested->positions->contenders(&c->contest);
    memcpy(c->out, &found, sizeof found);
}

enum { OF_POWERS, OF_VALUES, UNREFINED };
static const char *const refine_variants[] = {"powers", "values", "phase alone", NULL};

/* Places below PEAKS are peaks, and the others their neighbours. */
static void draw_axis(sw_peak_axis *axis, size_t bundles, bool may_be_plain)
{
    sw_neighbours *around = (sw_neighbours *)sandbox_take(PEAKS * sizeof *around, sizeof(uint32_t));
    char *numbers = random_reals(PEAKS * SW_BIN_NUMBERS, REAL);
    for (size_t i = 0; i < PEAKS; i++) {
        const size_t below = (PEAKS + i) * bundles, above = (PEAKS + (i + 1) % PEAKS) * bundles;
        around[i] =
            (sw_neighbours){(uint32_t)(2 * below + one_in(2)), (uint32_t)(2 * above + one_in(2)),
                            (uint32_t)between(0, PEAKS - 1)};
        if (one_in(5))
            around[i].below = around[i].above = SW_NO_NEIGHBOUR;
        set_real(numbers, i * SW_BIN_NUMBERS + SW_BIN_DOWN, one_in(8) ? 0.5 : uniform() / 2 - 1);
    }
    *axis = (sw_peak_axis){around, numbers, 1 + uniform() / 2,
                           may_be_plain && one_in(2) ? (double)between(3, 99) : 0, uniform()};
}

static void build_refine(other_call *c)
{
    sw_refinement *r = &c->refinement.all;
    r->values = c->variant != OF_POWERS;
    r->refines = c->variant != UNREFINED;
    r->count = size(c, 1, 3, 8);
    r->rank = size(c, 1, COUNT(c->refinement.axes), 2);
    r->axes = c->refinement.axes;
    for (size_t a = 0; a < r->rank; a++)
        draw_axis(&c->refinement.axes[a], r->count, r->values);
    const size_t lanes = r->count * REALS;
    const packing p = r->values ? BUNDLED : REAL_ONLY;
    char *spectra = sandbox_take(2 * PEAKS * lanes * parts_of(p) * REAL, VECTOR);
    for (size_t i = 0; i < 2 * PEAKS * lanes; i++) {
        const double length = i < PEAKS * lanes ? 3 : 1 + uniform() / 2, angle = 3 * uniform();
        set_real(spectra, slot_of(p, i, 0), r->values ? length * cos(angle) : length * length);
        if (r->values)
            set_real(spectra, slot_of(p, i, 1), length * sin(angle));
    }
    uint32_t *places = (uint32_t *)sandbox_take(PEAKS * sizeof *places, sizeof *places);
    for (size_t i = 0; i < PEAKS; i++)
        places[i] = (uint32_t)(2 * i * r->count + size(c, 0, 1, 0));
    char *totals = sandbox_take(r->count * SW_TOTALS * VECTOR, VECTOR);
    for (size_t lane = 0; lane < lanes; lane++) {
        set_real(total_at(totals, lane, 0), 0, one_in(9) ? 0 : 9);
        set_integer(total_at(totals, lane, 1), 0, (int64_t)size(c, 0, PEAKS - 1, lane / 8 % 2));
    }
    r->spectra = spectra;
    r->places = places;
    r->totals = totals;
    r->planes = sandbox_take((r->rank + 1 + r->values) * r->count * VECTOR, VECTOR);
    c->entry = &tested->positions->refine;
}

static void expect_refine(const other_call *c)
{
    reference_refine(&c->refinement.all);
}

static void run_refine(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    tested->positions->refine(&c->refinement.all);
}

/* The totals are `in`, followed by the pedestals. */
static void build_out_of_range(other_call *c)
{
    static const double rare[] = {0, 0.25, -0.49, 0.5, 3.99, 4, -4, INFINITY, NAN};
    const int32_t one = sw_is_single(tested) ? 0x3f800000 : 0x3ff00000,
                  octave = sw_is_single(tested) ? 1 << 23 : 1 << 20;
    c->limits = (sw_size_limits){one_in(2), one - octave, one + 2 * octave,
                                 one_in(2) ? INT32_MAX : 2 * one};
    c->count = size(c, 1, 9, 64);
    const size_t lanes = c->count * REALS, odd = between(0, lanes - 1);
    c->in = sandbox_take(2 * c->count * SW_TOTALS * VECTOR, VECTOR);
    for (size_t lane = 0; lane < 2 * lanes; lane++)
        set_real(total_at(c->in, lane, 0), 0, lane % lanes == odd ? ONE_OF(rare) : 1);
    c->out = sandbox_take(REAL, REAL);
    c->entry = &tested->positions->out_of_range;
}

static void expect_out_of_range(const other_call *c)
{
    expect_real(
        c->out,
        reference_out_of_range(c->in, total_at(c->in, c->count * REALS, 0), c->count, &c->limits),
        0);
}

static void run_out_of_range(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)probe;
    set_real(c->out, 0,
             tested->positions->out_of_range(c->in, total_at(c->in, count * REALS, 0), count,
                                             &c->limits));
}

/* Taps that search must find what a search finds in the powers that they would store. */
static void build_search(other_call *c)
{
    sw_step *s = &c->search.step;
    const size_t reach = size(c, 1, SW_MAX_REACH, 1), bins = size(c, reach, 20, 32);
    const bool halo = size(c, 0, 1, 0);
    *s = (sw_step){SW_STEP_TAPS,
                   SW_LAYOUT_POSITIONS,
                   .nodes = bins + (halo ? 2 * reach : 0),
                   .keep = bins,
                   .table = small_integers(reach + 1),
                   .taps = {reach, 1, halo ? SW_EDGE_HALO : SW_EDGE_CYCLIC}};
    c->count = size(c, 1, 5, 8);
    c->search.in =
        sw_trees_linear(small_integers(c->count * s->nodes * 2 * REALS), s->nodes * BUNDLE, BUNDLE);
    c->search.powers = random_block(c, bins, c->count, VECTOR);
    tested->positions->steps[SW_STEP_TAPS](
        s, &(sw_call){c->search.in,
                      sw_trees_linear(c->search.powers.values, VECTOR, c->search.powers.pitch),
                      c->count, .lanes = REALS, .powers = true});
    uint32_t *order = (uint32_t *)sandbox_take(bins * sizeof *order, sizeof *order);
    char *indices = sandbox_take(bins * REAL, REAL);
    for (size_t k = 0; k < bins; k++)
        set_integer(indices, k, 3 * (int64_t)(order[k] = (uint32_t)k));
    c->search.terms = (sw_terms){bins, order, indices};
    c->out = sandbox_take(c->count * SW_TOTALS * VECTOR, VECTOR);
    for (size_t lane = 0; lane < c->count * REALS; lane++) {
        const exact so_far =
            real_at(c->search.powers.values + between(0, bins - 1) * c->search.powers.pitch, lane);
        set_real(total_at(c->out, lane, 0), 0, (double)so_far);
        set_integer(total_at(c->out, lane, 1), 0, (int64_t)between(0, 3 * bins));
    }
    c->divisible = true;
    c->entry = &tested->positions->steps[SW_STEP_TAPS];
}

static void expect_search(const other_call *c)
{
    reference_reduce(SW_REDUCE_PEAK, &c->search.powers, &c->search.terms, c->out);
}

static void run_search(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    const sw_search search = {c->search.terms.numbers, c->out + first * SW_TOTALS * VECTOR};
    sw_call call = {c->search.in,   .windows = count, .lanes = REALS,
                    .powers = true, &search,          .probe = probe};
    call.in.base += first * call.in.stride;
    tested->positions->steps[SW_STEP_TAPS](&c->search.step, &call);
}

const other_family peak_families[] = {
    FAMILY(sizes, size_variants),    FAMILY(contenders, only_variant),
    FAMILY(refine, refine_variants), FAMILY(out_of_range, only_variant),
    FAMILY(search, only_variant),
};

const size_t peak_family_count = COUNT(peak_families);
