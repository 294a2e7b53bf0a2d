/* Vectors for one build of the kernels: SW_VECTOR_BYTES wide, of floats if SW_SINGLE. This is the
 * only file that names an instruction set; the rest is the compilers' generic vector arithmetic. */
#ifndef SW_SIMD_H
#define SW_SIMD_H

#include "platform/sizes.h"

#include <float.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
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
#if defined(__clang__) || defined(SW_CHECKED)
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 13")
#endif

/* Hides where an offset came from, or the compiler gives every array it indexes a pointer and an
 * addition of its own, and runs out of registers. */
#define OPAQUE(x) __asm__("" : "+r"(x))

/* Keeps a vector in a register, where the compiler would load it again for each use. */
#ifdef __x86_64__
#define HOLD(x) __asm__("" : "+v"(x))
#else
#define HOLD(x) (void)(x)
#endif

#if SW_VECTOR_BYTES > 16 || defined(__aarch64__)
#define FUSED true
#else
#define FUSED false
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
#define WIDTH ((size_t)REALS / 2)

typedef real vec __attribute__((vector_size(SW_VECTOR_BYTES)));
typedef real_bits bits __attribute__((vector_size(SW_VECTOR_BYTES)));

/* EACH(f) lists f(0), f(1), ... for every slot of a vector. */
#define EACH2(f, i) f(i), f((i) + 1)
#define EACH4(f, i) EACH2(f, i), EACH2(f, (i) + 2)
#define EACH8(f, i) EACH4(f, i), EACH4(f, (i) + 4)
#if REALS == 2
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
#define SLOT_SWAPPED(i) ((i) ^ 1)
#define SLOT_RE(i) ((i) & ~1)
#define SLOT_IM(i) ((i) | 1)
#define SLOT_REVERSED(i) ((i) ^ (REALS - 2))
#define SLOT_EVEN(i) (2 * (i))
#define SLOT_ODD(i) (2 * (i) + 1)
#define SLOT_SIGN(i) (1 - 2 * ((i)&1))

#ifdef __x86_64__
#if SW_VECTOR_BYTES == 64
#define X86(name) PASTE(PASTE(_mm512_, name), BY_PRECISION(_ps, _pd))
#elif SW_VECTOR_BYTES == 32
#define X86(name) PASTE(PASTE(_mm256_, name), BY_PRECISION(_ps, _pd))
#else
#define X86(name) PASTE(PASTE(_mm_, name), BY_PRECISION(_ps, _pd))
#endif
#endif

/* (1, -1) in every complex slot. */
#define PLUS_MINUS ((vec){EACH(SLOT_SIGN)})
#define ZERO ((vec){0})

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
INLINE void claim(const void *near, size_t offset)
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
    X86(maskstore)(to, (__m256i)slots_below(bytes / sizeof(real)), v);
#else
    for (size_t i = 0; i < REALS; i++)
        if (i < bytes / sizeof(real))
            ((real *)to)[i] = v[i];
#endif
}

INLINE void store_streaming(void *aligned, vec v)
{
#ifdef __x86_64__
    X86(stream)(aligned, v);
#else
    store(aligned, v);
#endif
}

INLINE void store_fence(void)
{
#ifdef __x86_64__
    _mm_sfence();
#endif
}

/* Loads no more than the `room` bytes left in a row. */
INLINE vec get(const void *from, size_t room)
{
    return room < VECTOR ? load_part(from, room) : load(from);
}

/* Stores as much of v as the `room` bytes left in its row hold. */
INLINE void put(void *to, vec v, size_t room, bool streaming)
{
    if (room < VECTOR)
        store_part(to, v, room);
    else if (streaming)
        store_streaming(to, v);
    else
        store(to, v);
}

/* The first `bytes` of v, which may be none or all. It suits loops in which they stay the same. */
INLINE void store_some(void *to, vec v, size_t bytes)
{
#if SW_VECTOR_BYTES == 64
    store_part(to, v, bytes);
#else
    if (bytes)
        put(to, v, bytes, false);
#endif
}

/* a * b + c, fused where the instruction set can. */
INLINE vec madd(vec a, vec b, vec c)
{
#if SW_VECTOR_BYTES > 16
    return X86(fmadd)(a, b, c);
#elif defined(__aarch64__)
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
    return (vec)((mask & (bits)if_set) | (~mask & (bits)if_clear));
}

/* b where either is NaN. */
INLINE vec maximum(vec a, vec b)
{
#ifdef __x86_64__
    return X86(max)(a, b);
#else
    return blend(a > b, a, b);
#endif
}

INLINE vec root(vec v)
{
#if defined(__x86_64__)
    return X86(sqrt)(v);
#elif defined(__aarch64__)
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
#elif defined(__x86_64__)
    return (unsigned)X86(movemask)((vec)(a >= b));
#else
    unsigned set = 0;
    for (size_t i = 0; i < REALS; i++)
        set |= (unsigned)(a[i] >= b[i]) << i;
    return set;
#endif
}

/* Exchanges real and imaginary parts. */
INLINE vec swap(vec v)
{
    return SHUFFLE(v, v, SLOT_SWAPPED);
}

INLINE vec reversed(vec v)
{
    return SHUFFLE(v, v, SLOT_REVERSED);
}

/* The conjugates, in reverse order. */
INLINE vec mirror(vec v)
{
    return reversed(v) * PLUS_MINUS;
}

/* x times a complex factor whose parts each fill both slots. */
INLINE vec times(vec x, vec re, vec im)
{
#if SW_VECTOR_BYTES > 16
    return X86(fmaddsub)(x, re, swap(x) * im);
#else
    return madd(x, re, swap(x) * (im * -PLUS_MINUS));
#endif
}

INLINE vec times_plus(vec x, vec re, vec im, vec addend)
{
#if SW_VECTOR_BYTES > 16
    return X86(fmaddsub)(x, re, X86(fmaddsub)(swap(x), im, addend));
#else
    return madd(x, re, madd(swap(x), im * -PLUS_MINUS, addend));
#endif
}

/* The same with the factor a quarter turn further: times -i. */
INLINE vec turned_plus(vec x, vec re, vec im, vec addend)
{
#if SW_VECTOR_BYTES > 16
    return X86(fmsubadd)(x, im, X86(fmsubadd)(swap(x), re, addend));
#else
    return times_plus(x, im, -re, addend);
#endif
}

/* Every value of x times the one complex number at w. */
INLINE vec times_one(vec x, const void *w)
{
    return times(x, splat(((const real *)w)[0]), splat(((const real *)w)[1]));
}

/* The parts of a vector of factors, as `times` takes them. */
INLINE void load_parts(const void *factors, vec *re, vec *im)
{
    const vec both = load(factors);
    *re = SHUFFLE(both, both, SLOT_RE);
    *im = SHUFFLE(both, both, SLOT_IM);
#if SW_VECTOR_BYTES > 16
    /* On x86 a load can duplicate by itself, if the compiler does not know it has the value. */
    OPAQUE(factors);
    *re = X86(BY_PRECISION(moveldup, movedup))(load(factors));
#if SW_SINGLE
    OPAQUE(factors);
    *im = X86(movehdup)(load(factors));
#endif
#endif
}

/* Each value of x times its own one of the vector at w. */
INLINE vec times_each(vec x, const void *w)
{
    vec re, im;
    load_parts(w, &re, &im);
    return times(x, re, im);
}

#endif
