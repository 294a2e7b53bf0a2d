#include "problems.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WINDOW = 24 };

static unsigned short seed[3] = {20, 17, 8};

size_t below(size_t limit)
{
    return (size_t)nrand48(seed) % limit;
}

double uniform(void)
{
    return erand48(seed);
}

static const struct problem *current_problem;

void print_current_problem(void)
{
    if (!current_problem)
        return;
    const swdft_desc *desc = &current_problem->desc;
    fprintf(stderr, "type %d, missing %d, cover_end %d, detrend %d, %zu features, rule %d%s%s\n",
            desc->type, desc->missing, desc->cover_end, desc->detrend, desc->feature_count,
            current_problem->rule.size ? (int)current_problem->rule.kind : -1,
            current_problem->alphas ? ", alphas" : "", current_problem->second ? ", second" : "");
    for (size_t axis = 0; axis < desc->rank; axis++)
        fprintf(stderr, "axis %zu: length %zu, window %zu, hop %zu, pad %d, taper %d, method %d\n",
                axis, desc->shape[axis], desc->window[axis], desc->hop[axis], desc->pad[axis],
                desc->taper[axis], desc->method[axis]);
}

static const struct {
    swdft_type type;
    size_t bytes;
} types[] = {{SWDFT_COMPLEX128, 16}, {SWDFT_COMPLEX64, 8}, {SWDFT_FLOAT64, 8}, {SWDFT_FLOAT32, 4},
             {SWDFT_INT8, 1},        {SWDFT_UINT8, 1},     {SWDFT_INT16, 2},   {SWDFT_UINT16, 2},
             {SWDFT_INT32, 4},       {SWDFT_UINT32, 4}};

static void draw_axis(swdft_desc *desc, size_t axis)
{
    const size_t window = (axis + 1 == desc->rank ? 2 : 1) + below(axis ? 5 : MAX_WINDOW - 1);
    desc->window[axis] = window;
    desc->pad[axis] = (swdft_pad)below(5);
    /* Short axes give halos over several ranks, ranks without work, and repeated reflections. */
    desc->shape[axis] = (desc->pad[axis] ? 1 : window) + below(axis || below(2) ? 6 : 150);
    desc->hop[axis] = below(3) ? 0 : 1 + below(window + 2);
    desc->origin[axis] = desc->pad[axis] || below(4) ? 0 : below(50);
    desc->spacing[axis] = below(3) ? 0 : 0.5 + uniform();
    if (window == 1)
        return;
    switch (below(7)) {
    case 0:
        desc->method[axis] = SWDFT_METHOD_SCAN;
        desc->nfft[axis] = window + below(3);
        break;
    case 1:
        desc->taper[axis] = SWDFT_TAPER_HANN;
        break;
    case 2:
        desc->taper[axis] = SWDFT_TAPER_GAUSSIAN;
        desc->sigma[axis] = 2.5;
        break;
    case 3:
        desc->taper[axis] = SWDFT_TAPER_KAISER;
        desc->taper_parameter[axis] = 4 * uniform();
        break;
    default:
        break;
    }
}

void draw_samples(struct problem *problem)
{
    const swdft_desc *desc = &problem->desc;
    current_problem = problem;
    problem->row_samples = 1;
    for (size_t axis = 1; axis < desc->rank; axis++)
        problem->row_samples *= desc->shape[axis];
    const size_t bytes = desc->shape[0] * problem->row_samples * problem->sample_bytes;
    CHECK(bytes > 0);
    problem->in = malloc(bytes);
    CHECK(problem->in);
    if (desc->type == SWDFT_COMPLEX128 || desc->type == SWDFT_FLOAT64)
        for (size_t i = 0; i < bytes / sizeof(double); i++)
            ((double *)problem->in)[i] = uniform() - 0.5;
    else if (desc->type == SWDFT_COMPLEX64 || desc->type == SWDFT_FLOAT32)
        for (size_t i = 0; i < bytes / sizeof(float); i++)
            ((float *)problem->in)[i] = (float)(uniform() - 0.5);
    else
        for (size_t i = 0; i < bytes; i++)
            problem->in[i] = (char)below(256);
}

void draw_array(struct problem *problem)
{
    swdft_desc *desc = &problem->desc;
    *problem = (struct problem){.desc = {.size = sizeof *desc, .rank = 1 + below(3)}};
    /* Only the first four can have holes. */
    const size_t type = below(below(2) ? 4 : sizeof types / sizeof *types);
    desc->type = types[type].type;
    problem->sample_bytes = types[type].bytes;
    for (size_t axis = 0; axis < desc->rank; axis++)
        draw_axis(desc, axis);
    desc->onesided = desc->type > SWDFT_COMPLEX64 && below(2);
    desc->detrend = below(4) ? SWDFT_DETREND_NONE : (swdft_detrend)(1 + below(2));
    desc->phase_origin = (swdft_phase_origin)below(2);
    desc->missing = (swdft_missing)below(3);
    desc->min_coverage = !desc->missing || below(2) ? 0 : below(2) ? SWDFT_ANY_COVERAGE : 0.9;
    for (size_t axis = 0; axis < desc->rank; axis++)
        desc->cover_end |= desc->pad[axis] && below(2);
}

void draw_second(struct problem *problem)
{
    struct problem other = *problem;
    draw_samples(&other);
    problem->second = other.in;
    current_problem = problem;
}

void free_problem(struct problem *problem)
{
    current_problem = NULL;
    free(problem->in);
    free(problem->expected);
    free(problem->second);
    free(problem->alphas);
    free(problem->sigmas);
}

static void spoil(const struct problem *problem, char *array, size_t count)
{
    const swdft_type type = problem->desc.type;
    const double value = below(2) ? NAN : INFINITY;
    const size_t samples = problem->desc.shape[0] * problem->row_samples;
    /* Runs go on from the first sample, so that they often touch the ends. */
    for (size_t i = below(samples), end = i + count; i < end; i++) {
        char *sample = array + i % samples * problem->sample_bytes;
        if (type == SWDFT_COMPLEX128 || type == SWDFT_FLOAT64)
            *(double *)sample = value;
        else if (type == SWDFT_COMPLEX64 || type == SWDFT_FLOAT32)
            *(float *)sample = (float)value;
    }
}

void draw_holes(struct problem *problem)
{
    const swdft_desc *desc = &problem->desc;
    for (size_t holes = below(desc->missing ? 9 : 3); holes > 0; holes--) {
        const bool run = desc->missing && !below(3);
        spoil(problem, problem->second && below(2) ? problem->second : problem->in,
              run ? below(2 * desc->window[0] * problem->row_samples) : 1);
    }
}

swdft_job whole_job(const struct problem *problem, swdft_losses *losses)
{
    *losses = (swdft_losses){.size = sizeof *losses};
    return (swdft_job){.size = sizeof(swdft_job),
                       .losses = losses,
                       .second = problem->second,
                       .alphas = problem->alphas,
                       .sigmas = problem->sigmas};
}

size_t draw_rows(size_t total)
{
    if (below(2))
        return SWDFT_MPI_EVEN;
    size_t mine = 0;
    for (int rank = 0; rank < world_size; rank++) {
        const size_t draw = below(total + 1), kind = below(6);
        const size_t rows = rank == world_size - 1 || kind == 0 ? total : kind == 1 ? 0 : draw;
        mine = rank == world_rank ? rows : mine;
        total -= rows;
    }
    return mine;
}

enum order { ROW_MAJOR, COLUMN_MAJOR, BACKWARDS, GAPS, ORDERS };

static void set_strides(const struct problem *problem, enum order order, ptrdiff_t *strides)
{
    const swdft_desc *desc = &problem->desc;
    ptrdiff_t stride = (ptrdiff_t)problem->sample_bytes;
    for (size_t i = 0; i < desc->rank; i++) {
        const size_t axis = order == COLUMN_MAJOR ? i : desc->rank - 1 - i;
        strides[axis] = order == BACKWARDS && axis == 0 ? -stride : stride;
        stride *= (ptrdiff_t)desc->shape[axis] + (order == GAPS);
    }
}

swdft_desc draw_own_desc(const struct problem *problem, ptrdiff_t *strides)
{
    swdft_desc desc = problem->desc;
    const enum order order = (enum order)((below(ORDERS) + (size_t)world_rank) % ORDERS);
    set_strides(problem, order, strides);
    desc.strides = order == ROW_MAJOR ? NULL : strides;
    desc.threads = 1 + (size_t)world_rank % 2;
    return desc;
}

void draw_region(const swdft_layout *layout, swdft_job *job)
{
    for (size_t axis = 0; axis < layout->rank; axis++) {
        job->first[axis] = below(layout->positions[axis]);
        job->count[axis] = below(layout->positions[axis] - job->first[axis] + 1);
    }
}

static char *copy_rows(const struct problem *problem, const char *array, const swdft_mpi_slab *slab,
                       const ptrdiff_t *strides, void **block)
{
    const swdft_desc *desc = &problem->desc;
    if (!array)
        return NULL;
    size_t bytes = problem->sample_bytes;
    for (size_t axis = 0; axis < desc->rank; axis++)
        bytes += ((axis ? desc->shape[axis] : slab->rows) - 1) * (size_t)labs(strides[axis]);
    *block = malloc(bytes);
    CHECK(*block);
    memset(*block, UNWRITTEN, bytes);
    char *first = (char *)*block - (strides[0] < 0 ? strides[0] * (ptrdiff_t)(slab->rows - 1) : 0);
    const char *from = array + slab->first_row * problem->row_samples * problem->sample_bytes;
    for (size_t i = 0; i < slab->rows * problem->row_samples; i++) {
        ptrdiff_t offset = (ptrdiff_t)(i / problem->row_samples) * strides[0];
        for (size_t axis = desc->rank - 1, rest = i; axis > 0; rest /= desc->shape[axis--])
            offset += (ptrdiff_t)(rest % desc->shape[axis]) * strides[axis];
        memcpy(first + offset, from + i * problem->sample_bytes, problem->sample_bytes);
    }
    return first;
}

struct own_rows lay_out(const struct problem *problem, const swdft_mpi_slab *slab,
                        const ptrdiff_t *strides)
{
    struct own_rows own = {.job = {.size = sizeof(swdft_job)}};
    if (!slab->rows)
        return own;
    own.in = copy_rows(problem, problem->in, slab, strides, &own.blocks[0]);
    own.job.second = copy_rows(problem, problem->second, slab, strides, &own.blocks[1]);
    own.job.sigmas = problem->sigmas;
    if (problem->alphas) {
        const size_t bytes = slab->rows * problem->row_samples * sizeof(double);
        own.job.alphas = own.blocks[2] = malloc(bytes);
        CHECK(own.job.alphas);
        memcpy(own.blocks[2], problem->alphas + slab->first_row * problem->row_samples, bytes);
    }
    return own;
}

void free_rows(struct own_rows *own)
{
    for (size_t i = 0; i < sizeof own->blocks / sizeof *own->blocks; i++)
        free(own->blocks[i]);
}

void check_partition(size_t first, size_t count, size_t total)
{
    unsigned long mine = count, before = 0, all;
    MPI_Exscan(&mine, &before, 1, MPI_UNSIGNED_LONG, MPI_SUM, MPI_COMM_WORLD);
    MPI_Allreduce(&mine, &all, 1, MPI_UNSIGNED_LONG, MPI_SUM, MPI_COMM_WORLD);
    CHECK(first == (world_rank ? before : 0) && all == total);
}
