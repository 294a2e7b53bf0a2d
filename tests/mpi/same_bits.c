/* Seeded random problems, slabs and memory layouts against the single-process result. Every rank
 * draws the same numbers, so each can compute that result for itself. */
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

enum { CASES = 150, MAX_WINDOW = 24, UNWRITTEN = 0xA5 };

static unsigned short seed[3] = {20, 17, 8};

static size_t below(size_t limit)
{
    return (size_t)nrand48(seed) % limit;
}

static const struct {
    swdft_type type;
    size_t bytes;
} types[] = {{SWDFT_COMPLEX128, 16}, {SWDFT_COMPLEX64, 8}, {SWDFT_FLOAT64, 8}, {SWDFT_FLOAT32, 4},
             {SWDFT_INT8, 1},        {SWDFT_UINT8, 1},     {SWDFT_INT16, 2},   {SWDFT_UINT16, 2},
             {SWDFT_INT32, 4},       {SWDFT_UINT32, 4}};

struct problem {
    swdft_desc desc;
    size_t sample_bytes, row_samples;
    char *in, *expected;
    swdft_layout layout;
};

static void draw_axis(swdft_desc *desc, size_t axis)
{
    const size_t window = (axis + 1 == desc->rank ? 2 : 1) + below(axis ? 5 : MAX_WINDOW - 1);
    desc->window[axis] = window;
    desc->pad[axis] = (swdft_pad)below(5);
    /* Short axes give halos over several ranks, ranks without work, and repeated reflections. */
    desc->shape[axis] = (desc->pad[axis] ? 1 : window) + below(axis || below(2) ? 6 : 150);
    desc->hop[axis] = below(3) ? 0 : 1 + below(window + 2);
    desc->origin[axis] = desc->pad[axis] || below(4) ? 0 : below(50);
    if (window == 1)
        return;
    switch (below(6)) {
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
    default:
        break;
    }
}

static void draw_problem(struct problem *problem)
{
    static const swdft_feature features[] = {
        {.size = sizeof(swdft_feature), .kind = SWDFT_FEATURE_PEAK_FREQUENCY, .refine = 1},
        {.size = sizeof(swdft_feature), .kind = SWDFT_FEATURE_ENTROPY}};
    swdft_desc *desc = &problem->desc;
    *problem = (struct problem){.desc = {.size = sizeof *desc, .rank = 1 + below(3)}};
    const size_t type = below(sizeof types / sizeof *types);
    desc->type = types[type].type;
    problem->sample_bytes = types[type].bytes;
    problem->row_samples = 1;
    for (size_t axis = 0; axis < desc->rank; axis++) {
        draw_axis(desc, axis);
        problem->row_samples *= axis ? desc->shape[axis] : 1;
    }
    desc->onesided = desc->type > SWDFT_COMPLEX64 && below(2);
    desc->detrend = below(4) ? SWDFT_DETREND_NONE : SWDFT_DETREND_MEAN;
    desc->schedule = below(5) ? SWDFT_SCHEDULE_TILED : SWDFT_SCHEDULE_WHOLE;
    if (!below(3)) {
        desc->features = features;
        desc->feature_count = 2;
    }

    const size_t bytes = desc->shape[0] * problem->row_samples * problem->sample_bytes;
    CHECK(bytes > 0);
    problem->in = malloc(bytes);
    CHECK(problem->in);
    if (desc->type == SWDFT_COMPLEX128 || desc->type == SWDFT_FLOAT64)
        for (size_t i = 0; i < bytes / sizeof(double); i++)
            ((double *)problem->in)[i] = erand48(seed) - 0.5;
    else if (desc->type == SWDFT_COMPLEX64 || desc->type == SWDFT_FLOAT32)
        for (size_t i = 0; i < bytes / sizeof(float); i++)
            ((float *)problem->in)[i] = (float)(erand48(seed) - 0.5);
    else
        for (size_t i = 0; i < bytes; i++)
            problem->in[i] = (char)below(256);

    swdft_plan *plan;
    problem->layout.size = sizeof problem->layout;
    CHECK(!swdft_plan_create(&plan, desc) && !swdft_plan_layout(plan, &problem->layout));
    problem->expected = malloc(problem->layout.output_bytes);
    CHECK(!swdft_execute(plan, problem->in, problem->expected));
    swdft_plan_destroy(plan);
}

/* Even slabs, or any at all: some empty, perhaps one with everything. */
static size_t draw_rows(size_t total)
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

/* Copies the rank's rows to a block that ends with them, so that ASan sees any read beyond. */
static char *lay_out(const struct problem *problem, const swdft_mpi_slab *slab,
                     const ptrdiff_t *strides, char **block)
{
    const swdft_desc *desc = &problem->desc;
    *block = NULL;
    if (!slab->rows)
        return NULL;
    size_t bytes = problem->sample_bytes;
    for (size_t axis = 0; axis < desc->rank; axis++)
        bytes += ((axis ? desc->shape[axis] : slab->rows) - 1) * (size_t)labs(strides[axis]);
    *block = malloc(bytes);
    CHECK(*block);
    memset(*block, UNWRITTEN, bytes);
    char *first = *block - (strides[0] < 0 ? strides[0] * (ptrdiff_t)(slab->rows - 1) : 0);
    const char *from = problem->in + slab->first_row * problem->row_samples * problem->sample_bytes;
    for (size_t i = 0; i < slab->rows * problem->row_samples; i++) {
        ptrdiff_t offset = (ptrdiff_t)(i / problem->row_samples) * strides[0];
        for (size_t axis = desc->rank - 1, rest = i; axis > 0; rest /= desc->shape[axis--])
            offset += (ptrdiff_t)(rest % desc->shape[axis]) * strides[axis];
        memcpy(first + offset, from + i * problem->sample_bytes, problem->sample_bytes);
    }
    return first;
}

static void check_partition(size_t first, size_t count, size_t total)
{
    unsigned long mine = count, before = 0, all;
    MPI_Exscan(&mine, &before, 1, MPI_UNSIGNED_LONG, MPI_SUM, MPI_COMM_WORLD);
    MPI_Allreduce(&mine, &all, 1, MPI_UNSIGNED_LONG, MPI_SUM, MPI_COMM_WORLD);
    CHECK(first == (world_rank ? before : 0) && all == total);
}

struct visits {
    const struct problem *problem;
    const swdft_mpi_slab *slab;
    atomic_uint *seen;
    double fraction;
};

static int visit(void *user, const swdft_batch *batch)
{
    const struct visits *visits = user;
    const swdft_layout *layout = &visits->problem->layout;
    CHECK(batch->worker < visits->slab->workers);
    for (size_t i = 0; i < batch->count; i++) {
        size_t index = 0;
        for (size_t axis = 0; axis < layout->rank; axis++)
            index = index * layout->positions[axis] + batch->positions[i * layout->rank + axis] -
                    visits->problem->desc.origin[axis];
        const size_t offset = index * layout->window_bytes;
        CHECK(offset - visits->slab->output_offset < visits->slab->output_bytes);
        CHECK(!memcmp((const char *)batch->values + i * layout->window_bytes,
                      visits->problem->expected + offset, layout->window_bytes));
        visits->seen[(offset - visits->slab->output_offset) / layout->window_bytes]++;
    }
    return 0;
}

static int progress(void *user, double fraction)
{
    struct visits *visits = user;
    CHECK(visits->fraction < 1 && fraction >= visits->fraction && fraction <= 1);
    visits->fraction = fraction;
    return 0;
}

static void check_callback(const struct problem *problem, swdft_mpi_plan *plan,
                           const swdft_mpi_slab *slab, const void *in)
{
    const size_t windows = slab->output_bytes / problem->layout.window_bytes;
    struct visits visits = {problem, slab, calloc(windows + 1, sizeof(atomic_uint)), 0};
    const swdft_job job = {
        .size = sizeof job, .visit = visit, .progress = progress, .user = &visits};
    CHECK(visits.seen && !swdft_mpi_run(plan, in, &job) && visits.fraction == 1);
    for (size_t i = 0; i < windows; i++)
        CHECK(visits.seen[i] == 1);
    free(visits.seen);
}

static void check_region(const struct problem *problem, swdft_mpi_plan *plan,
                         const swdft_mpi_slab *slab, const void *in, char *out)
{
    const swdft_layout *layout = &problem->layout;
    swdft_job job = {.size = sizeof job, .out = out};
    for (size_t axis = 0; axis < layout->rank; axis++) {
        job.first[axis] = below(layout->positions[axis]);
        job.count[axis] = below(layout->positions[axis] - job.first[axis] + 1);
    }
    if (out)
        memset(out, UNWRITTEN, slab->output_bytes);
    CHECK(!swdft_mpi_run(plan, in, &job));

    size_t written = 0;
    for (size_t i = 0; out && i < slab->output_bytes; i += layout->window_bytes) {
        bool inside = true;
        size_t rest = (slab->output_offset + i) / layout->window_bytes;
        for (size_t axis = layout->rank; axis-- > 0; rest /= layout->positions[axis]) {
            const size_t position = rest % layout->positions[axis];
            inside &= position >= job.first[axis] &&
                      (!job.count[axis] || position < job.first[axis] + job.count[axis]);
        }
        if (inside) {
            CHECK(!memcmp(out + written, problem->expected + slab->output_offset + i,
                          layout->window_bytes));
            written += layout->window_bytes;
        }
    }
    for (; out && written < slab->output_bytes; written++)
        CHECK((unsigned char)out[written] == UNWRITTEN);
}

static void check_problem(const struct problem *problem, size_t *idle, size_t *far)
{
    swdft_desc desc = problem->desc;
    ptrdiff_t strides[SWDFT_MAX_RANK] = {0};
    const enum order order = (enum order)((below(ORDERS) + (size_t)world_rank) % ORDERS);
    set_strides(problem, order, strides);
    desc.strides = order == ROW_MAJOR ? NULL : strides;
    desc.threads = 1 + (size_t)world_rank % 2;

    swdft_mpi_plan *plan;
    swdft_mpi_slab slab = {.size = sizeof slab};
    swdft_layout whole = {.size = sizeof whole};
    const size_t rows = draw_rows(desc.shape[0]);
    CHECK(!swdft_mpi_plan_create(&plan, &desc, rows, MPI_COMM_WORLD));
    CHECK(!swdft_mpi_plan_slab(plan, &slab));
    CHECK(!swdft_plan_layout(swdft_mpi_plan_whole(plan), &whole));
    CHECK(whole.output_bytes == problem->layout.output_bytes);
    CHECK(rows == SWDFT_MPI_EVEN ? slab.rows - desc.shape[0] / (size_t)world_size <= 1
                                 : slab.rows == rows);
    CHECK(slab.positions - whole.positions[0] / (size_t)world_size <= 1);
    check_partition(slab.first_row, slab.rows, desc.shape[0]);
    check_partition(slab.first_position, slab.positions, whole.positions[0]);
    check_partition(slab.output_offset, slab.output_bytes, whole.output_bytes);
    *idle += !slab.positions;
    *far += rows == SWDFT_MPI_EVEN && desc.window[0] > 2 * (slab.rows + 1);

    char *block;
    const char *in = lay_out(problem, &slab, strides, &block);
    void *out;
    CHECK(!swdft_mpi_alloc_output(plan, &out) && !out == !slab.output_bytes);
    CHECK(!swdft_mpi_execute(plan, in, out));
    CHECK(!out || !memcmp(out, problem->expected + slab.output_offset, slab.output_bytes));
    check_callback(problem, plan, &slab, in);
    check_region(problem, plan, &slab, in, out);
    swdft_free(out);
    free(block);
    swdft_mpi_plan_destroy(plan);
}

/* A tall slab is read where it lies: only about a window of rows is gathered at each end. */
static void check_halo_size(void)
{
    const swdft_desc desc = {.size = sizeof desc,
                             .rank = 2,
                             .shape = {100000, 4096},
                             .window = {8, 8},
                             .pad = {SWDFT_PAD_REFLECT},
                             .threads = 1};
    swdft_mpi_plan *plan;
    swdft_mpi_slab slab = {.size = sizeof slab};
    swdft_layout whole = {.size = sizeof whole};
    CHECK(!swdft_mpi_plan_create(&plan, &desc, SWDFT_MPI_EVEN, MPI_COMM_WORLD));
    CHECK(!swdft_mpi_plan_slab(plan, &slab));
    CHECK(!swdft_plan_layout(swdft_mpi_plan_whole(plan), &whole));
    CHECK(slab.workspace_bytes <=
          3 * whole.workspace_bytes + 3 * desc.window[0] * desc.shape[1] * 16);
    swdft_mpi_plan_destroy(plan);
}

void test_same_bits(void)
{
    size_t idle = 0, far = 0;
    for (int i = 0; i < CASES; i++) {
        struct problem problem;
        draw_problem(&problem);
        check_problem(&problem, &idle, &far);
        free(problem.in);
        free(problem.expected);
    }
    if (world_rank > 0 && world_rank == world_size - 1) {
        printf(
            "%d problems on %d ranks: the last had no work in %zu, and a window of more than two "
            "slabs in %zu\n",
            CASES, world_size, idle, far);
        CHECK(idle > 0 && far > 0);
    }
    check_halo_size();
}
