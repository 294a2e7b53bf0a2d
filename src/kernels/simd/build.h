/* What the files of one build of the kernels share. */
#ifndef SW_KERNELS_SIMD_BUILD_H
#define SW_KERNELS_SIMD_BUILD_H

#include "kernels/kernels.h"
#include "kernels/simd/cvec.h"

/* Gives each build its own symbols. */
#if SW_POSITIONS
#define KERNEL(name) PASTE(sw_positions_##name##_, SW_BUILD)
#else
#define KERNEL(name) PASTE(sw_##name##_, SW_BUILD)
#endif

#define STEP_KERNEL(name)                                                                          \
    void KERNEL(name)(const sw_step *restrict step, const sw_call *restrict call)
#define REDUCE_KERNEL(name)                                                                        \
    void KERNEL(name)(const sw_block *block, const sw_terms *terms, void *totals)

STEP_KERNEL(level);
STEP_KERNEL(tapered_level);
STEP_KERNEL(symmetric_matrix);
STEP_KERNEL(weigh);
STEP_KERNEL(taps);
STEP_KERNEL(scan);
STEP_KERNEL(checkpoints);
STEP_KERNEL(moments);
REDUCE_KERNEL(peak);
REDUCE_KERNEL(sum);
REDUCE_KERNEL(two_sums);
REDUCE_KERNEL(three_sums);
REDUCE_KERNEL(entropy);
REDUCE_KERNEL(spread);
REDUCE_KERNEL(flatness);
void KERNEL(correlate)(const sw_block *x, const sw_block *y, const sw_terms *terms, void *totals,
                       const sw_block *rings);
void KERNEL(rings)(const sw_block *block, const sw_terms *terms, void *totals,
                   const sw_block *planes);
STEP_KERNEL(level_adjoint);
STEP_KERNEL(weigh_adjoint);
STEP_KERNEL(symmetric_adjoint);
STEP_KERNEL(scan_adjoint);
void KERNEL(add_pieces)(const sw_pieces *pieces);
/* False if the call does not suit it, and nothing was done. */
bool KERNEL(slide)(const sw_step *restrict step, const sw_call *restrict call);

#if SW_POSITIONS
void KERNEL(gather)(const sw_gather *gather);
void KERNEL(square)(void *bundles, size_t count, bool real_only);
void KERNEL(powers)(const sw_block *out, const sw_block *in, size_t bins);
void KERNEL(scatter)(const sw_scatter *scatter);
void KERNEL(unbundle)(char *out, size_t lane_stride, const char *bundle, const uint32_t *places,
                      size_t count);
REDUCE_KERNEL(real_part);
void KERNEL(subtract)(const sw_block *block, const sw_terms *response, const sw_moments *moments,
                      const sw_block *powers);
void KERNEL(add_pedestal)(void *pedestals, size_t count, const sw_moments *moments,
                          const double *gains);
void KERNEL(add_powers)(void *sums, const sw_block *powers, size_t bins, const void *pedestals);
void KERNEL(add_cross)(void *sums, const sw_block *x, const sw_block *y, size_t bins,
                       const void *pedestals);
void KERNEL(add_lanes)(void *out, const void *sums, size_t count);
STEP_KERNEL(short_fft);
STEP_KERNEL(short_fft_adjoint);
void KERNEL(apply)(const sw_rule *rule, const sw_block *block, size_t bins);
void KERNEL(apply_alone)(const sw_rule *rule, const sw_block *block, size_t bins);
void KERNEL(round_trip)(const sw_round_trip *trip);
unsigned KERNEL(finite_lanes)(const char *bundle);
void KERNEL(keep_lanes)(char *bundles, size_t count, size_t stride, unsigned lanes, double re,
                        double im);
void KERNEL(load_spectra)(char *bundles, char *const *spectra, size_t count, const char *next);
void KERNEL(store_spectra)(const char *bundles, char *const *spectra, size_t count);
void KERNEL(overlap)(const sw_overlap *overlap);
void KERNEL(unweave)(const sw_unweave *unweave);
void KERNEL(join)(const sw_joining *joining);
void KERNEL(add_runs)(const sw_runs *given);
void KERNEL(divide)(const sw_quotients *quotients);
void KERNEL(sizes)(const sw_sizes *sizes);
uint64_t KERNEL(contenders)(const sw_contest *contest);
void KERNEL(refine)(const sw_refinement *refinement);
bool KERNEL(out_of_range)(const void *totals, const void *pedestals, size_t count,
                          const sw_size_limits *limits);
void KERNEL(lookup)(const sw_lookup *lookup);
void KERNEL(finish)(const sw_finish *finish);
void KERNEL(solo_transform)(const sw_solo_pass *pass, const char *samples, size_t start,
                            size_t done);
void KERNEL(solo_scan)(const sw_solo_pass *pass, const char *samples, size_t start, size_t done);
void KERNEL(solo_matrix)(const sw_solo_pass *pass, const char *samples);
void KERNEL(solo_stem)(const sw_solo_shelf *in, const sw_solo_shelf *out);
void KERNEL(solo_square)(void *samples, size_t count, bool real_only);
void KERNEL(solo_subtract)(const sw_solo_pass *pass, const sw_terms *response,
                           const sw_moments *moments);
void KERNEL(solo_entropy)(const void *powers, const sw_terms *terms, void *totals);
void KERNEL(solo_peak)(const void *powers, const sw_terms *terms, void *totals);
void KERNEL(solo_sum)(const void *powers, const sw_terms *terms, void *totals);
void KERNEL(solo_two_sums)(const void *powers, const sw_terms *terms, void *totals);
#else
STEP_KERNEL(joined_level);
STEP_KERNEL(transposed_level);
STEP_KERNEL(matrix);
STEP_KERNEL(unpair);
STEP_KERNEL(pair);
STEP_KERNEL(unscan_nodes);
STEP_KERNEL(weigh_nodes);
STEP_KERNEL(taps_nodes);
STEP_KERNEL(scan_nodes);
STEP_KERNEL(checkpoints_nodes);
void KERNEL(load)(const sw_load *load);
bool KERNEL(any_missing)(const sw_load *load);
void KERNEL(flag_missing)(const sw_load *load);
size_t KERNEL(load_present)(const sw_load *load, size_t window);
void KERNEL(subtract)(char *spectra, size_t count, size_t bins, const sw_terms *response,
                      const sw_moments *moments);
void KERNEL(multiply)(char *spectra, size_t count, size_t bins, const void *table);
unsigned KERNEL(rivals)(const sw_block *powers, size_t bins, const void *totals);
void KERNEL(add_spectrum)(const sw_addition *addition);
void KERNEL(add_reversed)(const sw_summands *summands);
void KERNEL(hartley)(void *out, const void *half, size_t n);
void KERNEL(add_reals)(const sw_summands *summands);
void KERNEL(convert)(void *out, const void *in, size_t count, swdft_output output);
void KERNEL(copy_out)(void *out, const void *in, size_t bytes, sw_destination destination);
#endif

/* Whether to take a shortcut that applies. */
INLINE bool take(sw_probe *probe, sw_shortcut shortcut)
{
    if (__builtin_expect(!probe, true))
        return true;
    probe->offered |= 1U << shortcut;
    return !(probe->forbidden >> shortcut & 1);
}

INLINE bool streams(const sw_call *call)
{
    return !SW_POSITIONS && call->destination == SW_TO_STREAMED;
}

INLINE bool gives_powers(const sw_call *call)
{
    return SW_POSITIONS && call->powers;
}

/* True if the call's output lines are worth asking for ahead of its stores. */
INLINE bool prefetches_output(const sw_call *call)
{
    return !SW_POSITIONS && (call->destination == SW_TO_L2 || call->destination == SW_TO_MEMORY);
}

/* Prefetches the next `bytes` from *next on. */
INLINE void fetch(const char **next, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += SW_LINE)
        prefetch(*next, (ptrdiff_t)at);
    *next = sw_displaced(*next, (ptrdiff_t)bytes);
}

#endif
