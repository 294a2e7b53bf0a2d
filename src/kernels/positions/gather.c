/* Into position lanes, and out again. */
#include "kernels/simd/functions.h"

/* Real number i of a run, in every lane. */
INLINE void put_real(char *out, size_t i, vec x, bool widen)
{
    if (widen)
        cstore(out + i * CVEC, (cvec){x, ZERO});
    else
        store(out + i * VECTOR, x);
}

/* `reals` of each lane, at most a vector. */
INLINE void gather_square(char *out, const char *in, const size_t *lanes, size_t reals, vec scale,
                          bool widen)
{
    vec x[REALS];
    if (reals == REALS) {
        load_transposed(x, in, lanes);
    } else {
        UNROLLED
        for (size_t l = 0; l < REALS; l++)
            x[l] = load_part(in + lanes[l], reals * sizeof(real));
        transpose(x, REALS, 1);
    }
    UNROLLED
    for (size_t i = 0; i < REALS; i++)
        if (i < reals)
            put_real(out, i, x[i] * scale, widen);
}

/* The last square overlaps the one before. */
INLINE void gather_run(char *out, const char *in, const size_t *lanes, size_t reals, vec scale,
                       bool widen)
{
    if (reals < REALS)
        gather_square(out, in, lanes, reals, scale, widen);
    for (size_t low = 0; reals >= REALS && low < reals; low += REALS) {
        const size_t at = sw_min(low, reals - REALS);
        gather_square(out + at * (widen ? CVEC : VECTOR), in + at * sizeof(real), lanes, REALS,
                      scale, widen);
    }
}

#define SLOT_EVEN(i) (2 * (i))
#define SLOT_ODD(i) (2 * (i) + 1)

/* Where each lane starts a sample after the one before, a bundle is just the next samples. */
INLINE void gather_neighbours(char *out, const char *in, size_t count, vec scale, bool real_samples,
                              bool widen)
{
    UNROLLED_A_LITTLE
    for (size_t j = 0; real_samples && j < count; j++)
        put_real(out, j, load(in + j * sizeof(real)) * scale, widen);
    for (size_t j = 0; !real_samples && j < count; j++) {
        const vec low = load(in + j * COMPLEX), high = load(in + j * COMPLEX + VECTOR);
        cstore(out + j * CVEC,
               scaled((cvec){SHUFFLE(low, high, SLOT_EVEN), SHUFFLE(low, high, SLOT_ODD)}, scale));
    }
}

INLINE void gather_rows(sw_gather g, bool widen)
{
    const size_t reals = g.real ? g.count : 2 * g.count;
    size_t lanes[REALS];
    for (size_t l = 0; l < REALS; l++)
        lanes[l] = sw_min(l, g.lanes - 1) * g.lane_stride;
    const bool neighbours = g.lanes == REALS &&
                            g.lane_stride == (g.real ? sizeof(real) : COMPLEX) &&
                            take(g.probe, SW_SHORTCUT_ADJACENT);
    const vec scale = splat((real)g.scale);
    char *out = g.out;
    for (size_t row = 0; row < g.rows; row++, out += reals * (widen ? CVEC : VECTOR)) {
        const char *in = g.in + (ptrdiff_t)row * g.row_stride;
        const char *next = sw_displaced(in, (ptrdiff_t)g.rows * g.row_stride);
        fetch(&next, g.prefetch);
        if (neighbours)
            gather_neighbours(out, in, g.count, scale, g.real, widen);
        else
            gather_run(out, in, lanes, reals, scale, widen);
    }
}

void KERNEL(gather)(const sw_gather *gather)
{
    if (gather->real && !gather->keep_real)
        gather_rows(*gather, true);
    else
        gather_rows(*gather, false);
}

void KERNEL(square)(void *bundles, size_t count, bool real_only)
{
    char *at = bundles;
    for (size_t i = 0; i < count; i++) {
        if (real_only)
            store(at + i * VECTOR, load(at + i * VECTOR) * load(at + i * VECTOR));
        else
            cstore(at + i * CVEC, (cvec){power_of(cload(at + i * CVEC)), ZERO});
    }
}

#define SLOT_ZIP_LOW(i) ((i) / 2 + (i) % 2 * REALS)
#define SLOT_ZIP_HIGH(i) SLOT_ZIP_LOW((i) + REALS)

/* So many of each window's values, from number `low` on. */
INLINE void scatter_square(const sw_scatter *s, size_t b, size_t low, size_t values, size_t lanes)
{
    vec x[REALS];
    UNROLLED
    for (size_t v = 0; v < REALS; v++)
        x[v] = ((const vec *)s->planes)[(low + sw_min(v, values - 1)) * s->count + b];
    transpose(x, REALS, 1);
    char *to = s->out + b * s->stride + low * sizeof(real);
    UNROLLED
    for (size_t l = 0; l < REALS; l++, to += s->lane_stride) {
        if (l == lanes)
            break;
        prefetch_for_store(to, 4 * s->stride);
        if (values == REALS)
            store(to, x[l]);
        else
            store_part(to, x[l], values * sizeof(real));
    }
}

/* The last square overlaps the one before, since masked stores are slow on AMD's processors. */
INLINE void scatter_squares(const sw_scatter *s, size_t b)
{
    const size_t lanes = s->lanes - (b >= s->last_count);
    if (s->values < REALS)
        scatter_square(s, b, 0, s->values, lanes);
    for (size_t low = 0; s->values >= REALS && low < s->values; low += REALS)
        scatter_square(s, b, sw_min(low, s->values - REALS), REALS, lanes);
}

void KERNEL(scatter)(const sw_scatter *scatter)
{
    const sw_scatter s = *scatter;
    const vec *planes = s.planes;
    size_t b = 0;
    if (s.lanes == REALS && s.values <= 2 && s.lane_stride == s.values * sizeof(real) &&
        take(s.probe, SW_SHORTCUT_ADJACENT)) {
        for (; s.values == 1 && b < s.last_count; b++)
            store(s.out + b * s.stride, planes[b]);
        for (; b < s.last_count; b++) {
            store(s.out + b * s.stride, SHUFFLE(planes[b], planes[s.count + b], SLOT_ZIP_LOW));
            store(s.out + b * s.stride + VECTOR,
                  SHUFFLE(planes[b], planes[s.count + b], SLOT_ZIP_HIGH));
        }
    }
    if (s.values > 4 && take(s.probe, SW_SHORTCUT_TRANSPOSED))
        for (; b < s.count; b++)
            scatter_squares(&s, b);
    for (; b < s.count; b++) {
        const size_t lanes = s.lanes - (b >= s.last_count);
        for (size_t v = 0; v < s.values; v++) {
            const real *from = (const real *)&planes[v * s.count + b];
            char *to = s.out + b * s.stride + v * sizeof(real);
            for (size_t l = 0; l < lanes; l++)
                *(real *)(to + l * s.lane_stride) = from[l];
        }
    }
}

INLINE void load_square(char *bundles, char *const *spectra, size_t at, size_t room, bool all)
{
    vec x[REALS];
    UNROLLED
    for (size_t l = 0; l < REALS; l++)
        x[l] = all ? load(spectra[l] + at) : spectra[l] ? load_part(spectra[l] + at, room) : ZERO;
    transpose(x, REALS, 1);
    UNROLLED
    for (size_t i = 0; i < REALS; i++)
        if (i * sizeof(real) < room)
            store(bundles + at * REALS + i * VECTOR, x[i]);
}

void KERNEL(load_spectra)(char *bundles, char *const *spectra, size_t count, const char *next)
{
    char *own[REALS];
    bool all = true;
    for (size_t l = 0; l < REALS; l++)
        all = (own[l] = spectra[l]) && all;
    const size_t bytes = count * COMPLEX;
    size_t at = 0;
    if (REALS == 1 && all) {
        memcpy(bundles, *own, bytes);
        return;
    }
    for (; all && at + VECTOR <= bytes; at += VECTOR) {
        if (next)
            fetch(&next, REALS * VECTOR);
        load_square(bundles, own, at, VECTOR, true);
    }
    for (; at < bytes; at += VECTOR)
        load_square(bundles, own, at, sw_min(VECTOR, bytes - at), false);
}

void KERNEL(store_spectra)(const char *bundles, char *const *spectra, size_t count)
{
    const size_t bytes = count * COMPLEX;
    for (size_t at = 0; at < bytes; at += VECTOR) {
        const size_t room = sw_min(VECTOR, bytes - at);
        vec x[REALS];
        UNROLLED
        for (size_t i = 0; i < REALS; i++)
            x[i] = i * sizeof(real) < room ? load(bundles + at * REALS + i * VECTOR) : ZERO;
        transpose(x, REALS, 1);
        UNROLLED
        for (size_t l = 0; l < REALS; l++) {
            if (spectra[l] && room == VECTOR)
                store(spectra[l] + at, x[l]);
            else if (spectra[l])
                store_part(spectra[l] + at, x[l], room);
        }
    }
}
