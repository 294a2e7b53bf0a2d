/* Elementary functions of vectors, each within a few units in the last place. */
#ifndef SW_KERNELS_SIMD_FUNCTIONS_H
#define SW_KERNELS_SIMD_FUNCTIONS_H

#include "kernels/simd/build.h"

#include <math.h>

#define REAL_MIN BY_PRECISION(FLT_MIN, DBL_MIN)
#define REAL_MAX BY_PRECISION(FLT_MAX, DBL_MAX)
#define FRACTION_BITS (BY_PRECISION(FLT_MANT_DIG, DBL_MANT_DIG) - 1)

/* Below it, a power is short of digits. */
#define LOWEST_POWER (REAL_MIN * (real)((real_bits)1 << FRACTION_BITS))

/* What brings values back whose powers have left the range: a power of two, and its exponent. */
typedef struct rescue {
    vec gain, exponent;
} rescue;

INLINE rescue rescue_for(vec power)
{
    const real_bits by = BY_PRECISION(SW_GAIN_SINGLE, SW_GAIN_DOUBLE);
    const bits faint = LOWEST_POWER > power, loud = power > REAL_MAX;
    const bits step = (faint & by << FRACTION_BITS) - (loud & by << FRACTION_BITS);
    return (rescue){(vec)((bits)splat(1) + step),
                    blend(faint, splat((real)by), blend(loud, splat((real)-by), ZERO))};
}

/* first + scale (y/3 + y^2/5 + ...). Times x, that is atanh x for y = x^2 and atan x for y = -x^2,
 * scaled. */
INLINE vec odd_series(vec y, size_t terms, double scale, vec first)
{
    vec sum = splat((real)(scale / (double)(2 * terms - 1)));
    _Pragma("GCC unroll 20") for (size_t i = terms - 2; i > 0; i--) sum =
        madd(sum, y, splat((real)(scale / (double)(2 * i + 1))));
    return madd(sum, y, first);
}

/* For positive normal numbers; finite for smaller ones and 0. Its error is a part of 1, not of the
 * result. */
INLINE vec logarithm2(vec x)
{
    /* x = m * 2^e, with m between the roots of 1/2 and 2. */
    const bits above = (bits)x - (bits)splat((real)M_SQRT1_2);
    const vec m = (vec)((bits)x - (above & -((real_bits)1 << FRACTION_BITS)));
#if SW_SINGLE && (__GNUC__ >= 9 || defined(__clang__))
    const vec e = __builtin_convertvector(above >> FRACTION_BITS, vec);
#else
    /* Few instruction sets convert long integers, and older GCC no vectors, but this sum does it.
     */
    typedef BY_PRECISION(uint32_t, uint64_t) words __attribute__((vector_size(SW_VECTOR_BYTES)));
    const real whole = (real)((real_bits)1 << FRACTION_BITS);
    const words biased = ((words)above + (words)splat(2)) >> FRACTION_BITS;
    const vec e = (vec)(biased | (words)splat(whole)) - (whole + BY_PRECISION(128, 1024));
#endif
    const vec s = (m - 1) / (m + 1);
    return madd(s, odd_series(s * s, BY_PRECISION(4, 10), 2 * M_LOG2E, splat((real)(2 * M_LOG2E))),
                e);
}

/* Infinite from about the largest exponent on, and the least normal number below the smallest. */
INLINE vec exponential2(vec x)
{
    const real top = BY_PRECISION(FLT_MAX_EXP, DBL_MAX_EXP);
    const vec shifter = splat((real)(3 * ((real_bits)1 << (FRACTION_BITS - 1))));
    x = -maximum(-maximum(x, splat(2 - top)), splat(-top));
    /* The sum rounds x to an integer, and leaves that in its last bits. */
    const vec shifted = x + shifter, rest = (x - (shifted - shifter)) * (real)M_LN2;
    vec sum = splat(1);
    _Pragma("GCC unroll 20") for (size_t i = BY_PRECISION(7, 13); i > 0; i--) sum =
        madd(sum, rest * (real)(1.0 / (double)i), splat(1));
    return sum * (vec)(((bits)shifted - (bits)shifter + (real_bits)(top - 1)) << FRACTION_BITS);
}

/* For values whose power is a normal number, or 0. */
INLINE vec angle_of(parts z)
{
    const bits sign = SIGN_BIT;
    vec x = (vec)((bits)z.re & ~sign), y = (vec)((bits)z.im & ~sign);
    bits steep = y > x;
    vec large = blend(steep, y, x), small = blend(steep, x, y);
    /* Beyond tan(pi/8) the series is slow, so measure from the diagonal there. */
    bits diagonal = small > large * (real)(M_SQRT2 - 1);
    vec t = blend(diagonal, small - large, small) /
            maximum(blend(diagonal, small + large, large), splat(REAL_MIN));
    vec angle = madd(t, odd_series(-(t * t), BY_PRECISION(9, 20), 1, ZERO), t);
    angle += blend(diagonal, splat((real)M_PI_4), ZERO);
    angle = blend(steep, (real)M_PI_2 - angle, angle);
    angle = blend(z.re < 0, (real)M_PI - angle, angle);
    return (vec)((bits)angle | ((bits)z.im & sign));
}

#endif
