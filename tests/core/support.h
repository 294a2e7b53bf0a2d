/* Seeded random problems, and ways to run them. */
#ifndef TEST_SUPPORT_H
#define TEST_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <complex.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <swdft.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define PI 3.14159265358979323846264338327950288L
#define MAX_LIST 1024

#define assert_ok(call) check_ok(call, __FILE__, __LINE__)
#define assert_near(got, wanted, tolerance) check_near(got, wanted, tolerance, __FILE__, __LINE__)
#define assert_fails(call, status, words)                                                          \
    do {                                                                                           \
        assert_int_equal(call, status);                                                            \
        if (!strstr(swdft_last_error(), words))                                                    \
            fail_msg("\"%s\" does not say \"%s\"", swdft_last_error(), words);                     \
    } while (0)
void check_ok(swdft_status status, const char *file, int line);
void check_near(long double got, long double wanted, long double tolerance, const char *file,
                int line);

typedef long double complex exact;

void seed(uint64_t value);
size_t below(size_t n);
double uniform(void); /* in [-1, 1) */
double not_finite(void);
void *allocate(size_t bytes);

typedef struct fenced {
    char *pages, *start;
    size_t mapped;
} fenced;

/* Bytes that begin or end at a page which may not even be read. */
fenced fence(size_t bytes, bool at_end);
void fenced_free(fenced f);

typedef struct guarded {
    char *memory, *start;
    size_t bytes;
} guarded;

/* Bytes that begin `offset` past a cache line, at most 64, with marked bytes on either side. */
guarded guard(size_t bytes, size_t offset);
/* Fails the test if a mark has changed. */
void guarded_free(guarded g);

/* SWDFT_TEST_SCALE multiplies the number of random cases. */
size_t cases(size_t usual);

/* Prints the line by which .ci/run counts and shows what a test leaves unchecked. */
void note_skipped(const char *what);

/* Of the cases that a test has met, those that it could not check. */
typedef struct skip_count {
    size_t skipped, met;
} skip_count;

/* Counts a case, and returns `skipped`. */
bool skips_case(skip_count *count, bool skipped);
/* Notes any that were skipped, and clears the count. Fails the test if they are more than the share
 * `most` of those met, or if none was met. */
void report_skips(skip_count *count, const char *what, double most);

/* Forces the next supported instruction set from *index on. False, and unforced, after the last.
 * The others of this architecture are noted as skipped, once. */
bool next_isa(size_t *index);
#define FOR_EACH_ISA for (size_t isa = 0; next_isa(&isa); isa++)

/* A description with the memory that it points to. Must not be moved. */
typedef struct problem {
    swdft_desc desc;
    ptrdiff_t strides[SWDFT_MAX_RANK];
    double weights[SWDFT_MAX_RANK][MAX_LIST], frequencies[SWDFT_MAX_RANK][8];
    char *memory, *data;
    const struct problem *filled; /* for the reference, under SWDFT_MISSING_FILL */
} problem;

/* Random values in an array of p->desc's shape and type; with gaps, reversals and a shuffled axis
 * order if `strided`. */
void problem_fill(problem *p, bool strided);
/* Every option at random, in a problem of about `coefficients` at most. */
void problem_random(problem *p, size_t coefficients);
/* The same for powers with two windowed axes, which are made on bundles if they are few. */
void problem_random_powers(problem *p, size_t coefficients);
/* One whose first axis has a scan with a middle. */
void problem_long_scan(problem *p);

/* The same with so many chosen frequencies that the middle is summed in pieces. */
void problem_many_frequencies(problem *p);
void problem_free(problem *p);
/* Multiplies each sample by a factor, and adds an offset. */
void problem_scale(problem *p, long double factor, long double offset);
/* Puts a few NaNs and infinities in the data, unless it holds integers. */
void problem_spoil(problem *p);
/* Makes holes in floating-point data: scattered, at an edge, larger than a window, or everywhere.
 */
void problem_punch(problem *p);
/* That, with a mode other than omitting, and any least coverage. */
void problem_with_holes(problem *p, swdft_missing missing);
/* Gives stretches of floating-point data a large offset, or an extreme scale. */
void problem_make_awkward(problem *p);

/* Any taper, with the sigma or parameter that it needs. It takes the weights if there are any. */
void random_taper(swdft_desc *d, size_t axis, const double *weights);
/* Sometimes sets cover_end, if an axis is padded. */
void random_ends(swdft_desc *d);
/* Half of the time, in place of the norm. For problems whose results are powers. */
void random_scaling(swdft_desc *d);
/* Whether a tree or a scan can apply it, as taps. */
bool has_taps(swdft_taper taper);

char *sample_address(const problem *p, const size_t *index);
exact value_get(const void *values, swdft_type type, size_t index);
void value_set(void *values, swdft_type type, size_t index, exact value);
bool is_complex(swdft_type type);
bool is_finite(exact value);
extern const size_t type_bytes[];

size_t hop_of(const swdft_desc *d, size_t axis);
size_t nfft_of(const swdft_desc *d, size_t axis);
double spacing_of(const swdft_desc *d, size_t axis);
/* Whether onesided halves this axis. */
bool is_halved(const swdft_desc *d, size_t axis);

size_t product(const size_t *sizes, size_t rank);
void unravel(size_t flat, const size_t *sizes, size_t rank, size_t *index);
size_t ravel(const size_t *index, const size_t *sizes, size_t rank);

typedef struct result {
    swdft_layout layout;
    size_t windows;
    char *values;
} result;

swdft_plan *plan_of(const swdft_desc *desc);
swdft_layout layout_of(const swdft_plan *plan);
/* Plans and executes. Free result.values. */
result transform(const swdft_desc *desc, const void *data);

/* A job's `user` for count_report, which finds fault with calls from other threads or out of order.
 */
typedef struct reports {
    pthread_t caller;
    size_t count, last, faults; /* the last call stops the job */
    double fraction;
} reports;

int count_report(void *user, double fraction);

/* Those that a plan's description leaves out. */
void print_options(const swdft_desc *desc);
/* Fails the test, after printing the plan. */
void fail_with_plan(const swdft_desc *desc, const char *what, double value);

#endif
