/* What a filter does to spectra: those on position lanes, and that of a lone window. */
#include "kernels/positions/rules.h"
#include "kernels/simd/lanes.h"

/* These undo `separate`. */
#define SLOT_LOW_PAIRS(i)                                                                          \
    ((i) / PARTS_BLOCK * PARTS_BLOCK + (i) % PARTS_BLOCK / 2 + (i) % 2 * REALS)
#define SLOT_HIGH_PAIRS(i) (SLOT_LOW_PAIRS(i) + BLOCK_PAIRS)

/* A bundle. If `alone`, it is as many values with their parts side by side, of which there are only
 * `room` bytes, and they come out of order. */
INLINE cvec get_values(const char *from, size_t room, bool alone)
{
    if (!alone)
        return cload(from);
    if (room >= CVEC)
        return separate(load(from), load(from + VECTOR));
    return separate(load_part(from, sw_min(room, VECTOR)),
                    room > VECTOR ? load_part(from + VECTOR, room - VECTOR) : ZERO);
}

INLINE void put_values(char *to, cvec x, size_t room, bool alone)
{
    if (alone)
        x = (cvec){SHUFFLE(x.re, x.im, SLOT_LOW_PAIRS), SHUFFLE(x.re, x.im, SLOT_HIGH_PAIRS)};
    if (!alone || room >= CVEC) {
        cstore(to, x);
        return;
    }
    store_part(to, x.re, sw_min(room, VECTOR));
    if (room > VECTOR)
        store_part(to + VECTOR, x.im, room - VECTOR);
}

INLINE void apply_each(const sw_rule *rule, sw_block block, size_t bins, swdft_rule_kind kind,
                       cvec amounts)
{
    const vec b = splat((real)rule->b);
    size_t bytes = block.count * CVEC;
    if (kind != SWDFT_RULE_GAIN && block.pitch == bytes) {
        bytes *= bins;
        bins = 1;
    }
    for (size_t k = 0; k < bins; k++, block.values += block.pitch) {
        const parts gain =
            kind == SWDFT_RULE_GAIN ? factor_at((const char *)rule->gains + k * COMPLEX) : CZERO;
        UNROLLED_A_LITTLE
        for (char *at = block.values; at < block.values + bytes; at += CVEC)
            cstore(at, kind == SWDFT_RULE_GAIN ? times(cload(at), gain)
                                               : ruled(kind, cload(at), amounts.im, amounts.re, b));
    }
}

static void apply_by_bundle(const sw_rule *rule, sw_block block, size_t bins)
{
    const swdft_rule_kind kind = rule->kind;
    const vec b = splat((real)rule->b);
    for (size_t i = 0; i < block.count; i++) {
        const cvec amounts = amounts_of(rule, i);
        char *at = block.values + i * CVEC;
        for (size_t k = 0; k < bins; k++, at += block.pitch)
            cstore(at, ruled(kind, cload(at), amounts.im, amounts.re, b));
    }
}

/* ---- Goldstein's rule on whole spectra ---- */

/* Takes a vector from the order of get_values to that of the bins, or back. */
INLINE vec reordered(vec x, bool alone)
{
    return alone ? in_order(x) : x;
}

INLINE void find_magnitudes(char *out, const char *spectrum, size_t bytes, bool alone)
{
    for (size_t at = 0; at < bytes; at += CVEC, out += VECTOR) {
        const cvec x = get_values(spectrum + at, bytes - at, alone);
        const vec power = power_of(x);
        if (needs_rescue(power)) {
            const vec gain = rescue_for(power).gain;
            store(out, reordered(root(power_of(scaled(x, gain))) / gain, alone));
        } else {
            store(out, reordered(root(power), alone));
        }
    }
}

/* The means of `smooth` vectors that are `apart`, from each of the vectors in `bytes` on. */
INLINE void mean_run(char *out, const char *in, size_t bytes, size_t apart, size_t smooth)
{
    const vec weight = splat(1 / (real)smooth);
    for (size_t at = 0; at < bytes; at += VECTOR) {
        vec sum = load(in + at) * weight;
        for (size_t j = 1; j < smooth; j++)
            sum = madd(load(in + at + j * apart), weight, sum);
        store(out + at, sum);
    }
}

/* One axis of the magnitudes, at one bin of each axis before it. */
typedef struct circle {
    const char *in, *mirror; /* the second has the points from `bins` on, negated */
    size_t bins, grid;
    size_t bytes; /* of one bin */
} circle;

/* For a bin whose neighbours wrap around. If they do so more than once, each point is taken once,
 * with the weight of all its turns. */
INLINE void mean_around(char *out, circle c, size_t bin, size_t smooth)
{
    const bool laps = smooth > c.grid;
    const size_t turns = laps ? smooth / c.grid : 0, more = laps ? smooth % c.grid : smooth;
    const size_t back = laps ? smooth / 2 % c.grid : smooth / 2;
    const vec heavy = splat((real)(turns + 1) / (real)smooth);
    const vec light = splat((real)turns / (real)smooth);
    size_t point = sw_wrapped(bin + c.grid - back, c.grid);
    for (size_t j = 0; j < sw_min(smooth, c.grid); j++, point = sw_wrapped(point + 1, c.grid)) {
        const char *in =
            point < c.bins ? c.in + point * c.bytes : c.mirror + (c.grid - point) * c.bytes;
        for (size_t at = 0; at < c.bytes; at += VECTOR)
            store(out + at,
                  madd(load(in + at), j < more ? heavy : light, j ? load(out + at) : ZERO));
    }
}

INLINE void smooth_circle(char *out, circle c, size_t smooth)
{
    const size_t low = sw_min(smooth / 2, c.bins), high = sw_max(c.bins - low, low);
    for (size_t k = 0; k < low; k++)
        mean_around(out + k * c.bytes, c, k, smooth);
    mean_run(out + low * c.bytes, c.in, (high - low) * c.bytes, c.bytes, smooth);
    for (size_t k = high; k < c.bins; k++)
        mean_around(out + k * c.bytes, c, k, smooth);
}

/* The number of the line along the last axis whose points on the other axes are negated. */
static size_t mirrored_line(const sw_smoothing *s, size_t line)
{
    size_t mirror = 0, stride = 1;
    for (size_t a = s->rank - 1; a-- > 0; stride *= s->bins[a]) {
        const size_t point = a ? line % s->bins[a] : line;
        mirror += (point ? s->bins[a] - point : 0) * stride;
        line = a ? line / s->bins[a] : 0;
    }
    return mirror;
}

/* A magnitude has so many `bytes`. With less than a vector, each bin overwrites some later ones. */
INLINE void smooth_axis(char *out, const char *in, const sw_smoothing *s, size_t axis,
                        size_t smooth, size_t bytes)
{
    size_t lines = 1;
    for (size_t a = 0; a < s->rank; a++) {
        lines *= a < axis ? s->bins[a] : 1;
        bytes *= a > axis ? s->bins[a] : 1;
    }
    const size_t bins = s->bins[axis], grid = axis + 1 == s->rank ? s->grid : bins;
    for (size_t line = 0; line < lines; line++) {
        const size_t mirror = grid > bins ? mirrored_line(s, line) : line;
        const circle c = {in + line * bins * bytes, in + mirror * bins * bytes, bins, grid, bytes};
        smooth_circle(out + line * bins * bytes, c, smooth);
    }
}

static vec largest_of(char *sizes, size_t bytes, bool alone)
{
    vec even = splat(REAL_MIN), odd = even;
    cstore(sizes + bytes, CZERO);
    for (size_t at = 0; at < bytes; at += 2 * VECTOR) {
        even = maximum(load(sizes + at), even);
        odd = maximum(load(sizes + at + VECTOR), odd);
    }
    return alone ? largest_lane(maximum(even, odd)) : maximum(even, odd);
}

INLINE void apply_smoothed(const sw_rule *rule, char *spectrum, size_t bins, vec amount, bool alone)
{
    const sw_smoothing *s = rule->smoothing;
    const size_t each = alone ? sizeof(real) : VECTOR, bytes = 2 * bins * each;
    char *sizes = rule->scratch, *spare = sizes + bins * each + CVEC;
    find_magnitudes(sizes, spectrum, bytes, alone);
    for (size_t a = 0; s->smooth > 1 && a < s->rank; a++) {
        char *means = spare;
        if (s->smooth == 3)
            smooth_axis(means, sizes, s, a, 3, each);
        else
            smooth_axis(means, sizes, s, a, s->smooth, each);
        spare = sizes;
        sizes = means;
    }
    /* The reciprocal of a larger number would be flushed to 0. */
    const vec unit = s->normalizes
                         ? 1 / minimum(largest_of(sizes, bins * each, alone), splat(1 / REAL_MIN))
                         : splat(1);
    const vec alpha = 2 * amount;
    UNROLLED_A_LITTLE
    for (size_t at = 0; at < bytes; at += CVEC, sizes += VECTOR) {
        const vec gain = exponential2(alpha * logarithm2(reordered(load(sizes), alone) * unit));
        put_values(spectrum + at, scaled(get_values(spectrum + at, bytes - at, alone), gain),
                   bytes - at, alone);
    }
}

void KERNEL(apply)(const sw_rule *rule, const sw_block *block, size_t bins)
{
    const cvec amounts = amounts_of(rule, 0);
    if (rule->smoothing)
        apply_smoothed(rule, block->values, bins, amounts.re, false);
    else if (rule->kind == SWDFT_RULE_GAIN)
        apply_each(rule, *block, bins, SWDFT_RULE_GAIN, amounts);
    else if (rule->amount_stride)
        apply_by_bundle(rule, *block, bins);
    else if (is_plain_threshold(rule))
        apply_each(rule, *block, bins, SWDFT_RULE_THRESHOLD, (cvec){amounts.re, splat(1)});
    else if (rule->kind == SWDFT_RULE_THRESHOLD)
        apply_each(rule, *block, bins, SWDFT_RULE_THRESHOLD, amounts);
    else if (rule->kind == SWDFT_RULE_SUBTRACT)
        apply_each(rule, *block, bins, SWDFT_RULE_SUBTRACT, amounts);
    else if (rule->kind == SWDFT_RULE_GOLDSTEIN)
        apply_each(rule, *block, bins, SWDFT_RULE_GOLDSTEIN, amounts);
    else
        apply_each(rule, *block, bins, SWDFT_RULE_DENOISE, amounts);
}

/* ---- A lone window ---- */

INLINE void apply_to_values(char *at, const char *gains, size_t room, swdft_rule_kind kind,
                            cvec amounts, vec b)
{
    const cvec x = get_values(at, room, true);
    put_values(at,
               kind == SWDFT_RULE_GAIN ? times(x, get_values(gains, room, true))
                                       : ruled(kind, x, amounts.im, amounts.re, b),
               room, true);
}

INLINE void apply_to_rows(const sw_rule *rule, sw_block block, size_t bins, swdft_rule_kind kind,
                          cvec amounts)
{
    const bool gains = kind == SWDFT_RULE_GAIN;
    const vec b = splat((real)rule->b);
    size_t bytes = block.count * COMPLEX;
    if (block.pitch == bytes && (!gains || rule->gain_pitch == bytes)) {
        bytes *= bins;
        bins = 1;
    }
    for (size_t k = 0; k < bins; k++, block.values += block.pitch) {
        const char *row = gains ? (const char *)rule->gains + k * rule->gain_pitch : block.values;
        size_t at = 0;
        UNROLLED_A_LITTLE
        for (; at + CVEC <= bytes; at += CVEC)
            apply_to_values(block.values + at, row + at, CVEC, kind, amounts, b);
        if (at < bytes)
            apply_to_values(block.values + at, row + at, bytes - at, kind, amounts, b);
    }
}

void KERNEL(apply_alone)(const sw_rule *rule, const sw_block *block, size_t bins)
{
    const cvec amounts = rule->amounts ? factor_at(rule->amounts) : amounts_of(rule, 0);
    if (rule->smoothing)
        apply_smoothed(rule, block->values, bins, amounts.re, true);
    else if (rule->kind == SWDFT_RULE_GAIN)
        apply_to_rows(rule, *block, bins, SWDFT_RULE_GAIN, amounts);
    else if (is_plain_threshold(rule))
        apply_to_rows(rule, *block, bins, SWDFT_RULE_THRESHOLD, (cvec){amounts.re, splat(1)});
    else if (rule->kind == SWDFT_RULE_THRESHOLD)
        apply_to_rows(rule, *block, bins, SWDFT_RULE_THRESHOLD, amounts);
    else if (rule->kind == SWDFT_RULE_SUBTRACT)
        apply_to_rows(rule, *block, bins, SWDFT_RULE_SUBTRACT, amounts);
    else if (rule->kind == SWDFT_RULE_GOLDSTEIN)
        apply_to_rows(rule, *block, bins, SWDFT_RULE_GOLDSTEIN, amounts);
    else
        apply_to_rows(rule, *block, bins, SWDFT_RULE_DENOISE, amounts);
}
