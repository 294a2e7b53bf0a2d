#include "shares.h"

#include "options/padding.h"

static size_t min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t max(size_t a, size_t b)
{
    return a > b ? a : b;
}

static size_t rows_before(const struct slabs *slabs)
{
    return sw_pad_before(slabs->pad, slabs->window);
}

size_t swdft_mpi_even_start(size_t total, int parts, int part)
{
    return total / (size_t)parts * (size_t)part + min(total % (size_t)parts, (size_t)part);
}

size_t swdft_mpi_first_result(const struct slabs *slabs, int rank)
{
    return slabs->filter ? slabs->first_row[rank]
                         : swdft_mpi_even_start(slabs->positions, slabs->ranks, rank);
}

/* How many windows would end before this row of the padded array, were there no last one. */
static size_t windows_before(const struct slabs *slabs, size_t row)
{
    return row < slabs->window ? 0 : (row - slabs->window) / slabs->hop + 1;
}

/* With exactly the rows of its windows and its results. */
static struct piece bare_piece(const struct slabs *slabs, size_t first, size_t end)
{
    struct piece piece = {.first = first, .count = end - first, .origin = first};
    if (slabs->filter) {
        /* An unpadded axis may end in rows under no window. Their piece still needs one. */
        const size_t low = rows_before(slabs) + first, high = rows_before(slabs) + end;
        const size_t last = min((high - 1) / slabs->hop, slabs->positions - 1);
        piece.origin = min(windows_before(slabs, low), last);
        piece.skip = low - piece.origin * slabs->hop;
        piece.rows = max(last * slabs->hop + slabs->window, high) - piece.origin * slabs->hop;
    } else {
        piece.rows = (piece.count - 1) * slabs->hop + slabs->window;
    }
    piece.start = (ptrdiff_t)(piece.origin * slabs->hop - rows_before(slabs));
    return piece;
}

static size_t minus(size_t a, size_t b)
{
    return a > b ? a - b : 0;
}

/* Trades a bare piece's padding for the rows that it repeats, and adds those that fill them all.
 * What a reflection repeats is there with any padding, since a filter's alphas are reflected. */
static struct piece widen(const struct slabs *slabs, struct piece piece)
{
    const size_t length = slabs->rows, reach = slabs->window, hop = slabs->hop;
    const size_t under = piece.start < 0 ? (size_t)-piece.start : 0;
    const size_t low = (size_t)piece.start + under, high = low + piece.rows - under;
    const size_t over = minus(high, length);
    const size_t from = minus(min(low, minus(length - 1, over)), reach) / hop * hop;
    const size_t to = min(max(high, under + 1) + reach, length);
    if (slabs->pad == SWDFT_PAD_WRAP) {
        /* Filling wraps around too. Whole hops are cut out, so that the windows after the cut stay
         * in their places. */
        piece.lead = min((minus(high + reach, length) + hop - 1) / hop * hop, from);
        piece.trail = min(minus(under + reach, low), length - to);
    }
    piece.origin = (from - piece.lead) / hop;
    piece.rows = piece.lead + (to - from) + piece.trail;
    piece.start = (ptrdiff_t)from;
    piece.skip = piece.first - (slabs->filter ? from - piece.lead : piece.origin);
    piece.pad = slabs->pad;
    return piece;
}

struct piece swdft_mpi_piece(const struct slabs *slabs, size_t first, size_t end)
{
    if (first == end)
        return (struct piece){0};
    const struct piece piece = bare_piece(slabs, first, end);
    return slabs->fills ? widen(slabs, piece) : piece;
}

/* The results that need no rows but the rank's own; they may reach beyond its share. */
static void find_own(const struct slabs *slabs, int rank, size_t *first, size_t *end)
{
    const size_t before = rows_before(slabs), reach = slabs->fills ? slabs->window : 0;
    /* A widened piece starts at a multiple of the hop. */
    const size_t low = before + slabs->first_row[rank] + (reach ? reach + slabs->hop - 1 : 0);
    const size_t high = minus(before + slabs->first_row[rank + 1], reach);
    *first = low / slabs->hop + (low % slabs->hop != 0);
    *end = min(windows_before(slabs, high), slabs->positions);
    if (*first >= *end) {
        *first = *end = 0;
    } else if (slabs->filter) {
        /* From the end of the window before those positions to the start of the one after. */
        *first = *first ? (*first - 1) * slabs->hop + slabs->window - before : 0;
        *end = *end < slabs->positions ? *end * slabs->hop - before : slabs->rows;
    }
}

size_t swdft_mpi_pieces(const struct slabs *slabs, int rank, struct piece pieces[MAX_PIECES])
{
    const size_t first = swdft_mpi_first_result(slabs, rank);
    const size_t end = swdft_mpi_first_result(slabs, rank + 1);
    size_t own_first, own_end;
    find_own(slabs, rank, &own_first, &own_end);
    own_first = clamp(own_first, first, end);
    own_end = clamp(own_end, own_first, end);
    /* In a thin slab the two halos overlap, and one gathered piece is the smaller copy. */
    if (own_first == own_end ||
        swdft_mpi_piece(slabs, first, end).rows - swdft_mpi_piece(slabs, first, own_first).rows <=
            swdft_mpi_piece(slabs, own_end, end).rows)
        own_first = own_end = end;

    const size_t cuts[MAX_PIECES + 1] = {first, own_first, own_end, end};
    size_t count = 0;
    for (size_t i = 0; i < MAX_PIECES; i++) {
        if (cuts[i] < cuts[i + 1]) {
            pieces[count] = swdft_mpi_piece(slabs, cuts[i], cuts[i + 1]);
            pieces[count++].in_place = i == 1;
        }
    }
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

/* The run of rows that starts at an index of the padded input. It may pass an end of the input. */
static struct source unpad(swdft_pad pad, size_t rows, ptrdiff_t index, size_t limit)
{
    const ptrdiff_t row = sw_pad_sample(pad, rows, index);
    if (index < 0)
        limit = min(limit, (size_t)-index);
    if (row == SW_NO_SAMPLE)
        return (struct source){0, limit, 0, OWNER_ZEROS};
    const bool onwards = row == index || (pad == SWDFT_PAD_WRAP && rows > 1);
    const ptrdiff_t step = onwards ? 1 : sw_pad_sample(pad, rows, index + 1) - row;
    return (struct source){(size_t)row, limit, (int)step, 0};
}

struct source swdft_mpi_source(const struct slabs *slabs, swdft_pad pad, const struct piece *piece,
                               size_t row)
{
    const size_t left = piece->rows - row;
    struct source source = {row, piece->lead - row, 1, 0};
    if (left <= piece->trail)
        source = (struct source){slabs->rows - left, left, 1, 0};
    else if (row >= piece->lead)
        source = unpad(pad, slabs->rows, piece->start + (ptrdiff_t)(row - piece->lead),
                       left - piece->trail);
    if (source.owner == OWNER_ZEROS)
        return source;
    source.owner = owner_of(slabs, source.first);
    if (source.step > 0)
        source.count = min(source.count, slabs->first_row[source.owner + 1] - source.first);
    if (source.step < 0)
        source.count = min(source.count, source.first - slabs->first_row[source.owner] + 1);
    return source;
}
