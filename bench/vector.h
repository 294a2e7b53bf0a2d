/* The vectors of the peers' inner loops. The build defines SINGLE, and chooses the instruction set.
 */
#ifndef BENCH_VECTOR_H
#define BENCH_VECTOR_H

#include <stddef.h>
#include <stdint.h>

#if SINGLE
typedef float real;
typedef int32_t integer;
#define TYPED(name) name##_ps
#else
typedef double real;
typedef int64_t integer;
#define TYPED(name) name##_pd
#endif

#if defined(__AVX512F__)
#define VECTOR_BYTES 64
#define X86(name) TYPED(_mm512_##name)
#elif defined(__AVX2__)
#define VECTOR_BYTES 32
#define X86(name) TYPED(_mm256_##name)
#elif defined(__SSE2__)
#define VECTOR_BYTES 16
#define X86(name) TYPED(_mm_##name)
#else
#define VECTOR_BYTES 16
#endif

#ifdef X86
#include <immintrin.h>
#endif

typedef real vector __attribute__((vector_size(VECTOR_BYTES)));
typedef integer mask __attribute__((vector_size(VECTOR_BYTES)));

enum { LANES = VECTOR_BYTES / sizeof(real) };

/* Of each complex value. */
static inline vector swap_parts(vector v)
{
#if defined(X86) && SINGLE
    return X86(shuffle)(v, v, 0xb1);
#elif defined(X86)
    return X86(shuffle)(v, v, 0x55 & ((1 << LANES) - 1));
#else
    vector swapped;
    for (size_t lane = 0; lane < LANES; lane++)
        swapped[lane] = v[lane ^ 1];
    return swapped;
#endif
}

#endif
