/* One level of the tree, with twiddles that differ within a vector. */
#include "kernels/bins/joined.h"
#include "kernels/shared/runs.h"

/* A long radix is rare here: those come first in a pass. */
#define LONGEST_JOINED_RADIX 7

/* One run of trees, in bytes. */
typedef struct joined_run {
    size_t in_at, out_at; /* of the first tree, from the bases */
    size_t trees, in_step, out_step;
    size_t bytes, low, high; /* of a tree, and of the part to do */
    lookahead ahead;
    const char *fetch;
} joined_run;

typedef void (*joined_fn)(const sw_step *step, const sw_call *call, const joined_run *r);

INLINE void one_tree(butterfly f, target t, const sw_step *step, const joined_run *r,
                     const char *in, char *out, bool mirrored, bool whole)
{
    const size_t bytes = r->bytes, high = r->high, turn = r->ahead.turn;
    const char *table = step->table;
    for (size_t v = r->low; v < high; v += VECTOR) {
        const size_t at = whole ? sw_min(v, bytes - VECTOR) : aim_at_vector(&t, step, v, bytes);
        const bool prefetching = turn && starts_line(v);
        char *to = out + at;
        OPAQUE(to);
        get_inputs(&f, in + at);
        get_joined_twiddles(f, table, v);
        if (prefetching && !mirrored)
            prefetch_outputs(f, to, t.apart, r->ahead.by[v >= turn]);
        dft(f);
        if (mirrored)
            put_mirrored(f, out, at, t.apart, prefetching, r->ahead.by[v >= turn]);
        else
            put_outputs(f, to, t);
    }
}

/* Trees of one vector, in runs that do not wrap, leave nothing but the butterfly in the loop. */
INLINE void short_trees(butterfly f, target t, const sw_step *step, const sw_call *call,
                        const joined_run *r)
{
    aim_at_vector(&t, step, 0, r->bytes);
    get_joined_twiddles(f, step->table, 0);
    const size_t ahead = r->ahead.turn ? r->ahead.by[0] : 0;
    const char *in = call->in.base, *next = r->fetch;
    char *out = call->out.base + r->out_at;
    for (size_t left = r->trees; left; left--, in += r->in_step, out += r->out_step) {
        fetch(&next, call->fetch_step);
        OPAQUE(out);
        get_inputs(&f, in);
        if (ahead)
            prefetch_outputs(f, out, t.apart, ahead);
        dft(f);
        put_outputs(f, out, t);
    }
}

INLINE void joined_trees(butterfly f, target t, size_t *inputs, const sw_step *step,
                         const sw_call *call, const joined_run *r, bool mirrored)
{
    /* A run that does not reach the wrap is as good as one that has none. */
    bool wrapping = r->out_at + (r->trees - 1) * r->out_step >= call->out.wrap;
    UNROLLED
    for (size_t j = 0; j < f.radix; j++) {
        inputs[j] = sw_wrapped(r->in_at + j * step->shift * call->in.stride, call->in.wrap);
        wrapping |= inputs[j] + (r->trees - 1) * r->in_step >= call->in.wrap;
    }
    if (f.fixed && !mirrored && !wrapping && r->bytes <= VECTOR &&
        take(call->probe, SW_SHORTCUT_SHORT_ROWS)) {
        short_trees(f, t, step, call, r);
        return;
    }
    const char *in = call->in.base, *next = r->fetch;
    const bool whole = mirrored || (f.fixed && fills_vectors(step) && !t.streaming);
    size_t out_at = r->out_at;
    for (size_t left = r->trees;;) {
        fetch(&next, call->fetch_step);
        if (whole)
            one_tree(f, whole_vectors(t), step, r, in, call->out.base + out_at, mirrored, true);
        else
            one_tree(f, t, step, r, in, call->out.base + out_at, mirrored, false);
        if (!--left)
            break;
        out_at += r->out_step;
        if (!wrapping) {
            in += r->in_step;
            continue;
        }
        UNROLLED
        for (size_t j = 0; j < f.radix; j++)
            inputs[j] = sw_wrapped(inputs[j] + r->in_step, call->in.wrap);
        out_at = sw_wrapped(out_at, call->out.wrap);
    }
}

#define JOINED(fixed, mirrored)                                                                    \
    __attribute__((noinline)) static void joined_##fixed##_##mirrored(                             \
        const sw_step *restrict step, const sw_call *restrict call, const joined_run *restrict r)  \
    {                                                                                              \
        size_t inputs[SIZE_OF(fixed)];                                                             \
        BUTTERFLY(f, fixed, step, true);                                                           \
        TARGET(t, fixed, step, call);                                                              \
        f.inputs = inputs;                                                                         \
        joined_trees(f, t, inputs, step, call, r, mirrored);                                       \
    }
#define BOTH_JOINED(fixed) JOINED(fixed, 0) JOINED(fixed, 1)
#define JOINED_ENTRY(fixed) [fixed] = {joined_##fixed##_0, joined_##fixed##_1},

// clang-format off
#define JOINED_RADICES(X) X(0) X(2) X(3) X(4) X(5) X(7) X(8)
JOINED_RADICES(BOTH_JOINED)
static const joined_fn joined_nests[][2] = {JOINED_RADICES(JOINED_ENTRY)};
// clang-format on

/* Parts are whole cache lines. The last one takes the vectors that overlap, and any that a mirrored
 * level writes twice. */
INLINE size_t joined_edge(const sw_call *call, size_t bytes, bool next)
{
    if (next && call->part + 1 >= call->parts)
        return bytes;
    return part_edge(call, sw_max(bytes / SW_LINE, 1) - 1, next) * SW_LINE;
}

STEP_KERNEL(joined_level)
{
    if (step->level.slides && KERNEL(slide)(step, call))
        return;
    const size_t radix = takes_any_radix(step, call, LONGEST_JOINED_RADIX) ? 0 : step->inputs;
    const size_t bytes = joined_bytes(step);
    const runs all = runs_of(step, call, false);
    joined_run r = {call->in.at,
                    call->out.at,
                    all.trees,
                    all.in_step,
                    all.out_step,
                    bytes,
                    joined_edge(call, bytes, false),
                    joined_edge(call, bytes, true),
                    lookahead_for(step, call, bytes, all.out_step),
                    call->fetch};
    for (size_t left = all.count; left && r.low < r.high; left--) {
        joined_nests[radix][step->level.mirrored](step, call, &r);
        r.in_at = sw_wrapped(r.in_at + all.in_next * call->in.stride, call->in.wrap);
        r.out_at += all.out_next * call->out.stride;
        r.fetch = sw_displaced(r.fetch, (ptrdiff_t)(r.trees * call->fetch_step));
    }
}
