/* The rules of a filter, and the fields of swdft_rule. */
#ifndef SW_OPTIONS_RULES_H
#define SW_OPTIONS_RULES_H

#include "options/field.h"

typedef struct sw_rule_row {
    const char *name;
    const char *usage; /* what to write after the name; null for a rule that has to be a function */
} sw_rule_row;

static const sw_rule_row sw_rule_rows[] = {
    [SWDFT_RULE_GAIN] = {"gain", "a file with one gain per bin, as in gain:lowpass.npy"},
    [SWDFT_RULE_THRESHOLD] = {"threshold", "the least magnitude to keep, as in threshold:90"},
    [SWDFT_RULE_SUBTRACT] = {"subtract",
                             "the noise power and the least gain, as in subtract:400:0.1"},
    [SWDFT_RULE_GOLDSTEIN] = {"goldstein", "the exponent, as in goldstein:0.5"},
    [SWDFT_RULE_DENOISE] =
        {"denoise", "a deviation above 0, as in denoise:25, or plain denoise to estimate it"},
    [SWDFT_RULE_EDIT] = {"edit", NULL},
};

#define SW_AMOUNT_OF(rule) .kinds = SW_KIND(SWDFT_RULE_##rule), .limits = {0, DBL_MAX}

static const sw_field sw_rule_field_rows[] = {
    {SW_FIELD(swdft_rule, kind, CHOICE), .choices = {SW_CHOICES(sw_rule_rows)}},
    {SW_FIELD(swdft_rule, complex_gain, SWITCH), .kinds = SW_KIND(SWDFT_RULE_GAIN)},
    {SW_FIELD(swdft_rule, gain, LIST), .kinds = SW_KIND(SWDFT_RULE_GAIN), .length = SW_LIST_PER_BIN,
     .partner = offsetof(swdft_rule, complex_gain)},
    {SW_FIELD(swdft_rule, threshold, REAL), SW_AMOUNT_OF(THRESHOLD)},
    {SW_FIELD(swdft_rule, noise_power, REAL), SW_AMOUNT_OF(SUBTRACT)},
    {SW_FIELD(swdft_rule, floor, REAL), SW_AMOUNT_OF(SUBTRACT)},
    {SW_FIELD(swdft_rule, alpha, REAL), SW_AMOUNT_OF(GOLDSTEIN)},
    {SW_FIELD(swdft_rule, sigma, REAL), SW_AMOUNT_OF(DENOISE), .optional = true},
    {SW_FIELD(swdft_rule, smooth, COUNT), .kinds = SW_KIND(SWDFT_RULE_GOLDSTEIN)},
    {SW_FIELD(swdft_rule, normalize, SWITCH), .kinds = SW_KIND(SWDFT_RULE_GOLDSTEIN)},
};

static const sw_fields sw_rule_fields = {SW_ROWS(sw_rule_field_rows),
                                         .selector = offsetof(swdft_rule, kind)};

/* In the program and in Python's tuples, these follow a rule's name, in the order of the struct.
 * Its other fields are set by name. */
static inline bool sw_rule_has_parameter(int kind, const sw_field *field)
{
    return (field->type == SW_FIELD_REAL || field->type == SW_FIELD_LIST) &&
           sw_field_serves(field, kind);
}

#endif
