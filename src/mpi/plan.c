#include "plan.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "digest.h"
#include "status.h"

_Static_assert(sizeof(size_t) == sizeof(unsigned long), "sizes travel as MPI_UNSIGNED_LONG");

static bool mpi_is_running(void)
{
    int started = 0, ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    return started && !ended;
}

static swdft_status duplicate(MPI_Comm comm, MPI_Comm *copy)
{
    if (!mpi_is_running())
        return swdft_mpi_fail(SWDFT_ERROR_MPI, "planning needs MPI_Init before it, and "
                                               "MPI_Finalize after it");
    if (comm == MPI_COMM_NULL)
        return swdft_mpi_fail(SWDFT_ERROR_NULL, "comm is MPI_COMM_NULL");
    int inter;
    if (SWDFT_MPI_CALL(MPI_Comm_test_inter, comm, &inter))
        return SWDFT_ERROR_MPI;
    if (inter)
        return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT, "comm is an intercommunicator");
    if (SWDFT_MPI_CALL(MPI_Comm_dup, comm, copy))
        return SWDFT_ERROR_MPI;
    MPI_Comm_set_errhandler(*copy, MPI_ERRORS_RETURN);
    return SWDFT_OK;
}

static swdft_status plan_whole(swdft_mpi_plan *plan, const struct request *request)
{
    swdft_status status = swdft_mpi_problem_init(&plan->problem, &plan->whole, request);
    plan->layout.size = sizeof plan->layout;
    if (!status)
        status = swdft_mpi_from_core(swdft_plan_layout(plan->whole, &plan->layout));
    if (status)
        return status;

    const swdft_desc *known = &plan->problem.desc;
    struct slabs *slabs = &plan->slabs;
    *slabs = (struct slabs){.rows = known->shape[0],
                            .window = known->window[0],
                            .hop = known->hop[0] ? known->hop[0] : 1,
                            .positions = plan->layout.positions[0],
                            .pad = known->pad[0],
                            .filter = request->filter,
                            .fills = known->missing == SWDFT_MISSING_FILL && known->window[0] > 1};
    MPI_Comm_rank(plan->comm, &plan->rank);
    MPI_Comm_size(plan->comm, &slabs->ranks);
    slabs->first_row = calloc((size_t)slabs->ranks + 1, sizeof *slabs->first_row);
    if (!slabs->first_row)
        return swdft_mpi_fail(SWDFT_ERROR_MEMORY, "no memory for %d slabs", slabs->ranks);
    return SWDFT_OK;
}

/* Collective. */
static swdft_status share_rows(struct slabs *slabs, size_t rows, MPI_Comm comm)
{
    size_t *first = slabs->first_row;
    if (SWDFT_MPI_CALL(MPI_Allgather, &rows, 1, MPI_UNSIGNED_LONG, first + 1, 1, MPI_UNSIGNED_LONG,
                       comm))
        return SWDFT_ERROR_MPI;
    const bool even = first[1] == SWDFT_MPI_EVEN;
    for (int rank = 0; rank < slabs->ranks; rank++) {
        const size_t given = first[rank + 1];
        if (even != (given == SWDFT_MPI_EVEN))
            return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT,
                                  "only one of ranks 0 and %d gives SWDFT_MPI_EVEN as rows", rank);
        if (!even && given > slabs->rows - first[rank])
            return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT,
                                  "rank %d holds %zu rows from row %zu, but axis 0 has %zu", rank,
                                  given, first[rank], slabs->rows);
        first[rank + 1] =
            even ? swdft_mpi_even_start(slabs->rows, slabs->ranks, rank + 1) : first[rank] + given;
    }
    if (first[slabs->ranks] != slabs->rows)
        return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT, "the ranks hold %zu rows, but axis 0 has %zu",
                              first[slabs->ranks], slabs->rows);
    return SWDFT_OK;
}

/* A piece's origin gives it the whole array's bits. */
static swdft_status plan_piece(swdft_plan **local, const swdft_mpi_plan *plan, struct piece piece)
{
    swdft_desc desc = plan->problem.desc;
    desc.shape[0] = piece.rows;
    desc.pad[0] = piece.pad;
    bool padded = false;
    for (size_t axis = 0; axis < desc.rank; axis++)
        padded |= desc.pad[axis] != SWDFT_PAD_NONE;
    desc.cover_end = desc.cover_end && padded;
    desc.origin[0] += piece.origin;
    desc.strides = piece.in_place ? plan->halos[INPUT].view.strides : NULL;
    return swdft_mpi_problem_plan(local, &plan->problem, &desc);
}

static swdft_status plan_placement(swdft_mpi_plan *plan)
{
    const size_t first = plan->slab.first_position, end = first + plan->slab.positions;
    if (!plan->problem.filter) {
        struct slabs bare = plan->slabs;
        bare.fills = false;
        return plan_piece(&plan->placement, plan, swdft_mpi_piece(&bare, first, end));
    }
    /* A filter's piece has the halos in its output too. Padding allows any number of rows. */
    swdft_desc desc = plan->problem.desc;
    desc.shape[0] = end - first;
    desc.pad[0] = SWDFT_PAD_ZERO;
    desc.origin[0] = 0;
    desc.strides = NULL;
    return swdft_mpi_problem_plan(&plan->placement, &plan->problem, &desc);
}

static swdft_status plan_halos(swdft_mpi_plan *plan)
{
    const struct problem *problem = &plan->problem;
    swdft_desc alphas = problem->desc;
    alphas.type = SWDFT_FLOAT64;
    alphas.strides = NULL;
    alphas.pad[0] = SWDFT_PAD_REFLECT;
    const swdft_desc *const descs[ARRAYS] = {
        [INPUT] = &problem->desc,
        [SECOND] = problem->has_second ? &problem->desc : NULL,
        [ALPHAS] = problem->rule.kind == SWDFT_RULE_GOLDSTEIN ? &alphas : NULL};
    swdft_status status = SWDFT_OK;
    for (size_t i = 0; i < ARRAYS && !status; i++) {
        if (descs[i])
            status = swdft_mpi_halo_init(&plan->halos[i], &plan->slabs, descs[i], plan->rank);
        plan->slab.workspace_bytes += plan->halos[i].bytes;
    }
    return status;
}

/* If axis 0 is a batch axis, each item lies in one piece, which makes its own estimate. */
static bool shares_estimates(const struct problem *problem)
{
    return problem->rule.kind == SWDFT_RULE_DENOISE && problem->rule.sigma == 0 &&
           problem->desc.window[0] > 1;
}

static swdft_status plan_slab(swdft_mpi_plan *plan)
{
    const struct slabs *slabs = &plan->slabs;
    swdft_mpi_slab *slab = &plan->slab;
    const bool one_mean = plan->problem.one_mean;
    const size_t whole_bytes = plan->layout.output_bytes;
    const size_t position_bytes = whole_bytes / swdft_mpi_first_result(slabs, slabs->ranks);
    slab->first_row = slabs->first_row[plan->rank];
    slab->rows = slabs->first_row[plan->rank + 1] - slab->first_row;
    slab->first_position = swdft_mpi_first_result(slabs, plan->rank);
    slab->positions = swdft_mpi_first_result(slabs, plan->rank + 1) - slab->first_position;
    slab->output_offset = one_mean ? 0 : slab->first_position * position_bytes;
    slab->output_bytes = one_mean ? whole_bytes : slab->positions * position_bytes;

    swdft_status status = plan_halos(plan);
    if (!status && shares_estimates(&plan->problem))
        status = swdft_mpi_noise_init(&plan->noise, &plan->problem.desc, slabs,
                                      plan->halos[INPUT].view.sample_bytes);
    if (!status && one_mean)
        status = swdft_mpi_mean_init(&plan->mean, &plan->problem, &plan->layout);
    if (!status && !one_mean && slab->positions)
        status = plan_placement(plan);
    slab->workspace_bytes += plan->noise.bytes + plan->mean.bytes;
    plan->piece_count = swdft_mpi_pieces(slabs, plan->rank, plan->pieces);
    for (size_t i = 0; i < plan->piece_count && !status; i++) {
        swdft_layout layout = {.size = sizeof layout};
        status = plan_piece(&plan->piece_plans[i], plan, plan->pieces[i]);
        if (!status)
            status = swdft_mpi_from_core(swdft_plan_layout(plan->piece_plans[i], &layout));
        if (__builtin_add_overflow(slab->workspace_bytes, layout.workspace_bytes,
                                   &slab->workspace_bytes))
            status =
                swdft_mpi_fail(SWDFT_ERROR_OVERFLOW, "the workspace exceeds the address space");
        if (layout.workers > slab->workers)
            slab->workers = layout.workers;
    }
    return status;
}

static void release(swdft_mpi_plan *plan)
{
    if (mpi_is_running())
        MPI_Comm_free(&plan->comm);
    for (size_t i = 0; i < MAX_PIECES; i++)
        swdft_plan_destroy(plan->piece_plans[i]);
    swdft_plan_destroy(plan->placement);
    swdft_plan_destroy(plan->whole);
    for (size_t i = 0; i < ARRAYS; i++)
        swdft_mpi_halo_free(&plan->halos[i]);
    swdft_mpi_mean_free(&plan->mean);
    swdft_mpi_noise_free(&plan->noise);
    free(plan->slabs.first_row);
}

static swdft_status create(swdft_mpi_plan **plan, const struct request *request, size_t rows,
                           MPI_Comm comm)
{
    if (plan)
        *plan = NULL;
    /* The plan grows on the stack, so that a rank without memory still meets the others. */
    swdft_mpi_plan draft = {0};
    swdft_status status = duplicate(comm, &draft.comm);
    if (status)
        return status;

    swdft_mpi_plan *made = malloc(sizeof *made);
    if (!plan)
        status = swdft_mpi_fail(SWDFT_ERROR_NULL, "plan is null");
    else if (!made)
        status = swdft_mpi_fail(SWDFT_ERROR_MEMORY, "no memory for a plan");
    else
        status = plan_whole(&draft, request);
    const swdft_status agreed = swdft_mpi_agree(draft.comm, status);
    status = agreed ? agreed : status;
    if (!status)
        status = swdft_mpi_check_same(draft.comm, &draft.problem, &draft.layout);
    if (!status)
        status = share_rows(&draft.slabs, rows, draft.comm);
    if (!status)
        status = swdft_mpi_agree(draft.comm, plan_slab(&draft));
    if (status) {
        release(&draft);
        free(made);
        return status;
    }
    *made = draft;
    *plan = made;
    return SWDFT_OK;
}

swdft_status swdft_mpi_plan_create(swdft_mpi_plan **plan, const swdft_desc *desc, size_t rows,
                                   MPI_Comm comm)
{
    return create(plan, &(struct request){.desc = desc}, rows, comm);
}

swdft_status swdft_mpi_plan_filter(swdft_mpi_plan **plan, const swdft_desc *desc,
                                   const swdft_rule *rule, const swdft_synthesis *synthesis,
                                   size_t rows, MPI_Comm comm)
{
    return create(plan, &(struct request){desc, rule, synthesis, .filter = true}, rows, comm);
}

swdft_status swdft_mpi_plan_average(swdft_mpi_plan **plan, const swdft_desc *desc, size_t kept,
                                    size_t rows, MPI_Comm comm)
{
    return create(plan, &(struct request){desc, .average = true, .kept = kept}, rows, comm);
}

swdft_status swdft_mpi_plan_cross(swdft_mpi_plan **plan, const swdft_desc *desc, swdft_cross cross,
                                  size_t kept, size_t rows, MPI_Comm comm)
{
    const struct request request = {desc, .average = true, .kept = kept, .crosses = true,
                                    .cross = cross};
    return create(plan, &request, rows, comm);
}

void swdft_mpi_plan_destroy(swdft_mpi_plan *plan)
{
    if (plan)
        release(plan);
    free(plan);
}

swdft_status swdft_mpi_plan_slab(const swdft_mpi_plan *plan, swdft_mpi_slab *slab)
{
    if (!plan || !slab)
        return swdft_mpi_fail(SWDFT_ERROR_NULL, "%s is null", plan ? "slab" : "plan");
    const size_t size = slab->size;
    if (size < SIZE_THROUGH(swdft_mpi_slab, workers))
        return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT,
                              "slab->size is %zu; set it to sizeof(swdft_mpi_slab)", size);
    memcpy(slab, &plan->slab, size < sizeof *slab ? size : sizeof *slab);
    slab->size = size;
    return SWDFT_OK;
}

const swdft_plan *swdft_mpi_plan_whole(const swdft_mpi_plan *plan)
{
    return plan ? plan->whole : NULL;
}

swdft_status swdft_mpi_alloc_output(const swdft_mpi_plan *plan, void **out)
{
    if (out)
        *out = NULL;
    if (!plan)
        return swdft_mpi_fail(SWDFT_ERROR_NULL, "plan is null");
    if (!out)
        return swdft_mpi_agree(plan->comm, swdft_mpi_fail(SWDFT_ERROR_NULL, "out is null"));
    swdft_status status = SWDFT_OK;
    const swdft_plan *placement = plan->problem.one_mean ? plan->whole : plan->placement;
    if (placement)
        status = swdft_mpi_from_core(swdft_alloc_output(placement, out));
    status = swdft_mpi_agree(plan->comm, status);
    if (status) {
        swdft_free(*out);
        *out = NULL;
    }
    return status;
}
