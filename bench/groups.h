/* The groups of rows that swdft-bench can run, and the settings that they all follow. */
#ifndef BENCH_GROUPS_H
#define BENCH_GROUPS_H

#include "report.h"

typedef struct settings {
    size_t threads[8], thread_counts;
    double scale; /* of every problem's size */
    race_rules rules;
    FILE *csv;
    const char *images[8]; /* paths of the user's photographs */
    size_t image_count;
} settings;

/* The plain races of one group, or of all if it is null. False if there is no such group. */
bool bench_races(const settings *s, const char *group);
/* One race with no targets. */
void bench_case(const settings *s, const char *spec);
void bench_overview(const settings *s);
void bench_sweep(const settings *s);
/* `words` are those that choose a part of it, each after a colon. */
void bench_cliffs(const settings *s, const char *words);

/* A case that ends in +option, and a list of those. */
void bench_option(const settings *s, const char *spec);
void bench_options(const settings *s);

void bench_siblings(const settings *s);
void bench_paper(const settings *s);
void bench_threads(const settings *s);
void bench_memory(const settings *s);
void bench_large(const settings *s);
void bench_stream(const settings *s);
void bench_latency(const settings *s);
void bench_accuracy(const settings *s);
void bench_recursive(const settings *s);
void bench_drift(const settings *s);

/* A thread that spins would count as working, and OpenMP reads how to wait when a process starts.
 * So call wait_passively before any output: it starts the program again if it has to. */
void wait_passively(char **argv);
void bench_cpu_time(const settings *s);

#endif
