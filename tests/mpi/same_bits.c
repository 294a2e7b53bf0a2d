/* Transforms and filters against the single-process result. */
#include <math.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "problems.h"

enum { CASES = 130, FILTER_CASES = 100, FILL_CASES = 80 };

static void expect_transform(struct problem *problem)
{
    swdft_plan *plan;
    problem->layout.size = sizeof problem->layout;
    CHECK(!swdft_plan_create(&plan, &problem->desc) && !swdft_plan_layout(plan, &problem->layout));
    problem->expected = malloc(problem->layout.output_bytes);
    swdft_job job = whole_job(problem, &problem->losses);
    job.out = problem->expected;
    CHECK(!swdft_run(plan, problem->in, &job));
    swdft_plan_destroy(plan);
}

static void draw_problem(struct problem *problem)
{
    static const double edges[] = {0, 0.1, 0.3, 2};
    static const swdft_feature features[] = {
        {.size = sizeof(swdft_feature), .kind = SWDFT_FEATURE_PEAK_FREQUENCY, .refine = 1},
        {.size = sizeof(swdft_feature), .kind = SWDFT_FEATURE_ENTROPY},
        {.size = sizeof(swdft_feature), .kind = SWDFT_FEATURE_COVERAGE},
        {.size = sizeof(swdft_feature),
         .kind = SWDFT_FEATURE_RINGS,
         .edges = edges,
         .edge_count = 4},
        {.size = sizeof(swdft_feature), .kind = SWDFT_FEATURE_CORRELATION}};
    swdft_desc *desc = &problem->desc;
    draw_array(problem);
    desc->schedule = below(5) ? SWDFT_SCHEDULE_TILED : SWDFT_SCHEDULE_WHOLE;
    if (below(2)) {
        desc->features = features;
        desc->feature_count = 2 + below(4);
        desc->scaling = (swdft_scaling)below(3);
    }

    draw_samples(problem);
    if (desc->feature_count == sizeof features / sizeof *features)
        draw_second(problem);
    draw_holes(problem);
    expect_transform(problem);
}

/* Depends on the position, which a piece must therefore count as the whole array does. */
static int edit(void *user, const swdft_batch *batch, void *values)
{
    const struct problem *problem = user;
    const size_t rank = problem->desc.rank;
    const swdft_layout *layout = &problem->layout;
    const size_t value_bytes = layout->precision == SWDFT_PRECISION_SINGLE ? 8 : 16;
    for (size_t i = 0; i < batch->count; i++) {
        const size_t bin = batch->positions[i * rank] % layout->window_values;
        memset((char *)values + (i * layout->window_values + bin) * value_bytes, 0, value_bytes);
    }
    return 0;
}

static swdft_job job_for(const struct problem *problem, swdft_job job, void *out)
{
    job.out = out;
    job.user = (void *)problem;
    job.edit = problem->rule.kind == SWDFT_RULE_EDIT ? edit : NULL;
    return job;
}

static void expect_filter(struct problem *problem)
{
    swdft_plan *plan;
    swdft_layout *layout = &problem->layout;
    layout->size = sizeof *layout;
    CHECK(!swdft_plan_filter(&plan, &problem->desc, &problem->rule, problem->synthesis));
    CHECK(!swdft_plan_layout(plan, layout));
    problem->expected = malloc(layout->output_bytes);
    const swdft_job job = job_for(problem, whole_job(problem, &problem->losses), problem->expected);
    CHECK(!swdft_run(plan, problem->in, &job));
    swdft_plan_destroy(plan);
    memcpy(layout->positions, problem->desc.shape, sizeof layout->positions);
    layout->window_bytes = layout->output_bytes / problem->desc.shape[0] / problem->row_samples;
}

static double *draw_values(size_t count)
{
    double *values = malloc(count * sizeof *values);
    CHECK(values);
    for (size_t i = 0; i < count; i++)
        values[i] = uniform();
    return values;
}

static void draw_rule_arrays(struct problem *problem)
{
    const swdft_desc *desc = &problem->desc;
    size_t items = 1;
    for (size_t axis = 0; axis < desc->rank; axis++)
        items *= desc->window[axis] == 1 ? desc->shape[axis] : 1;
    if (problem->rule.kind == SWDFT_RULE_GOLDSTEIN && below(3))
        problem->alphas = draw_values(desc->shape[0] * problem->row_samples);
    if (problem->rule.kind == SWDFT_RULE_DENOISE && !below(3))
        problem->sigmas = draw_values(items);
}

static void draw_filter(struct problem *problem)
{
    static double gain[2 * MAX_BINS];
    static swdft_synthesis synthesis = {.size = sizeof synthesis};
    swdft_desc *desc = &problem->desc;
    draw_array(problem);
    for (size_t axis = 0; axis < desc->rank; axis++) {
        /* No gaps: Hann's first weight is 0. */
        const size_t window = desc->window[axis];
        desc->hop[axis] =
            below(2) ? 0 : 1 + below(window - (desc->taper[axis] == SWDFT_TAPER_HANN));
        static const swdft_taper tapers[] = {SWDFT_TAPER_NONE, SWDFT_TAPER_HAMMING,
                                             SWDFT_TAPER_KAISER};
        synthesis.taper[axis] = tapers[window > 1 && !desc->method[axis] ? below(3) : 0];
        synthesis.taper_parameter[axis] = synthesis.taper[axis] == SWDFT_TAPER_KAISER ? 2.5 : 0;
    }
    problem->synthesis = below(3) ? NULL : &synthesis;
    for (size_t i = 0; i < sizeof gain / sizeof *gain; i++)
        gain[i] = uniform();
    const double level = desc->type < SWDFT_INT8 ? 0.5 : ldexp(0.5, 8 * (int)problem->sample_bytes);
    problem->rule = (swdft_rule){.size = sizeof(swdft_rule),
                                 .gain = gain,
                                 .threshold = level,
                                 .noise_power = level * level,
                                 .floor = 0.1,
                                 .alpha = 0.5};
    problem->rule.kind = below(2)   ? (swdft_rule_kind)below(SWDFT_RULE_EDIT + 1)
                         : below(2) ? SWDFT_RULE_GOLDSTEIN
                                    : SWDFT_RULE_DENOISE;
    problem->rule.normalize = (int)below(2);
    problem->rule.smooth = below(2) ? 0 : 3;
    problem->rule.complex_gain = (int)below(2);
    problem->rule.sigma = below(3) ? 0 : level / 4;
    draw_samples(problem);
    draw_holes(problem);
    draw_rule_arrays(problem);
    expect_filter(problem);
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
                           const swdft_mpi_slab *slab, const struct own_rows *own)
{
    const size_t windows = slab->output_bytes / problem->layout.window_bytes;
    struct visits visits = {problem, slab, calloc(windows + 1, sizeof(atomic_uint)), 0};
    swdft_job job = own->job;
    job.visit = visit;
    job.progress = progress;
    job.user = &visits;
    CHECK(visits.seen && !swdft_mpi_run(plan, own->in, &job) && visits.fraction == 1);
    for (size_t i = 0; i < windows; i++)
        CHECK(visits.seen[i] == 1);
    free(visits.seen);
}

static void check_region(const struct problem *problem, swdft_mpi_plan *plan,
                         const swdft_mpi_slab *slab, const struct own_rows *own, char *out)
{
    const swdft_layout *layout = &problem->layout;
    swdft_job job = job_for(problem, own->job, out);
    draw_region(layout, &job);
    if (out)
        memset(out, UNWRITTEN, slab->output_bytes);
    CHECK(!swdft_mpi_run(plan, own->in, &job));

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
    ptrdiff_t strides[SWDFT_MAX_RANK] = {0};
    const swdft_desc desc = draw_own_desc(problem, strides);

    swdft_mpi_plan *plan;
    swdft_mpi_slab slab = {.size = sizeof slab};
    swdft_layout whole = {.size = sizeof whole};
    const size_t rows = draw_rows(desc.shape[0]);
    const bool filter = problem->rule.size;
    CHECK(!(filter ? swdft_mpi_plan_filter(&plan, &desc, &problem->rule, problem->synthesis, rows,
                                           MPI_COMM_WORLD)
                   : swdft_mpi_plan_create(&plan, &desc, rows, MPI_COMM_WORLD)));
    CHECK(!swdft_mpi_plan_slab(plan, &slab));
    CHECK(!swdft_plan_layout(swdft_mpi_plan_whole(plan), &whole));
    CHECK(whole.output_bytes == problem->layout.output_bytes);
    CHECK(rows == SWDFT_MPI_EVEN ? slab.rows - desc.shape[0] / (size_t)world_size <= 1
                                 : slab.rows == rows);
    CHECK(filter ? slab.positions == slab.rows
                 : slab.positions - whole.positions[0] / (size_t)world_size <= 1);
    check_partition(slab.first_row, slab.rows, desc.shape[0]);
    check_partition(slab.first_position, slab.positions, problem->layout.positions[0]);
    check_partition(slab.output_offset, slab.output_bytes, whole.output_bytes);
    *idle += !slab.positions;
    *far += rows == SWDFT_MPI_EVEN && desc.window[0] > 2 * (slab.rows + 1);

    struct own_rows own = lay_out(problem, &slab, strides);
    void *out;
    CHECK(!swdft_mpi_alloc_output(plan, &out) && !out == !slab.output_bytes);
    swdft_losses losses = {.size = sizeof losses};
    swdft_job job = job_for(problem, own.job, out);
    job.losses = world_rank == 1 ? NULL : &losses;
    CHECK(!swdft_mpi_run(plan, own.in, &job));
    CHECK(!job.losses || !memcmp(&losses, &problem->losses, sizeof losses));
    CHECK(!out || !memcmp(out, problem->expected + slab.output_offset, slab.output_bytes));
    if (!filter)
        check_callback(problem, plan, &slab, &own);
    check_region(problem, plan, &slab, &own, out);
    swdft_free(out);
    free_rows(&own);
    swdft_mpi_plan_destroy(plan);
}

/* A tall slab is read where it lies: only a window or two of rows are gathered at each end. */
static void check_halo_size(bool filter)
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
    const swdft_rule rule = {.size = sizeof rule, .kind = SWDFT_RULE_THRESHOLD};
    CHECK(!(filter
                ? swdft_mpi_plan_filter(&plan, &desc, &rule, NULL, SWDFT_MPI_EVEN, MPI_COMM_WORLD)
                : swdft_mpi_plan_create(&plan, &desc, SWDFT_MPI_EVEN, MPI_COMM_WORLD)));
    CHECK(!swdft_mpi_plan_slab(plan, &slab));
    CHECK(!swdft_plan_layout(swdft_mpi_plan_whole(plan), &whole));
    CHECK(slab.workspace_bytes <=
          3 * whole.workspace_bytes + (filter ? 6 : 3) * desc.window[0] * desc.shape[1] * 16);
    swdft_mpi_plan_destroy(plan);
}

/* Arrays with more cells along one axis than the estimate of sigma looks at. */
static void check_sparse_cells(size_t rank, size_t long_axis, size_t length)
{
    size_t ignored = 0;
    struct problem problem = {
        .desc = {.size = sizeof(swdft_desc), .rank = rank, .type = SWDFT_FLOAT32},
        .sample_bytes = sizeof(float),
        .rule = {.size = sizeof(swdft_rule), .kind = SWDFT_RULE_DENOISE}};
    for (size_t axis = 0; axis < rank; axis++) {
        problem.desc.window[axis] = axis == long_axis || axis == rank - 1 ? 2 : 1;
        problem.desc.shape[axis] =
            axis == long_axis ? length : problem.desc.window[axis] + (axis < 2);
    }
    draw_samples(&problem);
    expect_filter(&problem);
    check_problem(&problem, &ignored, &ignored);
    free_problem(&problem);
}

/* Sigma is estimated at each run, when the caller's tables are gone. The second input is mostly
 * flat, so that the first ranks alone would find no noise. */
static void check_sigma_of_each_run(void)
{
    enum { LENGTH = 200, WINDOW = 4 };
    double tables[] = {1, 2, 3, 1, /**/ 2, 1, 1, 3, /**/ -0.25, 0, 0.25};
    const swdft_desc desc = {.size = sizeof desc,
                             .rank = 1,
                             .shape = {LENGTH},
                             .window = {WINDOW},
                             .taper = {SWDFT_TAPER_WEIGHTS},
                             .weights = {tables},
                             .frequencies = {tables + 2 * WINDOW},
                             .frequency_count = {3},
                             .type = SWDFT_FLOAT64};
    const swdft_synthesis synthesis = {
        .size = sizeof synthesis, .taper = {SWDFT_TAPER_WEIGHTS}, .weights = {tables + WINDOW}};
    const swdft_rule rule = {.size = sizeof rule, .kind = SWDFT_RULE_DENOISE};
    swdft_mpi_plan *plan;
    swdft_mpi_slab slab = {.size = sizeof slab};
    CHECK(!swdft_mpi_plan_filter(&plan, &desc, &rule, &synthesis, SWDFT_MPI_EVEN, MPI_COMM_WORLD));
    CHECK(!swdft_mpi_plan_slab(plan, &slab));
    memset(tables, UNWRITTEN, sizeof tables);
    for (size_t flat = 0; flat < LENGTH; flat += LENGTH * 2 / 3) {
        double in[LENGTH], expected[LENGTH], out[LENGTH];
        for (size_t i = 0; i < LENGTH; i++)
            in[i] = i < flat ? 1 : uniform();
        CHECK(!swdft_execute(swdft_mpi_plan_whole(plan), in, expected));
        CHECK(!swdft_mpi_execute(plan, in + slab.first_row, out));
        CHECK(!memcmp(out, expected + slab.first_row, slab.output_bytes));
    }
    swdft_mpi_plan_destroy(plan);
}

static void check_random(void (*draw)(struct problem *), int cases, const char *what)
{
    size_t idle = 0, far = 0;
    for (int i = 0; i < cases; i++) {
        struct problem problem;
        draw(&problem);
        check_problem(&problem, &idle, &far);
        free_problem(&problem);
    }
    if (world_rank > 0 && world_rank == world_size - 1) {
        printf("%d %s on %d ranks: the last had no work in %zu, and a window of more than two "
               "slabs in %zu\n",
               cases, what, world_size, idle, far);
        CHECK(idle > 0 && far > 0);
    }
}

/* Filling reads further than the windows do. Wrapping and a long axis make the hardest pieces. */
static void draw_fill(struct problem *problem)
{
    *problem = (struct problem){.desc = {.size = sizeof(swdft_desc),
                                         .rank = 1 + below(2),
                                         .type = SWDFT_FLOAT64,
                                         .missing = SWDFT_MISSING_FILL,
                                         .min_coverage = SWDFT_ANY_COVERAGE},
                                .sample_bytes = sizeof(double)};
    swdft_desc *desc = &problem->desc;
    for (size_t axis = 0; axis < desc->rank; axis++) {
        desc->window[axis] = 2 + below(axis ? 2 : 10);
        desc->hop[axis] = 1 + below(desc->window[axis]);
        desc->pad[axis] = below(3) ? (swdft_pad)below(5) : SWDFT_PAD_WRAP;
        desc->shape[axis] =
            (desc->pad[axis] ? 1 : desc->window[axis]) + below(axis || !below(4) ? 3 : 200);
    }
    desc->cover_end = desc->pad[0] && below(2);
    draw_samples(problem);
    for (int i = 0; i < 4; i++)
        draw_holes(problem);
    if (below(2)) {
        expect_transform(problem);
        return;
    }
    problem->rule = (swdft_rule){.size = sizeof(swdft_rule), .kind = SWDFT_RULE_GOLDSTEIN};
    problem->rule.alpha = 0.5;
    draw_rule_arrays(problem);
    expect_filter(problem);
}

void test_same_bits(void)
{
    check_random(draw_problem, CASES, "transforms");
    check_random(draw_filter, FILTER_CASES, "filters");
    check_random(draw_fill, FILL_CASES, "fills");
    check_sparse_cells(1, 0, 270001);
    for (size_t rank = 2; rank <= SWDFT_MAX_RANK; rank++)
        check_sparse_cells(rank, rank % 2, 1101);
    check_sigma_of_each_run();
    check_halo_size(false);
    check_halo_size(true);
}
