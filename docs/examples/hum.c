/* Removes mains hum from a signal as it arrives, and checks what is left. */
#include <math.h>
#include <stdio.h>
#include <swdft.h>

enum { RATE = 1000, LENGTH = 4000, BLOCK = 10, WINDOW = 200, BINS = WINDOW / 2 + 1, HUM = 50 };

static double tone(double hertz, size_t sample)
{
    return sin(2 * 3.14159265358979323846 * hertz * (double)sample / RATE);
}

typedef struct tally {
    size_t samples;
    double worst;
} tally;

/* Near the ends, windows also hold padding, in which the hum is not a pure tone. */
static int receive(void *user, const swdft_batch *batch)
{
    tally *seen = user;
    const double *clean = batch->values;
    for (size_t i = 0; i < batch->count; i++) {
        const size_t sample = batch->positions[i];
        if (sample >= WINDOW && sample < LENGTH - WINDOW)
            seen->worst = fmax(seen->worst, fabs(clean[i] - tone(123, sample)));
    }
    seen->samples += batch->count;
    return 0;
}

int main(void)
{
    /* Bin k is at k * RATE / WINDOW hertz, and a Hann taper spreads a tone over three bins. */
    double gain[BINS];
    for (int k = 0; k < BINS; k++)
        gain[k] = fabs(k - (double)HUM * WINDOW / RATE) > 1;

    const swdft_desc desc = {
        .size = sizeof desc,
        .rank = 1,
        .type = SWDFT_FLOAT64,
        .window = {WINDOW},
        .hop = {WINDOW / 4},
        .taper = {SWDFT_TAPER_HANN},
        .pad = {SWDFT_PAD_REFLECT},
        .onesided = 1,
    };
    const swdft_rule rule = {.size = sizeof rule, .kind = SWDFT_RULE_GAIN, .gain = gain};
    tally seen = {0};
    const swdft_job job = {.size = sizeof job, .visit = receive, .user = &seen};
    swdft_stream *stream;
    swdft_status status = swdft_stream_create_filter(&stream, &desc, &rule, NULL, &job);
    for (size_t first = 0; status == SWDFT_OK && first < LENGTH; first += BLOCK) {
        double block[BLOCK];
        for (size_t i = 0; i < BLOCK; i++)
            block[i] = tone(123, first + i) + 5 * tone(HUM, first + i);
        status = swdft_stream_push(stream, block, BLOCK);
    }
    if (status == SWDFT_OK)
        status = swdft_stream_flush(stream);
    swdft_stream_destroy(stream);
    if (status != SWDFT_OK) {
        fprintf(stderr, "%s\n", swdft_last_error());
        return 1;
    }

    printf("%zu samples came back; the hum of 5 left an error of %.1g\n", seen.samples, seen.worst);
    return !(seen.samples == LENGTH && seen.worst < 1e-3);
}
