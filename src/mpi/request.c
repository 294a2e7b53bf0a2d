#include "request.h"

#include <string.h>

#include "status.h"

static swdft_status plan_request(swdft_plan **plan, struct request request)
{
    return swdft_mpi_from_core(
        request.filter    ? swdft_plan_filter(plan, request.desc, request.rule, request.synthesis)
        : request.crosses ? swdft_plan_cross(plan, request.desc, request.cross, request.kept)
        : request.average ? swdft_plan_average(plan, request.desc, request.kept)
                          : swdft_plan_create(plan, request.desc));
}

void swdft_mpi_copy_sized(void *to, size_t bytes, const void *from)
{
    memset(to, 0, bytes);
    if (!from)
        return;
    const size_t given = *(const size_t *)from;
    memcpy(to, from, given < bytes ? given : bytes);
    *(size_t *)to = bytes;
}

swdft_status swdft_mpi_read_sized(void *to, size_t bytes, size_t first, const void *from,
                                  const char *name)
{
    if (!from)
        return swdft_mpi_fail(SWDFT_ERROR_NULL, "%s is null", name);
    const size_t given = *(const size_t *)from;
    if (given < first || given > LARGEST_STRUCT)
        return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT, "%s->size is %zu; set it to sizeof(swdft_%s)",
                              name, given, name);
    for (size_t i = bytes; i < given; i++)
        if (((const char *)from)[i])
            return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT, "%s sets a field of a later release", name);
    swdft_mpi_copy_sized(to, bytes, from);
    return SWDFT_OK;
}

swdft_feature swdft_mpi_feature(const swdft_desc *desc, size_t index)
{
    swdft_feature feature;
    swdft_mpi_copy_sized(&feature, sizeof feature,
                         (const char *)desc->features + index * desc->features->size);
    return feature;
}

swdft_status swdft_mpi_problem_init(struct problem *problem, swdft_plan **whole,
                                    const struct request *request)
{
    swdft_status status =
        swdft_mpi_read_sized(&problem->desc, sizeof problem->desc,
                             SIZE_THROUGH(swdft_desc, feature_count), request->desc, "desc");
    if (status)
        return status;
    /* The strides are those of a slab, and need not suit the whole array. */
    swdft_desc dense = problem->desc;
    dense.strides = NULL;
    struct request judged = *request;
    judged.desc = &dense;
    status = plan_request(whole, judged);
    if (status)
        return status;

    swdft_mpi_copy_sized(&problem->rule, sizeof problem->rule, request->rule);
    swdft_mpi_copy_sized(&problem->synthesis, sizeof problem->synthesis, request->synthesis);
    problem->filter = request->filter;
    problem->average = request->average;
    problem->kept = request->kept;
    problem->one_mean = request->average && !request->kept;
    problem->crosses = problem->has_second = request->crosses;
    problem->cross = request->cross;
    for (size_t i = 0; i < dense.feature_count; i++)
        problem->has_second |= swdft_mpi_feature(&dense, i).kind == SWDFT_FEATURE_CORRELATION;
    return SWDFT_OK;
}

swdft_status swdft_mpi_problem_plan(swdft_plan **plan, const struct problem *problem,
                                    const swdft_desc *desc)
{
    const swdft_synthesis *synthesis = problem->synthesis.size ? &problem->synthesis : NULL;
    return plan_request(plan,
                        (struct request){desc, &problem->rule, synthesis, problem->filter,
                                         problem->average, problem->kept, problem->crosses,
                                         problem->one_mean ? SWDFT_CROSS_MEANS : problem->cross});
}
