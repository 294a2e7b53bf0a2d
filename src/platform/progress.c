#include "platform/progress.h"

#include <float.h>
#include <time.h>

#define WORK_PER_REPORT 4e6
#define NEARLY_DONE (1 - 1e-6)
#define POLL_NANOSECONDS 50000
#define POLLS_PER_TURN 100

size_t sw_progress_pace(sw_progress *progress, double work)
{
    progress->units_per_work = (double)progress->total / (work + 1);
    const double share = work > WORK_PER_REPORT ? WORK_PER_REPORT / work : 1;
    return 1 + (size_t)((double)progress->total * share);
}

swdft_status sw_progress_end(sw_progress *progress)
{
    const bool stopped = atomic_load(&progress->stopped) ||
                         (progress->callback && progress->callback(progress->user, 1));
    return stopped ? SWDFT_STOPPED : SWDFT_OK;
}

/* Each report says more than the one before, if only by a hair, and only the last says 1. */
static void report(sw_reporter *reporter, bool only_news)
{
    sw_progress *progress = reporter->progress;
    const size_t units = reporter->every ? reporter->unreported : 0;
    const size_t done = atomic_fetch_add(&progress->done, units) + units;
    reporter->unreported = 0;
    if (!reporter->is_caller || !progress->callback || sw_stopped(reporter))
        return;
    const double estimate =
        ((double)done + reporter->begun * progress->units_per_work) / (double)progress->total;
    const bool news = estimate > progress->told && estimate < NEARLY_DONE;
    if (only_news && !news)
        return;
    progress->told = news ? estimate : progress->told + DBL_EPSILON;
    reporter->spent = 0;
    if (progress->callback(progress->user, progress->told))
        atomic_store(&progress->stopped, true);
}

void sw_report(sw_reporter *reporter)
{
    report(reporter, true);
}

bool sw_take_turn(sw_reporter *reporter)
{
    reporter->begun += reporter->every ? reporter->spent : 0;
    reporter->spent = 0;
    report(reporter, false);
    return !sw_stopped(reporter);
}

void sw_reporter_begin(sw_reporter *reporter)
{
    if (reporter->progress->callback)
        atomic_fetch_add(&reporter->progress->busy, 1);
}

void sw_reporter_end(sw_reporter *reporter)
{
    sw_progress *progress = reporter->progress;
    if (!progress->callback)
        return;
    atomic_fetch_add(&progress->done, reporter->unreported);
    reporter->unreported = 0;
    atomic_fetch_sub(&progress->busy, 1);
    for (size_t polls = 1;
         reporter->is_caller && atomic_load(&progress->busy) && !sw_stopped(reporter); polls++) {
        nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
        report(reporter, polls % POLLS_PER_TURN);
    }
}
