/* A cvec is WIDTH complex values in registers. Where SW_POSITIONS is set it is a bundle, with the
 * parts in two vectors; elsewhere it is one vector with the parts interleaved. Kernels that use
 * only what both halves of this file define are compiled for both. */
#ifndef SW_KERNELS_SIMD_CVEC_H
#define SW_KERNELS_SIMD_CVEC_H

#include "kernels/simd/simd.h"

typedef struct parts {
    vec re, im;
} parts;

/* The parts of a complex factor, each spread over the slots that it multiplies. */
INLINE parts factor_at(const void *w)
{
    return (parts){splat(((const real *)w)[0]), splat(((const real *)w)[1])};
}

INLINE vec power_of(parts z)
{
    return madd(z.re, z.re, z.im * z.im);
}

#if SW_POSITIONS

typedef parts cvec;
#define WIDTH ((size_t)REALS)
#define CZERO ((cvec){ZERO, ZERO})
#define EACH_PART(f, ...) ((cvec){f(re, __VA_ARGS__), f(im, __VA_ARGS__)})
#define PART(x, part) (x).part
#define CHOLD(x)                                                                                   \
    __extension__({                                                                                \
        HOLD((x).re);                                                                              \
        HOLD((x).im);                                                                              \
    })

INLINE cvec cload(const char *from)
{
    return (cvec){load(from), load(from + VECTOR)};
}

INLINE void cstore(char *to, cvec x)
{
    store(to, x.re);
    store(to + VECTOR, x.im);
}

/* Rows are whole bundles, and never streamed. */
INLINE cvec get(const char *from, size_t room)
{
    (void)room;
    return cload(from);
}

INLINE void put(char *to, cvec x, size_t room, bool streaming)
{
    (void)room;
    (void)streaming;
    cstore(to, x);
}

INLINE void put_power(char *to, cvec x)
{
    store(to, power_of(x));
}

INLINE cvec conjugate(cvec x)
{
    return (cvec){x.re, -x.im};
}

/* A DFT between two exchanges of the parts is the inverse one. */
INLINE cvec exchanged(cvec x)
{
    return (cvec){x.im, x.re};
}

INLINE cvec less_i(cvec a, cvec b)
{
    return (cvec){a.re + b.im, a.im - b.re};
}

INLINE cvec plus_i(cvec a, cvec b)
{
    return (cvec){a.re - b.im, a.im + b.re};
}

INLINE cvec times(cvec x, parts w)
{
    return (cvec){msub(x.im, w.im, x.re * w.re), madd(x.re, w.im, x.im * w.re)};
}

INLINE cvec times_plus(cvec x, parts w, cvec a)
{
    return (cvec){madd(x.re, w.re, msub(x.im, w.im, a.re)),
                  madd(x.im, w.re, madd(x.re, w.im, a.im))};
}

INLINE cvec turned_plus(cvec x, parts w, cvec a)
{
    return (cvec){madd(x.re, w.im, madd(x.im, w.re, a.re)),
                  madd(x.im, w.im, msub(x.re, w.re, a.im))};
}

#else

typedef vec cvec;
#define WIDTH ((size_t)REALS / 2)
#define CZERO ZERO
#define EACH_PART(f, ...) f(both, __VA_ARGS__)
#define PART(x, part) (x)
#define CHOLD(x) HOLD(x)

#define SLOT_SWAPPED(i) ((i) ^ 1)
#define SLOT_RE(i) ((i) & ~1)
#define SLOT_IM(i) ((i) | 1)
#define SLOT_REVERSED(i) ((i) ^ (REALS - 2))
#define SLOT_HALVED(i) ((i) / 2)
#define SLOT_SIGN(i) (1 - 2 * ((i)&1))
#define PLUS_MINUS ((vec){EACH(SLOT_SIGN)})

INLINE cvec cload(const char *from)
{
    return load(from);
}

INLINE void cstore(char *to, cvec x)
{
    store(to, x);
}

/* Loads no more than the `room` bytes left in a row. */
INLINE cvec get(const char *from, size_t room)
{
    return room < VECTOR ? load_part(from, room) : load(from);
}

/* Stores as much of x as the `room` bytes left in its row hold. */
INLINE void put(char *to, cvec x, size_t room, bool streaming)
{
    if (room < VECTOR)
        store_part(to, x, room);
    else if (streaming)
        store_streaming(to, x);
    else
        store(to, x);
}

/* Only bundles are asked for their powers. */
#define put_power(to, x) ((void)(to), (void)(x))

/* Exchanges real and imaginary parts. */
INLINE cvec swap(cvec x)
{
    return SHUFFLE(x, x, SLOT_SWAPPED);
}

INLINE cvec reversed(cvec x)
{
    return SHUFFLE(x, x, SLOT_REVERSED);
}

/* The first WIDTH reals, each in both parts of a value. */
INLINE cvec in_both_parts(vec x)
{
    return SHUFFLE(x, x, SLOT_HALVED);
}

INLINE cvec conjugate(cvec x)
{
    return x * PLUS_MINUS;
}

/* a - i b */
INLINE cvec less_i(cvec a, cvec b)
{
    return madd(swap(b), PLUS_MINUS, a);
}

/* a + i b */
INLINE cvec plus_i(cvec a, cvec b)
{
    return msub(swap(b), PLUS_MINUS, a);
}

INLINE cvec times(cvec x, parts w)
{
#if SW_VECTOR_BYTES > 16
    return X86(fmaddsub)(x, w.re, swap(x) * w.im);
#else
    return madd(x, w.re, swap(x) * (w.im * -PLUS_MINUS));
#endif
}

/* a + w x */
INLINE cvec times_plus(cvec x, parts w, cvec a)
{
#if SW_VECTOR_BYTES > 16
    return X86(fmaddsub)(x, w.re, X86(fmaddsub)(swap(x), w.im, a));
#else
    return madd(x, w.re, madd(swap(x), w.im * -PLUS_MINUS, a));
#endif
}

/* a - i w x */
INLINE cvec turned_plus(cvec x, parts w, cvec a)
{
#if SW_VECTOR_BYTES > 16
    return X86(fmsubadd)(x, w.im, X86(fmsubadd)(swap(x), w.re, a));
#else
    return times_plus(x, (parts){w.im, -w.re}, a);
#endif
}

/* A factor of its own for each value. */
INLINE parts factors_at(const void *w)
{
    const vec both = load(w);
    parts spread = {SHUFFLE(both, both, SLOT_RE), SHUFFLE(both, both, SLOT_IM)};
#if SW_VECTOR_BYTES > 16
    /* On x86 a load can duplicate by itself, if the compiler does not know it has the value. */
    OPAQUE(w);
    spread.re = X86(BY_PRECISION(moveldup, movedup))(load(w));
#if SW_SINGLE
    OPAQUE(w);
    spread.im = X86(movehdup)(load(w));
#endif
#endif
    return spread;
}

#endif

#define CVEC sizeof(cvec)

#define SUM_OF(part, a, b) (PART(a, part) + PART(b, part))
#define DIFFERENCE_OF(part, a, b) (PART(a, part) - PART(b, part))
#define NEGATION_OF(part, x) (-PART(x, part))
#define MULTIPLE_OF(part, x, s) (PART(x, part) * (s))
#define FUSED_OF(part, f, x, s, a) f(PART(x, part), s, PART(a, part))

INLINE cvec cadd(cvec a, cvec b)
{
    return EACH_PART(SUM_OF, a, b);
}

INLINE cvec csub(cvec a, cvec b)
{
    return EACH_PART(DIFFERENCE_OF, a, b);
}

INLINE cvec negated(cvec x)
{
    return EACH_PART(NEGATION_OF, x);
}

/* The next three have a real factor s: s x, a + s x and a - s x. */
INLINE cvec scaled(cvec x, vec s)
{
    return EACH_PART(MULTIPLE_OF, x, s);
}

INLINE cvec cmadd(cvec x, vec s, cvec a)
{
    return EACH_PART(FUSED_OF, madd, x, s, a);
}

INLINE cvec cmsub(cvec x, vec s, cvec a)
{
    return EACH_PART(FUSED_OF, msub, x, s, a);
}

#endif
