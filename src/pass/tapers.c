#include "pass/tapers.h"

#include <math.h>

#define RUN 64
#define LEAST_IN_RUNS 8192 /* samples of a window */
#define LEAST_KEPT 256     /* of a cosine sum */
#define MOST_TERMS 512     /* of a Kaiser taper's series, at the largest beta */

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

/* A Kaiser taper is I0(beta sqrt(u)) / I0(beta), where u is a parabola from 0 to 1 and back. That
 * is a series in u, and none of its terms is negative, so none cancels. */
typedef struct series {
    size_t count;
    long double terms[MOST_TERMS], scale;
} series;

static void open_series(series *k, double beta)
{
    long double sum = k->terms[0] = 1, term = 1;
    for (k->count = 1; term > sum * LDBL_EPSILON && k->count < MOST_TERMS; k->count++) {
        term *= (long double)beta * beta / (long double)(4 * k->count * k->count);
        sum += k->terms[k->count] = term;
    }
    k->scale = 1 / sum;
}

static long double kaiser_weight(const series *k, size_t j, size_t window)
{
    const long double n = (long double)window,
                      u = 4 * (long double)j * (n - (long double)j) / (n * n);
    /* Even and odd terms apart, which hides their latency. */
    long double sums[2] = {0, 0};
    size_t i = k->count;
    if (i % 2)
        sums[0] = k->terms[--i];
    for (const long double square = u * u; i; i -= 2) {
        sums[0] = sums[0] * square + k->terms[i - 2];
        sums[1] = sums[1] * square + k->terms[i - 1];
    }
    return (sums[0] + sums[1] * u) * k->scale;
}

/* A periodic taper is the symmetric one of n + 1 samples, without its last. */
static long double other_weight(const sw_dft *s, size_t j)
{
    const long double n = (long double)s->window;
    const long double edge = (long double)sw_min(j, s->window - j); /* from the nearer end */
    switch (s->taper) {
    case SWDFT_TAPER_GAUSSIAN: {
        const long double x = ((long double)j - (n - 1) / 2) / s->parameter;
        const long double power = fmaxl(-x * x / 2, -DBL_MAX);
        /* expl takes several times as long. */
        return exp((double)power) * (1 + (power - (double)power));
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
    default: {
        series k;
        open_series(&k, s->parameter);
        return kaiser_weight(&k, sw_min(j, s->window - j), s->window);
    }
    }
}

long double sw_taper_weight(const sw_dft *s, size_t j)
{
    if (s->taper == SWDFT_TAPER_NONE || s->weights)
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
    const bool in_runs = reaches[s->taper] && !s->weights && s->window >= LEAST_IN_RUNS;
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

static void fill_weights(const sw_dft *s, double *weights)
{
    /* Only a Gaussian taper is not periodic. */
    const size_t top = s->window - (s->taper == SWDFT_TAPER_GAUSSIAN);
    const size_t half = sw_min(top / 2 + 1, s->window);
    if (s->taper == SWDFT_TAPER_KAISER) {
        series k;
        open_series(&k, s->parameter);
        for (size_t j = 0; j < half; j++)
            weights[j] = (double)kaiser_weight(&k, j, s->window);
    } else {
        sw_taper_weights(s, 0, half, weights);
    }
    for (size_t j = half; j < s->window; j++)
        weights[j] = weights[top - j];
}

bool sw_taper_keep(sw_dft *s, const sw_dft *other, sw_arena *arena)
{
    if (s->taper == SWDFT_TAPER_NONE || s->weights || arena->sketches ||
        (reaches[s->taper] && s->window < LEAST_KEPT))
        return true;
    if (other->weights && other->taper == s->taper && other->window == s->window &&
        other->parameter == s->parameter) {
        s->weights = other->weights;
        return true;
    }
    double *weights = sw_arena_take(arena, s->window, sizeof *weights);
    if (weights)
        fill_weights(s, weights);
    return (s->weights = weights);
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
