/* The fields of swdft_desc, and the names of their enumerators. */
#ifndef SW_OPTIONS_DESC_H
#define SW_OPTIONS_DESC_H

#include "options/tapers.h"

static const char *const sw_type_names[] = {"complex128", "complex64", "float64", "float32",
                                            "int8",       "uint8",     "int16",   "uint16",
                                            "int32",      "uint32"};
static const char *const sw_precision_names[] = {"auto", "single", "double"};
static const char *const sw_pad_names[] = {"none", "zero", "reflect", "edge", "wrap"};
static const char *const sw_detrend_names[] = {"none", "mean", "linear"};
static const char *const sw_missing_names[] = {"omit", "zero", "fill"};
static const char *const sw_norm_names[] = {"backward", "ortho", "forward"};
static const char *const sw_scaling_names[] = {"none", "density", "spectrum"};
static const char *const sw_phase_origin_names[] = {"first", "center"};
static const char *const sw_output_names[] = {"complex", "magnitude", "power", "db", "phase"};
static const char *const sw_method_names[] = {"auto", "tree", "scan", "direct"};
static const char *const sw_schedule_names[] = {"tiled", "whole"};

static const sw_field sw_desc_field_rows[] = {
    {SW_FIELD(swdft_desc, rank, FRAME)},
    {SW_AXIS_FIELD(swdft_desc, shape, COUNT)},
    {SW_AXIS_FIELD(swdft_desc, window, COUNT)},
    {SW_AXIS_FIELD(swdft_desc, hop, COUNT)},
    {SW_AXIS_FIELD(swdft_desc, nfft, COUNT)},
    {SW_AXIS_FIELD(swdft_desc, frequencies, LIST), .length = SW_LIST_COUNTED,
     .partner = offsetof(swdft_desc, frequency_count)},
    {SW_AXIS_FIELD(swdft_desc, frequency_count, FRAME)},
    {SW_AXIS_FIELD(swdft_desc, pad, CHOICE), .choices = {SW_CHOICES(sw_pad_names)}},
    {SW_AXIS_FIELD(swdft_desc, taper, CHOICE), SW_AS_TAPER},
    {SW_AXIS_FIELD(swdft_desc, sigma, REAL), SW_AS_SIGMA},
    {SW_AXIS_FIELD(swdft_desc, weights, LIST), SW_AS_WEIGHTS},
    {SW_AXIS_FIELD(swdft_desc, method, CHOICE), .choices = {SW_CHOICES(sw_method_names)}},
    {SW_AXIS_FIELD(swdft_desc, origin, COUNT)},
    {SW_FIELD(swdft_desc, strides, FRAME)},
    {SW_FIELD(swdft_desc, type, CHOICE), .choices = {SW_CHOICES(sw_type_names)}},
    {SW_FIELD(swdft_desc, precision, CHOICE), .choices = {SW_CHOICES(sw_precision_names)}},
    {SW_FIELD(swdft_desc, detrend, CHOICE),
     .choices = {SW_CHOICES(sw_detrend_names), .alias = "constant", .aliased = SWDFT_DETREND_MEAN}},
    {SW_FIELD(swdft_desc, norm, CHOICE), .choices = {SW_CHOICES(sw_norm_names)}},
    {SW_FIELD(swdft_desc, output, CHOICE), .choices = {SW_CHOICES(sw_output_names)}},
    {SW_FIELD(swdft_desc, schedule, CHOICE), .choices = {SW_CHOICES(sw_schedule_names)},
     .local = true},
    {SW_FIELD(swdft_desc, onesided, SWITCH)},
    {SW_FIELD(swdft_desc, shift, SWITCH)},
    {SW_FIELD(swdft_desc, threads, COUNT), .local = true},
    {SW_FIELD(swdft_desc, features, FRAME)},
    {SW_FIELD(swdft_desc, feature_count, FRAME)},
    /* Frequencies have to fit single precision. */
    {SW_AXIS_FIELD(swdft_desc, spacing, REAL), .limits = {1e-30, 1e30}, .optional = true},
    {SW_AXIS_FIELD(swdft_desc, taper_parameter, REAL), SW_AS_TAPER_PARAMETER},
    {SW_FIELD(swdft_desc, scaling, CHOICE), .choices = {SW_CHOICES(sw_scaling_names)}},
    {SW_FIELD(swdft_desc, phase_origin, CHOICE), .choices = {SW_CHOICES(sw_phase_origin_names)}},
    {SW_FIELD(swdft_desc, channel_axes, COUNT)},
    {SW_FIELD(swdft_desc, missing, CHOICE), .choices = {SW_CHOICES(sw_missing_names)}},
    {SW_FIELD(swdft_desc, cover_end, SWITCH)},
    {SW_FIELD(swdft_desc, min_coverage, REAL), .limits = {0, 1}, .optional = true},
};

enum { SW_DESC_FIELD_COUNT = SW_ROW_COUNT(sw_desc_field_rows) };

static const sw_fields sw_desc_fields = {SW_ROWS(sw_desc_field_rows),
                                         .selector = offsetof(swdft_desc, taper)};

#endif
