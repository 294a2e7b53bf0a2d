/* Streams: their speed beside the batch's and the release's, and the time of each push. */
#include "check.h"
#include "groups.h"

#include <math.h>
#include <stdlib.h>

/* A stream and the workload that feeds it. */
typedef struct feed {
    workload w;
    const build *build;
    swdft_stream *stream;
    size_t per_push; /* slices */
} feed;

typedef struct stream_case {
    const char *words;
    const char *slice; /* the rest of the shape */
    size_t slices;     /* at a scale of 1 */
} stream_case;

/* Pushes the whole array. `seconds`, unless null, gets the time of each push. */
static void push_all(feed *f, double *seconds)
{
    const workload *w = &f->w;
    const size_t slices = w->desc->shape[0];
    for (size_t i = 0; i < slices; i += f->per_push) {
        const double start = seconds ? seconds_now() : 0;
        build_must(f->build,
                   f->build->stream_push(f->stream, w->in + i * w->stride[0] * w->sample_bytes,
                                         smaller(f->per_push, slices - i)));
        if (seconds)
            *seconds++ = seconds_now() - start;
    }
    build_must(f->build, f->build->stream_flush(f->stream));
}

/* It has two windows' worth of slices at least. */
static void feed_open(feed *f, const build *b, const stream_case *c, size_t threads,
                      size_t per_push, double scale)
{
    char spec[96];
    snprintf(spec, sizeof spec, "%s shape=%zu%s", c->words,
             larger((size_t)((double)c->slices * scale), 2 * strtoul(c->words, NULL, 10)),
             c->slice);
    workload_open(&f->w, spec, threads, 1);
    f->build = b;
    build_must(b, b->stream_create(&f->stream, f->w.desc, workload_visit, &f->w));
    f->per_push = per_push;
}

static void feed_close(feed *f)
{
    f->build->stream_destroy(f->stream);
    workload_close(&f->w);
}

/* On the shortest feed, since the spectra of a long one would fill memory. */
static void check_stream(const stream_case *c, size_t threads, size_t per_push)
{
    feed f;
    feed_open(&f, &linked_build, c, threads, per_push, 0);
    check *results = check_open(&f.w);
    check_begin(results, "the stream", false);
    push_all(&f, NULL);
    check_end(results);
    check_close(results);
    feed_close(&f);
}

static double time_feed(feed *f)
{
    const double start = seconds_now();
    push_all(f, NULL);
    return workload_time_since(&f->w, start);
}

/* On one thread and on two, each beside the batch on as many. */
static void race_batch(const settings *s, const stream_case *c, size_t per_push)
{
    const build *release = s->rules.release;
    feed feeds[2], old_feeds[2];
    double stream[2] = {NAN, NAN}, batch[2] = {NAN, NAN}, old[2] = {NAN, NAN};
    for (size_t t = 0; t < 2; t++) {
        check_stream(c, t + 1, per_push);
        feed_open(&feeds[t], &linked_build, c, t + 1, per_push, s->scale);
        if (release)
            feed_open(&old_feeds[t], release, c, t + 1, per_push, s->scale);
    }
    for (size_t turn = 0; turn < 2 * s->rules.rounds; turn++) {
        const size_t t = turn % 2;
        stream[t] = fmin(stream[t], time_feed(&feeds[t]));
        if (release)
            old[t] = fmin(old[t], time_feed(&old_feeds[t]));
        const double start = seconds_now();
        workload_run(&feeds[t].w);
        batch[t] = fmin(batch[t], workload_time_since(&feeds[t].w, start));
    }
    for (size_t t = 0; t < 2; t++) {
        char name[160];
        snprintf(name, sizeof name, "%.127s by %zu", feeds[t].w.name, per_push);
        row r = row_new("stream", name, t + 1, "ns/coef");
        r.values[OURS] = stream[t];
        r.values[RELEASE] = old[t];
        row_add_figure(&r, "x release", old[t] / stream[t], AT_LEAST, 1);
        row_add_figure(&r, "x the batch's time", stream[t] / batch[t], t ? NO_TARGET : AT_MOST,
                       1.5);
        if (t)
            row_add_figure(&r, "x one thread", stream[0] / stream[t], NO_TARGET, 0);
        report(s->csv, &r);
        feed_close(&feeds[t]);
        if (release)
            feed_close(&old_feeds[t]);
    }
}

void bench_stream(const settings *s)
{
    static const stream_case cases[] = {{"32x32 f32", "x1024", 320},
                                        {"32x32 f32 peak noise", "x1024", 320},
                                        {"8x8 f32 peak noise", "x1024", 640},
                                        {"64x1 f32", "x256", 2000},
                                        {"64x1 f32 peak noise", "x256", 2000}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        race_batch(s, &cases[i], 1);
        race_batch(s, &cases[i], 16);
    }
    static const stream_case channels[] = {{"256x1 f32 peak noise", "x2", 100000},
                                           {"256x1 f32 peak noise", "x37", 8000},
                                           {"256 f32 peak noise", "", 200000},
                                           {"64 f32 peak noise", "", 400000},
                                           {"64x1 f32", "x2", 200000},
                                           {"64x1 f32", "x16", 25000}};
    for (size_t i = 0; i < COUNT(channels); i++) {
        race_batch(s, &channels[i], 64);
        race_batch(s, &channels[i], 4096);
    }
}

/* Returns the median in microseconds. */
static double time_pushes(feed *f, double *worst)
{
    const size_t slices = f->w.desc->shape[0];
    double *seconds = must_allocate(slices * sizeof *seconds);
    push_all(f, NULL); /* takes the page faults */
    push_all(f, seconds);
    const double middle = median(seconds, slices);
    *worst = seconds[slices - 1] * 1e6;
    free(seconds);
    return middle * 1e6;
}

static void report_latency(const settings *s, const stream_case *c)
{
    check_stream(c, 1, 1);
    feed f;
    double old = NAN, worst;
    if (s->rules.release) {
        feed_open(&f, s->rules.release, c, 1, 1, s->scale);
        old = time_pushes(&f, &worst);
        feed_close(&f);
    }
    feed_open(&f, &linked_build, c, 1, 1, s->scale);
    row r = row_new("latency", f.w.name, 1, "us/push");
    r.values[OURS] = time_pushes(&f, &worst);
    r.values[RELEASE] = old;
    row_add_figure(&r, "x release", old / r.values[OURS], AT_LEAST, 1);
    row_add_figure(&r, "us at worst", worst, NO_TARGET, 0);
    report(s->csv, &r);
    feed_close(&f);
}

void bench_latency(const settings *s)
{
    static const stream_case cases[] = {{"64 f32", "", 100000},
                                        {"1024 f32", "", 100000},
                                        {"64 f32 peak noise", "", 100000},
                                        {"1024 f32 centroid", "", 100000},
                                        {"256 f32 peak noise hann detrend", "", 100000},
                                        {"251 f32 peak noise", "", 100000},
                                        {"256 f32 peak noise gaussian", "", 100000},
                                        {"400 f32 centroid hann nfft=512", "", 100000},
                                        {"256 f32 power", "", 100000},
                                        {"32x32 f32", "x1024", 1000},
                                        {"8x8x8 f32", "x64x64", 200}};
    for (size_t i = 0; i < COUNT(cases); i++)
        report_latency(s, &cases[i]);
}
