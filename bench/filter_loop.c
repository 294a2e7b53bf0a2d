/* The build defines NAME and SINGLE, and chooses the instruction set. */
#include "filter_loop.h"

#include "vector.h"

#include <stdbool.h>
#include <string.h>

static vector load(const real *from)
{
    vector v;
    memcpy(&v, from, sizeof v);
    return v;
}

__attribute__((always_inline)) static inline void move(rows r, real *to, const real *from,
                                                       bool weighs, bool adds)
{
    for (size_t row = 0; row < r.count; row++, to += r.to_stride, from += r.from_stride) {
        const real *weights = weighs ? (const real *)r.weights + row * r.weight_stride : NULL;
        size_t i = 0;
        for (; i + LANES <= r.reals; i += LANES) {
            vector v = weighs ? load(from + i) * load(weights + i) : load(from + i);
            if (adds)
                v += load(to + i);
            memcpy(to + i, &v, sizeof v);
        }
        for (; i < r.reals; i++) {
            const real x = weighs ? from[i] * weights[i] : from[i];
            to[i] = adds ? to[i] + x : x;
        }
    }
}

static void copy(const rows *r, void *to, const void *from)
{
    if (r->weights)
        move(*r, to, from, true, false);
    else
        move(*r, to, from, false, false);
}

static void add(const rows *r, void *to, const void *from)
{
    if (r->weights)
        move(*r, to, from, true, true);
    else
        move(*r, to, from, false, true);
}

static void threshold(void *values, size_t bytes, double size)
{
    const real least = (real)(size * size);
    for (vector *v = values, *end = v + bytes / sizeof *v; v < end; v++) {
        const vector squares = *v * *v;
        *v = (vector)((mask)(squares + swap_parts(squares) >= least) & (mask)*v);
    }
}

static void finish(void *to, const void *sums, const void *kept, const void *weights, double factor,
                   size_t reals)
{
    real *out = to;
    const real *x = sums, *original = kept, *w = weights;
    size_t i = 0;
    for (; i + LANES <= reals; i += LANES) {
        const vector both = load(w + i) * (real)factor;
        vector v = load(x + i) * both;
        if (original)
            v += (vector)((mask)(both == 0) & (mask)load(original + i));
        memcpy(out + i, &v, sizeof v);
    }
    for (; i < reals; i++) {
        const real both = w[i] * (real)factor;
        out[i] = original && both == 0 ? original[i] : x[i] * both;
    }
}

const filter_loop NAME = {copy, add, threshold, finish};
