/* The CPU time of many threads together over that of one. It shows the work that threads repeat,
 * needs no more cores than one, and bounds the speed-up: p threads gain at most p over it. */
#include "groups.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define MOST_REPEATED 1.3

typedef struct cpu_case {
    const char *words;
    size_t rank, side; /* at a scale of 1 */
    double target;     /* 0: none */
} cpu_case;

void wait_passively(char **argv)
{
    const char *policy = getenv("OMP_WAIT_POLICY");
    if (policy && !strcmp(policy, "passive") && !getenv("GOMP_SPINCOUNT") &&
        !getenv("KMP_BLOCKTIME"))
        return;
    if (!setenv("OMP_WAIT_POLICY", "passive", 1) && !unsetenv("GOMP_SPINCOUNT") &&
        !unsetenv("KMP_BLOCKTIME"))
        execv("/proc/self/exe", argv);
    give_up("cannot start again: set OMP_WAIT_POLICY=passive yourself");
}

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The least of two runs or more, since the first also starts threads and takes page faults. NaN if
 * the build cannot do the job. */
static double least_seconds(workload *w, const build *b, size_t threads, size_t rounds)
{
    swdft_desc desc = *w->desc;
    desc.threads = threads;
    swdft_plan *plan = b ? workload_plan(w, b, &desc) : NULL;
    if (!plan)
        return NAN;
    double least = NAN;
    for (size_t run = 0; run < larger(rounds / 3, 2); run++) {
        const double start = cpu_seconds();
        workload_run_build(w, b, plan);
        least = fmin(least, cpu_seconds() - start);
    }
    b->plan_destroy(plan);
    return least;
}

/* A plan may use fewer threads than it is offered, and so repeat less. */
static size_t workers_used(const workload *w, size_t threads)
{
    swdft_desc desc = *w->desc;
    desc.threads = threads;
    swdft_plan *plan = workload_plan(w, &linked_build, &desc);
    swdft_layout layout = {.size = sizeof layout};
    must(swdft_plan_layout(plan, &layout));
    swdft_plan_destroy(plan);
    return layout.workers;
}

static void run_case(const settings *s, const cpu_case *c)
{
    static const size_t teams[] = {8, 64};
    const size_t side = larger((size_t)((double)c->side * pow(s->scale, 1 / (double)c->rank)),
                               strtoul(c->words, NULL, 10));
    char spec[96];
    snprintf(spec, sizeof spec, c->rank == 2 ? "%s shape=%zux%zu" : "%s shape=%zux%zux%zu",
             c->words, side, side, side);
    workload w;
    workload_open(&w, spec, 1, 1);
    const build *builds[] = {[OURS] = &linked_build, [RELEASE] = s->rules.release};
    double alone[RELEASE + 1];
    for (size_t b = 0; b <= RELEASE; b++)
        alone[b] = least_seconds(&w, builds[b], 1, s->rules.rounds);
    for (size_t t = 0; t < COUNT(teams); t++) {
        row r = row_new("cpu-time", spec, teams[t], "CPU s");
        for (size_t b = 0; b <= RELEASE; b++)
            r.values[b] = least_seconds(&w, builds[b], teams[t], s->rules.rounds);
        row_add_figure(&r, "x one thread's", r.values[OURS] / alone[OURS],
                       c->target > 0 ? AT_MOST : NO_TARGET, c->target);
        row_add_figure(&r, "for the release", r.values[RELEASE] / alone[RELEASE], NO_TARGET, 0);
        row_add_figure(&r, "threads used", (double)workers_used(&w, teams[t]), NO_TARGET, 0);
        report(s->csv, &r);
    }
    workload_close(&w);
}

void bench_cpu_time(const settings *s)
{
    static const cpu_case cases[] = {
        {"32x32 f32 filter", 2, 1024, 0},
        {"32x32 f32 filter", 2, 4096, MOST_REPEATED},
        {"8x8x8 f32 filter", 3, 256, MOST_REPEATED},
        {"16x16x16 f32 filter hann hop=4", 3, 256, MOST_REPEATED},
        {"32x32 f32 peak texture", 2, 2048, 0},
        {"32x32 f32 average", 2, 2048, 0},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        run_case(s, &cases[i]);
}
