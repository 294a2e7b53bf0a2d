/* Work across the lanes of a vector. The result of a reduction is in every lane. */
#ifndef SW_KERNELS_SIMD_LANES_H
#define SW_KERNELS_SIMD_LANES_H

#include "kernels/simd/cvec.h"

#define SLOT_ACROSS1(i) (((i) ^ 1) % REALS)
#define SLOT_ACROSS2(i) (((i) ^ 2) % REALS)
#define SLOT_ACROSS4(i) (((i) ^ 4) % REALS)
#define SLOT_ACROSS8(i) (((i) ^ 8) % REALS)

INLINE vec largest_lane(vec x)
{
    x = REALS > 8 ? maximum(x, SHUFFLE(x, x, SLOT_ACROSS8)) : x;
    x = REALS > 4 ? maximum(x, SHUFFLE(x, x, SLOT_ACROSS4)) : x;
    x = REALS > 2 ? maximum(x, SHUFFLE(x, x, SLOT_ACROSS2)) : x;
    return maximum(x, SHUFFLE(x, x, SLOT_ACROSS1));
}

INLINE vec sum_of_lanes(vec x)
{
    x = REALS > 8 ? x + SHUFFLE(x, x, SLOT_ACROSS8) : x;
    x = REALS > 4 ? x + SHUFFLE(x, x, SLOT_ACROSS4) : x;
    x = REALS > 2 ? x + SHUFFLE(x, x, SLOT_ACROSS2) : x;
    return x + SHUFFLE(x, x, SLOT_ACROSS1);
}

/* AVX2 is slow to move values between the halves of a vector. So the parts are separated within
 * blocks, which leaves the values out of order, and only the results are put back in order. */
#define PARTS_BLOCK (SW_VECTOR_BYTES == 32 ? REALS / 2 : REALS)
#define BLOCK_PAIRS (PARTS_BLOCK / 2)
#define SLOT_FIRST_PART(i)                                                                         \
    ((i) % PARTS_BLOCK / BLOCK_PAIRS * REALS + (i) / PARTS_BLOCK * PARTS_BLOCK +                   \
     (i) % BLOCK_PAIRS * 2)
#define SLOT_SECOND_PART(i) (SLOT_FIRST_PART(i) + 1)
#define SLOT_ORDERED(i)                                                                            \
    ((i) % (REALS / 2) / BLOCK_PAIRS * PARTS_BLOCK + (i) / (REALS / 2) * BLOCK_PAIRS +             \
     (i) % BLOCK_PAIRS)

INLINE parts separate(vec low, vec high)
{
    return (parts){SHUFFLE(low, high, SLOT_FIRST_PART), SHUFFLE(low, high, SLOT_SECOND_PART)};
}

INLINE vec in_order(vec separated)
{
    return SHUFFLE(separated, separated, SLOT_ORDERED);
}

typedef double doubles __attribute__((vector_size(SW_VECTOR_BYTES)));
#define DOUBLES (VECTOR / sizeof(double))

/* As many lanes as that, from lane `first` on, which is a multiple of it. */
INLINE doubles widened(vec x, size_t first)
{
#if SW_SINGLE && SW_VECTOR_BYTES == 64
    return _mm512_cvtps_pd(first ? _mm512_extractf32x8_ps(x, 1) : _mm512_castps512_ps256(x));
#elif SW_SINGLE && SW_VECTOR_BYTES == 32
    return _mm256_cvtps_pd(first ? _mm256_extractf128_ps(x, 1) : _mm256_castps256_ps128(x));
#elif SW_SINGLE && defined(ON_X86)
    return _mm_cvtps_pd(first ? _mm_movehl_ps(x, x) : (__m128)x);
#elif SW_SINGLE
    return (doubles){x[first], x[first + 1]};
#else
    (void)first;
    return x;
#endif
}

#endif
