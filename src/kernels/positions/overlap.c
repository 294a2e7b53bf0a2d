/* From the samples of each window, on position lanes, to those of the array. */
#include "kernels/simd/build.h"

/* Lines are innermost, so that a load never follows a store that it only overlaps. */
INLINE void overlap_parts(sw_overlap o, bool imaginary)
{
    for (size_t j = o.window, shift = (j - 1) / o.hop, phase = (j - 1) % o.hop; j-- > 0;) {
        char *to = o.out + phase * o.phase_stride + shift * sizeof(real);
        const char *from = o.bundles + j * o.pitch;
        for (size_t left = o.lines; left; left--, to += o.line_stride, from += o.window * o.pitch) {
            store(to, load(to) + load(from));
            if (imaginary)
                store(to + o.imaginary, load(to + o.imaginary) + load(from + VECTOR));
        }
        shift -= !phase;
        phase = (phase ? phase : o.hop) - 1;
    }
}

void KERNEL(overlap)(const sw_overlap *overlap)
{
    if (overlap->imaginary)
        overlap_parts(*overlap, true);
    else
        overlap_parts(*overlap, false);
}

/* Reals `low` on of each lane, where those from `reals` on may be anything. */
INLINE void unweave_square(sw_unweave u, size_t low, size_t reals, size_t each)
{
    const char *in = u.in + low / each * u.stride + (REALS % each ? low % each * u.imaginary : 0);
    vec x[REALS];
    UNROLLED
    for (size_t i = 0; i < REALS; i++)
        x[i] = i < reals ? load(in + i / each * u.stride + i % each * u.imaginary) : ZERO;
    transpose(x, REALS, 1);
    UNROLLED
    for (size_t l = 0; l < REALS; l++)
        store(u.out + l * u.lane_stride + low * sizeof(real), x[l]);
}

/* The last square overlaps the one before. */
INLINE void unweave_parts(sw_unweave u, size_t each)
{
    const size_t reals = u.count * each;
    for (; u.blocks; u.blocks--, u.in += VECTOR, u.out += REALS * u.lane_stride) {
        if (reals < REALS)
            unweave_square(u, 0, reals, each);
        for (size_t low = 0; reals >= REALS && low < reals; low += REALS)
            unweave_square(u, sw_min(low, reals - REALS), REALS, each);
    }
}

void KERNEL(unweave)(const sw_unweave *unweave)
{
    if (unweave->imaginary)
        unweave_parts(*unweave, 2);
    else
        unweave_parts(*unweave, 1);
}

void KERNEL(divide)(const sw_quotients *quotients)
{
    const sw_quotients q = *quotients;
    const real *sums = q.sums, *reciprocals = q.reciprocals, factor = (real)q.factor;
    const size_t reals = q.count * q.parts;
    if (q.stride == q.parts * sizeof(real) && reals >= REALS) {
        for (size_t low = 0; low < reals; low += REALS) {
            const size_t i = sw_min(low, reals - REALS);
            store(q.out + i * sizeof(real), load(sums + i) * (load(reciprocals + i) * factor));
        }
        return;
    }
    for (size_t j = 0, i = 0; j < q.count; j++)
        for (size_t part = 0; part < q.parts; part++, i++)
            ((real *)(q.out + j * q.stride))[part] = sums[i] * (reciprocals[i] * factor);
}
