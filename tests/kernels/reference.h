/* A plain version of every kernel, from its contract alone and in long double. Each takes the
 * kernel's arguments, and tells the sandbox what it would write. */
#ifndef REFERENCE_H
#define REFERENCE_H

#include "extents.h"
#include "sandbox.h"

#define MOST_LANES 160

/* All parts of the call. */
void reference_step(const sw_step *step, const sw_call *call);
void reference_adjoint(const sw_step *step, const sw_call *call);

void reference_gather(const sw_gather *gather);
void reference_square(const void *bundles, size_t count, bool real);
void reference_powers(const sw_block *out, const sw_block *in, size_t bins);
void reference_reduce(sw_reduction reduction, const sw_block *block, const sw_terms *terms,
                      const void *totals);
void reference_rings(const sw_block *block, const sw_terms *terms, const void *totals,
                     const sw_block *planes);
void reference_correlate(const sw_block *x, const sw_block *y, const sw_terms *terms,
                         const void *totals, const sw_block *rings);
void reference_subtract_lanes(const sw_block *block, const sw_terms *response,
                              const sw_moments *moments, const sw_block *powers);
void reference_add_pedestal(const void *pedestals, size_t count, const sw_moments *moments,
                            const double *gains);
void reference_add_powers(const void *sums, const sw_block *powers, size_t bins,
                          const void *pedestals);
void reference_add_cross(const void *sums, const sw_block *x, const sw_block *y, size_t bins,
                         const void *pedestals);
void reference_add_lanes(const void *out, const void *sums, size_t count);
void reference_lookup(const sw_lookup *lookup);
void reference_finish(const sw_finish *finish);
void reference_scatter(const sw_scatter *scatter);
void reference_unbundle(char *out, size_t lane_stride, const char *bundle, const uint32_t *places,
                        size_t count);

void reference_sizes(const sw_sizes *sizes);
uint64_t reference_contenders(const sw_contest *contest);
void reference_refine(const sw_refinement *refinement);
bool reference_out_of_range(const void *totals, const void *pedestals, size_t count,
                            const sw_size_limits *limits);

void reference_apply(const sw_rule *rule, const sw_block *block, size_t bins);
void reference_apply_alone(const sw_rule *rule, const sw_block *block, size_t bins);
unsigned reference_finite_lanes(const char *bundle);
void reference_keep_lanes(const char *bundles, size_t count, size_t stride, unsigned lanes,
                          double re, double im);
void reference_load_spectra(const char *bundles, char *const *spectra, size_t count);
void reference_store_spectra(const char *bundles, char *const *spectra, size_t count);
void reference_overlap(const sw_overlap *overlap);
void reference_unweave(const sw_unweave *unweave);
void reference_join(const sw_joining *j);
void reference_divide(const sw_quotients *quotients);

exact_complex reference_sample(const void *at, swdft_type type);
void reference_load(const sw_load *load);
void reference_subtract(const char *spectra, size_t count, size_t bins, const sw_terms *response,
                        const sw_moments *moments);
void reference_multiply(const char *spectra, size_t count, size_t bins, const void *table);
void reference_convert(const void *out, const void *in, size_t count, swdft_output output);
void reference_copy_out(const void *out, const void *in, size_t bytes);

#endif
