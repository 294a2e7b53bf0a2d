#include "reference.h"

#include <float.h>

size_t reference_positions(const swdft_desc *d, size_t a)
{
    const size_t n = d->window[a], padding = d->pad[a] ? n / 2 + (n - 1) / 2 : 0;
    const size_t positions = (d->shape[a] + padding - n) / hop_of(d, a) + 1;
    const bool falls_short = d->pad[a] && (positions - 1) * hop_of(d, a) < d->shape[a] - 1;
    return positions + (d->cover_end && falls_short);
}

size_t reference_bins(const swdft_desc *d, size_t a)
{
    if (d->frequencies[a])
        return d->frequency_count[a];
    return is_halved(d, a) ? nfft_of(d, a) / 2 + 1 : nfft_of(d, a);
}

long double reference_cycles(const swdft_desc *d, size_t a, size_t bin)
{
    const long n = (long)nfft_of(d, a);
    long k = (long)bin;
    /* In double, as a caller without `spacing` would have had to round it. */
    if (d->frequencies[a])
        return d->frequencies[a][bin] * spacing_of(d, a);
    if (!is_halved(d, a))
        k = d->shift ? k - n / 2 : k > (n - 1) / 2 ? k - n : k;
    return (long double)k / n;
}

long double reference_frequency(const swdft_desc *d, size_t a, size_t bin)
{
    return d->frequencies[a] ? d->frequencies[a][bin]
                             : reference_cycles(d, a, bin) / spacing_of(d, a);
}

size_t reference_origin(const swdft_desc *d, size_t a)
{
    return d->phase_origin == SWDFT_PHASE_CENTER ? d->window[a] / 2 : 0;
}

/* The mean of exp(x cos t) over a circle, for which equal steps converge at once. */
static long double bessel_i0(long double x)
{
    const size_t steps = 12 + (size_t)(5 * sqrtl(x));
    long double sum = 0;
    for (size_t k = 0; k < steps; k++)
        sum += expl(x * cosl(PI * (k + 0.5L) / steps));
    return sum / steps;
}

/* A periodic taper is the symmetric one of n + 1 samples without its last, so u runs from -1. */
long double reference_taper(const swdft_desc *d, size_t a, size_t j)
{
    const long double n = d->window[a], x = 2 * PI * j / n, u = 2 * j / n - 1,
                      parameter = d->taper_parameter[a];
    if (n == 1 && d->taper[a] != SWDFT_TAPER_WEIGHTS)
        return 1;
    switch (d->taper[a]) {
    case SWDFT_TAPER_HANN:
        return 0.5L - 0.5L * cosl(x);
    case SWDFT_TAPER_HAMMING:
        return 0.54L - 0.46L * cosl(x);
    case SWDFT_TAPER_BLACKMAN:
        return j ? 0.42L - 0.5L * cosl(x) + 0.08L * cosl(2 * x) : 0;
    case SWDFT_TAPER_GAUSSIAN: {
        const long double z = (j - (n - 1) / 2) / d->sigma[a];
        return expl(-z * z / 2);
    }
    case SWDFT_TAPER_WEIGHTS:
        return d->weights[a][j];
    case SWDFT_TAPER_BARTLETT:
        return 1 - fabsl(u);
    case SWDFT_TAPER_TRIANG:
        return 1 - fabsl(u) * n / (d->window[a] % 2 ? n + 1 : n + 2);
    case SWDFT_TAPER_COSINE:
        return sinl(PI * (j + 0.5L) / (n + 1));
    case SWDFT_TAPER_BLACKMANHARRIS:
        return 0.35875L - 0.48829L * cosl(x) + 0.14128L * cosl(2 * x) - 0.01168L * cosl(3 * x);
    case SWDFT_TAPER_NUTTALL:
        return 0.3635819L - 0.4891775L * cosl(x) + 0.1365995L * cosl(2 * x) -
               0.0106411L * cosl(3 * x);
    case SWDFT_TAPER_FLATTOP:
        return 0.21557895L - 0.41663158L * cosl(x) + 0.277263158L * cosl(2 * x) -
               0.083578947L * cosl(3 * x) + 0.006947368L * cosl(4 * x);
    case SWDFT_TAPER_TUKEY:
        return 1 - fabsl(u) >= parameter ? 1 : 0.5L - 0.5L * cosl(PI * (1 - fabsl(u)) / parameter);
    case SWDFT_TAPER_KAISER:
        return bessel_i0(parameter * sqrtl(1 - u * u)) / bessel_i0(parameter);
    default:
        return 1;
    }
}

static exact given_sample(const problem *p, const size_t *position, const size_t *offset)
{
    const swdft_desc *d = &p->desc;
    size_t index[SWDFT_MAX_RANK];
    for (size_t a = 0; a < d->rank; a++) {
        const long last = (long)d->shape[a] - 1;
        long i =
            (long)(position[a] * hop_of(d, a) + offset[a] - (d->pad[a] ? d->window[a] / 2 : 0));
        while (i < 0 || i > last) {
            if (d->pad[a] == SWDFT_PAD_ZERO)
                return 0;
            if (d->pad[a] == SWDFT_PAD_WRAP)
                i += i < 0 ? last + 1 : -(last + 1);
            else if (d->pad[a] == SWDFT_PAD_REFLECT && last)
                i = i < 0 ? -i : 2 * last - i;
            else
                i = i < 0 ? 0 : last;
        }
        index[a] = (size_t)i;
    }
    return value_get(sample_address(p, index), d->type, 0);
}

exact reference_sample(const problem *p, const size_t *position, const size_t *offset)
{
    const exact given = given_sample(p, position, offset);
    if (is_finite(given) || !p->desc.missing)
        return given;
    return p->desc.missing == SWDFT_MISSING_FILL ? given_sample(p->filled, position, offset) : 0;
}

/* In parts, since a complex product that checks for infinities would take most of the tests' time.
 */
exact reference_dot(const exact *x, size_t stride, const exact *y, size_t count)
{
    long double re = 0, im = 0;
    for (size_t j = 0; j < count; j++, x += stride) {
        re += creall(*x) * creall(y[j]) - cimagl(*x) * cimagl(y[j]);
        im += creall(*x) * cimagl(y[j]) + cimagl(*x) * creall(y[j]);
    }
    return re + im * I;
}

/* The tapered direct sum along one axis. Replaces `in`, and shape[a]. */
static exact *sum_along(const swdft_desc *d, size_t a, size_t *shape, exact *in)
{
    const size_t n = shape[a], bins = reference_bins(d, a);
    const size_t outer = product(shape, a), inner = product(shape + a + 1, d->rank - a - 1);
    const size_t grid = nfft_of(d, a), origin = reference_origin(d, a);
    if (!grid)
        abort();
    exact *out = allocate(outer * bins * inner * sizeof *out),
          *roots = allocate((grid + n) * sizeof *roots), *factors = roots + grid;
    long double *weights = allocate(n * sizeof *weights);
    for (size_t m = 0; !d->frequencies[a] && m < grid; m++)
        roots[m] = cexpl(-2 * PI * I * m / grid);
    for (size_t j = 0; j < n; j++)
        weights[j] = reference_taper(d, a, j);
    for (size_t k = 0; k < bins; k++) {
        const long double f = reference_cycles(d, a, k);
        const size_t step = (size_t)((f - floorl(f)) * grid + 0.5L) % grid;
        for (size_t j = 0, m = step * (grid - origin) % grid; j < n; j++) {
            factors[j] =
                weights[j] *
                (d->frequencies[a] ? cexpl(-2 * PI * I * fmodl(f * j - f * origin, 1)) : roots[m]);
            m = m + step < grid ? m + step : m + step - grid;
        }
        for (size_t o = 0; o < outer; o++)
            for (size_t i = 0; i < inner; i++)
                out[(o * bins + k) * inner + i] =
                    reference_dot(in + o * n * inner + i, inner, factors, n);
    }
    free(weights);
    free(roots);
    free(in);
    shape[a] = bins;
    return out;
}

/* On powers, as a periodogram along this axis has it. */
static long double scaling_along(const swdft_desc *d, size_t a)
{
    long double sum = 0, squares = 0;
    for (size_t j = 0; j < d->window[a]; j++) {
        const long double weight = reference_taper(d, a, j);
        sum += weight;
        squares += weight * weight;
    }
    return d->scaling == SWDFT_SCALING_DENSITY ? spacing_of(d, a) / squares : 1 / (sum * sum);
}

long double reference_scale(const swdft_desc *d)
{
    long double points = 1, scaling = 1;
    for (size_t a = 0; a < d->rank; a++) {
        points *= nfft_of(d, a);
        scaling *= d->scaling ? scaling_along(d, a) : 1;
    }
    return d->norm == SWDFT_NORM_FORWARD ? 1 / points
           : d->norm == SWDFT_NORM_ORTHO ? 1 / sqrtl(points)
                                         : sqrtl(scaling);
}

long double reference_doubling(const swdft_desc *d, size_t bin)
{
    const size_t last = d->rank - 1 - d->channel_axes, k = bin % reference_bins(d, last);
    return d->scaling && d->onesided && k && 2 * k != nfft_of(d, last) ? 2 : 1;
}

static exact *window_samples(const problem *p, const size_t *position)
{
    const size_t count = product(p->desc.window, p->desc.rank);
    exact *x = allocate(count * sizeof *x);
    for (size_t i = 0, offset[SWDFT_MAX_RANK]; i < count; i++) {
        unravel(i, p->desc.window, p->desc.rank, offset);
        x[i] = reference_sample(p, position, offset);
    }
    return x;
}

double reference_coverage(const problem *p, const size_t *position)
{
    const size_t count = product(p->desc.window, p->desc.rank);
    size_t present = 0;
    for (size_t i = 0, offset[SWDFT_MAX_RANK]; i < count; i++) {
        unravel(i, p->desc.window, p->desc.rank, offset);
        present += is_finite(given_sample(p, position, offset));
    }
    return (double)present / (double)count;
}

bool reference_is_finite(const problem *p, const size_t *position)
{
    const swdft_desc *d = &p->desc;
    const double least = !d->missing ? 1 : d->min_coverage != 0 ? d->min_coverage : 0.5;
    return least == SWDFT_ANY_COVERAGE || reference_coverage(p, position) >= least;
}

/* Least squares, as projections: the constant and the centred coordinates are orthogonal. */
static exact *trend_of(const swdft_desc *d, const exact *x)
{
    const size_t count = product(d->window, d->rank);
    exact *trend = allocate(count * sizeof *trend), sum = 0;
    for (size_t i = 0; d->detrend && i < count; i++)
        sum += x[i];
    for (size_t i = 0; d->detrend && i < count; i++)
        trend[i] = sum / count;
    for (size_t a = 0; d->detrend == SWDFT_DETREND_LINEAR && a < d->rank; a++) {
        const size_t n = d->window[a], inner = product(d->window + a + 1, d->rank - a - 1);
        long double squares = 0;
        exact moment = 0;
        for (size_t i = 0; i < count; i++) {
            const size_t j = i / inner % n;
            const long double u = j - (n - 1) / 2.0L;
            squares += u * u;
            moment += u * x[i];
        }
        for (size_t i = 0; n > 1 && i < count; i++) {
            const size_t j = i / inner % n;
            trend[i] += moment * ((j - (n - 1) / 2.0L) / squares);
        }
    }
    return trend;
}

exact *reference_trend(const problem *p, const size_t *position)
{
    exact *x = window_samples(p, position), *trend = trend_of(&p->desc, x);
    free(x);
    return trend;
}

exact *reference_window(const problem *p, const size_t *position, long double *size)
{
    const swdft_desc *d = &p->desc;
    size_t shape[SWDFT_MAX_RANK];
    memcpy(shape, d->window, sizeof shape);
    const long double scale = reference_scale(d);
    long double energy = 0;
    exact *x = window_samples(p, position), *trend = trend_of(d, x);
    for (size_t i = 0, count = product(shape, d->rank); i < count; i++) {
        energy += creall(x[i] * conjl(x[i]));
        x[i] = (x[i] - trend[i]) * scale;
    }
    free(trend);
    for (size_t a = 0; a < d->rank; a++)
        x = sum_along(d, a, shape, x);
    *size = sqrtl(energy) * scale;
    return x;
}

/* The distance between the result and the reference, as if both were complex values. */
static long double distance(exact got, exact wanted, swdft_output output)
{
    const long double value = creall(got), magnitude = cabsl(wanted);
    switch (output) {
    case SWDFT_OUTPUT_MAGNITUDE:
        return fabsl(value - magnitude);
    case SWDFT_OUTPUT_POWER:
        return fabsl(sqrtl(value) - magnitude);
    case SWDFT_OUTPUT_DB:
        /* Rounding a large number of decibels costs that much more of the magnitude. */
        return fabsl(powl(10, value / 20) - magnitude) / (isinf(value) ? 1 : 1 + fabsl(value) / 40);
    case SWDFT_OUTPUT_PHASE:
        return cabsl(magnitude * cexpl(I * value) - wanted);
    default:
        return cabsl(got - wanted);
    }
}

double reference_error(const swdft_desc *d, const swdft_layout *layout, const void *got,
                       const exact *wanted, long double size)
{
    const size_t bins = layout->window_values;
    long double error = 0, energy = 0;
    for (size_t k = 0; k < bins; k++) {
        const exact z = wanted[k] * sqrtl(reference_doubling(d, k));
        const long double apart = distance(value_get(got, layout->type, k), z, d->output);
        error += apart * apart;
        energy += creall(z * conjl(z));
    }
    /* What detrending removes has gone through the sums at its full height. */
    const long double height = d->detrend ? sqrtl(product(d->window, d->rank)) : 0;
    const long double scale = sqrtl(energy) + size * (sqrtl(bins) + height);
    const double unit = layout->precision == SWDFT_PRECISION_SINGLE ? FLT_EPSILON : DBL_EPSILON;
    return error == 0 ? 0 : (double)(sqrtl(error) / scale / unit);
}
