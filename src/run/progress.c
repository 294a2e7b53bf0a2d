#include "run/progress.h"

#include <time.h>

#define WORK_PER_REPORT 4e6
#define POLL_NANOSECONDS 50000

size_t sw_report_interval(const sw_progress *progress, double work)
{
    const double share = work > WORK_PER_REPORT ? WORK_PER_REPORT / work : 1;
    return 1 + (size_t)((double)progress->total * share);
}

swdft_status sw_progress_end(sw_progress *progress)
{
    const bool stopped = atomic_load(&progress->stopped) ||
                         (progress->callback && progress->callback(progress->user, 1));
    return stopped ? SWDFT_STOPPED : SWDFT_OK;
}

void sw_report(sw_reporter *reporter)
{
    sw_progress *progress = reporter->progress;
    const size_t done =
        atomic_fetch_add(&progress->done, reporter->unreported) + reporter->unreported;
    reporter->unreported = 0;
    if (!reporter->is_caller || !progress->callback || done == progress->told ||
        done >= progress->total || sw_stopped(reporter))
        return;
    progress->told = done;
    if (progress->callback(progress->user, (double)done / (double)progress->total))
        atomic_store(&progress->stopped, true);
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
    while (reporter->is_caller && atomic_load(&progress->busy) && !sw_stopped(reporter)) {
        nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
        sw_report(reporter);
    }
}
