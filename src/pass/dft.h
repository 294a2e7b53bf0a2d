/* What is asked of one axis: its taper and its bins. */
#ifndef SW_PASS_DFT_H
#define SW_PASS_DFT_H

#include "pass/roots.h"

typedef struct sw_dft {
    size_t window, hop;
    size_t grid;               /* nfft, or 0 for chosen frequencies */
    const double *frequencies; /* if chosen; in cycles per unit */
    double spacing;
    size_t bins;
    size_t rotation;      /* bin k is point k - rotation of the grid */
    const size_t *points; /* or, if set, this point of the grid or entry of the frequencies */
    bool half;            /* real data, of which only bins up to grid / 2 are wanted */
    swdft_taper taper;
    double parameter;      /* its sigma, alpha or beta */
    const double *weights; /* the caller's, or those that sw_taper_keep has listed; or null */
    size_t longest_plain;  /* if not 0, the most terms of a plain sum in double precision */
    size_t scan_block;     /* if not 0, the samples in a block of any scan */
    swdft_method method;
    bool shuns_scan; /* unless that method is forced */
    bool moments;    /* its two bins are the sum and the first moment: see transform/trend.h */
} sw_dft;

/* The axis that onesided halves. */
static inline size_t sw_halved_axis(const swdft_desc *desc)
{
    return desc->rank - 1 - desc->channel_axes;
}

/* The description must have passed its checks. */
sw_dft sw_dft_of(const swdft_desc *desc, size_t axis);

/* The same axis with all bins in natural order, or with the one-sided half of them. */
sw_dft sw_dft_natural(sw_dft dft, bool half);

/* What is left of a real axis with an even grid, once it is tapered and its samples are paired. */
sw_dft sw_dft_of_pairs(const sw_dft *dft);

/* True if no prime factor of n, which is at least 1, exceeds `most`. */
bool sw_has_factors_up_to(size_t n, size_t most);

static inline bool sw_has_levels(size_t n)
{
    return sw_has_factors_up_to(n, SW_MAX_RADIX);
}

/* True if a pass along the axis would change nothing. */
bool sw_dft_is_batch(const sw_dft *dft);

/* No taper and no padding: bins are orthogonal, and a constant reaches DC alone. */
bool sw_dft_is_plain(const sw_dft *dft);

/* A bin's frequency per unit, as the caller sees it, and per sample. */
double sw_dft_frequency(const sw_dft *dft, size_t bin);
double sw_dft_cycles(const sw_dft *dft, size_t bin);

/* The point of the grid, or the entry of the frequencies, that a bin is. */
static inline size_t sw_dft_point(const sw_dft *dft, size_t bin)
{
    if (dft->points)
        return dft->points[bin];
    const size_t point = bin + dft->grid - dft->rotation;
    return !dft->grid ? bin : point < dft->grid ? point : point - dft->grid;
}

/* exp(-2 pi i f j) for the bin's frequency f. */
sw_exact sw_dft_factor(const sw_dft *dft, size_t bin, size_t j);

/* True if a one-sided bin also stands for its mirror image. */
bool sw_dft_is_doubled(const sw_dft *dft, size_t bin);

/* The product over the axes of factors[axis][bin], for the bin with this row-major index. */
sw_exact sw_outer_product(const sw_dft *dfts, sw_exact *const *factors, size_t rank, size_t index);

#endif
