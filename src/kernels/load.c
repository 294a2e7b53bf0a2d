/* Input samples to the working precision. */
#include "kernels/variant.h"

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

INLINE void gather(real *restrict out, const char *restrict in, ptrdiff_t stride, size_t count,
                   swdft_type type, size_t parts, real scale)
{
    for (size_t i = 0; i < count; i++)
        for (size_t part = 0; part < parts; part++)
            out[parts * i + part] =
                part && !sw_type_is_complex(type)
                    ? 0
                    : (real)scalar_at(in + (ptrdiff_t)i * stride, type, part) * scale;
}

/* A constant stride lets the compiler vectorise the common case. */
INLINE void load_typed(real *out, const char *in, ptrdiff_t stride, size_t count, swdft_type type,
                       bool to_complex, real scale)
{
    const ptrdiff_t dense = (ptrdiff_t)sw_type_bytes(type);
    const size_t parts = sw_type_is_complex(type) ? 2 : 1;
    if (to_complex && parts == 1)
        gather(out, in, stride, count, type, 2, scale);
    else if (stride == dense)
        gather(out, in, dense, count, type, parts, scale);
    else
        gather(out, in, stride, count, type, parts, scale);
}

#define CASE(type)                                                                                 \
    case type:                                                                                     \
        load_typed(out, in, stride, count, type, to_complex, (real)scale);                         \
        break

void VARIANT(load)(void *out, const char *in, ptrdiff_t stride, size_t count, swdft_type type,
                   bool to_complex, double scale)
{
    switch (type) {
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
