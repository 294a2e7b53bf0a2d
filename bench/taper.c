#include "taper.h"

#include <math.h>
#include <stdlib.h>

static double taper_weight(const swdft_desc *d, size_t axis, size_t sample)
{
    const double n = (double)d->window[axis], angle = 2 * M_PI * (double)sample / n;
    switch (d->taper[axis]) {
    case SWDFT_TAPER_HANN:
        return 0.5 - 0.5 * cos(angle);
    case SWDFT_TAPER_HAMMING:
        return 0.54 - 0.46 * cos(angle);
    case SWDFT_TAPER_BLACKMAN:
        return 0.42 - 0.5 * cos(angle) + 0.08 * cos(2 * angle);
    case SWDFT_TAPER_GAUSSIAN:
        return exp(-0.5 * pow(((double)sample - (n - 1) / 2) / d->sigma[axis], 2));
    default:
        return 1;
    }
}

bool is_tapered(const workload *w)
{
    bool tapered = false;
    for (size_t a = 0; a < w->desc->rank; a++)
        tapered |= w->desc->taper[a] != SWDFT_TAPER_NONE;
    return tapered;
}

char *taper_table(const workload *w, size_t low, size_t high, size_t repeats)
{
    if (!is_tapered(w))
        return NULL;
    size_t count = 1;
    for (size_t a = low; a < high; a++)
        count *= w->desc->window[a];
    char *weights = must_allocate(count * repeats * w->real_bytes);
    for (size_t i = 0; i < count; i++) {
        double weight = 1;
        for (size_t a = high, rest = i; a-- > low; rest /= w->desc->window[a])
            weight *= taper_weight(w->desc, a, rest % w->desc->window[a]);
        for (size_t r = 0; r < repeats; r++)
            set_real(weights, i * repeats + r, w->real_bytes, weight);
    }
    return weights;
}

double taper_energy(const workload *w)
{
    double energy = 1;
    for (size_t a = 0; a < w->desc->rank; a++) {
        double sum = 0;
        for (size_t j = 0; j < w->desc->window[a]; j++)
            sum += pow(taper_weight(w->desc, a, j), 2);
        energy *= sum;
    }
    return energy;
}

static size_t length_with(const workload *w, size_t axis, size_t positions)
{
    return w->desc->shape[axis] - (w->layout.positions[axis] - positions) * w->desc->hop[axis];
}

static double *coverage_by(const workload *w, size_t axis, size_t positions)
{
    const swdft_desc *d = w->desc;
    const size_t n = d->window[axis];
    double *squares = must_allocate(n * sizeof *squares);
    for (size_t j = 0; j < n; j++) {
        /* Blackman's first weight is zero but for rounding. */
        const double weight = taper_weight(d, axis, j);
        squares[j] = fabs(weight) > 1e-15 ? weight * weight : 0;
    }
    double *sums = must_allocate(length_with(w, axis, positions) * sizeof *sums);
    for (size_t p = 0; p < positions; p++)
        for (size_t j = 0; j < n; j++)
            sums[p * d->hop[axis] + j] += squares[j];
    free(squares);
    return sums;
}

double *taper_coverage(const workload *w, size_t axis)
{
    return coverage_by(w, axis, w->layout.positions[axis]);
}

char *taper_reciprocals(const workload *w, size_t axis, size_t positions, size_t repeats)
{
    const size_t reals = length_with(w, axis, positions) * repeats;
    double *sums = coverage_by(w, axis, positions);
    char *reciprocals = must_allocate(reals * w->real_bytes);
    for (size_t i = 0; i < reals; i++)
        set_real(reciprocals, i, w->real_bytes, sums[i / repeats] > 0 ? 1 / sums[i / repeats] : 0);
    free(sums);
    return reciprocals;
}
