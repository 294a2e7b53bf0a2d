/* Cases for the kernels of solo windows. Their reference is the kernels of a bundle, whose bits
 * they must give. */
#include "other_parts.h"

#include "pass/build.h"
#include "pass/cursor.h"
#include "pass/shelves.h"
#include "pass/solo.h"

#include <stdlib.h>

/* Of the case in hand. */
static struct {
    sw_arena arena;
    sw_pass pass;
    sw_solo_pass solo;
    size_t start;
} made;

static const char *const sample_variants[] = {"complex", "real", NULL};

static void draw_tree(const other_call *c, sw_dft *dft)
{
    static const size_t radices[] = {2, 2, 2, 3, 4, 4, 5, 7, 8, 11, 17};
    dft->window = c->tidy ? 256 : ONE_OF(radices);
    for (const size_t least = size(c, 2, 120, 0); dft->window < least;)
        dft->window *= ONE_OF(radices);
    dft->grid = dft->window;
    dft->method = SWDFT_METHOD_TREE;
}

/* Scans with and without a middle or Kahan sums, FFTs, Bluestein's algorithm and matrices. */
static void draw_other_method(const other_call *c, sw_dft *dft)
{
    if (one_in(2))
        draw_tree(c, dft);
    else
        dft->grid = dft->window = between(2, one_in(4) ? 600 : 70);
    if (one_in(3))
        dft->grid = one_in(2) ? dft->window * between(2, 3) : dft->window + between(1, 60);
    dft->method = one_in(3) && dft->grid < 700 ? SWDFT_METHOD_SCAN : SWDFT_METHOD_DIRECT;
    dft->scan_block = one_in(2) ? dft->window : 0;
    dft->longest_plain = one_in(3) ? 16 : 0;
}

static void draw_pass(const other_call *c)
{
    static const swdft_taper tapers[] = {SWDFT_TAPER_NONE, SWDFT_TAPER_HANN, SWDFT_TAPER_FLATTOP};
    sw_dft dft = {.spacing = 1};
    (c->tidy || one_in(3) ? draw_tree : draw_other_method)(c, &dft);
    const size_t grid = dft.grid;
    dft.hop = size(c, 1, one_in(2) ? 1 : sw_min(dft.window, 9), 1);
    dft.taper = tapers[size(c, 0, dft.window < 8 ? 0 : 2, 0)];
    dft.half = c->variant && size(c, 0, 2, 1);
    dft.bins = dft.half ? grid / 2 + 1 : size(c, one_in(2) ? 1 : grid, grid, grid);
    dft.rotation = dft.half ? 0 : size(c, 0, one_in(2) ? 0 : grid - 1, 0);
    made.start = size(c, 0, 1000, 0);
    sw_arena_release(&made.arena);
    made.pass = (sw_pass){tested, SW_LAYOUT_POSITIONS, .lanes = REALS, .hop = dft.hop};
    if (!sw_pass_build(&made.pass, &dft, c->variant, &made.arena) ||

        !sw_solo_pass_open(&made.solo, &made.pass, c->variant, &made.arena))
        abort();
    sw_pass_arrange(&made.pass, 1, REALS);
}

/* The result is the last window's real parts, imaginary parts and powers. Half of the cases
 * subtract a trend. */
static void build_solo_transform(other_call *c)
{
    draw_pass(c);
    c->count = size(c, 1, 40, 64);
    c->in =
        random_reals(sw_pass_samples(&made.pass, c->count) * (c->variant ? 1 : 2) + REALS, REAL);
    c->out = sandbox_take(3 * made.pass.bins * REAL, REAL);
    c->entry = &tested->positions->solo.transform;
    if (c->tidy || one_in(2))
        return;
    const size_t terms = between(1, made.pass.bins);
    draw_moments(c, 1, BUNDLE);
    c->terms = (sw_terms){terms, random_order(c, made.pass.bins),
                          random_reals(2 * terms * c->moments.count, REAL)};
    c->entry = &tested->positions->solo.subtract;
}

static char *take_bytes(size_t count, size_t size)
{
    char *bytes = sw_arena_take(&made.arena, count, size);
    if (!bytes)
        abort();
    return bytes;
}

static void expect_solo_transform(const other_call *c)
{
    const sw_pass *pass = &made.pass;
    const size_t bins = pass->bins, sample = sw_pass_sample_bytes(pass);
    const size_t first = (c->count - 1) * pass->hop * (c->variant ? REAL : 2 * REAL);
    char *samples = take_bytes(pass->window, sample);
    const sw_block values = {take_bytes(bins, BUNDLE), 1, BUNDLE};
    const sw_block powers = {take_bytes(bins, VECTOR), 1, VECTOR};
    tested->positions->gather(&(sw_gather){samples, c->in + first, pass->window, 1, .lanes = 1,
                                           c->variant, pass->steps->real, 1});
    sw_cursor_run(&(sw_cursor){pass, .start = made.start + c->count - 1,
                               .in = sw_trees_linear(samples, sample, sample),
                               take_bytes(1, pass->state_bytes),
                               take_bytes(1, pass->scratch_bytes)},
                  (sw_call){.out = sw_trees_linear(values.values, 0, BUNDLE), 1, .lanes = REALS});
    if (c->terms.count)
        tested->positions->subtract(&values, &c->terms, &c->moments, NULL);
    tested->positions->powers(&powers, &values, bins);
    for (size_t k = 0; k < bins; k++) {
        expect_bytes(c->out + k * REAL, values.values + k * BUNDLE, REAL);
        expect_bytes(c->out + (bins + k) * REAL, values.values + k * BUNDLE + VECTOR, REAL);
        expect_bytes(c->out + (2 * bins + k) * REAL, powers.values + k * VECTOR, REAL);
    }
}

static void run_solo_transform(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)probe;
    const sw_solo_shelf *last = &made.solo.shelves[made.solo.count - 1];
    const size_t bytes = made.pass.bins * REAL, hop = made.pass.hop * (c->variant ? 1 : 2) * REAL;
    for (size_t done = 0; done < count; done++)
        tested->positions->solo.transform(&made.solo, c->in + done * hop, made.start, done);
    if (c->terms.count)
        tested->positions->solo.subtract(&made.solo, &c->terms, &c->moments);
    memcpy(c->out, last->trees, bytes);
    memcpy(c->out + bytes, last->trees + last->plane, bytes);
    memcpy(c->out + 2 * bytes, made.solo.powers, bytes);
}

static void build_solo_square(other_call *c)
{
    c->count = size(c, 1, 40, 64);
    c->in = random_reals(c->count * (c->variant ? 1 : 2), REAL);
    c->out = sandbox_take(c->count * (c->variant ? 1 : 2) * REAL, REAL);
    c->entry = &tested->positions->solo.square;
}

static void expect_solo_square(const other_call *c)
{
    const size_t parts = c->variant ? 1 : 2;
    for (size_t i = 0; i < c->count * parts; i += parts) {
        _Alignas(SW_LINE) char bundle[2 * SW_LINE] = {0};
        for (size_t part = 0; part < parts; part++)
            memcpy(bundle + part * VECTOR, c->in + (i + part) * REAL, REAL);
        tested->positions->square(bundle, 1, false);
        for (size_t part = 0; part < parts; part++)
            expect_bytes(c->out + (i + part) * REAL, bundle + part * VECTOR, REAL);
    }
}

static void run_solo_square(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)probe;
    memcpy(c->out, c->in, count * (c->variant ? 1 : 2) * REAL);
    tested->positions->solo.square(c->out, count, c->variant);
}

static const char *const reduce_variants[] = {"peak", "sum", "two sums", "entropy", NULL};
static const sw_reduction reductions[] = {SW_REDUCE_PEAK, SW_REDUCE_SUM, SW_REDUCE_TWO_SUMS,
                                          SW_REDUCE_ENTROPY};

/* Coarse powers have many ties. */
static void build_solo_reduce(other_call *c)
{
    const sw_reduction reduction = reductions[c->variant];
    const size_t count = size(c, 1, one_in(2) ? 40 : 600, 128), first = size(c, 0, 9, 1);
    const bool coarse = !c->tidy && one_in(2);
    uint32_t *bins = (uint32_t *)sandbox_take(count * sizeof *bins, sizeof *bins);
    char *numbers = random_reals(count * sw_reduction_numbers(reduction), REAL);
    c->in = sandbox_take((first + count + REALS) * REAL, REAL);
    for (size_t k = 0; k < first + count + REALS; k++)
        set_real(c->in, k, coarse ? (double)between(1, 9) : 2 + uniform());
    for (size_t i = 0; i < count; i++) {
        bins[i] = (uint32_t)(first + i);
        if (reduction == SW_REDUCE_ENTROPY)
            set_real(numbers, i, (double)between(1, 4) / 2);
        if (reduction == SW_REDUCE_PEAK)
            set_integer(numbers, i, 3 * (int64_t)i + 1);
    }
    c->terms = (sw_terms){count, bins, numbers};
    c->out = memset(sandbox_take(SW_TOTALS * VECTOR, VECTOR), 0, SW_TOTALS * VECTOR);
    c->entry = &tested->positions->solo.reduce[reduction];
}

static void expect_solo_reduce(const other_call *c)
{
    _Alignas(SW_LINE) char totals[SW_TOTALS * SW_LINE] = {0};
    tested->reductions->reduce[reductions[c->variant]](&(sw_block){c->in, 1, REAL}, &c->terms,
                                                       totals);
    for (size_t i = 0; i < SW_TOTALS * REALS; i++)
        expect_bytes(c->out + i * REAL, totals + i / REALS * VECTOR, REAL);
}

static void run_solo_reduce(const other_call *c, size_t first, size_t count, sw_probe *probe)
{
    (void)first, (void)count, (void)probe;
    (*(const sw_solo_reduce_fn *)c->entry)(c->in, &c->terms, c->out);
}

const other_family solo_families[] = {FAMILY(solo_transform, sample_variants),
                                      FAMILY(solo_square, sample_variants),
                                      FAMILY(solo_reduce, reduce_variants)};

const size_t solo_family_count = COUNT(solo_families);
