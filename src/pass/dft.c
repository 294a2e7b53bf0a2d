#include "pass/dft.h"

/* A plain sum of n equal terms can be off by n / 6 epsilons, and once the mean is subtracted a flat
 * window may keep 32. The taps of a flat top magnify the error, being large beside their sum. */
#define PLAIN_DETRENDED 128

/* Without a taper or padding, a mean is removed by clearing DC. */
static bool subtracts_mean(const swdft_desc *desc)
{
    bool plain = true;
    for (size_t a = 0; a < desc->rank; a++)
        plain = plain && desc->taper[a] == SWDFT_TAPER_NONE && !desc->frequencies[a] &&
                desc->nfft[a] <= desc->window[a];
    return desc->detrend != SWDFT_DETREND_NONE && !plain;
}

sw_dft sw_dft_of(const swdft_desc *desc, size_t axis)
{
    sw_dft s = {.window = desc->window[axis],
                .hop = desc->hop[axis] ? desc->hop[axis] : 1,
                .frequencies = desc->frequencies[axis],
                .spacing = desc->spacing[axis] != 0 ? desc->spacing[axis] : 1,
                .bins = desc->frequency_count[axis],
                .taper = desc->taper[axis],
                .parameter = desc->taper[axis] == SWDFT_TAPER_GAUSSIAN
                                 ? desc->sigma[axis]
                                 : desc->taper_parameter[axis],
                .weights = desc->taper[axis] == SWDFT_TAPER_WEIGHTS ? desc->weights[axis] : NULL,
                .method = desc->method[axis]};
    /* As in SciPy, every named taper of one sample is 1. */
    if (s.window == 1 && s.taper != SWDFT_TAPER_WEIGHTS)
        s.taper = SWDFT_TAPER_NONE;
    if (subtracts_mean(desc))
        s.longest_plain = s.taper == SWDFT_TAPER_FLATTOP ? PLAIN_DETRENDED / 4 : PLAIN_DETRENDED;
    if (s.frequencies)
        return s;
    s.grid = desc->nfft[axis] ? desc->nfft[axis] : s.window;
    s = sw_dft_natural(s, desc->onesided && axis == sw_halved_axis(desc));
    if (desc->shift && !s.half)
        s.rotation = s.grid / 2;
    return s;
}

sw_dft sw_dft_natural(sw_dft dft, bool half)
{
    if (dft.grid) {
        dft.rotation = 0;
        dft.half = half;
        dft.bins = half ? dft.grid / 2 + 1 : dft.grid;
    }
    return dft;
}

sw_dft sw_dft_of_pairs(const sw_dft *dft)
{
    return (sw_dft){(dft->window + 1) / 2, .grid = dft->grid / 2, .spacing = 1,
                    .bins = dft->grid / 2};
}

bool sw_has_factors_up_to(size_t n, size_t most)
{
    for (size_t p = 2; p <= most; p++)
        while (n % p == 0)
            n /= p;
    return n == 1;
}

bool sw_dft_is_batch(const sw_dft *dft)
{
    return dft->window == 1 && dft->bins == 1 && dft->taper == SWDFT_TAPER_NONE;
}

bool sw_dft_is_plain(const sw_dft *dft)
{
    return dft->taper == SWDFT_TAPER_NONE && dft->grid == dft->window;
}

double sw_dft_frequency(const sw_dft *dft, size_t bin)
{
    return dft->grid ? sw_dft_cycles(dft, bin) / dft->spacing
                     : dft->frequencies[sw_dft_point(dft, bin)];
}

double sw_dft_cycles(const sw_dft *dft, size_t bin)
{
    if (!dft->grid)
        return dft->frequencies[sw_dft_point(dft, bin)] * dft->spacing;
    const size_t point = sw_dft_point(dft, bin), grid = dft->grid;
    const bool negative = !dft->half && point >= grid - grid / 2;
    return (negative ? -(double)(grid - point) : (double)point) / (double)grid;
}

sw_exact sw_dft_factor(const sw_dft *dft, size_t bin, size_t j)
{
    if (!dft->grid)
        return sw_tone(sw_dft_cycles(dft, bin), j);
    return sw_root(sw_dft_point(dft, bin), j, dft->grid);
}

bool sw_dft_is_doubled(const sw_dft *dft, size_t bin)
{
    return dft->half && bin && 2 * bin < dft->grid;
}

sw_exact sw_outer_product(const sw_dft *dfts, sw_exact *const *factors, size_t rank, size_t index)
{
    sw_exact product = {1, 0};
    for (size_t a = rank; a-- > 0; index /= dfts[a].bins)
        product = sw_exact_times(product, factors[a][index % dfts[a].bins]);
    return product;
}
