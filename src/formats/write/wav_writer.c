#include "wav_writer.h"

#include <math.h>
#include <sndfile.h>
#include <stdint.h>

enum { BLOCK = 8192 }; /* values, which are several frames */

static size_t file_bytes(const cli_recording *recording)
{
    size_t size = recording->pcm.bits ? recording->pcm.bits / 8 : recording->wide ? 8 : 4;
    return recording->frames * recording->channels * size;
}

int cli_wav_open(cli_output *output, const char *path, const cli_recording *recording,
                 cli_error *error)
{
    return cli_output_open(output, path, file_bytes(recording), error);
}

static int format_of(const cli_recording *recording)
{
    static const int integers[] = {0, SF_FORMAT_PCM_U8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24,
                                   SF_FORMAT_PCM_32};
    const int floats = recording->wide ? SF_FORMAT_DOUBLE : SF_FORMAT_FLOAT;
    const bool large = file_bytes(recording) > UINT32_MAX - 65536; /* with room for the header */
    return (large ? SF_FORMAT_RF64 : SF_FORMAT_WAV) |
           (recording->pcm.bits ? integers[recording->pcm.bits / 8] : floats);
}

/* What libsndfile is to store for a value: for integers, one that is whole and in their range. */
static double level_of(const cli_pcm *pcm, double value, cli_wav_faults *faults)
{
    if (!isfinite(value)) {
        faults->missing++;
        return 0;
    }
    if (!pcm->bits) {
        faults->loud += fabs(value) > 1;
        return value;
    }
    const double top = ldexp(1, (int)pcm->bits - 1), level = rint(value - pcm->silence);
    faults->loud += level < -top || level >= top;
    return fmin(fmax(level, -top), top - 1);
}

static bool write_frames(SNDFILE *sound, const cli_recording *recording,
                         const unsigned char *values, cli_wav_faults *faults)
{
    const cli_scalar scalar = cli_scalar_of(recording->type);
    const size_t channels = recording->channels, frames = recording->frames;
    double block[BLOCK];
    sf_command(sound, SFC_SET_NORM_DOUBLE, NULL, SF_FALSE);
    sf_command(sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE); /* it holds the time of writing */
    for (size_t frame = 0; frame < frames;) {
        size_t used = 0;
        for (; frame < frames && used + channels <= BLOCK; frame++) {
            for (size_t c = 0; c < channels; c++) {
                size_t index = recording->interleaved ? frame * channels + c : c * frames + frame;
                block[used++] =
                    level_of(&recording->pcm,
                             cli_scalar_value(scalar, values + index * scalar.size), faults);
            }
        }
        if (sf_write_double(sound, block, (sf_count_t)used) != (sf_count_t)used)
            return false;
    }
    return true;
}

int cli_wav_write(const cli_output *output, const cli_recording *recording, const void *values,
                  cli_wav_faults *faults, cli_error *error)
{
    SF_INFO info = {.samplerate = recording->rate,
                    .channels = (int)recording->channels,
                    .format = format_of(recording)};
    SNDFILE *sound = sf_open_fd(output->fd, SFM_WRITE, &info, SF_FALSE);
    int code = CLI_OK, status;
    if (!sound || !write_frames(sound, recording, values, faults))
        code =
            cli_fail(error, CLI_FAILURE, "cannot write %s: %s", output->name, sf_strerror(sound));
    if (sound && (status = sf_close(sound)) && !code)
        code = cli_fail(error, CLI_FAILURE, "cannot write %s: %s", output->name,
                        sf_error_number(status));
    return code;
}
