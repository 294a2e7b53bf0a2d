/* Finding the missing samples of the input, and loading it without them. */
#include "kernels/simd/build.h"

#include <math.h>

#define LEAST_STRETCH ((size_t)128) /* in samples, so that adding up its slots costs little */
#define NATIVE_REAL BY_PRECISION(SWDFT_FLOAT32, SWDFT_FLOAT64)
#define NATIVE_COMPLEX BY_PRECISION(SWDFT_COMPLEX64, SWDFT_COMPLEX128)
#define SLOT_PARTNER(i) ((i) ^ 1)

/* Calls f(arguments..., type) with a constant type. */
#define BY_TYPE(type, f, ...)                                                                      \
    ((type) == SWDFT_FLOAT32     ? f(__VA_ARGS__, SWDFT_FLOAT32)                                   \
     : (type) == SWDFT_FLOAT64   ? f(__VA_ARGS__, SWDFT_FLOAT64)                                   \
     : (type) == SWDFT_COMPLEX64 ? f(__VA_ARGS__, SWDFT_COMPLEX64)                                 \
                                 : f(__VA_ARGS__, SWDFT_COMPLEX128))

INLINE bool has_floats(swdft_type type)
{
    return type == SWDFT_FLOAT32 || type == SWDFT_COMPLEX64;
}

INLINE real part_of(const char *sample, swdft_type type, size_t part)
{
    return has_floats(type) ? (real)((const float *)sample)[part]
                            : (real)((const double *)sample)[part];
}

/* By its bits, which raises no exception and leaves the compiler free to use vectors. */
INLINE bool part_is_missing(const char *sample, swdft_type type, size_t part)
{
    if (has_floats(type)) {
        uint32_t word;
        memcpy(&word, sample + part * sizeof word, sizeof word);
        return (word & 0x7f800000) == 0x7f800000;
    }
    uint64_t word;
    memcpy(&word, sample + part * sizeof word, sizeof word);
    return (word >> 52 & 0x7ff) == 0x7ff;
}

INLINE bool is_missing(const char *sample, swdft_type type)
{
    const bool second = sw_type_is_complex(type) && part_is_missing(sample, type, 1);
    return part_is_missing(sample, type, 0) | second;
}

INLINE bool is_dense(const sw_load *l, swdft_type type)
{
    return l->stride == (ptrdiff_t)sw_type_bytes(type);
}

INLINE bool is_native(const sw_load *l, swdft_type type)
{
    return (type == NATIVE_REAL || type == NATIVE_COMPLEX) && is_dense(l, type);
}

INLINE bits missing_slots(vec x)
{
    const bits exponent = (bits)splat((real)INFINITY);
    return ((bits)x & exponent) == exponent;
}

INLINE bool any_typed(sw_load l, swdft_type type)
{
    const size_t size = sw_type_bytes(type), bytes = l.count * size,
                 whole = bytes / VECTOR * VECTOR;
    bits slots = {0};
    unsigned found = 0;
    for (size_t row = 0; row < l.rows; row++) {
        const char *in = l.in + (ptrdiff_t)row * l.row_stride;
        if (is_native(&l, type)) {
            for (size_t at = 0; at < whole; at += VECTOR)
                slots |= missing_slots(load(in + at));
            if (whole < bytes)
                slots |= missing_slots(load_part(in + whole, bytes - whole));
        } else if (is_dense(&l, type)) {
            for (size_t i = 0; i < l.count; i++)
                found |= is_missing(in + i * size, type);
        } else {
            for (size_t i = 0; i < l.count; i++)
                found |= is_missing(in + (ptrdiff_t)i * l.stride, type);
        }
    }
    return found || any(slots);
}

bool KERNEL(any_missing)(const sw_load *load)
{
    return BY_TYPE(load->type, any_typed, *load);
}

typedef int32_t long_flags __attribute__((vector_size(4 * REALS)));
typedef int16_t short_flags __attribute__((vector_size(2 * REALS)));
typedef signed char flags __attribute__((vector_size(REALS)));

/* GCC narrows with vector instructions only by half at a time. */
INLINE void put_flags(char *out, vec x)
{
    const long_flags wide = __builtin_convertvector(-missing_slots(x), long_flags);
    const flags set = __builtin_convertvector(__builtin_convertvector(wide, short_flags), flags);
    memcpy(out, &set, sizeof set);
}

INLINE void flag_run(char *restrict out, const char *restrict in, ptrdiff_t stride, size_t count,
                     swdft_type type)
{
    for (size_t i = 0; i < count; i++)
        out[i] = (char)is_missing(in + (ptrdiff_t)i * stride, type);
}

INLINE void flag_typed(sw_load l, swdft_type type)
{
    const size_t whole = l.count / REALS * REALS;
    for (size_t row = 0; row < l.rows; row++) {
        const char *in = l.in + (ptrdiff_t)row * l.row_stride;
        char *out = l.out + row * l.out_stride;
        if (type == NATIVE_REAL && is_dense(&l, type)) {
            for (size_t i = 0; i < whole; i += REALS)
                put_flags(out + i, load(in + i * sizeof(real)));
            if (whole < l.count)
                put_flags(out + whole,
                          load_part(in + whole * sizeof(real), (l.count - whole) * sizeof(real)));
        } else if (is_dense(&l, type)) {
            flag_run(out, in, (ptrdiff_t)sw_type_bytes(type), l.count, type);
        } else {
            flag_run(out, in, l.stride, l.count, type);
        }
    }
}

void KERNEL(flag_missing)(const sw_load *load)
{
    BY_TYPE(load->type, flag_typed, *load);
}

/* Takes 1 from the slots of `tally` that belong to a missing sample. */
INLINE vec present(vec x, bool two_parts, vec scale, bits *tally)
{
    bits missing = missing_slots(x);
    if (two_parts)
        missing |= SHUFFLE(missing, missing, SLOT_PARTNER);
    *tally += missing;
    return (vec)((bits)x & ~missing) * scale;
}

/* Both of these return the number of missing samples. */
INLINE size_t keep_vectors(char *out, const char *in, size_t count, swdft_type type, vec scale)
{
    const bool two_parts = sw_type_is_complex(type);
    const size_t bytes = count * sw_type_bytes(type), whole = bytes / VECTOR * VECTOR;
    bits tally = {0};
    for (size_t at = 0; at < whole; at += VECTOR)
        store(out + at, present(load(in + at), two_parts, scale, &tally));
    if (whole < bytes)
        store_part(out + whole,
                   present(load_part(in + whole, bytes - whole), two_parts, scale, &tally),
                   bytes - whole);
    real_bits sum = 0;
    for (size_t i = 0; i < REALS; i++)
        sum -= tally[i];
    return (size_t)sum / (two_parts ? 2 : 1);
}

INLINE size_t keep_run(real *restrict out, const char *restrict in, ptrdiff_t stride, size_t count,
                       swdft_type type, size_t reals, real scale)
{
    unsigned sum = 0;
    for (size_t i = 0; i < count; i++) {
        const char *sample = in + (ptrdiff_t)i * stride;
        const bool missing = is_missing(sample, type);
        sum += missing;
        for (size_t part = 0; part < reals; part++) {
            real x = part && !sw_type_is_complex(type) ? 0 : part_of(sample, type, part);
            real_bits word;
            memcpy(&word, &x, sizeof x);
            word &= (real_bits)missing - 1;
            memcpy(&x, &word, sizeof x);
            out[reals * i + part] = part && !sw_type_is_complex(type) ? 0 : x * scale;
        }
    }
    return sum;
}

INLINE size_t keep_stretch(const sw_load *l, char *out, const char *in, size_t count,
                           swdft_type type)
{
    const size_t own_parts = sw_type_is_complex(type) ? 2 : 1;
    const real scale = (real)l->scale;
    if (l->to_complex && own_parts == 1)
        return keep_run((real *)out, in, l->stride, count, type, 2, scale);
    if (is_native(l, type))
        return keep_vectors(out, in, count, type, splat(scale));
    if (is_dense(l, type))
        return keep_run((real *)out, in, (ptrdiff_t)sw_type_bytes(type), count, type, own_parts,
                        scale);
    return keep_run((real *)out, in, l->stride, count, type, own_parts, scale);
}

/* A window lies within two stretches that follow each other. */
INLINE size_t keep_typed(sw_load l, size_t window, swdft_type type)
{
    const size_t stretch = (sw_max(window, LEAST_STRETCH) + REALS - 1) / REALS * REALS;
    const size_t bytes = l.to_complex || sw_type_is_complex(type) ? COMPLEX : sizeof(real);
    size_t most = 0;
    for (size_t row = 0; row < l.rows; row++) {
        char *out = l.out + row * l.out_stride;
        const char *in = l.in + (ptrdiff_t)row * l.row_stride;
        const char *next = sw_displaced(in, (ptrdiff_t)l.rows * l.row_stride);
        fetch(&next,
              l.prefetches && is_dense(&l, type) ? l.count * sw_type_bytes(type) + SW_LINE / 2 : 0);
        for (size_t i = 0, before = 0; i < l.count; i += stretch) {
            const size_t own = keep_stretch(&l, out + i * bytes, in + (ptrdiff_t)i * l.stride,
                                            sw_min(stretch, l.count - i), type);
            most = sw_max(most, before + own);
            before = own;
        }
    }
    return most;
}

size_t KERNEL(load_present)(const sw_load *load, size_t window)
{
    return BY_TYPE(load->type, keep_typed, *load, window);
}
