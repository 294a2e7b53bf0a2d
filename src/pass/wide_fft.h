/* An FFT by decimation in frequency, in the real type WIDE, under the names that NAMED gives.
 * chirp_filter.c includes it once for each type. */

typedef struct NAMED(number) {
    WIDE re, im;
} NAMED(number);
#define NUMBER NAMED(number)

static inline NUMBER NAMED(rounded)(sw_exact z)
{
    return (NUMBER){(WIDE)z.re, (WIDE)z.im};
}

static inline NUMBER NAMED(times)(NUMBER a, NUMBER b)
{
    return (NUMBER){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline void NAMED(butterfly_2)(NUMBER *x, size_t apart, NUMBER w)
{
    const NUMBER a = x[0], b = x[apart];
    x[0] = PLUS(a, b);
    x[apart] = NAMED(times)(MINUS(a, b), w);
}

static inline void NAMED(butterfly_4)(NUMBER *x, size_t apart, NUMBER w)
{
    const NUMBER a = x[0], b = x[apart], c = x[2 * apart], d = x[3 * apart];
    const NUMBER even = PLUS(a, c), odd = PLUS(b, d), w2 = NAMED(times)(w, w);
    x[0] = PLUS(even, odd);
    x[2 * apart] = NAMED(times)(MINUS(even, odd), w2);
    const NUMBER gap = MINUS(a, c), turned = {b.im - d.im, d.re - b.re};
    x[apart] = NAMED(times)(PLUS(gap, turned), w);
    x[3 * apart] = NAMED(times)(MINUS(gap, turned), NAMED(times)(w2, w));
}

static void NAMED(butterfly_odd)(NUMBER *x, size_t n, const NUMBER *roots)
{
    NUMBER sums[LARGEST_RADIX];
    for (size_t k = 0; k < n; k++) {
        sums[k] = x[0];
        for (size_t j = 1, turn = k; j < n; j++, turn += turn + k < n ? k : k - n) {
            const NUMBER term = NAMED(times)(x[j], roots[turn]);
            sums[k] = PLUS(sums[k], term);
        }
    }
    for (size_t k = 0; k < n; k++)
        x[k] = sums[k];
}

/* `twiddles` has those of each level in turn, and last the roots of the odd factor. */
// NOLINTNEXTLINE(misc-no-recursion): once for each level
static void NAMED(split)(NUMBER *x, size_t n, const NUMBER *twiddles)
{
    if (n % 2) {
        NAMED(butterfly_odd)(x, n, twiddles);
        return;
    }
    const size_t part = n % 4 ? n / 2 : n / 4;
    for (size_t j = 0; j < part; j++)
        (n % 4 ? NAMED(butterfly_2) : NAMED(butterfly_4))(x + j, part, twiddles[j]);
    for (size_t at = 0; part > 1 && at < n; at += part)
        NAMED(split)(x + at, part, twiddles + part);
}

static void NAMED(fill)(const sw_builder *b, void *table, size_t n, sw_arena *arena)
{
    const sw_dft *s = b->dft;
    NUMBER *x = sw_arena_take(arena, n, sizeof *x);
    NUMBER *twiddles = sw_arena_take(arena, n / 3 + 2 * (size_t)LARGEST_RADIX, sizeof *twiddles);
    if (!x || !twiddles)
        return;
    for (size_t j = 0; j < sw_max(s->bins, s->window); j++) {
        const NUMBER factor = NAMED(rounded)(sw_exact_conjugate(sw_chirp(s, j)));
        if (j < s->bins)
            x[j] = factor;
        if (j && j < s->window)
            x[n - j] = factor;
    }
    NUMBER *next = twiddles;
    for (size_t rest = n; rest > 1; rest /= radix_of(rest))
        for (size_t j = 0, count = rest % 2 ? rest : rest / radix_of(rest); j < count; j++)
            *next++ = NAMED(rounded)(sw_quick_root(1, j, rest));
    NAMED(split)(x, n, twiddles);
    const WIDE scale = 1 / (WIDE)n;
    for (size_t k = 0; k < n; k++) {
        const NUMBER bin = x[place_of(k, n)];
        sw_real_set(b->pass->kernels, table, 2 * k, (double)(bin.re * scale));
        sw_real_set(b->pass->kernels, table, 2 * k + 1, (double)(-bin.im * scale));
    }
}

#undef NUMBER
#undef NAMED
#undef WIDE
