/* What a rule does to one bundle. */
#ifndef SW_KERNELS_POSITIONS_RULES_H
#define SW_KERNELS_POSITIONS_RULES_H

#include "kernels/simd/functions.h"

INLINE bool needs_rescue(vec power)
{
    return __builtin_expect(any((LOWEST_POWER > power) | (power > REAL_MAX)), false);
}

/* Also where the power itself is out of range. */
INLINE vec log_power(cvec x)
{
    const vec power = power_of(x);
    if (!needs_rescue(power))
        return logarithm2(power);
    const rescue r = rescue_for(power);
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

/* The real parts are a, and the imaginary parts the unit. */
INLINE cvec amounts_of(const sw_rule *rule, size_t bundle)
{
    return rule->amounts ? cload(rule->amounts + bundle * rule->amount_stride)
                         : (cvec){splat((real)rule->a), splat((real)rule->unit)};
}

/* It needs no multiplication by its unit. */
INLINE bool is_plain_threshold(const sw_rule *rule)
{
    return rule->kind == SWDFT_RULE_THRESHOLD && !rule->amounts && rule->unit == 1;
}

INLINE unsigned finite_lanes_of(cvec x)
{
    const vec limit = splat(REAL_MAX);
    return at_least(limit, absolute(x.re)) & at_least(limit, absolute(x.im));
}

#endif
