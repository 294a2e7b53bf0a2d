#include "kernels/kernels.h"

extern const sw_kernels sw_kernels_baseline_f64, sw_kernels_baseline_f32;
#ifdef __x86_64__
extern const sw_kernels sw_kernels_avx2_f64, sw_kernels_avx2_f32;
extern const sw_kernels sw_kernels_avx512_f64, sw_kernels_avx512_f32;
#endif

const sw_kernels *sw_kernels_get(sw_isa isa, bool single)
{
    static const sw_kernels *const tables[SW_ISA_COUNT][2] = {
        {&sw_kernels_baseline_f64, &sw_kernels_baseline_f32},
#ifdef __x86_64__
        {&sw_kernels_avx2_f64, &sw_kernels_avx2_f32},
        {&sw_kernels_avx512_f64, &sw_kernels_avx512_f32},
#endif
    };
    return tables[isa][single];
}
