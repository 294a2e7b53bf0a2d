#include "shares.h"

static size_t min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t clamp(size_t value, size_t low, size_t high)
{
    return value < low ? low : min(value, high);
}

static size_t rows_before(const struct slabs *slabs)
{
    return slabs->pad == SWDFT_PAD_NONE ? 0 : slabs->window / 2;
}

size_t swdft_mpi_even_start(size_t total, int parts, int part)
{
    return total / (size_t)parts * (size_t)part + min(total % (size_t)parts, (size_t)part);
}

size_t swdft_mpi_span(const struct slabs *slabs, size_t count)
{
    return count ? (count - 1) * slabs->hop + slabs->window : 0;
}

size_t swdft_mpi_pieces(const struct slabs *slabs, int rank, struct piece pieces[MAX_PIECES])
{
    const size_t first = swdft_mpi_even_start(slabs->positions, slabs->ranks, rank);
    const size_t end = swdft_mpi_even_start(slabs->positions, slabs->ranks, rank + 1);
    const size_t low = rows_before(slabs) + slabs->first_row[rank];
    const size_t high = rows_before(slabs) + slabs->first_row[rank + 1];

    size_t own_first = clamp(low / slabs->hop + (low % slabs->hop != 0), first, end);
    size_t own_end = high < slabs->window ? 0 : (high - slabs->window) / slabs->hop + 1;
    own_end = clamp(own_end, own_first, end);
    /* In a thin slab the two halos overlap, and one gathered piece is the smaller copy. */
    if (own_first == own_end ||
        swdft_mpi_span(slabs, end - first) - swdft_mpi_span(slabs, own_first - first) <=
            swdft_mpi_span(slabs, end - own_end))
        own_first = own_end = end;

    const size_t cuts[MAX_PIECES + 1] = {first, own_first, own_end, end};
    size_t count = 0;
    for (size_t i = 0; i < MAX_PIECES; i++)
        if (cuts[i] < cuts[i + 1])
            pieces[count++] = (struct piece){cuts[i], cuts[i + 1] - cuts[i], i == 1};
    return count;
}

static int owner_of(const struct slabs *slabs, size_t row)
{
    int low = 0, high = slabs->ranks;
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        if (slabs->first_row[middle] <= row)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* numpy.pad's rule, and the number of rows for which it goes on in the same way. */
static struct source unpad(const struct slabs *slabs, size_t padded_row, size_t limit)
{
    const size_t rows = slabs->rows, before = rows_before(slabs);
    const bool early = padded_row < before;
    if (!early && padded_row - before < rows)
        return (struct source){padded_row - before, limit, 1, 0};
    if (early)
        limit = min(limit, before - padded_row);
    if (slabs->pad == SWDFT_PAD_ZERO)
        return (struct source){0, limit, 0, OWNER_ZEROS};
    if (slabs->pad == SWDFT_PAD_EDGE || rows == 1)
        return (struct source){early ? 0 : rows - 1, limit, 0, 0};

    const size_t period = slabs->pad == SWDFT_PAD_WRAP ? rows : 2 * (rows - 1);
    const size_t phase =
        early ? period - 1 - (before - padded_row - 1) % period : (padded_row - before) % period;
    return phase < rows ? (struct source){phase, limit, 1, 0}
                        : (struct source){period - phase, limit, -1, 0};
}

struct source swdft_mpi_source(const struct slabs *slabs, size_t padded_row, size_t limit)
{
    struct source source = unpad(slabs, padded_row, limit);
    if (source.owner == OWNER_ZEROS)
        return source;
    source.owner = owner_of(slabs, source.first);
    if (source.step > 0)
        source.count = min(source.count, slabs->first_row[source.owner + 1] - source.first);
    if (source.step < 0)
        source.count = min(source.count, source.first - slabs->first_row[source.owner] + 1);
    return source;
}
