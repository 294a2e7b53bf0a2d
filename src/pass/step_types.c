#include "pass/step_types.h"

const sw_step_type *sw_type_of(const sw_step *step)
{
    static const sw_step_type *const types[SW_STEP_KINDS] = {
        [SW_STEP_LEVEL] = &sw_level_type,
        [SW_STEP_JOINED_LEVEL] = &sw_joined_level_type,
        [SW_STEP_TAPERED_LEVEL] = &sw_tapered_level_type,
        [SW_STEP_TRANSPOSED_LEVEL] = &sw_transposed_level_type,
        [SW_STEP_MATRIX] = &sw_matrix_type,
        [SW_STEP_SYMMETRIC_MATRIX] = &sw_symmetric_matrix_type,
        [SW_STEP_TAPER] = &sw_taper_type,
        [SW_STEP_CHIRP] = &sw_chirp_type,
        [SW_STEP_TAPS] = &sw_taps_type,
        [SW_STEP_UNPAIR] = &sw_unpair_type,
        [SW_STEP_SCAN] = &sw_scan_type,
        [SW_STEP_SHORT_FFT] = &sw_short_fft_type,
        [SW_STEP_MOMENTS] = &sw_moments_type,
    };
    return types[step->kind];
}
