/* What a second thread brings. */
#include "crowding.h"
#include "groups.h"
#include "machine_limits.h"

#include <math.h>
#include <stdlib.h>

/* One case on one thread and on two, by each build. Arrays are indexed by OURS or RELEASE first. */
typedef struct pairing {
    workload w[2];
    const build *builds[2];
    size_t build_count;
    swdft_plan *plans[2][2];
} pairing;

static void pairing_open(pairing *p, const settings *s, const char *spec, double scale)
{
    *p = (pairing){.builds = {&linked_build, s->rules.release},
                   .build_count = s->rules.release ? 2 : 1};
    for (size_t t = 0; t < 2; t++) {
        workload_open(&p->w[t], spec, t + 1, scale);
        for (size_t b = 0; b < p->build_count; b++)
            p->plans[b][t] = build_plan(p->builds[b], p->w[t].desc);
    }
}

static void pairing_close(pairing *p)
{
    for (size_t t = 0; t < 2; t++) {
        for (size_t b = 0; b < p->build_count; b++)
            p->builds[b]->plan_destroy(p->plans[b][t]);
        workload_close(&p->w[t]);
    }
}

static double time_run(pairing *p, size_t b, size_t t)
{
    const double start = seconds_now();
    workload_run_build(&p->w[t], p->builds[b], p->plans[b][t]);
    return seconds_now() - start;
}

static double loop_speed_up(void)
{
    double seconds[2];
    for (size_t t = 0; t < 2; t++) {
        const double start = seconds_now();
        register_loop(t + 1);
        seconds[t] = seconds_now() - start;
    }
    return 2 * seconds[0] / seconds[1];
}

/* The median over the rounds: the best turn would be the one that a busy neighbour disturbed least.
 * `loop`, unless null, gets the same for a loop that uses no memory. */
static row speed_ups(pairing *p, const char *name, size_t rounds, double *loop)
{
    double *ratios = must_allocate(3 * rounds * sizeof *ratios), *loops = ratios + 2 * rounds;
    for (size_t round = 0; round < rounds; round++) {
        for (size_t b = 0; b < p->build_count; b++) {
            const double alone = time_run(p, b, 0);
            ratios[b * rounds + round] = alone / time_run(p, b, 1);
        }
        if (loop)
            loops[round] = loop_speed_up();
    }
    row r = row_new("threads", name, 2, "speed-up");
    for (size_t b = 0; b < p->build_count; b++)
        r.values[b] = median(ratios + b * rounds, rounds);
    if (loop)
        *loop = median(loops, rounds);
    free(ratios);
    return r;
}

static void on_free_cores(const settings *s, const char *spec)
{
    pairing p;
    double loop;
    pairing_open(&p, s, spec, 3 * s->scale);
    row r = speed_ups(&p, spec, s->rules.rounds, &loop);
    row_add_figure(&r, "x a register loop's", r.values[OURS] / loop, AT_LEAST, 0.9);
    report(s->csv, &r);
    pairing_close(&p);
}

/* There is one tree, so only its nodes can be shared out. */
static void on_one_window(const settings *s)
{
    const size_t n = (size_t)exp2(fmax(round(log2(2048 * sqrt(s->scale))), 1));
    char spec[96];
    snprintf(spec, sizeof spec, "%zux%zu shape=%zux%zu whole stored", n, n, n, n);
    pairing p;
    pairing_open(&p, s, spec, 1);
    row r = speed_ups(&p, spec, s->rules.rounds, NULL);
    row_add_figure(&r, "x one thread", r.values[OURS], NO_TARGET, 0);
    report(s->csv, &r);
    pairing_close(&p);
}

/* One thread has the free core, and a second gets half of the other, so 1.5 is the limit. A turn
 * has to last for many of the scheduler's time slices. */
static void beside_a_busy_process(const settings *s, const char *spec)
{
    pairing p;
    pairing_open(&p, s, spec, 8 * s->scale);
    crowding *c = crowding_start();
    if (c) {
        char name[96];
        snprintf(name, sizeof name, "%s beside a busy process", spec);
        row r = speed_ups(&p, name, s->rules.rounds, NULL);
        crowding_stop(c);
        row_add_figure(&r, "x one thread", r.values[OURS], AT_LEAST, 1.3);
        report(s->csv, &r);
    }
    pairing_close(&p);
}

void bench_threads(const settings *s)
{
    static const char *const specs[] = {"32x32", "32x32 f32", "64x64", "32x32 f32 peak noise"};
    for (size_t i = 0; i < COUNT(specs); i++)
        on_free_cores(s, specs[i]);
    on_one_window(s);
    beside_a_busy_process(s, "32x32 f32");
    beside_a_busy_process(s, "32x32 f32 peak noise");
}
