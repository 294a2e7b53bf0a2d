#include "engine/team.h"

#include "platform/sizes.h"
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

/* A team may have fewer threads than there are workers: then each takes a run of them. */
static void run_thread(size_t thread, size_t threads, bool bound, size_t workers,
                       void (*task)(void *, const sw_member *), void *context)
{
    /* Threads that OpenMP has bound have no mask in common to share out, and stay as they are. */
    const sw_binding binding = bound ? sw_thread_settle(0, 1) : sw_thread_settle(thread, threads);
    const size_t end = sw_share(workers, thread + 1, threads);
    for (size_t w = sw_share(workers, thread, threads); w < end; w++)
        task(context, &(sw_member){w, workers, binding.node, thread == 0});
    sw_thread_release(binding);
}

void sw_team_run(size_t workers, void (*task)(void *context, const sw_member *member),
                 void *context)
{
    if (workers > 1)
        pthread_once(&once, watch_forks);
#ifdef _OPENMP
    if (workers > 1 && !atomic_load(&threads_unusable)) {
        const bool bound = omp_get_proc_bind() != omp_proc_bind_false;
#pragma omp parallel num_threads((int)workers)
        run_thread((size_t)omp_get_thread_num(), (size_t)omp_get_num_threads(), bound, workers,
                   task, context);
        return;
    }
#endif
    run_thread(0, 1, false, workers, task, context);
}
