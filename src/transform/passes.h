/* Builds the transforms of a program, whose kernels, rank and source are known. */
#ifndef SW_TRANSFORM_PASSES_H
#define SW_TRANSFORM_PASSES_H

#include "pass/dft.h"
#include "transform/program.h"

typedef struct sw_transform_request {
    sw_dft *dfts; /* by axis */
    bool position_lanes;
    bool time_pass; /* axis 0 gets a pass even if it is a batch axis */
    bool separate;  /* all early passes take separate windows */
    bool adjoint;
    double scale;
    /* Null, or for each axis null or a flag for each bin that is needed. If fewer bins are cheaper,
     * that axis of `spectra` is narrowed to them. */
    bool *const *wanted;
} sw_transform_request;

/* These are false if memory runs out. */
bool sw_transform_build(sw_program *program, const sw_transform_request *request, sw_arena *arena);

/* The two halves of that: the axes that have passes, and then any transform along them. */
void sw_transform_axes(sw_program *program, const sw_transform_request *request);
bool sw_transform_passes(const sw_program *program, sw_transform *transform,
                         const sw_transform_request *request, sw_arena *arena);

/* The same axis with only the bin of frequency 0, for a program on position lanes or not. */
sw_dft sw_dft_of_sums(const sw_dft *dft, bool position_lanes);

#endif
