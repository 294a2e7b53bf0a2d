/* A build of swdft: the one that the benchmark is linked with, or another one loaded beside it. */
#ifndef BENCH_BUILD_H
#define BENCH_BUILD_H

#include <swdft.h>

typedef struct build {
    const char *path; /* null for the linked one */
    __typeof__(swdft_plan_create) *plan_create;
    __typeof__(swdft_plan_destroy) *plan_destroy;
    __typeof__(swdft_run) *run;
    __typeof__(swdft_last_error) *last_error;
    __typeof__(swdft_stream_create) *stream_create;
    __typeof__(swdft_stream_push) *stream_push;
    __typeof__(swdft_stream_flush) *stream_flush;
    __typeof__(swdft_stream_destroy) *stream_destroy;
    /* Null in a build that is too old to have them. */
    __typeof__(swdft_plan_average) *plan_average;
    __typeof__(swdft_plan_filter) *plan_filter;
    __typeof__(swdft_plan_inverse) *plan_inverse;
} build;

extern const build linked_build;

/* It stays loaded. Exits if the file is no libswdft, or is the linked one. */
build build_load(const char *path);

/* Exits unless the status, which a function of this build returned, is success. */
void build_must(const build *b, swdft_status status);

/* A plan belongs to the build that made it. Both exit on failure. */
swdft_plan *build_plan(const build *b, const swdft_desc *desc);
void build_run(const build *b, const swdft_plan *plan, const void *in, const swdft_job *job);

#endif
