/* A round of a live filter may have too few windows along a single pass to give each lane a block.
 * Then each lane takes a shorter stretch. The adjoint leaves every window's samples apart, without
 * their taper, and they are weighed and added here in the order that blocks would have had. The
 * unfinished sums are kept, so that the next round need not compute its halo. */
#ifndef SW_SYNTHESIS_STRETCHES_H
#define SW_SYNTHESIS_STRETCHES_H

#include "ops/synthesis/column.h"

/* The sums of one batch item's samples, from where window `next` starts. */
typedef struct sw_unfinished {
    size_t next;           /* 0 if there are none */
    char *block, *earlier; /* of the block that has that window, and of those before it */
} sw_unfinished;

typedef struct sw_stretches {
    size_t longest; /* in windows; 0 if the program cannot take stretches */
    sw_transform adjoint;
    char *taper, *ones; /* for each real of a window, and of a block */
    char *windows;      /* the samples of those of a column */
    char *block;        /* the sums of the block in hand, from its next window on */
    sw_unfinished *items;
    size_t item_count;
    bool gave_up; /* at a window that was left out, whose weight only blocks can sum */
    size_t bytes;
} sw_stretches;

/* For one worker. False if memory runs out. */
bool sw_stretches_open(sw_stretches *stretches, const sw_program *program, sw_arena *arena);

/* True if they are faster than blocks, for the padded samples from `first` up to `end`. */
bool sw_stretches_pay(const sw_stretches *stretches, const sw_program *program, size_t first,
                      size_t end);

/* True if the unfinished sums of a task's items start at its first sample. */
bool sw_stretches_resume(const sw_stretches *stretches, const sw_program *program,
                         const sw_box *task);

void sw_stretches_forget(sw_stretches *stretches);

/* Adds a column's samples, which `overlap` finds, to the sums where it starts. */
void sw_stretches_add(const sw_patch *patch, const sw_column *column, const sw_overlap *overlap);

#endif
