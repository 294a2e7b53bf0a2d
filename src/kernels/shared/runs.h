/* Divides the trees of a call into runs with one step between neighbours, so that inner loops need
 * not know where one window's trees end. */
#ifndef SW_KERNELS_SHARED_RUNS_H
#define SW_KERNELS_SHARED_RUNS_H

#include "kernels/simd/build.h"

/* Run i starts at tree i * in_next of the input and i * out_next of the output. */
typedef struct runs {
    size_t count, trees;
    size_t in_next, out_next;
    size_t in_step, out_step; /* bytes from one tree of a run to the next */
} runs;

INLINE runs runs_of(const sw_step *step, const sw_call *call, bool by_window)
{
    const size_t in = call->in.stride, out = call->out.stride, per = step->per;
    if (per == step->per_in)
        return (runs){1, call->windows * per + call->lead, 0, 0, in, out};
    /* The same tree of every window, if that makes longer runs. */
    if (call->windows > per && !by_window)
        return (runs){per, call->windows, 1, 1, in * step->per_in, out * per};
    return (runs){call->windows, per, step->per_in, per, in, out};
}

#endif
