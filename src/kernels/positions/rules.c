/* What a filter does to spectra on position lanes. */
#include "kernels/positions/rules.h"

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

static void find_magnitudes(char *out, const char *spectrum, size_t bins)
{
    for (size_t k = 0; k < bins; k++) {
        const cvec x = cload(spectrum + k * CVEC);
        const vec power = power_of(x);
        if (needs_rescue(power)) {
            const vec gain = rescue_for(power).gain;
            store(out + k * VECTOR, root(power_of(scaled(x, gain))) / gain);
        } else {
            store(out + k * VECTOR, root(power));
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

INLINE void smooth_axis(char *out, const char *in, const sw_smoothing *s, size_t axis,
                        size_t smooth)
{
    size_t lines = 1, bytes = VECTOR;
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

static vec largest_of(const char *sizes, size_t count)
{
    vec even = splat(REAL_MIN), odd = maximum(load(sizes + (count - 1) * VECTOR), even);
    for (size_t k = 0; k + 1 < count; k += 2) {
        even = maximum(load(sizes + k * VECTOR), even);
        odd = maximum(load(sizes + (k + 1) * VECTOR), odd);
    }
    return maximum(even, odd);
}

static void apply_smoothed(const sw_rule *rule, char *spectrum, size_t bins)
{
    const sw_smoothing *s = rule->smoothing;
    char *sizes = rule->scratch, *spare = sizes + bins * VECTOR;
    find_magnitudes(sizes, spectrum, bins);
    for (size_t a = 0; s->smooth > 1 && a < s->rank; a++) {
        char *means = spare;
        if (s->smooth == 3)
            smooth_axis(means, sizes, s, a, 3);
        else
            smooth_axis(means, sizes, s, a, s->smooth);
        spare = sizes;
        sizes = means;
    }
    /* The reciprocal of a larger number would be flushed to 0. */
    const vec unit =
        s->normalizes ? 1 / minimum(largest_of(sizes, bins), splat(1 / REAL_MIN)) : splat(1);
    const vec alpha = 2 * amounts_of(rule, 0).re;
    UNROLLED_A_LITTLE
    for (size_t k = 0; k < bins; k++) {
        const vec gain = exponential2(alpha * logarithm2(load(sizes + k * VECTOR) * unit));
        cstore(spectrum + k * CVEC, scaled(cload(spectrum + k * CVEC), gain));
    }
}

void KERNEL(apply)(const sw_rule *rule, const sw_block *block, size_t bins)
{
    const cvec amounts = amounts_of(rule, 0);
    if (rule->smoothing)
        apply_smoothed(rule, block->values, bins);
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

unsigned KERNEL(finite_lanes)(const char *bundle)
{
    return finite_lanes_of(cload(bundle));
}

#define SLOT_BIT(i) (1 << (i))

void KERNEL(keep_lanes)(char *bundles, size_t count, size_t stride, unsigned lanes, double re,
                        double im)
{
    const bits kept = ((bits){EACH(SLOT_BIT)} & (real_bits)lanes) != 0;
    for (; count; count--, bundles += stride) {
        const cvec x = cload(bundles);
        cstore(bundles, (cvec){(vec)((bits)(x.re * (real)re) & kept),
                               (vec)((bits)(x.im * (real)im) & kept)});
    }
}
