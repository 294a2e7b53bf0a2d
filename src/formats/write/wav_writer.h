/* A recording as a WAV file. */
#ifndef SWDFT_CLI_WAV_WRITER_H
#define SWDFT_CLI_WAV_WRITER_H

#include "output.h"
#include "recording.h"

/* Samples that the file does not hold as a player needs them. */
typedef struct cli_wav_faults {
    size_t loud;    /* beyond full scale: integers are clipped, and floats kept */
    size_t missing; /* not finite, and written as silence */
} cli_wav_faults;

/* As cli_output_open, but fails in a build that cannot write WAV. */
int cli_wav_open(cli_output *output, const char *path, const cli_recording *recording,
                 cli_error *error);

/* `values` is the whole result. Adds to *faults. */
int cli_wav_write(const cli_output *output, const cli_recording *recording, const void *values,
                  cli_wav_faults *faults, cli_error *error);

#endif
