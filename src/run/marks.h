/* Some rare windows cannot be computed well in the plain way. An operation marks them with the rung
 * of a ladder, the sink holds them back, and ops/redo/ does them again after the task. A window's
 * own samples decide its rung, so its bits do not depend on its neighbours. */
#ifndef SW_RUN_MARKS_H
#define SW_RUN_MARKS_H

#include "transform/program.h"

typedef enum sw_rung {
    SW_RUNG_PLAIN,
    SW_RUNG_LOUDER,  /* its samples times a large power of two, since its powers are too faint */
    SW_RUNG_QUIETER, /* times a small one, since they are too loud */
    SW_GAINS,        /* each source has one of those three: see sw_rung_of_source */
    /* By the program's twin, since its offset dwarfs its variation. */
    SW_RUNG_DOUBLE = SW_GAINS * SW_GAINS,
    SW_RUNGS
} sw_rung;

static inline sw_rung sw_rung_of_both(sw_rung first, sw_rung second)
{
    return (sw_rung)(first + SW_GAINS * second);
}

/* Plain, louder or quieter. */
static inline sw_rung sw_rung_of_source(sw_rung rung, size_t source)
{
    return (sw_rung)((source ? rung / SW_GAINS : rung) % SW_GAINS);
}

/* A mark is a byte: this at first, or SW_MARK of a rung, or that once the window is finished. */
#define SW_UNMARKED 0
#define SW_MARK(rung) (1 + (rung))
#define SW_FINISHED SW_MARK(SW_RUNGS)

/* Of a worker's task. An attempt is one run of the task, or of a part of it, on one rung. */
typedef struct sw_marks {
    sw_rung rung;            /* of the attempt in hand */
    unsigned char due;       /* the mark of the windows that it is for */
    unsigned pending, tried; /* masks of rungs */
    size_t count;            /* windows marked so far */
    sw_rung guess;           /* to start the next task on */
    int raised;              /* floating-point exceptions from before the attempt */

    /* Unless `by_window`, the whole task has one mark and there are no bytes. A folded task has
     * `own` positions in each lane, and the lanes are `apart`. Their bytes lie side by side. */
    bool by_window;
    sw_grid bytes;
    size_t axis, own, apart;
} sw_marks;

/* At the start of a task. */
static inline void sw_marks_clear(sw_marks *marks, sw_rung first)
{
    marks->rung = first;
    marks->due = SW_UNMARKED;
    marks->pending = marks->tried = 0;
    marks->count = 0;
    marks->raised = 0;
    marks->by_window = false;
}

/* What the rung of a source multiplies its samples by. */
static inline double sw_rung_gain(const sw_program *program, sw_rung rung)
{
    return rung == SW_RUNG_LOUDER    ? program->louder
           : rung == SW_RUNG_QUIETER ? program->quieter
                                     : 1;
}

/* The position must lie in the task. */
static inline unsigned char *sw_mark_of(const sw_marks *marks, size_t rank, const size_t *position)
{
    assert(marks->by_window && position[marks->axis] >= marks->bytes.first[marks->axis]);
    const size_t lane = (position[marks->axis] - marks->bytes.first[marks->axis]) / marks->apart;
    return (unsigned char *)sw_grid_at(&marks->bytes, rank, position) -
           lane * (marks->apart - marks->own) * marks->bytes.stride[marks->axis];
}

#endif
