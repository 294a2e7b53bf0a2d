/* Reads and checks what the caller filled in. */
#ifndef SW_CHECK_H
#define SW_CHECK_H

#include "options/field.h"
#include "platform/memory.h"

#include <swdft.h>

/* Each struct's size in the first release, which no caller's is below. */
#define SW_SIZE_THROUGH(type, field) (offsetof(type, field) + sizeof(((type *)0)->field))
#define SW_FIRST_DESC SW_SIZE_THROUGH(swdft_desc, feature_count)
#define SW_FIRST_FEATURE (offsetof(swdft_feature, weights) + sizeof(void *))
#define SW_FIRST_RULE SW_SIZE_THROUGH(swdft_rule, sigma)
#define SW_FIRST_SYNTHESIS (offsetof(swdft_synthesis, weights) + SWDFT_MAX_RANK * sizeof(void *))
#define SW_FIRST_JOB SW_SIZE_THROUGH(swdft_job, user)
#define SW_FIRST_LOSSES SW_SIZE_THROUGH(swdft_losses, weak_samples)
#define SW_FIRST_LAYOUT SW_SIZE_THROUGH(swdft_layout, workers)

swdft_status sw_check_size(size_t given, size_t first, const char *name);

/* Copies a struct that starts with its size. Fields that an older caller lacks become zero, and
 * those that only a newer caller has must be zero. */
swdft_status sw_read_struct(void *own, size_t size, size_t first, const void *given,
                            const char *name);

/* Refuses a null pointer, or one that is not aligned for its type's scalar. */
swdft_status sw_check_buffer(const void *buffer, swdft_type type, const char *name);

/* Holds each field that the struct uses to its enumeration or its limits. A message starts with
 * `name`. */
swdft_status sw_check_fields(const sw_fields *fields, const void *owner, size_t rank,
                             const char *name);

/* The parameter and the weights of a taper that is known to exist. */
swdft_status sw_check_taper(const swdft_desc *desc, size_t axis);

/* Checks a description that sw_read_struct copied, and points it at a copy of its features. */
swdft_status sw_check_desc(swdft_desc *desc, sw_arena *arena);

#endif
