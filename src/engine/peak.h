/* The strongest bin of a spectrum, and the tone between bins that would explain it. */
#ifndef SW_PEAK_H
#define SW_PEAK_H

#include "engine/features.h"

typedef struct sw_peak {
    size_t bin[SWDFT_MAX_RANK];
    double frequency[SWDFT_MAX_RANK];
    double power;
    double re, im;
    double turn; /* radians that refinement adds to the phase of re + i im */
} sw_peak;

void sw_peak_find(const sw_features *features, const void *spectrum, const void *candidates,
                  sw_peak *peak);
void sw_peak_refine(const sw_features *features, const void *spectrum, sw_peak *peak);

#endif
