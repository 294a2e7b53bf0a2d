/* In a batch of tiny items, a column along the last pass has a window or two, and starting it costs
 * more than they do. A stacked program has its columns along a batch axis instead. The windows at
 * one position of many items are loaded one after another, and each pass takes them all at once, as
 * separate windows. Its steps stay the same, and so do the bits. Position lanes lie along that axis
 * too. */
#ifndef SW_TRANSFORM_STACKS_H
#define SW_TRANSFORM_STACKS_H

#include "transform/feed.h"

/* The best of the axes from `low` up to `high` to stack along. If none will do, the last pass's. */
size_t sw_stack_axis(const sw_program *program, size_t low, size_t high);

/* These stack a program that has all its transforms, and no bursts. The first does so only if that
 * saves work and changes no bit. Otherwise it separates the windows of axes that have only one. */
void sw_stacks_choose(sw_program *program, size_t axis);
void sw_stacks_impose(sw_program *program, size_t axis);

/* The most windows in a stack, or the most bundles. */
size_t sw_stack_height(const sw_program *program);

/* Of the input of pass p, for a stack of so many windows. */
size_t sw_stack_bytes(const sw_program *program, const sw_transform *transform, size_t p,
                      size_t windows);

/* As sw_feed_tile, for a tile that is one column. */
void sw_feed_stack(const sw_worker *worker, const sw_transform *transform, const sw_box *tile,
                   sw_feed *feed);

#endif
