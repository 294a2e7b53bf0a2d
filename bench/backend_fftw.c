#include "backend.h"

#include <dlfcn.h>
#include <fftw3.h>
#include <stdio.h>
#include <string.h>

/* The version names the instruction sets that the build has code for. It is looked up by name,
 * since linking to it would copy as many bytes as the build of that time had. */
static const char *prepare(isa kernels)
{
    const char *version = dlsym(RTLD_DEFAULT, "fftwf_version");
    Dl_info library;
    if (!version || !dladdr(version, &library))
        return "linked statically, with FFTW_MEASURE";
    const isa widest = strstr(version, "avx512") ? AVX512
                       : strstr(version, "avx2") ? AVX2
                                                 : BASELINE;
    static char note[512];
    snprintf(note, sizeof note, "%s with FFTW_MEASURE, from %s%s", version, library.dli_fname,
             widest < kernels   ? "; NARROWER VECTORS than swdft's: see scripts/bench.sh --peers"
             : widest > kernels ? "; wider vectors than swdft's"
                                : "");
    return note;
}

void limit_fftw_planning(double seconds)
{
    fftw_set_timelimit(seconds > 0 ? seconds : FFTW_NO_TIMELIMIT);
    fftwf_set_timelimit(seconds > 0 ? seconds : FFTW_NO_TIMELIMIT);
}

static void *plan(const fft_batch *b, void *in, void *out)
{
    const int rank = (int)b->rank;
    const fftw_iodim64 many = {(ptrdiff_t)b->count, (ptrdiff_t)b->in_distance,
                               (ptrdiff_t)b->out_distance};
    fftw_iodim64 dims[3];
    for (size_t a = 0; a < b->rank; a++)
        dims[a] = (fftw_iodim64){(ptrdiff_t)b->length[a], (ptrdiff_t)b->in_stride[a],
                                 (ptrdiff_t)b->out_stride[a]};
    const bool c2r = b->real && b->backward;
    const unsigned flags = FFTW_MEASURE | (c2r && !b->keeps_input ? 0 : FFTW_PRESERVE_INPUT);
    if (c2r)
        return b->single ? (void *)fftwf_plan_guru64_dft_c2r(rank, dims, 1, &many, in, out, flags)
                         : (void *)fftw_plan_guru64_dft_c2r(rank, dims, 1, &many, in, out, flags);
    const int sign = b->backward ? FFTW_BACKWARD : FFTW_FORWARD;
    if (b->single)
        return b->real ? fftwf_plan_guru64_dft_r2c(rank, dims, 1, &many, in, out, flags)
                       : fftwf_plan_guru64_dft(rank, dims, 1, &many, in, out, sign, flags);
    return b->real ? fftw_plan_guru64_dft_r2c(rank, dims, 1, &many, in, out, flags)
                   : fftw_plan_guru64_dft(rank, dims, 1, &many, in, out, sign, flags);
}

static void execute(void *made, const fft_batch *b, void *in, void *out)
{
    if (b->real && b->backward && b->single)
        fftwf_execute_dft_c2r(made, in, out);
    else if (b->real && b->backward)
        fftw_execute_dft_c2r(made, in, out);
    else if (b->single && b->real)
        fftwf_execute_dft_r2c(made, in, out);
    else if (b->single)
        fftwf_execute_dft(made, in, out);
    else if (b->real)
        fftw_execute_dft_r2c(made, in, out);
    else
        fftw_execute_dft(made, in, out);
}

static void destroy(void *made, const fft_batch *b)
{
    if (b->single)
        fftwf_destroy_plan(made);
    else
        fftw_destroy_plan(made);
}

const backend fftw_backend = {"FFTW", prepare, plan, execute, destroy};
