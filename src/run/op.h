/* An operation is what becomes of the spectra: they are stored, reduced, averaged or turned back
 * into samples. Each fills in one of these tables, and nothing else knows which it is. */
#ifndef SW_RUN_OP_H
#define SW_RUN_OP_H

#include "pass/dft.h"
#include "platform/text.h"
#include "run/execution.h"

typedef struct sw_op sw_op;
struct sw_solo;

/* What a plan is for, besides its description. */
typedef struct sw_purpose {
    const sw_op *op;
    bool stream;
    size_t kept;                      /* axes, of an average */
    const swdft_rule *rule;           /* of a filter */
    const swdft_synthesis *synthesis; /* or null */
    swdft_cross cross;                /* of an average of two inputs */
} sw_purpose;

/* All that an operation plans from. It has passed its checks. */
typedef struct sw_problem {
    const swdft_desc *desc; /* whose features have their full size */
    const sw_purpose *purpose;
    const sw_dft *asked;  /* by axis */
    double scale;         /* what the norm or the scaling multiplies a spectrum by */
    sw_arena *arena;      /* for the program's tables */
    size_t empty_feature; /* SIZE_MAX, or the feature that failed the plan for want of bins */
} sw_problem;

/* Neighbouring columns of a tile: `count` positions along the last pass's axis from `corner`, and
 * `abreast` along the program's abreast_axis. */
typedef struct sw_columns {
    const sw_feed *feeds; /* by transform */
    const size_t *corner;
    size_t count, abreast;
} sw_columns;

/* Entries that are marked optional may be null. */
struct sw_op {
    const char *name, *region_unit; /* for messages */
    /* A task also computes the windows around it, so large tiles matter more than their bursts. */
    bool task_has_halo;
    bool overflows_to_nan; /* and not to infinity, where a result is too large for its precision */

    /* ---- Planning, in this order ---- */

    /* Optional. The layout and the program come with the result of whole spectra, and this changes
     * what differs. It allocates nothing, and sizes saturate. */
    void (*measure)(sw_program *program, const sw_problem *problem, swdft_layout *layout);
    /* Adds the transforms, sets program->own and calls sw_tiling_choose. False on failure: see
     * problem->arena->failed_bytes and problem->empty_feature. */
    bool (*plan)(sw_program *program, sw_problem *problem);
    /* For the tiler: whether position lanes may lie along an axis; optional, for any. */
    bool (*may_fold)(const sw_program *program, size_t axis);
    /* The sides between which program->tile may grow. */
    void (*limit_tile)(const sw_program *program, size_t *least, size_t *most);
    /* Takes all its buffers in the worker's space, for program->tile. */
    void (*reserve)(sw_program *program);
    /* Per window, with that tile and space. Infinite if they are too large. */
    double (*tile_work)(const sw_program *program);
    /* The result in words, as in "57x57 positions of 8x8". */
    void (*describe)(const sw_program *program, const swdft_layout *layout, sw_text *text);

    /* ---- Running, in this order ---- */

    double (*work)(const sw_program *program, const sw_box *region);
    /* Optional: memory that all workers of an execution share. */
    size_t (*shared_bytes)(const sw_program *program, size_t workers);
    /* Optional: runs on the calling thread, before any task. */
    void (*begin)(sw_execution *execution);
    /* Optional: sets the tasks' sides and rounds. Otherwise each worker has a box of its own. */
    void (*cut)(const sw_execution *execution, sw_cut *cut);
    /* Optional: looks at worker->task first. False leaves all its windows to `redo`. */
    bool (*screen)(sw_worker *worker);
    /* Computes worker->task. sw_tiles_run does that by way of `columns`. */
    void (*task)(sw_worker *worker);
    /* False if the execution has been stopped. */
    bool (*columns)(sw_worker *worker, const sw_columns *columns);
    /* Computes the windows that `screen` or `task` have marked. It goes with `screen`. */
    void (*redo)(sw_worker *worker);
    /* Optional: runs on the calling thread after each round, whose tasks are numbered from `first`.
     */
    void (*merge)(sw_execution *execution, size_t first, size_t count);

    /* ---- For the stream of a signal, if it has streams: see run/solo.h ---- */

    bool solo_takes_lines; /* it is for a stream of short lines instead */
    /* Sets solo->own, most and bytes, if the program can go solo. False if memory runs out. */
    bool (*open_solo)(struct sw_solo *solo, sw_arena *arena);
    /* Computes the window that follows `done` others, or marks it. Any moments are at hand. */
    void (*solo)(struct sw_solo *solo, const char *samples, size_t done, char *result);
};

#endif
