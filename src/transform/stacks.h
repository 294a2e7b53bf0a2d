/* In a batch of tiny items, a column along the last pass has a window or two, and starting it costs
 * more than they do. A stacked program has its columns along a batch axis instead. The windows at
 * one position of many items are loaded one after another, and each pass takes them all at once, as
 * separate windows. Its steps stay the same, and so do the bits. */
#ifndef SW_TRANSFORM_STACKS_H
#define SW_TRANSFORM_STACKS_H

#include "transform/feed.h"

/* Stacks a program of whole spectra if that saves work. It has all its transforms, and no bursts.
 */
void sw_stacks_choose(sw_program *program);

/* The most windows in a stack. */
size_t sw_stack_height(const sw_program *program);

/* Of the input of pass p, for a stack of so many windows. */
size_t sw_stack_bytes(const sw_program *program, const sw_transform *transform, size_t p,
                      size_t windows);

/* As sw_feed_tile, for a tile that is one column. */
void sw_feed_stack(const sw_worker *worker, const sw_transform *transform, const sw_box *tile,
                   sw_feed *feed);

#endif
