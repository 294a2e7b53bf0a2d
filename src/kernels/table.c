/* The function table of one build. */
#include "kernels/variant.h"

static sw_step_fn find_step(const sw_step *step)
{
    switch (step->kind) {
    case SW_STEP_LEVEL:
        return sw_step_slides(step) ? VARIANT(slide) : VARIANT(level);
    case SW_STEP_TRANSPOSED:
        return VARIANT(transposed);
    case SW_STEP_FUSED:
        return VARIANT(fused);
    case SW_STEP_UNPAIR:
        return VARIANT(unpair);
    case SW_STEP_MATRIX:
        return step->across_nodes ? VARIANT(matrix_nodes) : VARIANT(matrix_lanes);
    case SW_STEP_TAPER:
    case SW_STEP_CHIRP:
        return step->across_nodes ? VARIANT(weigh_nodes) : VARIANT(weigh_lanes);
    case SW_STEP_TAPS:
        return step->across_nodes ? VARIANT(taps_nodes) : VARIANT(taps_lanes);
    default:
        return NULL;
    }
}

static void fence(void)
{
    store_fence();
}

const sw_kernels VARIANT(kernels) = {
    .isa = SW_ISA,
    .real_bytes = sizeof(real),
    .width = WIDTH,
    .step = find_step,
    .marks = {VARIANT(marks_lanes), VARIANT(marks_nodes)},
    .scan = {VARIANT(scan_lanes), VARIANT(scan_nodes)},
    .load = VARIANT(load),
    .subtract = VARIANT(subtract),
    .convert = VARIANT(convert),
    .copy_out = VARIANT(copy_out),
    .fence = fence,
    .peak = VARIANT(peak),
    .sums = VARIANT(sums),
    .entropy = VARIANT(entropy),
};
