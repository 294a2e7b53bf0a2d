#include "pass/tapers.h"

#include <math.h>

#define RUN 64
#define LEAST_IN_RUNS 8192 /* samples of a window */

/* Each is a[0] - a[1] cos(2 pi j / n) + a[2] cos(4 pi j / n) - ... */
static const long double cosine_sums[SWDFT_TAPER_KAISER + 1][SW_MAX_REACH + 1] = {
    [SWDFT_TAPER_NONE] = {1},
    [SWDFT_TAPER_HANN] = {0.5L, 0.5L},
    [SWDFT_TAPER_HAMMING] = {0.54L, 0.46L},
    [SWDFT_TAPER_BLACKMAN] = {0.42L, 0.5L, 0.08L},
    [SWDFT_TAPER_BLACKMANHARRIS] = {0.35875L, 0.48829L, 0.14128L, 0.01168L},
    [SWDFT_TAPER_NUTTALL] = {0.3635819L, 0.4891775L, 0.1365995L, 0.0106411L},
    [SWDFT_TAPER_FLATTOP] = {0.21557895L, 0.41663158L, 0.277263158L, 0.083578947L, 0.006947368L},
};

static const unsigned char reaches[SWDFT_TAPER_KAISER + 1] = {
    [SWDFT_TAPER_HANN] = 1,           [SWDFT_TAPER_HAMMING] = 1, [SWDFT_TAPER_BLACKMAN] = 2,
    [SWDFT_TAPER_BLACKMANHARRIS] = 3, [SWDFT_TAPER_NUTTALL] = 3, [SWDFT_TAPER_FLATTOP] = 4,
};

size_t sw_taper_reach(swdft_taper taper)
{
    return reaches[taper];
}

long double sw_taper_tap(swdft_taper taper, size_t d)
{
    return cosine_sums[taper][d] * (d == 0 ? 1 : d % 2 ? -0.5L : 0.5L);
}

static long double cosine_sum(const sw_dft *s, size_t j)
{
    /* Its rounded taps do not quite cancel. */
    if (s->taper == SWDFT_TAPER_BLACKMAN && j == 0)
        return 0;
    const long double *a = cosine_sums[s->taper];
    const size_t edge = sw_min(j, s->window - j);
    long double weight = a[0] - a[1] * sw_quick_root(1, edge, s->window).re;
    for (size_t d = 2; d <= reaches[s->taper]; d++)
        weight += (d % 2 ? -a[d] : a[d]) * sw_quick_root(d, edge, s->window).re;
    return weight;
}

/* The modified Bessel function of order 0. No term of its series is negative, so none cancels. */
static long double bessel_i0(long double x)
{
    long double sum = 1, term = 1;
    for (size_t k = 1; term > sum * LDBL_EPSILON; k++) {
        term *= x * x / (long double)(4 * k * k);
        sum += term;
    }
    return sum;
}

/* A periodic taper is the symmetric one of n + 1 samples, without its last. */
static long double other_weight(const sw_dft *s, size_t j)
{
    const long double n = (long double)s->window;
    const long double edge = (long double)sw_min(j, s->window - j); /* from the nearer end */
    switch (s->taper) {
    case SWDFT_TAPER_GAUSSIAN: {
        const long double x = ((long double)j - (n - 1) / 2) / s->parameter;
        return expl(-x * x / 2);
    }
    case SWDFT_TAPER_BARTLETT:
        return 2 * edge / n;
    case SWDFT_TAPER_TRIANG:
        return s->window % 2 ? (2 * edge + 1) / (n + 1) : (2 * edge + 2) / (n + 2);
    case SWDFT_TAPER_COSINE:
        return -sw_root(1, 2 * sw_min(j, s->window - j) + 1, 4 * (s->window + 1)).im;
    case SWDFT_TAPER_TUKEY: {
        const long double rise =
            2 * edge < s->parameter * n ? sinl(SW_PI * edge / (s->parameter * n)) : 1;
        return rise * rise;
    }
    default:
        return bessel_i0(s->parameter * 2 * sqrtl(edge * (n - edge)) / n) / bessel_i0(s->parameter);
    }
}

long double sw_taper_weight(const sw_dft *s, size_t j)
{
    if (s->taper == SWDFT_TAPER_NONE || s->taper == SWDFT_TAPER_WEIGHTS)
        return s->taper == SWDFT_TAPER_NONE ? 1 : s->weights[j];
    return reaches[s->taper] ? cosine_sum(s, j) : other_weight(s, j);
}

/* Takes away `size` times the cosine of tone d. A run's first root is turned by small angles, whose
 * own errors do not count. Near its zeros a Hann window so keeps its digits. */
static void subtract_cosine(double size, size_t d, size_t n, size_t first, size_t count,
                            double *weights)
{
    double less_one[RUN], sines[RUN];
    for (size_t i = 0; i < RUN; i++) {
        const sw_exact turn = sw_quick_root(d, i, n);
        less_one[i] = (double)(turn.re - 1);
        sines[i] = (double)-turn.im;
    }
    for (size_t done = 0; done < count; done += RUN, weights += RUN) {
        const sw_split_root w = sw_root_in_doubles(d, first + done, n);
        const double re = w.re[0] + w.re[1], im = w.im[0] + w.im[1];
        for (size_t i = 0, end = sw_min(RUN, count - done); i < end; i++)
            weights[i] =
                weights[i] - size * w.re[0] - size * (w.re[1] + (re * less_one[i] + im * sines[i]));
    }
}

void sw_taper_weights(const sw_dft *s, size_t first, size_t count, double *weights)
{
    const bool in_runs = reaches[s->taper] && s->window >= LEAST_IN_RUNS;
    const long double *a = cosine_sums[s->taper];
    for (size_t i = 0; i < count; i++)
        weights[i] = (double)(in_runs ? a[0] : sw_taper_weight(s, first + i));
    for (size_t d = 1; in_runs && d <= reaches[s->taper]; d++)
        subtract_cosine((double)(d % 2 ? a[d] : -a[d]), d, s->window, first, count, weights);
    /* The ends have the smallest weights, and may be divided by them. */
    for (size_t j = first; in_runs && j < sw_min(first + count, RUN); j++)
        weights[j - first] = (double)sw_taper_weight(s, j);
    for (size_t j = sw_max(first, s->window - RUN + 1); in_runs && j < first + count; j++)
        weights[j - first] = (double)sw_taper_weight(s, j);
}

long double sw_taper_sum(const sw_dft *s, bool squares)
{
    const size_t reach = sw_taper_reach(s->taper);
    long double sum = 0;
    /* The cosines are orthogonal, unless the window is so short that they alias. */
    if (s->taper == SWDFT_TAPER_NONE || (reach && s->window > 2 * reach)) {
        for (size_t d = 1; squares && d <= reach; d++)
            sum += 2 * sw_taper_tap(s->taper, d) * sw_taper_tap(s->taper, d);
        const long double mean = sw_taper_tap(s->taper, 0);
        return (long double)s->window * (squares ? sum + mean * mean : mean);
    }
    for (size_t j = 0; j < s->window; j++) {
        const long double weight = sw_taper_weight(s, j);
        sum += squares ? weight * weight : weight;
    }
    return sum;
}
