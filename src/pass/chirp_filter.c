#include "pass/chirp_filter.h"

#include "pass/cursor.h"
#include "pass/shelves.h"

/* Long double takes some 50 times as long, and spares a fifth of the error. */
#define LONGEST_EXACT 4096

/* The spectrum of n samples that lie `apart`. n is a power of two times 1, 3 or 5, and its roots
 * lie `apart` in `roots`. */
// NOLINTNEXTLINE(misc-no-recursion): once for each level
static void exact_fft(sw_exact *out, const sw_exact *in, size_t n, size_t apart,
                      const sw_exact *roots)
{
    for (size_t k = 0; n % 2 && k < n; k++) {
        out[k] = in[0];
        for (size_t j = 1; j < n; j++)
            out[k] = sw_exact_plus(out[k], sw_exact_times(in[j * apart], roots[j * k % n * apart]));
    }
    if (n % 2)
        return;
    exact_fft(out, in, n / 2, 2 * apart, roots);
    exact_fft(out + n / 2, in + apart, n / 2, 2 * apart, roots);
    for (size_t k = 0; k < n / 2; k++) {
        const sw_exact even = out[k], odd = sw_exact_times(out[k + n / 2], roots[k * apart]);
        out[k] = sw_exact_plus(even, odd);
        out[k + n / 2] = (sw_exact){even.re - odd.re, even.im - odd.im};
    }
}

static void fill_exactly(const sw_dft *s, double *table, size_t n, sw_arena *arena)
{
    sw_exact *x = sw_arena_take(arena, 3 * n, sizeof *x);
    if (!x)
        return;
    sw_exact *roots = x + n, *spectrum = roots + n;
    for (size_t j = 0; j < n; j++) {
        const size_t lag = j < s->bins ? j : n - j;
        if (j < s->bins || lag < s->window)
            x[j] = sw_exact_conjugate(sw_quick_root(lag, lag, 2 * s->grid));
        roots[j] = sw_quick_root(1, j, n);
    }
    exact_fft(spectrum, x, n, 1, roots);
    for (size_t k = 0; k < n; k++) {
        table[2 * k] = (double)(spectrum[k].re / (long double)n);
        table[2 * k + 1] = (double)(-spectrum[k].im / (long double)n);
    }
}

/* By a pass in double precision, whose first step is the only one to read the samples. */
static void fill_quickly(const sw_kernels *kernels, const sw_dft *s, void *table, size_t n,
                         sw_build_fn build, sw_arena *arena)
{
    const sw_dft fft = {n, n, n, .spacing = 1, .bins = n, .method = SWDFT_METHOD_DIRECT};
    sw_pass pass = {sw_kernels_get(kernels->isa, false), SW_LAYOUT_NODES, .lanes = 1, .hop = n};
    if (!build(&pass, &fft, false, arena))
        return;
    sw_pass_arrange(&pass, 1, 1);
    const bool in_place = pass.step_count > 1;
    sw_rounded *x = sw_arena_take(arena, n, sizeof *x);
    sw_rounded *spectrum = in_place ? x : sw_arena_take(arena, n, sizeof *x);
    char *scratch = sw_arena_take(arena, 1, pass.scratch_bytes);
    if (!x || !spectrum || !scratch)
        return;
    sw_roots chirp = sw_chirp(s, 0);
    for (size_t j = 0; j < sw_max(s->bins, s->window); j++) {
        const sw_rounded w = sw_next_root(&chirp), factor = {w.re, -w.im};
        if (j < s->bins)
            x[j] = factor;
        if (j && j < s->window)
            x[n - j] = factor;
    }
    sw_cursor_advance(&(sw_cursor){&pass, .in = sw_trees_linear((char *)x, sizeof *x, sizeof *x),
                                   .scratch = scratch},
                      &(sw_call){.out = sw_trees_linear((char *)spectrum, 0, sizeof *x),
                                 .windows = 1,
                                 .lanes = 1});
    for (size_t k = 0; k < n; k++) {
        const sw_rounded bin = {spectrum[k].re / (double)n, -spectrum[k].im / (double)n};
        sw_store_rounded(kernels, table, k, bin, 1);
    }
}

bool sw_chirp_filter_fill(const sw_builder *b, const sw_step *step, sw_build_fn build)
{
    const sw_kernels *kernels = b->pass->kernels;
    const sw_dft s = sw_chirped_dft(b->pass, b->dft);
    sw_arena temporary = {0};
    if (!sw_is_single(kernels) && step->inputs <= LONGEST_EXACT)
        fill_exactly(&s, (double *)step->table, step->inputs, &temporary);
    else
        fill_quickly(kernels, &s, (void *)step->table, step->inputs, build, &temporary);
    return sw_arena_close(&temporary, b->arena);
}
