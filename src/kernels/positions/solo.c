/* One window with its nodes in the lanes. The butterflies are those of a bundle, and so are the
 * bits. */
#include "kernels/shared/level.h"

#define SLOT_REVERSED(i) (REALS - 1 - (i))

typedef enum factors_of_node { NO_FACTORS, NO_FACTORS_REAL, NODE_TWIDDLES } factors_of_node;

/* The trees of one butterfly. */
typedef struct solo_trees {
    const char **in;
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
INLINE void solo_butterfly(butterfly f, const solo_trees *t, size_t k, factors_of_node kind,
                           bool whole)
{
    const size_t radix = f.radix;
    cvec *const x = f.x;
    parts *const w = f.w;
    f.twiddled = kind == NODE_TWIDDLES;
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
INLINE void solo_tree(butterfly f, const sw_step *step, const solo_trees *t)
{
    const size_t low = step->level.unit_first, high = t->butterflies;
    if (f.fixed && f.fixed % 4 == 0 && step->real)
        solo_butterfly(f, t, 0, NO_FACTORS_REAL, false);
    else if (low)
        solo_butterfly(f, t, 0, NO_FACTORS, false);
    if (high - low >= REALS)
        for (size_t k = low; k < high; k += REALS)
            solo_butterfly(f, t, sw_min(k, high - REALS), NODE_TWIDDLES, true);
    else
        for (size_t k = low; k < high; k++)
            solo_butterfly(f, t, k, NODE_TWIDDLES, false);
}

INLINE char *tree_at(const sw_solo_shelf *shelf, size_t tree)
{
    return shelf->trees + (tree & shelf->mask) * 2 * shelf->plane;
}

/* Makes the trees that the window does not share with the one before. */
INLINE void solo_level(butterfly f, const char **inputs, const sw_solo_shelf *in, size_t first,
                       size_t stride, const sw_solo_shelf *out, size_t done)
{
    const sw_step *step = out->step;
    solo_trees t;
    t.in = inputs;
    t.in_plane = in->plane;
    t.out_plane = out->plane;
    t.nodes = step->nodes;
    t.butterflies = sw_butterflies(step);
    t.twiddles = out->table;
    t.mirrored = step->level.mirrored;
    for (size_t i = done ? step->span - step->per : 0; i < step->span; i++) {
        UNROLLED
        for (size_t j = 0; j < f.radix; j++)
            t.in[j] = in->trees + ((first + i + j * step->shift) & in->mask) * stride;
        t.out = tree_at(out, done * step->per + i);
        solo_tree(f, step, &t);
    }
}

#define SOLO_RADICES(X) X(0) X(2) X(3) X(4) X(5) X(7) X(8)
#define SOLO_LEVEL(fixed)                                                                          \
    static void solo_level_##fixed(const sw_solo_shelf *restrict in, size_t first, size_t stride,  \
                                   const sw_solo_shelf *restrict out, size_t done)                 \
    {                                                                                              \
        const char *inputs[SIZE_OF(fixed)];                                                        \
        size_t staged[SIZE_OF(fixed)];                                                             \
        BUTTERFLY(f, fixed, out->step, false);                                                     \
        for (size_t j = 0; !(fixed) && j < f.radix; j++)                                           \
            staged[j] = j * CVEC;                                                                  \
        f.from = (const char *)x;                                                                  \
        f.inputs = staged;                                                                         \
        solo_level(f, inputs, in, first, stride, out, done);                                       \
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

INLINE vec tapped(const real *x, const real *restrict weights, size_t reach, size_t apart)
{
    vec sum = load(x);
    for (size_t d = 1; d <= reach; d++)
        sum = madd(load(x - d * apart) + load(x + d * apart), splat(weights[d]), sum);
    return sum;
}

/* The last step, with taps of this reach or else done already. */
INLINE void finish_solo(const sw_solo_shelf *last, size_t reach, real *restrict powers)
{
    const sw_step *step = last->step;
    const sw_solo_shelf *in = reach ? last - 1 : last;
    const real *weights = step->table;
    const size_t apart = reach ? step->taps.apart : 0;
    real *re = (real *)in->trees, *im = (real *)(in->trees + in->plane);
    real *out_re = (real *)last->trees, *out_im = (real *)(last->trees + last->plane);
    if (reach && step->taps.edge == SW_EDGE_HALO) {
        re += reach * apart;
        im += reach * apart;
    } else {
        extend_plane(step, reach, re, 1);
        extend_plane(step, reach, im, -1);
    }
    for (size_t k = 0, bins = step->keep; k < bins; k += REALS) {
        const parts x = {tapped(re + k, weights, reach, apart),
                         tapped(im + k, weights, reach, apart)};
        if (reach) {
            store(out_re + k, x.re);
            store(out_im + k, x.im);
        }
        store(powers + k, power_of(x));
    }
}

/* The one that ends Bluestein's algorithm. */
static void solo_chirp(const sw_solo_shelf *in, const sw_solo_shelf *out)
{
    for (size_t v = 0; v < out->step->keep * sizeof(real); v += VECTOR) {
        const cvec x = {load(in->trees + v), load(in->trees + in->plane + v)};
        const cvec y =
            times(conjugate(x), (parts){load(out->table + v), load(out->table + out->plane + v)});
        store(out->trees + v, y.re);
        store(out->trees + out->plane + v, y.im);
    }
}

INLINE void first_solo_step(const sw_solo_pass *pass, const char *samples, size_t start,
                            size_t done)
{
    const sw_solo_shelf *out = pass->shelves;
    const sw_step *step = out->step;
    const sw_solo_shelf source = {
        .trees = (char *)samples, .mask = SIZE_MAX, .plane = pass->real ? 0 : sizeof(real)};
    if (out->stem) {
        KERNEL(solo_stem)(&source, out);
    } else if (step->kind == SW_STEP_LEVEL) {
        solo_levels[step->inputs > 8 ? 0 : step->inputs](&source, 0, sizeof(real) + source.plane,
                                                         out, done);
    } else if (step->kind == SW_STEP_SCAN) {
        KERNEL(solo_scan)(pass, samples, start, done);
    } else {
        KERNEL(solo_matrix)(pass, samples);
    }
}

INLINE void next_solo_step(const sw_solo_shelf *in, const sw_solo_shelf *out, size_t done)
{
    const sw_step *step = out->step;
    if (out->stem)
        KERNEL(solo_stem)(in, out);
    else if (step->kind == SW_STEP_LEVEL)
        solo_levels[step->inputs > 8 ? 0 : step->inputs](in, done * in->step->per, 2 * in->plane,
                                                         out, done);
    else
        solo_chirp(in, out);
}

void KERNEL(solo_transform)(const sw_solo_pass *pass, const char *samples, size_t start,
                            size_t done)
{
    const sw_solo_shelf *shelf = pass->shelves, *const last = shelf + pass->count - 1;
    const size_t reach = last->step->kind == SW_STEP_TAPS ? last->step->taps.reach : 0;
    done = shelf->stem ? 0 : done;
    first_solo_step(pass, samples, start, done);
    for (; shelf < last - (reach > 0); shelf++)
        next_solo_step(shelf, shelf + 1, done);
    if (!reach)
        finish_solo(last, 0, pass->powers);
    else if (reach == 1)
        finish_solo(last, 1, pass->powers);
    else
        finish_solo(last, reach, pass->powers);
}

void KERNEL(solo_square)(void *samples, size_t count, bool real_only)
{
    for (real *x = samples; count; count--, x += real_only ? 1 : 2) {
        x[0] = power_of((parts){splat(x[0]), real_only ? ZERO : splat(x[1])})[0];
        if (!real_only)
            x[1] = 0;
    }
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
