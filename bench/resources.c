/* What memory and time do as the array grows. */
#include "groups.h"

#include <malloc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static double time_run(workload *w)
{
    const double start = seconds_now();
    workload_run(w);
    return workload_time_since(w, start);
}

static double status_mib(const char *field)
{
    FILE *status = fopen("/proc/self/status", "r");
    double kib = NAN;
    for (char line[256]; status && fgets(line, sizeof line, status);)
        if (!strncmp(line, field, strlen(field)))
            kib = strtod(line + strlen(field), NULL);
    if (status)
        fclose(status);
    return kib / 1024;
}

/* Plans afresh and runs once. Returns how far the peak of resident memory rose meanwhile. */
static double resident_growth(workload *w, double *time)
{
    swdft_plan_destroy(w->plan);
#ifdef __GLIBC__
    malloc_trim(0);
#endif
    FILE *peak = fopen("/proc/self/clear_refs", "w");
    if (!peak || fputs("5", peak) < 0 || fclose(peak))
        give_up("cannot reset the peak of resident memory");
    const double before = status_mib("VmRSS:");
    must(swdft_plan_create(&w->plan, w->desc));
    *time = time_run(w);
    return status_mib("VmHWM:") - before;
}

void bench_memory(const settings *s)
{
    static const size_t windows[] = {16, 32, 61, 64};
    for (size_t i = 0; i < 2 * COUNT(windows); i++) {
        const size_t n = windows[i / 2], side = n + (size_t)((i % 2 ? 1024 : 512) * sqrt(s->scale));
        char spec[64];
        snprintf(spec, sizeof spec, "%zux%zu shape=%zux%zu", n, n, side, side);
        workload w;
        double time;
        workload_open(&w, spec, s->threads[s->thread_counts - 1], 1);
        row r = row_new("memory", spec, w.layout.workers, "MiB");
        r.values[OURS] = resident_growth(&w, &time);
        row_add_figure(&r, "MiB a thread", r.values[OURS] / (double)r.threads, AT_MOST, 8);
        report(s->csv, &r);
        workload_close(&w);
    }
}

/* The peak map of a 4096x4096 image, and of one with a tenth of the pixels. */
void bench_large(const settings *s)
{
    char specs[2][64];
    workload w[2];
    double times[2], growth[2];
    for (size_t i = 0; i < 2; i++) {
        const size_t side = (size_t)fmax(4096 * sqrt(s->scale * (i ? 1 : 0.1)), 32);
        snprintf(specs[i], sizeof *specs, "32x32 f32 peak noise shape=%zux%zu", side, side);
        workload_open(&w[i], specs[i], s->threads[s->thread_counts - 1], 1);
        growth[i] = resident_growth(&w[i], &times[i]);
    }
    for (size_t turn = 0; turn < 2 * (s->rules.rounds / 3); turn++)
        times[turn % 2] = fmin(times[turn % 2], time_run(&w[turn % 2]));
    for (size_t i = 0; i < 2; i++) {
        row r = row_new("large", specs[i], w[i].threads, "ns/coef");
        r.values[OURS] = times[i];
        if (i)
            row_add_figure(&r, "x the smaller", times[1] / times[0], AT_MOST, 1.1);
        report(s->csv, &r);
        r = row_new("large", specs[i], w[i].threads, "MiB");
        r.values[OURS] = growth[i];
        row_add_figure(&r, "MiB", growth[i], AT_MOST, 64);
        report(s->csv, &r);
        workload_close(&w[i]);
    }
}
