/* The first two levels in one trip, which for a short window is all. What lies between them stays
 * in a few cache lines, and the additions of one level overlap the multiplications of the other. */
#include "kernels/positions/rules.h"
#include "kernels/shared/butterfly.h"

#define LONGEST_LEVEL 8

/* A rule on its way through one bundle's bins. */
typedef struct ruling {
    const sw_rule *rule;
    bool plain; /* see is_plain_threshold */
    cvec amounts;
    cvec *dc; /* gets bin 0 as it was */
} ruling;

/* One bundle of one tree. Sample t + j * second is input j of the first level's tree t, and bin
 * k + q * first is output q of the second level's node k. */
typedef struct tree_fft {
    size_t first, second; /* radices */
    bool of_reals;
    const real *weights;
    const char *roots;
    char *samples, *bins;
    size_t stride, pitch;
    bool powers, sets, rolled;
    const ruling *ruling; /* or null */
} tree_fft;

INLINE void plain_dft(cvec *x, size_t radix)
{
    static const real roots[][4 * SW_ROOT_BLOCK] = {
        {(real)-0.5, (real)0.86602540378443864676},
        {(real)0.30901699437494742410, (real)0.95105651629515357212,
         [2 * SW_ROOT_BLOCK] = (real)-0.80901699437494742410, (real)0.58778525229247312917}};
    cvec pairs[LONGEST_LEVEL];
    dft((butterfly){radix, radix, .x = x, .pairs = pairs, .roots = roots[radix == 5]});
}

/* Six is two times three, and coprime factors need no twiddles. */
INLINE void level_dft(cvec *x, size_t radix)
{
    if (radix != 6) {
        plain_dft(x, radix);
        return;
    }
    cvec even[] = {cadd(x[0], x[3]), cadd(x[4], x[1]), cadd(x[2], x[5])};
    cvec odd[] = {csub(x[0], x[3]), csub(x[4], x[1]), csub(x[2], x[5])};
    plain_dft(even, 3);
    plain_dft(odd, 3);
    UNROLLED
    for (size_t q = 0; q < 6; q++)
        x[q] = (q % 2 ? odd : even)[2 * q % 3];
}

/* Without loops, most nodes of the shortest can stay in registers. */
INLINE bool is_straight(tree_fft f)
{
    return !f.rolled && f.first * f.second <= 32;
}

INLINE void twiddle_all(tree_fft f, cvec *x, size_t k)
{
    OPAQUE(f.roots);
    UNROLLED
    for (size_t t = 1; t < f.second; t++) {
        const bool quarter = is_straight(f) && 4 * t * k == f.first * f.second;
        x[t] =
            quarter ? (cvec){x[t].im, -x[t].re} : times(x[t], factor_at(f.roots + t * k * COMPLEX));
    }
}

/* Of a real signal's nodes, the first and the middle one are their own mirror images. */
typedef enum node_kind { FIRST_NODE, INNER_NODE, MIDDLE_NODE } node_kind;

INLINE bool is_mirrored(tree_fft f, node_kind kind, size_t q)
{
    return f.of_reals && 2 * q + (kind == MIDDLE_NODE) >= f.second + (kind != INNER_NODE);
}

INLINE char *bin_at(tree_fft f, node_kind kind, size_t k, size_t q)
{
    return f.bins +
           (is_mirrored(f, kind, q) ? (f.second - q) * f.first - k : q * f.first + k) * f.pitch;
}

INLINE void tree_forward(tree_fft f, size_t t, cvec *nodes)
{
    cvec x[LONGEST_LEVEL];
    const char *in = f.samples + t * f.stride;
    if (f.first < 2)
        __builtin_unreachable();
    OPAQUE(in);
    UNROLLED
    for (size_t j = 0; j < f.first; j++) {
        const char *from = in + j * f.second * f.stride;
        const vec weight = splat(f.weights[t + j * f.second]);
        x[j] = f.of_reals ? (cvec){load(from) * weight, ZERO} : scaled(cload(from), weight);
    }
    if (f.of_reals)
        real_dft((butterfly){f.first, f.first, .x = x});
    else
        plain_dft(x, f.first);
    const size_t count = f.of_reals ? f.first / 2 + 1 : f.first;
    UNROLLED
    for (size_t k = 0; k < count; k++) {
        nodes[k * f.second + t].re = x[k].re;
        if (!f.of_reals || 2 * k % f.first)
            nodes[k * f.second + t].im = x[k].im;
    }
}

INLINE void rule_each(tree_fft f, swdft_rule_kind kind, size_t k, cvec *x)
{
    const ruling r = *f.ruling;
    const vec unit = r.plain ? splat(1) : r.amounts.im, b = splat((real)r.rule->b);
    const char *gains = r.rule->gains;
    UNROLLED
    for (size_t q = 0; q < f.second; q++)
        x[q] = kind == SWDFT_RULE_GAIN ? times(x[q], factor_at(gains + (q * f.first + k) * COMPLEX))
                                       : ruled(kind, x[q], unit, r.amounts.re, b);
}

INLINE void rule_node(tree_fft f, node_kind kind, size_t k, cvec *x)
{
    const swdft_rule_kind rule = f.ruling->plain ? SWDFT_RULE_THRESHOLD : f.ruling->rule->kind;
    if (kind == FIRST_NODE)
        *f.ruling->dc = x[0];
    if (rule == SWDFT_RULE_THRESHOLD)
        rule_each(f, SWDFT_RULE_THRESHOLD, k, x);
    else if (rule == SWDFT_RULE_GAIN)
        rule_each(f, SWDFT_RULE_GAIN, k, x);
    else if (rule == SWDFT_RULE_SUBTRACT)
        rule_each(f, SWDFT_RULE_SUBTRACT, k, x);
    else
        rule_each(f, SWDFT_RULE_DENOISE, k, x);
}

INLINE void node_forward(tree_fft f, node_kind kind, size_t k, const cvec *nodes)
{
    const bool real_node = f.of_reals && kind != INNER_NODE;
    cvec x[LONGEST_LEVEL];
    UNROLLED
    for (size_t t = 0; t < f.second; t++)
        x[t] = (cvec){nodes[k * f.second + t].re, real_node ? ZERO : nodes[k * f.second + t].im};
    if (kind != FIRST_NODE)
        twiddle_all(f, x, k);
    if (real_node && kind == FIRST_NODE && f.second % 4 == 0)
        real_dft((butterfly){f.second, f.second, .x = x});
    else
        level_dft(x, f.second);
    if (real_node && kind == MIDDLE_NODE && f.second % 2)
        x[f.second / 2].im = ZERO;
    if (f.ruling)
        rule_node(f, kind, k, x);
    if (!f.ruling || f.rolled)
        OPAQUE(f.bins);
    UNROLLED
    for (size_t q = 0; q < f.second; q++) {
        if (real_node && is_mirrored(f, kind, q))
            continue;
        if (f.powers)
            put_power(bin_at(f, kind, k, q), x[q]);
        else
            cstore(bin_at(f, kind, k, q), is_mirrored(f, kind, q) ? conjugate(x[q]) : x[q]);
    }
}

/* These two keep the parts exchanged. */
INLINE void node_adjoint(tree_fft f, node_kind kind, size_t k, cvec *nodes)
{
    cvec x[LONGEST_LEVEL];
    if (!f.ruling || f.rolled)
        OPAQUE(f.bins);
    UNROLLED
    for (size_t q = 0; q < f.second; q++) {
        const cvec bin = cload(bin_at(f, kind, k, q));
        x[q] = exchanged(is_mirrored(f, kind, q) ? conjugate(bin) : bin);
    }
    level_dft(x, f.second);
    if (kind != FIRST_NODE)
        twiddle_all(f, x, k);
    UNROLLED
    for (size_t t = 0; t < f.second; t++) {
        nodes[k * f.second + t].im = x[t].im;
        if (!f.of_reals || kind == INNER_NODE)
            nodes[k * f.second + t].re = x[t].re;
    }
}

/* The real parts of an inverse DFT of 4 or 8 nodes, whose second half mirrors the first. */
INLINE void real_inverse(const cvec *x, size_t radix, vec *out)
{
    const vec two = splat(2), root = splat((real)1.41421356237309504880);
    const size_t half = radix / 2, quarter = radix / 4;
    const vec sum = x[0].re + x[half].re, difference = x[0].re - x[half].re;
    const vec even[] = {madd(two, x[quarter].re, sum), msub(two, x[quarter].im, difference),
                        msub(two, x[quarter].re, sum), madd(two, x[quarter].im, difference)};
    UNROLLED
    for (size_t j = 0; j < 4; j++) {
        out[j] = even[j];
        if (radix == 4)
            continue;
        const vec a = x[1].re - x[3].re, b = x[1].im + x[3].im;
        const vec odd[] = {x[1].re + x[3].re, a - b, x[3].im - x[1].im, -a - b};
        out[j] = madd(j % 2 ? root : two, odd[j], even[j]);
        out[j + 4] = msub(j % 2 ? root : two, odd[j], even[j]);
    }
}

INLINE void tree_adjoint(tree_fft f, size_t t, const cvec *nodes)
{
    cvec x[LONGEST_LEVEL];
    vec reals[LONGEST_LEVEL];
    if (f.first < 2)
        __builtin_unreachable();
    const size_t count = f.of_reals ? f.first / 2 + 1 : f.first;
    UNROLLED
    for (size_t k = 0; k < count; k++) {
        const cvec *node = &nodes[k * f.second + t];
        x[k] = !f.of_reals ? *node : (cvec){node->im, 2 * k % f.first ? node->re : ZERO};
    }
    if (f.of_reals)
        real_inverse(x, f.first, reals);
    else
        plain_dft(x, f.first);
    char *out = f.samples + t * f.stride;
    OPAQUE(out);
    UNROLLED
    for (size_t j = 0; j < f.first; j++) {
        char *to = out + j * f.second * f.stride;
        const vec weight = splat(f.weights[t + j * f.second]);
        if (f.of_reals)
            store(to, f.sets ? reals[j] * weight : madd(reals[j], weight, load(to)));
        else
            cstore(to, f.sets ? scaled(exchanged(x[j]), weight)
                              : cmadd(exchanged(x[j]), weight, cload(to)));
    }
}

#define ROLLED _Pragma("GCC unroll 1")

INLINE void each_node_of(tree_fft f, cvec *nodes, bool adjoint)
{
#define NODE(kind, k) (adjoint ? node_adjoint(f, kind, k, nodes) : node_forward(f, kind, k, nodes))
    NODE(FIRST_NODE, 0);
    const size_t inner = f.of_reals ? f.first / 2 : f.first;
    if (is_straight(f)) {
        UNROLLED
        for (size_t k = 1; k < inner; k++)
            NODE(INNER_NODE, k);
    } else {
        ROLLED
        for (size_t k = 1; k < inner; k++)
            NODE(INNER_NODE, k);
    }
    if (f.of_reals)
        NODE(MIDDLE_NODE, f.first / 2);
#undef NODE
}

INLINE void each_tree_of(tree_fft f, cvec *nodes, bool adjoint)
{
#define TREE(t) (adjoint ? tree_adjoint(f, t, nodes) : tree_forward(f, t, nodes))
    if (is_straight(f)) {
        UNROLLED
        for (size_t t = 0; t < f.second; t++)
            TREE(t);
    } else {
        ROLLED
        for (size_t t = 0; t < f.second; t++)
            TREE(t);
    }
#undef TREE
}

/* Each choice is made outside the loops, so that they see constants. */
INLINE void one_fft(tree_fft f, bool adjoint, bool powers, bool sets)
{
    cvec nodes[LONGEST_LEVEL * LONGEST_LEVEL];
    tree_fft other = f;
    other.powers = other.sets = true;
    if (adjoint)
        each_node_of(f, nodes, true);
    if (sets)
        each_tree_of(other, nodes, true);
    else
        each_tree_of(f, nodes, adjoint);
    if (powers)
        each_node_of(other, nodes, false);
    else if (!adjoint)
        each_node_of(f, nodes, false);
}

INLINE void each_fft(const sw_step *restrict step, const sw_call *restrict call, size_t first,
                     size_t second, bool real_samples, bool adjoint)
{
    const size_t sample = real_samples && !adjoint ? call->in.pitch : call->in.stride;
    tree_fft f = {
        first,          second, real_samples, .roots = step->table, .stride = step->shift * sample,
        call->out.pitch};
    const size_t bundles = call->lanes / WIDTH, in_bytes = real_samples && !adjoint ? VECTOR : CVEC;
    const bool powers = !adjoint && call->powers, sets = adjoint && sw_adjoint_sets(step);
    const char *next = call->fetch;
    for (size_t w = 0; w < call->windows; w++) {
        for (size_t t = 0; t < step->per; t++) {
            f.weights = (const real *)step->weights + t * first * second;
            f.samples = call->in.base + w * step->per_in * call->in.stride + t * sample;
            f.bins = call->out.base + (w * step->per + t) * call->out.stride;
            for (size_t b = 0; b < bundles; b++, f.samples += in_bytes, f.bins += CVEC >> powers) {
                if (adjoint && call->fetch)
                    fetch(&next, step->keep * CVEC);
                one_fft(f, adjoint, powers, sets);
            }
        }
    }
}

#define SHORT_FFT(name, first, second, real_samples, adjoint)                                      \
    __attribute__((noinline)) static void name##_##first##_##second(const sw_step *restrict step,  \
                                                                    const sw_call *restrict call)  \
    {                                                                                              \
        each_fft(step, call, first, second, real_samples, adjoint);                                \
    }
#define ALL_FOUR(first, second)                                                                    \
    SHORT_FFT(fft, first, second, false, false)                                                    \
    SHORT_FFT(real_fft, first, second, true, false)                                                \
    SHORT_FFT(fft_adjoint, first, second, false, true)                                             \
    SHORT_FFT(real_fft_adjoint, first, second, true, true)
#define LISTED(a, b)                                                                               \
    [(a) * (b) / 4] = {{fft_##a##_##b, real_fft_##a##_##b},                                        \
                       {fft_adjoint_##a##_##b, real_fft_adjoint_##a##_##b}},

SW_SHORT_FFTS(ALL_FOUR)
static const sw_step_fn short_ffts[][2][2] = {SW_SHORT_FFTS(LISTED)};

STEP_KERNEL(short_fft)
{
    short_ffts[step->inputs / 4][false][step->level.mirrored](step, call);
}

STEP_KERNEL(short_fft_adjoint)
{
    short_ffts[step->inputs / 4][true][step->level.mirrored](step, call);
}

/* Into the level-1 cache: the last quarter of the next window's samples, and of this one's sums. */
INLINE void fetch_new_samples(tree_fft there, tree_fft back, size_t hop)
{
    const size_t n = there.first * there.second;
    UNROLLED
    for (size_t j = n - n / 4; j < n; j++) {
        __builtin_prefetch(sw_displaced(there.samples, (ptrdiff_t)((hop + j) * there.stride)));
        __builtin_prefetch(back.samples + j * back.stride);
    }
}

/* Takes the windows from number w on. If `plain`, it stops before the first that lacks a lane,
 * which lets the shortest keep their bins in registers. Other nodes go in loops, since the
 * processor would not keep all of this decoded. Returns the number of the next window. */
INLINE size_t round_trips(const sw_round_trip *restrict given, size_t w, size_t first,
                          size_t second, bool plain)
{
    const unsigned all = (1U << REALS) - 1;
    const sw_round_trip trip = *given;
    const sw_rule rule = *trip.rule;
    const size_t hop = trip.there->per_in;
    cvec nodes[LONGEST_LEVEL * LONGEST_LEVEL], bins[LONGEST_LEVEL * LONGEST_LEVEL], dc;
    ruling r = {&rule, plain, amounts_of(&rule, 0), &dc};
    const tree_fft f = {first,
                        second,
                        .roots = trip.there->table,
                        .bins = (char *)bins,
                        .pitch = CVEC,
                        .rolled = !plain || first > 4,
                        &r};
    tree_fft there = {first, second, .weights = trip.there->weights, .stride = trip.sample_stride};
    tree_fft back = {first, second, .weights = trip.back->weights, .stride = trip.sum_stride};
    for (; w < trip.windows; w++) {
        there.samples = (char *)trip.samples + w * hop * there.stride;
        back.samples = trip.sums + w * hop * back.stride;
        r.amounts = plain ? r.amounts : amounts_of(&rule, w);
        if (!f.rolled)
            fetch_new_samples(there, back, hop);
        OPAQUE(there.stride);
        each_tree_of(there, nodes, false);
        each_node_of(f, nodes, false);
        if (trip.checks)
            trip.kept[w] &= (uint16_t)finite_lanes_of(dc);
        if (plain && trip.kept[w] != all)
            break;
        if (!plain && trip.kept[w] != all)
            KERNEL(keep_lanes)(f.bins, first * second, CVEC, trip.kept[w], 1, 1);
        each_node_of(f, nodes, true);
        OPAQUE(back.stride);
        each_tree_of(back, nodes, true);
    }
    return w;
}

#define ROUND_TRIP(first, second)                                                                  \
    __attribute__((noinline)) static void round_trip_##first##_##second(const sw_round_trip *trip) \
    {                                                                                              \
        const size_t done =                                                                        \
            is_plain_threshold(trip->rule) ? round_trips(trip, 0, first, second, true) : 0;        \
        if (done < trip->windows)                                                                  \
            round_trips(trip, done, first, second, false);                                         \
    }
#define LISTED_TRIP(a, b) [(a) * (b) / 4] = round_trip_##a##_##b,

SW_SHORT_FFTS(ROUND_TRIP)

void KERNEL(round_trip)(const sw_round_trip *trip)
{
    static void (*const trips[])(const sw_round_trip *) = {SW_SHORT_FFTS(LISTED_TRIP)};
    trips[trip->there->inputs / 4](trip);
}
