/* Builds the transforms of a program, whose kernels, rank and source are known. */
#ifndef SW_TRANSFORM_PASSES_H
#define SW_TRANSFORM_PASSES_H

#include "transform/program.h"
#include "transform/request.h"

/* Chooses the axes that have passes and the width of a bundle, for all of a program's transforms.
 */
void sw_transform_axes(sw_program *program, const sw_transform_request *request);

/* Appends a transform to the program's list: those that the executor feeds first, and then the
 * operation's own. Null if memory runs out. */
sw_transform *sw_transform_add(sw_program *program, const sw_transform_request *request,
                               sw_arena *arena);

/* Gives a second source, if there is one, the transforms that the first has. It is called again
 * whenever their passes have been rearranged. */
void sw_transforms_repeat(sw_program *program);

/* Lanes along an axis must be a multiple of this many positions apart: see sw_scan_period. */
size_t sw_lane_period(const sw_program *program, size_t axis);

/* Gives a stream's positions at one step along axis 0. That axis cannot be folded, so position
 * lanes lie along the one that leaves the fewest columns. In 1D there is none, and only lane 0 is
 * used. */
sw_lanes sw_slice_fold(const sw_program *program, sw_box *slice);

/* The same axis with only the bin of frequency 0, for a program on position lanes or not. */
sw_dft sw_dft_of_sums(const sw_dft *dft, bool position_lanes);

#endif
