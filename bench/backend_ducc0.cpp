// ducc0's C++ interface. It keeps its own cache of plans.
#include "backend.h"

#include <complex>
#include <ducc0/fft/fft.h>
#include <ducc0/fft/fftnd_impl.h>

namespace
{

template <typename T> void transform(const fft_batch &b, void *in, void *out)
{
    ducc0::fmav_info::shape_t shape{b.count}, axes;
    ducc0::fmav_info::stride_t in_strides{ptrdiff_t(b.in_distance)},
        out_strides{ptrdiff_t(b.out_distance)};
    for (size_t a = 0; a < b.rank; a++) {
        shape.push_back(b.length[a]);
        axes.push_back(a + 1);
        in_strides.push_back(ptrdiff_t(b.in_stride[a]));
        out_strides.push_back(ptrdiff_t(b.out_stride[a]));
    }
    auto bins = shape;
    if (b.real)
        bins.back() = bins.back() / 2 + 1;
    using C = std::complex<T>;
    if (!b.real) {
        ducc0::c2c(ducc0::cfmav<C>(static_cast<C *>(in), shape, in_strides),
                   ducc0::vfmav<C>(static_cast<C *>(out), shape, out_strides), axes, !b.backward,
                   T(1));
    } else if (b.backward) {
        // Along one axis it leaves its input as it is.
        ducc0::c2r_mut(ducc0::vfmav<C>(static_cast<C *>(in), bins, in_strides),
                       ducc0::vfmav<T>(static_cast<T *>(out), shape, out_strides), axes, false,
                       T(1));
    } else {
        ducc0::r2c(ducc0::cfmav<T>(static_cast<T *>(in), shape, in_strides),
                   ducc0::vfmav<C>(static_cast<C *>(out), bins, out_strides), axes, true, T(1));
    }
}

// Its vectors are fixed when it is compiled.
const char *prepare([[maybe_unused]] isa kernels)
{
#if defined(__AVX512F__)
    return kernels == AVX512 ? "AVX-512" : "AVX-512, wider than swdft's: see -Dducc0_avx512";
#elif defined(__AVX2__)
    return kernels == BASELINE ? "AVX2, wider than swdft's" : "AVX2";
#else
    return "compiled for this processor";
#endif
}

void *plan(const fft_batch *, void *in, void *)
{
    return in;
}

void execute(void *, const fft_batch *b, void *in, void *out)
{
    if (b->single)
        transform<float>(*b, in, out);
    else
        transform<double>(*b, in, out);
}

void destroy(void *, const fft_batch *)
{
}

} // namespace

extern "C" const backend ducc0_backend = {"ducc0", prepare, plan, execute, destroy};
