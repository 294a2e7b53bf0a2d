/* Counts the samples of an inverse that lie under too little of their windows. */
#ifndef SW_SYNTHESIS_WEAK_H
#define SW_SYNTHESIS_WEAK_H

#include "transform/program.h"

/* Those of a region whose denominator is under a hundredth of the least in the interior. */
size_t sw_weak_samples(const sw_program *program, const sw_box *region);

#endif
