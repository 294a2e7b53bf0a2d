/* Calls of the kernels that are not steps, to check and to time. */
#ifndef OTHER_CASES_H
#define OTHER_CASES_H

#include "kernels/kernels.h"

#define MOST_REALS 16 /* in a vector */

typedef struct other_call {
    unsigned variant;
    bool tidy;         /* of a typical size and with ordinary values, for timing */
    const void *entry; /* in the kernels' table */
    size_t count;
    bool divisible; /* into calls for some of the `count` items each */
    char *out, *in;
    union {
        sw_gather gather;
        sw_scatter scatter;
        sw_lookup lookup;
        sw_finish finish;
        sw_load load;
        sw_pieces pieces;
        sw_addition addition;
        struct {
            sw_block block, second;
            sw_terms terms;
            sw_block planes; /* of rings, or of powers */
            sw_moments moments;
            size_t offsets[SW_MOST_TERMS];
            size_t bins;
            double gains[SW_MOST_TERMS];
        };
        struct {
            sw_block out, in;
        } powers;
        struct {
            sw_rule rule;
            sw_block block;
            size_t bins;
        } apply;
        struct {
            size_t stride;
            unsigned lanes;
            double re, im;
        } keep;
        struct {
            uint32_t *places;
            size_t lane_stride;
        } unbundle;
        char *spectra[MOST_REALS];
        struct {
            sw_round_trip all;
            sw_step there, back;
            sw_rule rule;
        } trip;
        sw_overlap overlap;
        sw_runs runs;
        sw_summands summands;
        struct {
            sw_step step;
            sw_call call;
            sw_scan scan;
        } lone;
        sw_unweave unweave;
        sw_joining joining;
        sw_quotients quotients;
        sw_sizes sizes;
        sw_contest contest;
        sw_size_limits limits;
        struct {
            sw_refinement all;
            sw_peak_axis axes[3];
        } refinement;
        struct {
            sw_step step;
            sw_trees in;
            sw_block powers;
            sw_terms terms;
        } search;
    };
} other_call;

typedef struct other_family {
    const char *name;
    const char *const *variants; /* their names, and then null */
    /* In an open sandbox, for the call's variant. */
    void (*build)(other_call *c);
    void (*expect)(const other_call *c);
    /* Items `first` to `first + count - 1`, which are all of them unless the call is divisible. */
    void (*run)(const other_call *c, size_t first, size_t count, sw_probe *probe);
} other_family;

/* Null after the last. */
const other_family *other_family_at(size_t index);

#endif
