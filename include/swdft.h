/* swdft: the discrete Fourier transform of every overlapping window of an array.
 * SPDX-License-Identifier: MIT
 *
 * In each window the result is NumPy's fftn(samples * taper, s=nfft): negative exponent, phase
 * origin at the window's first sample unless asked otherwise. Results are row-major: position axes,
 * then bin axes.
 *
 * Structs that the caller fills start with `size`, to be set to sizeof the struct, and zero is the
 * default of every other field. Later releases only append fields and enumerators.
 *
 * Every function may be called from several threads at once, on one plan too, from inside an
 * OpenMP parallel region, and in a forked child. A stream belongs to one thread at a time.
 *
 * The library rounds to nearest and traps nothing, whatever the caller's floating-point environment
 * is. On x86-64 and aarch64, executions and streams count subnormal numbers as zero. Callbacks run
 * in the caller's environment, on every thread. A call returns with that environment, its exception
 * flags and the calling thread's CPU mask as it found them. */
#ifndef SWDFT_H
#define SWDFT_H

#include <stddef.h>

#if defined(SWDFT_BUILDING) && defined(__GNUC__)
#define SWDFT_API __attribute__((visibility("default")))
#else
#define SWDFT_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define SWDFT_MAX_RANK 8

/* ---- Errors ---- */

typedef enum swdft_status {
    SWDFT_OK = 0,
    SWDFT_ERROR_NULL = 1,     /* a required pointer is null */
    SWDFT_ERROR_ARGUMENT = 2, /* a value, or a combination of options, has no meaning */
    SWDFT_ERROR_OVERFLOW = 3, /* a size does not fit in the address space */
    SWDFT_ERROR_MEMORY = 4,   /* an allocation failed */
    SWDFT_ERROR_OVERLAP = 5,  /* input and output share memory */
    SWDFT_STOPPED = 6,        /* a callback returned non-zero */
    SWDFT_ERROR_MPI = 7       /* libswdft_mpi only: an MPI call failed */
} swdft_status;

/* The cause of the calling thread's latest failure, with the axis and values. Never null; valid
 * until that thread's next failure. */
SWDFT_API const char *swdft_last_error(void);

/* ---- Describing a problem ---- */

typedef enum swdft_type {
    SWDFT_COMPLEX128 = 0, /* pairs of double: real part, imaginary part */
    SWDFT_COMPLEX64 = 1,
    SWDFT_FLOAT64 = 2,
    SWDFT_FLOAT32 = 3,
    SWDFT_INT8 = 4,
    SWDFT_UINT8 = 5,
    SWDFT_INT16 = 6,
    SWDFT_UINT16 = 7,
    SWDFT_INT32 = 8,
    SWDFT_UINT32 = 9
} swdft_type;

typedef enum swdft_precision {
    SWDFT_PRECISION_AUTO = 0, /* single for FLOAT32 and COMPLEX64 input, else double */
    SWDFT_PRECISION_SINGLE = 1,
    SWDFT_PRECISION_DOUBLE = 2
} swdft_precision;

/* As numpy.pad, with window/2 samples before and (window-1)/2 after. */
typedef enum swdft_pad {
    SWDFT_PAD_NONE = 0,
    SWDFT_PAD_ZERO = 1,
    SWDFT_PAD_REFLECT = 2,
    SWDFT_PAD_EDGE = 3,
    SWDFT_PAD_WRAP = 4
} swdft_pad;

/* Named tapers are periodic, as scipy.signal.get_window makes them, except for the Gaussian. The
 * cosine sums are Hann, Hamming, Blackman, Blackman-Harris, Nuttall and the flat top. */
typedef enum swdft_taper {
    SWDFT_TAPER_NONE = 0,
    SWDFT_TAPER_HANN = 1,
    SWDFT_TAPER_HAMMING = 2,
    SWDFT_TAPER_BLACKMAN = 3,
    SWDFT_TAPER_GAUSSIAN = 4, /* symmetric; needs sigma */
    SWDFT_TAPER_WEIGHTS = 5,  /* needs weights */
    SWDFT_TAPER_BARTLETT = 6,
    SWDFT_TAPER_TRIANG = 7,
    SWDFT_TAPER_COSINE = 8,
    SWDFT_TAPER_BLACKMANHARRIS = 9,
    SWDFT_TAPER_NUTTALL = 10,
    SWDFT_TAPER_FLATTOP = 11,
    SWDFT_TAPER_TUKEY = 12, /* taper_parameter is alpha, from 0 to 1 */
    SWDFT_TAPER_KAISER = 13 /* taper_parameter is beta, from 0 to 700 */
} swdft_taper;

/* What is removed from each window, before the taper. */
typedef enum swdft_detrend {
    SWDFT_DETREND_NONE = 0,
    SWDFT_DETREND_MEAN = 1,
    SWDFT_DETREND_LINEAR = 2 /* its least-squares line, plane or hyperplane */
} swdft_detrend;

/* What becomes of a missing sample: one that is NaN or infinite. docs/holes.md helps to choose. */
typedef enum swdft_missing {
    SWDFT_MISSING_OMIT = 0, /* a window that holds one has no result */
    SWDFT_MISSING_ZERO = 1, /* it counts as 0, before padding and detrending */
    /* It is interpolated from the present samples within one window's length, before padding.
     * An execution may copy the input for that, and a stream refuses it. */
    SWDFT_MISSING_FILL = 2
} swdft_missing;

/* As min_coverage, where 0 stands for the default: keep even a window with no present sample. */
#define SWDFT_ANY_COVERAGE 1e-30

/* Scale by 1, 1/sqrt(N) or 1/N, where N is the product of nfft over the axes (the window length
 * stands in on an axis with chosen frequencies). */
typedef enum swdft_norm {
    SWDFT_NORM_BACKWARD = 0,
    SWDFT_NORM_ORTHO = 1,
    SWDFT_NORM_FORWARD = 2
} swdft_norm;

/* Instead of a norm, for power, dB, features and averages: as scipy.signal.periodogram along each
 * axis. With onesided, a bin that also stands for its missing mirror image is doubled. */
typedef enum swdft_scaling {
    SWDFT_SCALING_NONE = 0,
    SWDFT_SCALING_DENSITY = 1, /* power times spacing / (sum of squared weights) */
    SWDFT_SCALING_SPECTRUM = 2 /* power over (sum of weights)^2 */
} swdft_scaling;

/* The sample of a window that phases refer to. */
typedef enum swdft_phase_origin {
    SWDFT_PHASE_FIRST = 0,
    SWDFT_PHASE_CENTER = 1 /* number window/2 */
} swdft_phase_origin;

typedef enum swdft_output {
    SWDFT_OUTPUT_COMPLEX = 0,
    SWDFT_OUTPUT_MAGNITUDE = 1,
    SWDFT_OUTPUT_POWER = 2,
    SWDFT_OUTPUT_DB = 3, /* 10 log10 power */
    SWDFT_OUTPUT_PHASE = 4
} swdft_output;

/* How the pass along one axis is done. */
typedef enum swdft_method {
    SWDFT_METHOD_AUTO = 0,
    SWDFT_METHOD_TREE = 1,  /* as SCAN, with nfft = window and prime factors up to 127 */
    SWDFT_METHOD_SCAN = 2,  /* takes no taper other than a cosine sum */
    SWDFT_METHOD_DIRECT = 3 /* a transform per window; takes every option */
} swdft_method;

typedef enum swdft_schedule {
    SWDFT_SCHEDULE_TILED = 0,
    SWDFT_SCHEDULE_WHOLE = 1 /* the paper's: two level buffers over the whole array */
} swdft_schedule;

typedef enum swdft_feature_kind {
    SWDFT_FEATURE_PEAK_FREQUENCY = 0, /* one value per axis of the array */
    SWDFT_FEATURE_PEAK_POWER = 1,
    SWDFT_FEATURE_PEAK_PHASE = 2,
    SWDFT_FEATURE_POWER = 3,
    SWDFT_FEATURE_BAND_POWER = 4,
    SWDFT_FEATURE_CENTROID = 5,
    SWDFT_FEATURE_ENTROPY = 6,
    SWDFT_FEATURE_ORIENTATION = 7,
    SWDFT_FEATURE_RINGS = 8, /* one value per ring */
    SWDFT_FEATURE_SPREAD = 9,
    SWDFT_FEATURE_FLATNESS = 10,
    SWDFT_FEATURE_ANISOTROPY = 11,
    SWDFT_FEATURE_COVERAGE = 12, /* the share of the window's samples that are present */
    /* Of the input and the job's second one. With edges, one value per ring. */
    SWDFT_FEATURE_CORRELATION = 13
} swdft_feature_kind;

/* A number to reduce each spectrum to; docs/features.md has the formulas.
 *
 * The band is the set of bins a feature looks at. POWER and COVERAGE ignore it. BAND_POWER and
 * RINGS keep DC if the band holds it; the other features leave DC out unless include_dc is set. A
 * field that a kind has no use for is ignored, so one set of values can serve a list of kinds. */
typedef struct swdft_feature {
    size_t size;
    swdft_feature_kind kind;
    int refine;           /* peaks: interpolate between bins */
    double min_frequency; /* the band's ring: min <= |f| <= max, in cycles per unit */
    double max_frequency; /* 0: no upper limit */
    /* The band's sector: directions within width/2 of angle, or of the opposite direction, in
     * radians from the last windowed axis towards the one before it. Width 0: all directions. */
    double sector_angle;
    double sector_width;
    const double *weights; /* BAND_POWER: one per bin of the spectrum without features; or null */
    /* RINGS, and CORRELATION unless null: two or more rising frequencies. Ring i has
     * edges[i] <= |f| < edges[i + 1]. */
    const double *edges;
    size_t edge_count;
    int include_dc;
    /* The band's disc: the bins within `radius` of the frequency `near`, which has one component
     * per axis of the array, 0 on a batch axis. Peaks of real data are reported on that side.
     * Without a disc, both are 0. */
    double near[SWDFT_MAX_RANK];
    double radius;
} swdft_feature;

/* Arrays have one entry per axis. A window length of 1 makes a batch axis, with one bin. The plan
 * copies all that it needs, so nothing here has to outlive the planning call. */
typedef struct swdft_desc {
    size_t size;
    size_t rank;
    size_t shape[SWDFT_MAX_RANK];
    size_t window[SWDFT_MAX_RANK];
    size_t hop[SWDFT_MAX_RANK];  /* 0: 1 */
    size_t nfft[SWDFT_MAX_RANK]; /* 0: the window length */
    /* Instead of nfft: frequency_count values in cycles per unit, on or off the grid. */
    const double *frequencies[SWDFT_MAX_RANK];
    size_t frequency_count[SWDFT_MAX_RANK];
    swdft_pad pad[SWDFT_MAX_RANK];
    swdft_taper taper[SWDFT_MAX_RANK];
    double sigma[SWDFT_MAX_RANK];          /* GAUSSIAN: in samples */
    const double *weights[SWDFT_MAX_RANK]; /* WEIGHTS: one per sample of the window */
    swdft_method method[SWDFT_MAX_RANK];
    /* For an array that is an unpadded piece of a larger (padded) one: the larger array's position
     * that this one's first window has. Results then equal the larger array's bit for bit. Batches
     * and coordinates count from it; regions stay relative to the piece. Only with
     * SWDFT_MISSING_FILL may a piece be padded, since its holes are filled first. */
    size_t origin[SWDFT_MAX_RANK];
    /* In bytes, of any sign; null: row-major without gaps. The input pointer is always the address
     * of the sample with index 0 on every axis. */
    const ptrdiff_t *strides;
    swdft_type type; /* of the input */
    swdft_precision precision;
    swdft_detrend detrend;
    swdft_norm norm;
    swdft_output output;
    swdft_schedule schedule;
    int onesided; /* real input only: nfft/2 + 1 bins on the last axis */
    int shift;    /* fftshift order on two-sided axes; chosen frequencies keep their order */
    /* At most this many, and never above 64 or twice the machine's hardware threads, whichever is
     * more. 0: OpenMP's limit at each execution, up to layout.workers. */
    size_t threads;
    /* With features, a window's result is no spectrum but their values, in the order given. */
    const swdft_feature *features;
    size_t feature_count;
    /* The distance between samples, in the unit of all coordinates and frequencies. 0: 1. */
    double spacing[SWDFT_MAX_RANK];
    double taper_parameter[SWDFT_MAX_RANK]; /* TUKEY and KAISER */
    swdft_scaling scaling;
    swdft_phase_origin phase_origin;
    /* So many of the last axes are batch axes that onesided passes over, to halve the axis before
     * them. For a stream of (time, channels) it is 1. */
    size_t channel_axes;
    swdft_missing missing;
    /* A padded axis gets one more window if its last is centred short of the last sample, so that
     * the inverse gives back every sample. Some axis must be padded. */
    int cover_end;
    /* With ZERO or FILL, a window with a smaller share of present samples is treated as under OMIT.
     * 0: a half. */
    double min_coverage;
} swdft_desc;

/* ---- Plans ---- */

typedef struct swdft_plan swdft_plan;

/* On failure *plan is null. Planning times nothing and allocates only tables. */
SWDFT_API swdft_status swdft_plan_create(swdft_plan **plan, const swdft_desc *desc);

/* Complex double in and out, with every option at its default. */
SWDFT_API swdft_status swdft_plan_2d(swdft_plan **plan, size_t rows, size_t cols,
                                     size_t window_rows, size_t window_cols);

/* The mean power spectrum over all positions, which is Welch's method, without storing any. Windows
 * that hold a NaN or an infinity are left out, and the mean of none is NaN. The first `kept` axes
 * must be batch axes, and each of their positions gets a mean of its own. desc->output is POWER,
 * for which COMPLEX also stands, or DB. A job's region picks the windows; it cannot have a visit.
 */
SWDFT_API swdft_status swdft_plan_average(swdft_plan **plan, const swdft_desc *desc, size_t kept);

/* What to make of the spectra X and Y of two inputs. <.> is the mean over all positions. */
typedef enum swdft_cross {
    SWDFT_CROSS_CSD = 0,       /* <conj(X) Y>, which is complex */
    SWDFT_CROSS_COHERENCE = 1, /* |<conj(X) Y>|^2 / (<|X|^2> <|Y|^2>) */
    /* Four doubles for each bin, in any precision: <|X|^2>, <|Y|^2>, and the two parts of the CSD.
     */
    SWDFT_CROSS_MEANS = 2
} swdft_cross;

/* As swdft_plan_average, for the input and the job's second one. A window that is left out of
 * either is left out of both. desc->output stays at COMPLEX. */
SWDFT_API swdft_status swdft_plan_cross(swdft_plan **plan, const swdft_desc *desc,
                                        swdft_cross cross, size_t kept);

/* Null is allowed. */
SWDFT_API void swdft_plan_destroy(swdft_plan *plan);

/* Set `size`, and swdft_plan_layout fills in the rest. */
typedef struct swdft_layout {
    size_t size;
    size_t rank;
    size_t positions[SWDFT_MAX_RANK];
    size_t bins[SWDFT_MAX_RANK];         /* of the spectrum, also when features replace it */
    swdft_method method[SWDFT_MAX_RANK]; /* AUTO on a batch axis, which has no pass */
    swdft_type type;                     /* of the result: complex or float */
    swdft_precision precision;           /* SINGLE or DOUBLE */
    size_t window_values;                /* per position: all bins, or all feature values */
    size_t window_bytes;
    size_t output_bytes;
    size_t workspace_bytes; /* of one execution, all threads together */
    /* The most threads an execution uses; fixed at planning. With threads = 0 it allows for
     * OpenMP's limit at planning or at the start of the process, whichever is higher. */
    size_t workers;
} swdft_layout;

SWDFT_API swdft_status swdft_plan_layout(const swdft_plan *plan, swdft_layout *layout);

/* Writes bins[axis] values: each bin's frequency in cycles per unit. */
SWDFT_API swdft_status swdft_plan_frequencies(const swdft_plan *plan, size_t axis, double *out);

/* Writes positions[axis] values: spacing times the input index of the sample that each window is
 * centred on, which is the window's sample number window/2. */
SWDFT_API swdft_status swdft_plan_coordinates(const swdft_plan *plan, size_t axis, double *out);

/* Lines for people to read, owned by the plan: shapes, passes, tiles, threads, instruction set.
 * The wording may change between releases. */
SWDFT_API const char *swdft_plan_describe(const swdft_plan *plan);

/* ---- Execution ---- */

/* Stores every window's result. Buffers need only the alignment of their real scalar type. */
SWDFT_API swdft_status swdft_execute(const swdft_plan *plan, const void *in, void *out);

/* Finished windows, still in cache. The pointers are valid during the callback only. */
typedef struct swdft_batch {
    size_t count;
    const size_t *positions; /* count rows of rank indices */
    const void *values;      /* count results of window_bytes each, without gaps */
    size_t worker;           /* below layout.workers; never the same in two calls at once */
} swdft_batch;

/* Callbacks return 0 to go on; anything else ends the call with SWDFT_STOPPED. */
typedef int (*swdft_visit_fn)(void *user, const swdft_batch *batch);
typedef int (*swdft_progress_fn)(void *user, double fraction);

/* For SWDFT_RULE_EDIT: changes the batch's complex spectra, which `values` also points to, in
 * place. A window may be shown more than once, and must then be changed in the same way. */
typedef int (*swdft_edit_fn)(void *user, const swdft_batch *batch, void *values);

/* What holes and ends have cost one job. Set `size`, and the job fills in the rest. */
typedef struct swdft_losses {
    size_t size;
    size_t windows;         /* an average or a map: the windows of its region */
    size_t omitted_windows; /* and those of them that it left out */
    /* A filter: the present samples that it returned as they were, because of holes. */
    size_t unfiltered_samples;
    /* An inverse: the samples whose denominator is under a hundredth of the least in the interior.
     * Changes to the spectra are magnified there, or the sample is lost. */
    size_t weak_samples;
} swdft_losses;

/* Set exactly one of out and visit. */
typedef struct swdft_job {
    size_t size;
    /* The region: count positions from first on each axis. A count of 0 runs to the end. */
    size_t first[SWDFT_MAX_RANK];
    size_t count[SWDFT_MAX_RANK];
    void *out;            /* receives the region alone, row-major without gaps */
    swdft_visit_fn visit; /* sees each window once, from several threads and in no fixed order */
    /* Runs on the calling thread only, every few milliseconds of work and at last with 1. */
    swdft_progress_fn progress;
    void *user;         /* passed to every callback */
    swdft_edit_fn edit; /* for SWDFT_RULE_EDIT; runs on several threads, in no fixed order */
    size_t *counts; /* for an average, unless null: receives the number of windows in each mean */
    swdft_losses *losses; /* or null */
    /* For swdft_plan_cross and CORRELATION: an array with the input's shape, type and strides. */
    const void *second;
    /* For SWDFT_RULE_GOLDSTEIN, or null: a value for each sample, row-major without gaps. In place
     * of the rule's alpha, each window takes their mean, with the ends padded by reflection. */
    const double *alphas;
    /* For SWDFT_RULE_DENOISE, or null: in place of the rule's sigma, one for each batch item. Items
     * are in row-major order of the axes whose window is 1. */
    const double *sigmas;
} swdft_job;

SWDFT_API swdft_status swdft_run(const swdft_plan *plan, const void *in, const swdft_job *job);

/* Allocates output_bytes, on huge pages where the system has them, each page on the NUMA node of
 * the thread that swdft_execute will write it with. Release with swdft_free; the buffer may outlive
 * the plan. On failure *out is null. */
SWDFT_API swdft_status swdft_alloc_output(const swdft_plan *plan, void **out);

/* Null is allowed. */
SWDFT_API void swdft_free(void *out);

/* ---- The inverse and filters ---- */

/* With w the description's taper, v the synthesis taper and y_p the inverse DFT of the spectrum at
 * position p, cut to the window, these plans make the samples
 *
 *     out[t] = sum over p of v[t - p] y_p[t - p]  /  sum over p of v[t - p] w[t - p].
 *
 * swdft_execute and swdft_run store them, row-major and in desc->shape. A job's region then counts
 * samples, and it cannot have a visit. The layout's positions, bins, window_values and window_bytes
 * tell of the spectra, and its type and output_bytes of the samples. docs/inverse.md has the rest.
 */

/* As the fields of swdft_desc. Where a pointer to this is null, v is w. */
typedef struct swdft_synthesis {
    size_t size;
    swdft_taper taper[SWDFT_MAX_RANK];
    double sigma[SWDFT_MAX_RANK];
    const double *weights[SWDFT_MAX_RANK];
    double taper_parameter[SWDFT_MAX_RANK];
} swdft_synthesis;

/* Undoes the transform that desc describes. The input is that transform's output: complex, in its
 * precision, and without gaps. The result is real if desc->onesided, and otherwise complex. */
SWDFT_API swdft_status swdft_plan_inverse(swdft_plan **plan, const swdft_desc *desc,
                                          const swdft_synthesis *synthesis);

/* What each coefficient X becomes. */
typedef enum swdft_rule_kind {
    SWDFT_RULE_GAIN = 0,      /* gain X */
    SWDFT_RULE_THRESHOLD = 1, /* X if |X| >= threshold, else 0 */
    SWDFT_RULE_SUBTRACT = 2,  /* X max(1 - noise_power / |X|^2, floor) */
    SWDFT_RULE_GOLDSTEIN = 3, /* X (S / M)^alpha: see smooth and normalize */
    SWDFT_RULE_DENOISE = 4,   /* what best removes white noise of deviation sigma */
    SWDFT_RULE_EDIT = 5       /* what the job's edit callback makes of it */
} swdft_rule_kind;

/* A field that a kind has no use for is ignored. */
typedef struct swdft_rule {
    size_t size;
    swdft_rule_kind kind;
    int complex_gain;   /* each gain is two doubles: real part, imaginary part */
    const double *gain; /* one per bin, in the layout of the spectrum */
    double threshold;
    double noise_power, floor;
    double alpha;
    /* In the data's units. 0: swdft_estimate_noise of each batch item, at each execution. */
    double sigma;
    /* GOLDSTEIN: S is the mean of |X| over this odd number of bins along each windowed axis of the
     * two-sided spectrum, which wraps around. 0: 1. */
    size_t smooth;
    int normalize; /* GOLDSTEIN: M is the window's largest S, and not 1 */
} swdft_rule;

/* Transforms, applies the rule and transforms back, and stores no spectra. The result is real for
 * real input. A padded axis has one more window than the transform's if the last of those is
 * centred short of the last sample. */
SWDFT_API swdft_status swdft_plan_filter(swdft_plan **plan, const swdft_desc *desc,
                                         const swdft_rule *rule, const swdft_synthesis *synthesis);

/* The deviation of white noise in an array, from a bounded number of differences between
 * neighbours along the axes that have a window. Constant areas have no part in it, and all batch
 * items count together. It uses rank, shape, window, strides and type. */
SWDFT_API swdft_status swdft_estimate_noise(const swdft_desc *desc, const void *in, double *sigma);

/* ---- Streams ---- */

/* Axis 0 arrives over time, a slice at a time: a sample in 1D, a line in 2D, a frame in 3D. Results
 * equal the batch transform's bit for bit. A stream allocates nothing after its creation. It
 * uses threads only if desc->threads asks for several, and always calls back on the calling one. */
typedef struct swdft_stream swdft_stream;

/* desc->shape[0] is ignored. Wrap padding on axis 0 and the whole-array schedule are refused. visit
 * gets the windows in row-major order, each during the push that completes it. */
SWDFT_API swdft_status swdft_stream_create(swdft_stream **stream, const swdft_desc *desc,
                                           swdft_visit_fn visit, void *user);

/* A live filter: joined, its slices equal swdft_plan_filter's result bit for bit. The job has a
 * visit, and may have user, edit, sigmas and losses. A batch then counts finished slices, which lie
 * row-major without gaps, and has the index of each one's first sample. A slice is finished at most
 * one window after it was pushed. The job's losses count from the first push after the creation, a
 * flush or a reset, and must outlive the stream. SWDFT_RULE_DENOISE needs sigma or sigmas. */
SWDFT_API swdft_status swdft_stream_create_filter(swdft_stream **stream, const swdft_desc *desc,
                                                  const swdft_rule *rule,
                                                  const swdft_synthesis *synthesis,
                                                  const swdft_job *job);

/* For queries of bins, types and frequencies; what it says of axis 0's positions means nothing.
 * Owned by the stream. */
SWDFT_API const swdft_plan *swdft_stream_plan(const swdft_stream *stream);

/* Takes count slices, laid out as desc->strides said. After SWDFT_STOPPED a stream needs a reset.
 */
SWDFT_API swdft_status swdft_stream_push(swdft_stream *stream, const void *slices, size_t count);

/* Ends the data: delivers the windows that reach into the trailing padding, then resets. */
SWDFT_API swdft_status swdft_stream_flush(swdft_stream *stream);

/* Forgets all data and starts again at position 0. */
SWDFT_API swdft_status swdft_stream_reset(swdft_stream *stream);

/* Null is allowed. */
SWDFT_API void swdft_stream_destroy(swdft_stream *stream);

/* ---- The library and the machine ---- */

/* "major.minor.patch" */
SWDFT_API const char *swdft_version(void);

/* Lines for people to read: instruction sets, threads, caches and NUMA nodes as the library sees
 * them. Valid until the calling thread's next call of this function. */
SWDFT_API const char *swdft_machine_describe(void);

#ifdef __cplusplus
}
#endif

#endif
