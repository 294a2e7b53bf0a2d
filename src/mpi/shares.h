/* The geometry of axis 0: who holds which rows, who computes which results, and where each row of
 * the padded array comes from. Every rank can work this out for every other. */
#ifndef SWDFT_MPI_SHARES_H
#define SWDFT_MPI_SHARES_H

#include <stdbool.h>
#include <swdft.h>

struct slabs {
    size_t rows, window, hop, positions;
    swdft_pad pad;
    bool filter; /* results are rows of samples, and not positions */
    bool fills;  /* holes are filled from the rows up to a window's length away */
    int ranks;
    size_t *first_row; /* of each rank, and then `rows` */
};

static inline size_t clamp(size_t value, size_t low, size_t high)
{
    return value < low ? low : value > high ? high : value;
}

/* Where part number `part` starts when `total` things are shared evenly; parts gives total. */
size_t swdft_mpi_even_start(size_t total, int parts, int part);

/* The rank's first result; `ranks` gives their number. */
size_t swdft_mpi_first_result(const struct slabs *slabs, int rank);

/* A run of one rank's results that is computed from an array of its own. Those that need only the
 * rank's own rows are read in place; the rows for those before and after are gathered.
 *
 * The array holds the rows from `start` on, with any padding spelled out. If holes are filled, that
 * comes before padding, so the array holds true rows only and is padded by the library. For
 * wrapping it then also has rows from the input's other end: it is the input with a part cut out.
 */
struct piece {
    size_t first, count;
    size_t origin;      /* the position of the array's first window */
    size_t rows;        /* of the array, lead and trail included */
    ptrdiff_t start;    /* negative in the padding */
    size_t lead, trail; /* so many of the input's first rows come before, and of its last after */
    size_t skip;        /* the array's results before `first`, which lack some of their rows */
    swdft_pad pad;      /* that the library is to add */
    bool in_place;
};

/* Gathered, for the results from first up to end. It has no rows if there are none. */
struct piece swdft_mpi_piece(const struct slabs *slabs, size_t first, size_t end);

enum { MAX_PIECES = 3 };

/* Returns how many pieces the rank has. They are in order, and none is empty. */
size_t swdft_mpi_pieces(const struct slabs *slabs, int rank, struct piece pieces[MAX_PIECES]);

/* Rows first, first + step, ... of the input, all with one owner. */
struct source {
    size_t first, count;
    int step;  /* 1, -1 in a reflection, 0 in a repeated edge */
    int owner; /* or OWNER_ZEROS */
};

enum { OWNER_ZEROS = -1 };

/* The source of as many as possible of the piece's rows from `row` on, if `pad` is spelled out. */
struct source swdft_mpi_source(const struct slabs *slabs, swdft_pad pad, const struct piece *piece,
                               size_t row);

#endif
