/* The benchmark's settings, and its table and CSV. */
#ifndef BENCH_REPORT_H
#define BENCH_REPORT_H

#include "race.h"

#include <stdio.h>

typedef struct settings {
    size_t threads[8], thread_counts;
    size_t rounds;
    double scale; /* of every problem's size */
    unsigned rivals;
    FILE *csv;
} settings;

typedef enum bound { NO_TARGET, AT_LEAST, AT_MOST } bound;

typedef struct row {
    const char *group, *name;
    size_t threads;
    const char *unit;
    double values[ENTRANTS];
    const char *figure_name; /* what the target is about */
    double figure;
    bound bound;
    double target;
} row;

/* With no values yet. */
row row_new(const char *group, const char *name, size_t threads, const char *unit);
void row_set_figure(row *r, const char *name, double figure, bound kind, double target);

void report_header(const settings *s);
void report(const settings *s, const row *r);

/* The groups that are no plain races. */
void bench_paper(const settings *s);
void bench_two_threads(const settings *s);
void bench_memory(const settings *s);
void bench_large(const settings *s);
void bench_stream(const settings *s);
void bench_accuracy(const settings *s);

#endif
