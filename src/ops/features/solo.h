/* The features of a solo window: see run/solo.h. Its totals are those of a sweep of one bundle. */
#ifndef SW_FEATURES_SOLO_H
#define SW_FEATURES_SOLO_H

#include "run/solo.h"

bool sw_features_open_solo(sw_solo *solo, sw_arena *arena);
void sw_features_solo(sw_solo *solo, const char *samples, size_t done, char *result);

#endif
