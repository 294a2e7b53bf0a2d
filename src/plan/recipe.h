/* Chooses the steps of a pass with a fixed cost model. The choice depends on the axis's options,
 * the lanes and the instruction set, and never on the array's length or the machine's caches, so
 * that any piece of an array gets the same bits as the whole. */
#ifndef SW_RECIPE_H
#define SW_RECIPE_H

#include "engine/pass.h"
#include "plan/spectrum.h"

/* Two FFTs, and the three products of Bluestein's algorithm around them. */
#define SW_MAX_STEPS (2 * SW_MAX_SHARED + 3)

typedef enum sw_form {
    SW_FORM_TREE,
    SW_FORM_SCAN,
    SW_FORM_FFT,
    SW_FORM_MATRIX,
    SW_FORM_BLUESTEIN,
    SW_FORM_COPY
} sw_form;

/* Steps without their tables. */
typedef struct sw_recipe {
    sw_form form;
    size_t count;
    sw_step steps[SW_MAX_STEPS];
    size_t spans[SW_MAX_STEPS];
    double steady, restart;
} sw_recipe;

/* Why an axis cannot take a forced method, or null if it can. */
const char *sw_method_obstacle(const sw_spectrum *spectrum, swdft_method method);

/* `pass` gives the kernels, lanes, hop and orientation, and whether the samples are real. */
void sw_recipe_choose(sw_recipe *best, const sw_spectrum *spectrum, const sw_pass *pass);

#endif
