/* Jobs that have a plain sibling, and their time over its time on the same input. */
#include "groups.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define HOLE_EVERY 101   /* samples */
#define SLICES_A_PUSH 64 /* or windows, of a signal */

/* One of the two that take turns. */
typedef struct contender {
    swdft_plan *plan;
    swdft_stream *stream; /* if it has one, it takes the plan's place */
    const char *in;
    char *copy; /* of the workload's input, changed */
    swdft_job job;
} contender;

/* Makes the contender's plan or stream. */
typedef void preparer(const workload *w, contender *c);

static size_t input_bytes(const workload *w)
{
    return w->desc->shape[0] * w->stride[0] * w->sample_bytes;
}

static int ignore(void *user, const swdft_batch *batch)
{
    (void)user;
    (void)batch;
    return 0;
}

static void plain(const workload *w, contender *c)
{
    c->plan = workload_plan(w, &linked_build, w->desc);
}

static void zero(const workload *w, contender *c)
{
    swdft_desc desc = *w->desc;
    desc.missing = SWDFT_MISSING_ZERO;
    c->plan = workload_plan(w, &linked_build, &desc);
}

static void zero_with_holes(const workload *w, contender *c)
{
    zero(w, c);
    c->in = c->copy = memcpy(must_allocate(input_bytes(w)), w->in, input_bytes(w));
    for (size_t at = 0; at < input_bytes(w); at += HOLE_EVERY * w->sample_bytes)
        memset(c->copy + at, 0xff, w->sample_bytes); /* a NaN in either precision */
}

static void goldstein(const workload *w, contender *c)
{
    const swdft_rule rule = {sizeof rule, SWDFT_RULE_GOLDSTEIN, .alpha = 0.5};
    must(swdft_plan_filter(&c->plan, w->desc, &rule, NULL));
}

static void smooth_goldstein(const workload *w, contender *c)
{
    const swdft_rule rule = {sizeof rule, SWDFT_RULE_GOLDSTEIN, .alpha = 0.5, .smooth = 3,
                             .normalize = 1};
    must(swdft_plan_filter(&c->plan, w->desc, &rule, NULL));
}

static void live(const workload *w, contender *c)
{
    const swdft_rule rule = {sizeof rule, SWDFT_RULE_THRESHOLD, .threshold = w->threshold};
    c->job.visit = ignore;
    must(swdft_stream_create_filter(&c->stream, w->desc, &rule, NULL, &c->job));
}

static void give_second(const workload *w, contender *c)
{
    const size_t bytes = input_bytes(w), turn = 7 * w->sample_bytes;
    c->job.second = c->copy = must_allocate(bytes);
    memcpy(c->copy, w->in + turn, bytes - turn);
    memcpy(c->copy + bytes - turn, w->in, turn);
}

static void csd(const workload *w, contender *c)
{
    give_second(w, c);
    must(swdft_plan_cross(&c->plan, w->desc, SWDFT_CROSS_CSD, 0));
}

static void coherence(const workload *w, contender *c)
{
    give_second(w, c);
    must(swdft_plan_cross(&c->plan, w->desc, SWDFT_CROSS_COHERENCE, 0));
}

static void correlation(const workload *w, contender *c)
{
    const swdft_feature feature = {sizeof feature, .kind = SWDFT_FEATURE_CORRELATION};
    swdft_desc desc = *w->desc;
    desc.features = &feature;
    give_second(w, c);
    c->plan = build_plan(&linked_build, &desc);
}

static void powers(const workload *w, contender *c)
{
    swdft_desc desc = *w->desc;
    desc.feature_count = 0;
    desc.output = SWDFT_OUTPUT_POWER;
    c->job.visit = ignore;
    c->plan = build_plan(&linked_build, &desc);
}

static const struct pair {
    const char *name;
    preparer *job, *sibling;
    double most; /* times the sibling's time */
    const char *cases[3];
} pairs[] = {
    {"missing=zero",
     zero,
     plain,
     1.3,
     {"32x32 f32 centroid hann", "32x32 f32 filter hann hop=8", "256 f32 average hann hop=128"}},
    {"missing=zero, 1% holes",
     zero_with_holes,
     plain,
     1.3,
     {"32x32 f32 centroid hann", "32x32 f32 filter hann hop=8", "256 f32 average hann hop=128"}},
    {"goldstein smooth=3 normalize",
     smooth_goldstein,
     goldstein,
     2,
     {"32x32 c64 filter hop=16", "32x32 f32 filter hop=8"}},
    {"live",
     live,
     plain,
     1.5,
     {"32x32 f32 filter hann hop=8", "16x16 f32 filter", "256 f32 filter hann hop=64"}},
    {"csd", csd, plain, 2.3, {"256 f32 average hann hop=128", "32x32 f32 average hann"}},
    {"coherence",
     coherence,
     plain,
     2.3,
     {"256 f32 average hann hop=128", "32x32 f32 average hann"}},
    {"correlation", correlation, plain, 2.3, {"32x32 f32 centroid hann", "16x16 f32 centroid"}},
    {"powers to a callback",
     powers,
     plain,
     1.5,
     {"32x32 f32 centroid", "16x16 f32 centroid hann", "256 f32 centroid"}},
};

static double time_contender(const workload *w, const contender *c)
{
    const size_t slices = w->desc->shape[0], slice = w->stride[0] * w->sample_bytes;
    const size_t push = SLICES_A_PUSH * (w->desc->rank == 1 ? larger(w->desc->hop[0], 1) : 1);
    const double start = seconds_now();
    for (size_t i = 0; c->stream && i < slices; i += push)
        must(swdft_stream_push(c->stream, c->in + i * slice, smaller(push, slices - i)));
    must(c->stream ? swdft_stream_flush(c->stream) : swdft_run(c->plan, c->in, &c->job));
    return workload_time_since(w, start);
}

static void race_pair(const settings *s, const struct pair *pair, const char *spec, size_t threads)
{
    workload w;
    workload_open(&w, spec, threads, s->scale);
    contender both[2];
    double best[] = {NAN, NAN};
    for (size_t i = 0; i < 2; i++) {
        both[i] = (contender){.in = w.in, .job = {.size = sizeof(swdft_job)}};
        (i ? pair->sibling : pair->job)(&w, &both[i]);
        if (!both[i].job.visit)
            must(swdft_alloc_output(both[i].plan, &both[i].job.out));
    }
    /* The first round only touches the pages. */
    for (size_t turn = 0; turn < 2 * (s->rules.rounds + 1); turn++) {
        const double time = time_contender(&w, &both[turn % 2]);
        best[turn % 2] = turn < 2 ? NAN : fmin(best[turn % 2], time);
    }
    char name[192];
    snprintf(name, sizeof name, "%s: %s", w.name, pair->name);
    row r = row_new("siblings", name, threads, "ns/coef");
    r.values[OURS] = best[0];
    row_add_figure(&r, "x the plain job's time", best[0] / best[1], AT_MOST, pair->most);
    report(s->csv, &r);
    for (size_t i = 0; i < 2; i++) {
        swdft_stream_destroy(both[i].stream);
        swdft_plan_destroy(both[i].plan);
        swdft_free(both[i].job.out);
        free(both[i].copy);
    }
    workload_close(&w);
}

void bench_siblings(const settings *s)
{
    for (const struct pair *pair = pairs; pair < pairs + COUNT(pairs); pair++)
        for (size_t i = 0; i < COUNT(pair->cases) && pair->cases[i]; i++)
            for (size_t t = 0; t < s->thread_counts; t++)
                race_pair(s, pair, pair->cases[i], s->threads[t]);
}
