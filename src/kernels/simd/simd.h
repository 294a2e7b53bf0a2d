/* Vectors of reals for one build of the kernels: SW_VECTOR_BYTES wide, of floats if SW_SINGLE. Only
 * the files in this folder name an instruction set; the rest is the compilers' generic arithmetic.
 */
#ifndef SW_KERNELS_SIMD_SIMD_H
#define SW_KERNELS_SIMD_SIMD_H

#include "platform/sizes.h"

#include <float.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The vectors of lone windows have one real, and no instructions of their own. */
#if SW_VECTOR_BYTES >= 16 && defined(__x86_64__)
#define ON_X86
#include <immintrin.h>
#elif SW_VECTOR_BYTES >= 16 && defined(__aarch64__)
#define ON_NEON
#include <arm_neon.h>
#endif

/* Kernels get their speed from being inlined with constant arguments. Checked builds gain nothing
 * from that, and would take minutes to compile. UNROLLED marks the loops whose count is then a
 * small constant, so that their arrays can live in registers; clang needs no telling. */
#if defined(__OPTIMIZE__) && !defined(SW_CHECKED)
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif
#if defined(__clang__) || defined(SW_CHECKED) || !defined(__OPTIMIZE__)
#define UNROLLED
#define UNROLLED_A_LITTLE
#else
#define UNROLLED _Pragma("GCC unroll 16")
#define UNROLLED_A_LITTLE _Pragma("GCC unroll 2")
#endif

/* Hides where an offset came from, or the compiler gives every array it indexes a pointer and an
 * addition of its own, and runs out of registers. */
#define OPAQUE(x) __asm__("" : "+r"(x))

/* Keeps a vector in a register, where the compiler would load it again for each use. */
#ifdef ON_X86
#define HOLD(x) __asm__("" : "+v"(x))
#else
#define HOLD(x) (void)(x)
#endif

#if SW_VECTOR_BYTES > 16 || defined(ON_NEON)
#define HAS_FMA true
#else
#define HAS_FMA false
#endif

#define PASTE_(a, b) a##b
#define PASTE(a, b) PASTE_(a, b)

#if SW_SINGLE
typedef float real;
typedef int32_t real_bits;
#define REALS (SW_VECTOR_BYTES / 4)
#define BY_PRECISION(single, double_) single
#else
typedef double real;
typedef int64_t real_bits;
#define REALS (SW_VECTOR_BYTES / 8)
#define BY_PRECISION(single, double_) double_
#endif

#define VECTOR ((size_t)SW_VECTOR_BYTES)
#define COMPLEX (2 * sizeof(real))

typedef real vec __attribute__((vector_size(SW_VECTOR_BYTES)));
typedef real_bits bits __attribute__((vector_size(SW_VECTOR_BYTES)));

/* EACH(f) lists f(0), f(1), ... for every slot of a vector. */
#define EACH2(f, i) f(i), f((i) + 1)
#define EACH4(f, i) EACH2(f, i), EACH2(f, (i) + 2)
#define EACH8(f, i) EACH4(f, i), EACH4(f, (i) + 4)
#if REALS == 1
#define EACH(f) f(0)
#elif REALS == 2
#define EACH(f) EACH2(f, 0)
#elif REALS == 4
#define EACH(f) EACH4(f, 0)
#elif REALS == 8
#define EACH(f) EACH8(f, 0)
#else
#define EACH(f) EACH8(f, 0), EACH8(f, 8)
#endif

#ifdef __clang__
#define SHUFFLE(a, b, f) __builtin_shufflevector(a, b, EACH(f))
#else
#define SHUFFLE(a, b, f) __builtin_shuffle(a, b, (bits){EACH(f)})
#endif

#define SLOT_SAME(i) (i)

#ifdef ON_X86
#if SW_VECTOR_BYTES == 64
#define X86(name) PASTE(PASTE(_mm512_, name), BY_PRECISION(_ps, _pd))
#elif SW_VECTOR_BYTES == 32
#define X86(name) PASTE(PASTE(_mm256_, name), BY_PRECISION(_ps, _pd))
#else
#define X86(name) PASTE(PASTE(_mm_, name), BY_PRECISION(_ps, _pd))
#endif
#endif

#define ZERO ((vec){0})
#define SIGN_BIT ((bits)splat((real)-0.0))

INLINE vec splat(real x)
{
    return x - ZERO;
}

INLINE vec load(const void *from)
{
    vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

INLINE void store(void *to, vec v)
{
    memcpy(to, &v, sizeof v);
}

/* Into the level-2 cache. The address need not be valid. */
INLINE void prefetch(const void *near, ptrdiff_t offset)
{
    __builtin_prefetch(sw_displaced(near, offset), 0, 2);
}

/* Into the level-1 cache, for a store that is to come. */
INLINE void prefetch_for_store(const void *near, size_t offset)
{
    __builtin_prefetch(sw_displaced(near, (ptrdiff_t)offset), 1, 3);
}

INLINE bits slots_below(size_t count)
{
    return (bits){EACH(SLOT_SAME)} < (real_bits)count;
}

/* The first `bytes` of a vector, at most all of it; the rest is zero. */
INLINE vec load_part(const void *from, size_t bytes)
{
#if SW_VECTOR_BYTES == 64
    return X86(maskz_loadu)((1U << bytes / sizeof(real)) - 1, from);
#elif SW_VECTOR_BYTES == 32
    return X86(maskload)(from, (__m256i)slots_below(bytes / sizeof(real)));
#else
    vec v = ZERO;
    for (size_t i = 0; i < bytes / sizeof(real); i++)
        v[i] = ((const real *)from)[i];
    return v;
#endif
}

INLINE void store_part(void *to, vec v, size_t bytes)
{
#if SW_VECTOR_BYTES == 64
    X86(mask_storeu)(to, (1U << bytes / sizeof(real)) - 1, v);
#elif SW_VECTOR_BYTES == 32
    /* On AMD's processors a masked store takes longer than these tests and stores together. */
    char *at = to;
    __m128 rest = _mm256_castps256_ps128((__m256)v);
    if (bytes >= 16) {
        _mm_storeu_ps((float *)at, rest);
        rest = _mm256_extractf128_ps((__m256)v, 1);
        at += 16;
    }
    if (bytes & 8) {
        _mm_storel_epi64((__m128i *)at, (__m128i)rest);
        rest = _mm_movehl_ps(rest, rest);
        at += 8;
    }
    if (SW_SINGLE && bytes & 4)
        _mm_store_ss((float *)at, rest);
    if (bytes == VECTOR)
        _mm_storeu_ps((float *)at, rest);
#else
    for (size_t i = 0; i < REALS; i++)
        if (i < bytes / sizeof(real))
            ((real *)to)[i] = v[i];
#endif
}

INLINE void store_streaming(void *aligned, vec v)
{
#ifdef ON_X86
    X86(stream)(aligned, v);
#else
    store(aligned, v);
#endif
}

INLINE void store_fence(void)
{
#ifdef ON_X86
    _mm_sfence();
#endif
}

/* a * b + c, fused where the instruction set can. */
INLINE vec madd(vec a, vec b, vec c)
{
#if SW_VECTOR_BYTES > 16
    return X86(fmadd)(a, b, c);
#elif defined(ON_NEON)
    return BY_PRECISION(vfmaq_f32, vfmaq_f64)(c, a, b);
#else
    return a * b + c;
#endif
}

/* c - a * b */
INLINE vec msub(vec a, vec b, vec c)
{
#if SW_VECTOR_BYTES > 16
    return X86(fnmadd)(a, b, c);
#else
    return madd(-a, b, c);
#endif
}

INLINE vec blend(bits mask, vec if_set, vec if_clear)
{
#if SW_VECTOR_BYTES == 32
    return X86(blendv)(if_clear, if_set, (vec)mask);
#else
    return (vec)((mask & (bits)if_set) | (~mask & (bits)if_clear));
#endif
}

/* b where either is NaN. */
INLINE vec maximum(vec a, vec b)
{
#ifdef ON_X86
    return X86(max)(a, b);
#else
    return blend(a > b, a, b);
#endif
}

/* b where either is NaN. */
INLINE vec minimum(vec a, vec b)
{
#ifdef ON_X86
    return X86(min)(a, b);
#else
    return blend(b > a, a, b);
#endif
}

INLINE vec absolute(vec x)
{
    return (vec)((bits)x & ~SIGN_BIT);
}

/* x where a > b, and y elsewhere. */
INLINE vec where_greater(vec a, vec b, vec x, vec y)
{
#if SW_VECTOR_BYTES == 64
    return X86(mask_mov)(y, BY_PRECISION(_mm512_cmp_ps_mask, _mm512_cmp_pd_mask)(a, b, _CMP_GT_OQ),
                         x);
#else
    return blend(a > b, x, y);
#endif
}

INLINE vec root(vec v)
{
#if defined(ON_X86)
    return X86(sqrt)(v);
#elif defined(ON_NEON)
    return BY_PRECISION(vsqrtq_f32, vsqrtq_f64)(v);
#else
    for (size_t i = 0; i < REALS; i++)
        v[i] = BY_PRECISION(__builtin_sqrtf, __builtin_sqrt)(v[i]);
    return v;
#endif
}

/* Bit i is set if slot i of a is at least that of b. */
INLINE unsigned at_least(vec a, vec b)
{
#if SW_VECTOR_BYTES == 64
    return BY_PRECISION(_mm512_cmp_ps_mask, _mm512_cmp_pd_mask)(a, b, _CMP_GE_OQ);
#elif defined(ON_X86)
    return (unsigned)X86(movemask)((vec)(a >= b));
#else
    unsigned set = 0;
    for (size_t i = 0; i < REALS; i++)
        set |= (unsigned)(a[i] >= b[i]) << i;
    return set;
#endif
}

INLINE bool any(bits mask)
{
#if SW_VECTOR_BYTES == 64
    return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask);
#elif defined(ON_X86)
    return X86(movemask)((vec)mask);
#else
    real_bits all = 0;
    for (size_t i = 0; i < REALS; i++)
        all |= mask[i];
    return all;
#endif
}

/* For numbers that are equal only if their bits are. Integer units have the time to spare. */
INLINE bits same_bits(vec a, vec b)
{
    return SW_VECTOR_BYTES > 16 ? (bits)a == (bits)b : a == b;
}

/* These exchange the blocks of `size` reals that lie off the diagonal of two vectors. */
#define LOW(size, i) ((i) & (size) ? REALS + (i) - (size) : (i))
#define HIGH(size, i) ((i) & (size) ? REALS + (i) : ((i) + (size)) % REALS)
#define LOW1(i) LOW(1, i)
#define LOW2(i) LOW(2, i)
#define LOW4(i) LOW(4, i)
#define LOW8(i) LOW(8, i)
#define HIGH1(i) HIGH(1, i)
#define HIGH2(i) HIGH(2, i)
#define HIGH4(i) HIGH(4, i)
#define HIGH8(i) HIGH(8, i)

/* Within each four reals, the first or second halves of two vectors in turn. */
#define ZIP_LOW(i) ((i) / 4 * 4 + (i) % 4 / 2 + (i) % 2 * REALS)
#define ZIP_HIGH(i) (ZIP_LOW(i) + 2)

/* One round of a transposition, between the vectors that are `apart`. */
INLINE void exchange_blocks(vec *x, size_t count, size_t size, size_t apart)
{
    UNROLLED
    for (size_t pair = 0; pair < count / 2; pair++) {
        const size_t i = pair / apart * 2 * apart + pair % apart;
        const vec a = x[i], b = x[i + apart];
        x[i] = size == 1   ? SHUFFLE(a, b, LOW1)
               : size == 2 ? SHUFFLE(a, b, LOW2)
               : size == 4 ? SHUFFLE(a, b, LOW4)
                           : SHUFFLE(a, b, LOW8);
        x[i + apart] = size == 1   ? SHUFFLE(a, b, HIGH1)
                       : size == 2 ? SHUFFLE(a, b, HIGH2)
                       : size == 4 ? SHUFFLE(a, b, HIGH4)
                                   : SHUFFLE(a, b, HIGH8);
    }
}

/* The first two rounds for floats. Exchanging single ones takes x86 two instructions, a zip one. */
INLINE void transpose_four(vec *x)
{
#if REALS >= 4
    const vec low[] = {SHUFFLE(x[0], x[1], ZIP_LOW), SHUFFLE(x[2], x[3], ZIP_LOW)};
    const vec high[] = {SHUFFLE(x[0], x[1], ZIP_HIGH), SHUFFLE(x[2], x[3], ZIP_HIGH)};
    x[0] = SHUFFLE(low[0], low[1], LOW2);
    x[1] = SHUFFLE(low[0], low[1], HIGH2);
    x[2] = SHUFFLE(high[0], high[1], LOW2);
    x[3] = SHUFFLE(high[0], high[1], HIGH2);
#else
    (void)x;
#endif
}

/* Transposes the squares of `side` reals in x, whose entries are `unit` reals long: 1 or 2. */
INLINE void transpose_within(vec *x, size_t count, size_t unit, size_t side)
{
    if (unit == 1 && side >= 2 && !SW_SINGLE)
        exchange_blocks(x, count, 1, 1);
    if (unit == 1 && SW_SINGLE && side >= 4) {
        UNROLLED
        for (size_t i = 0; i < count; i += 4)
            transpose_four(x + i);
    } else if (side >= 4) {
        exchange_blocks(x, count, 2, 2 / unit);
    }
    if (side >= 8)
        exchange_blocks(x, count, 4, 4 / unit);
    if (side >= 16)
        exchange_blocks(x, count, 8, 8 / unit);
}

/* Transposes each square of vectors in x, whose entries are `unit` reals long. */
INLINE void transpose(vec *x, size_t count, size_t unit)
{
    transpose_within(x, count, unit, REALS);
}

/* The transpose of the square whose vector i is at from + offsets[i]. AVX2 is slow to move values
 * between the halves of a vector, so there the loads do that. */
INLINE void load_transposed(vec *x, const char *from, const size_t *offsets)
{
#if SW_VECTOR_BYTES == 32
    UNROLLED
    for (size_t i = 0; i < REALS; i++) {
        const char *half = from + i / (REALS / 2) * (VECTOR / 2);
        const size_t row = i % (REALS / 2);
        x[i] = (vec)_mm256_loadu2_m128((const float *)(half + offsets[row + REALS / 2]),
                                       (const float *)(half + offsets[row]));
    }
    transpose_within(x, REALS, 1, REALS / 2);
#else
    UNROLLED
    for (size_t i = 0; i < REALS; i++)
        x[i] = load(from + offsets[i]);
    transpose(x, REALS, 1);
#endif
}

#endif
