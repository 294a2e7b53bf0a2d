/* One window with its nodes in the lanes. The butterflies are those of a bundle, and so are the
 * bits. */
#include "kernels/shared/level.h"
#include "kernels/shared/search.h"
#include "kernels/simd/functions.h"

#define CHUNKS_TOGETHER 8 /* hide the latency of their sums */
#define SLOT_REVERSED(i) (REALS - 1 - (i))

typedef enum factors_of_node { NO_FACTORS, NO_FACTORS_REAL, NODE_TWIDDLES } factors_of_node;

/* The trees of one butterfly. */
typedef struct solo_trees {
    const char *in[8];
    char *out;
    size_t in_plane, out_plane; /* real samples have no second plane, and 0 here */
    size_t nodes, butterflies;
    const char *twiddles;
    bool mirrored;
} solo_trees;

/* The real at `from` in all lanes, or if `whole` those from there on. */
INLINE vec get_nodes(const char *from, bool whole)
{
    return whole ? load(from) : splat(*(const real *)from);
}

INLINE void put_nodes(char *to, vec x, bool whole, bool backwards)
{
    if (!whole)
        *(real *)to = x[0];
    else if (backwards)
        store(to + sizeof(real) - VECTOR, SHUFFLE(x, x, SLOT_REVERSED));
    else
        store(to, x);
}

/* Of node k, or if `whole` a vector of nodes from there on. A mirrored node may write a place
 * twice, so the order is that of put_outputs. */
INLINE void solo_butterfly(size_t radix, const sw_step *step, const solo_trees *t, size_t k,
                           factors_of_node kind, bool whole)
{
    if (!radix) /* which would stand for any odd one */
        __builtin_unreachable();
    cvec x[8], pairs[8];
    parts w[8];
    butterfly f = {radix, radix, kind == NODE_TWIDDLES, x, w, pairs, .roots = step->roots};
    const size_t at = k * sizeof(real), apart = t->nodes * sizeof(real);
    UNROLLED
    for (size_t j = 0; j < radix; j++)
        x[j] = (cvec){get_nodes(t->in[j] + at, whole),
                      whole || t->in_plane ? get_nodes(t->in[j] + t->in_plane + at, whole) : ZERO};
    UNROLLED
    for (size_t j = 0; j < sw_twiddle_count(radix); j++) {
        const size_t plane = t->butterflies * sizeof(real);
        if (f.twiddled)
            w[j] = (parts){get_nodes(t->twiddles + 2 * j * plane + at, whole),
                           get_nodes(t->twiddles + (2 * j + 1) * plane + at, whole)};
    }
    if (kind == NO_FACTORS_REAL)
        real_dft(f);
    else
        dft(f);
    const size_t outputs = kind == NO_FACTORS_REAL ? radix / 2 + 1 : radix;
    UNROLLED
    for (size_t i = outputs; i-- > 0;) {
        const size_t q = outputs % 2 ? i : i / 2 + i % 2 * (outputs / 2);
        const bool backwards = kind != NO_FACTORS_REAL && 2 * q >= radix && t->mirrored;
        char *to = t->out + (backwards ? (radix - q) * apart - at : q * apart + at);
        put_nodes(to, x[q].re, whole, backwards);
        put_nodes(to + t->out_plane, backwards ? -x[q].im : x[q].im, whole, backwards);
    }
}

/* The last vector overlaps the one before. */
INLINE void solo_tree(size_t radix, const sw_step *step, const solo_trees *t)
{
    const size_t low = step->level.unit_first, high = t->butterflies;
    if (radix % 4 == 0 && step->real)
        solo_butterfly(radix, step, t, 0, NO_FACTORS_REAL, false);
    else if (low)
        solo_butterfly(radix, step, t, 0, NO_FACTORS, false);
    if (high - low >= REALS)
        for (size_t k = low; k < high; k += REALS)
            solo_butterfly(radix, step, t, sw_min(k, high - REALS), NODE_TWIDDLES, true);
    else
        for (size_t k = low; k < high; k++)
            solo_butterfly(radix, step, t, k, NODE_TWIDDLES, false);
}

INLINE char *tree_at(const sw_solo_shelf *shelf, size_t tree)
{
    return shelf->trees + (tree & shelf->mask) * 2 * shelf->plane;
}

/* Makes the trees that the window does not share with the one before. */
INLINE void solo_level(size_t radix, const sw_solo_shelf *in, size_t first, size_t stride,
                       const sw_solo_shelf *out, size_t done)
{
    const sw_step *step = out->step;
    solo_trees t;
    t.in_plane = in->plane;
    t.out_plane = out->plane;
    t.nodes = step->nodes;
    t.butterflies = sw_butterflies(step);
    t.twiddles = out->twiddles;
    t.mirrored = step->level.mirrored;
    for (size_t i = done ? step->span - step->per : 0; i < step->span; i++) {
        UNROLLED
        for (size_t j = 0; j < radix; j++)
            t.in[j] = in->trees + ((first + i + j * step->shift) & in->mask) * stride;
        t.out = tree_at(out, done * step->per + i);
        solo_tree(radix, step, &t);
    }
}

#define SOLO_RADICES(X) X(2) X(3) X(4) X(5) X(7) X(8)
#define SOLO_LEVEL(radix)                                                                          \
    static void solo_level_##radix(const sw_solo_shelf *restrict in, size_t first, size_t stride,  \
                                   const sw_solo_shelf *restrict out, size_t done)                 \
    {                                                                                              \
        solo_level(radix, in, first, stride, out, done);                                           \
    }
#define SOLO_ENTRY(radix) [radix] = solo_level_##radix,
SOLO_RADICES(SOLO_LEVEL)
static void (*const solo_levels[])(const sw_solo_shelf *, size_t, size_t, const sw_solo_shelf *,
                                   size_t) = {SOLO_RADICES(SOLO_ENTRY)};

/* Writes the nodes beyond either end of one plane, with `sign` on those that are conjugates. */
INLINE void extend_plane(const sw_step *step, size_t reach, real *x, real sign)
{
    const ptrdiff_t nodes = (ptrdiff_t)step->nodes;
    for (ptrdiff_t d = 1; d <= (ptrdiff_t)reach; d++) {
        if (step->taps.edge == SW_EDGE_MIRRORED) {
            x[-d] = sign * x[d];
            x[nodes / 2 + d] = sign * x[nodes - nodes / 2 - d];
        } else {
            x[-d] = x[nodes - d];
            x[nodes - 1 + d] = x[d - 1];
        }
    }
}

INLINE vec tapped(const real *x, const real *restrict weights, size_t reach)
{
    vec sum = load(x);
    for (size_t d = 1; d <= reach; d++)
        sum = madd(load(x - d) + load(x + d), splat(weights[d]), sum);
    return sum;
}

/* The last step, with taps of this reach or else done already. */
INLINE void finish_solo(const sw_solo_shelf *last, size_t reach, real *restrict powers)
{
    const sw_step *step = last->step;
    const sw_solo_shelf *in = reach ? last - 1 : last;
    const real *weights = step->table;
    real *re = (real *)in->trees, *im = (real *)(in->trees + in->plane);
    real *out_re = (real *)last->trees, *out_im = (real *)(last->trees + last->plane);
    if (reach && step->taps.edge == SW_EDGE_HALO) {
        re += reach;
        im += reach;
    } else {
        extend_plane(step, reach, re, 1);
        extend_plane(step, reach, im, -1);
    }
    for (size_t k = 0, bins = step->keep; k < bins; k += REALS) {
        const parts x = {tapped(re + k, weights, reach), tapped(im + k, weights, reach)};
        if (reach) {
            store(out_re + k, x.re);
            store(out_im + k, x.im);
        }
        store(powers + k, power_of(x));
    }
}

void KERNEL(solo_transform)(const sw_solo_pass *pass, const char *samples, size_t done)
{
    const sw_solo_shelf source = {
        .trees = (char *)samples, .mask = SIZE_MAX, .plane = pass->real ? 0 : sizeof(real)};
    const sw_solo_shelf *shelf = pass->shelves, *const last = shelf + pass->count - 1;
    solo_levels[shelf->step->inputs](&source, 0, sizeof(real) + source.plane, shelf, done);
    const size_t reach = last->step->kind == SW_STEP_TAPS ? last->step->taps.reach : 0;
    for (; shelf < last - (reach > 0); shelf++)
        solo_levels[shelf[1].step->inputs](shelf, done * shelf->step->per, 2 * shelf->plane,
                                           shelf + 1, done);
    if (!reach)
        finish_solo(last, 0, pass->powers);
    else if (reach == 1)
        finish_solo(last, 1, pass->powers);
    else
        finish_solo(last, reach, pass->powers);
}

void KERNEL(solo_subtract)(const sw_solo_pass *pass, const sw_terms *response,
                           const sw_moments *moments)
{
    const sw_solo_shelf *last = &pass->shelves[pass->count - 1];
    const sw_terms terms = *response;
    const sw_moments m = *moments;
    real *re = (real *)last->trees, *im = (real *)(last->trees + last->plane),
         *powers = pass->powers;
    for (size_t i = 0; i < terms.count; i++) {
        const size_t k = terms.bins[i];
        cvec x = {splat(re[k]), splat(im[k])};
        for (size_t j = 0; j < m.count; j++) {
            const parts number =
                factor_at((const char *)terms.numbers + (i * m.count + j) * COMPLEX);
            const char *moment = m.values + m.offsets[j];
            x = m.real ? cmsub(number, load(moment), x)
                       : times_plus(negated(cload(moment)), number, x);
        }
        re[k] = x.re[0];
        im[k] = x.im[0];
        powers[k] = power_of(x)[0];
    }
}

#define SLOT_ACROSS1(i) (((i) ^ 1) % REALS)
#define SLOT_ACROSS2(i) (((i) ^ 2) % REALS)
#define SLOT_ACROSS4(i) (((i) ^ 4) % REALS)
#define SLOT_ACROSS8(i) (((i) ^ 8) % REALS)

/* In every lane. */
INLINE vec largest_lane(vec x)
{
    x = REALS > 8 ? maximum(x, SHUFFLE(x, x, SLOT_ACROSS8)) : x;
    x = REALS > 4 ? maximum(x, SHUFFLE(x, x, SLOT_ACROSS4)) : x;
    x = REALS > 2 ? maximum(x, SHUFFLE(x, x, SLOT_ACROSS2)) : x;
    return maximum(x, SHUFFLE(x, x, SLOT_ACROSS1));
}

/* Finds the largest power, and then the first term that has it. */
void KERNEL(solo_peak)(const void *powers, const sw_terms *terms, void *totals)
{
    const real *p = (const real *)powers + terms->bins[0];
    const size_t count = terms->count, whole = count / REALS * REALS;
    vec most = blend(slots_below(count - whole), load(p + whole), ZERO);
    for (size_t i = 0; i < whole; i += REALS)
        most = maximum(load(p + i), most);
    most = largest_lane(most);
    for (size_t i = 0; i < count; i += REALS) {
        const unsigned found = at_least(load(p + i), most);
        if (found) {
            const size_t term = sw_min(i + (size_t)__builtin_ctz(found), count - 1);
            add_leader(totals, (leader){most, index_at(terms->numbers, term)});
            return;
        }
    }
}

/* One or two reals, in the first lanes. */
INLINE vec first_lanes(const real *from, size_t count)
{
#if SW_SINGLE
    typedef double pairs __attribute__((vector_size(SW_VECTOR_BYTES)));
    double pair;
    if (count == 2)
        return (vec)(pairs){*(double *)memcpy(&pair, from, sizeof pair)};
#endif
    return (vec){from[0], count == 2 ? from[1] : 0};
}

/* Adds so many chunks of `length` terms to `sums`, in order. Lane n has the sums of number n. */
INLINE vec add_chunks(vec sums, const real *powers, const real *numbers, size_t count,
                      size_t together, size_t length)
{
    vec partial[CHUNKS_TOGETHER];
    UNROLLED
    for (size_t c = 0; c < together; c++)
        partial[c] = ZERO;
    for (size_t i = 0; i < length; i++) {
        UNROLLED
        for (size_t c = 0; c < together; c++) {
            const size_t term = c * SW_SUM_CHUNK + i;
            partial[c] =
                madd(splat(powers[term]), first_lanes(numbers + term * count, count), partial[c]);
        }
    }
    UNROLLED
    for (size_t c = 0; c < together; c++)
        sums += partial[c];
    return sums;
}

INLINE vec add_terms(vec sums, const real *powers, const real *numbers, size_t count, size_t terms)
{
    size_t i = 0;
    UNROLLED
    for (size_t halvings = 0; CHUNKS_TOGETHER >> halvings; halvings++) {
        const size_t together = CHUNKS_TOGETHER >> halvings;
        for (; terms - i >= together * SW_SUM_CHUNK; i += together * SW_SUM_CHUNK)
            sums = add_chunks(sums, powers + i, numbers + i * count, count, together, SW_SUM_CHUNK);
    }
    return add_chunks(sums, powers + i, numbers + i * count, count, 1, terms - i);
}

void KERNEL(solo_sum)(const void *powers, const sw_terms *terms, void *totals)
{
    const real *first = (const real *)powers + terms->bins[0];
    *(vec *)totals = splat(add_terms(ZERO, first, terms->numbers, 1, terms->count)[0]);
}

void KERNEL(solo_two_sums)(const void *powers, const sw_terms *terms, void *totals)
{
    const real *first = (const real *)powers + terms->bins[0];
    const vec sums = add_terms(ZERO, first, terms->numbers, 2, terms->count);
    for (size_t n = 0; n < 2; n++)
        ((vec *)totals)[n] = splat(sums[n]);
}

void KERNEL(solo_entropy)(const void *powers, const sw_terms *terms, void *totals)
{
    const real *first = (const real *)powers + terms->bins[0], *numbers = terms->numbers;
    vec *t = totals, sums = ZERO;
    real summands[CHUNKS_TOGETHER * SW_SUM_CHUNK];
    KERNEL(solo_sum)(powers, terms, totals);
    const vec scale = 1 / maximum(t[0], splat(REAL_MIN));
    for (size_t low = 0, count; low < terms->count; low += count) {
        count = sw_min(terms->count - low, sizeof summands / sizeof(real));
        for (size_t i = 0; i < count; i += REALS) {
            const vec share = load(first + low + i) * scale;
            store(summands + i, share * logarithm2(share));
        }
        sums = add_terms(sums, summands, numbers + low, 1, count);
    }
    t[1] = splat(0 - sums[0]);
}
