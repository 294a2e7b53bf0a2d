#include "digest.h"

#include <stdint.h>

#include "options/desc.h"
#include "options/features.h"
#include "options/rules.h"
#include "status.h"

/* Each field of the description has a digest, and these follow. */
enum { FEATURES = SW_DESC_FIELD_COUNT, RULE, SYNTHESIS, AVERAGE, CROSS, DIGESTS };

static const char *const other_names[] = {"features", "rule", "synthesis",
                                          "averaging or its kept axes", "cross"};

/* FNV-1a's step. */
static void mix_bytes(uint64_t *digest, const void *data, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        *digest = (*digest ^ ((const unsigned char *)data)[i]) * UINT64_C(0x100000001b3);
}

static void mix(uint64_t *digest, uint64_t value)
{
    value++;
    mix_bytes(digest, &value, sizeof value);
}

/* The lengths that a struct's lists do not state themselves. */
struct lengths {
    size_t rank, bins;
    const size_t *window;
};

static size_t list_length(const sw_fields *fields, const sw_field *list, const void *owner,
                          size_t axis, const struct lengths *lengths)
{
    if (list->length == SW_LIST_PER_SAMPLE)
        return lengths->window[axis];
    if (!list->partner)
        return lengths->bins;
    const sw_value partner = sw_field_get(sw_field_at(fields, list->partner), owner, axis);
    return list->length == SW_LIST_COUNTED ? partner.count
                                           : lengths->bins * (partner.number ? 2 : 1);
}

static void mix_field(uint64_t *digest, const sw_fields *fields, const sw_field *field,
                      const void *owner, const struct lengths *lengths)
{
    if (field->local || field->type == SW_FIELD_FRAME)
        return;
    for (size_t axis = 0; axis < (field->per_axis ? lengths->rank : 1); axis++) {
        if (!sw_field_is_used(fields, field, owner, axis))
            continue;
        const sw_value value = sw_field_get(field, owner, axis);
        if (field->type == SW_FIELD_SWITCH) {
            mix(digest, value.number != 0);
        } else if (field->type == SW_FIELD_LIST) {
            const size_t count = value.list ? list_length(fields, field, owner, axis, lengths) : 0;
            mix(digest, count);
            mix_bytes(digest, value.list, count * sizeof *value.list);
        } else {
            mix(digest, axis);
            mix_bytes(digest, &value, field->bytes);
        }
    }
}

static void mix_struct(uint64_t *digest, const sw_fields *fields, const void *owner,
                       const struct lengths *lengths)
{
    for (size_t i = 0; i < fields->count; i++)
        mix_field(digest, fields, &fields->rows[i], owner, lengths);
}

/* Ranks may spell one problem in different ways. */
static swdft_desc in_one_spelling(const struct problem *problem, const swdft_layout *layout)
{
    swdft_desc desc = problem->desc;
    for (size_t axis = 0; axis < desc.rank; axis++) {
        desc.hop[axis] = desc.hop[axis] ? desc.hop[axis] : 1;
        desc.nfft[axis] = desc.nfft[axis] ? desc.nfft[axis] : desc.window[axis];
        desc.spacing[axis] = desc.spacing[axis] != 0 ? desc.spacing[axis] : 1;
    }
    desc.min_coverage = desc.min_coverage != 0 ? desc.min_coverage : 0.5;
    desc.precision = layout->precision;
    desc.channel_axes = desc.onesided ? desc.channel_axes : 0;
    if (problem->average && desc.output == SWDFT_OUTPUT_POWER)
        desc.output = SWDFT_OUTPUT_COMPLEX;
    return desc;
}

static void digest_problem(uint64_t digests[DIGESTS], const struct problem *problem,
                           const swdft_layout *layout)
{
    const swdft_desc desc = in_one_spelling(problem, layout);
    struct lengths lengths = {desc.rank, 1, desc.window};
    for (size_t axis = 0; axis < desc.rank; axis++)
        lengths.bins *= layout->bins[axis];
    for (size_t i = 0; i < SW_DESC_FIELD_COUNT; i++)
        mix_field(&digests[i], &sw_desc_fields, &sw_desc_field_rows[i], &desc, &lengths);
    for (size_t i = 0; i < desc.feature_count; i++) {
        const swdft_feature feature = swdft_mpi_feature(&desc, i);
        mix_struct(&digests[FEATURES], &sw_feature_fields, &feature, &lengths);
    }
    swdft_rule rule = problem->rule;
    rule.smooth = rule.smooth ? rule.smooth : 1;
    if (problem->filter)
        mix_struct(&digests[RULE], &sw_rule_fields, &rule, &lengths);
    if (problem->synthesis.size)
        mix_struct(&digests[SYNTHESIS], &sw_synthesis_fields, &problem->synthesis, &lengths);
    if (problem->average)
        mix(&digests[AVERAGE], problem->kept);
    if (problem->crosses)
        mix(&digests[CROSS], problem->cross);
}

swdft_status swdft_mpi_check_same(MPI_Comm comm, const struct problem *problem,
                                  const swdft_layout *layout)
{
    /* With the complements beside them, one AND finds the bits on which all ranks agree. */
    uint64_t digests[2 * DIGESTS] = {0};
    digest_problem(digests, problem, layout);
    for (size_t i = 0; i < DIGESTS; i++)
        digests[DIGESTS + i] = ~digests[i];
    if (SWDFT_MPI_CALL(MPI_Allreduce, MPI_IN_PLACE, digests, 2 * DIGESTS, MPI_UINT64_T, MPI_BAND,
                       comm))
        return SWDFT_ERROR_MPI;
    for (size_t i = 0; i < DIGESTS; i++)
        if (digests[i] != ~digests[DIGESTS + i])
            return swdft_mpi_fail(
                SWDFT_ERROR_ARGUMENT, "the ranks differ in %s; each must describe the whole array",
                i < FEATURES ? sw_desc_field_rows[i].name : other_names[i - FEATURES]);
    return SWDFT_OK;
}
