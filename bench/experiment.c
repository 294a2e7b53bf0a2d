/* The paper's experiment: a 100x100 array, by the direct sum, an FFT per window, and the tree, both
 * as docs/examples/paper.c has it and as the library does. */
#include "check.h"
#include "groups.h"
#include "paper.h"

#include <complex.h>
#include <math.h>
#include <omp.h>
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
    const size_t n = w->desc->window[0], columns = w->layout.positions[1];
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

/* Nanoseconds per coefficient on one thread. Its first run, which takes the page faults, is checked
 * and not timed. */
static double time_plain_tree(workload *w, size_t rounds)
{
    const size_t side = w->desc->shape[0], n = w->desc->window[0], line = w->layout.positions[1];
    const unsigned m = (unsigned)__builtin_ctzl(n);
    /* Not cleared: with large windows most of the pages are never touched. */
    const size_t bytes = side * side * w->bins * sizeof(double complex);
    double complex *a = malloc(bytes), *b = malloc(bytes);
    const double complex *x = (const double complex *)w->in;
    const int threads = omp_get_max_threads();
    omp_set_num_threads(1);
    const double complex *trees = a && b ? tree_swdft(x, side, side, m, m, a, b) : NULL;
    if (!trees)
        give_up("cannot allocate two levels of %zu bytes", bytes);

    check *c = check_open(w);
    check_begin(c, "paper.c", false);
    for (size_t i = 0; i < line; i++)
        workload_consume(w, 0, i * line, trees + ((i + n - 1) * side + n - 1) * w->bins, line,
                         w->layout.window_bytes);
    check_end(c);
    check_close(c);

    double best = NAN;
    for (size_t round = 0; round < rounds; round++) {
        const double start = seconds_now();
        if (!tree_swdft(x, side, side, m, m, a, b))
            give_up("paper.c ran out of memory");
        best = fmin(best, workload_time_since(w, start));
    }
    omp_set_num_threads(threads);
    free(a);
    free(b);
    return best;
}

void bench_paper(const settings *s)
{
    race_rules rules = s->rules;
    rules.rivals &= BOTH_FFTW | 1U << RELEASE;
    /* A small scale leaves out the windows that do not fit. */
    const size_t side = (size_t)(100 * sqrt(fmin(s->scale, 1)));
    for (size_t n = 4; n <= smaller(side, 64); n *= 2) {
        for (int whole = 0; whole < 2; whole++) {
            char spec[128];
            snprintf(spec, sizeof spec, "%zux%zu shape=%zux%zu stored%s", n, n, side, side,
                     whole ? " whole" : "");
            workload w;
            workload_open(&w, spec, 1, 1);
            row r = row_new("paper", spec, 1, "ns/coef");
            race(&w, &rules, r.values);
            if (whole) {
                workload_run(&w);
                row_add_figure(&r, "ns by the direct sum", time_direct(&w, s->scale), NO_TARGET, 0);
                row_add_figure(&r, "ns by paper.c", time_plain_tree(&w, rules.rounds), NO_TARGET,
                               0);
            }
            report(s->csv, &r);
            workload_close(&w);
        }
    }
}
