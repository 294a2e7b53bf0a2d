/* Two choices that settle the bits of an inverse or a filter, and so look only at its windows:
 * whether they are lone, and the blocks of any scan. Their DFTs are by axis. */
#ifndef SW_SYNTHESIS_CHOICES_H
#define SW_SYNTHESIS_CHOICES_H

#include "pass/dft.h"
#include "transform/program.h"

/* For sw_transform_request.held. */
size_t sw_synthesis_held(const sw_program *program, const sw_dft *synthesis, bool filters);

/* Once the program has its axes and its width. */
void sw_synthesis_limit_scans(const sw_program *program, sw_dft *analysis, sw_dft *synthesis);

/* Taps leave a rounding error that does not shrink with v. Near the unpadded end of a taper that
 * falls to 0, the division by v w would magnify it far more than an inverse FFT's. */
bool sw_inverse_shuns_taps(const sw_dft *v);

#endif
