/* From finished spectra to what the caller asked to store. */
#include "kernels/simd/functions.h"
#include "kernels/simd/lanes.h"

#define COPY_AHEAD (32 * SW_LINE)

INLINE void subtract_from(char *spectrum, size_t bytes, sw_terms terms, const parts *moments,
                          size_t count, bool real_moments)
{
    const char *numbers = terms.numbers;
    for (size_t i = 0; i < terms.count; i++) {
        const size_t v = terms.bins[i] * VECTOR;
        vec x = load(spectrum + v);
        for (size_t j = 0; j < count; j++, numbers += VECTOR)
            x = real_moments ? madd(load(numbers), moments[j].re, x)
                             : times_plus(load(numbers), moments[j], x);
        put(spectrum + v, x, bytes - v, false);
    }
}

void KERNEL(subtract)(char *spectra, size_t count, size_t bins, const sw_terms *response,
                      const sw_moments *moments)
{
    const sw_terms terms = *response;
    const sw_moments m = *moments;
    const size_t bytes = bins * COMPLEX;
    for (size_t w = 0; w < count; w++, spectra += bytes) {
        parts negative[SW_MOST_TERMS];
        for (size_t j = 0; j < m.count; j++) {
            const parts moment = factor_at(m.values + w * m.stride + m.offsets[j]);
            negative[j] = (parts){-moment.re, -moment.im};
        }
        if (!m.real)
            subtract_from(spectra, bytes, terms, negative, m.count, false);
        else if (m.count == 2)
            subtract_from(spectra, bytes, terms, negative, 2, true);
        else if (m.count == 3)
            subtract_from(spectra, bytes, terms, negative, 3, true);
        else
            subtract_from(spectra, bytes, terms, negative, m.count, true);
    }
}

void KERNEL(multiply)(char *spectra, size_t count, size_t bins, const void *table)
{
    const size_t bytes = bins * COMPLEX;
    for (; count; count--, spectra += bytes)
        for (size_t v = 0; v < bytes; v += VECTOR)
            put(spectra + v, times(load(spectra + v), factors_at((const char *)table + v)),
                bytes - v, false);
}

/* For zeros, NaNs, and the very ends of the range. */
static real convert_carefully(real re, real im, swdft_output output)
{
    if (output == SWDFT_OUTPUT_PHASE)
        return (real)atan2(im, re);
    double magnitude = re == 0 && im == 0 ? 0 : hypot(re, im);
    if (output == SWDFT_OUTPUT_MAGNITUDE)
        return (real)magnitude;
    return magnitude == 0 ? -INFINITY : (real)(20 * log10(magnitude));
}

INLINE unsigned odd_slots(vec power)
{
    return at_least(ZERO, blend((power >= LOWEST_POWER) & (power <= REAL_MAX), splat(1), ZERO));
}

INLINE vec convert_vector(parts z, swdft_output output)
{
    vec power = power_of(z);
    if (output == SWDFT_OUTPUT_POWER)
        return power;
    /* A gain brings most of the other powers into range. */
    vec inverse = splat(1), exponent = ZERO;
    parts near = z;
    unsigned odd = odd_slots(power);
    if (odd) {
        const rescue r = rescue_for(power);
        inverse = 1 / r.gain;
        exponent = -2 * r.exponent;
        near = (parts){z.re * r.gain, z.im * r.gain};
        power = power_of(near);
        odd = odd_slots(power);
    }
    vec result = output == SWDFT_OUTPUT_MAGNITUDE ? root(power) * inverse
                 : output == SWDFT_OUTPUT_DB
                     ? (logarithm2(power) + exponent) * (real)(10 * M_LN2 / M_LN10)
                     : angle_of(near);
    for (; odd; odd &= odd - 1) {
        int i = __builtin_ctz(odd);
        result[i] = convert_carefully(z.re[i], z.im[i], output);
    }
    return result;
}

INLINE vec convert_pair(vec low, vec high, swdft_output output)
{
    return in_order(convert_vector(separate(low, high), output));
}

INLINE void convert_all(char *out, const char *in, size_t count, swdft_output output)
{
    const size_t bytes = count * sizeof(real);
    size_t v = 0;
    for (; v + VECTOR <= bytes; v += VECTOR)
        store(out + v, convert_pair(load(in + 2 * v), load(in + 2 * v + VECTOR), output));
    if (v < bytes) {
        vec rest[2] = {splat(1), splat(1)};
        memcpy(rest, in + 2 * v, 2 * (bytes - v));
        store_part(out + v, convert_pair(rest[0], rest[1], output), bytes - v);
    }
}

void KERNEL(convert)(void *out, const void *in, size_t count, swdft_output output)
{
    if (output == SWDFT_OUTPUT_MAGNITUDE)
        convert_all(out, in, count, SWDFT_OUTPUT_MAGNITUDE);
    else if (output == SWDFT_OUTPUT_POWER)
        convert_all(out, in, count, SWDFT_OUTPUT_POWER);
    else if (output == SWDFT_OUTPUT_DB)
        convert_all(out, in, count, SWDFT_OUTPUT_DB);
    else
        convert_all(out, in, count, SWDFT_OUTPUT_PHASE);
}

/* Only whole cache lines bypass the cache; the ragged ends are shared with other writers. */
void KERNEL(copy_out)(void *out, const void *in, size_t bytes, sw_destination destination)
{
    char *to = out;
    const char *from = in;
    const size_t head = sw_min(-(uintptr_t)to % SW_LINE, bytes);
    const size_t end = head + (bytes - head) / SW_LINE * SW_LINE;
    if (head)
        __builtin_prefetch(to, 1);
    if (end < bytes)
        __builtin_prefetch(to + end, 1);
    if (destination == SW_TO_STREAMED) {
        for (size_t v = head; v < end; v += VECTOR)
            store_streaming(to + v, load(from + v));
    } else {
        for (size_t v = head; v < sw_min(head + COPY_AHEAD, end); v += SW_LINE)
            prefetch_for_store(to, v);
        for (size_t v = head; v < end; v += VECTOR) {
            prefetch_for_store(to, sw_min(v + COPY_AHEAD, end));
            store(to + v, load(from + v));
        }
    }
    memcpy(to, from, head);
    memcpy(to + end, from + end, bytes - end);
}
