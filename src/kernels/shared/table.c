/* The function table of one build. */
#include "kernels/simd/build.h"

#define POSITION_KERNELS PASTE(sw_position_kernels_, SW_BUILD)
#define POSITION_REDUCTIONS PASTE(sw_positions_reductions_, SW_BUILD)

/* Both layouts across lanes have these. */
#define LANE_STEPS                                                                                 \
    [SW_STEP_LEVEL] = KERNEL(level), [SW_STEP_TAPERED_LEVEL] = KERNEL(tapered_level),              \
    [SW_STEP_SYMMETRIC_MATRIX] = KERNEL(symmetric_matrix), [SW_STEP_TAPER] = KERNEL(weigh),        \
    [SW_STEP_CHIRP] = KERNEL(weigh), [SW_STEP_TAPS] = KERNEL(taps), [SW_STEP_SCAN] = KERNEL(scan), \
    [SW_STEP_CHECKPOINTS] = KERNEL(checkpoints), [SW_STEP_MOMENTS] = KERNEL(moments)
#define LANE_ADJOINTS                                                                              \
    [SW_STEP_LEVEL] = KERNEL(level_adjoint), [SW_STEP_TAPERED_LEVEL] = KERNEL(level_adjoint),      \
    [SW_STEP_SYMMETRIC_MATRIX] = KERNEL(symmetric_adjoint),                                        \
    [SW_STEP_TAPER] = KERNEL(weigh_adjoint), [SW_STEP_CHIRP] = KERNEL(weigh_adjoint),              \
    [SW_STEP_SCAN] = KERNEL(scan_adjoint)

extern const sw_position_kernels POSITION_KERNELS;
extern const sw_reductions POSITION_REDUCTIONS;

#if REALS > 1
const sw_reductions KERNEL(reductions) = {
    .reduce =
        {
            [SW_REDUCE_PEAK] = KERNEL(peak),
            [SW_REDUCE_SUM] = KERNEL(sum),
            [SW_REDUCE_TWO_SUMS] = KERNEL(two_sums),
            [SW_REDUCE_THREE_SUMS] = KERNEL(three_sums),
            [SW_REDUCE_ENTROPY] = KERNEL(entropy),
            [SW_REDUCE_SPREAD] = KERNEL(spread),
            [SW_REDUCE_FLATNESS] = KERNEL(flatness),
#if SW_POSITIONS
            [SW_REDUCE_REAL_PART] = KERNEL(real_part),
#endif
        },
    .rings = KERNEL(rings),
    .correlate = KERNEL(correlate),
};
#endif

#if SW_POSITIONS

const sw_position_kernels POSITION_KERNELS = {
#if REALS > 1
    .steps = {LANE_STEPS, [SW_STEP_SHORT_FFT] = KERNEL(short_fft)},
    .add_pieces = KERNEL(add_pieces),
    .sizes = KERNEL(sizes),
    .contenders = KERNEL(contenders),
    .add_powers = KERNEL(add_powers),
    .add_cross = KERNEL(add_cross),
    .add_lanes = KERNEL(add_lanes),
    .solo = {KERNEL(solo_transform),
             KERNEL(solo_square),
             KERNEL(solo_subtract),
             {
                 [SW_REDUCE_PEAK] = KERNEL(solo_peak),
                 [SW_REDUCE_SUM] = KERNEL(solo_sum),
                 [SW_REDUCE_TWO_SUMS] = KERNEL(solo_two_sums),
                 [SW_REDUCE_ENTROPY] = KERNEL(solo_entropy),
             }},
#endif
    .gather = KERNEL(gather),
    .square = KERNEL(square),
    .powers = KERNEL(powers),
    .subtract = KERNEL(subtract),
    .add_pedestal = KERNEL(add_pedestal),
    .refine = KERNEL(refine),
    .out_of_range = KERNEL(out_of_range),
    .lookup = KERNEL(lookup),
    .finish = KERNEL(finish),
    .scatter = KERNEL(scatter),
    .unbundle = KERNEL(unbundle),
    .synthesis =
        {
#if REALS > 1
            .adjoints = {LANE_ADJOINTS, [SW_STEP_SHORT_FFT] = KERNEL(short_fft_adjoint)},
            .apply = KERNEL(apply),
            .apply_alone = KERNEL(apply_alone),
            .round_trip = KERNEL(round_trip),
            .overlap = KERNEL(overlap),
            .unweave = KERNEL(unweave),
            .join = KERNEL(join),
            .add_runs = KERNEL(add_runs),
            .divide = KERNEL(divide),
#endif
            .finite_lanes = KERNEL(finite_lanes),
            .keep_lanes = KERNEL(keep_lanes),
            .load_spectra = KERNEL(load_spectra),
            .store_spectra = KERNEL(store_spectra),
        },
};

#else

static void fence(void)
{
    store_fence();
}

#define LONE_KERNELS BY_PRECISION(sw_position_kernels_lone_f32, sw_position_kernels_lone_f64)
extern const sw_position_kernels LONE_KERNELS;

// clang-format off
#define BIN_KERNELS \
    .isa = SW_ISA, \
    .real_bytes = sizeof(real), \
    .bin_vector_bytes = VECTOR, \
    .lone = &lone_kernels, \
    .node_steps = \
        { \
            [SW_STEP_JOINED_LEVEL] = KERNEL(joined_level), \
            [SW_STEP_TRANSPOSED_LEVEL] = KERNEL(transposed_level), \
            [SW_STEP_MATRIX] = KERNEL(matrix), \
            [SW_STEP_TAPER] = KERNEL(weigh_nodes), \
            [SW_STEP_CHIRP] = KERNEL(weigh_nodes), \
            [SW_STEP_TAPS] = KERNEL(taps_nodes), \
            [SW_STEP_UNPAIR] = KERNEL(unpair), \
            [SW_STEP_SCAN] = KERNEL(scan_nodes), \
            [SW_STEP_CHECKPOINTS] = KERNEL(checkpoints_nodes), \
            [SW_STEP_MOMENTS] = KERNEL(moments), \
        }, \
    .bin_steps = \
        { \
            LANE_STEPS, \
            [SW_STEP_JOINED_LEVEL] = KERNEL(joined_level), \
        }, \
    .bin_adjoints = {LANE_ADJOINTS}, \
    .add_pieces = KERNEL(add_pieces), \
    .load = KERNEL(load), \
    .any_missing = KERNEL(any_missing), \
    .flag_missing = KERNEL(flag_missing), \
    .load_present = KERNEL(load_present), \
    .subtract = KERNEL(subtract), \
    .multiply = KERNEL(multiply), \
    .rivals = KERNEL(rivals), \
    .add_spectrum = KERNEL(add_spectrum), \
    .add_reversed = KERNEL(add_reversed), \
    .pair = KERNEL(pair), \
    .unscan_nodes = KERNEL(unscan_nodes), \
    .hartley = KERNEL(hartley), \
    .add_reals = KERNEL(add_reals), \
    .convert = KERNEL(convert), \
    .copy_out = KERNEL(copy_out), \
    .fence = fence
// clang-format on

static const sw_kernels lone_kernels = {BIN_KERNELS, .vector_bytes = sizeof(real),
                                        .positions = &LONE_KERNELS, &KERNEL(reductions)};

const sw_kernels KERNEL(kernels) = {BIN_KERNELS, .vector_bytes = VECTOR,
                                    .positions = &POSITION_KERNELS, &POSITION_REDUCTIONS};

#endif
