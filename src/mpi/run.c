#include "plan.h"
#include "pulse.h"
#include "status.h"

#include <stdint.h>

/* What a job may leave out. The ranks have to act alike on it, even those that have no rows. */
enum { GIVES_ALPHAS = 1, GIVES_SIGMAS = 2, GIVES_LOSSES = 4 };

struct call {
    swdft_mpi_plan *plan;
    swdft_job job;              /* the caller's, in this release's size */
    const char *arrays[ARRAYS]; /* the rank's own rows */
    int given;                  /* by some rank */
    swdft_losses losses;        /* of the finished pieces */
    size_t first, end;          /* on axis 0: the part of the region that is this rank's */
    size_t position_bytes;      /* of the region, for one position on axis 0 */
    size_t done, running;       /* positions on axis 0, in finished pieces and in the current one */
    struct pulse pulse;
};

static swdft_status clip_region(struct call *call)
{
    const swdft_job *job = &call->job;
    const struct problem *problem = &call->plan->problem;
    const swdft_layout *layout = &call->plan->layout;
    const swdft_mpi_slab *slab = &call->plan->slab;
    const bool filter = problem->filter;
    const size_t *lengths = filter ? problem->desc.shape : layout->positions;
    const size_t result_axes = problem->average ? problem->kept : layout->rank;
    call->position_bytes = layout->output_bytes;
    for (size_t axis = 0; axis < result_axes; axis++)
        call->position_bytes /= lengths[axis];
    for (size_t axis = 0; axis < layout->rank; axis++) {
        const size_t first = job->first[axis], positions = lengths[axis];
        if (first >= positions || job->count[axis] > positions - first)
            return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT,
                                  "axis %zu: the region (first %zu, count %zu) is outside the %zu "
                                  "%s",
                                  axis, first, job->count[axis], positions,
                                  filter ? "samples" : "positions");
        const size_t count = job->count[axis] ? job->count[axis] : positions - first;
        if (axis == 0) {
            const size_t slab_end = slab->first_position + slab->positions;
            call->first = clamp(first, slab->first_position, slab_end);
            call->end = clamp(first + count, slab->first_position, slab_end);
        } else if (axis < result_axes) {
            call->position_bytes *= count;
        }
    }
    return SWDFT_OK;
}

static bool is_exchanged(const struct call *call, size_t array)
{
    return call->plan->halos[array].buffer && (array != ALPHAS || call->given & GIVES_ALPHAS);
}

static swdft_status check_arrays(const struct call *call, size_t out_bytes)
{
    static const char *const names[ARRAYS] = {"in", "job->second", "job->alphas"};
    const swdft_mpi_plan *plan = call->plan;
    for (size_t i = 0; i < ARRAYS && plan->slab.rows; i++) {
        if (!is_exchanged(call, i))
            continue;
        if (!call->arrays[i])
            return swdft_mpi_fail(SWDFT_ERROR_NULL, "%s is null, but the rank holds %zu rows",
                                  names[i], plan->slab.rows);
        if (call->job.out && swdft_mpi_view_overlaps(&plan->halos[i].view, call->arrays[i],
                                                     call->job.out, out_bytes))
            return swdft_mpi_fail(SWDFT_ERROR_OVERLAP, "%s and output overlap",
                                  i == INPUT ? "input" : names[i]);
    }
    if (plan->slab.rows && !call->job.sigmas && call->given & GIVES_SIGMAS)
        return swdft_mpi_fail(SWDFT_ERROR_NULL, "job->sigmas is null, but another rank has some");
    return SWDFT_OK;
}

static swdft_status check(struct call *call)
{
    const swdft_job *job = &call->job;
    const struct problem *problem = &call->plan->problem;
    const swdft_status status = clip_region(call);
    if (status)
        return status;
    const size_t out_bytes =
        (problem->one_mean ? 1 : call->end - call->first) * call->position_bytes;
    if (job->losses && (job->losses->size < SIZE_THROUGH(swdft_losses, weak_samples) ||
                        job->losses->size > LARGEST_STRUCT))
        return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT,
                              "losses->size is %zu; set it to sizeof(swdft_losses)",
                              job->losses->size);
    if (problem->average && job->visit)
        return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT, "an average has no windows to visit");
    /* The pieces, which check every other output, never see this one. */
    if (problem->one_mean &&
        (uintptr_t)job->out % (call->plan->mean.single ? sizeof(float) : sizeof(double)))
        return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT, "out (%p) is not aligned to its scalar",
                              job->out);
    if (job->out && job->visit)
        return swdft_mpi_fail(SWDFT_ERROR_ARGUMENT, "job has both out and visit");
    if (!job->out && !job->visit && out_bytes)
        return swdft_mpi_fail(SWDFT_ERROR_NULL,
                              "out is null, but the rank has %zu bytes of results", out_bytes);
    return check_arrays(call, out_bytes);
}

/* Collective. */
static swdft_status accept_job(struct call *call, const void *in, const swdft_job *given)
{
    const swdft_job *job = &call->job;
    const swdft_status status = swdft_mpi_read_sized(&call->job, sizeof call->job,
                                                     SIZE_THROUGH(swdft_job, user), given, "job");
    call->arrays[INPUT] = in;
    call->arrays[SECOND] = job->second;
    call->arrays[ALPHAS] = (const char *)job->alphas;
    call->given = (job->alphas ? GIVES_ALPHAS : 0) | (job->sigmas ? GIVES_SIGMAS : 0) |
                  (job->losses ? GIVES_LOSSES : 0);
    if (SWDFT_MPI_CALL(MPI_Allreduce, MPI_IN_PLACE, &call->given, 1, MPI_INT, MPI_BOR,
                       call->plan->comm))
        return SWDFT_ERROR_MPI;
    return swdft_mpi_agree(call->plan->comm, status ? status : check(call));
}

static swdft_status report(const struct call *call, double fraction)
{
    if (call->job.progress && call->job.progress(call->job.user, fraction))
        return swdft_mpi_fail(SWDFT_STOPPED, "stopped by the progress callback");
    return SWDFT_OK;
}

static int on_progress(void *user, double fraction)
{
    struct call *call = user;
    const double done = (double)call->done + fraction * (double)call->running;
    return !swdft_mpi_pulse_poll(&call->pulse, done / (double)(call->end - call->first)) ||
           report(call, call->pulse.slowest);
}

static int on_batch(void *user, const swdft_batch *batch)
{
    const swdft_job *job = &((const struct call *)user)->job;
    return job->visit(job->user, batch);
}

static int on_edit(void *user, const swdft_batch *batch, void *values)
{
    const swdft_job *job = &((const struct call *)user)->job;
    return job->edit(job->user, batch, values);
}

/* Where the next piece's results go. */
static void aim(const struct call *call, swdft_job *job)
{
    swdft_mpi_plan *plan = call->plan;
    const size_t offset = call->done * call->position_bytes;
    if (plan->problem.one_mean) {
        job->out = plan->mean.part;
        job->counts = &plan->mean.part_windows;
    } else if (job->out) {
        job->out = (char *)job->out + offset;
        if (job->counts && plan->problem.average)
            job->counts += offset / plan->layout.window_bytes;
    } else {
        job->visit = on_batch;
    }
}

/* An array that the problem has no use for is passed on as it is, for the library to refuse. */
static const void *rows_of(const struct call *call, size_t array, size_t index)
{
    const swdft_mpi_plan *plan = call->plan;
    const struct halo *halo = &plan->halos[array];
    const struct piece *piece = &plan->pieces[index];
    if (!is_exchanged(call, array))
        return call->arrays[array];
    if (!piece->in_place)
        return halo->buffer + halo->piece_offset[index];
    return call->arrays[array] +
           (piece->start - (ptrdiff_t)plan->slab.first_row) * halo->view.strides[0];
}

/* How many batch items come before a filter's piece. */
static size_t items_before(const swdft_desc *desc, const struct piece *piece)
{
    size_t items = desc->window[0] == 1 ? piece->first : 0;
    for (size_t axis = 1; axis < desc->rank; axis++)
        items *= desc->window[axis] == 1 ? desc->shape[axis] : 1;
    return items;
}

static swdft_status run_piece(struct call *call, size_t index)
{
    swdft_mpi_plan *plan = call->plan;
    const struct piece piece = plan->pieces[index];
    const size_t first = clamp(piece.first, call->first, call->end);
    call->running = clamp(piece.first + piece.count, call->first, call->end) - first;
    if (!call->running)
        return SWDFT_OK;

    swdft_job job = call->job;
    job.first[0] = first - piece.first + piece.skip;
    job.count[0] = call->running;
    job.progress = on_progress;
    job.user = call;
    aim(call, &job);
    if (job.edit)
        job.edit = on_edit;
    job.second = rows_of(call, SECOND, index);
    job.alphas = rows_of(call, ALPHAS, index);
    if (job.sigmas && plan->problem.filter)
        job.sigmas += items_before(&plan->problem.desc, &piece);
    swdft_losses losses = {.size = sizeof losses};
    job.losses = call->given & GIVES_LOSSES ? &losses : NULL;

    const swdft_status status =
        swdft_run(plan->piece_plans[index], rows_of(call, INPUT, index), &job);
    call->losses.windows += losses.windows;
    call->losses.omitted_windows += losses.omitted_windows;
    call->losses.unfiltered_samples += losses.unfiltered_samples;
    call->done += call->running;
    if (!status && plan->problem.one_mean)
        swdft_mpi_mean_add(&plan->mean);
    if (call->pulse.status)
        return call->pulse.status;
    /* A stop for another rank's sake must not hide that rank's own account. */
    if (status == SWDFT_STOPPED && call->pulse.failed)
        return SWDFT_OK;
    return swdft_mpi_from_core(status);
}

/* Collective. Only an inverse has weak samples. */
static swdft_status add_losses(const struct call *call)
{
    const swdft_losses *own = &call->losses;
    size_t sums[] = {own->windows, own->omitted_windows, own->unfiltered_samples};
    if (SWDFT_MPI_CALL(MPI_Allreduce, MPI_IN_PLACE, sums, (int)(sizeof sums / sizeof *sums),
                       MPI_UNSIGNED_LONG, MPI_SUM, call->plan->comm))
        return SWDFT_ERROR_MPI;
    swdft_losses *all = call->job.losses;
    if (all)
        *all = (swdft_losses){all->size, sums[0], sums[1], sums[2], 0};
    return SWDFT_OK;
}

swdft_status swdft_mpi_run(swdft_mpi_plan *plan, const void *in, const swdft_job *job)
{
    if (!plan)
        return swdft_mpi_fail(SWDFT_ERROR_NULL, "plan is null");
    struct call call = {plan, .pulse = {.comm = plan->comm, .request = MPI_REQUEST_NULL}};
    swdft_status status = accept_job(&call, in, job);
    for (size_t i = 0; i < ARRAYS && !status; i++)
        if (is_exchanged(&call, i))
            status = swdft_mpi_halo_exchange(&plan->halos[i], call.arrays[i], plan->comm);
    if (status)
        return status;

    if (plan->noise.sigmas && !(call.given & GIVES_SIGMAS)) {
        status = swdft_mpi_noise_estimate(&plan->noise, &plan->halos[INPUT].view, in, plan->comm);
        if (status == SWDFT_ERROR_MPI)
            return status;
        call.job.sigmas = plan->noise.sigmas;
    }
    if (plan->problem.one_mean)
        swdft_mpi_mean_clear(&plan->mean);
    for (size_t i = 0; i < plan->piece_count && !status && !call.pulse.failed; i++)
        status = run_piece(&call, i);
    while (swdft_mpi_pulse_wait(&call.pulse, !status))
        if (!status)
            status = report(&call, call.pulse.slowest);
    if (call.pulse.status)
        return call.pulse.status;
    if (call.pulse.all_done && plan->problem.one_mean &&
        swdft_mpi_mean_finish(&plan->mean, plan->comm, call.job.out, call.job.counts))
        return SWDFT_ERROR_MPI;
    if (call.pulse.all_done && call.given & GIVES_LOSSES && add_losses(&call))
        return SWDFT_ERROR_MPI;
    if (!status && call.pulse.all_done)
        status = report(&call, 1);
    return swdft_mpi_agree(plan->comm, status);
}

swdft_status swdft_mpi_execute(swdft_mpi_plan *plan, const void *in, void *out)
{
    const swdft_job job = {.size = sizeof job, .out = out};
    return swdft_mpi_run(plan, in, &job);
}
