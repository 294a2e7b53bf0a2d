/* Maps a worker's space: where each buffer of a program lies. */
#ifndef SW_RUN_SPACE_H
#define SW_RUN_SPACE_H

#include "transform/program.h"

/* The next buffer of the space. The second is for those that grow with the tile. */
sw_buffer sw_space_take(sw_program *program, size_t bytes);
sw_buffer sw_space_take_for_tile(sw_program *program, size_t bytes);

/* The samples and stages of one transform, in tiles with these sides. */
void sw_space_feed(sw_program *program, sw_transform *transform, const size_t *sides);

/* For the transforms that the executor feeds, in tiles with these sides: samples, stages, and
 * the moments of `windows` at a time. */
void sw_space_stages(sw_program *program, const size_t *sides, size_t windows);

/* A transform's states and scratch. Its last pass gets states for `runs` at a time. */
void sw_space_states(sw_program *program, sw_transform *transform, size_t runs);

/* For counting the missing samples of so many windows at a time. */
void sw_space_holes(sw_program *program, size_t windows);

/* Those three, and all else that the driver of rows needs. */
void sw_space_sweeps(sw_program *program, const size_t *sides);

/* Has the operation lay out the space afresh, for program->tile. */
void sw_space_map(sw_program *program);

/* What one worker's space should stay within, beside the memory that its operation shares. */
size_t sw_space_budget(const sw_program *program);

/* See sw_guard. Programs that take turns at one space call this at each turn. */
void sw_space_guard(const sw_program *program, char *space);

#endif
