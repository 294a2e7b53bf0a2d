/* What the files of one kernel build share. */
#ifndef SW_VARIANT_H
#define SW_VARIANT_H

#include "kernels/kernels.h"
#include "kernels/simd.h"
#include "platform/sizes.h"

/* Gives each build its own symbols. */
#define VARIANT(name) PASTE(sw_##name##_, SW_VARIANT)

void VARIANT(level)(const sw_step *step, const sw_call *call);
void VARIANT(slide)(const sw_step *step, const sw_call *call);
void VARIANT(fused)(const sw_step *step, const sw_call *call);
void VARIANT(transposed)(const sw_step *step, const sw_call *call);
void VARIANT(unpair)(const sw_step *step, const sw_call *call);
void VARIANT(matrix_lanes)(const sw_step *step, const sw_call *call);
void VARIANT(matrix_nodes)(const sw_step *step, const sw_call *call);
void VARIANT(weigh_lanes)(const sw_step *step, const sw_call *call);
void VARIANT(weigh_nodes)(const sw_step *step, const sw_call *call);
void VARIANT(taps_lanes)(const sw_step *step, const sw_call *call);
void VARIANT(taps_nodes)(const sw_step *step, const sw_call *call);
void VARIANT(marks_lanes)(const sw_step *step, const sw_call *call, const sw_scan *scan);
void VARIANT(marks_nodes)(const sw_step *step, const sw_call *call, const sw_scan *scan);
void VARIANT(scan_lanes)(const sw_step *step, const sw_call *call, const sw_scan *scan);
void VARIANT(scan_nodes)(const sw_step *step, const sw_call *call, const sw_scan *scan);
void VARIANT(load)(void *out, const char *in, ptrdiff_t stride, size_t count, swdft_type type,
                   bool to_complex, double scale);
void VARIANT(subtract)(void *spectrum, const void *response, const void *mean, size_t count);
void VARIANT(convert)(void *out, const void *in, size_t count, swdft_output output);
void VARIANT(copy_out)(void *out, const void *in, size_t bytes, sw_home home);
size_t VARIANT(peak)(const void *spectrum, const void *mask, size_t count, double *power);
void VARIANT(sums)(const void *spectrum, const void *weights, size_t count, size_t tables,
                   double *sums);
double VARIANT(entropy)(const void *spectrum, const void *weights, size_t count, double total);

INLINE bool streams(const sw_call *call)
{
    return call->home == SW_HOME_STREAMED;
}

/* True if the call's output lines are worth asking for ahead of its stores. */
INLINE bool claims(const sw_call *call)
{
    return call->home == SW_HOME_L2 || call->home == SW_HOME_MEMORY;
}

/* Prefetches the next `bytes` from *next on. */
INLINE void fetch(const char **next, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += SW_LINE)
        prefetch(*next, (ptrdiff_t)at);
    *next = sw_displaced(*next, (ptrdiff_t)bytes);
}

#endif
