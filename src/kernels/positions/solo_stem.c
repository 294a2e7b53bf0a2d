/* The first levels of a solo window's FFT, with its trees in the lanes. */
#include "kernels/simd/build.h"

/* Sample i of each tree goes into row i. Spare lanes get samples of the next rows. */
INLINE void weigh_into_lanes(const sw_solo_shelf *in, const sw_solo_stem *stem, bool real_only,
                             bool chirps)
{
    const size_t row = stem->trees * sizeof(real), bytes = stem->length * sizeof(real);
    const char *re = in->trees, *im = re + in->plane;
    const char *factor_re = stem->factors, *factor_im = factor_re + stem->plane;
    const bool conjugates = chirps && stem->chirp->chirp.conjugate;
    char *to = stem->calls->in.base;
    for (size_t low = 0; low < bytes; low += row) {
        for (size_t v = low; v < low + row; v += VECTOR, to += real_only ? VECTOR : CVEC) {
            const cvec x = {load(re + v), load(im + v)};
            if (real_only)
                store(to, x.re * load(factor_re + v));
            else if (chirps)
                cstore(to, times(conjugates ? conjugate(x) : x,
                                 (parts){load(factor_re + v), load(factor_im + v)}));
            else
                cstore(to, scaled(x, load(factor_re + v)));
        }
    }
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
    if (stem->steps->real)
        weigh_into_lanes(in, stem, true, false);
    else if (stem->chirp)
        weigh_into_lanes(in, stem, false, true);
    else
        weigh_into_lanes(in, stem, false, false);
    for (size_t i = 0; i < stem->count; i++)
        (stem->steps[i].kind == SW_STEP_LEVEL ? KERNEL(level) : KERNEL(short_fft))(&stem->steps[i],
                                                                                   &stem->calls[i]);
    const sw_trees made = stem->calls[stem->count - 1].out;
    const size_t trees = stem->trees, nodes = out->step->keep, plane = out->plane;
    for (size_t k = 0; trees == 1 && k < nodes; k++)
        for (size_t part = 0; part < 2; part++)
            memcpy(out->trees + part * plane + k * sizeof(real),
                   made.base + k * CVEC + part * VECTOR, sizeof(real));
    for (size_t t = 0; trees > 1 && t < trees; t += REALS)
        for (size_t k = 0; k < nodes; k += REALS)
            for (size_t part = 0; part < 2; part++)
                nodes_into_lanes(
                    out->trees + (2 * t + part) * plane + k * sizeof(real), 2 * plane, trees - t,
                    made.base + k * made.pitch + t * COMPLEX + part * VECTOR, made.pitch);
}
