/* Seeded random problems for the inverse and the filters, and ways to run them. */
#ifndef TEST_TRIP_H
#define TEST_TRIP_H

#include "support.h"

/* A trip's kind is this, or a filter's swdft_rule_kind. */
#define INVERSE (-1)

/* A problem with its inverse or filter. Must not be moved. */
typedef struct trip {
    problem p;
    int kind;
    swdft_rule rule;
    bool own_synthesis; /* else the plan gets a null */
    swdft_synthesis synthesis;
    double weights[SWDFT_MAX_RANK][MAX_LIST], frequencies[SWDFT_MAX_RANK][MAX_LIST];
    double *gain;
    double *alphas, *sigmas; /* for the job, or null */
    size_t positions[SWDFT_MAX_RANK], windows, bins, samples;
    swdft_type spectrum_type, sample_type; /* of the computation, and of the result */
    char *spectra; /* an inverse's input: noise, which no signal has as its transform */
} trip;

/* Random data, and random parameters for the rule that make it change some coefficients and keep
 * others. An inverse drops the detrending. */
void trip_open(trip *t, swdft_desc desc, int kind);
/* The same on one thread with every option at random, in about `coefficients` at most. If
 * `lossless`, chosen frequencies go once round the circle and are no fewer than the window's
 * samples. */
void trip_random(trip *t, int kind, size_t coefficients, bool lossless);
/* The same for a batch of small items, most of which are a single window. */
void trip_random_batch(trip *t, int kind);
/* Gives Goldstein's rule any of smooth, normalize and alphas, and denoising a sigma for each item.
 */
void trip_vary_rule(trip *t);
/* Gives the job the sigmas that the filter would estimate. */
void trip_estimate_sigmas(trip *t);
/* The shape of the batch, which is 1 where there is a window. Returns the number of its items. */
size_t trip_items(const trip *t, size_t *shape);
void trip_free(trip *t);
/* The trip's description, with the synthesis tapers in place of its own. */
swdft_desc trip_synthesis_desc(const trip *t);

/* Puts a few NaNs and infinities in the input, unless it holds integers. */
void trip_spoil(trip *t);

/* What trip_job's edit makes of a coefficient, without rounding. It conjugates some, so the result
 * depends on the origin of the phases that it is shown. */
exact edited(const size_t *position, size_t rank, size_t bin, exact x);

const void *trip_input(const trip *t);
/* For the whole array, with no output yet. Its edit stops the run at a value that is not finite. */
swdft_job trip_job(const trip *t);

/* These take a description, which may be a variation of the trip's own. */
swdft_status trip_try_plan(const trip *t, const swdft_desc *desc, swdft_plan **plan);
swdft_plan *trip_plan(const trip *t, const swdft_desc *desc);
/* Plans and executes. Free result.values. */
result trip_run(const trip *t, const swdft_desc *desc, const void *in);

/* Fails the test, after printing the plan and the index of the sample. */
void trip_fail(const trip *t, size_t sample, const char *what, double value);

/* The epsilon of the precision. */
double trip_unit(const trip *t);

#endif
