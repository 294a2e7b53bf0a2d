/* What a filter does to spectra on position lanes. */
#include "kernels/simd/functions.h"

/* Also where the power itself is out of range. */
INLINE vec log_power(cvec x)
{
    const rescue r = rescue_for(power_of(x));
    return logarithm2(maximum(power_of(scaled(x, r.gain)), splat(REAL_MIN))) - 2 * r.exponent;
}

INLINE cvec ruled(swdft_rule_kind kind, cvec x, vec unit, vec a, vec b)
{
    const vec power = power_of(scaled(x, unit));
    if (kind == SWDFT_RULE_THRESHOLD) {
        const bits kept = power >= a;
        return (cvec){(vec)((bits)x.re & kept), (vec)((bits)x.im & kept)};
    }
    if (kind == SWDFT_RULE_SUBTRACT)
        return scaled(x, maximum(1 - a / power, b));
    if (kind == SWDFT_RULE_GOLDSTEIN)
        return scaled(x, exponential2(a * log_power(x)));
    const vec q = (a * power) * (a * power);
    return scaled(x, 1 - 1 / madd(q, q, splat(1)));
}

INLINE void apply_each(const sw_rule *rule, sw_block block, size_t bins, swdft_rule_kind kind)
{
    const vec a = splat((real)rule->a), b = splat((real)rule->b);
    const vec unit = splat((real)rule->unit);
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
                                               : ruled(kind, cload(at), unit, a, b));
    }
}

void KERNEL(apply)(const sw_rule *rule, const sw_block *block, size_t bins)
{
    if (rule->kind == SWDFT_RULE_GAIN)
        apply_each(rule, *block, bins, SWDFT_RULE_GAIN);
    else if (rule->kind == SWDFT_RULE_THRESHOLD)
        apply_each(rule, *block, bins, SWDFT_RULE_THRESHOLD);
    else if (rule->kind == SWDFT_RULE_SUBTRACT)
        apply_each(rule, *block, bins, SWDFT_RULE_SUBTRACT);
    else if (rule->kind == SWDFT_RULE_GOLDSTEIN)
        apply_each(rule, *block, bins, SWDFT_RULE_GOLDSTEIN);
    else
        apply_each(rule, *block, bins, SWDFT_RULE_DENOISE);
}

unsigned KERNEL(finite_lanes)(const char *bundle)
{
    const cvec x = cload(bundle);
    const vec limit = splat(REAL_MAX);
    return at_least(limit, (vec)((bits)x.re & ~SIGN_BIT)) &
           at_least(limit, (vec)((bits)x.im & ~SIGN_BIT));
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
