/* The build defines NAME and SINGLE, and chooses the instruction set. */
#include "recursion_loop.h"

#include "vector.h"

#include <string.h>

/* Each bin waits for its own last value, so this many vectors are in flight, in registers. */
#define MOST_CHAINS 9

static vector repeat_pair(const real *pair)
{
#if SINGLE
    typedef uint64_t pairs __attribute__((vector_size(VECTOR_BYTES)));
    uint64_t both;
    memcpy(&both, pair, sizeof both);
    return (vector)((pairs){0} + both);
#else
    /* Set lane by lane, the vector would go through memory and stall. */
    mask real_parts;
    for (size_t lane = 0; lane < LANES; lane++)
        real_parts[lane] = lane % 2 ? 0 : -1;
    const mask re = (mask)(pair[0] - (vector){0}), im = (mask)(pair[1] - (vector){0});
    return (vector)((real_parts & re) | (~real_parts & im));
#endif
}

__attribute__((always_inline)) static inline void run_chains(const recursion_state *s, size_t first,
                                                             size_t chains, const real *changes,
                                                             size_t count, vector *restrict out)
{
    const size_t pitch = s->bytes / sizeof(vector);
    const vector *restrict cosines = (const vector *)s->cosines + first, *restrict sines =
                                                                             (const vector *)
                                                                                 s->sines +
                                                                             first;
    vector *spectrum = (vector *)s->spectrum + first, x[MOST_CHAINS];
#pragma GCC unroll 9
    for (size_t c = 0; c < chains; c++)
        x[c] = spectrum[c];
    for (size_t i = 0; i < count; i++) {
        const vector change = repeat_pair(changes + 2 * i);
#pragma GCC unroll 9
        for (size_t c = 0; c < chains; c++) {
            const vector moved = x[c] + change;
            x[c] = moved * cosines[c] + swap_parts(moved) * sines[c];
            out[i * pitch + first + c] = x[c];
        }
    }
#pragma GCC unroll 9
    for (size_t c = 0; c < chains; c++)
        spectrum[c] = x[c];
}

static void find_changes(bool is_complex, const real *restrict entering,
                         const real *restrict leaving, size_t count, real *restrict changes)
{
    for (size_t i = 0; is_complex && i < 2 * count; i++)
        changes[i] = entering[i] - leaving[i];
    for (size_t i = 0; !is_complex && i < count; i++) {
        changes[2 * i] = entering[i] - leaving[i];
        changes[2 * i + 1] = 0;
    }
}

#define CHAINS(n)                                                                                  \
    case n:                                                                                        \
        run_chains(s, first, n, changes, count, out);                                              \
        break

/* The groups are even, since one with few chains would take as long as a full one. */
static void slide(const recursion_state *s, const void *entering, const void *leaving, size_t count,
                  void *changes, void *out)
{
    find_changes(s->is_complex, entering, leaving, count, changes);
    const size_t vectors = s->bytes / sizeof(vector);
    for (size_t first = 0, groups = (vectors + MOST_CHAINS - 1) / MOST_CHAINS; groups; groups--) {
        const size_t chains = (unsigned)(vectors - first) / (unsigned)groups;
        switch (chains) {
            CHAINS(1);
            CHAINS(2);
            CHAINS(3);
            CHAINS(4);
            CHAINS(5);
            CHAINS(6);
            CHAINS(7);
            CHAINS(8);
            CHAINS(MOST_CHAINS);
        }
        first += chains;
    }
}

const recursion_loop NAME = {slide};
