/* Takes the place of wav_writer.c in a build without libsndfile. */
#include "formats/codecs.h"
#include "wav_writer.h"

int cli_wav_open(cli_output *output, const char *path, const cli_recording *recording,
                 cli_error *error)
{
    (void)output, (void)path, (void)recording;
    return cli_no_codec(error, "sndfile");
}

int cli_wav_write(const cli_output *output, const cli_recording *recording, const void *values,
                  cli_wav_faults *faults, cli_error *error)
{
    (void)output, (void)recording, (void)values, (void)faults;
    return cli_no_codec(error, "sndfile");
}
