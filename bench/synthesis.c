#include "synthesis.h"

#include <string.h>

bool suits_synthesis(const problem *job)
{
    const swdft_desc *d = &job->desc;
    bool plain = makes_samples(job) && d->type != SWDFT_UINT8 && !d->detrend;
    for (size_t a = 0; a < d->rank; a++)
        plain &= d->nfft[a] <= d->window[a] && !d->frequencies[a];
    return plain;
}

const filter_loop *synthesis_loop(const workload *w)
{
    static const filter_loop *const loops[ISAS][2] = {
        [BASELINE] = {&filter_loop_baseline_double, &filter_loop_baseline_float},
#ifdef __x86_64__
        [AVX2] = {&filter_loop_avx2_double, &filter_loop_avx2_float},
        [AVX512] = {&filter_loop_avx512_double, &filter_loop_avx512_float},
#endif
    };
    return loops[isa_in_use()][w->real_bytes == sizeof(float)];
}

fft_batch reversed(fft_batch b)
{
    fft_batch back = b;
    memcpy(back.in_stride, b.out_stride, sizeof b.in_stride);
    memcpy(back.out_stride, b.in_stride, sizeof b.in_stride);
    back.in_distance = b.out_distance;
    back.out_distance = b.in_distance;
    back.backward = true;
    return back;
}
