/* The time of each push into a stream, one slice at a time. */
#include "report.h"

#include <math.h>
#include <stdlib.h>

static int visit(void *user, const swdft_batch *batch)
{
    workload_consume(user, 0, batch->values, batch->count);
    return 0;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void time_pushes(const settings *s, const char *window, size_t slices, const char *rest)
{
    char spec[96];
    slices = (size_t)fmax((double)slices * s->scale, 2 * strtod(window, NULL));
    snprintf(spec, sizeof spec, "%s shape=%zu%s", window, slices, rest);
    workload w;
    workload_open(&w, spec, 1, 0);
    workload_run(&w);
    const double expected = workload_digest(&w);
    double *times = must_allocate(slices * sizeof *times);
    swdft_stream *stream;
    must(swdft_stream_create(&stream, &w.desc, visit, &w));
    /* The first round takes the page faults. */
    for (size_t round = 0; round < 2; round++) {
        for (size_t i = 0; i < slices; i++) {
            const double start = seconds_now();
            must(swdft_stream_push(stream, w.in + i * w.stride[0] * w.sample_bytes, 1));
            times[i] = (seconds_now() - start) * 1e6;
        }
        must(swdft_stream_flush(stream));
        if (!(fabs(workload_digest(&w) - expected) <= 1e-9 * expected))
            give_up("the stream's results differ from the batch's: %s", spec);
    }
    qsort(times, slices, sizeof *times, ascending);
    row r = row_new("stream", spec, 1, "us/push");
    r.values[OURS] = times[slices / 2];
    row_set_figure(&r, "us at worst", times[slices - 1], NO_TARGET, 0);
    report(s, &r);
    swdft_stream_destroy(stream);
    free(times);
    workload_close(&w);
}

void bench_stream(const settings *s)
{
    time_pushes(s, "64 f32", 100000, "");
    time_pushes(s, "1024 f32", 100000, "");
    time_pushes(s, "32x32 f32", 1000, "x1024");
    time_pushes(s, "8x8x8 f32", 200, "x64x64");
}
