/* How far an execution has come, and whether it should go on. */
#ifndef SW_PLATFORM_PROGRESS_H
#define SW_PLATFORM_PROGRESS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <swdft.h>

#define SW_WORK_PER_TURN 3e7 /* about ten milliseconds */

/* What all workers have in common. */
typedef struct sw_progress {
    atomic_bool stopped;
    atomic_size_t done;
    atomic_size_t busy; /* workers that have begun and not yet ended */
    size_t total;
    swdft_progress_fn callback;
    void *user;
    double units_per_work; /* by the model */
    double told;           /* the fraction that the callback last heard of */
} sw_progress;

/* One worker's count. */
typedef struct sw_reporter {
    sw_progress *progress;
    size_t every; /* units of the total between two reports; 0: it counts none */
    size_t unreported;
    bool is_caller; /* runs on the calling thread, and so runs the callback */
    double spent;   /* modelled work since the callback's last turn */
    double begun;   /* and before that, since the last finished unit */
} sw_reporter;

static inline bool sw_stopped(const sw_reporter *reporter)
{
    return atomic_load_explicit(&reporter->progress->stopped, memory_order_relaxed);
}

/* Notes that the total takes this much modelled work. Returns the units that pass in about a
 * millisecond. */
size_t sw_progress_pace(sw_progress *progress, double work);

/* Makes the last report, and tells how the execution ended. */
swdft_status sw_progress_end(sw_progress *progress);

void sw_report(sw_reporter *reporter);

/* Counts finished work. False if the execution has been stopped. */
static inline bool sw_advance(sw_reporter *reporter, size_t units)
{
    reporter->unreported += units;
    reporter->begun = 0;
    if (reporter->every && reporter->unreported >= reporter->every)
        sw_report(reporter);
    return !sw_stopped(reporter);
}

/* Gives the callback a turn, with an estimate for the units that are under way. False if the
 * execution has been stopped. */
bool sw_take_turn(sw_reporter *reporter);

/* Counts modelled work on the way to a unit, which may be long. False if the execution has been
 * stopped. */
static inline bool sw_spend(sw_reporter *reporter, double work)
{
    if ((reporter->spent += work) > SW_WORK_PER_TURN)
        sw_take_turn(reporter);
    return !sw_stopped(reporter);
}

/* These go around a worker's share of a parallel region. At its end, the caller goes on reporting
 * until the others have finished too. */
void sw_reporter_begin(sw_reporter *reporter);
void sw_reporter_end(sw_reporter *reporter);

#endif
