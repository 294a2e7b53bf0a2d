#include "sample_check.h"

#include "taper.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ROUNDING 16 /* units of the last place */

struct sample_check {
    const workload *w;
    size_t samples, parts;
    double unit;
    void *expected;
    double *slack;  /* of each sample */
    double *doubts; /* of each window */
};

/* Contenders may disagree on which side of the threshold a coefficient lies. Each such one moves
 * every sample of its window, together with its mirror image. */
static void find_doubt(void *user, size_t window, const void *spectrum)
{
    sample_check *c = user;
    const workload *w = c->w;
    const double least = w->threshold * w->threshold;
    size_t close = 0;
    for (size_t k = 0; k < w->bins; k++) {
        const double re = get_real(spectrum, 2 * k, w->real_bytes),
                     im = get_real(spectrum, 2 * k + 1, w->real_bytes);
        close += fabs(re * re + im * im - least) <= 2 * c->unit * least;
    }
    c->doubts[window] = (double)close * 2 * w->threshold / (double)w->bins;
}

static void spread(sample_check *c, size_t window)
{
    const workload *w = c->w;
    const swdft_desc *d = w->desc;
    size_t corner = 0, length = 1;
    for (size_t a = d->rank, rest = window; a-- > 0; rest /= w->layout.positions[a]) {
        corner += rest % w->layout.positions[a] * d->hop[a] * w->stride[a];
        length *= d->window[a];
    }
    for (size_t i = 0; i < length; i++) {
        size_t sample = corner;
        for (size_t a = d->rank, rest = i; a-- > 0; rest /= d->window[a])
            sample += rest % d->window[a] * w->stride[a];
        c->slack[sample] += c->doubts[window];
    }
}

static void allow_for_doubts(sample_check *c, workload *w)
{
    c->doubts = must_allocate(w->windows * sizeof *c->doubts);
    swdft_plan *forward = build_plan(&linked_build, w->desc);
    w->inspect = find_doubt;
    w->inspector_data = c;
    must(swdft_run(forward, w->in,
                   &(swdft_job){sizeof(swdft_job), .visit = workload_visit, .user = w}));
    w->inspect = NULL;
    swdft_plan_destroy(forward);
    for (size_t window = 0; window < w->windows; window++)
        if (c->doubts[window] > 0)
            spread(c, window);
}

static size_t windows_over(const workload *w, size_t axis, size_t index)
{
    const size_t n = w->desc->window[axis], hop = w->desc->hop[axis];
    const size_t first = index < n ? 0 : (index - n) / hop + 1;
    return larger(smaller(index / hop + 1, w->layout.positions[axis]), first) - first;
}

/* Each window adds its rounding to a sample, and the denominator then magnifies the sum. */
static void allow_for_rounding(sample_check *c)
{
    const workload *w = c->w;
    const size_t rank = w->desc->rank;
    double *coverage[MOST_RANK];
    for (size_t a = 0; a < rank; a++)
        coverage[a] = taper_coverage(w, a);
    for (size_t i = 0; i < c->samples; i++) {
        double weight = 1, error = c->unit * w->largest_sample;
        for (size_t a = 0; a < rank; a++) {
            const size_t index = i / w->stride[a] % w->desc->shape[a];
            weight *= coverage[a][index];
            error *= (double)windows_over(w, a, index);
        }
        c->slack[i] = weight > 0 ? (c->slack[i] + error) / weight : 0;
        for (size_t part = 0; weight == 0 && w->problem.sink == INVERSE && part < c->parts; part++)
            set_real(c->expected, i * c->parts + part, w->real_bytes, 0);
    }
    for (size_t a = 0; a < rank; a++)
        free(coverage[a]);
}

sample_check *sample_check_open(workload *w)
{
    const size_t samples = w->stride[0] * w->desc->shape[0], bytes = w->layout.output_bytes;
    sample_check *c = must_allocate(sizeof *c);
    *c = (sample_check){w,
                        samples,
                        bytes / samples / w->real_bytes,
                        ROUNDING * (w->real_bytes == sizeof(float) ? FLT_EPSILON : DBL_EPSILON),
                        must_allocate(bytes),
                        .slack = must_allocate(samples * sizeof *c->slack)};
    if (w->problem.sink == INVERSE) {
        memcpy(c->expected, w->in, bytes);
    } else {
        must(swdft_execute(w->plan, w->in, c->expected));
        allow_for_doubts(c, w);
    }
    allow_for_rounding(c);
    return c;
}

void sample_check_close(sample_check *c)
{
    free(c->expected);
    free(c->slack);
    free(c->doubts);
    free(c);
}

double expected_real(const sample_check *c, size_t index)
{
    return get_real(c->expected, index, c->w->real_bytes);
}

/* In an inverse the terms of a sample's running sum are equal, so each can round the same way. */
static double running_sum_allowance(const workload *w)
{
    double terms = 1;
    for (size_t a = 0; a < w->desc->rank; a++)
        terms *= (double)ceil_div(w->desc->window[a], w->desc->hop[a]);
    return w->problem.sink == INVERSE ? 1 + terms / 4 / ROUNDING : 1;
}

ptrdiff_t first_wrong_real(const sample_check *c, const void *samples, bool from_peer)
{
    const double allowance = from_peer ? running_sum_allowance(c->w) : 1;
    for (size_t i = 0; i < c->samples * c->parts; i++)
        if (!(fabs(get_real(samples, i, c->w->real_bytes) - expected_real(c, i)) <=
              allowance * c->slack[i / c->parts]))
            return (ptrdiff_t)i;
    return -1;
}
