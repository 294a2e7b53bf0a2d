/* Which instruction sets this process may use. */
#ifndef SW_CPU_H
#define SW_CPU_H

#include <stdbool.h>

typedef enum sw_isa { SW_ISA_BASELINE, SW_ISA_AVX2, SW_ISA_AVX512, SW_ISA_COUNT } sw_isa;

const char *sw_isa_name(sw_isa isa);
bool sw_isa_supported(sw_isa isa);

/* The set that SWDFT_ISA names, or else the widest one. False if the variable names none that is
 * supported. */
bool sw_isa_choose(sw_isa *isa);

#endif
