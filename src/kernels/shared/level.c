/* One level of the tree, with the same twiddles in every lane.
 *
 * A butterfly is so short that any work around it shows. So each radix has a copy of the loop nest
 * for each kind of factor and each usual way of storing, in a function of its own where the
 * compiler has every register. */
#include "kernels/shared/level.h"
#include "kernels/shared/runs.h"

#define LONGEST_FIXED_RADIX (SW_POSITIONS ? 7 : 13)

typedef enum factors { UNIT, TWIDDLES, WEIGHTS, REAL_UNIT, REAL_WEIGHTS, FACTOR_KINDS } factors;

typedef enum way {
    ANY_WAY, /* tests at each store what the call needs */
    PLAIN,   /* whole vectors or bundles, and every output */
    SHORT,   /* bin lanes: rows of at most one vector */
    DRAINS,  /* bin lanes: PLAIN, with the call's drain */
    POWERS,  /* position lanes: PLAIN, of powers */
    MIRRORS, /* position lanes: a mirrored level */
    SUMS,    /* position lanes: output 0 alone, as for the mean of a window */
    WAYS
} way;

/* The loops within one node: over trees, and over the vectors of a row. Rows of one vector have
 * their trees in the inner loop. In bytes. */
typedef struct loops {
    size_t in_at, out_at; /* of the first tree, from the bases */
    size_t trees, in_step, out_step;
    size_t count, in_next, out_next;
    size_t last; /* where the last vector of a row starts: it overlaps the one before */
    lookahead ahead;
    bool short_rows;
} loops;

/* Nodes low to high - 1. With WEIGHTS, those trees of each window. */
typedef void (*nest_fn)(const sw_step *step, const sw_call *call, const loops *l, size_t low,
                        size_t high);

/* Gets the factors of node or tree k, and where its inputs are. */
INLINE void prepare(butterfly f, size_t *inputs, const sw_step *step, const sw_call *call,
                    const loops *l, size_t k)
{
    if (f.twiddled)
        get_twiddles(f, step->table, k);
    UNROLLED
    for (size_t j = 0; j < f.radix; j++) {
        const size_t tree = j * step->shift;
        if (f.weighted) {
            f.w[j].re = splat(((const real *)step->weights)[k + tree]);
            inputs[j] = sw_min(k + tree, step->level.samples - 1) * call->in.stride;
        } else {
            inputs[j] = sw_wrapped(l->in_at + tree * call->in.stride, call->in.wrap);
        }
    }
}

INLINE void one_butterfly(butterfly f, target t, const char *in, char *to, size_t ahead, way stores)
{
    OPAQUE(to);
    get_inputs(&f, in);
    if (!SW_POSITIONS && ahead)
        prefetch_outputs(f, to, t.apart, ahead);
#if SW_POSITIONS
    if (f.real_inputs) {
        real_dft(f);
        f.radix = f.radix / 2 + 1;
    } else
#endif
        dft(f);
    f.radix = stores == SUMS ? 1 : f.radix;
    put_outputs(f, to, t);
#if !SW_POSITIONS
    if (t.drain)
        drain(t.drain, f.fixed * VECTOR);
#endif
}

/* `even` says that its steps are, as they are but in rows of bin lanes. */
INLINE void inner_loop(butterfly f, target t, const loops *l, const char *in, char *out, bool even,
                       way stores)
{
    if (even) {
        const size_t in_next = l->in_next, out_next = l->out_next;
        for (size_t left = l->count; left; left--, in += in_next, out += out_next)
            one_butterfly(f, t, in, out, l->ahead.by[0], stores);
        return;
    }
    for (size_t v = 0; v < l->last + CVEC; v += CVEC) {
        const size_t at = sw_min(v, l->last);
        one_butterfly(f, t, in + at, out + at, starts_line(v) ? l->ahead.by[v >= l->ahead.turn] : 0,
                      stores);
    }
}

INLINE void each_node(butterfly f, target t, size_t *inputs, const sw_step *step,
                      const sw_call *call, const loops *l, size_t low, size_t high, way stores)
{
    const bool short_rows = stores == SHORT;
    const bool wrapping = !short_rows && wraps(call);
    for (size_t k = low; k < high; k++) {
        prepare(f, inputs, step, call, l, k);
        aim_at_node(f, t, step, f.weighted ? 0 : k, call->out.pitch);
        const char *in = call->in.base + (f.weighted ? 0 : k * call->in.pitch);
        char *out = call->out.base + k * (f.weighted ? call->out.stride : call->out.pitch);
        size_t out_at = l->out_at;
        for (size_t left = l->trees;;) {
            inner_loop(f, t, l, in, out + out_at,
                       SW_POSITIONS || short_rows || (stores == ANY_WAY && l->short_rows), stores);
            if (!--left)
                break;
            out_at += l->out_step;
            if (!wrapping) {
                in += l->in_step;
                continue;
            }
            UNROLLED
            for (size_t j = 0; j < f.radix; j++)
                inputs[j] = sw_wrapped(inputs[j] + l->in_step, call->in.wrap);
            out_at = sw_wrapped(out_at, call->out.wrap);
        }
    }
}

/* The same target, with what this way of storing knows as constants. */
INLINE target fixed_target(target t, way stores)
{
#if SW_POSITIONS
    if (stores == MIRRORS)
        return (target){t.apart, t.offsets, .mirrored = true};
    return stores == ANY_WAY ? t : (target){t.apart, .regular = true, .powers = stores == POWERS};
#else
    if (stores == SHORT)
        return (target){t.apart, t.room, .end = SIZE_MAX};
    target fixed = stores == ANY_WAY ? t : whole_vectors(t);
    fixed.drain = stores == DRAINS ? t.drain : NULL;
    return fixed;
#endif
}

INLINE way way_of(const sw_step *step, const sw_call *call, const loops *l)
{
#if SW_POSITIONS
    (void)l;
    if (step->real || step->keep == step->nodes * step->inputs)
        return call->powers ? POWERS : step->level.mirrored && !step->real ? MIRRORS : PLAIN;
    return call->powers           ? ANY_WAY
           : step->level.mirrored ? MIRRORS
           : step->keep == 1      ? SUMS
                                  : ANY_WAY;
#else
    if (l->short_rows || call->lanes < WIDTH || streams(call))
        return l->short_rows ? SHORT : ANY_WAY;
    return call->drain && step->level.slides ? DRAINS : PLAIN;
#endif
}

#define NEST(fixed, kind, stores)                                                                  \
    __attribute__((noinline)) static void level_##fixed##_##kind##_##stores(                       \
        const sw_step *restrict step, const sw_call *restrict call, const loops *restrict l,       \
        size_t low, size_t high)                                                                   \
    {                                                                                              \
        size_t inputs[SIZE_OF(fixed)];                                                             \
        BUTTERFLY(f, fixed, step, (kind) == TWIDDLES);                                             \
        TARGET(t, fixed, step, call);                                                              \
        f.inputs = inputs;                                                                         \
        f.weighted = (kind) == WEIGHTS || (kind) == REAL_WEIGHTS;                                  \
        f.real_inputs = (kind) >= REAL_UNIT;                                                       \
        each_node(f, fixed_target(t, stores), inputs, step, call, l, low, high, stores);           \
    }
#define ENTRY(fixed, kind, stores) [fixed][kind][stores] = level_##fixed##_##kind##_##stores,

/* Long butterflies hide the tests of ANY_WAY. */
// clang-format off
#define LONG(X, r)   X(r, UNIT, ANY_WAY) X(r, TWIDDLES, ANY_WAY) X(r, WEIGHTS, ANY_WAY)
#define COMMON(X, r) LONG(X, r) X(r, UNIT, PLAIN) X(r, TWIDDLES, PLAIN) OWN_WAYS(X, r)
#if SW_POSITIONS
#define OWN_WAYS(X, r) X(r, TWIDDLES, POWERS) X(r, TWIDDLES, MIRRORS)
#define REAL(X, r)     X(r, UNIT, SUMS) X(r, REAL_UNIT, PLAIN) X(r, REAL_UNIT, POWERS) \
                       X(r, REAL_WEIGHTS, PLAIN) X(r, REAL_WEIGHTS, POWERS)
#if SW_VECTOR_BYTES == 64
#define OTHERS(X)      X(8, UNIT, PLAIN) X(8, WEIGHTS, PLAIN) X(8, TWIDDLES, PLAIN) OWN_WAYS(X, 8)
#else
#define OTHERS(X)      X(8, UNIT, PLAIN) X(8, WEIGHTS, PLAIN)
#endif
#else
#define OWN_WAYS(X, r) X(r, UNIT, SHORT) X(r, TWIDDLES, SHORT)
#define REAL(X, r)
#define OTHERS(X)      X(8, UNIT, PLAIN) X(8, TWIDDLES, PLAIN) LONG(X, 11) LONG(X, 13) \
                       X(4, UNIT, DRAINS) X(4, TWIDDLES, DRAINS) X(8, UNIT, DRAINS) X(8, TWIDDLES, DRAINS)
#endif
#define ALL_NESTS(X) COMMON(X, 2) COMMON(X, 3) COMMON(X, 4) X(4, WEIGHTS, PLAIN) REAL(X, 4) COMMON(X, 5) LONG(X, 7) LONG(X, 8) REAL(X, 8) \
                     OTHERS(X) LONG(X, 0)
ALL_NESTS(NEST)
static const nest_fn nests[][FACTOR_KINDS][WAYS] = {ALL_NESTS(ENTRY)};
// clang-format on

INLINE void run_nest(const sw_step *step, const sw_call *call, const loops *l, factors kind,
                     size_t low, size_t high)
{
    const size_t radix = takes_any_radix(step, call, LONGEST_FIXED_RADIX) ? 0 : step->inputs;
    const nest_fn special = nests[radix][kind][way_of(step, call, l)];
    const bool taken = special && (kind >= REAL_UNIT || special == nests[radix][kind][ANY_WAY] ||
                                   take(call->probe, SW_SHORTCUT_FIXED_STORES));
    // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): every radix in a plan has ANY_WAY
    (taken ? special : nests[radix][kind][ANY_WAY])(step, call, l, low, high);
}

/* For one of the runs. Where its rows are short it takes the others too, and leaves none. */
INLINE loops loops_for(const sw_step *step, const sw_call *call, runs *all)
{
    const size_t bytes = call->lanes * COMPLEX, last = bytes - sw_min(bytes, CVEC);
    loops l = {call->in.at,
               call->out.at,
               all->trees,
               all->in_step,
               all->out_step,
               (bytes + CVEC - 1) / CVEC,
               CVEC >> step->real,
               CVEC >> gives_powers(call),
               last,
               .ahead = lookahead_for(step, call, bytes, all->out_step)};
    if (l.count == 1 && !wraps(call) && !streams(call) &&
        take(call->probe, SW_SHORTCUT_SHORT_ROWS)) {
        l.count = all->trees;
        l.in_next = all->in_step;
        l.out_next = all->out_step;
        l.trees = all->count;
        l.in_step = all->in_next * call->in.stride;
        l.out_step = all->out_next * call->out.stride;
        l.short_rows = true;
        all->count = 1;
    }
    return l;
}

STEP_KERNEL(level)
{
    if (step->level.slides && KERNEL(slide)(step, call))
        return;
    const size_t nodes = sw_butterflies(step);
    const size_t low = part_edge(call, nodes, false), high = part_edge(call, nodes, true);
    const bool unit = step->level.unit_first && !low && high &&
                      (step->real || take(call->probe, SW_SHORTCUT_UNIT_TWIDDLE));
    runs all = runs_of(step, call, false);
    loops l = loops_for(step, call, &all);
    for (size_t left = all.count; left; left--) {
        if (unit)
            run_nest(step, call, &l, step->real ? REAL_UNIT : UNIT, 0, 1);
        if (low + unit < high)
            run_nest(step, call, &l, TWIDDLES, low + unit, high);
        l.in_at = sw_wrapped(l.in_at + all.in_next * call->in.stride, call->in.wrap);
        l.out_at += all.out_next * call->out.stride;
    }
}

STEP_KERNEL(tapered_level)
{
    runs windows = {1, call->windows, .in_step = step->per_in * call->in.stride,
                    .out_step = step->per * call->out.stride};
    const loops l = loops_for(step, call, &windows);
    run_nest(step, call, &l, step->real ? REAL_WEIGHTS : WEIGHTS, 0, step->per);
}
