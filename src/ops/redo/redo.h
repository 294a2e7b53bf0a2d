/* Does a task's marked windows again, more carefully: see run/marks.h. It serves any operation that
 * has sw_redo_screen and sw_redo in its table.
 *
 * Powers leave the floating-point range long before spectra do, so a window whose powers come out
 * very faint or very loud is done again with its samples times a power of two. And a program that
 * detrends in single precision has a twin in double, which takes turns with it at its space. */
#ifndef SW_REDO_REDO_H
#define SW_REDO_REDO_H

#include "transform/worker.h"

/* ---- Planning ---- */

/* For a program with all its transforms, whose powers may leave the range. */
void sw_redo_plan_gains(sw_program *program);

bool sw_redo_wants_twin(const sw_program *program, const swdft_desc *desc);

/* ---- Running ---- */

bool sw_redo_screen(sw_worker *worker);
void sw_redo(sw_worker *worker);

#endif
