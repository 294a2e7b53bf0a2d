/* The consumer of whole spectra, which have bins in the lanes. */
#ifndef SW_SPECTRA_SPECTRA_H
#define SW_SPECTRA_SPECTRA_H

#include "transform/feed.h"

#define SW_MAX_GROUP 16

/* Changes `count` spectra in place. Their windows' moments are at hand if the program has a trend.
 */
typedef void sw_edit(const sw_program *program, char *spectra, const char *moments, size_t count);

/* In the order that they may run in. */
sw_edit sw_subtract_trend, sw_clear_dc, sw_turn, sw_convert, sw_halve_ends;

typedef struct sw_spectra {
    size_t bins, bytes; /* of a spectrum */
    sw_edit *edits[5];
    size_t edit_count;
    size_t dc;           /* for sw_clear_dc: the bin */
    const void *turns;   /* for sw_turn: a factor for each bin */
    swdft_output output; /* for sw_convert */
    size_t doubled_grid; /* for sw_halve_ends: that of the one-sided axis, whose ends are DC and
                            Nyquist */
} sw_spectra;

/* Takes neighbouring columns of `rows` windows down together, a batch at a time. False if the
 * execution has been stopped. */
bool sw_spectra_consume(sw_worker *worker, const sw_feed *feeds, const size_t *corner, size_t rows,
                        size_t columns);

#endif
