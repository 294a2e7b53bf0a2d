/* Finds the delay between two sensors, one of which drops samples, and checks it. */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <swdft.h>

enum { RATE = 1000, LENGTH = 10000, WINDOW = 250, BINS = WINDOW / 2 + 1, BIN = 10 };

static const double pi = 3.14159265358979323846;
static const double hertz = (double)BIN * RATE / WINDOW, delay = 0.002;

static swdft_status cross_spectrum(const double *x, const double *y, swdft_missing missing,
                                   double complex *csd, swdft_losses *losses)
{
    const swdft_desc desc = {
        .size = sizeof desc,
        .rank = 1,
        .shape = {LENGTH},
        .type = SWDFT_FLOAT64,
        .window = {WINDOW},
        .hop = {WINDOW / 2},
        .taper = {SWDFT_TAPER_HANN},
        .onesided = 1,
        .missing = missing,
    };
    const swdft_job job = {.size = sizeof job, .out = csd, .second = y, .losses = losses};
    swdft_plan *plan;
    swdft_status status = swdft_plan_cross(&plan, &desc, SWDFT_CROSS_CSD, 0);
    if (status == SWDFT_OK)
        status = swdft_run(plan, x, &job);
    swdft_plan_destroy(plan);
    if (status == SWDFT_OK)
        printf("%zu of %zu windows were left out\n", losses->omitted_windows, losses->windows);
    return status;
}

int main(void)
{
    static double x[LENGTH], y[LENGTH];
    for (int i = 0; i < LENGTH; i++) {
        const double time = (double)i / RATE;
        x[i] = sin(2 * pi * hertz * time);
        y[i] = i % 97 ? sin(2 * pi * hertz * (time - delay)) : (double)NAN;
    }

    double complex csd[BINS];
    swdft_losses losses = {.size = sizeof losses};
    swdft_status status = cross_spectrum(x, y, SWDFT_MISSING_OMIT, csd, &losses);
    if (status == SWDFT_OK && losses.omitted_windows > losses.windows / 10)
        status = cross_spectrum(x, y, SWDFT_MISSING_ZERO, csd, &losses);
    if (status != SWDFT_OK) {
        fprintf(stderr, "%s\n", swdft_last_error());
        return 1;
    }

    /* A delay turns the phase of conj(X) Y back by that many periods. */
    const double found = -carg(csd[BIN]) / (2 * pi * hertz);
    printf("the second sensor is %.3f ms late\n", 1000 * found);
    return !(fabs(found - delay) < 0.01 * delay);
}
