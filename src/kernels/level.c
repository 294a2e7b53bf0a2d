/* One level of the tree:  out[k + q * nodes] = DFT over j of twiddle[k][j] * in_j[k].
 *
 * Nearly all the library's time is spent in the loop nest of `sweep`, and a butterfly is so short
 * that any test inside it shows. So each radix has a copy of the nest for each way of getting
 * twiddles and of storing, in a function of its own where the compiler has every register. */
#include "kernels/butterfly.h"
#include "kernels/segments.h"

typedef enum twiddling {
    NONE,
    HELD, /* across lanes: one set per node, kept in registers */
    EACH  /* across nodes: a set per vector */
} twiddling;

typedef enum storing {
    PLAIN,   /* whole vectors */
    CAREFUL, /* only what is asked for, and past the cache if that is asked for */
    MIRRORED /* across nodes, for real data */
} storing;

/* Nodes low to high - 1, each `bytes` long. Across nodes the whole tree counts as node 0. */
typedef struct rows {
    size_t low, high, bytes;
} rows;

typedef void (*sweep_fn)(const sw_step *step, const sw_call *call, const segments *list, rows r);

/* Outputs are `apart`, and those at or past `end` are not wanted. */
INLINE void put_careful(butterfly f, char *to, size_t apart, size_t room, size_t end,
                        bool streaming)
{
    if (end < (f.radix - 1) * apart + room) {
        UNROLLED
        for (size_t q = 0; q < f.radix; q++)
            if (q * apart < end)
                put(to + q * apart, f.x[q], sw_min(room, end - q * apart), false);
    } else if (room < VECTOR) {
        UNROLLED
        for (size_t q = 0; q < f.radix; q++)
            store_part(to + q * apart, f.x[q], room);
    } else if (streaming) {
        UNROLLED
        for (size_t q = 0; q < f.radix; q++)
            store_streaming(to + q * apart, f.x[q]);
    } else {
        UNROLLED
        for (size_t q = 0; q < f.radix; q++)
            store(to + q * apart, f.x[q]);
    }
}

/* Real data: output m of N is the conjugate of output N - m, so butterflies 0 to nodes / 2 give
 * every output up to N / 2. */
INLINE void put_whole(butterfly f, char *to, size_t at, size_t apart, bool mirrored)
{
    UNROLLED
    for (size_t q = 0; q < f.radix; q++) {
        if (!mirrored || 2 * q < f.radix)
            store(to + q * apart + at, f.x[q]);
        else
            store(to + (f.radix - q) * apart - at - (VECTOR - COMPLEX), mirror(f.x[q]));
    }
}

INLINE void get_twiddles(butterfly f, const char *table, twiddling twiddles)
{
    UNROLLED
    for (size_t j = 1; j < f.radix; j++) {
        if (twiddles == EACH) {
            load_parts(table + (j - 1) * VECTOR, &f.re[j], &f.im[j]);
        } else {
            f.re[j] = splat(((const real *)table)[2 * j - 2]);
            f.im[j] = splat(((const real *)table)[2 * j - 1]);
        }
    }
}

INLINE void sweep(const sw_step *step, const sw_call *call, const segments *list, rows r,
                  butterfly f, const char **from, twiddling twiddles, storing stores)
{
    const size_t apart = step->nodes * call->out.pitch, end = step->keep * COMPLEX;
    const size_t in_step = list->in_step, out_step = list->out_step;
    const char *table = step->table;
    const bool streaming = call->streaming;
    for (size_t k = r.low; k < r.high; k++) {
        if (twiddles == HELD)
            get_twiddles(f, table + k * (f.radix - 1) * COMPLEX, HELD);
        for (size_t s = 0; s < list->count; s++) {
            UNROLLED
            for (size_t j = 0; j < f.radix; j++)
                from[j] = list->from[s * f.radix + j];
            char *to = list->to[s] + k * call->out.pitch;
            size_t in = k * call->in.pitch, left = list->trees[s];
            do {
                size_t v = 0;
                do {
                    /* A mirrored level's last vector overlaps the one before, to end on nodes / 2.
                     */
                    const size_t at = stores == MIRRORED ? sw_min(v, r.bytes - VECTOR) : v;
                    size_t from_at = in + at;
                    char *to_at = to + (stores == MIRRORED ? 0 : at);
                    OPAQUE(from_at);
                    OPAQUE(to_at);
                    UNROLLED
                    for (size_t j = 0; j < f.radix; j++)
                        f.x[j] = load(from[j] + from_at);
                    if (twiddles == EACH)
                        get_twiddles(f, table + v * (f.radix - 1), EACH);
                    dft(f);
                    if (stores == CAREFUL)
                        put_careful(f, to_at, apart, r.bytes - v,
                                    twiddles == EACH ? end - v : SIZE_MAX, streaming);
                    else
                        put_whole(f, to_at, stores == MIRRORED ? at : 0, apart, stores == MIRRORED);
                } while ((v += VECTOR) < r.bytes);
                in += in_step;
                to += out_step;
            } while (--left);
        }
    }
}

typedef struct sweeps {
    sweep_fn none[2], held[2], each[3]; /* by way of storing */
} sweeps;

INLINE void sweep_lanes(const sw_step *step, const sw_call *call, const segments *list,
                        const sweeps *by)
{
    const size_t bytes = call->lanes * COMPLEX, whole = (bytes + VECTOR - 1) / VECTOR * VECTOR;
    /* Where nodes follow each other, a last vector may spill into those still to be written. */
    size_t plain = call->streaming || (whole > bytes && call->out.pitch != bytes) ? 0 : step->nodes;
    while (plain && (step->nodes - plain + 1) * bytes < whole)
        plain--;
    const size_t low = step->plain_first;
    if (low)
        by->none[plain ? PLAIN : CAREFUL](step, call, list, (rows){0, 1, bytes});
    if (low < plain)
        by->held[PLAIN](step, call, list, (rows){low, plain, bytes});
    if (sw_max(low, plain) < step->nodes)
        by->held[CAREFUL](step, call, list, (rows){sw_max(low, plain), step->nodes, bytes});
}

INLINE void level(const sw_step *step, const sw_call *call, size_t radix, const char **from,
                  const sweeps *by)
{
    segments list;
    segments_start(&list, from);
    while (segments_next(&list, step, call, radix)) {
        if (!step->across_nodes)
            sweep_lanes(step, call, &list, by);
        else if (step->mirrored)
            by->each[MIRRORED](step, call, &list, (rows){0, 1, (step->nodes / 2 + 1) * COMPLEX});
        else
            by->each[call->streaming || step->nodes % WIDTH || step->keep < radix * step->nodes](
                step, call, &list, (rows){0, 1, step->nodes * COMPLEX});
    }
}

/* Telling the compiler that any other radix is at least 9 spares it the short loops. */
#define RADIX_OF(fixed) ((fixed) ? (fixed) : sw_max(step->radix, 9))
#define SIZE_OF(fixed) ((fixed) ? (fixed) : SW_MAX_RADIX)

#define SWEEP(fixed, twiddles, stores)                                                             \
    __attribute__((noinline)) static void sweep_##fixed##_##twiddles##_##stores(                   \
        const sw_step *step, const sw_call *call, const segments *list, rows r)                    \
    {                                                                                              \
        const char *from[SIZE_OF(fixed)];                                                          \
        vec x[SIZE_OF(fixed)], re[SIZE_OF(fixed)], im[SIZE_OF(fixed)], pairs[SIZE_OF(fixed)];      \
        const butterfly f = {fixed, RADIX_OF(fixed), (twiddles) != NONE, x, re,                    \
                             im,    pairs,           step->roots};                                 \
        sweep(step, call, list, r, f, from, twiddles, stores);                                     \
    }

/* `plain` is CAREFUL for the radices whose butterflies are long enough to hide its tests. */
#define LEVEL(fixed, plain)                                                                        \
    SWEEP(fixed, NONE, CAREFUL)                                                                    \
    SWEEP(fixed, HELD, CAREFUL)                                                                    \
    SWEEP(fixed, EACH, CAREFUL)                                                                    \
    SWEEP(fixed, EACH, MIRRORED)                                                                   \
    static void level_##fixed(const sw_step *step, const sw_call *call)                            \
    {                                                                                              \
        static const sweeps by = {{sweep_##fixed##_NONE_##plain, sweep_##fixed##_NONE_CAREFUL},    \
                                  {sweep_##fixed##_HELD_##plain, sweep_##fixed##_HELD_CAREFUL},    \
                                  {sweep_##fixed##_EACH_##plain, sweep_##fixed##_EACH_CAREFUL,     \
                                   sweep_##fixed##_EACH_MIRRORED}};                                \
        const char *from[MOST_SEGMENTS * SIZE_OF(fixed)];                                          \
        level(step, call, RADIX_OF(fixed), from, &by);                                             \
    }
#define SHORT_LEVEL(fixed)                                                                         \
    SWEEP(fixed, NONE, PLAIN)                                                                      \
    SWEEP(fixed, HELD, PLAIN) SWEEP(fixed, EACH, PLAIN) LEVEL(fixed, PLAIN)

SHORT_LEVEL(2)
SHORT_LEVEL(3)
SHORT_LEVEL(4)
LEVEL(5, CAREFUL)
LEVEL(7, CAREFUL)
LEVEL(8, CAREFUL)
LEVEL(0, CAREFUL)

sw_step_fn VARIANT(level)(size_t radix)
{
    static const sw_step_fn fixed[] = {
        [2] = level_2, [3] = level_3, [4] = level_4, [5] = level_5, [7] = level_7, [8] = level_8};
    return radix <= 8 ? fixed[radix] : level_0;
}
