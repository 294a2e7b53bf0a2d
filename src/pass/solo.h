/* Arranges a pass on position lanes for solo windows: see kernels/solo.h. */
#ifndef SW_PASS_SOLO_H
#define SW_PASS_SOLO_H

#include "pass/pass.h"

bool sw_pass_goes_solo(const sw_pass *pass);

/* For `real` samples, or complex ones. False if memory runs out. */
bool sw_solo_pass_open(sw_solo_pass *solo, const sw_pass *pass, bool real, sw_arena *arena);

#endif
