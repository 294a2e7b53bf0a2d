#include "recursion.h"

#include "isa.h"
#include "recursion_loop.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A batch of spectra stays in the level-1 cache, unless that leaves too few slides to pay for
 * loading the bins into registers. */
#define BATCH_BYTES 16384
#define FEWEST_SLIDES 3

struct recursion {
    workload *w;
    const recursion_loop *loop;
    recursion_state state;
    size_t batch; /* slides */
    char *zeros, *changes, *spectra;
};

static const recursion_loop *const loops[ISAS][2] = {
    [BASELINE] = {&recursion_loop_baseline_double, &recursion_loop_baseline_float},
#ifdef __x86_64__
    [AVX2] = {&recursion_loop_avx2_double, &recursion_loop_avx2_float},
    [AVX512] = {&recursion_loop_avx512_double, &recursion_loop_avx512_float},
#endif
};

recursion *recursion_open(workload *w)
{
    const size_t bytes = round_up(w->layout.window_bytes, CACHE_LINE);
    const size_t batch = larger(BATCH_BYTES / bytes, FEWEST_SLIDES);
    recursion *r = must_allocate(sizeof *r);
    *r = (recursion){w,
                     loops[isa_in_use()][w->real_bytes == sizeof(float)],
                     {bytes, parts_of(w->desc->type) > 1, must_allocate(bytes),
                      must_allocate(bytes), must_allocate(bytes)},
                     batch,
                     must_allocate(batch * w->sample_bytes),
                     must_allocate(batch * 2 * w->real_bytes),
                     must_allocate(batch * bytes)};
    for (size_t i = 0; i < 2 * w->bins; i++) {
        const size_t bin = i / 2;
        const long double angle =
            2 * acosl(-1) * (long double)bin / (long double)w->desc->window[0];
        set_real(r->state.cosines, i, w->real_bytes, (double)cosl(angle));
        set_real(r->state.sines, i, w->real_bytes, (double)(i % 2 ? sinl(angle) : -sinl(angle)));
    }
    return r;
}

void recursion_run(recursion *r)
{
    workload *w = r->w;
    const size_t n = w->desc->window[0], bytes = w->sample_bytes;
    /* The first window slides in over zeros. */
    memset(r->state.spectrum, 0, r->state.bytes);
    for (size_t i = 0; i < n; i += r->batch)
        r->loop->slide(&r->state, w->in + i * bytes, r->zeros, smaller(r->batch, n - i), r->changes,
                       r->spectra);
    workload_consume(w, 0, 0, r->state.spectrum, 1, r->state.bytes);
    for (size_t first = 1; first < w->windows; first += r->batch) {
        const size_t count = smaller(r->batch, w->windows - first);
        const char *leaving = w->in + (first - 1) * bytes;
        r->loop->slide(&r->state, leaving + n * bytes, leaving, count, r->changes, r->spectra);
        workload_consume(w, 0, first, r->spectra, count, r->state.bytes);
    }
}

void recursion_close(recursion *r)
{
    free(r->state.spectrum);
    free(r->state.cosines);
    free(r->state.sines);
    free(r->zeros);
    free(r->changes);
    free(r->spectra);
    free(r);
}
