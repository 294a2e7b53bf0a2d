/* A solo window's scan or matrix, with its frequencies in the lanes. Each sum takes its terms as
 * in shared/scan.c and shared/symmetric.c. */
#include "kernels/simd/build.h"

#define BUNDLES_TOGETHER 2 /* of a matrix's bins, which hide the latency of their sums */

INLINE cvec solo_sample(const char *samples, size_t j, bool real_only)
{
    const real *x = (const real *)samples;
    return real_only ? (cvec){splat(x[j]), ZERO} : factor_at(x + 2 * j);
}

/* Adds a sample, times a row of the table, to the running sum. A row has so many bytes. */
INLINE void scan_sample(const sw_solo_pass *pass, size_t bytes, size_t row, cvec x)
{
    const sw_step *step = pass->shelves->step;
    const bool compensated = step->scan.compensated, real_values = step->scan.real_values;
    const char *table = pass->shelves->table + row * bytes;
    char *sums = pass->sums, *errors = sums + bytes;
    for (size_t v = 0; v < bytes; v += CVEC) {
        const cvec factor = cload(table + v), before = cload(sums + v);
        if (compensated) {
            const cvec term = csub(times(x, factor), cload(errors + v)), sum = cadd(before, term);
            cstore(errors + v, csub(csub(sum, before), term));
            cstore(sums + v, sum);
        } else {
            cstore(sums + v,
                   real_values ? cmadd(factor, x.re, before) : times_plus(x, factor, before));
        }
    }
}

/* Saves the suffix sums of the window that starts at sample `first` of its block, and of the later
 * ones there. It leaves an empty running sum. */
static void open_block(const sw_solo_pass *pass, const char *samples, size_t first, size_t bytes)
{
    const sw_step *step = pass->shelves->step;
    const size_t n = step->inputs, hop = step->per_in;
    const sw_solo_pass *inner = pass->inner;
    const sw_solo_shelf *middle = inner ? &inner->shelves[inner->count - 1] : NULL;
    if (inner)
        KERNEL(solo_transform)
    (inner, samples + (n - first) * (pass->real ? sizeof(real) : COMPLEX), 0, 0);
    memset(pass->sums, 0, 2 * bytes);
    for (size_t w = (n - 1 - first) / hop + 1, j = n - first; w-- > 0;) {
        for (; j > w * hop; j--)
            scan_sample(pass, bytes, first + j - 1, solo_sample(samples, j - 1, pass->real));
        char *suffix = pass->sums + (2 + first / hop + w) * bytes;
        for (size_t v = 0; v < bytes; v += CVEC) {
            const cvec sum = cload(pass->sums + v);
            const cvec shared = middle ? (cvec){load(middle->trees + v / 2),
                                                load(middle->trees + middle->plane + v / 2)}
                                       : CZERO;
            cstore(suffix + v, step->scan.compensated ? sum : cadd(sum, shared));
        }
    }
    memset(pass->sums, 0, 2 * bytes);
}

void KERNEL(solo_scan)(const sw_solo_pass *pass, const char *samples, size_t start, size_t done)
{
    const sw_solo_shelf out = *pass->shelves;
    const size_t n = out.step->inputs, hop = out.step->per_in, first = (start + done) * hop % n;
    const size_t bytes = sw_round_up(out.step->keep, REALS) * COMPLEX;
    const bool opens = !done || first < hop;
    if (opens)
        open_block(pass, samples, first, bytes);
    for (size_t j = opens ? 0 : first - hop; j < first; j++)
        scan_sample(pass, bytes, n + j, solo_sample(samples, pass->window - first + j, pass->real));
    const char *prefix = pass->sums, *suffix = prefix + (2 + first / hop) * bytes;
    const char *turn = out.table + (sw_scan_rows(out.step) - 1 - first) * bytes;
    for (size_t v = 0; v < bytes; v += CVEC) {
        const cvec x = times(cadd(cload(suffix + v), cload(prefix + v)), cload(turn + v));
        store(out.trees + v / 2, x.re);
        store(out.trees + out.plane + v / 2, x.im);
    }
}

/* Some pairs of weighted samples, by part. */
typedef struct solo_pairs {
    real sums[2][SW_PAIR_CHUNK], differences[2][SW_PAIR_CHUNK];
    size_t low, count;
    cvec middle;
} solo_pairs;

/* Adds their share in so many vectors of bins, from bin k on. */
INLINE void add_solo_pairs(const sw_solo_shelf *out, const solo_pairs *p, size_t k, size_t together,
                           bool real_only)
{
    const size_t bytes = (2 + out->step->inputs / 2) * CVEC;
    const char *table = out->table + k / REALS * bytes;
    cvec cosines[BUNDLES_TOGETHER], sines[BUNDLES_TOGETHER];
    UNROLLED
    for (size_t b = 0; b < together; b++) {
        cosines[b] = (cvec){p->middle.re, real_only ? ZERO : p->middle.im};
        sines[b] = CZERO;
    }
    for (size_t j = 0; j < p->count; j++) {
        UNROLLED
        for (size_t b = 0; b < together; b++) {
            const parts root = cload(table + b * bytes + (2 + p->low + j) * CVEC);
            cosines[b].re = madd(splat(p->sums[0][j]), root.re, cosines[b].re);
            sines[b].re = madd(splat(p->differences[0][j]), root.im, sines[b].re);
            if (real_only)
                continue;
            cosines[b].im = madd(splat(p->sums[1][j]), root.re, cosines[b].im);
            sines[b].im = madd(splat(p->differences[1][j]), root.im, sines[b].im);
        }
    }
    UNROLLED
    for (size_t b = 0; b < together; b++, table += bytes) {
        char *re = out->trees + k * sizeof(real) + b * VECTOR, *im = re + out->plane;
        const cvec sum = less_i(cosines[b], scaled(sines[b], load(table + CVEC)));
        const cvec x = p->low ? times_plus(sum, cload(table), (cvec){load(re), load(im)})
                              : times(sum, cload(table));
        store(re, x.re);
        store(im, x.im);
    }
}

INLINE void solo_matrix(const sw_solo_shelf *out, const real *restrict x, bool real_only)
{
    const size_t n = out->step->inputs, bins = out->step->keep, reals = real_only ? 1 : 2;
    const real *restrict weights = out->step->weights;
    solo_pairs p;
    for (p.low = 0; !p.low || p.low < n / 2; p.low += SW_PAIR_CHUNK) {
        p.count = sw_min(SW_PAIR_CHUNK, n / 2 - p.low);
        p.middle = n % 2 && !p.low ? scaled(solo_sample((const char *)x, n / 2, real_only),
                                            splat(weights[n / 2]))
                                   : CZERO;
        for (size_t part = 0; part < reals; part++) {
            for (size_t j = 0, early = p.low, late = n - 1 - p.low; j < p.count;
                 j++, early++, late--) {
                const real a = x[early * reals + part] * weights[early];
                const real b = x[late * reals + part] * weights[late];
                p.sums[part][j] = a + b;
                p.differences[part][j] = a - b;
            }
        }
        size_t k = 0;
        for (; k + (BUNDLES_TOGETHER - 1) * WIDTH < bins; k += BUNDLES_TOGETHER * WIDTH)
            add_solo_pairs(out, &p, k, BUNDLES_TOGETHER, real_only);
        for (; k < bins; k += WIDTH)
            add_solo_pairs(out, &p, k, 1, real_only);
    }
}

void KERNEL(solo_matrix)(const sw_solo_pass *pass, const char *samples)
{
    if (pass->real)
        solo_matrix(pass->shelves, (const real *)samples, true);
    else
        solo_matrix(pass->shelves, (const real *)samples, false);
}
