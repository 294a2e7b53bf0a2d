#include "recording.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum { MOST_CHANNELS = 1024 }; /* of libsndfile */

/* 0 unless the step is a time that gives a whole number of samples per second. */
static int rate_of(cli_spacing step)
{
    static const char *const units[] = {"s", "ms", "us", "ns"};
    double rate = *step.unit ? 0 : 1 / step.step;
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (strcmp(step.unit, units[i]) == 0)
            rate = pow(1000, (double)i) / step.step;
    return rate >= 1 && rate < INT_MAX && fabs(rate - round(rate)) < 1e-6 * rate ? (int)round(rate)
                                                                                 : 0;
}

static cli_pcm pcm_of(const cli_array *input)
{
    cli_scalar scalar = cli_scalar_of(input->type);
    if (input->sound || scalar.kind == 'f' || scalar.kind == 'c')
        return input->pcm;
    return (cli_pcm){8 * scalar.size, scalar.kind == 'u' ? ldexp(1, 8 * (int)scalar.size - 1) : 0};
}

int cli_recording_describe(cli_recording *recording, const cli_result *result, size_t axis,
                           cli_spacing step, const cli_array *input, cli_error *error)
{
    *recording = (cli_recording){.frames = result->shape[axis],
                                 .channels = result->rank == 2 ? result->shape[1 - axis] : 1,
                                 .interleaved = axis + 1 < result->rank,
                                 .rate = step.step > 0 ? rate_of(step) : 0,
                                 .pcm = pcm_of(input),
                                 .type = result->type,
                                 .wide = input->sound && input->type == SWDFT_FLOAT64};
    if (result->rank > 2 || recording->channels > MOST_CHANNELS)
        return cli_fail(error, CLI_USAGE,
                        "a WAV holds time and up to %d channels, but the result is %s: write .npy",
                        MOST_CHANNELS, cli_shape_words(result->rank, result->shape).text);
    if (!recording->rate)
        return cli_fail(
            error, CLI_USAGE,
            "a WAV needs a whole number of samples per second: give it, as in --rate 44100");
    return CLI_OK;
}
