#include "plan/build.h"

#include "ops/redo/redo.h"
#include "pass/recipe.h"
#include "plan/describe.h"
#include "plan/geometry.h"
#include "run/run.h"
#include "run/space.h"
#include "run/split.h"
#include "run/stream.h"

#include <math.h>
#include <string.h>

/* What an input holds beside its tree, and for its trend, in reals for each sample. */
#define BESIDE_LEVELS 6
#define TREND_REALS 3.5
#define LARGE_SPACE (32 * SW_MIB)
#define LEAST_SHOWN 64 /* windows that a stream can show in one batch */

/* Makes plan->asked independent of the caller's memory. */
static bool keep_frequencies(swdft_plan *plan)
{
    for (size_t a = 0; a < plan->program.rank; a++) {
        sw_dft *asked = &plan->asked[a];
        asked->weights = NULL;
        if (asked->grid)
            continue;
        double *copy = sw_arena_take(&plan->arena, asked->bins, sizeof *copy);
        if (!copy)
            return false;
        asked->frequencies = memcpy(copy, asked->frequencies, asked->bins * sizeof *copy);
    }
    return true;
}

/* A stream uses threads only when asked, and shares out one slice at a time. */
static size_t stream_workers(const sw_program *program, size_t threads)
{
    const sw_box box = sw_box_all(program);
    sw_box slice = box;
    slice.count[0] = 1;
    const size_t bundles = sw_ceil_div(sw_box_volume(&slice, program->rank), program->width);
    return sw_workers_worth(sw_box_work(program, &box) / (double)box.count[0],
                            sw_min(threads, bundles));
}

static void choose_workers(sw_program *program, size_t threads, bool for_stream)
{
    program->follows_openmp = !threads && !for_stream;
    threads = program->follows_openmp ? sw_team_ceiling() : sw_min(threads, sw_team_cap());
    program->workers = for_stream ? stream_workers(program, threads)
                                  : sw_workers_for(program, &program->extent, threads);
}

/* For two signals with long windows, on an axis. A tree keeps a spectrum for each of its levels. */
static bool trees_outgrow_budget(const sw_program *program, const swdft_desc *desc,
                                 const sw_dft *dft)
{
    const double parts = sw_type_is_complex(desc->type) ? 2 : 1, samples = (double)dft->window;
    const double levels = log2(samples / (double)dft->hop) / 2;
    const double each = levels * parts + BESIDE_LEVELS + (desc->detrend ? TREND_REALS : 0);
    const double sums = program->counts ? parts * SW_CROSS_SUMS * sizeof(double) : 0;
    return program->source_count > 1 && dft->window == program->holes.samples &&
           dft->method == SWDFT_METHOD_AUTO && !sw_method_obstacle(dft, SWDFT_METHOD_TREE) &&
           samples * (2 * each * (double)program->kernels->real_bytes + sums) >
               (double)program->budget;
}

/* A stream is planned for the rounds that it will run. */
static bool plan_program(sw_program *program, sw_problem *problem, size_t rows)
{
    sw_axis *time = program->sources->axes;
    time->streams = problem->purpose->stream;
    if (time->streams)
        program->extent.count[0] = time->positions = rows;
    sw_dft asked[SWDFT_MAX_RANK];
    sw_problem own = *problem;
    for (size_t a = 0; a < program->rank; a++) {
        asked[a] = problem->asked[a];
        if (trees_outgrow_budget(program, problem->desc, &asked[a])) {
            asked[a].method = SWDFT_METHOD_DIRECT;
            own.asked = asked;
        }
    }
    const bool planned = program->op->plan(program, &own);
    problem->empty_feature = own.empty_feature;
    return planned;
}

/* For the same problem, with other arrangements or another precision. Null on failure. */
static sw_program *another_program(const swdft_plan *plan, sw_problem problem, bool live,
                                   swdft_precision precision)
{
    sw_program *program = sw_arena_take(problem.arena, 1, sizeof *program);
    swdft_desc desc = *problem.desc;
    swdft_layout layout;
    desc.precision = precision;
    problem.desc = &desc;
    if (!program)
        return NULL;
    sw_program_measure(program, &problem, plan->program.kernels->isa, &layout);
    program->live = live;
    program->usual = &plan->program;
    program->budget = plan->program.budget;
    const size_t rows = problem.arena->sketches ? sw_stream_rows(program)
                                                : plan->program.sources->axes[0].positions;
    return plan_program(program, &problem, rows) ? program : NULL;
}

/* A plan's programs take turns at one space. What must outlast a turn lies beyond them all. */
static void share_space(sw_program *program, sw_program *live, sw_program *twin)
{
    sw_program *const all[] = {program, live, twin ? twin : program};
    size_t end = 0, positions = LEAST_SHOWN, marks = 0;
    for (size_t i = 0; i < 3; i++) {
        end = sw_max(end, all[i]->space.bytes);
        positions = sw_max(positions, all[i]->most_shown);
    }
    /* An operation that merges its tasks marks each as a whole. */
    if ((twin || program->rescales) && !program->op->merge)
        marks = sw_max(sw_task_windows(program), sw_task_windows(live));
    program->space.bytes = end;
    program->positions = sw_space_take(program, sw_mul(positions, program->rank * sizeof(size_t)));
    program->marks = sw_space_take(program, marks);
    for (size_t i = 1; i < 3; i++) {
        all[i]->space.bytes = program->space.bytes;
        all[i]->positions = program->positions;
        all[i]->marks = program->marks;
    }
    program->twin = live->twin = twin;
    if (twin)
        twin->rescales = false;
}

/* Threads change no result, so a plan takes no more of them than have room beside its tables. */
static void limit_workers(sw_program *program, const sw_arena *arena)
{
    const sw_op *op = program->op;
    const size_t fixed = sw_add(arena->taken, program->window_bytes);
    for (; program->workers > 1 && program->space.bytes >= LARGE_SPACE; program->workers--) {
        const size_t shared = op->shared_bytes ? op->shared_bytes(program, program->workers) : 0;
        if (sw_memory_could_hold(
                sw_add(sw_add(fixed, shared), sw_mul(program->workers, program->space.bytes))))
            return;
    }
}

static bool build_programs(swdft_plan *plan, sw_problem *problem)
{
    sw_program *program = &plan->program, *live = program, *twin = NULL;
    const bool wants_twin = sw_redo_wants_twin(program, problem->desc);
    /* The levels of the whole array would be wasted on the windows of a twin. */
    program->schedule = wants_twin ? SWDFT_SCHEDULE_TILED : program->schedule;
    if (!plan_program(program, problem, sw_stream_rows(program)))
        return false;
    if (problem->purpose->stream && program->rank > 1 && sw_last_pass(program)->axis == 0 &&
        !(live = another_program(plan, *problem, true, problem->desc->precision)))
        return false;
    if (wants_twin && !(twin = another_program(plan, *problem, false, SWDFT_PRECISION_DOUBLE)))
        return false;
    share_space(program, live, twin);
    choose_workers(program, problem->desc->threads, problem->purpose->stream);
    limit_workers(program, problem->arena);
    plan->live = live;
    return true;
}

static void complete_layout(swdft_plan *plan)
{
    const sw_program *program = &plan->program;
    swdft_layout *layout = &plan->layout;
    layout->workers = program->workers;
    layout->workspace_bytes = sw_run_bytes(program, &program->extent);
    for (size_t a = 0; a < program->rank; a++)
        if (!sw_dft_is_batch(&plan->asked[a]))
            layout->method[a] = SWDFT_METHOD_DIRECT;
    for (size_t p = 0; p < program->pass_count; p++)
        if (layout->method[program->pass_axes[p]])
            layout->method[program->pass_axes[p]] = program->transforms->passes[p].method;
}

size_t sw_plan_sketch(const swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose)
{
    sw_arena arena = {.sketches = true};
    swdft_desc own = *desc;
    own.schedule = SWDFT_SCHEDULE_TILED;
    sw_problem problem = {&own, purpose, plan->asked, 1, &arena, SIZE_MAX};
    sw_program *program = another_program(plan, problem, false, desc->precision), *twin = program;
    if (program && sw_redo_wants_twin(&plan->program, desc))
        twin = another_program(plan, problem, false, SWDFT_PRECISION_DOUBLE);
    size_t bytes = 0;
    if (program && twin) {
        const sw_op *op = plan->program.op;
        const size_t shared =
            op == purpose->op && op->shared_bytes ? op->shared_bytes(program, 1) : 0;
        bytes =
            sw_add(sw_add(arena.left_out, shared), sw_max(program->space.bytes, twin->space.bytes));
    }
    sw_arena_release(&arena);
    return bytes;
}

bool sw_plan_build(swdft_plan *plan, const swdft_desc *desc, const sw_purpose *purpose,
                   sw_stores stores)
{
    sw_problem problem = {desc,         purpose, plan->asked, sw_plan_scale(plan, desc),
                          &plan->arena, SIZE_MAX};
    plan->program.far_destination = stores == SW_STORES_CACHED ? SW_TO_MEMORY : SW_TO_STREAMED;
    plan->pool = sw_arena_take(&plan->arena, 1, sizeof *plan->pool);
    const bool built = plan->pool && build_programs(plan, &problem) && keep_frequencies(plan);
    plan->empty_feature = problem.empty_feature;
    if (built)
        complete_layout(plan);
    return built && sw_plan_describe(plan);
}
