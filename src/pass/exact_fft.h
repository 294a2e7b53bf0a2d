/* An FFT in long double, for tables that are themselves spectra. */
#ifndef SW_PASS_EXACT_FFT_H
#define SW_PASS_EXACT_FFT_H

#include "pass/roots.h"
#include "platform/memory.h"

/* In place, for n that is a power of two times 1, 3 or 5. Bin k is left at sw_exact_fft_place(k,
 * n). Its twiddles stay in the arena. False if memory runs out. */
bool sw_exact_fft(sw_exact *values, size_t n, sw_arena *arena);

size_t sw_exact_fft_place(size_t k, size_t n);

#endif
