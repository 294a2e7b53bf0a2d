#include "error_meter.h"

#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

struct error_meter {
    const workload *w;
    size_t rows, columns; /* of a window */
    long double complex *x;
    fftwl_plan plan;
    long double error, energy;
};

static long double complex value_at(const workload *w, const void *values, size_t index,
                                    bool is_real)
{
    if (w->real_bytes == sizeof(float))
        return is_real ? ((const float *)values)[index] : ((const float complex *)values)[index];
    return is_real ? ((const double *)values)[index] : ((const double complex *)values)[index];
}

error_meter *error_meter_open(const workload *w)
{
    const size_t last = w->desc->rank - 1;
    error_meter *m = must_allocate(sizeof *m);
    *m = (error_meter){w, last ? w->desc->window[0] : 1, .columns = w->desc->window[last]};
    m->x = must_allocate(m->rows * m->columns * sizeof *m->x);
    m->plan =
        fftwl_plan_dft_2d((int)m->rows, (int)m->columns, m->x, m->x, FFTW_FORWARD, FFTW_ESTIMATE);
    return m;
}

void error_meter_add(error_meter *m, size_t window, const void *spectrum)
{
    const workload *w = m->w;
    const size_t last = w->desc->rank - 1, columns = m->columns, kept = w->layout.bins[last];
    const size_t line = w->layout.positions[last], stride = w->desc->shape[last];
    const size_t first = window / line * stride + window % line;
    for (size_t i = 0; i < m->rows * columns; i++)
        m->x[i] = value_at(w, w->in, first + i / columns * stride + i % columns, w->desc->onesided);
    fftwl_execute(m->plan);
    for (size_t k = 0; k < w->bins; k++) {
        const long double complex exact = m->x[k / kept * columns + k % kept];
        const long double complex wrong = value_at(w, spectrum, k, false) - exact;
        m->error += creall(wrong * conjl(wrong));
        m->energy += creall(exact * conjl(exact));
    }
}

double error_meter_close(error_meter *m)
{
    const double error = (double)sqrtl(m->error / m->energy);
    fftwl_destroy_plan(m->plan);
    free(m->x);
    free(m);
    return error;
}
