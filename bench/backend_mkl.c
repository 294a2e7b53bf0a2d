/* Intel MKL's batched DFTI. */
#include "backend.h"

#include <mkl_dfti.h>
#include <mkl_service.h>

static void destroy(void *made, const fft_batch *b)
{
    (void)b;
    DFTI_DESCRIPTOR_HANDLE handle = made;
    DftiFreeDescriptor(&handle);
}

static void *plan(const fft_batch *b, void *in, void *out)
{
    (void)in;
    (void)out;
    /* The benchmark's own threads each run a plan. */
    mkl_set_threading_layer(MKL_THREADING_SEQUENTIAL);
    MKL_LONG length[3], in_strides[4] = {0}, out_strides[4] = {0};
    for (size_t a = 0; a < b->rank; a++) {
        length[a] = (MKL_LONG)b->length[a];
        in_strides[a + 1] = (MKL_LONG)b->in_stride[a];
        out_strides[a + 1] = (MKL_LONG)b->out_stride[a];
    }
    const enum DFTI_CONFIG_VALUE precision = b->single ? DFTI_SINGLE : DFTI_DOUBLE;
    const enum DFTI_CONFIG_VALUE domain = b->real ? DFTI_REAL : DFTI_COMPLEX;
    DFTI_DESCRIPTOR_HANDLE handle = NULL;
    if (b->rank == 1 ? DftiCreateDescriptor(&handle, precision, domain, 1, length[0])
                     : DftiCreateDescriptor(&handle, precision, domain, (MKL_LONG)b->rank, length))
        return NULL;
    if (DftiSetValue(handle, DFTI_PLACEMENT, DFTI_NOT_INPLACE) ||
        (b->real && DftiSetValue(handle, DFTI_CONJUGATE_EVEN_STORAGE, DFTI_COMPLEX_COMPLEX)) ||
        DftiSetValue(handle, DFTI_FWD_STRIDES, in_strides) ||
        DftiSetValue(handle, DFTI_BWD_STRIDES, out_strides) ||
        DftiSetValue(handle, DFTI_NUMBER_OF_TRANSFORMS, (MKL_LONG)b->count) ||
        DftiSetValue(handle, DFTI_FWD_DISTANCE, (MKL_LONG)b->in_distance) ||
        DftiSetValue(handle, DFTI_BWD_DISTANCE, (MKL_LONG)b->out_distance) ||
        DftiCommitDescriptor(handle)) {
        destroy(handle, b);
        return NULL;
    }
    return handle;
}

static void execute(void *made, const fft_batch *b, void *in, void *out)
{
    (void)b;
    DftiComputeForward(made, in, out);
}

const backend mkl_backend = {"mkl", plan, execute, destroy};
