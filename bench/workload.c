#include "workload.h"

#include "data.h"
#include "taper.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An offset needs room, which a plan for a slightly longer array provides. */
static void make_output(workload *w)
{
    const size_t offset = w->problem.offset;
    if (offset % w->real_bytes)
        give_up("%s: the offset must be a multiple of %zu", w->name, w->real_bytes);
    swdft_desc longer = *w->desc;
    longer.shape[0] += ceil_div(offset, w->layout.window_bytes) * longer.hop[0];
    swdft_plan *plan = build_plan(&linked_build, &longer);
    void *out;
    must(swdft_alloc_output(plan, &out));
    swdft_plan_destroy(plan);
    w->allocation = out;
    w->out = memset(w->allocation + offset, 0, w->layout.output_bytes);
}

swdft_plan *workload_plan(const workload *w, const build *b, const swdft_desc *desc)
{
    const swdft_rule rule = {sizeof rule, SWDFT_RULE_THRESHOLD, .threshold = w->threshold};
    swdft_plan *plan = NULL;
    switch (w->problem.sink) {
    case AVERAGE:
        build_must(b, b->plan_average ? b->plan_average(&plan, desc, 0) : SWDFT_OK);
        return plan;
    case FILTER:
        build_must(b, b->plan_filter ? b->plan_filter(&plan, desc, &rule, NULL) : SWDFT_OK);
        return plan;
    case INVERSE:
        build_must(b, b->plan_inverse ? b->plan_inverse(&plan, desc, NULL) : SWDFT_OK);
        return plan;
    default:
        return build_plan(b, desc);
    }
}

/* Replaces the plan of the transform, whose positions and bins stay as they are. */
static void replace_transform(workload *w)
{
    swdft_plan *forward = w->plan;
    if (w->problem.sink == INVERSE) {
        must(swdft_alloc_output(forward, &w->spectra));
        must(swdft_execute(forward, w->in, w->spectra));
    }
    w->plan = workload_plan(w, &linked_build, w->desc);
    swdft_plan_destroy(forward);
    must(swdft_plan_layout(w->plan, &w->layout));
    void *out;
    must(swdft_alloc_output(w->plan, &out));
    w->allocation = w->out = memset(out, 0, w->layout.output_bytes);
}

void workload_open(workload *w, const char *spec, size_t threads, double scale)
{
    *w = (workload){.name = w->problem.name,
                    .desc = &w->problem.desc,
                    .threads = threads,
                    .layout = {.size = sizeof w->layout},
                    .windows = 1,
                    .bins = 1};
    spec_parse(&w->problem, spec, scale);
    w->problem.desc.threads = threads;
    w->plan = build_plan(&linked_build, w->desc);
    must(swdft_plan_layout(w->plan, &w->layout));
    size_t samples = 1;
    for (size_t a = w->desc->rank; a-- > 0; samples *= w->desc->shape[a]) {
        w->stride[a] = samples;
        w->windows *= w->layout.positions[a];
        w->bins *= w->layout.bins[a];
    }
    w->real_bytes = w->layout.precision == SWDFT_PRECISION_SINGLE ? sizeof(float) : sizeof(double);
    w->tallies = must_allocate(threads * sizeof *w->tallies);
    w->tallied = w->layout.window_bytes / w->real_bytes * 5 / 7;
    w->results = w->problem.sink == AVERAGE ? 1 : w->windows;
    const input in = data_make(&w->problem);
    w->in = in.samples;
    w->sample_bytes = in.sample_bytes;
    w->largest_sample = in.largest;
    w->threshold = in.rms * sqrt(taper_energy(w));
    if (makes_samples(&w->problem) || w->problem.sink == AVERAGE)
        replace_transform(w);
    else if (w->problem.sink != CALLBACK)
        make_output(w);
}

void workload_close(workload *w)
{
    swdft_plan_destroy(w->plan);
    swdft_free(w->allocation);
    swdft_free(w->spectra);
    free(w->in);
    free(w->tallies);
}

void workload_consume(workload *w, size_t worker, size_t first, const void *results, size_t count,
                      size_t pitch)
{
    if (w->inspect) {
        for (size_t i = 0; i < count; i++)
            w->inspect(w->inspector_data, first + i, (const char *)results + i * pitch);
        return;
    }
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += get_real((const char *)results + i * pitch, w->tallied, w->real_bytes);
    w->tallies[worker].sum += sum;
}

int workload_visit(void *user, const swdft_batch *batch)
{
    workload *w = user;
    if (!w->inspect) {
        workload_consume(w, batch->worker, 0, batch->values, batch->count, w->layout.window_bytes);
        return 0;
    }
    /* The windows of a batch need not be neighbours. */
    for (size_t i = 0, rank = w->desc->rank; i < batch->count; i++) {
        size_t window = 0;
        for (size_t a = 0; a < rank; a++)
            window = window * w->layout.positions[a] + batch->positions[i * rank + a];
        w->inspect(w->inspector_data, window,
                   (const char *)batch->values + i * w->layout.window_bytes);
    }
    return 0;
}

void workload_run_build(workload *w, const build *b, const swdft_plan *plan)
{
    const swdft_job job = {sizeof job, .out = w->out, .visit = w->out ? NULL : workload_visit,
                           .user = w};
    build_run(b, plan, w->spectra ? w->spectra : w->in, &job);
}

void workload_run(workload *w)
{
    workload_run_build(w, &linked_build, w->plan);
}

double workload_time_since(const workload *w, double start)
{
    return (seconds_now() - start) * 1e9 / (double)w->windows / (double)w->bins;
}
