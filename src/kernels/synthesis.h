/* The kernels of synthesis: the adjoint of each step, the rules of a filter, and the overlap-add.
 * They work on position lanes, unless they say otherwise. step.h has the rules that all kernels
 * follow.
 *
 * The adjoint of a step takes the same call, but the data flows from `out` to `in`: if the step is
 * out = A in, its adjoint is in += A* out. Each value gets its terms in the order of the output
 * trees, so its bits do not depend on how they are grouped into calls. Runs do not wrap, and there
 * are no parts, powers or real samples. Those of sw_kernels.bin_adjoints take rows of whole
 * vectors. By kind:
 *
 * - LEVEL. table: w^1 to w^(r-1) for every radix. A mirrored level is the whole one on a tree whose
 *   other half is the conjugates; it makes the nodes up to nodes / 2. It is never pruned. One that
 *   is tapered and sets its inputs has no padding.
 * - SHORT_FFT. A mirrored one is likewise the whole one, and has level.real_result.
 * - TAPERED_LEVEL, TAPER, CHIRP. As they are. With chirp.conjugate, in += table conj(out).
 * - SYMMETRIC_MATRIX. roots: with the parts of pair and frequency exchanged, and any middle sample
 *   as one more pair.
 * - SCAN. The windows of one block, from scan->first on. It overwrites `out`. The saved sum
 *   of any middle is set, and the middle's samples are left as they are. On position lanes
 *   scan.real_values means what level.real_result does.
 *
 * Taps are their own adjoint. With level.real_result, the imaginary parts of the inputs are left as
 * they are; a level must then be a mirrored first one of radix 4 or 8. A level
 * or a short FFT may prefetch from call->fetch on, as many bytes as it reads. */
#ifndef SW_SYNTHESIS_KERNELS_H
#define SW_SYNTHESIS_KERNELS_H

#include "kernels/reduction.h"

#include <swdft.h>

/* True if each input has a single term, and the adjoint then sets it instead of adding to it. */
static inline bool sw_adjoint_sets(const sw_step *step)
{
    return (step->kind == SW_STEP_LEVEL || step->kind == SW_STEP_TAPERED_LEVEL ||
            step->kind == SW_STEP_SHORT_FFT) &&
           step->per_in == step->inputs * step->per;
}

/* True if the adjoint touches only real parts. Its inputs may then be a vector apart. */
static inline bool sw_adjoint_is_real(const sw_step *step)
{
    return (step->kind == SW_STEP_LEVEL || step->kind == SW_STEP_TAPERED_LEVEL ||
            step->kind == SW_STEP_SHORT_FFT) &&
           step->level.real_result;
}

/* True if a level's last input is new with each tree. The adjoint sets that one, and adds to the
 * others. A first level never does, since its samples may have terms from an earlier run. */
static inline bool sw_adjoint_opens(const sw_step *step)
{
    return step->kind == SW_STEP_LEVEL && step->per == 1 && step->per_in == 1 && step->nodes > 1;
}

/* The bins of a whole spectrum, in row-major order, and how their magnitudes are smoothed. Of the
 * last axis there may be only the bins up to grid / 2. The others are then their mirror images,
 * whose points on all axes are negated. */
typedef struct sw_smoothing {
    size_t rank, bins[SWDFT_MAX_RANK], grid; /* of the last axis */
    size_t smooth;                           /* odd */
    bool normalizes;
} sw_smoothing;

#define SW_SMOOTHING_SPARE (4 * SW_LINE) /* bytes */

/* Changes the first `bins` bins of a block of bundles. With P the power of unit * X, which
 * keeps it in range, X is multiplied by
 *   GAIN       gains[bin], which is complex
 *   THRESHOLD  1 if P >= a, else 0
 *   SUBTRACT   max(1 - a / P, b), or b where that is 0 / 0
 *   GOLDSTEIN  P^a, for a >= 0 and a unit of 1
 *   DENOISE    q / (1 + q), for q = (a P)^4
 *
 * If GOLDSTEIN has a smoothing, the block is one bundle's whole spectrum without gaps, and P is
 * (S / M)^2. S is the mean of |X| over `smooth` bins along each axis, which wraps around, and M is
 * the largest S or else 1. */
typedef struct sw_rule {
    swdft_rule_kind kind;
    double a, b;
    const void *gains;
    double unit;
    /* Unless null, a bundle for each of the block's. Its real parts replace a, lane by lane, and
     * its imaginary parts the unit. The stride may be 0. */
    const char *amounts;
    size_t amount_stride;
    const sw_smoothing *smoothing;
    char *scratch;     /* for a smoothing: as large as the spectrum, and SW_SMOOTHING_SPARE more */
    size_t gain_pitch; /* see apply_alone */
} sw_rule;

/* A SHORT_FFT of complex samples that is a whole pass, a rule other than GOLDSTEIN, and the adjoint
 * of another such step, for one bundle in each of so many windows. The spectra are never stored,
 * and the sums get the bits that the three kernels would give them. Windows must overlap.
 *
 * Only the lanes whose bits are set in kept[window] are added. If it `checks`, it first clears the
 * bits of those whose bin 0 is not finite. */
typedef struct sw_round_trip {
    const sw_step *there, *back;
    const sw_rule *rule;
    const char *samples;
    char *sums;
    size_t sample_stride, sum_stride, windows;
    uint16_t *kept;
    bool checks;
} sw_round_trip;

/* For a line l below `lines` and sample j below `window`, adds lane i of bundle l * window + j to
 * the real at out + l * line_stride + (j mod hop) * phase_stride + (j / hop + i) reals. Each real
 * gets its terms by falling j. Imaginary parts go `imaginary` bytes further, unless that is 0. */
typedef struct sw_overlap {
    char *out;
    const char *bundles;
    size_t lines, window, hop;
    size_t line_stride, phase_stride, imaginary;
    size_t pitch; /* from one bundle to the next */
} sw_overlap;

/* Sample j of lane l is real l of the vector at in + j * stride, with a second part `imaginary`
 * bytes on unless that is 0. This puts `count` of them, without gaps, at out + l * lane_stride. It
 * does that `blocks` times, each a vector further in `in` and as many lanes further in `out`. If
 * the samples of a lane fill no vector, the rest of one after them is overwritten, lane by lane.
 *
 * Unless `added` is 0, the samples of so many lanes of one block are added to what is there, and
 * zeros to the rest of each one's last vector. Lanes may then overlap, and a real gets its terms by
 * rising lane. */
typedef struct sw_unweave {
    char *out;
    const char *in;
    size_t count, stride, imaginary, lane_stride, blocks;
    size_t added;
} sw_unweave;

/* For each of `count` runs of so many `bytes`, which follow each other in `in`: the reals from
 * sums + i * apart on gain those of run i times the weights, with the rounding of an adjoint. */
typedef struct sw_runs {
    char *sums;
    const char *in, *weights;
    size_t count, bytes, apart;
} sw_runs;

/* An overlap and an unweave in one, for windows from one hop to as many as there are lanes. With
 * h = (window - 1) / hop, each line has a tail of h reals for each of `hop` phases and each part,
 * in that order and without gaps. They are the sums that the first h windows start from, and become
 * what the next call's would. The samples before those go to out + l * line_stride, with their
 * parts side by side, and a vector after them may be overwritten. Null bundles stand for zeros. */
typedef struct sw_joining {
    char *out, *tails;
    const char *bundles;
    size_t lines, window, hop, parts;
    size_t line_stride, pitch;
} sw_joining;

/* For `count` samples of so many `parts` in each line l, out is sums * (reciprocals * f), real by
 * real, where f is factor * line_factors[l]. The samples of `out` are `stride` apart, and the
 * others have no gaps.
 *
 * Unless `lanes` is 0, each part of a sum is a vector, and the outputs of so many of its lanes are
 * `lane_stride` apart. */
typedef struct sw_quotients {
    char *out;
    const char *sums, *reciprocals;
    size_t count, parts, stride;
    double factor;
    const double *line_factors;
    size_t lines, line_stride, sums_stride; /* of `out`, and of the sums */
    size_t lanes, lane_stride;
} sw_quotients;

/* Those of lone windows have only the four from finite_lanes to store_spectra. */
typedef struct sw_synthesis_kernels {
    sw_step_fn adjoints[SW_STEP_KINDS];
    void (*apply)(const sw_rule *rule, const sw_block *block, size_t bins);
    /* The same for one window, whose values and amounts have their parts side by side. Each bin has
     * a row of block->count values, each with a gain of its own; the gains' rows are gain_pitch
     * apart. */
    void (*apply_alone)(const sw_rule *rule, const sw_block *block, size_t bins);
    void (*round_trip)(const sw_round_trip *trip);
    /* Bit l is set if both parts of lane l are finite. */
    unsigned (*finite_lanes)(const char *bundle);
    /* In `count` bundles `stride` apart: zeros in the lanes whose bits are clear, and the real and
     * imaginary parts of the others times the two factors. */
    void (*keep_lanes)(char *bundles, size_t count, size_t stride, unsigned lanes, double re,
                       double im);
    /* Between `count` bundles without gaps and an array of complex values for each lane. A null
     * array stands for zeros, or is left out. Nothing beyond the arrays is touched. As many
     * bytes as the bundles have may be prefetched from `next` on, unless that is null. */
    void (*load_spectra)(char *bundles, char *const *spectra, size_t count, const char *next);
    void (*store_spectra)(const char *bundles, char *const *spectra, size_t count);
    void (*overlap)(const sw_overlap *overlap);
    void (*unweave)(const sw_unweave *unweave);
    void (*join)(const sw_joining *joining);
    void (*add_runs)(const sw_runs *runs);
    void (*divide)(const sw_quotients *quotients);
} sw_synthesis_kernels;

#endif
