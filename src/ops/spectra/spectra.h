/* The tables of the operation on whole spectra. */
#ifndef SW_SPECTRA_SPECTRA_H
#define SW_SPECTRA_SPECTRA_H

#include "transform/program.h"

#define SW_MOST_ABREAST 16

/* Changes `count` spectra in place. Their windows' moments are at hand if the program has a trend.
 */
typedef void sw_edit(const sw_program *program, char *spectra, const char *moments, size_t count);

typedef struct sw_spectra {
    size_t bins, bytes; /* of a spectrum */
    sw_edit *edits[5];
    size_t edit_count;
    size_t dc;           /* for sw_clear_dc: the bin */
    const void *turns;   /* for sw_turn: a factor for each bin */
    swdft_output output; /* for sw_convert */
    size_t doubled_grid; /* for sw_halve_ends: that of the one-sided axis, whose ends are DC and
                            Nyquist */
    size_t spare_at;     /* if not 0, the values have room there for a second batch: see sw_defer */
    /* For powers on bundles: see powers.h. */
    const uint32_t *places; /* of the bins among the kept rows */
    sw_buffer results;
} sw_spectra;

#endif
