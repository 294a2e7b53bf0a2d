/* The paper's experiment: a 100x100 array, by the direct sum, an FFT per window, and the tree. */
#include "report.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* The direct sum takes this many products at most, from windows spread over the array. */
#define DIRECT_PRODUCTS 5e7

static double complex direct_sum(const double complex *window, size_t stride,
                                 const double complex *roots, size_t n, size_t k0, size_t k1)
{
    double re = 0, im = 0;
    for (size_t j0 = 0; j0 < n; j0++) {
        for (size_t j1 = 0; j1 < n; j1++) {
            const double complex x = window[j0 * stride + j1],
                                 w = roots[(j0 * k0 + j1 * k1) & (n - 1)];
            re += creal(x) * creal(w) - cimag(x) * cimag(w);
            im += creal(x) * cimag(w) + cimag(x) * creal(w);
        }
    }
    return re + I * im;
}

/* Nanoseconds per coefficient. Checks the stored output as it goes. */
static double time_direct(const workload *w, double scale)
{
    const size_t n = w->desc.window[0], columns = w->layout.positions[1];
    const size_t step =
        1 + (size_t)((double)(w->windows * w->bins * w->bins) / DIRECT_PRODUCTS / scale);
    double complex *roots = must_allocate(n * sizeof *roots);
    for (size_t j = 0; j < n; j++)
        roots[j] = cexp(-2 * M_PI * I * (double)j / (double)n);
    size_t done = 0;
    const double start = seconds_now();
    for (size_t i = 0; i < w->windows; i += step, done += w->bins) {
        const double complex *window =
            (const double complex *)w->in + i / columns * w->stride[0] + i % columns;
        const double complex *stored = (const double complex *)w->out + i * w->bins;
        for (size_t k0 = 0; k0 < n; k0++) {
            for (size_t k1 = 0; k1 < n; k1++) {
                const double complex error =
                    direct_sum(window, w->stride[0], roots, n, k0, k1) - *stored++;
                if (!(fabs(creal(error)) + fabs(cimag(error)) < 1e-10))
                    give_up("the direct sum differs in window %zu, bin (%zu, %zu)", i, k0, k1);
            }
        }
    }
    free(roots);
    return (seconds_now() - start) * 1e9 / (double)done;
}

void bench_paper(const settings *s)
{
    for (size_t n = 4; n <= 64; n *= 2) {
        for (int whole = 0; whole < 2; whole++) {
            char spec[64];
            snprintf(spec, sizeof spec, "%zux%zu shape=100x100 stored%s", n, n,
                     whole ? " whole" : "");
            workload w;
            workload_open(&w, spec, 1, 0);
            row r = row_new("paper", spec, 1, "ns/coef");
            race(&w, s->rivals & BOTH_FFTW, s->rounds, r.values);
            workload_run(&w);
            row_set_figure(&r, "x direct sum", time_direct(&w, s->scale) / r.values[OURS],
                           NO_TARGET, 0);
            report(s, &r);
            workload_close(&w);
        }
    }
}
