/* Watches woven fabric pass a line-scan camera, finds a flaw in the weave, and checks where. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <swdft.h>

enum { WIDTH = 256, LINES = 1000, WINDOW = 16, FLAW_LINE = 700, FLAW_COL = 90, FLAW_RADIUS = 10 };

/* Threads 4 pixels apart, but for a smooth patch. */
static void read_line(uint16_t *pixels, int line)
{
    static const int weave[4] = {400, 0, -400, 0};
    for (int col = 0; col < WIDTH; col++) {
        const int flawed = hypot(line - FLAW_LINE, col - FLAW_COL) < FLAW_RADIUS;
        pixels[col] = (uint16_t)(2000 + (flawed ? 0 : weave[line % 4] + weave[col % 4]));
    }
}

typedef struct flaw {
    int windows;
    double line_sum, col_sum;
} flaw;

/* A sound weave has a band power of 400^2 = 160000 under the forward norm. */
static int inspect(void *user, const swdft_batch *batch)
{
    flaw *found = user;
    const float *weave_power = batch->values;
    for (size_t i = 0; i < batch->count; i++)
        if (weave_power[i] < 40000) {
            found->windows++;
            found->line_sum += (double)batch->positions[2 * i] + WINDOW / 2.0;
            found->col_sum += (double)batch->positions[2 * i + 1] + WINDOW / 2.0;
        }
    return 0;
}

int main(void)
{
    const swdft_feature weave_band = {
        .size = sizeof weave_band,
        .kind = SWDFT_FEATURE_BAND_POWER,
        .min_frequency = 0.2,
        .max_frequency = 0.3,
    };
    const swdft_desc desc = {
        .size = sizeof desc,
        .rank = 2,
        .shape = {0, WIDTH}, /* the number of lines is not known */
        .type = SWDFT_UINT16,
        .precision = SWDFT_PRECISION_SINGLE,
        .window = {WINDOW, WINDOW},
        .norm = SWDFT_NORM_FORWARD,
        .features = &weave_band,
        .feature_count = 1,
    };
    flaw found = {0};
    int alarm_line = -1;
    swdft_stream *stream;
    swdft_status status = swdft_stream_create(&stream, &desc, inspect, &found);
    for (int line = 0; status == SWDFT_OK && line < LINES; line++) {
        uint16_t pixels[WIDTH];
        read_line(pixels, line);
        status = swdft_stream_push(stream, pixels, 1);
        if (found.windows > 0 && alarm_line < 0)
            alarm_line = line;
    }
    swdft_stream_destroy(stream);
    if (status != SWDFT_OK) {
        fprintf(stderr, "%s\n", swdft_last_error());
        return 1;
    }

    const double line = found.line_sum / found.windows, col = found.col_sum / found.windows;
    printf("alarm at line %d; flaw at line %.0f, column %.0f\n", alarm_line, line, col);
    const int in_time = abs(alarm_line - FLAW_LINE) < FLAW_RADIUS;
    return !(in_time && hypot(line - FLAW_LINE, col - FLAW_COL) < 2);
}
