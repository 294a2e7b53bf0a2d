/* The early passes: all but the last. Pass p leaves its result in stage p, a grid with a row of
 * lanes for each position of the axes up to its own and each sample of the others. The samples of
 * the next pass vary fastest; a run of them is a column. */
#ifndef SW_TRANSFORM_STAGES_H
#define SW_TRANSFORM_STAGES_H

#include "transform/feed.h"

/* Turns the box's positions into packed samples, along the axes of the passes from `first` on and
 * before `end`. */
void sw_box_to_samples(sw_box *box, const sw_pass *passes, size_t first, size_t end);

/* Stage p over such a box, without its base. Returns its bytes. */
size_t sw_stage_shape(sw_grid *stage, const sw_program *program, const sw_transform *transform,
                      size_t p, const sw_box *box);

/* Between the samples of a stage. */
size_t sw_stage_pitch(const sw_pass *reader);

/* Where the windows of a first pass that is not also the last are separate, as they always are on
 * position lanes, a call can take those of several rows. A tile can be a single bundle wide. */
static inline bool sw_first_pass_takes_rows(const sw_program *program)
{
    return program->bundled && program->pass_count > 1 &&
           program->sources->axes[program->pass_axes[0]].separate;
}

/* For `count` samples of one row, from the packed indices `at`. */
sw_request sw_request_for(const sw_worker *worker, const sw_transform *transform, const size_t *at,
                          size_t count);

/* Fills `last`, the stage before the last pass, over a box that has samples along that pass's axis
 * and positions along the others. With earlier stages the box must fit a tile. It is left
 * unfinished if the execution is stopped. */
void sw_fill_stages(const sw_worker *worker, const sw_transform *transform, const sw_box *box,
                    const sw_grid *last);

/* Runs the early passes of a tile, or if there are none loads its samples. Unless `moved` is 0, the
 * tile is one column, and follows one of so many positions that the last stage still holds. */
void sw_feed_tile(const sw_worker *worker, const sw_transform *transform, const sw_box *tile,
                  size_t moved, sw_feed *feed);

#endif
