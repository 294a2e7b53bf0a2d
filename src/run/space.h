/* Maps a worker's space: where each buffer of a program lies. */
#ifndef SW_RUN_SPACE_H
#define SW_RUN_SPACE_H

#include "transform/program.h"

/* Only the buffers that grow with program->tile. Returns their bytes. */
size_t sw_space_for_tile(sw_program *program);

void sw_space_map(sw_program *program);

/* Parts of those, for one transform. The last pass gets states for `runs` at a time. */
void sw_space_stages(const sw_program *program, sw_transform *transform, size_t *end);
void sw_space_states(const sw_program *program, sw_transform *transform, size_t runs, size_t *end);

#endif
