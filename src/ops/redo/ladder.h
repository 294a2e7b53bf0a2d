/* How an operation tells that a window, or a whole task, belongs on another rung. */
#ifndef SW_REDO_LADDER_H
#define SW_REDO_LADDER_H

#include "run/execution.h"

#include <fenv.h>
#include <math.h>

/* As exponents of two. Above `faint`, a power that is just not flat still has all its digits. */
typedef struct sw_range {
    int faint, loud;
} sw_range;

static inline sw_range sw_plain_range(const sw_program *program)
{
    return sw_is_single(program->kernels) ? (sw_range){-57, 112} : (sw_range){-866, 1008};
}

/* With the worker's gain in it. */
static inline sw_range sw_range_of(const sw_worker *worker)
{
    sw_range range = sw_plain_range(worker->program);
    range.faint += worker->gains[0] > 1 ? 2 * ilogb(worker->gains[0]) : 0;
    return range;
}

/* True if the attempt in hand may still pass windows on. A louder one gives back to the plain rung
 * those that prove not to be faint. A plain one passes on the faint and the loud, but only once.
 * Two sources always start on the plain rung, so they have nothing to give back. */
static inline bool sw_ladder_judges(const sw_worker *worker)
{
    const sw_marks *marks = worker->marks;
    return worker->program->rescales &&
           ((marks->rung == SW_RUNG_LOUDER && worker->program->source_count == 1) ||
            (marks->rung == SW_RUNG_PLAIN && !(marks->tried >> SW_RUNG_PLAIN & 1)));
}

/* FE_UNDERFLOW and FE_OVERFLOW, if the attempt has raised them so far. Without them, its zeros and
 * NaNs are those of the data, and another gain would give them again. The marks remember
 * them, for solo windows that share trees with earlier ones. */
static inline int sw_ladder_exceptions(const sw_worker *worker)
{
    return worker->marks->raised |= fetestexcept(FE_UNDERFLOW | FE_OVERFLOW);
}

/* Passes a window that is due in this attempt on to another rung. Where several windows make one
 * result, it marks the first and the last of them, so that the box around the marks has them all.
 */
void sw_ladder_mark(const sw_worker *worker, const size_t *position, sw_rung rung);

/* For a window that is the first of its result. */
static inline bool sw_ladder_is_due(const sw_worker *worker, const size_t *position)
{
    const sw_marks *marks = worker->marks;
    return !marks->by_window || *sw_mark_of(marks, worker->program->rank, position) == marks->due;
}

/* Passes on all windows of a task that has no other marks. */
void sw_ladder_mark_all(const sw_worker *worker, sw_rung rung);

/* A task's windows are one box, or if it is folded one for each lane. */
size_t sw_task_parts(const sw_program *program, const sw_task *task);
sw_box sw_task_part(const sw_program *program, const sw_task *task, size_t part);

#endif
