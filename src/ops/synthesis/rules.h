/* The table of rules: how each gets its constants. options/rules.h has what users see of them, and
 * kernels/positions/rules.c their arithmetic. */
#ifndef SW_SYNTHESIS_RULES_H
#define SW_SYNTHESIS_RULES_H

#include "ops/synthesis/synthesis.h"
#include "run/op.h"

/* The spectra that a rule is to change. */
typedef struct sw_rule_setting {
    const sw_program *program;
    const sw_problem *problem;
    const sw_dft *computed; /* by axis */
} sw_rule_setting;

typedef struct sw_rule_type {
    bool calls_back;   /* with whole spectra, so that nothing is left to the kernels */
    bool takes_alphas; /* from a job */
    bool removes_mean; /* and puts it back, even without detrending */
    /* Optional. Fills in own->rule. False if memory runs out. */
    bool (*prepare)(const sw_rule_setting *setting, const swdft_rule *rule, sw_synthesis *own);
} sw_rule_type;

/* True if the rule changes a bin by what the window's other bins hold. */
static inline bool sw_rule_smooths(const swdft_rule *rule)
{
    return rule->kind == SWDFT_RULE_GOLDSTEIN && (rule->smooth > 1 || rule->normalize);
}

/* By swdft_rule_kind. */
extern const sw_rule_type sw_rule_types[];

/* Sets denoising for this deviation. `noise_power` is the power at which a bin is halved, for a
 * deviation of 1. */
void sw_rule_for_noise(sw_rule *rule, const sw_kernels *kernels, double noise_power, double sigma);

#endif
