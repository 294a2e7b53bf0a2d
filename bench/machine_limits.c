#include "machine_limits.h"

#include "support.h"

#include <stdint.h>
#include <string.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

#define CHAINS 12
#define ROUNDS 10000000

/* One loop of each kind for a vector type. The fill writes no zeros, as spectra have none: a Zen 5
 * moves a line that is half zeros 1.6 times as fast as any other. */
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are an attribute and a type
#define BITS(vector) __typeof__((vector){0} < (vector){0})
#define LOOPS(name, isa, vector, stream)                                                           \
    isa static void fill_##name(char *start, const char *end)                                      \
    {                                                                                              \
        for (; start < end; start += sizeof(vector))                                               \
            stream((double *)start, (vector){0} + 0.1);                                            \
    }                                                                                              \
    isa static void read_##name(const char *start, const char *end)                                \
    {                                                                                              \
        vector sum = {0};                                                                          \
        for (; start < end; start += CACHE_LINE)                                                   \
            for (size_t i = 0; i < CACHE_LINE / sizeof(vector); i++)                               \
                sum = (vector)((BITS(vector))sum ^ (BITS(vector))((const vector *)start)[i]);      \
        memcpy(&kept, &sum, sizeof sum);                                                           \
    }                                                                                              \
    isa static void spin_##name(double factor)                                                     \
    {                                                                                              \
        vector x[CHAINS], sum = {0};                                                               \
        for (int c = 0; c < CHAINS; c++)                                                           \
            x[c] = sum + (double)c;                                                                \
        for (int i = 0; i < ROUNDS; i++)                                                           \
            for (int c = 0; c < CHAINS; c++)                                                       \
                x[c] += factor;                                                                    \
        for (int c = 0; c < CHAINS; c++)                                                           \
            sum += x[c];                                                                           \
        memcpy(&kept, &sum, sizeof sum);                                                           \
    }

// NOLINTEND(bugprone-macro-parentheses)

/* Keeps every slot of the sums alive. */
_Thread_local double kept[8];

#ifdef __x86_64__
LOOPS(avx512, __attribute__((target("avx512f"))), __m512d, _mm512_stream_pd)
LOOPS(avx, __attribute__((target("avx"))), __m256d, _mm256_stream_pd)
LOOPS(base, , __m128d, _mm_stream_pd)
#define WIDEST(loop)                                                                               \
    (__builtin_cpu_supports("avx512f") ? loop##_avx512                                             \
     : __builtin_cpu_supports("avx")   ? loop##_avx                                                \
                                       : loop##_base)
#else
typedef double pair __attribute__((vector_size(16)));
#define PLAIN_STORE(to, value) (*(pair *)(to) = (value))
LOOPS(base, , pair, PLAIN_STORE)
#define WIDEST(loop) loop##_base
#endif

void streaming_fill(void *out, size_t bytes, size_t threads)
{
    const size_t head = smaller(-(uintptr_t)out % CACHE_LINE, bytes),
                 lines = (bytes - head) / CACHE_LINE;
    char *first = (char *)out + head;
#pragma omp parallel for num_threads((int)threads)
    for (size_t t = 0; t < threads; t++) {
        WIDEST(fill)
        (first + share(lines, t, threads) * CACHE_LINE,
         first + share(lines, t + 1, threads) * CACHE_LINE);
#ifdef __x86_64__
        _mm_sfence();
#endif
    }
}

void read_once(const void *in, size_t bytes, size_t threads)
{
    const char *first = in;
    const size_t lines = bytes / CACHE_LINE;
#pragma omp parallel for num_threads((int)threads)
    for (size_t t = 0; t < threads; t++) {
        WIDEST(read)
        (first + share(lines, t, threads) * CACHE_LINE,
         first + share(lines, t + 1, threads) * CACHE_LINE);
    }
}

void register_loop(size_t threads)
{
    volatile double step = 0.5;
#pragma omp parallel for num_threads((int)threads)
    for (size_t t = 0; t < threads; t++)
        WIDEST(spin)(step);
}
