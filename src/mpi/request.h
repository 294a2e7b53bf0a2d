/* What the caller asked for, in structs of this release's sizes, to plan parts of it from. */
#ifndef SWDFT_MPI_REQUEST_H
#define SWDFT_MPI_REQUEST_H

#include <stdbool.h>
#include <swdft.h>

/* A struct's size in its first release, which callers may have been compiled against. */
#define SIZE_THROUGH(type, field) (offsetof(type, field) + sizeof(((type *)0)->field))

enum { LARGEST_STRUCT = 16384 }; /* the core's limit, beyond which a size is taken to be unset */

/* Into a struct of `bytes`, from null or from one whose size is known to be sound. Both start with
 * their size. Fields that `from` lacks become zero. */
void swdft_mpi_copy_sized(void *to, size_t bytes, const void *from);

/* The same from a struct that nothing has checked yet, whose size must be at least `first`. */
swdft_status swdft_mpi_read_sized(void *to, size_t bytes, size_t first, const void *from,
                                  const char *name);

/* One of the features of a description that the planner has accepted. */
swdft_feature swdft_mpi_feature(const swdft_desc *desc, size_t index);

/* The caller's own structs, not yet checked. */
struct request {
    const swdft_desc *desc;
    const swdft_rule *rule;
    const swdft_synthesis *synthesis;
    bool filter, average;
    size_t kept;
    bool crosses; /* the average is of two inputs */
    swdft_cross cross;
};

struct problem {
    swdft_desc desc;
    swdft_rule rule;
    swdft_synthesis synthesis; /* its size is 0 if there is none */
    bool filter, average;
    size_t kept;
    bool crosses;
    swdft_cross cross;
    bool one_mean;   /* an average that keeps no axis, so that all ranks add to one result */
    bool has_second; /* its jobs have two inputs */
};

/* Has the planner judge the request, by planning the whole array. *whole is to be freed after a
 * failure too. The tables that the problem points to stay the caller's. */
swdft_status swdft_mpi_problem_init(struct problem *problem, swdft_plan **whole,
                                    const struct request *request);

/* The same transform, filter or average, for a piece. If there is one mean of two inputs, a piece
 * gives SWDFT_CROSS_MEANS, since only those can be added. */
swdft_status swdft_mpi_problem_plan(swdft_plan **plan, const struct problem *problem,
                                    const swdft_desc *desc);

#endif
