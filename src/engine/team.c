#include "engine/team.h"

#include "platform/topology.h"

#include <pthread.h>
#include <stdatomic.h>
#ifdef _OPENMP
#include <omp.h>
#endif

/* A forked child inherits OpenMP's record of the parent's threads but not the threads, and libgomp
 * would wait for them for ever. Such a child does all workers' shares itself. */
static pthread_once_t once = PTHREAD_ONCE_INIT;
static atomic_bool threads_unusable;

static void forsake_threads(void)
{
    atomic_store(&threads_unusable, true);
}

static void watch_forks(void)
{
    if (pthread_atfork(NULL, NULL, forsake_threads))
        forsake_threads();
}

size_t sw_team_default(void)
{
#ifdef _OPENMP
    if (!atomic_load(&threads_unusable))
        return (size_t)omp_get_max_threads();
#endif
    return 1;
}

static void run_member(sw_member member, void (*task)(void *, const sw_member *), void *context)
{
    sw_binding binding = sw_thread_settle(member.worker, member.workers);
    member.node = binding.node;
    task(context, &member);
    sw_thread_release(binding);
}

void sw_team_run(size_t workers, void (*task)(void *context, const sw_member *member),
                 void *context)
{
    if (workers > 1)
        pthread_once(&once, watch_forks);
#ifdef _OPENMP
    if (workers > 1 && !atomic_load(&threads_unusable)) {
#pragma omp parallel for schedule(static) num_threads((int)workers)
        for (size_t w = 0; w < workers; w++)
            run_member((sw_member){w, workers, SW_NO_NODE, !omp_get_thread_num()}, task, context);
        return;
    }
#endif
    for (size_t w = 0; w < workers; w++)
        run_member((sw_member){w, workers, SW_NO_NODE, true}, task, context);
}
