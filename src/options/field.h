/* How this folder's tables declare the fields of a public struct, and access to a field by its row.
 *
 * The tables are compiled into each file that uses them, so that no library has to export them.
 * Rows are therefore told apart by their offsets, and never by their addresses. */
#ifndef SW_OPTIONS_FIELD_H
#define SW_OPTIONS_FIELD_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <swdft.h>

#define SW_ROW_COUNT(rows) (sizeof(rows) / sizeof *(rows))
#define SW_ROWS(rows_) .rows = (rows_), .count = SW_ROW_COUNT(rows_)

/* The enumerators of one enumeration. Rows are indexed by enumerator, and start with its name. */
typedef struct sw_choices {
    const void *rows;
    size_t count, row_bytes;
    const char *alias; /* SciPy's name for the enumerator `aliased`; or null */
    int aliased;
} sw_choices;

#define SW_CHOICES(rows_) SW_ROWS(rows_), .row_bytes = sizeof *(rows_)

static inline const char *sw_choice_name(const sw_choices *choices, size_t choice)
{
    return *(const char *const *)((const char *)choices->rows + choice * choices->row_bytes);
}

/* Both are allowed, so DBL_MAX stands for any finite number. NaN is never within limits. */
typedef struct sw_limits {
    double least, most;
} sw_limits;

static inline bool sw_limits_hold(sw_limits limits, double value)
{
    return value >= limits.least && value <= limits.most;
}

typedef enum sw_field_type {
    SW_FIELD_SWITCH, /* int */
    SW_FIELD_CHOICE, /* an enumeration */
    SW_FIELD_COUNT,  /* size_t */
    SW_FIELD_REAL,   /* double */
    SW_FIELD_LIST,   /* const double * */
    SW_FIELD_FRAME   /* no option: it tells the size or the place of something else */
} sw_field_type;

typedef enum sw_list_length {
    SW_LIST_COUNTED,    /* its partner is the length */
    SW_LIST_PER_SAMPLE, /* of the window along its axis */
    SW_LIST_PER_BIN     /* its partner, if it has one, is a switch that makes it complex */
} sw_list_length;

/* A set of features, of rules or of tapers. */
#define SW_KIND(enumerator) (UINT64_C(1) << (enumerator))

typedef struct sw_field {
    const char *name;
    size_t offset, bytes; /* the bytes are those of one axis */
    uint64_t kinds;       /* the features, rules or tapers that use it; 0: all */
    sw_choices choices;   /* of a CHOICE */
    sw_limits limits;     /* of a REAL, unless its taper has them */
    size_t partner;       /* of a LIST: the offset of another field */
    sw_list_length length;
    sw_field_type type;
    bool per_axis;
    bool optional; /* of a REAL: 0 is no value, but asks for the default */
    bool local;    /* results do not depend on it */
} sw_field;

#define SW_FIELD(owner, member, type_)                                                             \
    .name = #member, .offset = offsetof(owner, member), .type = SW_FIELD_##type_,                  \
    .bytes = sizeof(__typeof__(((owner *)0)->member))
#define SW_AXIS_FIELD(owner, member, type_)                                                        \
    .name = #member, .offset = offsetof(owner, member), .type = SW_FIELD_##type_,                  \
    .bytes = sizeof(((owner *)0)->member) / SWDFT_MAX_RANK, .per_axis = true

/* All fields of a struct after `size`, in the struct's order. */
typedef struct sw_fields {
    const sw_field *rows;
    size_t count;
    size_t selector; /* the offset of the CHOICE that the rows' `kinds` are values of */
} sw_fields;

/* Some row must have this offset. */
static inline const sw_field *sw_field_at(const sw_fields *fields, size_t offset)
{
    const sw_field *field = fields->rows;
    while (field->offset != offset)
        field++;
    return field;
}

/* From the start of the struct. A field that is not per axis has its one value for any axis. */
static inline size_t sw_field_offset(const sw_field *field, size_t axis)
{
    return field->offset + (field->per_axis ? axis * field->bytes : 0);
}

typedef union sw_value {
    int number; /* a SWITCH or a CHOICE */
    size_t count;
    double real;
    const double *list;
} sw_value;

static inline sw_value sw_field_get(const sw_field *field, const void *owner, size_t axis)
{
    sw_value value = {.real = 0};
    memcpy(&value, (const char *)owner + sw_field_offset(field, axis), field->bytes);
    return value;
}

static inline void sw_field_set(const sw_field *field, void *owner, size_t axis, sw_value value)
{
    memcpy((char *)owner + sw_field_offset(field, axis), &value, field->bytes);
}

static inline bool sw_field_serves(const sw_field *field, int kind)
{
    return !field->kinds || field->kinds & SW_KIND(kind);
}

/* Whether the struct's kind, or its taper on this axis, uses the field. That must be valid. */
static inline bool sw_field_is_used(const sw_fields *fields, const sw_field *field,
                                    const void *owner, size_t axis)
{
    return !field->kinds ||
           sw_field_serves(field,
                           sw_field_get(sw_field_at(fields, fields->selector), owner, axis).number);
}

#endif
