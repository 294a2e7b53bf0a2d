/* One run of a program over a region, as the executor and its operation see it. */
#ifndef SW_RUN_EXECUTION_H
#define SW_RUN_EXECUTION_H

#include "platform/progress.h"
#include "run/marks.h"
#include "run/sink.h"
#include "transform/feed.h"

/* Tasks that do not depend on the workers: the region in boxes with these sides, in row-major
 * order. They are done in rounds of at most `round`. */
typedef struct sw_cut {
    size_t sides[SWDFT_MAX_RANK], round;
} sw_cut;

/* What a schedule has computed ahead of the tasks: the feeds of the first `count` transforms. The
 * region is then folded as a whole. */
typedef struct sw_given {
    sw_feed feeds[SW_MOST_FED];
    size_t count;
    sw_lanes lanes;
    sw_rung rung;         /* whose gain the samples had */
    atomic_int raised;    /* the floating-point exceptions on the way */
    atomic_bool bypassed; /* some task did not use them, and so left any states behind */
} sw_given;

/* What a worker takes at one time. */
typedef struct sw_task {
    sw_box box;
    size_t slot;           /* its number within the round, if the operation cuts the region */
    const sw_given *given; /* or null; if there is one, the box is folded */
} sw_task;

typedef struct sw_execution {
    const sw_program *program;
    const sw_source *sources;
    const swdft_job *job; /* or null */
    sw_box region;
    sw_sink sink;
    size_t workers;
    struct sw_workspace *workspace;
    void *shared; /* the operation's */
    sw_cut cut;
    sw_given given;
    sw_progress progress;
    size_t report_every;     /* see sw_reporter */
    const sw_source *inputs; /* see sw_worker; null stands for the sources */
    bool stands;             /* it is a stream's, and serves round after round */
    bool has_no_holes;       /* it is known that the region's windows lack no sample */
    sw_rung guess;           /* the first rung of each worker's first task */
    atomic_bool ordinary;    /* some task was not faint all through */
} sw_execution;

#endif
