/* From the samples of each window, on position lanes, to those of the array. */
#include "kernels/simd/build.h"

/* Lines are innermost, so that a load never follows a store that it only overlaps. */
INLINE void overlap_parts(sw_overlap o, bool imaginary)
{
    for (size_t j = o.window, shift = (j - 1) / o.hop, phase = (j - 1) % o.hop; j-- > 0;) {
        char *to = o.out + phase * o.phase_stride + shift * sizeof(real);
        const char *from = o.bundles + j * o.pitch;
        for (size_t left = o.lines; left; left--, to += o.line_stride, from += o.window * o.pitch) {
            store(to, load(to) + load(from));
            if (imaginary)
                store(to + o.imaginary, load(to + o.imaginary) + load(from + VECTOR));
        }
        shift -= !phase;
        phase = (phase ? phase : o.hop) - 1;
    }
}

void KERNEL(overlap)(const sw_overlap *overlap)
{
    if (overlap->imaginary)
        overlap_parts(*overlap, true);
    else
        overlap_parts(*overlap, false);
}

/* Reals `low` on of each lane, where those from `reals` on are zeros. */
INLINE void turn_square(vec *x, sw_unweave u, size_t low, size_t reals, size_t each)
{
    const char *in = u.in + low / each * u.stride;
    UNROLLED
    for (size_t i = 0; i < REALS; i++)
        x[i] = i < reals ? load(in + i / each * u.stride + i % each * u.imaginary) : ZERO;
    transpose(x, REALS, 1);
}

INLINE void unweave_square(sw_unweave u, size_t low, size_t reals, size_t each)
{
    vec x[REALS];
    turn_square(x, u, low, reals, each);
    UNROLLED
    for (size_t l = 0; l < REALS; l++)
        store(u.out + l * u.lane_stride + low * sizeof(real), x[l]);
}

/* The last square overlaps the one before. */
INLINE void unweave_parts(sw_unweave u, size_t each)
{
    const size_t reals = u.count * each;
    for (; u.blocks; u.blocks--, u.in += VECTOR, u.out += REALS * u.lane_stride) {
        if (reals < REALS)
            unweave_square(u, 0, reals, each);
        for (size_t low = 0; reals >= REALS && low < reals; low += REALS)
            unweave_square(u, sw_min(low, reals - REALS), REALS, each);
    }
}

/* Lanes that lie apart are all loaded first, since their addresses often look alike to the
 * processor, and a load would wait for the store before it. */
INLINE void add_square(sw_unweave u, size_t low, size_t reals, size_t each, bool apart)
{
    vec x[REALS];
    char *const out = u.out + low * sizeof(real);
    turn_square(x, u, low, reals, each);
    UNROLLED
    for (size_t l = 0; apart && l < REALS; l++)
        x[l] += load(out + l * u.lane_stride);
    UNROLLED
    for (size_t l = 0; l < REALS; l++)
        if (apart || l < u.added)
            store(out + l * u.lane_stride, apart ? x[l] : load(out + l * u.lane_stride) + x[l]);
}

/* A real has a later lane's term in an earlier square. Within the distance between two lanes, no
 * real has more than one, so there the squares can go the way that memory likes. */
INLINE void add_parts(sw_unweave u, size_t each)
{
    const size_t reals = u.count * each, whole = reals / REALS * REALS;
    const bool apart = u.added == REALS && u.lane_stride >= VECTOR;
    const size_t run = sw_max(u.lane_stride / VECTOR, 1) * REALS;
    if (whole < reals)
        add_square(u, whole, reals - whole, each, false);
    for (size_t high = whole, low; high; high = low) {
        low = high - sw_min(high, run);
        for (size_t i = low; apart && i < high; i += REALS)
            add_square(u, i, REALS, each, true);
        for (size_t i = low; !apart && i < high; i += REALS)
            add_square(u, i, REALS, each, false);
    }
}

void KERNEL(unweave)(const sw_unweave *unweave)
{
    if (unweave->added && unweave->imaginary)
        add_parts(*unweave, 2);
    else if (unweave->added)
        add_parts(*unweave, 1);
    else if (unweave->imaginary)
        unweave_parts(*unweave, 2);
    else
        unweave_parts(*unweave, 1);
}

void KERNEL(add_runs)(const sw_runs *given)
{
    sw_runs r = *given;
    const size_t whole = r.bytes / VECTOR * VECTOR, rest = r.bytes - whole;
    for (; r.count; r.count--, r.in += r.bytes, r.sums += r.apart) {
        UNROLLED_A_LITTLE
        for (size_t at = 0; at < whole; at += VECTOR)
            store(r.sums + at, madd(load(r.in + at), load(r.weights + at), load(r.sums + at)));
        if (rest)
            store_part(r.sums + whole,
                       madd(load_part(r.in + whole, rest), load_part(r.weights + whole, rest),
                            load_part(r.sums + whole, rest)),
                       rest);
    }
}

/* The finished sums of one part of a phase. Its first bundle has so many later ones, `apart` from
 * each other, unless it is null. */
INLINE vec joined(char *tail, const char *first, size_t apart, size_t halo, size_t terms)
{
    vec sum = load_part(tail, halo * sizeof(real)), rest = ZERO;
    for (size_t shift = terms; first && shift; shift--) {
        const char *moved = first + shift * apart - shift * sizeof(real);
        const vec beyond = load_part(moved + VECTOR, shift * sizeof(real));
        bits later = ~slots_below(shift);
        HOLD(later);
        sum += (vec)((bits)load(moved) & later);
        rest = shift == terms ? beyond : rest + beyond;
    }
    store_part(tail, rest, halo * sizeof(real));
    return first ? sum + load(first) : sum;
}

/* Reals `low` on of each lane's first hop. */
INLINE void join_square(sw_joining j, size_t low, size_t reals, size_t halo, bool even)
{
    vec x[REALS];
    char *tails = j.tails + low * halo * sizeof(real), *out = j.out + low * sizeof(real);
    size_t at = low / j.parts * j.pitch;
    OPAQUE(tails);
    UNROLLED
    for (size_t i = 0; i < REALS; i++) {
        const bool has_last = even || (low + i) / j.parts + halo * j.hop < j.window;
        OPAQUE(at);
        x[i] = i >= reals ? ZERO
                          : joined(tails + i * halo * sizeof(real),
                                   j.bundles ? j.bundles + at + i % j.parts * VECTOR : NULL,
                                   j.hop * j.pitch, halo, halo - !has_last);
        at += (i + 1) % j.parts ? 0 : j.pitch;
    }
    transpose(x, REALS, 1);
    UNROLLED
    for (size_t l = 0; l < REALS; l++, out += j.hop * j.parts * sizeof(real)) {
        OPAQUE(out);
        store(out, x[l]);
    }
}

/* A square that is not full goes first, since it overwrites the start of each next lane. If the hop
 * is `even`, it divides the window. */
INLINE void join_lines(sw_joining j, size_t each, size_t halo, bool even)
{
    const size_t reals = j.hop * each, whole = reals / REALS * REALS;
    j.parts = each;
    for (; j.lines; j.lines--, j.out += j.line_stride, j.tails += reals * halo * sizeof(real)) {
        if (even && !j.bundles)
            __builtin_unreachable();
        if (even && reals == 1)
            store(j.out, joined(j.tails, j.bundles, j.pitch, halo, halo));
        else if (even && reals == REALS / 2)
            join_square(j, 0, REALS / 2, halo, even);
        else if (whole < reals)
            join_square(j, whole, reals - whole, halo, even);
        for (size_t low = 0; low < whole; low += REALS)
            join_square(j, low, REALS, halo, even);
        j.bundles = j.bundles ? j.bundles + j.window * j.pitch : NULL;
    }
}

INLINE void join_evenly(const sw_joining *joining, size_t halo)
{
    if (joining->parts == 2)
        join_lines(*joining, 2, halo, true);
    else
        join_lines(*joining, 1, halo, true);
}

void KERNEL(join)(const sw_joining *joining)
{
    const size_t window = joining->window, hop = joining->hop;
    if (joining->bundles && window == 2 * hop)
        join_evenly(joining, 1);
    else if (joining->bundles && window == 4 * hop && REALS > 3)
        join_evenly(joining, 3);
    else if (joining->parts == 2)
        join_lines(*joining, 2, (window - 1) / hop, false);
    else
        join_lines(*joining, 1, (window - 1) / hop, false);
}

/* Real i of each lane. */
INLINE vec quotient_at(sw_quotients q, size_t i)
{
    return load(q.sums + i * VECTOR) * (((const real *)q.reciprocals)[i] * (real)q.factor);
}

/* The last square overlaps the one before. */
INLINE void divide_squares(sw_quotients q, size_t each)
{
    const size_t reals = q.count * each;
    for (size_t next = 0; next < reals; next += REALS) {
        const size_t low = sw_min(next, reals - REALS);
        vec x[REALS];
        UNROLLED
        for (size_t i = 0; i < REALS; i++)
            x[i] = quotient_at(q, low + i);
        transpose(x, REALS, 1);
        UNROLLED
        for (size_t l = 0; l < REALS; l++)
            if (l < q.lanes)
                store(q.out + l * q.lane_stride + low * sizeof(real), x[l]);
    }
}

INLINE void divide_lanes(sw_quotients q, size_t each)
{
    if (q.stride == each * sizeof(real) && q.count * each >= REALS) {
        divide_squares(q, each);
        return;
    }
    const bool adjacent = each == 1 && q.lanes == REALS && q.lane_stride == sizeof(real);
    for (size_t i = 0; i < q.count * each; i++) {
        char *to = q.out + i / each * q.stride + i % each * sizeof(real);
        const vec x = quotient_at(q, i);
        if (adjacent)
            store(to, x);
        for (size_t l = 0; !adjacent && l < q.lanes; l++)
            *(real *)(to + l * q.lane_stride) = x[l];
    }
}

INLINE void divide_line(sw_quotients q)
{
    const real *sums = (const real *)q.sums, *reciprocals = (const real *)q.reciprocals;
    const real factor = (real)q.factor;
    const size_t reals = q.count * q.parts;
    if (q.stride == q.parts * sizeof(real) && reals >= REALS) {
        for (size_t low = 0; low < reals; low += REALS) {
            const size_t i = sw_min(low, reals - REALS);
            store(q.out + i * sizeof(real), load(sums + i) * (load(reciprocals + i) * factor));
        }
        return;
    }
    for (size_t j = 0, i = 0; j < q.count; j++)
        for (size_t part = 0; part < q.parts; part++, i++)
            ((real *)(q.out + j * q.stride))[part] = sums[i] * (reciprocals[i] * factor);
}

void KERNEL(divide)(const sw_quotients *quotients)
{
    sw_quotients q = *quotients;
    for (size_t l = 0; l < q.lines; l++, q.out += q.line_stride, q.sums += q.sums_stride) {
        q.factor = quotients->factor * q.line_factors[l];
        if (!q.lanes)
            divide_line(q);
        else if (q.parts == 2)
            divide_lanes(q, 2);
        else
            divide_lanes(q, 1);
    }
}
