/* One level of the tree:  out[k + q * nodes] = DFT over j of twiddle[k][j] * in_j[k].
 *
 * Much of the library's time is spent in the loop nest of `sweep`, and a butterfly is so short
 * that any test inside it shows. So each radix has a copy of the nest for each way of getting
 * twiddles and of storing, in a function of its own where the compiler has every register. */
#include "kernels/level.h"
#include "kernels/runs.h"

/* Lines on their way at a time. */
#define L2_CLAIMS 16
#define MEMORY_CLAIMS 32

/* One run of trees, in bytes. */
typedef struct course {
    size_t trees;
    size_t in_at, out_at;       /* of the first tree, from the bases */
    size_t in_step, out_step;   /* from tree to tree */
    size_t in_pitch, out_pitch; /* from node to node */
    size_t apart;               /* between a butterfly's outputs */
    size_t bytes;               /* of a node; across nodes the whole tree counts as node 0 */
    /* The vector whose outputs to claim lies this far on: [0] before byte `turn` of the row, and
     * [1] from there on, where it is in a further tree. */
    size_t ahead[2], turn;
    const char *fetch;
    size_t fetch_step;
} course;

/* Nodes low to high - 1. */
typedef void (*sweep_fn)(const sw_step *step, const sw_call *call, const course *c, size_t low,
                         size_t high);

INLINE void get_inputs(butterfly *f, const char *from)
{
    OPAQUE(from);
    f->from = from;
    UNROLLED
    for (size_t j = 0; j < f->fixed; j++)
        f->x[j] = load_input(*f, j);
}

INLINE void one_node(const sw_step *step, const sw_call *call, const course *c, butterfly f,
                     const char *in, char *out, twiddling twiddles, storing stores)
{
    const size_t bytes = c->bytes;
    target t = {.apart = c->apart, .streaming = streams(call)};
    size_t v = 0;
    do {
        aim(&t, step, v, bytes, twiddles, stores);
        char *to = out + t.at;
        OPAQUE(to);
        get_inputs(&f, in + t.at);
        if (twiddles == EACH)
            get_twiddles(f, step->table, v, EACH);
        if (c->turn && starts_line(v))
            claim_outputs(f, to, t, c->ahead[v >= c->turn], stores);
        dft(f);
        put_outputs(f, to, t, stores);
    } while ((v += VECTOR) < bytes);
}

/* Rows of one vector, outside any ring, leave nothing but the butterfly in the loop over trees. */
INLINE void short_node(const sw_step *step, const course *c, butterfly f, const char *in, char *out,
                       twiddling twiddles)
{
    target t = {.apart = c->apart};
    aim(&t, step, 0, c->bytes, twiddles, MASKED);
    if (twiddles == EACH)
        get_twiddles(f, step->table, 0, EACH);
    const size_t in_step = c->in_step, out_step = c->out_step, ahead = c->turn ? c->ahead[0] : 0;
    const char *next = c->fetch;
    for (size_t left = c->trees; left; left--, in += in_step, out += out_step) {
        if (twiddles == EACH)
            fetch(&next, c->fetch_step);
        OPAQUE(out);
        get_inputs(&f, in);
        if (ahead)
            claim_outputs(f, out, t, ahead, MASKED);
        dft(f);
        put_masked(f, out, t);
    }
}

INLINE bool has_ring(const sw_call *call)
{
    return (call->in.wrap & call->out.wrap) != SIZE_MAX;
}

INLINE void sweep(const sw_step *step, const sw_call *call, const course *c, size_t low,
                  size_t high, butterfly f, size_t *arms, twiddling twiddles, storing stores)
{
    const size_t in_apart = step->shift * call->in.stride;
    const bool ring = has_ring(call);
    for (size_t k = low; k < high; k++) {
        if (twiddles == HELD)
            get_twiddles(f, step->table, k, HELD);
        if (twiddles == WEIGHTS) {
            UNROLLED
            for (size_t j = 0; j < f.radix; j++)
                f.re[j] = splat(((const real *)step->weights)[k + j * step->shift]);
        }
        const char *in = call->in.base + k * c->in_pitch;
        char *out = call->out.base + k * c->out_pitch + c->out_at;
        size_t out_at = c->out_at;
        UNROLLED
        for (size_t j = 0; j < f.radix; j++)
            arms[j] = sw_wrapped(c->in_at + j * in_apart, call->in.wrap);
        if (stores == MASKED) {
            short_node(step, c, f, in, out, twiddles);
            continue;
        }
        const char *next = c->fetch;
        for (size_t left = c->trees;;) {
            if (twiddles == EACH)
                fetch(&next, c->fetch_step);
            one_node(step, call, c, f, in, out, twiddles, stores);
            if (!--left)
                break;
            out += c->out_step;
            if (!ring) {
                in += c->in_step;
                continue;
            }
            UNROLLED
            for (size_t j = 0; j < f.radix; j++)
                arms[j] = sw_wrapped(arms[j] + c->in_step, call->in.wrap);
            if ((out_at += c->out_step) == call->out.wrap) {
                out -= out_at;
                out_at = 0;
            }
        }
    }
}

/* By way of twiddling and of storing. Where there is none, CAREFUL serves. */
typedef sweep_fn sweeps[WEIGHTS + 1][MIRRORED + 1];

INLINE void sweep_with(const sw_step *step, const sw_call *call, const course *c, const sweeps by,
                       twiddling twiddles, size_t low, size_t high)
{
    const storing stores = step->mirrored                          ? MIRRORED
                           : streams(call)                         ? CAREFUL
                           : c->bytes <= VECTOR && !has_ring(call) ? MASKED
                           : c->bytes >= VECTOR && keeps_all(step) ? PLAIN
                                                                   : CAREFUL;
    // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): every radix in a plan has CAREFUL sweeps
    by[twiddles][by[twiddles][stores] ? stores : CAREFUL](step, call, c, low, high);
}

INLINE void set_row(course *c, const sw_step *step, const sw_call *call, size_t bytes)
{
    c->bytes = bytes;
    if (!claims(call))
        return;
    const unsigned lines = call->home == SW_HOME_L2 ? L2_CLAIMS : MEMORY_CLAIMS;
    const size_t row = (bytes + VECTOR - 1) / VECTOR * VECTOR;
    size_t along = (1 + (lines - 1) / (unsigned)step->radix) * SW_LINE, trees = 0;
    for (; along >= row; along -= row)
        trees += c->out_step;
    c->turn = row - along;
    c->ahead[0] = trees + along;
    c->ahead[1] = trees + c->out_step - c->turn;
}

INLINE void level(const sw_step *step, const sw_call *call, const sweeps by)
{
    const sw_trees *in = &call->in, *out = &call->out;
    if (step->tapered) {
        /* Each of a window's trees has weights of its own, so these take the place of nodes. */
        course c = {.trees = call->windows,
                    .in_step = step->per_in * in->stride,
                    .out_step = step->per * out->stride,
                    .in_pitch = in->stride,
                    .out_pitch = out->stride,
                    .apart = out->pitch};
        set_row(&c, step, call, call->lanes * COMPLEX);
        sweep_with(step, call, &c, by, WEIGHTS, 0, step->per);
        return;
    }
    const runs all = runs_of(step, call, false);
    course c = {.trees = all.trees,
                .in_at = in->at,
                .out_at = out->at,
                .in_step = all.in_step,
                .out_step = all.out_step,
                .in_pitch = in->pitch,
                .out_pitch = out->pitch,
                .apart = step->nodes * out->pitch,
                .fetch = call->fetch,
                .fetch_step = call->fetch_step};
    set_row(&c, step, call, step->copies ? row_bytes(step) : call->lanes * COMPLEX);
    for (size_t left = all.count;;) {
        if (step->copies) {
            sweep_with(step, call, &c, by, EACH, 0, 1);
        } else {
            if (step->plain_first)
                sweep_with(step, call, &c, by, NONE, 0, 1);
            if (step->plain_first < step->nodes)
                sweep_with(step, call, &c, by, HELD, step->plain_first, step->nodes);
        }
        if (!--left)
            return;
        c.in_at = sw_wrapped(c.in_at + all.in_next * in->stride, in->wrap);
        c.fetch = sw_displaced(c.fetch, (ptrdiff_t)(c.trees * c.fetch_step));
        c.out_at += all.out_next * out->stride;
    }
}

#define SIZE_OF(fixed) ((fixed) ? (fixed) : SW_MAX_RADIX)
#define NAME(fixed, twiddles, stores) sweep_##fixed##_##twiddles##_##stores

#define SWEEP(fixed, twiddles, stores)                                                             \
    __attribute__((noinline)) static void NAME(fixed, twiddles, stores)(                           \
        const sw_step *restrict step, const sw_call *restrict call, const course *restrict c,      \
        size_t low, size_t high)                                                                   \
    {                                                                                              \
        size_t arms[SIZE_OF(fixed)];                                                               \
        vec lines[SIZE_OF(fixed) * LINE_VECTORS];                                                  \
        vec x[SIZE_OF(fixed)], re[SIZE_OF(fixed)], im[SIZE_OF(fixed)], pairs[SIZE_OF(fixed)];      \
        const butterfly f = {fixed,                                                                \
                             (fixed) ? (fixed) : sw_max(step->radix, 3),                           \
                             (twiddles) == HELD || (twiddles) == EACH,                             \
                             x,                                                                    \
                             re,                                                                   \
                             im,                                                                   \
                             pairs,                                                                \
                             lines,                                                                \
                             step->roots,                                                          \
                             .arms = arms,                                                         \
                             .weighted = (twiddles) == WEIGHTS};                                   \
        sweep(step, call, c, low, high, f, arms, twiddles, stores);                                \
    }
#define ENTRY(fixed, twiddles, stores) [fixed][twiddles][stores] = NAME(fixed, twiddles, stores),

/* Radix 0 is any odd one. Long butterflies hide the tests of careful stores. */
// clang-format off
#define ANY(X, r)    X(r, NONE, CAREFUL) X(r, HELD, CAREFUL) X(r, WEIGHTS, CAREFUL) X(r, EACH, CAREFUL)
#if SW_VECTOR_BYTES > 16
#define NARROW(X, r) X(r, NONE, MASKED) X(r, HELD, MASKED) X(r, EACH, MASKED)
#else
#define NARROW(X, r) /* few rows are a single vector */
#endif
#define FIXED(X, r)  ANY(X, r) X(r, EACH, MIRRORED)
#define SMALL(X, r)  FIXED(X, r) NARROW(X, r) X(r, NONE, PLAIN) X(r, HELD, PLAIN) X(r, EACH, PLAIN)
#define STAGED(X, r) SMALL(X, r) X(r, WEIGHTS, PLAIN)
#define LARGE(X, r)  X(r, NONE, CAREFUL) X(r, HELD, CAREFUL) X(r, WEIGHTS, CAREFUL)
#define ALL(X) SMALL(X, 2) SMALL(X, 3) STAGED(X, 4) SMALL(X, 5) FIXED(X, 7) STAGED(X, 8) \
               LARGE(X, 11) LARGE(X, 13) ANY(X, 0) X(0, EACH, MIRRORED)

ALL(SWEEP)

static const sweeps by_radix[SW_MAX_FIXED_RADIX + 1] = {ALL(ENTRY)};
// clang-format on

void VARIANT(level)(const sw_step *restrict step, const sw_call *restrict call)
{
    /* A long radix is rare with a twiddle for each value: those come first in a pass. */
    const size_t longest = step->copies ? 8 : SW_MAX_FIXED_RADIX;
    level(step, call, by_radix[step->radix <= longest ? step->radix : 0]);
}
