/* The contracts of kernels/kernels.h, for the kernels at either end of a transform. */
#include "reference.h"

exact_complex reference_sample(const void *at, swdft_type type)
{
    switch (type) {
    case SWDFT_COMPLEX128:
        return *(const double complex *)at;
    case SWDFT_COMPLEX64:
        return *(const float complex *)at;
    case SWDFT_FLOAT64:
        return *(const double *)at;
    case SWDFT_FLOAT32:
        return *(const float *)at;
    case SWDFT_INT8:
        return *(const int8_t *)at;
    case SWDFT_UINT8:
        return *(const uint8_t *)at;
    case SWDFT_INT16:
        return *(const int16_t *)at;
    case SWDFT_UINT16:
        return *(const uint16_t *)at;
    case SWDFT_INT32:
        return *(const int32_t *)at;
    default:
        return *(const uint32_t *)at;
    }
}

void reference_load(const sw_load *l)
{
    const packing p = l->to_complex || sw_type_is_complex(l->type) ? INTERLEAVED : REAL_ONLY;
    for (size_t row = 0; row < l->rows; row++) {
        for (size_t i = 0; i < l->count; i++) {
            const char *at = l->in + (ptrdiff_t)row * l->row_stride + (ptrdiff_t)i * l->stride;
            const exact_complex x = reference_sample(at, l->type) * l->scale;
            expect_lane(l->out + row * l->out_stride, p, i, x, size_of(x));
        }
    }
}

void reference_subtract(const char *spectra, size_t count, size_t bins, const sw_terms *response,
                        const sw_moments *moments)
{
    const size_t width = REALS / 2;
    for (size_t w = 0; w < count; w++, spectra += bins * COMPLEX) {
        for (size_t i = 0; i < response->count * width; i++) {
            const size_t k = response->bins[i / width] * width + i % width;
            if (k >= bins)
                continue;
            exact_complex x = complex_at(spectra, k);
            exact scale = size_of(x);
            for (size_t j = 0; j < moments->count; j++) {
                const size_t number = (i / width * moments->count + j) * width + i % width;
                const exact_complex lost =
                    complex_at(moment_at(moments, w, j), 0) * complex_at(response->numbers, number);
                x -= lost;
                scale += size_of(lost);
            }
            expect_lane(spectra, INTERLEAVED, k, x, scale);
        }
    }
}

void reference_multiply(const char *spectra, size_t count, size_t bins, const void *table)
{
    for (size_t i = 0; i < count * bins; i++) {
        const exact_complex z = complex_at(spectra, i) * complex_at(table, i % bins);
        expect_lane(spectra, INTERLEAVED, i, z, size_of(z));
    }
}

void reference_convert(const void *out, const void *in, size_t count, swdft_output output)
{
    for (size_t i = 0; i < count; i++) {
        const exact_complex z = complex_at(in, i);
        const exact value = output == SWDFT_OUTPUT_MAGNITUDE ? cabsl(z)
                            : output == SWDFT_OUTPUT_POWER   ? power_of(z)
                            : output == SWDFT_OUTPUT_DB      ? 20 * log10l(cabsl(z))
                                                             : cargl(z);
        /* Near 0 dB the rounding of the power outweighs that of the result. */
        expect_lane(out, REAL_ONLY, i, value, fabsl(value) + (output == SWDFT_OUTPUT_DB ? 4 : 0));
    }
}

void reference_copy_out(const void *out, const void *in, size_t bytes)
{
    expect_bytes(out, in, bytes);
}
