#include "run/team.h"

#include "platform/affinity.h"
#include "platform/fork.h"
#include "platform/fp_env.h"
#include "platform/sizes.h"
#include "platform/topology.h"

#include <stdlib.h>
#ifdef _OPENMP
#include <omp.h>
#endif

/* OpenMP ends the process if it cannot start a thread, so a team stays near what can be of use. */
#define THREADS_PER_CPU 2
#define THREADS_ON_ANY_MACHINE 64

#define LARGEST_PLACE 1024 /* in CPUs */

typedef struct team {
    size_t workers;
    void (*task)(void *context, const sw_member *member);
    void *context;
    bool bound;          /* by OpenMP, to its places */
    const sw_mask *mask; /* the calling thread's, if bound */
    sw_fp_env env;       /* to work in */
} team;

size_t sw_team_cap(void)
{
    return sw_max(THREADS_PER_CPU * sw_topology_get()->cpus, THREADS_ON_ANY_MACHINE);
}

/* A team may have fewer threads than there are workers: then each takes a run of them. */
static void run_thread(const team *t, size_t thread, size_t threads)
{
    /* Threads that OpenMP has bound have no mask in common to share out, and stay as they are. */
    const sw_binding binding =
        t->bound ? sw_thread_settle(0, 1) : sw_thread_settle(thread, threads);
    const size_t end = threads == 1 ? t->workers : sw_share(t->workers, thread + 1, threads);
    for (size_t w = thread ? sw_share(t->workers, thread, threads) : 0; w < end; w++)
        t->task(t->context, &(sw_member){w, t->workers, binding.node, thread == 0});
    sw_thread_release(binding);
}

#ifdef _OPENMP
/* OpenMP may set the mask of a thread that it has not seen before, and leave it so. LLVM's runtime
 * does that even when asked whether it binds, and starts afresh after a fork. Tells whether it
 * binds; the mask stays unknown where it is in no danger. */
static bool guard_mask(sw_mask *mask)
{
    static _Thread_local bool seen;
    mask->known = false;
    if (!seen || sw_thread_survived_fork())
        sw_mask_save(mask);
    seen = true;
    const bool bound = omp_get_proc_bind() != omp_proc_bind_false;
    if (bound && !mask->known)
        sw_mask_save(mask);
    return bound;
}

static size_t ask_openmp(int (*question)(void))
{
    sw_mask mask;
    guard_mask(&mask);
    const size_t answer = (size_t)question();
    sw_mask_restore(&mask);
    return answer;
}

size_t sw_team_default(void)
{
    return sw_min(ask_openmp(omp_get_max_threads), sw_team_cap());
}

size_t sw_team_ceiling(void)
{
    /* OpenMP has no call that tells the limit it started with. */
    const char *setting = getenv("OMP_NUM_THREADS");
    const long given = setting ? strtol(setting, NULL, 10) : 0;
    const size_t initial = given > 0 ? (size_t)given : ask_openmp(omp_get_num_procs);
    return sw_max(sw_team_default(), sw_min(initial, sw_team_cap()));
}

/* OpenMP pins the calling thread only once. If its mask has been widened since, it would wander
 * onto the other threads' places, and away from its pages. */
static void take_place(const sw_mask *mask)
{
    int cpus[LARGEST_PLACE];
    const int place = omp_get_place_num(), count = place < 0 ? 0 : omp_get_place_num_procs(place);
    const bool listed = count > 0 && count <= LARGEST_PLACE;
    if (listed)
        omp_get_place_proc_ids(place, cpus);
    sw_mask_narrow(mask, cpus, listed ? (size_t)count : 0);
}

static void run_region(const team *t)
{
#pragma omp parallel num_threads((int)t->workers)
    {
        const size_t thread = (size_t)omp_get_thread_num(), threads = (size_t)omp_get_num_threads();
        if (t->bound && thread == 0 && threads > 1)
            take_place(t->mask);
        const sw_fp_env own = sw_fp_swap(t->env);
        run_thread(t, thread, threads);
        sw_fp_swap(own);
    }
}

/* The thread that a fork copies may have libgomp's record of a pool, whoever made it, but not the
 * pool's threads, and would wait for them for ever. A nested region starts threads of its own, and
 * an outer region of one thread does not count against the limit on nesting. */
static void run_region_without_pool(const team *t)
{
#pragma omp parallel num_threads(1)
    run_region(t);
}

static void run_team(team t)
{
    /* A thread that OpenMP starts now inherits this one's environment, and keeps it for the
     * caller's own regions. */
    t.env = sw_fp_swap(sw_fp_caller());
    sw_mask mask;
    t.bound = guard_mask(&mask);
    t.mask = &mask;
    (sw_thread_survived_fork() ? run_region_without_pool : run_region)(&t);
    sw_mask_restore(&mask);
    sw_fp_swap(t.env);
}
#else
size_t sw_team_default(void)
{
    return 1;
}

size_t sw_team_ceiling(void)
{
    return 1;
}

static void run_team(team t)
{
    run_thread(&t, 0, 1);
}
#endif

void sw_team_run(size_t workers, void (*task)(void *context, const sw_member *member),
                 void *context)
{
    const team t = {workers, task, .context = context};
    if (workers > 1)
        run_team(t);
    else
        run_thread(&t, 0, 1);
}
