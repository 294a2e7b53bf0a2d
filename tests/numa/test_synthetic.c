/* The division of work and threads on a machine that HWLOC_SYNTHETIC describes. hwloc binds nothing
 * on such a machine, so this file stands in for its binding calls and keeps each thread's mask. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <hwloc.h>
#include <math.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "plan/plan.h"
#include "platform/topology.h"
#include "run/split.h"

enum { MOST_NODES = 8, MOST_CPUS = 512, PAGE = 4096 };

static size_t nodes, cores, cpus;
static hwloc_bitmap_t process_mask;
static _Thread_local hwloc_bitmap_t narrowed_mask;
static atomic_size_t narrowings, releases;

int hwloc_get_cpubind(hwloc_topology_t topology, hwloc_cpuset_t set, int flags)
{
    (void)topology;
    (void)flags;
    return hwloc_bitmap_copy(set, narrowed_mask ? narrowed_mask : process_mask);
}

int hwloc_set_cpubind(hwloc_topology_t topology, hwloc_const_cpuset_t set, int flags)
{
    (void)topology;
    (void)flags;
    const bool whole = hwloc_bitmap_isequal(set, process_mask);
    ++*(whole ? &releases : &narrowings);
    hwloc_bitmap_free(narrowed_mask);
    narrowed_mask = whole ? NULL : hwloc_bitmap_dup(set);
    return 0;
}

/* The process starts on the last node. */
int hwloc_get_last_cpu_location(hwloc_topology_t topology, hwloc_cpuset_t set, int flags)
{
    (void)flags;
    return hwloc_bitmap_only(set, (unsigned)hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_PU) - 1);
}

/* Where a worker is kept, judged by its mask. */
static void note_node(void *context, const sw_member *member)
{
    hwloc_const_bitmap_t mask = narrowed_mask ? narrowed_mask : process_mask;
    const int per_node = (int)(cpus / nodes), first = hwloc_bitmap_first(mask) / per_node;
    const int node = first == hwloc_bitmap_last(mask) / per_node ? first : SW_NO_NODE;
    const bool sound = member->node == node && hwloc_bitmap_isincluded(mask, process_mask);
    ((int *)context)[member->worker] = sound ? node : MOST_NODES;
}

static void find_nodes(size_t workers, int *node_of, size_t load[MOST_NODES])
{
    sw_team_run(workers, note_node, node_of);
    assert_int_equal(narrowings, releases);
    for (size_t w = 0; w < workers; w++) {
        assert_in_range(node_of[w], 0, nodes - 1);
        /* Each node gets one run of workers. */
        assert_true(!load[node_of[w]] || node_of[w - 1] == node_of[w]);
        load[node_of[w]]++;
    }
}

static void threads_spread_evenly(void **state)
{
    (void)state;
    const size_t teams[] = {2, 3, nodes, nodes + 1, cores - 1, cores, cpus};
    for (size_t t = 0; t < sizeof teams / sizeof *teams; t++) {
        int node_of[MOST_CPUS];
        size_t load[MOST_NODES] = {0};
        find_nodes(teams[t], node_of, load);
        assert_int_equal(node_of[0], nodes - 1);
        for (size_t node = 0; node < nodes; node++)
            assert_in_range(load[node], teams[t] / nodes, sw_ceil_div(teams[t], nodes));
    }
}

static void a_lopsided_mask_is_not_overfilled(void **state)
{
    (void)state;
    const size_t per_node = cpus / nodes;
    int node_of[MOST_CPUS];
    size_t load[MOST_NODES] = {0};
    hwloc_bitmap_zero(process_mask);
    hwloc_bitmap_set_range(process_mask, 0, (int)per_node);
    find_nodes(per_node + 1, node_of, load);
    hwloc_bitmap_set_range(process_mask, 0, (int)cpus - 1);
    assert_int_equal(load[0], per_node);
    assert_int_equal(load[1], 1);
}

static void assert_left_free(size_t workers, int depth)
{
    int node_of[MOST_CPUS];
    const size_t before = narrowings;
    const int most_levels = omp_get_max_active_levels();
    omp_set_max_active_levels(depth);
    sw_team_run(workers, note_node, node_of);
    omp_set_max_active_levels(most_levels);
    assert_int_equal(narrowings, before);
    for (size_t w = 0; w < workers; w++)
        assert_int_equal(node_of[w], SW_NO_NODE);
}

/* As inside the caller's own parallel region. */
static void a_team_of_one_is_left_free(void **state)
{
    (void)state;
    assert_left_free(1, 1);
    assert_left_free(cores, 0);
}

/* Here each place spans several nodes, as a socket may. */
static void threads_bound_by_openmp_are_left_alone(void **state)
{
    (void)state;
    assert_left_free(4, 1);
}

static const struct problem {
    const char *name;
    size_t rank, shape[3], window[3];
    /* Limits, in percent: the busiest worker's work above the mean, and the share of all work that
     * is repeated at the edges of tiles. */
    double imbalance, repeated;
} problems[] = {
    {"4096x4096, 32x32", 2, {4096, 4096}, {32, 32}, 8, 20},
    {"1024x1024, 16x16", 2, {1024, 1024}, {16, 16}, 8, 20},
    {"512x512, 64x64", 2, {512, 512}, {64, 64}, 20, 20},
    {"2048x2048, 31x31", 2, {2048, 2048}, {31, 31}, 8, 20},
    {"40x100000, 32x32", 2, {40, 100000}, {32, 32}, 15, 35},
    {"100000x40, 32x32", 2, {100000, 40}, {32, 32}, 8, 20},
    {"3x1000x1000, 1x16x16", 3, {3, 1000, 1000}, {1, 16, 16}, 8, 20},
    {"256x256x256, 8x8x8", 3, {256, 256, 256}, {8, 8, 8}, 15, 40},
    {"10000000, 1024", 1, {10000000}, {1024}, 8, 20},
};

static size_t common_volume(const sw_box *a, const sw_box *b, size_t rank)
{
    size_t volume = 1;
    for (size_t axis = 0; axis < rank; axis++) {
        const size_t low = sw_max(a->first[axis], b->first[axis]);
        const size_t high =
            sw_min(a->first[axis] + a->count[axis], b->first[axis] + b->count[axis]);
        volume *= high > low ? high - low : 0;
    }
    return volume;
}

static void split_exactly(const sw_program *program, const sw_box *region, size_t workers,
                          sw_box *boxes)
{
    size_t covered = 0;
    for (size_t w = 0; w < workers; w++) {
        boxes[w] = sw_split(program, region, w, workers);
        const size_t volume = sw_box_volume(&boxes[w], program->rank);
        assert_int_equal(common_volume(&boxes[w], region, program->rank), volume);
        for (size_t other = 0; other < w; other++)
            assert_false(common_volume(&boxes[w], &boxes[other], program->rank));
        covered += volume;
    }
    assert_int_equal(covered, sw_box_volume(region, program->rank));
}

static swdft_plan *plan_for(const struct problem *problem, size_t threads)
{
    swdft_desc desc = {.size = sizeof desc, .rank = problem->rank, .threads = threads};
    for (size_t axis = 0; axis < problem->rank; axis++) {
        desc.shape[axis] = problem->shape[axis];
        desc.window[axis] = problem->window[axis];
    }
    swdft_plan *plan;
    assert_int_equal(swdft_plan_create(&plan, &desc), SWDFT_OK);
    assert_int_equal(plan->layout.workers, threads);
    return plan;
}

static int node_at(const sw_program *program, const sw_box *boxes, const int *node_of, size_t byte)
{
    sw_box point = {{0}, {0}};
    size_t window = byte / program->window_bytes, w = 0;
    for (size_t axis = program->rank; axis-- > 0;
         window /= program->sources->axes[axis].positions) {
        point.first[axis] = window % program->sources->axes[axis].positions;
        point.count[axis] = 1;
    }
    while (!common_volume(&point, &boxes[w], program->rank))
        w++;
    return node_of[w];
}

/* In percent, of a random sample of the output's pages. */
static double pages_between_nodes(const swdft_plan *plan, const sw_box *boxes, const int *node_of)
{
    enum { SAMPLE = 1000 };
    unsigned short seed[3] = {3, 1, 4};
    const size_t pages = plan->layout.output_bytes / PAGE;
    size_t shared = 0;
    for (size_t i = 0; i < SAMPLE; i++) {
        const size_t start = (size_t)(erand48(seed) * (double)pages) * PAGE;
        shared += node_at(&plan->program, boxes, node_of, start) !=
                  node_at(&plan->program, boxes, node_of, start + PAGE - 1);
    }
    return 100.0 * (double)shared / SAMPLE;
}

static void check_split(const struct problem *problem, size_t workers, const int *node_of)
{
    static sw_box boxes[MOST_CPUS];
    swdft_plan *plan = plan_for(problem, workers);
    const sw_program *program = &plan->program;
    const sw_box all = sw_box_all(program);
    split_exactly(program, &all, workers, boxes);

    double total = 0, most = 0;
    for (size_t w = 0; w < workers; w++) {
        total += sw_box_work(program, &boxes[w]);
        most = fmax(most, sw_box_work(program, &boxes[w]));
    }
    const double endless[] = {INFINITY, INFINITY, INFINITY};
    const double needed =
        (double)sw_box_volume(&all, program->rank) * sw_window_work(program, endless);
    const double imbalance = 100 * (most * (double)workers / total - 1);
    const double repeated = 100 * (1 - needed / total);
    const double alone = 100 * (1 - needed / sw_box_work(program, &all));
    print_message("%-22s %3zu threads: imbalance %4.1f%%, repeated %4.1f%% (one thread: %4.1f%%)\n",
                  problem->name, workers, imbalance, repeated, alone);
    assert_true(imbalance <= problem->imbalance);
    assert_true(repeated > 0 && repeated <= problem->repeated && repeated <= alone + 10);
    assert_true(pages_between_nodes(plan, boxes, node_of) <= 5);
    swdft_plan_destroy(plan);
}

static void work_is_balanced_and_little_is_repeated(void **state)
{
    (void)state;
    for (size_t workers = cores - 1; workers <= cores; workers++) {
        int node_of[MOST_CPUS];
        size_t load[MOST_NODES] = {0};
        find_nodes(workers, node_of, load);
        for (size_t i = 0; i < sizeof problems / sizeof *problems; i++)
            check_split(&problems[i], workers, node_of);
    }
}

/* Also with more workers than positions. */
static void any_region_is_covered_once(void **state)
{
    (void)state;
    static sw_box boxes[MOST_CPUS];
    unsigned short seed[3] = {2, 7, 1};
    swdft_plan *plan = plan_for(&(struct problem){.rank = 3, {99, 99, 99}, {1, 8, 5}}, 1);
    for (int i = 0; i < 100; i++) {
        sw_box region = {{0}, {0}};
        for (size_t axis = 0; axis < 3; axis++) {
            region.first[axis] = (size_t)nrand48(seed) % 40;
            region.count[axis] = 1 + (size_t)nrand48(seed) % (i % 2 ? 4 : 40);
        }
        split_exactly(&plan->program, &region, 1 + (size_t)nrand48(seed) % cores, boxes);
    }
    swdft_plan_destroy(plan);
}

int main(void)
{
    process_mask = hwloc_bitmap_alloc_full();
    const sw_topology *machine = sw_topology_get();
    nodes = machine->nodes;
    cores = machine->cores;
    cpus = machine->cpus;
    hwloc_bitmap_zero(process_mask);
    if (!machine->placing || nodes > MOST_NODES || cpus > MOST_CPUS ||
        hwloc_bitmap_set_range(process_mask, 0, (int)cpus - 1)) {
        print_error("set HWLOC_THISSYSTEM=1, and HWLOC_SYNTHETIC to 2 to 8 nodes\n");
        return 1;
    }
    const struct CMUnitTest bound[] = {cmocka_unit_test(threads_bound_by_openmp_are_left_alone)};
    const struct CMUnitTest unbound[] = {
        cmocka_unit_test(threads_spread_evenly),
        cmocka_unit_test(a_lopsided_mask_is_not_overfilled),
        cmocka_unit_test(a_team_of_one_is_left_free),
        cmocka_unit_test(work_is_balanced_and_little_is_repeated),
        cmocka_unit_test(any_region_is_covered_once),
    };
    return omp_get_proc_bind() == omp_proc_bind_false ? cmocka_run_group_tests(unbound, NULL, NULL)
                                                      : cmocka_run_group_tests(bound, NULL, NULL);
}
