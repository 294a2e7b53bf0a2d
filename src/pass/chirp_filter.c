#include "pass/chirp_filter.h"

#define LARGEST_RADIX 5
#define PLUS(a, b) ((NUMBER){(a).re + (b).re, (a).im + (b).im})
#define MINUS(a, b) ((NUMBER){(a).re - (b).re, (a).im - (b).im})

/* What is no power of four is left for last, where it needs no twiddles. */
static size_t radix_of(size_t n)
{
    return n % 4 == 0 ? 4 : n % 2 == 0 ? 2 : n;
}

/* Where the FFT leaves bin k. */
static size_t place_of(size_t k, size_t n)
{
    size_t place = 0;
    for (; n % 4 == 0; n /= 4, k /= 4)
        place += k % 4 * (n / 4);
    return n % 2 ? place + k : place + k % 2 * (n / 2) + k / 2;
}

#define WIDE double
#define NAMED(name) name##_for_single
#include "pass/wide_fft.h"

#define WIDE long double
#define NAMED(name) name##_for_double
#include "pass/wide_fft.h"

bool sw_chirp_filter_fill(const sw_builder *builder, void *table, size_t length)
{
    sw_arena temporary = {0};
    if (sw_is_single(builder->pass->kernels))
        fill_for_single(builder, table, length, &temporary);
    else
        fill_for_double(builder, table, length, &temporary);
    return sw_arena_close(&temporary, builder->arena);
}
