/* The adjoint of each step. They use the forward butterflies: reversing the inputs of a DFT makes
 * it the inverse one. */
#include "kernels/shared/level.h"
#include "kernels/shared/runs.h"

/* sum + conj(w) x */
INLINE cvec conjugate_times_plus(cvec x, parts w, cvec sum)
{
    return turned_plus(x, (parts){w.im, w.re}, sum);
}

/* What a level does to its inputs. To slide is to open, with the sums in registers. */
typedef enum back_way { ADDS, SETS, OPENS, SLIDES, BACK_WAYS } back_way;

/* One node of a level's adjoint. */
typedef struct branching {
    const char *table; /* the node's twiddles, or the weights of the first tree */
    size_t in_apart, last_sample;
    ptrdiff_t far, far_apart, apart; /* of the second half of the outputs, and of the first */
    bool twiddled, weighted, mirrored, real_result;
    back_way way;
} branching;

/* Leaves the inverse DFT of a node's outputs in f.x. */
INLINE void butterfly_back(butterfly f, branching b, const char *out)
{
    const size_t half = (f.radix + 1) / 2;
    cvec *x = f.fixed ? f.x : (cvec *)f.from;
    const char *far = out + b.far;
    OPAQUE(out);
    OPAQUE(far);
    UNROLLED
    for (size_t q = 0; q < f.radix; q++) {
        const cvec y = cload(q < half ? out + (ptrdiff_t)q * b.apart
                                      : far + (ptrdiff_t)(q - half) * b.far_apart);
        x[q ? f.radix - q : 0] = q >= half && b.mirrored ? conjugate(y) : y;
    }
    dft(f);
}

INLINE cvec twiddled_back(branching b, cvec y, size_t j, bool adds, cvec sum)
{
    if (!b.twiddled || !j)
        return adds ? cadd(sum, y) : y;
    return conjugate_times_plus(y, factor_at(b.table + (j - 1) * COMPLEX), sum);
}

INLINE cvec get_input(bool real_result, const char *from)
{
#if SW_POSITIONS
    return real_result ? (cvec){load(from), ZERO} : cload(from);
#else
    (void)real_result;
    return cload(from);
#endif
}

INLINE void put_input(bool real_result, char *to, cvec y)
{
    if (real_result)
        store(to, PART(y, re));
    else
        cstore(to, y);
}

/* `tree` counts within a window, for the weights. */
INLINE void put_back(butterfly f, const sw_step *step, branching b, char *in, size_t tree)
{
    char *to = in;
    OPAQUE(to);
    UNROLLED
    for (size_t j = 0; j < f.radix; j++) {
        const size_t sample = tree + j * step->shift;
        char *row = b.weighted ? in + sw_min(sample, b.last_sample) * b.in_apart
                               : next_row(f, &to, b.in_apart, j);
        const bool adds = b.way == ADDS || (b.way == OPENS && j + 1 < f.radix);
        const cvec sum = adds ? get_input(b.real_result, row) : CZERO;
        if (!b.weighted) {
            put_input(b.real_result, row, twiddled_back(b, f.x[j], j, adds, sum));
            continue;
        }
        const vec weight = splat(((const real *)b.table)[sample]);
        put_input(b.real_result, row, adds ? cmadd(f.x[j], weight, sum) : scaled(f.x[j], weight));
    }
}

/* Each tree completes one input, and the sums of the next ones move up. */
INLINE void slide_back(butterfly f, branching b, char *in, const char *out, runs all)
{
    cvec sums[SW_MAX_RADIX];
    UNROLLED
    for (size_t j = 0; j + 1 < f.radix; j++)
        sums[j] = cload(in + j * all.in_step);
    for (size_t left = all.trees; left; left--, in += all.in_step, out += all.out_step) {
        butterfly_back(f, b, out);
        cstore(in, cadd(sums[0], f.x[0]));
        OPAQUE(b.table);
        UNROLLED
        for (size_t j = 1; j < f.radix; j++)
            sums[j - 1] =
                twiddled_back(b, f.x[j], j, j + 1 < f.radix, j + 1 < f.radix ? sums[j] : CZERO);
    }
    UNROLLED
    for (size_t j = 0; j + 1 < f.radix; j++)
        cstore(in + j * all.in_step, sums[j]);
}

INLINE void nodes_back(butterfly f, const sw_step *step, const sw_call *call, branching b,
                       size_t low, size_t high)
{
    const size_t pitch = call->out.pitch, bytes = call->lanes * COMPLEX, half = (f.radix + 1) / 2;
    /* Sums have to go window by window. */
    runs all = runs_of(step, call, b.way != SETS || b.weighted);
    if (b.weighted)
        all = (runs){call->windows, step->per, step->per_in, step->per, 0, call->out.stride};
    b.mirrored = SW_POSITIONS && step->level.mirrored;
    b.apart = (ptrdiff_t)(step->nodes * pitch);
    b.far_apart = b.mirrored ? -b.apart : b.apart;
    b.in_apart = call->in.stride * (b.weighted ? 1 : step->shift);
    b.last_sample = step->level.samples - 1;
    const char *next =
        sw_displaced(call->fetch, (ptrdiff_t)(low * all.count * all.trees * bytes * f.radix));
    for (size_t k = low; k < high; k++) {
        b.table =
            b.weighted ? step->weights : (const char *)step->table + k * (f.radix - 1) * COMPLEX;
        b.far = b.mirrored ? (ptrdiff_t)(f.radix - half) * b.apart - (ptrdiff_t)(2 * k * pitch)
                           : (ptrdiff_t)half * b.apart;
        if (b.way == SLIDES) {
            slide_back(f, b, call->in.base + k * call->in.pitch, call->out.base + k * pitch, all);
            continue;
        }
        for (size_t run = 0; run < all.count; run++) {
            char *in = call->in.base + run * all.in_next * call->in.stride + k * call->in.pitch;
            const char *out = call->out.base + run * all.out_next * call->out.stride + k * pitch;
            /* One loop takes the bundles of each tree in turn. */
            for (size_t tree = 0, v = 0; tree < all.trees;) {
                if (call->fetch)
                    fetch(&next, f.radix * CVEC);
                butterfly_back(f, b, out + v);
                put_back(f, step, b, in + v, tree);
                if ((v += CVEC) < bytes)
                    continue;
                v = 0;
                tree++;
                in += all.in_step;
                out += all.out_step;
            }
        }
    }
}

static back_way back_way_of(const sw_step *step)
{
    if (sw_adjoint_sets(step))
        return SETS;
    return sw_adjoint_opens(step) ? OPENS : ADDS;
}

typedef enum back_factors {
    BACK_UNIT,
    BACK_TWIDDLES,
    BACK_WEIGHTS,
    BACK_REAL_UNIT,
    BACK_REAL_WEIGHTS,
    BACK_FACTORS
} back_factors;
typedef void (*back_fn)(const sw_step *step, const sw_call *call, size_t low, size_t high);

/* The usual radices have a nest for each way. The others have one, listed under ADDS. */
#define KNOWS_WAY(radix) ((radix) == 4 || (radix) == 8)

#define BACK(fixed, kind, known)                                                                   \
    __attribute__((noinline)) static void back_##fixed##_##kind##_##known(                         \
        const sw_step *restrict step, const sw_call *restrict call, size_t low, size_t high)       \
    {                                                                                              \
        cvec given[SIZE_OF(fixed)];                                                                \
        size_t inputs[SIZE_OF(fixed)];                                                             \
        BUTTERFLY(f, fixed, step, false);                                                          \
        for (size_t q = 0; !(fixed) && q < f.radix; q++)                                           \
            inputs[q] = q * CVEC;                                                                  \
        f.from = (const char *)given;                                                              \
        f.inputs = inputs;                                                                         \
        const branching b = {.twiddled = (kind) == BACK_TWIDDLES,                                  \
                             .weighted = (kind) == BACK_WEIGHTS || (kind) == BACK_REAL_WEIGHTS,    \
                             .real_result = (kind) >= BACK_REAL_UNIT,                              \
                             .way = KNOWS_WAY(fixed) ? (known) : back_way_of(step)};               \
        nodes_back(f, step, call, b, low, high);                                                   \
    }
#define BACK_ENTRY(fixed, kind, known) [fixed][kind][known] = back_##fixed##_##kind##_##known,

// clang-format off
#define BACK_PLAIN(X, r, w) X(r, BACK_UNIT, w) X(r, BACK_TWIDDLES, w)
#define BACK_ALL(X, r, w) BACK_PLAIN(X, r, w) X(r, BACK_WEIGHTS, w)
#if SW_POSITIONS
#define BACK_REAL(X, r, w) BACK_ALL(X, r, w) X(r, BACK_REAL_UNIT, w) X(r, BACK_REAL_WEIGHTS, w)
#define BACK_OWN(X) BACK_PLAIN(X, 4, SLIDES)
#define LONGEST_FIXED_BACK 7
#else
#define BACK_REAL BACK_ALL
#define BACK_OWN(X) BACK_ALL(X, 11, ADDS) BACK_ALL(X, 13, ADDS)
#define LONGEST_FIXED_BACK 13
#endif
#define BACK_NESTS(X) BACK_ALL(X, 0, ADDS) BACK_ALL(X, 2, ADDS) BACK_ALL(X, 3, ADDS) BACK_ALL(X, 5, ADDS) \
                      BACK_REAL(X, 4, ADDS) BACK_REAL(X, 4, SETS) BACK_PLAIN(X, 4, OPENS) BACK_OWN(X) \
                      BACK_ALL(X, 7, ADDS) BACK_REAL(X, 8, ADDS) BACK_REAL(X, 8, SETS) BACK_PLAIN(X, 8, OPENS)
BACK_NESTS(BACK)
static const back_fn back_nests[][BACK_FACTORS][BACK_WAYS] = {BACK_NESTS(BACK_ENTRY)};
// clang-format on

STEP_KERNEL(level_adjoint)
{
    const size_t radix = takes_any_radix(step, call, LONGEST_FIXED_BACK) ? 0 : step->inputs;
    back_way known = KNOWS_WAY(radix) ? back_way_of(step) : ADDS;
    if (step->level.real_result) {
        const bool tapered = step->kind == SW_STEP_TAPERED_LEVEL;
        // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): a real result has radix 4 or 8
        back_nests[radix][tapered ? BACK_REAL_WEIGHTS : BACK_REAL_UNIT][known](step, call, 0, 1);
        return;
    }
    if (step->kind == SW_STEP_TAPERED_LEVEL) {
        back_nests[radix][BACK_WEIGHTS][known](step, call, 0, 1);
        return;
    }
    if (SW_POSITIONS && known == OPENS && radix == 4 && step->shift == 1 &&
        call->lanes * COMPLEX == CVEC && take(call->probe, SW_SHORTCUT_SLIDE))
        known = SLIDES;
    const bool unit = step->level.unit_first && take(call->probe, SW_SHORTCUT_UNIT_TWIDDLE);
    if (unit)
        back_nests[radix][BACK_UNIT][known](step, call, 0, 1);
    if (unit < sw_butterflies(step))
        back_nests[radix][BACK_TWIDDLES][known](step, call, unit, sw_butterflies(step));
}

STEP_KERNEL(weigh_adjoint)
{
    const size_t bytes = call->lanes * COMPLEX;
    for (size_t window = 0; window < call->windows; window++) {
        for (size_t j = 0; j < step->inputs; j++) {
            char *to = call->in.base + window * step->per_in * call->in.stride + j * call->in.pitch;
            const char *from =
                call->out.base + window * step->per * call->out.stride + j * call->out.pitch;
            for (size_t v = 0; v < bytes; v += CVEC) {
                const cvec x = cload(from + v), sum = cload(to + v);
                if (step->kind == SW_STEP_TAPER) {
                    cstore(to + v, cmadd(x, splat(((const real *)step->table)[j]), sum));
                    continue;
                }
                const parts w = factor_at((const char *)step->table + j * COMPLEX);
                cstore(to + v, step->chirp.conjugate ? times_plus(conjugate(x), w, sum)
                                                     : conjugate_times_plus(x, w, sum));
            }
        }
    }
}

INLINE cvec bin_back(const sw_step *step, const char *out, size_t pitch, size_t bin)
{
    if (bin == SIZE_MAX)
        return CZERO;
    return conjugate_times_plus(cload(out + bin * pitch),
                                factor_at((const char *)step->table + bin * COMPLEX), CZERO);
}

INLINE void add_sample_back(const sw_step *step, char *in, size_t stride, size_t j, cvec x)
{
    char *to = in + j * stride;
    cstore(to, cmadd(x, splat(((const real *)step->weights)[j]), cload(to)));
}

/* One bundle of one window. */
INLINE void spread_window(const sw_step *step, char *in, size_t stride, const char *out,
                          size_t pitch)
{
    const size_t n = step->inputs, total = step->symmetric.frequencies;
    for (size_t low = 0; low < total; low += SW_PAIR_CHUNK) {
        cvec pairs[2 * SW_PAIR_CHUNK];
        const size_t count = sw_min(SW_PAIR_CHUNK, total - low);
        for (size_t f = 0; f < count; f++) {
            const cvec plus = bin_back(step, out, pitch, step->symmetric.bins[2 * (low + f)]);
            const cvec minus = bin_back(step, out, pitch, step->symmetric.bins[2 * (low + f) + 1]);
            pairs[2 * f] = cadd(plus, minus);
            pairs[2 * f + 1] = plus_i(CZERO, csub(plus, minus));
        }
        for (size_t first = 0; 2 * first < n; first += SW_ROOT_BLOCK) {
            const real *roots =
                (const real *)step->roots + 2 * (first * total + low * SW_ROOT_BLOCK);
            cvec sums[2 * SW_ROOT_BLOCK];
            sum_pairs(pairs, count, roots, SW_ROOT_BLOCK, CZERO, sums);
            UNROLLED
            for (size_t b = 0; b < SW_ROOT_BLOCK; b++) {
                const size_t j = first + b;
                if (2 * j < n)
                    add_sample_back(step, in, stride, j, cadd(sums[2 * b], sums[2 * b + 1]));
                if (2 * j + 1 < n)
                    add_sample_back(step, in, stride, n - 1 - j,
                                    csub(sums[2 * b], sums[2 * b + 1]));
            }
        }
    }
}

STEP_KERNEL(symmetric_adjoint)
{
    for (size_t window = 0; window < call->windows; window++)
        for (size_t v = 0; v < call->lanes * COMPLEX; v += CVEC)
            spread_window(step, call->in.base + window * step->per_in * call->in.stride + v,
                          call->in.stride, call->out.base + window * call->out.stride + v,
                          call->out.pitch);
}

/* A few frequencies of one bundle, through a block. */
typedef struct unscanning {
    char *in, *out;
    const char *table;
    size_t in_stride, out_stride, out_pitch, first;
    char *middle; /* or null */
    size_t middle_samples, middle_pitch;
    bool real_result;
} unscanning;

INLINE parts turn_for(const unscanning *u, size_t row, size_t i)
{
    return factor_at(u->table + (row * SW_SCAN_TOGETHER + i) * COMPLEX);
}

/* To the samples of the table's rows from `low` up to `high`, which lie after `skipped` others. */
INLINE void add_turned(const unscanning *u, const cvec *sums, size_t count, size_t low, size_t high,
                       size_t skipped)
{
    for (size_t t = low; t < high; t++) {
        char *to = u->in + (t + skipped - u->first) * u->in_stride;
        cvec x = get_input(u->real_result, to);
        UNROLLED
        for (size_t i = 0; i < count; i++)
            x = conjugate_times_plus(sums[i], turn_for(u, t, i), x);
        put_input(u->real_result, to, x);
    }
}

/* A sample of this block gets the windows that start up to it, a prefix sum. The middle gets all of
 * them, and a sample after it those that reach it, a suffix sum. */
INLINE void unscan(const unscanning *u, size_t n, size_t hop, size_t windows, size_t count)
{
    cvec sums[SW_SCAN_TOGETHER] = {CZERO, CZERO};
    for (size_t w = 0, p = u->first; w < windows; w++, p += hop) {
        UNROLLED
        for (size_t i = 0; i < count; i++) {
            char *at = u->out + w * u->out_stride + i * u->out_pitch;
            const cvec turned = times(cload(at), turn_for(u, p, i));
            cstore(at, turned);
            sums[i] = cadd(sums[i], turned);
        }
        add_turned(u, sums, count, p, w + 1 < windows ? p + hop : n, 0);
    }
    UNROLLED
    for (size_t i = 0; i < count; i++) {
        if (u->middle)
            cstore(u->middle + i * u->middle_pitch, sums[i]);
        sums[i] = CZERO;
    }
    for (size_t w = windows; w-- > 0;) {
        const size_t end = u->first + w * hop + n;
        UNROLLED
        for (size_t i = 0; i < count; i++)
            sums[i] = cadd(sums[i], cload(u->out + w * u->out_stride + i * u->out_pitch));
        add_turned(u, sums, count, w ? end - hop : n, end, u->middle_samples);
    }
}

INLINE void unscan_all(const sw_step *step, const sw_call *call, bool real_result)
{
    const size_t n = step->inputs;
    const sw_scan *scan = call->scan;
    unscanning u = {.in_stride = call->in.stride,
                    call->out.stride,
                    call->out.pitch,
                    scan->first,
                    .middle_samples = step->scan.middle,
                    scan->pitch,
                    real_result};
    for (size_t k = 0; k < step->keep; k += SW_SCAN_TOGETHER) {
        u.table = (const char *)step->table + k * sw_scan_rows(step) * COMPLEX;
        for (size_t v = 0; v < call->lanes * COMPLEX; v += CVEC) {
            u.in = call->in.base + v;
            u.out = call->out.base + k * u.out_pitch + v;
            u.middle = step->scan.middle ? scan->middle + k * scan->pitch + v : NULL;
            if (k + SW_SCAN_TOGETHER <= step->keep)
                unscan(&u, n, step->per_in, call->windows, SW_SCAN_TOGETHER);
            else
                unscan(&u, n, step->per_in, call->windows, 1);
        }
    }
}

STEP_KERNEL(scan_adjoint)
{
    if (SW_POSITIONS && step->scan.real_values)
        unscan_all(step, call, true);
    else
        unscan_all(step, call, false);
}
