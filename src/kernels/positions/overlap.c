/* From the samples of each window, on position lanes, to those of the array. */
#include "kernels/simd/build.h"

/* Lines are innermost, so that a load never follows a store that it only overlaps. */
INLINE void overlap_parts(sw_overlap o, bool imaginary)
{
    for (size_t j = o.window, shift = (j - 1) / o.hop, phase = (j - 1) % o.hop; j-- > 0;) {
        char *to = o.out + phase * o.phase_stride + shift * sizeof(real);
        const char *from = o.bundles + j * CVEC;
        for (size_t left = o.lines; left; left--, to += o.line_stride, from += o.window * CVEC) {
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

INLINE void divide_parts(sw_quotients q, size_t reals)
{
    const real *restrict reciprocals = q.reciprocals;
    for (size_t i = 0; i < q.count; i++)
        for (size_t part = 0; part < reals; part++)
            ((real *)((char *)q.out + i * q.out_stride))[part] =
                *(const real *)(q.sums + i * q.stride + part * q.imaginary) *
                (reciprocals[i * q.step] * (real)q.factor);
}

void KERNEL(divide)(const sw_quotients *quotients)
{
    if (quotients->imaginary)
        divide_parts(*quotients, 2);
    else
        divide_parts(*quotients, 1);
}
