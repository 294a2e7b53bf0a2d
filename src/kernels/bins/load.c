/* Input samples to the working precision. */
#include "kernels/simd/build.h"

INLINE double scalar_at(const char *in, swdft_type type, size_t part)
{
    switch (type) {
    case SWDFT_COMPLEX128:
    case SWDFT_FLOAT64:
        return ((const double *)in)[part];
    case SWDFT_COMPLEX64:
    case SWDFT_FLOAT32:
        return ((const float *)in)[part];
    case SWDFT_INT8:
        return *(const int8_t *)in;
    case SWDFT_UINT8:
        return *(const uint8_t *)in;
    case SWDFT_INT16:
        return *(const int16_t *)in;
    case SWDFT_UINT16:
        return *(const uint16_t *)in;
    case SWDFT_INT32:
        return *(const int32_t *)in;
    default:
        return *(const uint32_t *)in;
    }
}

INLINE void convert_run(real *restrict out, const char *restrict in, ptrdiff_t stride, size_t count,
                        swdft_type type, size_t reals, real scale)
{
    for (size_t i = 0; i < count; i++)
        for (size_t part = 0; part < reals; part++)
            out[reals * i + part] =
                part && !sw_type_is_complex(type)
                    ? 0
                    : (real)scalar_at(in + (ptrdiff_t)i * stride, type, part) * scale;
}

/* A constant stride lets the compiler vectorise the common case. */
INLINE void load_typed(sw_load l, swdft_type type)
{
    const ptrdiff_t dense = (ptrdiff_t)sw_type_bytes(type);
    const size_t own_parts = sw_type_is_complex(type) ? 2 : 1;
    for (size_t row = 0; row < l.rows; row++) {
        real *out = (real *)(l.out + row * l.out_stride);
        const char *in = l.in + (ptrdiff_t)row * l.row_stride;
        const char *next = sw_displaced(in, (ptrdiff_t)l.rows * l.row_stride);
        fetch(&next, l.prefetches && l.stride == dense ? l.count * (size_t)dense + SW_LINE / 2 : 0);
        if (l.to_complex && own_parts == 1)
            convert_run(out, in, l.stride, l.count, type, 2, (real)l.scale);
        else if (l.stride == dense)
            convert_run(out, in, dense, l.count, type, own_parts, (real)l.scale);
        else
            convert_run(out, in, l.stride, l.count, type, own_parts, (real)l.scale);
    }
}

#define CASE(type)                                                                                 \
    case type:                                                                                     \
        load_typed(*load, type);                                                                   \
        break

void KERNEL(load)(const sw_load *load)
{
    switch (load->type) {
        CASE(SWDFT_COMPLEX128);
        CASE(SWDFT_COMPLEX64);
        CASE(SWDFT_FLOAT64);
        CASE(SWDFT_FLOAT32);
        CASE(SWDFT_INT8);
        CASE(SWDFT_UINT8);
        CASE(SWDFT_INT16);
        CASE(SWDFT_UINT16);
        CASE(SWDFT_INT32);
        CASE(SWDFT_UINT32);
    }
}
