/* The first levels of a solo window's FFT, with its trees in the lanes. */
#include "kernels/simd/build.h"

#define SLOT_EVEN(i) (2 * (i))
#define SLOT_ODD(i) (2 * (i) + 1)

typedef enum form { REAL_SAMPLES, COMPLEX_SAMPLES, PLANES } form;

/* A vector of values from number `at` on, or at most `count` of them. */
INLINE cvec get_samples(const sw_solo_shelf *in, form kind, size_t at, size_t count)
{
    const char *from = in->trees + at * (kind == COMPLEX_SAMPLES ? COMPLEX : sizeof(real));
    if (kind != COMPLEX_SAMPLES)
        return (cvec){load(from), kind == PLANES ? load(from + in->plane) : ZERO};
    if (count == 1)
        return (cvec){splat(((const real *)from)[0]), splat(((const real *)from)[1])};
    const vec low = load(from), high = 2 * count > REALS ? load(from + VECTOR) : low;
    return (cvec){SHUFFLE(low, high, SLOT_EVEN), SHUFFLE(low, high, SLOT_ODD)};
}

INLINE char *put_product(char *to, const sw_solo_stem *stem, cvec x, size_t at, bool real_only,
                         bool chirps)
{
    const char *factor = stem->factors + at * sizeof(real);
    if (real_only)
        store(to, x.re * load(factor));
    else if (chirps)
        cstore(to, times(stem->chirp->chirp.conjugate ? conjugate(x) : x,
                         (parts){load(factor), load(factor + stem->plane)}));
    else
        cstore(to, scaled(x, load(factor)));
    return to + (real_only ? VECTOR : CVEC);
}

/* Sample i of each tree goes into row i. Spare lanes get samples of the next rows. */
INLINE void weigh_into_lanes(sw_solo_shelf in, sw_solo_stem stem, form kind, bool real_only,
                             bool chirps)
{
    /* Rows of one vector, or without gaps, need no loop of their own. */
    const size_t step = sw_min(stem.trees, REALS), given = stem.given;
    const size_t row = stem.trees < REALS || stem.trees % REALS == 0 ? stem.length : stem.trees;
    cvec beyond = CZERO;
    if (stem.repeats_last) {
        const cvec last = get_samples(&in, kind, given - 1, 1);
        beyond = (cvec){splat(last.re[0]), splat(last.im[0])};
    }
    char *to = stem.calls->in.base;
    for (size_t low = 0; low < stem.length; low += row) {
        size_t at = low;
        for (const size_t end = sw_min(low + row, given - sw_min(given, step - 1)); at < end;
             at += step)
            to = put_product(to, &stem, get_samples(&in, kind, at, step), at, real_only, chirps);
        for (; at < sw_min(low + row, given); at += step) {
            const cvec x = get_samples(&in, kind, at, given - at);
            const bits own = slots_below(given - at);
            to = put_product(to, &stem,
                             (cvec){blend(own, x.re, beyond.re), blend(own, x.im, beyond.im)}, at,
                             real_only, chirps);
        }
        for (; at < low + row; at += step)
            to = put_product(to, &stem, beyond, at, real_only, chirps);
    }
}

INLINE void weigh_first(const sw_solo_shelf *in, const sw_solo_stem *stem, form kind)
{
    if (stem->chirp)
        weigh_into_lanes(*in, *stem, kind, false, true);
    else if (kind == REAL_SAMPLES && stem->steps->real)
        weigh_into_lanes(*in, *stem, kind, true, false);
    else
        weigh_into_lanes(*in, *stem, kind, false, false);
}

/* One part of a vector of nodes, from a bundle of trees to their planes, `stride` bytes apart. */
INLINE void nodes_into_lanes(char *to, size_t stride, size_t trees, const char *from, size_t pitch)
{
    vec x[REALS];
    UNROLLED
    for (size_t k = 0; k < REALS; k++)
        x[k] = load(from + k * pitch);
    transpose(x, REALS, 1);
    UNROLLED
    for (size_t t = 0; t < REALS; t++)
        if (t < trees)
            store(to + t * stride, x[t]);
}

void KERNEL(solo_stem)(const sw_solo_shelf *in, const sw_solo_shelf *out)
{
    const sw_solo_stem *stem = out->stem;
    if (!stem->factors)
        stem->calls->in = sw_trees_linear(in->trees, sizeof(real), sizeof(real));
    else if (in->step)
        weigh_into_lanes(*in, *stem, PLANES, false, true);
    else if (in->plane)
        weigh_first(in, stem, COMPLEX_SAMPLES);
    else
        weigh_first(in, stem, REAL_SAMPLES);
    for (size_t i = 0; i < stem->count; i++)
        (stem->steps[i].kind == SW_STEP_LEVEL ? KERNEL(level) : KERNEL(short_fft))(&stem->steps[i],
                                                                                   &stem->calls[i]);
    const sw_trees made = stem->calls[stem->count - 1].out;
    const size_t trees = stem->trees, nodes = out->step->keep, plane = out->plane;
    char *const to = out->trees;
    for (size_t k = 0; trees == 1 && k < nodes; k++)
        for (size_t part = 0; part < 2; part++)
            memcpy(to + part * plane + k * sizeof(real), made.base + k * CVEC + part * VECTOR,
                   sizeof(real));
    for (size_t t = 0; trees > 1 && t < trees; t += REALS)
        for (size_t k = 0; k < nodes; k += REALS)
            for (size_t part = 0; part < 2; part++)
                nodes_into_lanes(
                    to + (2 * t + part) * plane + k * sizeof(real), 2 * plane, trees - t,
                    made.base + k * made.pitch + t * COMPLEX + part * VECTOR, made.pitch);
}
