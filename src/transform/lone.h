/* Position lanes multiply the workspace by the width of a vector, and leave most of it empty where
 * windows are few. So a long window goes alone: it is a bundle of width 1, which is just a complex
 * number. Its passes are those of whole spectra, with its own bins in the lanes. */
#ifndef SW_TRANSFORM_LONE_H
#define SW_TRANSFORM_LONE_H

#include "transform/program.h"
#include "transform/request.h"

typedef enum sw_bundling {
    SW_BUNDLING_AUTO,
    SW_BUNDLING_LONE,
    SW_BUNDLING_WIDE,
    SW_BUNDLING_UNKNOWN
} sw_bundling;

/* What SWDFT_BUNDLES names. */
sw_bundling sw_bundling_asked(void);

/* The program's kernels, narrower ones, or those of lone windows. It looks at the windows and the
 * request, and never at the array's shape. */
const sw_kernels *sw_bundle_kernels(const sw_program *program, const sw_transform_request *request);

#endif
