/* One rank, the culprit, does something wrong; all must hear of it, and nothing may hang. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

static const swdft_desc good = {
    .size = sizeof good, .rank = 2, .shape = {40, 12}, .window = {4, 4}};
static int culprit;

static bool says(const char *text)
{
    return strstr(swdft_mpi_last_error(), text);
}

static bool blames_culprit(void)
{
    char prefix[32];
    snprintf(prefix, sizeof prefix, "rank %d: ", culprit);
    return world_size == 1 ? !says(prefix) : says(prefix);
}

static swdft_status refusal(const swdft_desc *desc, size_t rows, size_t others_rows)
{
    static char stale;
    swdft_mpi_plan *plan = (swdft_mpi_plan *)&stale;
    const bool guilty = world_rank == culprit;
    const swdft_status status = swdft_mpi_plan_create(&plan, guilty ? desc : &good,
                                                      guilty ? rows : others_rows, MPI_COMM_WORLD);
    CHECK(!plan);
    return status;
}

static void planning(void)
{
    const size_t even = SWDFT_MPI_EVEN;
    swdft_mpi_plan *plan;
    CHECK(swdft_mpi_plan_create(&plan, &good, even, MPI_COMM_NULL) == SWDFT_ERROR_NULL);
    CHECK(swdft_mpi_plan_create(world_rank == culprit ? NULL : &plan, &good, even,
                                MPI_COMM_WORLD) == SWDFT_ERROR_NULL);
    CHECK(refusal(NULL, even, even) == SWDFT_ERROR_NULL && blames_culprit());
    CHECK(refusal(&good, 39, 0) == SWDFT_ERROR_ARGUMENT && says("39 rows"));
    CHECK(refusal(&good, SIZE_MAX - 1, 3) == SWDFT_ERROR_ARGUMENT && says("axis 0 has 40"));

    swdft_desc desc = good;
    desc.window[1] = 13;
    CHECK(refusal(&desc, even, even) == SWDFT_ERROR_ARGUMENT && blames_culprit() && says("13"));
    desc = good;
    desc.size = 0;
    CHECK(refusal(&desc, even, even) == SWDFT_ERROR_ARGUMENT && blames_culprit());
    desc = good;
    desc.strides = (const ptrdiff_t[]){PTRDIFF_MAX / 2, 16};
    CHECK(refusal(&desc, even, even) == SWDFT_ERROR_OVERFLOW && blames_culprit());
    if (world_size == 1)
        return;

    CHECK(refusal(&good, even, 8) == SWDFT_ERROR_ARGUMENT && says("SWDFT_MPI_EVEN"));
    desc = good;
    desc.shape[0] = 20;
    CHECK(refusal(&desc, even, even) == SWDFT_ERROR_ARGUMENT && says("differ in shape"));
    desc = good;
    desc.taper[1] = SWDFT_TAPER_HANN;
    CHECK(refusal(&desc, even, even) == SWDFT_ERROR_ARGUMENT && says("differ in taper"));
}

static void check_differs(const swdft_desc *usual, const swdft_desc *changed, const char *field)
{
    swdft_mpi_plan *plan;
    CHECK(swdft_mpi_plan_create(&plan, world_rank == culprit ? changed : usual, SWDFT_MPI_EVEN,
                                MPI_COMM_WORLD) == SWDFT_ERROR_ARGUMENT);
    CHECK(says("differ in") && says(field));
}

static void differing(void)
{
    const swdft_feature rings = {.size = sizeof rings,
                                 .kind = SWDFT_FEATURE_RINGS,
                                 .edges = (const double[]){0, 0.2, 1},
                                 .edge_count = 3};
    swdft_desc usual = good;
    usual.taper[0] = SWDFT_TAPER_TUKEY;
    usual.features = &rings;
    usual.feature_count = 1;
    swdft_desc changed[] = {usual, usual, usual, usual, usual};
    changed[0].spacing[1] = 2;
    check_differs(&usual, &changed[0], "spacing");
    changed[1].taper_parameter[0] = 0.5;
    check_differs(&usual, &changed[1], "taper");
    changed[2].scaling = SWDFT_SCALING_DENSITY;
    check_differs(&usual, &changed[2], "scaling");
    changed[3].phase_origin = SWDFT_PHASE_CENTER;
    check_differs(&usual, &changed[3], "phase_origin");
    swdft_feature other = rings;
    other.edges = (const double[]){0, 0.3, 1};
    changed[4].features = &other;
    check_differs(&usual, &changed[4], "features");
}

static int stop_batch(void *user, const swdft_batch *batch)
{
    (void)user;
    (void)batch;
    return world_rank == culprit;
}

static int stop_progress(void *user, double fraction)
{
    return world_rank == culprit && fraction >= *(const double *)user;
}

static void running(void)
{
    const bool guilty = world_rank == culprit;
    swdft_mpi_plan *plan;
    void *out, *spare;
    char *in = calloc(good.shape[0] * good.shape[1], 16);
    CHECK(in && !swdft_mpi_plan_create(&plan, &good, SWDFT_MPI_EVEN, MPI_COMM_WORLD));
    CHECK(swdft_mpi_alloc_output(plan, guilty ? NULL : &spare) == SWDFT_ERROR_NULL);
    CHECK(guilty || !spare);
    CHECK(!swdft_mpi_alloc_output(plan, &out));

    CHECK(swdft_mpi_execute(NULL, in, out) == SWDFT_ERROR_NULL);
    CHECK(swdft_mpi_plan_slab(plan, &(swdft_mpi_slab){0}) == SWDFT_ERROR_ARGUMENT);
    CHECK(swdft_mpi_execute(plan, guilty ? NULL : in, out) == SWDFT_ERROR_NULL && blames_culprit());
    CHECK(swdft_mpi_execute(plan, in, guilty ? NULL : out) == SWDFT_ERROR_NULL && blames_culprit());
    CHECK(swdft_mpi_execute(plan, guilty ? (char *)out + 4096 : in, out) == SWDFT_ERROR_OVERLAP);

    const swdft_job fine = {.size = sizeof fine, .out = out};
    CHECK(swdft_mpi_run(plan, in, guilty ? NULL : &fine) == SWDFT_ERROR_NULL);
    swdft_job job = fine;
    job.count[0] = 38;
    CHECK(swdft_mpi_run(plan, in, guilty ? &job : &fine) == SWDFT_ERROR_ARGUMENT && says("axis 0"));
    job = fine;
    job.visit = stop_batch;
    CHECK(swdft_mpi_run(plan, in, guilty ? &job : &fine) == SWDFT_ERROR_ARGUMENT);
    job.out = NULL;
    CHECK(swdft_mpi_run(plan, in, &job) == SWDFT_STOPPED && blames_culprit());
    job = (swdft_job){
        .size = sizeof job, .out = out, .progress = stop_progress, .user = &(double){1}};
    CHECK(swdft_mpi_run(plan, in, &job) == SWDFT_STOPPED && blames_culprit());

    CHECK(!swdft_mpi_execute(plan, in, out));
    swdft_free(out);
    swdft_mpi_plan_destroy(plan);
    free(in);
}

static int ignore(void *user, const swdft_batch *batch)
{
    (void)user;
    (void)batch;
    return 0;
}

/* Zero strides make an input of one sample into days of work, which no rank could finish. */
static void endless_runs(void)
{
    const double sample[2] = {1, 0};
    swdft_desc desc = {.size = sizeof desc,
                       .rank = 2,
                       .shape = {(size_t)1 << 30, 4096},
                       .window = {16, 16},
                       .strides = (const ptrdiff_t[]){0, 0}};
    swdft_mpi_plan *plan;
    CHECK(!swdft_mpi_plan_create(&plan, &desc, SWDFT_MPI_EVEN, MPI_COMM_WORLD));
    swdft_job job = {.size = sizeof job, .visit = stop_batch};
    CHECK(swdft_mpi_run(plan, sample, &job) == SWDFT_STOPPED && blames_culprit());

    /* A rank that has finished can still stop the others. */
    job = (swdft_job){
        .size = sizeof job, .visit = ignore, .progress = stop_progress, .user = &(double){0}};
    job.count[0] = world_rank == culprit;
    CHECK(swdft_mpi_run(plan, sample, &job) == SWDFT_STOPPED && blames_culprit());
    swdft_mpi_plan_destroy(plan);

    CHECK(!swdft_mpi_plan_average(&plan, &desc, 0, SWDFT_MPI_EVEN, MPI_COMM_WORLD));
    job = (swdft_job){.size = sizeof job,
                      .out = (double[16 * 16]){0},
                      .progress = stop_progress,
                      .user = &(double){0}};
    CHECK(swdft_mpi_run(plan, sample, &job) == SWDFT_STOPPED && blames_culprit());
    swdft_mpi_plan_destroy(plan);

    /* The whole-array schedule fails for lack of memory after the others have set off. */
    desc.schedule = world_rank == culprit ? SWDFT_SCHEDULE_WHOLE : SWDFT_SCHEDULE_TILED;
    CHECK(!swdft_mpi_plan_create(&plan, &desc, SWDFT_MPI_EVEN, MPI_COMM_WORLD));
    job = (swdft_job){.size = sizeof job, .visit = ignore};
    CHECK(swdft_mpi_run(plan, sample, &job) == SWDFT_ERROR_MEMORY && blames_culprit());
    swdft_mpi_plan_destroy(plan);
}

static int stop_edit(void *user, const swdft_batch *batch, void *values)
{
    (void)values;
    return stop_batch(user, batch);
}

static swdft_status plan_filter(swdft_mpi_plan **plan, const swdft_rule *rule,
                                const swdft_synthesis *synthesis)
{
    return swdft_mpi_plan_filter(plan, &good, rule, synthesis, SWDFT_MPI_EVEN, MPI_COMM_WORLD);
}

static void filtering(void)
{
    const bool guilty = world_rank == culprit;
    swdft_mpi_plan *plan;
    swdft_rule rule = {.size = sizeof rule, .kind = SWDFT_RULE_THRESHOLD, .threshold = guilty};
    CHECK(plan_filter(&plan, guilty ? NULL : &rule, NULL) == SWDFT_ERROR_NULL && blames_culprit());
    if (world_size > 1) {
        CHECK(plan_filter(&plan, &rule, NULL) == SWDFT_ERROR_ARGUMENT && says("differ in rule"));
        CHECK((guilty ? plan_filter(&plan, &rule, NULL)
                      : swdft_mpi_plan_create(&plan, &good, SWDFT_MPI_EVEN, MPI_COMM_WORLD)) ==
                  SWDFT_ERROR_ARGUMENT &&
              says("differ in rule"));
    }
    rule.kind = SWDFT_RULE_EDIT;
    const swdft_synthesis synthesis = {
        .size = sizeof synthesis, .taper = {SWDFT_TAPER_KAISER}, .taper_parameter = {guilty}};
    if (world_size > 1) {
        CHECK(plan_filter(&plan, &rule, guilty ? &synthesis : NULL) == SWDFT_ERROR_ARGUMENT &&
              says("differ in synthesis"));
        CHECK(plan_filter(&plan, &rule, &synthesis) == SWDFT_ERROR_ARGUMENT &&
              says("differ in synthesis"));
    }

    void *out;
    char *in = calloc(good.shape[0] * good.shape[1], 16);
    CHECK(in && !plan_filter(&plan, &rule, NULL) && !swdft_mpi_alloc_output(plan, &out));
    CHECK(swdft_mpi_execute(plan, in, out) && says("edit"));
    swdft_job job = {.size = sizeof job, .out = out, .edit = stop_edit};
    CHECK(swdft_mpi_run(plan, in, &job) == SWDFT_STOPPED && blames_culprit());
    job.count[0] = guilty ? 41 : 40;
    CHECK(swdft_mpi_run(plan, in, &job) == SWDFT_ERROR_ARGUMENT && says("40 samples"));
    job = (swdft_job){.size = sizeof job, .visit = ignore, .edit = stop_edit};
    CHECK(swdft_mpi_run(plan, in, &job) == SWDFT_ERROR_ARGUMENT && says("visit"));
    swdft_free(out);
    swdft_mpi_plan_destroy(plan);
    free(in);
}

static void averaging(void)
{
    const bool guilty = world_rank == culprit;
    const size_t even = SWDFT_MPI_EVEN;
    swdft_mpi_plan *plan;
    swdft_desc desc = good;
    desc.window[0] = 1;
    CHECK(swdft_mpi_plan_average(&plan, &desc, guilty ? 2 : 0, even, MPI_COMM_WORLD) ==
              SWDFT_ERROR_ARGUMENT &&
          blames_culprit() && says("kept"));
    if (world_size > 1) {
        CHECK(swdft_mpi_plan_average(&plan, &desc, guilty, even, MPI_COMM_WORLD) ==
                  SWDFT_ERROR_ARGUMENT &&
              says("differ in averaging"));
        CHECK((guilty ? swdft_mpi_plan_average(&plan, &desc, 0, even, MPI_COMM_WORLD)
                      : swdft_mpi_plan_create(&plan, &desc, even, MPI_COMM_WORLD)) ==
                  SWDFT_ERROR_ARGUMENT &&
              says("differ in averaging"));
    }
    /* These only spell out what the others' zeros mean. */
    desc.output = guilty ? SWDFT_OUTPUT_POWER : SWDFT_OUTPUT_COMPLEX;
    desc.spacing[0] = guilty;
    CHECK(!swdft_mpi_plan_average(&plan, &desc, 0, even, MPI_COMM_WORLD));

    static const double in[40 * 12][2];
    double out[5];
    size_t windows;
    CHECK(swdft_mpi_execute(plan, in, guilty ? NULL : out) == SWDFT_ERROR_NULL && blames_culprit());
    CHECK(swdft_mpi_execute(plan, in, (char *)out + guilty) == SWDFT_ERROR_ARGUMENT &&
          says("aligned"));
    const swdft_job visit = {.size = sizeof visit, .visit = ignore};
    swdft_job job = {.size = sizeof job, .out = out, .counts = &windows};
    CHECK(swdft_mpi_run(plan, in, guilty ? &visit : &job) == SWDFT_ERROR_ARGUMENT &&
          blames_culprit() && says("visit"));

    /* Each rank's own region picks among its own windows. */
    swdft_mpi_slab slab = {.size = sizeof slab};
    CHECK(!swdft_mpi_plan_slab(plan, &slab));
    job.first[0] = slab.first_position;
    job.count[0] = 1;
    job.count[1] = guilty ? 3 : 1;
    CHECK(!swdft_mpi_run(plan, in, &job) && windows == (size_t)world_size + 2);
    swdft_mpi_plan_destroy(plan);
}

static void other_arrays(void)
{
    const bool guilty = world_rank == culprit;
    const size_t even = SWDFT_MPI_EVEN;
    static const double in[40 * 12][2], alphas[40 * 12], sigma = 1;
    static double out[40 * 12][2];
    swdft_mpi_plan *plan;
    if (world_size > 1)
        CHECK(swdft_mpi_plan_cross(&plan, &good, guilty ? SWDFT_CROSS_CSD : SWDFT_CROSS_COHERENCE,
                                   0, even, MPI_COMM_WORLD) == SWDFT_ERROR_ARGUMENT &&
              says("differ in cross"));
    CHECK(!swdft_mpi_plan_cross(&plan, &good, SWDFT_CROSS_CSD, 0, even, MPI_COMM_WORLD));
    swdft_job job = {.size = sizeof job, .out = out, .second = guilty ? NULL : in};
    CHECK(swdft_mpi_run(plan, in, &job) == SWDFT_ERROR_NULL && blames_culprit() && says("second"));
    job.second = in;
    job.losses = &(swdft_losses){.size = guilty ? 0 : sizeof(swdft_losses)};
    CHECK(swdft_mpi_run(plan, in, &job) == SWDFT_ERROR_ARGUMENT && says("losses->size"));
    swdft_mpi_plan_destroy(plan);

    swdft_rule rule = {.size = sizeof rule, .kind = SWDFT_RULE_GOLDSTEIN};
    CHECK(!plan_filter(&plan, &rule, NULL));
    job = (swdft_job){.size = sizeof job, .out = out, .second = guilty ? in : NULL};
    CHECK(swdft_mpi_run(plan, in, &job) && blames_culprit() && says("second"));
    job = (swdft_job){.size = sizeof job, .out = out, .alphas = guilty ? NULL : alphas};
    if (world_size > 1)
        CHECK(swdft_mpi_run(plan, in, &job) == SWDFT_ERROR_NULL && blames_culprit() &&
              says("alphas"));
    swdft_mpi_plan_destroy(plan);

    rule.kind = SWDFT_RULE_DENOISE;
    CHECK(!plan_filter(&plan, &rule, NULL));
    job = (swdft_job){.size = sizeof job, .out = out, .sigmas = guilty ? NULL : &sigma};
    if (world_size > 1)
        CHECK(swdft_mpi_run(plan, in, &job) == SWDFT_ERROR_NULL && blames_culprit() &&
              says("sigmas"));
    swdft_mpi_plan_destroy(plan);
}

void test_failures(void)
{
    for (culprit = 0; culprit < world_size; culprit++) {
        planning();
        if (world_size > 1)
            differing();
        running();
        filtering();
        averaging();
        other_arrays();
        endless_runs();
    }
}
