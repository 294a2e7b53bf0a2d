/* The spectrum of a solo window: see run/solo.h. */
#ifndef SW_SPECTRA_SOLO_H
#define SW_SPECTRA_SOLO_H

#include "run/solo.h"

bool sw_spectra_open_solo(sw_solo *solo, sw_arena *arena);
void sw_spectra_solo(sw_solo *solo, const char *samples, size_t done, char *result);

/* The same for powers on bundles, which take packed lines. */
bool sw_powers_open_solo(sw_solo *solo, sw_arena *arena);
void sw_powers_solo(sw_solo *solo, const char *lines, size_t done, char *result);

#endif
