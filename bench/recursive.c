/* The tree beside the recursive sliding DFT: their speeds, and their errors as the window moves on.
 */
#include "error_meter.h"
#include "groups.h"
#include "recursion.h"

#include <float.h>
#include <math.h>

/* Enough for several of the recursion's batches, and too few for it to drift. */
#define CHECKED_POSITIONS 200

/* So that the recursion's start, which takes a window's length of slides, costs it under 1%. */
#define LONGER 4

#define FEWEST_SLIDES 1000
#define DECADES 6
#define MEASURED_WINDOWS 64 /* the last ones up to each number of slides */

static void run_either(workload *w, recursion *r)
{
    if (r)
        recursion_run(r);
    else
        workload_run(w);
}

typedef struct inspection {
    error_meter *meter;
    size_t windows;
} inspection;

static void inspect(void *user, size_t window, const void *spectrum)
{
    inspection *seen = user;
    if (window != seen->windows++)
        give_up("the recursion gave window %zu out of turn", window);
    error_meter_add(seen->meter, window, spectrum);
}

/* A sample is turned once in each of n slides, so even the first window may be n roundings off. */
static void check_recursion(const char *spec)
{
    char shorter[96];
    snprintf(shorter, sizeof shorter, "%s positions=%d", spec, CHECKED_POSITIONS);
    workload w;
    workload_open(&w, shorter, 1, 1);
    inspection seen = {error_meter_open(&w), 0};
    w.inspect = inspect;
    w.inspector_data = &seen;
    recursion *r = recursion_open(&w);
    recursion_run(r);
    recursion_close(r);
    const double error = error_meter_close(seen.meter);
    const double most =
        (double)w.desc->window[0] * (w.real_bytes == sizeof(float) ? FLT_EPSILON : DBL_EPSILON);
    if (seen.windows != w.windows || !(error <= most))
        give_up("%s: the recursion gave %zu windows, with an error of %g", shorter, seen.windows,
                error);
    workload_close(&w);
}

void bench_recursive(const settings *s)
{
    static const char *const cases[] = {"64 f32 tree",  "256 f32 tree", "1024 f32 tree",
                                        "64 c64 tree",  "256 c64 tree", "1024 c64 tree",
                                        "256 c128 tree"};
    for (size_t i = 0; i < COUNT(cases); i++) {
        check_recursion(cases[i]);
        workload w;
        workload_open(&w, cases[i], 1, LONGER * s->scale);
        recursion *rival = recursion_open(&w);
        row r = row_new("recursive", cases[i], 1, "ns/coef");
        for (size_t turn = 0; turn < 2 * s->rules.rounds; turn++) {
            double *best = &r.values[turn % 2 ? RECURSIVE : OURS];
            const double start = seconds_now();
            run_either(&w, turn % 2 ? rival : NULL);
            *best = fmin(*best, workload_time_since(&w, start));
        }
        row_add_figure(&r, "x recursion", r.values[RECURSIVE] / r.values[OURS], NO_TARGET, 0);
        report(s->csv, &r);
        recursion_close(rival);
        workload_close(&w);
    }
}

typedef struct drift {
    size_t decades, slides[DECADES];
    error_meter *meters[DECADES];
} drift;

static void measure(void *user, size_t window, const void *spectrum)
{
    const drift *d = user;
    for (size_t i = 0; i < d->decades; i++)
        if (d->slides[i] - window < MEASURED_WINDOWS)
            error_meter_add(d->meters[i], window, spectrum);
}

/* Both slide over the whole of one signal. */
static void drift_of(const settings *s, drift *d, size_t n)
{
    char spec[96];
    snprintf(spec, sizeof spec, "%zu f32 tree shape=%zu", n, d->slides[d->decades - 1] + n);
    workload w;
    workload_open(&w, spec, 1, 1);
    w.inspect = measure;
    w.inspector_data = d;
    recursion *rival = recursion_open(&w);
    double errors[2][DECADES];
    for (size_t turn = 0; turn < 2; turn++) {
        for (size_t i = 0; i < d->decades; i++)
            d->meters[i] = error_meter_open(&w);
        run_either(&w, turn ? rival : NULL);
        for (size_t i = 0; i < d->decades; i++)
            errors[turn][i] = error_meter_close(d->meters[i]);
    }
    for (size_t i = 0; i < d->decades; i++) {
        snprintf(spec, sizeof spec, "%zu f32 after %zu slides", n, d->slides[i]);
        row r = row_new("drift", spec, 1, "error");
        r.values[OURS] = errors[0][i];
        r.values[RECURSIVE] = errors[1][i];
        row_add_figure(&r, "x the tree's error", errors[1][i] / errors[0][i], NO_TARGET, 0);
        report(s->csv, &r);
    }
    recursion_close(rival);
    workload_close(&w);
}

void bench_drift(const settings *s)
{
    static const size_t windows[] = {64, 256, 1024};
    /* A small scale leaves out the longest. */
    drift d = {DECADES, .slides = {FEWEST_SLIDES}};
    for (size_t i = 1; i < DECADES; i++)
        d.slides[i] = 10 * d.slides[i - 1];
    while (d.decades > 1 &&
           (double)d.slides[d.decades - 1] > s->scale * (double)d.slides[DECADES - 1])
        d.decades--;
    for (size_t i = 0; i < COUNT(windows); i++)
        drift_of(s, &d, windows[i]);
}
