/* Samples as a sound, at the depth of the input. */
#ifndef SWDFT_CLI_RECORDING_H
#define SWDFT_CLI_RECORDING_H

#include "formats/array.h"
#include "formats/result.h"

typedef struct cli_recording {
    size_t frames, channels;
    bool interleaved; /* time is the first of two axes */
    int rate;
    cli_pcm pcm;
    swdft_type type; /* of the values that are stored: float32 or float64 */
    bool wide;       /* floats are written with 64 bits */
} cli_recording;

/* For a result of samples whose `axis` is time, with this step; or refuses one that is no sound. */
int cli_recording_describe(cli_recording *recording, const cli_result *result, size_t axis,
                           cli_spacing step, const cli_array *input, cli_error *error);

#endif
